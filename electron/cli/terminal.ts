import { languageOf, translator, type Message, type Translate } from '../../shared/messages';
import type { Progress } from '../../shared/results';
import type { Row } from '../../shared/review';
import type { Settings } from '../../shared/settings/schema';
import type { Listing } from '../pipeline/review/listing';
import { errorCode, explained } from '../pipeline/system/system-errors';
import { throttled, type Task } from '../pipeline/system/task';

const BAR_WIDTH = 24;
const USUAL_WIDTH = 120;
const LEVELS = ['debug', 'info', 'warn'] as const;

/** The messages' locale, as POSIX orders the variables, or else as the system has it. */
function systemLocale(): string {
  const { LC_ALL, LC_MESSAGES, LANG } = process.env;
  const chosen =
    LC_ALL ||
    LC_MESSAGES ||
    LANG ||
    (process.platform === 'linux' ? 'en' : Intl.DateTimeFormat().resolvedOptions().locale);
  return /^(?:en|es)[-_][A-Z]{2}/.exec(chosen)?.[0].replace('_', '-') ?? languageOf(chosen);
}

export const LOCALE: string = systemLocale();
export const t: Translate = translator(LOCALE);

/** Text from a file must not move the cursor or retitle the window. */
const printable = (text: string): string => text.replace(/[^\P{Cc}\n\t]/gu, '\ufffd');

let hasBar = false;

function clearBar(): void {
  if (hasBar) process.stderr.write('\r\x1b[K');
  hasBar = false;
}

export function print(text: string, stream: NodeJS.WriteStream = process.stdout): void {
  clearBar();
  stream.write(`${printable(text)}\n`);
}

export function printJson(value: unknown): void {
  clearBar();
  process.stdout.write(`${JSON.stringify(value, null, 2)}\n`);
}

/** For long output, which waits for its reader. One that has gone, as `head` does, ends the command. */
export function writeOut(text: string): Promise<void> {
  clearBar();
  return new Promise((done, fail) => {
    process.stdout.write(text, (error) => {
      if (!error) done();
      else fail(errorCode(error) === 'EPIPE' ? new ReaderGone() : explained(error, 'file_unwritable', 'stdout'));
    });
  });
}

export class ReaderGone extends Error {}

export const printLabelled = (label: 'notice_label' | 'error_label', { code, params }: Message): void =>
  print(`${t(label)}: ${t(code, params)}`, process.stderr);

function drawBar({ phase, fraction }: Progress): void {
  const filled = Math.round((fraction ?? 0) * BAR_WIDTH);
  const bar =
    fraction === null ? '…' : ` [${'#'.repeat(filled).padEnd(BAR_WIDTH, '.')}] ${Math.floor(fraction * 100)}%`;
  process.stderr.write(`\r${t(`phase_${phase}`)}${bar}\x1b[K`);
  hasBar = true;
}

/** A task that shows progress on a terminal, and that Ctrl-C cancels. A second Ctrl-C ends the process at once. */
export function terminalTask({ log }: Settings): Task {
  const controller = new AbortController();
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) process.once(signal, () => controller.abort());
  return {
    signal: controller.signal,
    onProgress: process.stderr.isTTY ? throttled(drawBar) : undefined,
    onLog(level, { code, params }) {
      if (LEVELS.indexOf(level) >= LEVELS.indexOf(log.level)) print(t(code, params), process.stderr);
    },
  };
}

/** Rows under their columns' names: a delivery's own columns first, and as many as the terminal has room for. */
export function firstRowsText(columns: Listing['columns'], rows: readonly Row[]): string {
  const short = (cell: string | null | undefined): string =>
    (cell ?? '').replace(/\s/g, ' ').replace(/^(.{39}).{2,}$/u, '$1…');
  const texts = [...columns.entries()]
    .sort(([, a], [, b]) => a.rank - b.rank)
    .map(([at, { id }]) => [id, ...rows.map(({ cells }) => cells[at])].map(short));
  let room = (process.stdout.columns || USUAL_WIDTH) + 1;
  const fitting = texts.filter((cells, at) => (room -= 2 + Math.max(...cells.map(({ length }) => length))) >= 0 || !at);
  const lines = Array.from({ length: rows.length + 1 }, (_, line) => fitting.map((cells) => cells[line] ?? ''));
  return `${t('first_rows_fitting', { shown: fitting.length, count: columns.length })}\n${tableText(lines)}`;
}

/** The first items and the rest. One more than `most` is shown too, since telling of it would take as much room. */
export const cutShort = <T>(items: readonly T[], most: number): [shown: T[], rest: T[]] =>
  items.length > most + 1 ? [items.slice(0, most), items.slice(most)] : [[...items], []];

/** Columns padded to line up. Those in `right` are aligned to the right. */
export function tableText(rows: readonly (readonly string[])[], right: readonly number[] = []): string {
  const widths = (rows[0] ?? []).map((_, at) =>
    rows.reduce((widest, row) => Math.max(widest, row[at]?.length ?? 0), 0),
  );
  const padded = (cell: string, at: number): string =>
    right.includes(at) ? cell.padStart(widths[at] ?? 0) : cell.padEnd(widths[at] ?? 0);
  return rows.map((row) => row.map(padded).join('  ').trimEnd()).join('\n');
}
