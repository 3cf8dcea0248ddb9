import type { RowLocation } from '../../../../shared/catalogue/corrections';
import type { Notation } from '../../../../shared/parsing/cells';
import { when } from '../../../../shared/sql/compose';
import { join, sql, type Sql } from '../../../../shared/sql/sql';
import type { LineLedger } from '../../read/lines/line-ledger';
import type { Source } from '../../sources/source';

export interface LoadedFile extends Source {
  /** Its place among the input's files. */
  index: number;
  notation: Notation;
  /** The parts of that which neither a setting nor its nine columns decide. */
  unproven: ('decimal' | 'date_order')[];
  rows: number;
  /** Its other lines. */
  ledger: LineLedger;
  /** How many of its rows needed repair, or are malformed. */
  repaired: number;
  /** It is a view that Tamiz saved, and so holds only some rows of another file. */
  isSavedView: boolean;
  /** Set where the input is an output folder, and this stands for a file that was once exported there. */
  stored?: StoredOrigin;
}

/** What the rows of such a file lack, beside those of a file that is at hand. */
export interface StoredOrigin {
  /** Their cells were rebuilt from stored rows, and so are corrected already. */
  isRebuilt: boolean;
  /** Without lines, a row's `_id` only gives its order. */
  hasLines: boolean;
  /** The key columns that they were stored without. */
  lackedKeys: string[];
  /** The values that their profile did not store. */
  lacks: string[];
  /** They are judged again for their own folder: see `repair-rows.ts`. */
  isOfRepair: boolean;
}

export const isRepair = (files: readonly LoadedFile[]): boolean => !!files[0]?.stored?.isOfRepair;

/** A row's `_id` holds its file's index and its line, so that ids are in the order of the input. */
export const idOf = (file: Sql, line: Sql): Sql => sql`(CAST(${file} AS BIGINT) << 32) + ${line}`;
export const rowId = ({ index }: LoadedFile, line: number): number => index * 2 ** 32 + line;
export const fileIndexOf = (id: Sql = sql`_id`): Sql => sql`(${id} >> 32)`;
export const lineOf = (id: Sql = sql`_id`): Sql => sql`(${id} & ${2 ** 32 - 1})`;

export function fileName(files: readonly LoadedFile[], id: Sql = sql`_id`): Sql {
  const names = join(files.map(({ name }) => name));
  return files.length === 1 ? names : sql`[${names}][${fileIndexOf(id)} + 1]`;
}

/** A row's line in its file, where that is known. */
export function knownLine(files: readonly LoadedFile[], id: Sql = sql`_id`): Sql {
  const without = files.filter(({ stored }) => stored?.hasLines === false);
  return without.length ? when(sql`NOT (${isFrom(without, id)})`, lineOf(id)) : lineOf(id);
}

export function locationIn(files: readonly LoadedFile[]): RowLocation {
  const views = files.filter(({ isSavedView, stored }) => isSavedView || stored?.isRebuilt);
  return {
    id: sql`_id`,
    line: lineOf(),
    file: fileName(files),
    ...(files.some(({ stored }) => stored) && {
      turn: sql`(SELECT stored_turn FROM stored_verdicts WHERE row_id = _id)`,
    }),
    ...(views.length > 0 && { isCorrected: isFrom(views) }),
  };
}

export const twinLocation = (files: readonly LoadedFile[]): Sql =>
  when(sql`twin >= 0`, sql`${fileName(files, sql`twin`)} || ':' || ${knownLine(files, sql`twin`)}`);

export function byNotation<T extends { notation: Notation }>(items: readonly T[]): [Notation, T[]][] {
  const groups = new Map<string, [Notation, T[]]>();
  for (const item of items) {
    const key = JSON.stringify(item.notation);
    const group = groups.get(key) ?? [item.notation, []];
    group[1].push(item);
    groups.set(key, group);
  }
  return [...groups.values()];
}

export const isFrom = (files: readonly { index: number }[], id: Sql = sql`_id`): Sql =>
  sql`${fileIndexOf(id)} IN (${join(files.map(({ index }) => index))})`;
