import { spawn, spawnSync, type SpawnOptions } from 'node:child_process';
import { join } from 'node:path';
import { installedPath } from '../../electron/pipeline/system/installation';

export const ROOT: string = installedPath();
export const inProject = (...parts: string[]): string => join(ROOT, ...parts);
export const inCache = (...parts: string[]): string => inProject('node_modules', '.cache', 'tamiz', ...parts);

/** A failure that is printed without a stack trace. */
export class ScriptError extends Error {
  override readonly name = 'ScriptError';

  constructor(
    message: string,
    readonly exitCode = 1,
  ) {
    super(message);
  }
}

export const isRoot = (): boolean => process.getuid?.() === 0;

export const hasCommand = (name: string): boolean => !spawnSync(name, ['--help'], { stdio: 'ignore' }).error;

export function exitCodeOf(command: string, args: readonly string[], options: SpawnOptions = {}): Promise<number> {
  return new Promise((resolve, reject) => {
    spawn(command, args, { cwd: ROOT, stdio: 'inherit', ...options })
      .on('error', (error) => reject(new ScriptError(`Cannot run ${command}: ${error.message}`)))
      .on('exit', (code) => resolve(code ?? 1));
  });
}

export async function run(command: string, args: readonly string[], options: SpawnOptions = {}): Promise<void> {
  const code = await exitCodeOf(command, args, options);
  if (code) throw new ScriptError(`Failed with code ${code}: ${[command, ...args].join(' ')}`, code);
}

/** For steps that only prepare, whose output must stay off standard output. */
export const TO_STDERR: SpawnOptions = { stdio: ['ignore', 2, 2] };

/** Runs a package's command by its file, since the shims in `.bin` need a shell on Windows. */
export const runTool = (file: string, args: readonly string[], options?: SpawnOptions): Promise<void> =>
  run(process.execPath, [inProject('node_modules', file), ...args], options);
