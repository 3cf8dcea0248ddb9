import { plainDecimal } from '../../../shared/catalogue/column-types';
import { COLUMNS, type ColumnId } from '../../../shared/catalogue/columns';
import { isFixed, RULE_IDS } from '../../../shared/catalogue/rules';
import { primaryReason, ruleBit } from '../../../shared/catalogue/verdict';
import { DIMENSIONS, type Dimension, type Quality } from '../../../shared/review';
import { oneOf } from '../../../shared/sql/compose';
import { dateLiteral } from '../../../shared/sql/functions';
import { join, name, sql, type Sql } from '../../../shared/sql/sql';
import type { Dataset } from '../dataset/dataset';

const MOST_TIME_BARS = 62;
const MOST_DATES_REDONE = 20;
const FIXED_RULES = RULE_IDS.filter(isFixed).reduce((mask, id) => mask | ruleBit(id), 0);
const SPLIT = sql`coalesce(sum(n) FILTER (NOT rejected), 0) AS kept, coalesce(sum(n) FILTER (rejected), 0) AS rejected`;

export const columnValue = (dataset: Dataset, id: ColumnId): Sql => COLUMNS[id].define(dataset.context(), {}).value;

/** Units and money, summed by all that a filter, a severity or a chart can ask about. */
function volumesQuery(dataset: Dataset, scope: Sql): Sql {
  const value = (id: ColumnId): Sql => columnValue(dataset, id);
  return sql`
    SELECT date, country, known_country, failures, CASE WHEN twin IS NOT NULL THEN 0 END AS twin,
      ${value('delivery_category')} AS delivery_category, ${value('volume_band')} AS volume_band, ${value('region')} AS region,
      sum(units) AS units, sum(total) AS total, count_if(${value('is_high_value')}) AS high_value, count_if(${value('is_free')}) AS free
    FROM ${dataset.computed(sql`(FROM rows WHERE (failures & ${FIXED_RULES}) = 0 AND ${scope})`)} GROUP BY 1, 2, 3, 4, 5, 6, 7, 8`;
}

const builtFrom = new WeakMap<Dataset, { revision: number; query: string }>();

async function refreshVolumes(dataset: Dataset): Promise<void> {
  const all = volumesQuery(dataset, sql`true`);
  const wanted = { revision: dataset.revision, query: all.render('duckdb') };
  const built = builtFrom.get(dataset);
  const behind = built?.query === wanted.query ? wanted.revision - built.revision : Infinity;
  if (!behind) return;
  builtFrom.delete(dataset);
  const dates = behind === 1 ? dataset.changedDates : null;
  const scope = dates && dates.length <= MOST_DATES_REDONE ? oneOf(sql`date`, dates.map(dateLiteral)) : null;
  await dataset.database.run(
    scope
      ? sql`DELETE FROM volumes WHERE ${scope}; INSERT INTO volumes ${volumesQuery(dataset, scope)}`
      : sql`CREATE OR REPLACE TABLE volumes AS ${all}`,
    'checking',
  );
  builtFrom.set(dataset, wanted);
}

async function overTime(dataset: Dataset, selection: Sql): Promise<Pick<Quality, 'step' | 'byTime'>> {
  const steps = ['day', 'week', 'month'] as const;
  const [bars] = await dataset.database.rows<Record<Quality['step'], number>>(
    sql`SELECT ${join(steps.map((step) => sql`count(DISTINCT date_trunc(${step}, date)) AS ${name(step)}`))} FROM (SELECT DISTINCT date FROM ${selection})`,
  );
  const step = steps.find((unit) => (bars?.[unit] ?? 0) <= MOST_TIME_BARS) ?? 'year';
  const byTime = await dataset.database.rows<Quality['byTime'][number]>(sql`
    SELECT CAST(min(date) AS VARCHAR) AS "from", CAST(max(date) AS VARCHAR) AS "to", ${SPLIT}
    FROM ${selection} WHERE date IS NOT NULL GROUP BY date_trunc(${step}, date) ORDER BY 1`);
  return { step, byTime };
}

async function ofKeptRows(dataset: Dataset): Promise<Pick<Quality, 'units' | 'highValue' | 'free' | 'money'>> {
  const kept = sql`(FROM ${dataset.judged(sql`volumes`)} WHERE selected AND NOT rejected)`;
  const sumsBy = (dimension: Dimension): Sql => {
    const isOfDate = dimension === 'weekday' || dimension === 'month_period';
    const value = isOfDate ? columnValue(dataset, dimension) : name(dimension);
    return sql`SELECT ${dimension} AS dimension, CAST(${value} AS VARCHAR) AS value, ${plainDecimal(sql`sum(units)`)} AS units
      FROM sums WHERE (date IS NOT NULL) = ${isOfDate} GROUP BY 2`;
  };
  const sums = await dataset.database.rows<{ dimension: Dimension; value: string; units: string }>(sql`
    WITH sums AS MATERIALIZED (
      SELECT date, delivery_category, volume_band, region, sum(units) AS units FROM ${kept}
      GROUP BY GROUPING SETS (date, (delivery_category, volume_band, region)))
    ${join(DIMENSIONS.map(sumsBy), sql` UNION ALL `)}`);
  const countries = await dataset.database.rows<{
    country: string;
    total: string;
    highValue: number;
    free: number;
  }>(sql`
    SELECT country, CAST(sum(total) AS VARCHAR) AS total, sum(high_value) AS "highValue", sum(free) AS free FROM ${kept} GROUP BY country`);
  const [only] = countries.length === 1 ? countries : [];
  return {
    units: Object.fromEntries(
      DIMENSIONS.map((key) => [key, sums.filter(({ dimension }) => dimension === key)]),
    ) as Record<Dimension, typeof sums>,
    highValue: countries.reduce((sum, { highValue }) => sum + highValue, 0),
    free: countries.reduce((sum, { free }) => sum + free, 0),
    money: only ? { country: only.country, total: only.total } : null,
  };
}

export async function qualityOf(dataset: Dataset): Promise<Quality> {
  const { database, settings } = dataset;
  await refreshVolumes(dataset);
  const selection = sql`(FROM ${dataset.judged(sql`counts`)} WHERE selected)`;
  const byRule = await database.rows<Quality['byRule'][number]>(
    sql`SELECT ${primaryReason(settings)} AS rule, sum(n) AS rows FROM ${selection} WHERE rejected GROUP BY rule ORDER BY rows DESC, rule`,
  );
  const byCountry = await database.rows<Quality['byCountry'][number]>(
    sql`SELECT country, ${SPLIT} FROM ${selection} WHERE known_country GROUP BY country ORDER BY country`,
  );
  return {
    kept: byCountry.reduce((sum, { kept }) => sum + kept, 0),
    rejected: byRule.reduce((sum, { rows }) => sum + rows, 0),
    byRule,
    byCountry,
    ...(await overTime(dataset, selection)),
    ...(await ofKeptRows(dataset)),
  };
}
