import { duplicateKey } from '../../../shared/catalogue/verdict';
import { TamizError } from '../../../shared/errors';
import type { Notice } from '../../../shared/messages';
import { HEADERS, isHeader, type Header } from '../../../shared/parsing/fields';
import type { Settings } from '../../../shared/settings/schema';
import { explained } from '../system/system-errors';
import { identify } from '../sources/container';
import { matchHeader, positionsOf } from './header/header';
import type { LineLedger } from './lines/line-ledger';
import { LEADING_CELLS } from '../sheets/sheet-lines';
import type { LineForm, LineStyle } from './lines/ordinary-line';
import type { FileRecord } from './lines/file-record';
import { RowSorter, type RowLayout, type TableShape } from './row-sorter';
import { isFromFolder, isSurelySavedView } from './header/saved-view';
import { checkUnchanged } from '../sources/sources';
import { folderValuesOf, type Source } from '../sources/source';
import type { ReadOptions } from './header/read-options';
import { rowsBelow, type Opening, type Table, type TableListener } from './table';
import { openTextTable } from './text-table';

export async function openTable(source: Source, options: ReadOptions, opening: Opening = {}): Promise<Table> {
  try {
    const { container, start } = await identify(source);
    if (container === 'text' || container === 'gzip') return await openTextTable(source, container, start, options);
    const { openSheetTable } = await import('./sheet-table');
    return await openSheetTable(source, container, options, opening);
  } catch (error) {
    throw explained(error, 'input_unreadable', source.path);
  }
}

/** Undefined for a file that was found among others and surely holds no delivery: an empty part, or a readme. */
export async function openUnlessEmpty(
  source: Source,
  options: ReadOptions,
  opening?: Opening,
): Promise<Table | undefined> {
  const table = await openTable(source, options, opening).catch((error: unknown) => {
    const isEmpty =
      error instanceof TamizError &&
      (error.code === 'input_empty' || (error.code === 'input_no_table' && error.params.kind === 'HTML'));
    return isEmpty && source.isOptional ? undefined : Promise.reject(error);
  });
  return source.isOptional && table?.isProse ? undefined : table;
}

/** Makes an error about an archive name the member that it is about, and one about an overwritten file say that. */
export async function aboutSource(source: Source, work: () => Promise<void>): Promise<void> {
  await work().catch(async (error: unknown) => {
    if (error instanceof TamizError && error.code === 'archive_damaged') await checkUnchanged(source);
    const isOfMember = source.member && error instanceof TamizError && error.params.path === source.path;
    throw isOfMember
      ? new TamizError(error.code, { ...error.params, path: `${source.path} (${source.member})` })
      : error;
  });
}

/**
 * Rows have the header's width. Where only the header or only the rows end in a separator, most rows say so.
 */
function rowWidths({ head, headerLine, header: { headings } }: Table): number[] {
  const named = headings.findLastIndex(Boolean) + 1;
  const rows = rowsBelow(head, headerLine);
  const padded = rows.filter(
    (cells) => cells.length >= named && !cells.slice(headings.length).some((cell) => cell.trim()),
  );
  const usual = [...new Set(padded.map((cells) => cells.length))].find(
    (width) => padded.filter((cells) => cells.length === width).length > rows.length / 2,
  );
  return [...new Set([headings.length, usual ?? headings.length])];
}

/** The columns that the file lacks and its folders give, as `fecha_proceso=20250203/` does. */
function folderCellsOf({ source, header }: Table, { columns, assume }: Settings['input']): TableShape['folderCells'] {
  const lacking = HEADERS.filter((name) => !header.candidates[name].length);
  return folderValuesOf(source).filter(([key]) => {
    const { candidates } = matchHeader([key], columns);
    return assume.folder_values !== false && lacking.some((name) => candidates[name].length);
  });
}

function ignoredColumns(
  { header: { headings }, head, headerLine }: Table,
  used: readonly number[],
): [at: number, heading: string][] {
  const holdsText = (at: number): boolean =>
    head.some(
      ({ line, cells }) =>
        line > headerLine && cells?.length === headings.length && /[\p{L}\p{N}]/u.test(cells[at] ?? ''),
    );
  // In `duplicate_key`, the name of one of the nine would mean that column.
  return headings.flatMap((heading, at) =>
    used.includes(at) || !(heading || holdsText(at))
      ? []
      : [[at, heading && !isHeader(heading) ? heading : `#${at + 1}`]],
  );
}

