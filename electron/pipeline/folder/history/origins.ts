// Which kept columns an export had. Rows without a source row cannot say, so the records of earlier releases do.
// An export writes this file only for its `extension`, in the form that those releases read too.
import { join } from 'node:path';
import * as z from 'zod';
import { readStateUnlessDamaged } from '../../system/files';
import { ORIGINS_FILE, recordFolder, activeIds } from './history';

const names = z.array(z.string());

const recordSchema = z.object({
  /** Where `output.columns: extend` was needed: the export's own columns, and those that came or went. */
  extension: z.object({ columns: names, changed: names }).nullable(),
  origins: z.array(z.object({ kept: names })),
  /** The data files that the export wrote. Their rows follow each other in runs, each with its place in `origins`. */
  files: z.array(
    z.object({ path: z.string(), sha256: z.string(), runs: z.array(z.object({ origin: z.int(), rows: z.int() })) }),
  ),
});

export type OriginRecord = z.infer<typeof recordSchema>;

/** Of the exports that are not undone, newest first. Without its record a row's origin is unknown, which loses nothing. */
async function readOriginRecords(root: string): Promise<OriginRecord[]> {
  const records: OriginRecord[] = [];
  for await (const id of activeIds(root)) {
    const record = await readStateUnlessDamaged(join(root, recordFolder(id), ORIGINS_FILE), recordSchema);
    if (record) records.push(record);
  }
  return records;
}

/** Most work needs none of the records, and there may be thousands. */
export function originsOnDemand(root: string): () => Promise<OriginRecord[]> {
  let records: Promise<OriginRecord[]> | undefined;
  return () => (records ??= readOriginRecords(root));
}
