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
import type { Sheet, SheetRow } from './book';
import type { SpreadsheetJob, SpreadsheetReply } from './spreadsheet-thread';

/** The library unpacks whatever it is given, and takes no notice of checksums. */
async function checkArchive(path: string, bytes: Buffer): Promise<void> {
  const zip = await openZip(path, bytes);
  const entries = [...zip.entries.values()];
  if (entries.reduce((sum, { uncompressedSize }) => sum + uncompressedSize, 0) > MAX_SPREADSHEET_MB * 2 ** 20)
    throw new TamizError('spreadsheet_too_large', { path, limit: MAX_SPREADSHEET_MB });
  for (const entry of entries) for await (const chunk of zip.chunksOf(entry)) void chunk;
}

export async function heldSheets(source: Source, isMarkup: boolean, encoding: string | null): Promise<Sheet[]> {
  const { path } = source;
  const bytes = await wholeBytes(source, MAX_SPREADSHEET_MB);
  if (bytes.toString('latin1', 0, ZIP_START.length) === ZIP_START) await checkArchive(path, bytes);
  const workerData: SpreadsheetJob = { bytes, path, isMarkup, encoding };
  const thread = new Worker(installedPath('dist', 'spreadsheet-thread.cjs'), {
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
  })) as [SpreadsheetReply];
  await thread.terminate();
  if ('error' in reply) throw new TamizError(reply.error.code, reply.error.params);
  return reply.sheets.map(({ batches, merges, ...sheet }) => ({
    ...sheet,
    merges: () => Promise.resolve(merges),
    async *rows() {
      for (const [at, batch] of batches.entries())
        yield [JSON.parse(new TextDecoder().decode(batch)) as SheetRow[], at / batches.length];
    },
  }));
}
