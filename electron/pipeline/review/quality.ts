// The charts' figures, in two queries, since planning one takes longer than running it on these small tables.
import { plainDecimal } from '../../../shared/catalogue/column-types';
import { rulesIn } from '../../../shared/catalogue/verdict';
import { DIMENSIONS, type Dimension, type Quality, type Split } from '../../../shared/review';
import { asText } from '../../../shared/sql/functions';
import { join, name, sql } from '../../../shared/sql/sql';
import type { Dataset } from '../dataset/dataset';
import { overTime } from './over-time';
import { hasInflatedTotals } from './price-meaning';
import { columnValue, volumesOf, type Volumes } from './volumes';

type OfRows = Pick<Quality, 'kept' | 'rejected' | 'byRule' | 'byCountry' | 'step' | 'byTime'>;

/** Each sum is by one of these, and has null for the others. */
type SumBy<Keys> = { [Key in keyof Keys]: Keys[Key] | null };

async function ofRows(dataset: Dataset): Promise<OfRows> {
  const sums = await dataset.database.rows<Split & SumBy<{ mask: string; country: string; day: string }>>(sql`
    SELECT ${asText(sql`reasons`)} AS mask, country, ${asText(sql`date`)} AS day,
      sum(if(rejected, 0, n)) AS kept, sum(if(rejected, n, 0)) AS rejected
    FROM ${dataset.judged(sql`counts`)} WHERE selected GROUP BY GROUPING SETS (reasons, country, date) ORDER BY country, date`);
  const rules = new Map<string, Quality['byRule'][number]>();
  for (const { mask, rejected } of sums) {
    const rejecting = rulesIn(dataset.settings, mask ?? '0').filter(({ severity }) => severity === 'reject');
    rejecting.forEach(({ id: rule }, at) => {
      const { rows = 0, total = 0 } = rules.get(rule) ?? {};
      rules.set(rule, { rule, rows: rows + (at ? 0 : rejected), total: total + rejected });
    });
  }
  const byRule = [...rules.values()]
    .filter(({ rows }) => rows)
    .sort((a, b) => b.rows - a.rows || (a.rule < b.rule ? -1 : 1));
  const byCountry = sums.flatMap(({ country, kept, rejected }) => (country ? [{ country, kept, rejected }] : []));
  return {
    kept: byCountry.reduce((sum, { kept }) => sum + kept, 0),
    rejected: byRule.reduce((sum, { rows }) => sum + rows, 0),
    byRule,
    byCountry,
    ...overTime(sums.flatMap(({ day, kept, rejected }) => (day ? [{ from: day, to: day, kept, rejected }] : []))),
  };
}

interface Volume extends SumBy<Record<Dimension | 'country', string>> {
  units: string;
  total: string;
  highValue: number;
  free: number;
}

async function ofKeptRows(dataset: Dataset, volumes: Volumes): Promise<Omit<Quality, keyof OfRows>> {
  const keys = DIMENSIONS.map((key) => {
    const isOfDate = key === 'weekday' || key === 'month_period';
    const value = isOfDate ? sql`CASE WHEN date IS NOT NULL THEN ${columnValue(dataset, key)} END` : name(key);
    return sql`${asText(value)} AS ${name(key)}`;
  });
  const groups = join([...DIMENSIONS, 'country'].map(name));
  const sums = await dataset.database.rows<Volume>(sql`
    SELECT ${groups}, ${plainDecimal(sql`sum(units)`)} AS units, ${asText(sql`sum(total)`)} AS total,
      sum(high_value) AS "highValue", sum(free) AS free
    FROM (
      SELECT ${join(keys)}, country, sum(units) AS units, sum(total) AS total, sum(high_value) AS high_value, sum(free) AS free
      FROM ${dataset.judged(volumes)} WHERE selected AND NOT rejected
      GROUP BY GROUPING SETS (date, (country, delivery_category, volume_band, region))
    ) GROUP BY GROUPING SETS (${groups})`);
  const unitsBy = (key: Dimension): Quality['units'][Dimension] =>
    sums.flatMap(({ [key]: value, units }) => (value === null ? [] : [{ value, units }]));
  const countries = sums.filter(({ country }) => country);
  const [only] = countries.length === 1 ? countries : [];
  return {
    units: Object.fromEntries(DIMENSIONS.map((key) => [key, unitsBy(key)])) as Quality['units'],
    highValue: countries.reduce((sum, { highValue }) => sum + highValue, 0),
    free: countries.reduce((sum, { free }) => sum + free, 0),
    money: only?.country ? { country: only.country, total: only.total } : null,
    isInflated: countries.length > 0 && (await hasInflatedTotals(dataset)),
  };
}

export async function qualityOf(dataset: Dataset): Promise<Quality> {
  const volumes = await volumesOf(dataset);
  return { ...(await ofRows(dataset)), ...(await ofKeptRows(dataset, volumes)) };
}
