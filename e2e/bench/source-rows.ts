// What source rows cost: a first export against one by a release that kept none, and their size.
import { mkdtempSync, readdirSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { CLI_FILE } from '../../scripts/lib/bundles';
import { timeCommand, type Measurement } from './processes';
import { raceOf, whole, type Runner } from './race';

const bytesUnder = (folder: string): number =>
  readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .map((name) => statSync(join(folder, name)))
    .reduce((sum, found) => sum + (found.isFile() ? found.size : 0), 0);

export interface Options {
  input: string;
  rows: number;
  runs: number;
  /** The built command of that release. */
  release: string | undefined;
}

export async function benchSourceRows({ input, rows, runs, release }: Options, work: string): Promise<void> {
  const outputs = mkdtempSync(join(work, 'sources-'));
  let latest = '';
  function exportWith(command: string): Measurement {
    latest = mkdtempSync(join(outputs, 'output-'));
    const args = ['run', input, '--profile', 'warehouse', '--output', latest, '--json'];
    const { stdout, ...measured } = timeCommand([process.execPath, command, ...args], work);
    return { ...measured, counts: JSON.stringify((JSON.parse(stdout) as { rows: object }).rows) };
  }
  const earlier: Runner[] = release ? [['The release', () => exportWith(release)]] : [];
  await raceOf(`A first export of ${whole(rows)} rows`, [...earlier, ['Tamiz', () => exportWith(CLI_FILE)]], runs);
  console.log(`\n.tamiz/ holds ${(bytesUnder(join(latest, '.tamiz')) / rows).toFixed(1)} bytes for each row.`);
  rmSync(outputs, { recursive: true });
}
