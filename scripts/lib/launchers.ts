// The scripts in a desktop package's `bin`, which make its program a command line.
import { COMMAND_OPENERS } from '../../electron/cli/command-names';

export const LINUX_LAUNCHER = `#!/bin/sh
# Chromium takes these switches only before any of the app's code runs.
case "$1" in ${COMMAND_OPENERS.join('|')}) set -- --ozone-platform=headless -- "$@" ;; esac
[ "$(id -u)" = 0 ] && set -- --no-sandbox "$@"
exec "$(dirname "$(readlink -f "$0")")/../tamiz" "$@"
`;

export const WINDOWS_LAUNCHER: string = `@echo off
rem A script waits for a program with a window, which a prompt does not.
rem Without the two dashes, Electron exits at any argument after one with a colon.
setlocal DisableDelayedExpansion
${COMMAND_OPENERS.map((opener) => `if "%~1"=="${opener}" goto command`).join('\n')}
start "" "%~dp0..\\Tamiz.exe" -- %*
exit /b 0
:command
"%~dp0..\\Tamiz.exe" -- %*
exit /b %errorlevel%
`.replaceAll('\n', '\r\n');
