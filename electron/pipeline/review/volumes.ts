import { COLUMNS, type ColumnId } from '../../../shared/catalogue/columns';
import { isFixed, RULE_IDS } from '../../../shared/catalogue/rules';
import { ruleBit } from '../../../shared/catalogue/all-rules';
import { hasNone } from '../../../shared/catalogue/verdict';
import { sql, type Sql } from '../../../shared/sql/sql';
import type { Dataset } from '../dataset/dataset';
import { isOn, rowsOn } from '../dataset/days';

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

const builtFrom = new WeakMap<Dataset['files'], { revision: number; query: string }>();

/** Brings the table `volumes` up to date. */
export async function refreshVolumes(dataset: Dataset): Promise<void> {
  const all = volumesQuery(dataset, sql`rows`);
  const wanted = { revision: dataset.revision, query: all.render('duckdb') };
  const built = builtFrom.get(dataset.files);
  const behind = built?.query === wanted.query ? wanted.revision - built.revision : Infinity;
  if (!behind) return;
  builtFrom.delete(dataset.files);
  const days = behind === 1 ? dataset.checked.changedDays : null;
  await dataset.database.run(
    days
      ? sql`DELETE FROM volumes WHERE ${isOn(days)}; INSERT INTO volumes ${volumesQuery(dataset, rowsOn(days))}`
      : sql`CREATE OR REPLACE TABLE volumes AS ${all}`,
    'checking',
  );
  builtFrom.set(dataset.files, wanted);
}
