// What a recalculation or a withdrawal knows of a folder's rows besides their cells.
//
// It loads all stored rows of some dates, and gives each a role. Only the `judged` ones go into the table `rows`. The others
// still count: a row may repeat one of them, and they keep their places in a partition that is written again.
import type { Selection } from '../../../../shared/catalogue/choices';
import type { RepairMark } from '../../../../shared/results';
import { sql, type Sql } from '../../../../shared/sql/sql';

/** A row is `judged` by the settings, `stays` as it is stored, or `leaves` the folder. */
export type Role = 'judged' | 'stays' | 'leaves';

export const hasRole = (role: Role): Sql => sql`role = ${role}`;

/**
 * One row for each that was loaded:
 * - `row_id` is its `_id`, which also gives its place in a partition, and `role` its `Role`.
 * - `stored_id` and `entry` are the merge's. A row that comes back has neither, and a rebuilt one no entry.
 * - `date` and `slice_country` say where it was stored, and `day` is its date after the corrections.
 * - `origin_set`, `origin_id` and `origin_export` name its source row. The set is NULL for one that was rebuilt just now.
 * - `was_rejected`, `was_repeat` and `was_unusual` say how it was judged, and each `had_` column which values it had.
 * - `is_same_key`: it was stored under the present duplicate key.
 * - `is_rebuilt`, `had_key_names` and `had_key_cells` are its source row's.
 */
export const REPAIR_ROWS: Sql = sql`repair_rows`;

export interface Repair extends RepairMark {
  /** The filters that chose its rows. The dataset has none, since a corrected row may move out of them. */
  filters: Selection;
  /** All stored rows of these are loaded. */
  dates: (string | null)[];
  /** Of the data files when they were read. See `markOf`. */
  mark: string;
  /** A table of the loaded rows that had no source row, in the row shape and with their `stored_id` as `id`. */
  rebuilt: Sql;
}
