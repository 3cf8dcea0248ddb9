// Stored clean rows that the input lacks, although it has rows of their delivery: most often, rows that it corrects.
import { sqlType } from '../../../shared/catalogue/column-types';
import { originalCell } from '../../../shared/catalogue/corrections';
import { DELIVERY_AMOUNTS, DELIVERY_IDENTITY, lackingIdentity } from '../../../shared/catalogue/deliveries';
import type { CleanColumn } from '../../../shared/catalogue/output-columns';
import { rawCell, readingStages } from '../../../shared/parsing/cells';
import { FIELDS } from '../../../shared/parsing/fields';
import { allOf, withStages } from '../../../shared/sql/compose';
import { identifier, join, sql, type Sql } from '../../../shared/sql/sql';
import type { Dataset } from '../dataset/dataset';
import { byNotation, isFrom } from '../dataset/loaded-file';
import { comparedColumns, comparedValue, filesOf, type Unmatched } from './compare';
import { sliceKey, type Layout } from './layout';
import { fileValue, newRowsOf } from './new-rows';
import { withRuns, type Origins } from './origins';
import { countBySlice } from './stored-groups';
import type { ViewRows } from './view-input';

export interface SameDeliveries {
  count: number;
  /** The `_stored`, `date` and `country` of those rows. */
  stored: Sql;
  /** The `_id` of each new row that the folder lacks and that is of one of their deliveries. */
  added: Sql;
}

export interface Compared {
  unmatched: Unmatched;
  view: ViewRows;
  /** A query for the `_id` of the input's rows that take the place of stored rejected ones. */
  mending: Sql;
}

/**
 * What the rows of `own` stand for: a whole delivery, or one row of it, which its amounts then tell from the others.
 *
 * A file holds its deliveries whole. A saved view does not, so a row of it that the folder lacks stands only for itself:
 * as it is now, and unless it was stored as rejected, as the workbook showed it. Of a CSV sheet that is not known.
 */
function claimsOf(dataset: Dataset, layout: Layout, own: Sql, { unmatched, view, mending }: Compared): Sql {
  const lacking = sql`(FROM ${view.table} WHERE _id IN (SELECT _id FROM ${unmatched.table}))`;
  const edited = sql`(FROM ${lacking} WHERE _id NOT IN (${mending}))`;
  const asShown = byNotation(dataset.files.filter(({ isSavedView }) => isSavedView)).map(([notation, files]) => {
    const cells = FIELDS.map((field) => sql`${originalCell(field)} AS ${rawCell(field)}`);
    const shown = sql`(SELECT _id, extra_key, ${join(cells)} FROM ${edited} JOIN rows USING (_id) WHERE has_earlier AND ${isFrom(files)})`;
    const values = layout.columns.map(
      (column) => sql`${fileValue(dataset, layout, column)} AS ${identifier(column.name)}`,
    );
    return sql`SELECT _id, date AS _day, country AS _land, true AS _is_one_row, ${join(values)} FROM ${withStages(shown, readingStages(notation))}`;
  });
  const asNow = sql`SELECT *, _id IN (SELECT _id FROM ${lacking} EXCEPT SELECT _id FROM ${edited} WHERE NOT has_earlier) AS _is_one_row
    FROM ${own} WHERE _id NOT IN (SELECT _id FROM ${view.table} EXCEPT SELECT _id FROM ${lacking})`;
  return join([asNow, ...asShown], sql` UNION ALL BY NAME `);
}

/** Of a `stored` row and a `claim`. */
function agreesIn(column: CleanColumn, at: number): Sql {
  const [stored, claimed] = [sql`stored.${comparedValue(at)}`, sql`claim.${identifier(column.name)}`];
  const isEqual = sql`${stored} IS NOT DISTINCT FROM ${claimed}`;
  // A column that was not kept when a row was stored does not count for that row.
  if (!column.id) return sql`(${isEqual} OR (${stored} IS NULL AND NOT list_contains(stored._kept, ${column.name})))`;
  if (DELIVERY_IDENTITY.includes(column.id)) return isEqual;
  const type = sqlType(column.type);
  return sql`(NOT claim._is_one_row OR TRY_CAST(${stored} AS ${type}) IS NOT DISTINCT FROM TRY_CAST(${claimed} AS ${type}))`;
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
  const columns = all.filter(({ id, name }) =>
    id ? [...DELIVERY_IDENTITY, ...DELIVERY_AMOUNTS].includes(id) : settings.keep_columns.includes(name),
  );
  const isSame = allOf([
    sql`stored.date = claim._day AND stored.country = claim._land`,
    ...columns.map((column) => agreesIn(column, all.indexOf(column))),
  ]);
  const narrow = { ...layout, columns };
  const stored = settings.keep_columns.length ? withRuns(lacked, await origins.runsIn(filesOf(slices))) : lacked;
  await database.run(sql`
    CREATE OR REPLACE TABLE claim AS ${claimsOf(dataset, narrow, sql`(${newRowsOf(dataset, narrow, slices)})`, compared)};
    INSERT INTO ${found.stored} SELECT _stored, date, country FROM ${stored} AS stored SEMI JOIN claim ON ${isSame};
    INSERT INTO ${found.added} SELECT DISTINCT _id FROM claim SEMI JOIN ${stored} AS stored ON ${isSame}
      WHERE _id IN (SELECT _id FROM ${unmatched.table});
    DROP TABLE claim`);
  return { ...found, count: await database.count(found.stored) };
}
