// The rows that a run displaced: the stored ones that it removed, and those of its input that it left out as stored already.
//
// The index says only what is stored now. With these lists a withdrawal can tell what was stored before an export, and can
// tell a row that Tamiz removed from one that a person or another program did. Only the first kind may come back.
import { join, sql, type Sql } from '../../../../shared/sql/sql';
import { readKeptFiles, runOf, setFile } from './source-sets';

/** In a run's set, where it displaced any row. */
export const DISPLACED_FILE = 'displaced.rows';

const NONE = sql`SELECT NULL::DATE AS date, NULL::VARCHAR AS slice_country, NULL::VARCHAR AS source_set, NULL::INTEGER AS source_export,
  NULL::BIGINT AS source_id, false AS was_stored, NULL::DATE AS pair_date, NULL::VARCHAR AS pair_country, 0 AS run WHERE false`;

/**
 * Of these sets, which must have the file. A row has what its entry had, whether it `was_stored`, the slice of its pair
 * or else its own, and the number of the `run`.
 */
export function displacedIn(root: string, sets: readonly string[]): Sql {
  const lists = sets.map(
    (set) => sql`SELECT *, ${runOf(set)} FROM ${readKeptFiles([setFile(root, set, DISPLACED_FILE)])}`,
  );
  return sql`(${join([NONE, ...lists], sql` UNION ALL `)})`;
}
