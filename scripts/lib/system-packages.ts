import { spawnSync } from 'node:child_process';
import { hasCommand, isRoot, run, ScriptError, TO_STDERR } from './project';

const query = (command: string, args: string[]): string => spawnSync(command, args, { encoding: 'utf8' }).stdout ?? '';

/** Ubuntu 24.04 and Debian 13 renamed some libraries. */
const localName = (name: string): string => (query('apt-cache', ['show', `${name}t64`]) ? `${name}t64` : name);

/** Installs Debian packages when running as root, and otherwise fails with the command to run. */
export async function installSystemPackages(names: readonly string[], purpose: string): Promise<void> {
  if (!hasCommand('apt-get'))
    throw new ScriptError(`${purpose} needs your system's equivalents of these Debian packages: ${names.join(' ')}`);
  if (!isRoot())
    throw new ScriptError(
      `${purpose} needs some system packages. Run this, then try again:\n  sudo apt-get install ${names.map(localName).join(' ')}`,
    );
  console.error(`Installing system packages: ${names.join(' ')}`);
  const options = { ...TO_STDERR, env: { ...process.env, DEBIAN_FRONTEND: 'noninteractive' } };
  await run('apt-get', ['update', '-qq'], options);
  await run('apt-get', ['install', '-y', '-qq', '--no-install-recommends', ...names.map(localName)], options);
}

/** `packages` gives the Debian package of each command. */
export async function ensureCommands(packages: Record<string, string>, purpose: string): Promise<void> {
  const missing = Object.entries(packages).flatMap(([command, name]) => (hasCommand(command) ? [] : [name]));
  if (missing.length) await installSystemPackages(missing, purpose);
}

export const lacksLibraries = (executable: string): boolean => query('ldd', [executable]).includes('not found');

/** Makes `folder` an environment with conda-forge's builds. `args` are the packages, and any options of micromamba. */
export function installFromCondaForge(folder: string, args: readonly string[]): Promise<void> {
  const options = ['--quiet', '--yes', '--override-channels', '--channel=conda-forge'];
  return run('micromamba', ['create', '--prefix', folder, ...options, ...args], TO_STDERR);
}
