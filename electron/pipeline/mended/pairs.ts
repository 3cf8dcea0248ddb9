// Each row of a mended sheet beside the input's row on its line.
import { originalCell } from '../../../shared/catalogue/corrections';
import type { Message } from '../../../shared/messages';
import { FIELDS } from '../../../shared/parsing/fields';
import type { Row } from '../../../shared/review';
import { tableOf } from '../../../shared/sql/functions';
import { join, sql } from '../../../shared/sql/sql';
import type { Dataset } from '../dataset/dataset';
import type { LoadedFile } from '../dataset/loaded-file';
import { allRows, readRows } from '../review/row-query';
import { pathEndsIn } from '../sources/names';
import { bare } from './respelling';
import type { SheetRow } from './sheet';

export interface Pair {
  sheet: SheetRow;
  row: Row;
  file: LoadedFile;
  /** The nine cells before any correction; undefined where there is none. */
  original: (string | null)[] | undefined;
}

export interface Refusal {
  /** The line in the sheet. */
  line: number;
  why: Message;
}

function differs({ sheet, row, original }: Pair): boolean {
  const isNew = (cell: string | undefined, at: number): boolean =>
    cell !== undefined &&
    cell !== bare(row.cells[at] ?? null) &&
    (!original || at >= FIELDS.length || cell !== bare(original[at] ?? null));
  return sheet.cells.some(isNew) || (!!sheet.raw && sheet.raw !== bare(row.raw));
}

/** The pairs whose text differs, and the rows that have no pair. */
export async function pairUp(
  dataset: Dataset,
  sheetRows: readonly SheetRow[],
): Promise<{ pairs: Pair[]; refused: Refusal[] }> {
  const { database, files, settings } = dataset;
  const fileOf = ({ file }: SheetRow): LoadedFile | undefined => {
    const named = files.filter((source) => pathEndsIn(source, file));
    return named.length === 1 ? named[0] : undefined;
  };
  const idOf = (sheet: SheetRow): number =>
    Number.isInteger(sheet.line) && sheet.line > 0 && sheet.line < 2 ** 31
      ? (fileOf(sheet)?.index ?? -1) * 2 ** 32 + sheet.line
      : -1;
  const isWanted = sql`_id IN (FROM ${tableOf(
    sheetRows.map((sheet) => ({ id: idOf(sheet) })),
    { id: 'BIGINT' },
  )})`;
  const rows = await allRows(readRows(dataset, dataset.judged(sql`(FROM rows WHERE ${isWanted})`), null, sql`_id`));
  const corrected = settings.corrections.length
    ? await database.rows<{ id: number; cells: (string | null)[] }>(
        sql`SELECT _id AS id, [${join(FIELDS.map(originalCell))}] AS cells FROM originals WHERE ${isWanted}`,
      )
    : [];
  const [byId, originals] = [
    new Map(rows.map((row) => [row.id, row])),
    new Map(corrected.map(({ id, cells }) => [id, cells])),
  ];

  const pairs: Pair[] = [];
  const refused: Refusal[] = [];
  for (const sheet of sheetRows) {
    const [file, row] = [fileOf(sheet), byId.get(idOf(sheet))];
    if (file && row) pairs.push({ sheet, row, file, original: originals.get(row.id) });
    else {
      const code = !sheet.file || !sheet.line ? 'mended_no_place' : file ? 'mended_no_line' : 'mended_no_file';
      refused.push({ line: sheet.at, why: { code, params: { file: sheet.file, line: String(sheet.line) } } });
    }
  }
  return { pairs: pairs.filter(differs), refused };
}
