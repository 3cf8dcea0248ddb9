// Accounts for every line of a file that is no row.
import type { Notice } from '../../../../shared/messages';
import type { LineCounts, SkippedLine } from '../../../../shared/results';

const LONGEST_TEXT = 1000;
const NAMED_RANGES = 30;

export class LineLedger {
  readonly skipped: SkippedLine[] = [];
  /** All that the file has, as its reader counted them. */
  total = 0;
  header = 0;
  blank = 0;
  /** The further lines of records that span several. */
  continued = 0;

  skip(line: number | null, reason: SkippedLine['reason'], text: string): void {
    this.skipped.push({ line, reason, text: text.slice(0, LONGEST_TEXT) });
  }

  counts(rows: number): LineCounts {
    const { total, header, continued, blank } = this;
    return { total, header, rows, continued, skipped: this.skipped.filter(({ line }) => line).length, blank };
  }
}

export function linesNotice(code: Notice['code'], file: string, lines: number[]): Notice[] {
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

/** Puts the skipped lines in order, and says what they are. Ruled lines and a `sep=` line hold nothing to miss. */
export function skippedNotices(file: string, { skipped }: LineLedger): Notice[] {
  skipped.sort((a, b) => (a.line ?? 0) - (b.line ?? 0));
  const linesOf = (...reasons: SkippedLine['reason'][]): number[] =>
    skipped.flatMap(({ line, reason }) => (line && reasons.includes(reason) ? [line] : []));
  const [subtotals, outside] = [linesOf('subtotal'), skipped.filter(({ reason }) => reason === 'outside')];
  const notices: Notice[] = [];
  if (subtotals[0]) notices.push({ code: 'subtotals', params: { file, count: subtotals.length, line: subtotals[0] } });
  if (outside[0])
    notices.push({
      code: 'text_outside_table',
      params: { file, count: outside.length, text: outside[0].text.slice(0, 80) },
    });
  return [
    ...notices,
    ...linesNotice('lines_skipped', file, linesOf('title', 'total', 'subtotal', 'remark', 'footer')),
    ...linesNotice('header_repeated', file, linesOf('header')),
  ];
}
