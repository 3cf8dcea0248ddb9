// A folder of five years: its totals, one more week, and its rows in the window.
import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { CLI_FILE } from '../../scripts/lib/bundles';
import { markdownTable } from '../../scripts/lib/markdown';
import { inProject } from '../../scripts/lib/project';
import { timeCommand, type Measurement } from './processes';
import { raceOf, whole } from './race';
import { measureTable } from './window';

/** Of the input. Five million of them are clean. */
export const YEARS_ROWS = 7_160_000;
export const WEEK_ROWS = 27_500;

const FIGURES = ['rows', 'units', 'routine_units', 'bonus_units', 'total'];

export async function benchFolder(years: string, week: string, runs: number, work: string): Promise<void> {
  const tamiz = (...args: string[]): string[] => [process.execPath, CLI_FILE, ...args, '--json'];
  function totals(command: string[]): Measurement {
    const { stdout, ...measured } = timeCommand(command, work);
    const { groups } = JSON.parse(stdout) as { groups: Record<string, string>[] };
    return { ...measured, counts: groups.map((group) => FIGURES.map((figure) => Number(group[figure]))).join() };
  }
  for (const profile of ['warehouse', 'analytics']) {
    const folder = join(work, profile);
    timeCommand(tamiz('run', years, '--profile', profile, '--output', folder), work);
    const show = tamiz('show', '--output', folder, '--by', 'country,month');
    const bare = [process.execPath, inProject('e2e/bench/totals.mjs'), folder, profile];
    await raceOf(
      `Totals of five years, ${profile}`,
      [
        ['A DuckDB query', () => totals(bare)],
        ['Tamiz', () => totals(show)],
      ],
      runs,
    );
    const march = [...show, '--start-date', '20220301', '--end-date', '20220331'];
    await raceOf(`Totals of one month, ${profile}`, [['Tamiz', () => totals(march)]], runs);

    const exportWeek = (output: string): Measurement => {
      const { stdout, ...measured } = timeCommand(tamiz('run', week, '--profile', profile, '--output', output), work);
      timeCommand(tamiz('undo', '--output', output), work);
      return { ...measured, counts: JSON.stringify((JSON.parse(stdout) as { changes: object }).changes) };
    };
    const intoEmpty = (): Measurement => exportWeek(mkdtempSync(join(work, 'empty-')));
    await raceOf(
      `One week, ${profile}`,
      [
        ['Into an empty folder', intoEmpty],
        ['Into five years', () => exportWeek(folder)],
      ],
      runs,
    );
  }
  const [ofFile, ofFolder] = [
    await measureTable(years, mkdtempSync(join(work, 'home-'))),
    await measureTable(join(work, 'analytics'), mkdtempSync(join(work, 'home-'))),
  ];
  const rows = Object.entries(ofFile).map(([name, time]) => {
    const own = ofFolder[name] ?? NaN;
    return [name, whole(time), whole(own), (own / time).toFixed(2)];
  });
  console.log(
    `\n${markdownTable(['5M clean rows in the window', 'The file (ms)', 'The folder (ms)', '× the file'], rows)}`,
  );
}
