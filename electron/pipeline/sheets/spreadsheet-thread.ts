// These kinds of spreadsheet are held whole in memory, so they are read on a thread of their own, whose memory is limited.
import { parentPort, workerData } from 'node:worker_threads';
import { asMessage, describeError, TamizError } from '../../../shared/errors';
import type { Message } from '../../../shared/messages';
import type { HeldSheet, SheetRow } from './book';
import { htmlSheets } from './html-sheets';
import { pagesOf } from './markup';
import { sheetJsSheets } from './sheetjs-sheets';

const ROWS_AT_ONCE = 5000;

export interface SpreadsheetJob {
  bytes: Uint8Array;
  path: string;
  isMarkup: boolean;
  encoding: string | null;
}

/** Its rows come as batches of JSON, which take little room until they are wanted. */
export type PackedSheet = Omit<HeldSheet, 'rows'> & { batches: Uint8Array[] };

export type SpreadsheetReply = { sheets: PackedSheet[] } | { error: Message };

function packed({ rows, ...sheet }: HeldSheet): PackedSheet {
  const [batches, batch]: [Uint8Array[], SheetRow[]] = [[], []];
  const pack = (): number => batches.push(new TextEncoder().encode(JSON.stringify(batch.splice(0))));
  for (const row of rows) if (batch.push(row) === ROWS_AT_ONCE) pack();
  if (batch.length) pack();
  return { ...sheet, batches };
}

async function sheetsOf({ bytes, path, isMarkup, encoding }: SpreadsheetJob): Promise<HeldSheet[]> {
  if (!isMarkup) return sheetJsSheets(bytes, path);
  const pages = await pagesOf(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length), encoding);
  const [first = ''] = pages;
  if (/<(\w+:)?Workbook\b|<office:document\b/.test(first.slice(0, 4096))) return sheetJsSheets(first, path);
  const sheets = htmlSheets(pages, path);
  if (sheets.length) return sheets;
  const isXml = /^\s*<\?xml/.test(first) && !/<html/i.test(first);
  throw new TamizError('input_no_table', { path, kind: isXml ? 'XML' : 'HTML' });
}

function failureOf(error: unknown, path: string): Message {
  if (error instanceof TamizError) return asMessage(error);
  const isLocked = /password|encrypt/i.test(describeError(error));
  return { code: isLocked ? 'input_password' : 'spreadsheet_unreadable', params: { path } };
}

const job = workerData as SpreadsheetJob;
void sheetsOf(job)
  .then((sheets): SpreadsheetReply => ({ sheets: sheets.map(packed) }))
  .catch((error: unknown): SpreadsheetReply => ({ error: failureOf(error, job.path) }))
  .then((reply) => parentPort?.postMessage(reply));
