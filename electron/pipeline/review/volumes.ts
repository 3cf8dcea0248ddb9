import { COLUMNS, type ColumnId } from '../../../shared/catalogue/columns';
import { isFixed, RULE_IDS } from '../../../shared/catalogue/rules';
import { ruleBit } from '../../../shared/catalogue/all-rules';
import { hasNone } from '../../../shared/catalogue/verdict';
import { sql, type Sql } from '../../../shared/sql/sql';
import { makeTable, type MadeTable } from '../database/made-table';
import type { Dataset } from '../dataset/dataset';
import { isOn, rowsOn } from '../dataset/rows/days';

const FIXED_RULES = RULE_IDS.filter(isFixed).map((id) => ({ bit: ruleBit(id) }));

export const columnValue = (dataset: Dataset, id: ColumnId): Sql => COLUMNS[id].define(dataset.context(), {}).value;

/** Units and money, summed by all that a filter, a severity or a chart can ask about. */
function volumesQuery(dataset: Dataset, rows: Sql): Sql {
  const value = (id: ColumnId): Sql => columnValue(dataset, id);
  return sql`
    SELECT date, country, known_country, failures, CASE WHEN twin IS NOT NULL THEN 0 END AS twin,
      ${value('delivery_category')} AS delivery_category, ${value('volume_band')} AS volume_band, ${value('region')} AS region,
      sum(units) AS units, sum(total) AS total, count_if(${value('is_high_value')}) AS high_value, count_if(${value('is_free')}) AS free
    FROM ${dataset.computed(sql`(FROM ${rows} WHERE ${hasNone(sql`failures`, FIXED_RULES)})`)} GROUP BY 1, 2, 3, 4, 5, 6, 7, 8`;
}

export type Volumes = MadeTable<'volumes'>;

/** Kept from one question to the next. After a correction, only its days are added up again. */
export async function volumesOf(dataset: Dataset): Promise<Volumes> {
  const { database, revision, checked } = dataset;
  const all = volumesQuery(dataset, sql`rows`);
  const query = all.render('duckdb');
  const made = await database.once<{ table: Volumes; revision: number; query: string }>(
    'volumes',
    `${revision} ${query}`,
    async (before) => {
      const days = before?.query === query && before.revision === revision - 1 && checked.changedDays;
      if (!days)
        return { table: await makeTable(database, 'volumes', sql`AS ${all}`, { phase: 'checking' }), revision, query };
      const { table } = before;
      await database.run(
        sql`DELETE FROM ${table} WHERE ${isOn(days)}; INSERT INTO ${table} ${volumesQuery(dataset, rowsOn(days))}`,
        'checking',
      );
      return { table, revision, query };
    },
  );
  return made.table;
}
