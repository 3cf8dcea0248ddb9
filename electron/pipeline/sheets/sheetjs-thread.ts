// SheetJS holds a whole workbook in memory, so it runs on a thread of its own, whose memory is limited.
import { parentPort, workerData } from 'node:worker_threads';
import { read, set_cptable, type CellObject, type WorkSheet } from '@e965/xlsx';
import * as codePages from '@e965/xlsx/dist/cpexcel.full.mjs';
import { asMessage, describeError, TamizError } from '../../../shared/errors';
import type { Message } from '../../../shared/messages';
import { addCell, newRow, type Cell, type Merge, type SheetRow } from './book';

export interface SheetJsJob {
  content: Uint8Array | string;
  path: string;
}

export interface HeldSheet {
  name: string;
  hidden: boolean;
  rows: SheetRow[];
  merges: Merge[];
}

export type SheetJsReply = { sheets: HeldSheet[] } | { error: Message };

function cellOf({ t: type, v: value, w: shown, z: format, f: formula }: CellObject): Cell {
  if (formula && value === undefined) return { text: '', formula, isUnsaved: true };
  if (type === 'e') return { text: shown ?? '#N/A' };
  if (type === 'n') return { text: String(value), formula, format: String(format ?? '') };
  if (value instanceof Date) return { text: value.toISOString().slice(0, 10), format: '' };
  return { text: type === 'b' ? String(value).toUpperCase() : String(value ?? ''), formula };
}

function rowsOf(sheet: WorkSheet, from1904: boolean, path: string): SheetRow[] {
  const data = (sheet['!data'] ?? []) as (CellObject | undefined)[][];
  // The arrays have holes, which these loops pass over.
  const rows = data.map((cells, at) => {
    const row = newRow(at + 1);
    cells.forEach((cell, column) => cell && addCell(row, column, cellOf(cell), from1904, path));
    return row;
  });
  return rows.filter(({ cells }) => cells.length);
}

function sheetsOf({ content, path }: SheetJsJob): HeldSheet[] {
  set_cptable(codePages);
  // Without `raw`, it would guess numbers and dates from a page's text.
  const type = typeof content === 'string' ? 'string' : 'array';
  const book = read(content, {
    type,
    raw: true,
    dense: true,
    cellNF: true,
    cellHTML: false,
    sheetStubs: true,
    UTC: true,
  });
  return book.SheetNames.map((name, at) => {
    const sheet = book.Sheets[name] ?? {};
    return {
      name,
      hidden: !!book.Workbook?.Sheets?.[at]?.Hidden,
      rows: rowsOf(sheet, !!book.Workbook?.WBProps?.date1904, path),
      merges: (sheet['!merges'] ?? []).map(({ s, e }) => ({ column: s.c, first: s.r + 1, last: e.r + 1 })),
    };
  });
}

function reply(job: SheetJsJob): SheetJsReply {
  try {
    return { sheets: sheetsOf(job) };
  } catch (error) {
    if (error instanceof TamizError) return { error: asMessage(error) };
    const isLocked = /password|encrypt/i.test(describeError(error));
    return { error: { code: isLocked ? 'input_password' : 'spreadsheet_unreadable', params: { path: job.path } } };
  }
}

parentPort?.postMessage(reply(workerData as SheetJsJob));
