// Binary .xls, .xlsb, .ods, and the pages and XML that ERPs save under the name .xls.
import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { TamizError } from '../../../shared/errors';
import { wholeBytes, ZIP_START } from '../sources/container';
import { MAX_SPREADSHEET_MB, SPREADSHEET_MEMORY_MB } from '../sources/limits';
import type { Source } from '../sources/source';
import { openZip } from '../sources/zip';
import { installedPath } from '../system/installation';
import { errorCode } from '../system/system-errors';
import type { Sheet } from './book';
import { markupOf } from './markup';
import type { SheetJsJob, SheetJsReply } from './sheetjs-thread';

const ROWS_AT_ONCE = 5000;

async function unpackedSize(path: string, bytes: Buffer): Promise<number> {
  if (bytes.toString('latin1', 0, ZIP_START.length) !== ZIP_START) return bytes.length;
  const { entries } = await openZip(path, bytes);
  return [...entries.values()].reduce((sum, { uncompressedSize }) => sum + uncompressedSize, 0);
}

async function contentOf(source: Source, isMarkup: boolean, encoding: string | null): Promise<SheetJsJob['content']> {
  const { path } = source;
  const bytes = await wholeBytes(source, MAX_SPREADSHEET_MB);
  if ((await unpackedSize(path, bytes)) > MAX_SPREADSHEET_MB * 2 ** 20)
    throw new TamizError('spreadsheet_too_large', { path, limit: MAX_SPREADSHEET_MB });
  if (!isMarkup) return bytes;
  const text = await markupOf(bytes, encoding);
  if (/<(\w+:)?Workbook\b|<office:document\b/.test(text.slice(0, 4096))) return text;
  if (/<table\b/i.test(text)) return `<html>${text.slice(text.search(/<table\b/i))}`;
  const kind = /<html/i.test(text) ? 'HTML' : 'XML';
  throw new TamizError('input_no_table', { path, kind });
}

export async function heldSheets(source: Source, isMarkup: boolean, encoding: string | null): Promise<Sheet[]> {
  const { path } = source;
  const workerData: SheetJsJob = { content: await contentOf(source, isMarkup, encoding), path };
  const thread = new Worker(installedPath('dist', 'sheetjs-thread.cjs'), {
    workerData,
    execArgv: [],
    // The library prints what it does not understand.
    stdout: true,
    stderr: true,
    resourceLimits: { maxOldGenerationSizeMb: SPREADSHEET_MEMORY_MB },
  });
  const [reply] = (await once(thread, 'message').catch((error: unknown) => {
    throw errorCode(error) === 'ERR_WORKER_OUT_OF_MEMORY'
      ? new TamizError('spreadsheet_too_large', { path, limit: MAX_SPREADSHEET_MB })
      : error;
  })) as [SheetJsReply];
  await thread.terminate();
  if ('error' in reply) throw new TamizError(reply.error.code, reply.error.params);
  return reply.sheets.map(({ name, hidden, rows, merges }) => ({
    name,
    hidden,
    merges: () => Promise.resolve(merges),
    async *rows() {
      for (let at = 0; at < rows.length; at += ROWS_AT_ONCE)
        yield [rows.slice(at, at + ROWS_AT_ONCE), at / rows.length];
    },
  }));
}
