import { duplicateKey } from '../../../shared/catalogue/verdict';
import type { Settings } from '../../../shared/settings/schema';
import { sql } from '../../../shared/sql/sql';
import { packFile } from '../packed/pack-file';
import { withScan, type Scan } from '../packed/scan-blocks';
import { startsClean } from '../read/direct';
import { firstRows, headerNotices, openTable, shapeOf } from '../read/open-table';
import { checkUnchanged, type Source } from '../read/sources';
import { DELIMITERS } from '../read/split-fields';
import type { Database } from './database';
import { numberedRows, type Loaded, type LoadedFile } from './loaded-file';
import { decideNotation, guessNotation } from './notation';
import { holdsOtherLines } from './other-lines';

/** Packed rows cannot be corrected, and their twins are those of the nine values. */
function allowsPacking(settings: Settings): boolean {
  const { coversAllFields, extras } = duplicateKey(settings);
  return coversAllFields && !extras.length && !settings.corrections.length;
}

async function loadScanned(database: Database, settings: Settings, source: Source, scan: Scan): Promise<Loaded | null> {
  const table = await openTable(source, settings.input);
  const shape = shapeOf(table, settings);
  const top = firstRows(table, shape);
  const guess = guessNotation(table, top, settings.input);
  const delimiters = DELIMITERS.filter((mark) => mark !== ',' || guess.decimal !== 'comma');
  if (!startsClean(table, shape, top) || !delimiters.includes(table.delimiter ?? '')) return null;
  const packed = await packFile(database, settings, table, shape, guess.decimal, scan);
  if (!packed) return null;

  let loaded: Loaded | null = null;
  try {
    const file: LoadedFile = { ...source, notation: guess, direct: true, firstRow: 0 };
    const doubtful = await database.integers(sql`SELECT tag FROM row_groups WHERE doubtful`);
    const doubtfulRows = doubtful.length
      ? numberedRows(
          [file],
          packed.ofGroups(() => doubtful),
        )
      : null;
    if (doubtfulRows && (await holdsOtherLines(database, doubtfulRows))) return null;
    await checkUnchanged(source);
    const notices = headerNotices(table, shape);
    const rows = numberedRows([file], packed.all());
    const evidence = { table, rows, doubtfulRows, firstRows: top, guess, sheetEvidence: undefined };
    const notation = await decideNotation(database, evidence, settings.input, notices);
    if (notation.decimal !== guess.decimal) return null;
    await database.run(sql`CREATE VIEW rows AS FROM ${packed.all()}`);
    return (loaded = { files: [{ ...file, notation }], notices, rowCount: packed.store.count, packed });
  } finally {
    if (!loaded) packed.store.close();
  }
}

/** Makes `rows` a view of a file's packed rows. Null, with nothing changed, unless the file is all plain rows. */
export async function loadPacked(database: Database, settings: Settings, source: Source): Promise<Loaded | null> {
  if (!allowsPacking(settings)) return null;
  return withScan(source.size, (scan) => database.onOneThread(() => loadScanned(database, settings, source, scan)));
}
