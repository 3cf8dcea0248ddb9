import { mkdirSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { run, TO_STDERR } from './project';

/** Empties `folder` and unpacks one of npm's packages there, whatever systems it names. Returns the package's own folder. */
export async function unpackNpmPackage(name: string, folder: string): Promise<string> {
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  const there = { ...TO_STDERR, cwd: folder };
  await run('npm', ['pack', name, '--silent'], there);
  await run('tar', ['-xzf', readdirSync(folder).join()], there);
  return join(folder, 'package');
}
