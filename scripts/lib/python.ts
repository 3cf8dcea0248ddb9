import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { inCache, inProject, run, TO_STDERR } from './project';
import { installSystemPackages } from './system-packages';

const IS_WINDOWS = process.platform === 'win32';
const PYTHON = IS_WINDOWS ? 'python' : 'python3';

/** Makes a Python environment from `e2e/<suite>/requirements.txt`, and returns the path of its interpreter. */
export async function pythonFor(suite: string): Promise<string> {
  const requirements = inProject('e2e', suite, 'requirements.txt');
  const folder = inCache(`python-${suite}`);
  const python = join(folder, IS_WINDOWS ? 'Scripts/python.exe' : 'bin/python');
  const stamp = join(folder, 'requirements.txt');
  const wanted = readFileSync(requirements, 'utf8');
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === wanted) return python;
  if (spawnSync(PYTHON, ['-c', 'import ensurepip']).status !== 0)
    await installSystemPackages(['python3-venv'], `The ${suite} suite`);
  console.error(`Making a Python environment for the ${suite} suite…`);
  await run(PYTHON, ['-m', 'venv', '--clear', folder], TO_STDERR);
  await run(python, ['-m', 'pip', 'install', '--quiet', '--disable-pip-version-check', '-r', requirements], TO_STDERR);
  writeFileSync(stamp, wanted);
  return python;
}
