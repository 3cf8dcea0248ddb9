import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './files';

/** What one release wrote; see `e2e/released/README.md`. */
function release(commit: string, inputs: string[]) {
  const released = (...parts: string[]) => join(ROOT, 'e2e', 'released', commit, ...parts);
  /** Copies the release's inputs and one of its settings files to `folder`, with its paths pointing there. */
  function moveIn(folder: string, name: string, to = join(folder, name)) {
    for (const input of inputs) cpSync(released(input), join(folder, input), { recursive: true });
    writeFileSync(to, readFileSync(released(name), 'utf8').replaceAll('/srv/entregas', folder.replaceAll('\\', '/')));
    return to;
  }
  return { released, moveIn };
}

export const { released, moveIn } = release('00d65ee', ['enero.csv', 'febrero.csv']);

/** The first release with lists, own rules, kept columns and added rows. */
export const WITH_OWN_DATA = release('74cbb21', ['w1', 'w2', 'tarde.csv', 'maestro.csv']);

/** The first release whose folders remember their settings. Its weeks differ in notation, columns and merge mode. */
export const WITH_WEEKS = release('325689f', ['w1', 'w2', 'w3', 'tarde.csv']);
