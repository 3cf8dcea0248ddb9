// Stored clean rows that the input lacks, although it has rows of their delivery: most often, rows that it corrects.
import { DELIVERY_IDENTITY, lackingIdentity } from '../../../shared/catalogue/deliveries';
import { allOf } from '../../../shared/sql/compose';
import { identifier, join, sql, type Sql } from '../../../shared/sql/sql';
import type { Dataset } from '../dataset/dataset';
import { comparedColumns, comparedValue, filesOf, type Unmatched } from './compare';
import { sliceKey } from './layout';
import { newRowsOf } from './new-rows';
import { withRuns, type Origins } from './origins';
import { countBySlice } from './stored-groups';
import type { Target } from './target';

export interface SameDeliveries {
  /** The `_stored`, `date` and `country` of those rows. */
  stored: Sql;
  /** The `_id` of each new row that the folder lacks and that is of one of their deliveries. */
  added: Sql;
}

export async function findSameDeliveries(
  dataset: Dataset,
  { layouts: { clean: layout } }: Target,
  unmatched: Unmatched,
  origins: Origins,
): Promise<SameDeliveries> {
  const { database, settings } = dataset;
  const found = { stored: sql`same_delivery_stored`, added: sql`same_delivery_added` };
  await database.run(sql`
    CREATE OR REPLACE TABLE ${found.stored} (_stored BIGINT, date DATE, country VARCHAR);
    CREATE OR REPLACE TABLE ${found.added} (_id BIGINT)`);
  const lacked = sql`(FROM ${unmatched.table} WHERE _stored IS NOT NULL)`;
  const lackedIn = await countBySlice(database, lacked);
  const slices = unmatched.slices.filter((slice) => lackedIn.has(sliceKey(slice)));
  if (!slices.length || lackingIdentity(layout.columns).length) return found;

  const compared = comparedColumns(layout);
  const key = compared.filter(({ id, name }) =>
    id ? DELIVERY_IDENTITY.includes(id) : settings.keep_columns.includes(name),
  );
  const agreements = key.map((column) => {
    const [stored, fresh] = [
      sql`stored.${comparedValue(compared.indexOf(column))}`,
      sql`fresh.${identifier(column.name)}`,
    ];
    const isEqual = sql`${stored} IS NOT DISTINCT FROM ${fresh}`;
    // A column that was not kept when a row was stored does not count for that row.
    return column.id
      ? isEqual
      : sql`(${isEqual} OR (${stored} IS NULL AND NOT list_contains(stored._kept, ${column.name})))`;
  });
  const isSame = allOf([sql`stored.date = fresh._day`, sql`stored.country = fresh._land`, ...agreements]);
  const stored = settings.keep_columns.length ? withRuns(lacked, await origins.runsIn(filesOf(slices))) : lacked;
  await database.run(sql`
    CREATE OR REPLACE TABLE fresh AS ${newRowsOf(dataset, { ...layout, columns: key }, slices)};
    INSERT INTO ${found.stored} SELECT ${join([sql`_stored`, sql`date`, sql`country`])} FROM ${stored} AS stored SEMI JOIN fresh ON ${isSame};
    INSERT INTO ${found.added} SELECT DISTINCT _id FROM fresh SEMI JOIN ${stored} AS stored ON ${isSame}
      WHERE _id IN (SELECT _id FROM ${unmatched.table});
    DROP TABLE fresh`);
  return found;
}