/** Fails where the header lacks a column. */
export function shapeOf(table: Table, settings: Settings): TableShape {
  const { source, header, headerLine } = table;
  const { extras } = duplicateKey(settings);
  const folderCells = folderCellsOf(table, settings.input);
  const withFolders = [...header.headings, ...folderCells.map(([key]) => key)];
  const match = folderCells.length
    ? matchHeader(withFolders, settings.input.columns, rowsBelow(table.head, headerLine))
    : header;
  const used = positionsOf(match, extras, source.path);
  const ignored = ignoredColumns(table, used);
  return {
    path: source.path,
    headerLine,
    headings: header.headings,
    positions: [...used, ...ignored.map(([at]) => at)],
    widths: rowWidths(table),
    folderCells,
    extras,
    ignored: ignored.map(([, heading]) => heading),
    options: settings.input,
  };
}

/** How the ordinary lines under a header are laid out. */
export function formOf(
  { positions, widths, headings }: RowLayout,
  style: LineStyle,
  { folderCells }: TableShape,
): LineForm {
  const [width, leading] = [widths.at(-1) ?? 0, style.isSheet ? LEADING_CELLS : 0];
  const placeOf = (at: number): number => {
    if (at >= headings.length) return leading + at - headings.length + width;
    return at >= 0 && at < width ? leading + at : -1;
  };
  return {
    ...style,
    width: leading + width,
    positions: positions.map(placeOf),
    constants: folderCells.map(([, value]) => value),
    unheaded: headings.flatMap((heading, at) => (heading ? [] : [leading + at])),
  };
}

/** The rows among a table's first records. */
export function firstRows(table: Table, shape: TableShape): FileRecord[] {
  const rows: FileRecord[] = [];
  const sorter = new RowSorter(shape, (row) => rows.push(row));
  for (const record of table.head) sorter.push(record);
  return rows;
}

function headerNotices({ source, header, headerLine }: Table, { ignored, extras, folderCells }: TableShape): Notice[] {
  const file = source.name;
  const matched = (names: Header[]): Notice => {
    const columns = names.map((name) => `${header.headings[header.candidates[name][0] ?? 0]} → ${name}`).join(', ');
    return { code: 'columns_matched', params: { file, columns } };
  };
  const notices: Notice[] = [];
  const [isView, from] = [isSurelySavedView(header.headings), isFromFolder(header.headings) ? 'folder' : 'file'];
  if (isView) notices.push({ code: 'input_is_saved_view', params: { file, from } });
  if (!headerLine) notices.push({ code: 'no_header', params: { file } });
  if (folderCells.length)
    notices.push({ code: 'folder_values', params: { columns: folderCells.map(([key]) => key).join(', ') } });
  // A view's other columns are Tamiz's own.
  if (ignored.length && !isView)
    notices.push({ code: 'columns_ignored', params: { file, columns: ignored.join(', ') } });
  // The position stands with the folder, and the next file may have another column there.
  for (const column of extras.filter((extra) => /^#\d+$/.test(extra))) {
    const heading = header.headings[Number(column.slice(1)) - 1];
    if (heading && headerLine) notices.push({ code: 'kept_by_position', params: { file, column, heading } });
  }
  if (header.guessed.length) notices.push(matched(header.guessed));
  for (const name of header.unmapped) notices.push({ ...matched([name]), unfit: `input.columns.${name}` });
  return notices;
}

export interface RowListener extends TableListener {
  /** Hears of a row that was repaired, or is malformed. */
  onRow: (row: FileRecord) => void;
}

/** Passes on every row of the table, and returns its other lines, and what there is to say about it. */
export async function readRows(
  table: Table,
  shape: TableShape,
  listener: RowListener,
): Promise<{ ledger: LineLedger; notices: Notice[] }> {
  const { name, path } = table.source;
  const sorter = new RowSorter(shape, listener.onRow);
  const notices = await table.readAll(sorter, listener).catch((error: unknown) => {
    throw explained(error, 'input_unreadable', path);
  });
  sorter.finish();
  return {
    ledger: sorter.ledger,
    notices: [...headerNotices(table, shape), ...notices, ...sorter.assumed.noticesFor(name)],
  };
}
