import { duplicateKey } from '../../../shared/catalogue/verdict';
import type { Notice } from '../../../shared/messages';
import type { Settings } from '../../../shared/settings/schema';
import { explained } from '../system/system-errors';
import { identify } from './container';
import { positionsOf } from './header';
import { RowSorter, type FileRecord, type TableShape } from './row-sorter';
import type { Source } from './sources';
import type { Table, TableListener } from './table';
import { openTextTable } from './text-table';

const NAMED_RANGES = 30;

export async function openTable(
  source: Source,
  options: Settings['input'],
  onSheets?: (names: string[]) => void,
): Promise<Table> {
  try {
    const { container, start } = await identify(source);
    if (container !== 'xlsx') return await openTextTable(source, container, start, options);
    const { openXlsxTable } = await import('./xlsx-table');
    return await openXlsxTable(source, options, onSheets);
  } catch (error) {
    throw explained(error, 'input_unreadable', source.path);
  }
}

/**
 * Rows have the header's width. Where only the header or only the rows end in a separator, most rows say so.
 * A lone extra empty field is not allowed, since an unquoted decimal comma leaves one too.
 */
function rowWidths({ head, headerLine, header: { headings } }: Table): number[] {
  const named = headings.findLastIndex(Boolean) + 1;
  const rows = head.flatMap(({ line, cells }) =>
    line > headerLine && cells && cells.filter(Boolean).length > 4 ? [cells] : [],
  );
  const padded = rows.filter(
    (cells) => cells.length >= named && !cells.slice(headings.length).some((cell) => cell.trim()),
  );
  const usual = [...new Set(padded.map((cells) => cells.length))].find(
    (width) => padded.filter((cells) => cells.length === width).length > rows.length / 2,
  );
  return [...new Set([headings.length, usual ?? headings.length])];
}

/** Fails where the header lacks a column. */
export function shapeOf(table: Table, settings: Settings): TableShape {
  const { source, header, headerLine } = table;
  const { extras } = duplicateKey(settings);
  const positions = positionsOf(header, extras, source.path);
  return {
    path: source.path,
    headerLine,
    headings: header.headings,
    positions,
    widths: rowWidths(table),
    mapping: settings.input.columns,
    extras,
  };
}

/** The rows among a table's first records. */
export function firstRows(table: Table, shape: TableShape): FileRecord[] {
  const rows: FileRecord[] = [];
  const sorter = new RowSorter(shape, (row) => rows.push(row));
  for (const record of table.head) sorter.push(record);
  return rows;
}

function headerNotices({ source, header, head, headerLine }: Table, { positions }: TableShape): Notice[] {
  const file = source.name;
  const holdsText = (at: number): boolean =>
    head.some(
      ({ line, cells }) =>
        line > headerLine && cells?.length === header.headings.length && /[\p{L}\p{N}]/u.test(cells[at] ?? ''),
    );
  const ignored = header.headings.flatMap((heading, at) =>
    positions.includes(at) || !(heading || holdsText(at)) ? [] : [heading || `#${at + 1}`],
  );
  const guessed = header.guessed.map((name) => `${header.headings[header.candidates[name][0] ?? 0]} → ${name}`);
  const notices: Notice[] = [];
  if (ignored.length) notices.push({ code: 'columns_ignored', params: { file, columns: ignored.join(', ') } });
  if (guessed.length) notices.push({ code: 'columns_matched', params: { file, columns: guessed.join(', ') } });
  return notices;
}

function linesNotice(code: Notice['code'], file: string, lines: number[]): Notice[] {
  const ranges: [number, number][] = [];
  for (const line of lines) {
    const last = ranges.at(-1);
    if (last?.[1] === line - 1) last[1] = line;
    else if (ranges.push([line, line]) > NAMED_RANGES) break;
  }
  const names = ranges.map(([from, to], at) => {
    if (at === NAMED_RANGES) return '…';
    return to - from > 4 ? `${from}-${to}` : Array.from({ length: to - from + 1 }, (_, step) => from + step).join(', ');
  });
  return lines.length ? [{ code, params: { file, count: lines.length, lines: names.join(', ') }, lines }] : [];
}

export interface RowListener extends TableListener {
  /** Hears of a row that was repaired, or is malformed. */
  onRow: (row: FileRecord) => void;
}

/** Passes on every row of the table, and returns what there is to say about its other lines and columns. */
export async function readRows(table: Table, shape: TableShape, listener: RowListener): Promise<Notice[]> {
  const { name, path } = table.source;
  const sorter = new RowSorter(shape, listener.onRow);
  const notices = await table.readAll(sorter, listener).catch((error: unknown) => {
    throw explained(error, 'input_unreadable', path);
  });
  sorter.finish();
  return [
    ...headerNotices(table, shape),
    ...notices,
    ...linesNotice('lines_skipped', name, sorter.skippedLines),
    ...linesNotice('header_repeated', name, sorter.repeatedHeaders),
  ];
}
