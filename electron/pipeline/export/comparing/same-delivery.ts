// Stored clean rows that the input lacks, although it has rows of their delivery: most often, rows that it corrects.
import { sqlType } from '../../../../shared/catalogue/column-types';
import type { ColumnId } from '../../../../shared/catalogue/columns';
import { originalCell } from '../../../../shared/catalogue/corrections';
import { DELIVERY_AMOUNTS, DELIVERY_IDENTITY, lackingIdentity } from '../../../../shared/catalogue/deliveries';
import type { CleanColumn } from '../../../../shared/catalogue/output-columns';
import { TamizError } from '../../../../shared/errors';
import { rawCell, readingStages } from '../../../../shared/parsing/cells';
import { FIELDS } from '../../../../shared/parsing/fields';
import { allOf, withStages } from '../../../../shared/sql/compose';
import { identifier, join, sql, type Sql } from '../../../../shared/sql/sql';
import type { Dataset } from '../../dataset/dataset';
import { byNotation, fileName, isFrom, lineOf } from '../../dataset/rows/loaded-file';
import { comparedColumns, comparedValue, filesOf, isLacking, type Unmatched } from './compare';
import type { EarlierRows } from './earlier-rows';
import { sliceKey, type Layout } from '../../folder/layout/layout';
import { fileValue, newRowsOf } from './new-rows';
import { withRuns, type Origins } from '../../folder/data/origins';
import { countBySlice } from '../../folder/data/stored-groups';

export interface SameDeliveries {
  count: number;
  /** The `_stored`, `date` and `country` of those rows. */
  stored: Sql;
  /** The `_id` of each new row that the folder lacks and that is of one of their deliveries. */
  added: Sql;
}

export interface Compared {
  unmatched: Unmatched;
  earlier: EarlierRows;
  /** A query for the `_id` of the input's rows that take the place of stored rejected ones. */
  mending: Sql;
}

/** The input's clean rows that the folder lacks and that were corrected or are of a saved view. */
const lackingEarlier = (dataset: Dataset, { unmatched, earlier }: Compared): Sql =>
  sql`(FROM ${dataset.judged()} JOIN ${earlier.table} USING (_id) WHERE selected AND NOT rejected AND ${isLacking(unmatched)})`;

/**
 * Rows that stand for one stored row, which its amounts tell from the others of its delivery: a row of a saved view as
 * it is now, and an edited or corrected row as it was before, unless it was stored as rejected.
 */
function singleRows(dataset: Dataset, layout: Layout, own: Sql, compared: Compared): Sql {
  const lacking = lackingEarlier(dataset, compared);
  const values = layout.columns.map(
    (column) => sql`${fileValue(dataset, layout, column)} AS ${identifier(column.name)}`,
  );
  const cells = FIELDS.map((field) => sql`${originalCell(field)} AS ${rawCell(field)}`);
  const hasEarlier = dataset.files.filter(({ isSavedView }) => isSavedView || dataset.settings.corrections.length);
  const asBefore = byNotation(hasEarlier).map(([notation, files]) => {
    const before = sql`(SELECT _id, extra_key, ${join(cells)} FROM ${lacking}
      WHERE has_earlier AND ${isFrom(files)} AND _id NOT IN (${compared.mending}))`;
    return sql`SELECT _id, date AS _slice_date, country AS _slice_country, ${join(values)} FROM ${withStages(before, readingStages(notation))}`;
  });
  const asNow = sql`FROM ${own} WHERE _id IN (SELECT _id FROM ${lacking} WHERE is_in_view)`;
  return join([asNow, ...asBefore], sql` UNION ALL BY NAME `);
}

/**
 * Rows that stand for their whole delivery, as all of a file's do. A saved view holds only some rows of a delivery, so
 * one of its rows does only where it may have been edited and was found nowhere: not stored, rejected or `placed`.
 * One that was saved from the folder never does, since it stands for a rejected row.
 */
function wholeDeliveries(dataset: Dataset, own: Sql, compared: Compared, placed: Sql): Sql {
  const unplaced = sql`SELECT _id FROM ${lackingEarlier(dataset, compared)}
    WHERE NOT left_alone AND NOT is_from_folder AND _id NOT IN (${compared.mending} UNION FROM ${placed})`;
  return sql`FROM ${own} WHERE _id NOT IN (SELECT _id FROM ${compared.earlier.table} WHERE is_in_view EXCEPT ${unplaced})`;
}

/** Of a `stored` row and a `claim`. */
function agreesIn(column: CleanColumn, at: number): Sql {
  const [stored, claimed] = [sql`stored.${comparedValue(at)}`, sql`claim.${identifier(column.name)}`];
  const isEqual = sql`${stored} IS NOT DISTINCT FROM ${claimed}`;
  // A column that was not kept when a row was stored does not count for that row.
  if (!column.id) return sql`(${isEqual} OR (${stored} IS NULL AND NOT list_contains(stored._kept, ${column.name})))`;
  if (DELIVERY_IDENTITY.includes(column.id)) return isEqual;
  const type = sqlType(column.type);
  return sql`TRY_CAST(${stored} AS ${type}) IS NOT DISTINCT FROM TRY_CAST(${claimed} AS ${type})`;
}

