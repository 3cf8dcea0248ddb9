// What each data file held after an export, so that the next one need not open years of files that it leaves alone.
import { join } from 'node:path';
import * as z from 'zod';
import { readStateUnlessDamaged } from '../../system/files';
import { INVENTORY_FILE, latestActiveId, recordFolder } from './history';

const entrySchema = z.object({
  path: z.string(),
  size: z.number(),
  modified: z.number(),
  /** Of a CSV file that an export wrote, to tell an edit from a copy of the folder. */
  sha256: z.string().optional(),
  ownColumns: z.array(z.string()),
  hasOldSpelling: z.boolean().optional(),
  /** Another program wrote or changed it after an earlier export. */
  isForeign: z.boolean().optional(),
  /** It was deleted, and its date has been exported since, so a file at its path is another. `slices` are still lost. */
  isSuperseded: z.boolean().optional(),
  /** Each with its date, country and rows. */
  slices: z.array(z.tuple([z.string().nullable(), z.string().nullable(), z.int()])),
});

/** `shape` is the layout that the files were checked against. */
const sideSchema = z.object({ shape: z.string(), files: z.array(entrySchema) });
const inventorySchema = z.object({ clean: sideSchema, rejected: sideSchema });

export type InventoryEntry = z.infer<typeof entrySchema>;
export type Inventory = z.infer<typeof inventorySchema>;

/** That of the latest export that is not undone. Without one, every file is read. */
export async function readInventory(root: string): Promise<Inventory | undefined> {
  const id = await latestActiveId(root);
  return id ? readStateUnlessDamaged(join(root, recordFolder(id), INVENTORY_FILE), inventorySchema) : undefined;
}
