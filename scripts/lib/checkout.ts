import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { inProject, ROOT } from './project';

/** Makes `folder` what a clone would be if the working tree were committed: no packages, and nothing built. */
export function copyCheckout(folder: string): void {
  rmSync(folder, { recursive: true, force: true });
  const args = ['ls-files', '-z', '--cached', '--others', '--exclude-standard'];
  for (const file of execFileSync('git', args, { cwd: ROOT, encoding: 'utf8' }).split('\0')) {
    if (file && existsSync(inProject(file))) cpSync(inProject(file), join(folder, file));
  }
}
