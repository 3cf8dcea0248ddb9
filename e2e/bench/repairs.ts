// Repairing a folder of five years: every row against a first export of them, and one row against one more week.
import { mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { CLI_FILE } from '../../scripts/lib/bundles';
import { timeCommand, type Measurement } from './processes';
import { raceOf } from './race';

export async function benchRepairs(years: string, week: string, runs: number, work: string): Promise<void> {
  const folder = join(mkdtempSync(join(work, 'repairs-')), 'out');
  const tamiz = (...args: string[]): Measurement => {
    const { stdout, ...measured } = timeCommand(
      [process.execPath, CLI_FILE, ...args, '--output', folder, '--json'],
      work,
    );
    const { changes } = JSON.parse(stdout) as { changes?: object };
    if (changes) console.error(`${args[0]}: ${JSON.stringify(changes)}`);
    return { ...measured, counts: '' };
  };
  const undone = (...args: string[]): Measurement => {
    const measured = tamiz(...args);
    tamiz('undo');
    return measured;
  };
  function exportYears(): Measurement {
    rmSync(folder, { recursive: true, force: true });
    return tamiz('run', years, '--profile', 'warehouse');
  }
  await raceOf(
    'Five years',
    [
      ['A first export', exportYears],
      ['Recalculating with other factors', () => undone('recalculate', 'unit_factors.CS=6', 'unit_factors.ST=2')],
    ],
    runs,
  );

  const oneDay = ['--start-date', '20220301', '--end-date', '20220301'];
  function withdrawWeek(): Measurement {
    tamiz('run', week, '--same-settings');
    const { stdout } = timeCommand([process.execPath, CLI_FILE, 'history', '--output', folder, '--json'], work);
    const [latest] = JSON.parse(stdout) as { id: string }[];
    const measured = undone('withdraw', latest?.id ?? '');
    tamiz('undo');
    return measured;
  }
  await raceOf(
    'In five years',
    [
      ['Exporting one more week', () => undone('run', week, '--same-settings')],
      ['Recalculating one day', () => undone('recalculate', 'unit_factors.CS=6', ...oneDay)],
      ['Withdrawing that week', withdrawWeek],
    ],
    runs,
  );
}
