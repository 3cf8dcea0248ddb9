import { FIELD } from '../../../shared/catalogue/fields';
import type { Notice } from '../../../shared/messages';
import type { DecimalMark } from '../../../shared/parsing/amounts';
import { report, type Task } from '../task';
import { DecimalEvidence } from './evidence';
import { RowSorter, type TableShape } from './row-sorter';
import type { Table } from './table';
import { withTextCopy } from './text-copy';

/** The ASCII unit separator: almost no cell holds it, so almost none needs quotes. */
export const REPAIRED_DELIMITER = '\x1f';
const NAMED_RANGES = 30;

export interface Repaired {
  /** Strict UTF-8 text with no header. Each row is its line, its raw text if malformed, then its cells. */
  path: string;
  decimal: DecimalMark;
  /** From a worksheet's text cells. */
  sheetEvidence: DecimalEvidence;
  notices: Notice[];
}

const quoted = (text: string): string => (text ? `"${text.replaceAll('"', '""')}"` : '');
// eslint-disable-next-line no-control-regex -- the delimiter is one
const NEEDS_QUOTES = /["\r\n\x1f]/;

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

/** Streams a table that DuckDB cannot read as it is into one that it can. */
export async function repair(
  table: Table,
  shape: TableShape,
  decimal: DecimalMark,
  path: string,
  task: Task,
): Promise<Repaired> {
  const sheetEvidence = new DecimalEvidence();
  const noCells = REPAIRED_DELIMITER.repeat(shape.positions.length);
  let pending = '';
  const sorter = new RowSorter(shape, ({ line, cells, raw, textAmounts }) => {
    if (!cells) pending += `${line}${REPAIRED_DELIMITER}${quoted(raw)}${noCells}\n`;
    else
      pending += `${line}${REPAIRED_DELIMITER}${REPAIRED_DELIMITER}${(NEEDS_QUOTES.test(raw) ? cells.map(quoted) : cells).join(REPAIRED_DELIMITER)}\n`;
    textAmounts?.forEach((text, at) => sheetEvidence.see(at ? FIELD.cantidad : FIELD.precio, { text, line, count: 1 }));
  });
  return withTextCopy(table.source, path, async (write) => {
    const flush = async (): Promise<void> => {
      await write(pending);
      pending = '';
    };
    const notices = await table.readAll(sorter, decimal, async (fraction) => {
      report(task, 'repairing', fraction);
      if (pending.length > 2 ** 17) await flush();
    });
    sorter.finish();
    await flush();
    const { name } = table.source;
    notices.push(
      ...linesNotice('lines_skipped', name, sorter.skippedLines),
      ...linesNotice('header_repeated', name, sorter.repeatedHeaders),
    );
    return { path, decimal, sheetEvidence, notices };
  });
}
