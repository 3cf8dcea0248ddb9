// What the merge does otherwise for a saved view, which holds only some rows of its deliveries, and may be out of date.
import { TamizError } from '../../../../shared/errors';
import type { Notice } from '../../../../shared/messages';
import { HEADERS } from '../../../../shared/parsing/fields';
import { anyOf } from '../../../../shared/sql/compose';
import { sql, type Sql } from '../../../../shared/sql/sql';
import { fileName, isFrom, lineOf } from '../../dataset/rows/loaded-file';
import { isInSlices } from '../../folder/data/stored-groups';
import type { Partition } from '../../folder/layout/layout';
import { linesNotice } from '../../read/lines/line-ledger';
import { IS_DUPLICATE } from './decide';
import { hasReason, type DecisionReason, type Decisions } from './decisions';
import type { Gathered } from './gather';
import { selectedRowsOn, type Input } from './input-rows';
import { matchId, rowIdOf, type Matcher, type MatchTables, type Pairs, type Pass } from './matcher';
import { byFaults, deliveryKey, originalKey, typedKey, valuesKey } from './passes';

export const hasViews = ({ dataset }: Input): boolean => dataset.files.some(({ isSavedView }) => isSavedView);

/** Of a row with this `id` of the matcher's: whether it is of a view, and as `condition` says. */
const isOfView = ({ earlier }: Input, id: Sql, condition: Sql = sql`true`): Sql =>
  sql`${rowIdOf(id)} IN (SELECT _id FROM ${earlier} WHERE is_in_view AND ${condition})`;

/** A workbook says what its row showed. Any view names its row's line, and may have changed the cells that were at fault. */
export function viewPasses(input: Input, reasons: readonly string[]): Pass[] {
  if (!hasViews(input)) return [];
  const isInView = isOfView(input, sql`id`);
  const asShown: Pass = {
    name: 'same_original',
    among: { stored: sql`true`, input: isInView },
    key: (known, side) => (side === 'stored' ? valuesKey : originalKey)(known),
    crossesDates: true,
  };
  const byLine = byFaults(input.dataset.settings, reasons, HEADERS).map(({ headers, rows }): Pass => ({
    name: 'view_line',
    among: { stored: rows, input: isInView },
    key: () => [sql`source_line`, ...typedKey(HEADERS.filter((header) => !headers.includes(header)))],
    crossesDates: true,
  }));
  return [asShown, ...byLine];
}

/**
 * Of a clean row of the input: whether it stands for its whole delivery, as all of a file's do. A view's row does only where
 * it may have been edited and has no pair. One that was saved from the folder never does, since it stands for a rejected row.
 */
export function standsForDelivery(input: Input, { identical }: Gathered, pairs: Pairs): Sql {
  if (!hasViews(input)) return sql`true`;
  const isPaired = sql`id IN (SELECT input_id FROM ${identical} UNION ALL SELECT input_id FROM ${pairs})`;
  return sql`NOT (${isOfView(input, sql`id`, sql`(left_alone OR is_from_folder)`)} OR (${isOfView(input, sql`id`)} AND ${isPaired}))`;
}

/**
 * A query for the stored rows that must not give way to their pair in a view. A duplicate or an unusual price passes there
 * only for lack of the other rows. A row that nobody edited, or that is rejected, is older than a correction of it.
 */
export function outdatedPairs(input: Input, { open }: Gathered, pairs: Pairs): Sql {
  const rules = (['duplicate', 'price_outlier'] as const).filter((id) => input.dataset.settings.rules[id] === 'reject');
  const lacksOthers = anyOf(rules.map((rule) => sql`list_contains(string_split(own.reasons, ';'), ${rule})`));
  return sql`SELECT stored_id FROM ${pairs} JOIN ${open.stored} AS own ON own.id = stored_id JOIN ${open.input} AS other ON other.id = input_id
    WHERE ${hasViews(input)} AND ${isOfView(input, sql`input_id`)} AND (
      (own.rejected AND NOT other.rejected AND pass IN ('same_values', 'same_cells') AND ${lacksOthers})
      OR (pass = 'same_original' AND ${isOfView(input, sql`input_id`, sql`left_alone`)})
      OR (other.rejected AND NOT own.rejected))`;
}