/** `pairs` are of claims and stored rows. A saved view must not replace more rows of a delivery than it has. */
async function checkViewClaims({ database, files }: Dataset, pairs: Sql): Promise<void> {
  const views = files.filter(({ isSavedView }) => isSavedView);
  if (!views.length) return;
  const [row] = await database.rows<{ file: string; line: number }>(sql`
    SELECT ${fileName(files)} AS file, ${lineOf()} AS line FROM ${pairs}
    QUALIFY ${isFrom(views)} AND count(*) OVER (PARTITION BY _id) > count(*) OVER (PARTITION BY _stored) ORDER BY _id LIMIT 1`);
  if (row) throw new TamizError('view_row_unplaced', row);
}

export async function findSameDeliveries(
  dataset: Dataset,
  layout: Layout,
  compared: Compared,
  origins: Origins,
): Promise<SameDeliveries> {
  const { database, settings } = dataset;
  const { unmatched } = compared;
  const found = { stored: sql`same_delivery_stored`, added: sql`same_delivery_added` };
  await database.run(sql`
    CREATE OR REPLACE TABLE ${found.stored} (_stored BIGINT, date DATE, country VARCHAR);
    CREATE OR REPLACE TABLE ${found.added} (_id BIGINT)`);
  const lacked = sql`(FROM ${unmatched.table} WHERE _stored IS NOT NULL)`;
  const lackedIn = await countBySlice(database, lacked);
  const slices = unmatched.slices.filter((slice) => lackedIn.has(sliceKey(slice)));
  if (!slices.length || lackingIdentity(layout.columns).length) return { ...found, count: 0 };

  const all = comparedColumns(layout);
  const stored = settings.keep_columns.length ? withRuns(lacked, await origins.runsIn(filesOf(slices))) : lacked;
  async function claim(ids: readonly ColumnId[], claimsOf: (narrow: Layout, own: Sql) => Sql): Promise<void> {
    const columns = all.filter(({ id, name }) => (id ? ids.includes(id) : settings.keep_columns.includes(name)));
    const narrow = { ...layout, columns };
    const isSame = allOf([
      sql`stored.date = claim._slice_date AND stored.country = claim._slice_country`,
      ...columns.map((column) => agreesIn(column, all.indexOf(column))),
    ]);
    // In a semi join, the condition on kept columns would have DuckDB try every pair of rows.
    await database.run(
      sql`CREATE OR REPLACE TABLE claim AS ${claimsOf(narrow, sql`(${newRowsOf(dataset, narrow, slices)})`)}`,
    );
    const isOfWholeDeliveries = ids === DELIVERY_IDENTITY;
    if (isOfWholeDeliveries && settings.output.existing === 'update') {
      const unclaimed = sql`(FROM ${stored} ANTI JOIN ${found.stored} USING (_stored))`;
      await checkViewClaims(
        dataset,
        sql`(SELECT claim._id, _stored FROM ${unclaimed} AS stored JOIN claim ON ${isSame})`,
      );
    }
    // Of equal stored rows, a view's rows that stand for one each take no more than their own number.
    const isWithinShare = sql`claim._id NOT IN (SELECT _id FROM ${compared.earlier.table} WHERE is_in_view)
      OR dense_rank() OVER (PARTITION BY claim._id ORDER BY _stored DESC) <= count(DISTINCT claim._id) OVER (PARTITION BY _stored)`;
    await database.run(sql`
      INSERT INTO ${found.stored} SELECT _stored, stored.date, stored.country FROM ${stored} AS stored JOIN claim ON ${isSame}
        ${isOfWholeDeliveries ? sql`` : sql`QUALIFY ${isWithinShare}`}
        EXCEPT FROM ${found.stored};
      INSERT INTO ${found.added} SELECT claim._id FROM claim JOIN ${stored} AS stored ON ${isSame}
        WHERE claim._id IN (SELECT _id FROM ${unmatched.table} UNION SELECT _id FROM ${lackingEarlier(dataset, compared)})
        EXCEPT FROM ${found.added};
      DROP TABLE claim`);
  }
  if (await database.count(compared.earlier.table))
    await claim([...DELIVERY_IDENTITY, ...DELIVERY_AMOUNTS], (narrow, own) =>
      singleRows(dataset, narrow, own, compared),
    );
  await claim(DELIVERY_IDENTITY, (_, own) => wholeDeliveries(dataset, own, compared, found.added));
  return { ...found, count: await database.count(found.stored) };
}
