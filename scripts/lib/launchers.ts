// The scripts in a desktop package's `bin`, which make its program a command line.
import { COMMAND_OPENERS } from '../../electron/cli/command-names';

export const LINUX_LAUNCHER = `#!/bin/sh
# Chromium takes these switches only before any of the app's code runs.
case "$1" in ${COMMAND_OPENERS.join('|')}) set -- --ozone-platform=headless -- "$@" ;; esac
[ "$(id -u)" = 0 ] && set -- --no-sandbox "$@"
exec "$(dirname "$(readlink -f "$0")")/../tamiz" "$@"
`;

const CHCP = '%SystemRoot%\\System32\\chcp.com';

export const WINDOWS_LAUNCHER: string = `@echo off
rem A script waits for a program with a window, which a prompt does not.
rem Without the two dashes, Electron exits at any argument after one with a colon.
setlocal DisableDelayedExpansion
${COMMAND_OPENERS.map((opener) => `if "%~1"=="${opener}" goto command`).join('\n')}
start "" "%~dp0..\\Tamiz.exe" -- %*
exit /b 0
:command
rem Electron writes UTF-8, whatever the console expects. The console's code page is put back afterwards.
set "TAMIZ_PAGE="
for /f "tokens=2 delims=:." %%p in ('${CHCP}') do set "TAMIZ_PAGE=%%p"
if defined TAMIZ_PAGE ${CHCP} 65001 <nul >nul
"%~dp0..\\Tamiz.exe" -- %*
set "TAMIZ_EXIT=%errorlevel%"
if defined TAMIZ_PAGE ${CHCP} %TAMIZ_PAGE% <nul >nul
exit /b %TAMIZ_EXIT%
`.replaceAll('\n', '\r\n');