/** A view must not replace more rows of a delivery than it has. `tables` are the stored rows that go, and the rows that claim them. */
export async function checkViewClaims(input: Input, matcher: Matcher, tables: MatchTables): Promise<void> {
  const { database, files } = input.dataset;
  const ofFiles = await matcher.agreeing(
    { ...tables, input: sql`(FROM ${tables.input} WHERE NOT ${isOfView(input, sql`id`)})` },
    'stored',
    deliveryKey,
  );
  const claims = {
    stored: sql`(FROM ${tables.stored} WHERE id NOT IN ${ofFiles})`,
    input: sql`(FROM ${tables.input} WHERE ${isOfView(input, sql`id`)})`,
  };
  const pass = { name: 'same_delivery', among: { stored: sql`true`, input: sql`true` }, key: deliveryKey };
  const pairs = await matcher.match(claims, [pass], 'view_claims');
  const leftOver = sql`(FROM ${claims.stored} ANTI JOIN ${pairs} ON id = stored_id)`;
  const claiming = await matcher.agreeing({ ...claims, stored: leftOver }, 'input', deliveryKey);
  const [row] = await database.rows<{ file: string; line: number }>(sql`
    SELECT ${fileName(files)} AS file, ${lineOf()} AS line FROM (SELECT ${rowIdOf(sql`id`)} AS _id FROM ${claiming}) ORDER BY _id LIMIT 1`);
  if (row) throw new TamizError('view_row_unplaced', row);
}

/**
 * A view's rows were in an earlier export, as a rule. One that has no pair and that nobody edited, of a slice that is
 * stored, has been overtaken by a later export. So has one that was saved from the folder and is rejected, or was a duplicate
 * that is gone. Any other is added.
 */
export async function decideUnplacedRows(
  input: Input,
  { open }: Gathered,
  decisions: Decisions,
  stored: readonly Partition[],
): Promise<void> {
  const { database, checked } = input.dataset;
  const isStoredSlice = sql`(date IS NULL OR slice_country IS NULL OR ${isInSlices(stored)})`;
  const rows = selectedRowsOn(input, checked.days);
  const isGoneDuplicate = sql`was_duplicate AND view_line NOT IN (SELECT source_line FROM ${open.stored} WHERE ${IS_DUPLICATE} AND source_line IS NOT NULL)`;
  const [outdated, added] = ['view_outdated', 'view_added'] satisfies DecisionReason[] as [string, string];
  await database.run(sql`INSERT INTO ${decisions} BY NAME
    SELECT id AS input_id, date AS input_date, slice_country AS input_country, if(is_outdated, 'skip', 'add') AS action,
      if(is_outdated, ${outdated}, ${added}) AS reason
    FROM (SELECT *, ${matchId(sql`_id`, sql`rejected`)} AS id, (left_alone OR (is_from_folder AND (rejected OR ${isGoneDuplicate}))) AND ${isStoredSlice} AS is_outdated
      FROM ${rows} WHERE is_in_view)
    WHERE (is_outdated OR NOT rejected)
      AND id NOT IN (SELECT input_id FROM ${decisions} WHERE input_id IS NOT NULL AND (stored_id IS NOT NULL OR NOT is_outdated))`);
}

export async function viewNotices({ dataset: { database, files } }: Input, decisions: Decisions): Promise<Notice[]> {
  const notices: Notice[] = [];
  for (const file of files.filter(({ isSavedView }) => isSavedView)) {
    for (const [code, reason] of [
      ['view_rows_added', 'view_added'],
      ['view_rows_outdated', 'view_outdated'],
    ] as const) {
      const rows = await database.rows<{ line: number }>(sql`
        SELECT ${lineOf()} AS line FROM (SELECT ${rowIdOf(sql`input_id`)} AS _id FROM ${decisions} WHERE ${hasReason(reason)})
        WHERE ${isFrom([file])} ORDER BY _id`);
      notices.push(
        ...linesNotice(
          code,
          file.name,
          rows.map(({ line }) => line),
        ),
      );
    }
  }
  return notices;
}
