import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './files';

/** A file that the release wrote; see `e2e/released/README.md`. */
export const released = (...parts: string[]) => join(ROOT, 'e2e', 'released', '00d65ee', ...parts);

/** Copies the release's inputs and one of its settings files to `folder`, with its paths pointing there. */
export function moveIn(folder: string, name: string, to = join(folder, name)) {
  for (const input of ['enero.csv', 'febrero.csv']) cpSync(released(input), join(folder, input));
  writeFileSync(to, readFileSync(released(name), 'utf8').replaceAll('/srv/entregas', folder.replaceAll('\\', '/')));
  return to;
}
