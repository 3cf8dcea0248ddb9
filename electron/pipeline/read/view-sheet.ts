// The rows of a saved view, as they stand in it.
import { TamizError } from '../../../shared/errors';
import { byHeader } from '../../../shared/parsing/fields';
import type { ViewOrigin } from '../../../shared/review';
import type { Settings } from '../../../shared/settings/schema';
import type { Source } from '../sources/source';
import { findSources } from '../sources/sources';
import { positionOfHeading, positionsOf } from './header/header';
import { readRecords } from './named-table';
import { openTable } from './open-table';
import {
  bare,
  editedCells,
  isFromFolder,
  isSurelySavedView,
  savedCellsIn,
  savedViewColumns,
} from './header/saved-view';
import type { ReadOptions } from './header/read-options';
import type { Table } from './table';

/** Looking into a larger file would hold up its opening. As an input it still gets its notice. */
const LARGEST_LOOKED_INTO = 30e6;

export interface ViewRow {
  /** In the sheet. */
  at: number;
  /** In the input. */
  file: string;
  line: number;
  /** The nine, then the kept columns; undefined for one of those that the sheet lacks. */
  cells: (string | undefined)[];
  /** Which of them are a worksheet's numbers. */
  numbers: number[];
  /** A worksheet's other cells are text, which Excel leaves as it is. */
  isInWorkbook: boolean;
  reasons: string;
  raw: string;
  hidden: string;
}

/** The settings for reading the input say nothing about a sheet that Tamiz wrote and Excel saved. */
const optionsOf = ({ input }: Settings): ReadOptions => ({
  ...input,
  encoding: null,
  delimiter: null,
  header_line: null,
  sheet: '*',
  assume: { ...input.assume, next_sheets: false },
  columns: byHeader(() => null),
});

export const openView = (source: Source, settings: Settings): Promise<Table> => openTable(source, optionsOf(settings));

export async function openSheet(path: string, settings: Settings): Promise<Table> {
  const [source, other] = await findSources([path]);
  const table = source && !other && (await openView(source, settings));
  if (!table || !savedViewColumns(table.header.headings)) throw new TamizError('mended_not_a_view', { path });
  if (isFromFolder(table.header.headings)) throw new TamizError('mended_from_folder', { path });
  return table;
}

/** Gives the rows a few thousand at a time. */
export async function readSheet(
  table: Table,
  settings: Settings,
  onRows: (rows: ViewRow[]) => Promise<void>,
): Promise<void> {
  const { header, source } = table;
  const own = savedViewColumns(header.headings);
  const nine = positionsOf(header, [], source.path);
  const places = [...nine, ...settings.keep_columns.map((heading) => positionOfHeading(header.headings, heading))];
  const rows: ViewRow[] = [];
  await readRecords(
    table,
    optionsOf(settings),
    nine,
    ({ line: at, cells, raw, numbers = [] }) => {
      if (!/[\p{L}\p{N}]/u.test(raw)) return;
      // A row whose cells have slid is left without a place, and so is reported.
      const isWhole = cells && !cells.slice(header.headings.length).some(Boolean) && cells.length > Math.max(...nine);
      const cell = (place = -1): string => (isWhole ? bare(cells[place] ?? '') : '');
      rows.push({
        at,
        file: cell(own?.file),
        line: Number(cell(own?.line).replace(/[.,]0{1,2}$|[., ]/g, '')),
        cells: places.map((place) => (place < 0 ? undefined : cell(place))),
        numbers: places.flatMap((place, index) => (numbers.includes(place) ? [index] : [])),
        reasons: cell(own?.reasons),
        raw: cell(own?.raw),
        hidden: cell(own?.hidden),
        isInWorkbook: table.delimiter === null,
      });
    },
    () => (rows.length >= 20_000 ? onRows(rows.splice(0)) : Promise.resolve()),
  );
  await onRows(rows);
}

/** Whether this is a saved workbook in which someone has changed a cell. */
export async function holdsEdits(path: string, settings: Settings): Promise<boolean> {
  let isEdited = false;
  try {
    await readSheet(await openSheet(path, settings), settings, (rows) => {
      isEdited ||= rows.some(({ hidden, cells }) => {
        const saved = savedCellsIn(hidden);
        return !!saved && editedCells(saved, cells).length > 0;
      });
      return Promise.resolve();
    });
  } catch (error) {
    if (!(error instanceof TamizError)) throw error;
  }
  return isEdited;
}

/** Null where the file is no saved view. */
export async function originalsOf(path: string, settings: Settings): Promise<ViewOrigin | null> {
  try {
    const [source, other] = await findSources([path]);
    if (!source || other || source.size > LARGEST_LOOKED_INTO) return null;
    const { header, head, headerLine } = await openView(source, settings);
    const file = savedViewColumns(header.headings)?.file ?? -1;
    const names = head.flatMap(({ line, cells }) => (line > headerLine && bare(cells?.[file] ?? '')) || []);
    if (!isSurelySavedView(header.headings)) return null;
    return { originals: [...new Set(names)], isFromFolder: isFromFolder(header.headings) };
  } catch (error) {
    // Opening it as an input will say what is wrong.
    if (error instanceof TamizError) return null;
    throw error;
  }
}
