// Any table of rows, added up by some keys. The groups are a table too, and are paged, sorted and saved like any other.
import { plainDecimal } from '../../../shared/catalogue/column-types';
import type { View } from '../../../shared/review';
import { allOf, when } from '../../../shared/sql/compose';
import { asText, dateLiteral } from '../../../shared/sql/functions';
import { join, name, sql, type Sql } from '../../../shared/sql/sql';
import {
  comparedKey,
  figuresFor,
  isFigure,
  isShare,
  isTimeKey,
  type Figure,
  type Figures,
  type Totals,
  type TotalsFigure,
} from '../../../shared/totals';
import type { Database } from '../database/database';
import { makeTable, type MadeTable } from '../database/made-table';
import { listedText, plainReader, type ListedColumn, type Listing } from './listing';
import { keyText, keyValue, PERIODS, type Measures } from './measures';
import { shownRows } from './views';

const MOST_PERIODS = 36;
const MOST_BARS = 12;

export interface Summed extends Pick<Totals, 'money'> {
  by: string[];
  figures: TotalsFigure[];
  /** By the keys and the country, for whatever else is added up. */
  sums: MadeTable<'sums'>;
  groups: MadeTable<'totals'>;
  revision: string;
}

const keyColumn = (at: number): Sql => name(`key_${at}`);

/** To six places, half away from zero. Dividing decimals would give a binary float. */
function ratio(part: Sql, whole: Sql): Sql {
  const millionths = (amount: Sql): Sql => sql`CAST(${amount} * 1000000 AS HUGEINT)`;
  const cut = sql`CAST(${millionths(part)} * 10000000 // nullif(${millionths(whole)}, 0) AS DECIMAL(31, 0))`;
  return sql`round(${cut} * 0.0000001, 6)`;
}

/** Over rows of `sums`. */
const FIGURE_VALUES: Record<Figure, Sql> = {
  rows: sql`CAST(coalesce(sum(rows), 0) AS BIGINT)`,
  units: sql`sum(units)`,
  routine_units: sql`sum(routine_units)`,
  bonus_units: sql`sum(bonus_units)`,
  bonus_share: ratio(sql`sum(bonus_units)`, sql`sum(units)`),
  // Each country has its own currency.
  total: when(sql`min(country) = max(country)`, sql`sum(total)`),
};

const figureList = (figures: readonly TotalsFigure[]): Sql =>
  join(figures.filter(isFigure).map((figure) => sql`${FIGURE_VALUES[figure]} AS ${name(figure)}`));

const figureAsText = (figure: TotalsFigure, value: Sql = name(figure)): Sql =>
  figure === 'rows' ? asText(value) : plainDecimal(value);

function sumsQuery(rows: Sql, keys: readonly Sql[], amounts: Measures['amounts']): Sql {
  const part = (isOfPart: Sql, units: Sql): Sql =>
    sql`sum(CASE WHEN ${isOfPart} THEN ${units} WHEN NOT ${isOfPart} THEN 0 END)`;
  const sums = amounts
    ? sql`sum(${amounts.units}) AS units, ${part(amounts.isRoutine, amounts.units)} AS routine_units,
        ${part(amounts.isBonus, amounts.units)} AS bonus_units, sum(${amounts.total}) AS total,
        count(${amounts.units}) AS with_units, count(${amounts.total}) AS with_total`
    : sql`0 AS with_units, 0 AS with_total`;
  return sql`SELECT ${join(keys.map((key, at) => sql`${key} AS ${keyColumn(at)}`))}, country,
      count(*) AS rows, min(date) AS first_day, max(date) AS last_day, ${sums}
    FROM ${rows} GROUP BY ${join(keys.map((_, at) => at + 1))}, country`;
}

/**
 * Adds each group's change from the group of the period before, which counts as 0 where it has no rows. There is none
 * for the first period, nor where the date filter leaves out days of either.
 */
function withChanges(groups: Sql, sums: Sql, by: readonly string[], { filters }: Measures['settings']): Sql {
  const key = comparedKey(by);
  if (!key) return groups;
  const [period, { length }] = [keyColumn(by.indexOf(key)), PERIODS[key]];
  const [before, after] = [sql`(${period} - ${length})`, sql`(${period} + ${length})`];
  const others = by.flatMap((other, at) => (other === key ? [] : [keyColumn(at)]));
  const window = sql`(PARTITION BY ${join([...others, true])} ORDER BY ${period})`;
  const isComparable = allOf([
    sql`${period} > (SELECT min(${period}) FROM ${sums})`,
    ...(filters.start_date ? [sql`${before} >= ${dateLiteral(filters.start_date)}`] : []),
    ...(filters.end_date ? [sql`${after} <= ${dateLiteral(filters.end_date)} + 1`] : []),
  ]);
  const earlier = when(sql`lag(${period}) OVER ${window} = ${before}`, sql`lag(units) OVER ${window}`, 0);
  return sql`(SELECT *, units - earlier AS units_change, ${ratio(sql`(units - earlier)`, sql`abs(earlier)`)} AS units_change_share
    FROM (SELECT *, ${when(isComparable, earlier)} AS earlier FROM ${groups}))`;
}

/** `revision` changes whenever these totals would. */
export async function sumUp(listing: Listing, view: View, revision: string): Promise<Summed> {
  const { database, measures } = listing;
  if (!measures || !view.by) throw new Error('These rows have no totals');
  const { amounts, settings } = measures;
  const by = [...new Set(view.by)];
  const figures = figuresFor(by, !amounts);
  const keys = by.map((key) => keyValue(measures.keys, key));
  const adding = { phase: 'adding' } as const;
  const sums = await makeTable(database, 'sums', sql`AS ${sumsQuery(shownRows(listing, view), keys, amounts)}`, adding);
  const columns = join(by.map((_, at) => keyColumn(at)));
  const plain = sql`(SELECT ${columns}, ${figureList(figures)} FROM ${sums} GROUP BY ${columns})`;
  const all = amounts ? withChanges(plain, sums, by, settings) : plain;
  const numbered = sql`SELECT row_number() OVER (ORDER BY ${columns}) AS _id, * FROM ${all} ORDER BY _id`;
  const groups = await makeTable(database, 'totals', sql`AS ${numbered}`, adding);
  const basis = settings.total_basis;
  const hasMoney = (await database.count(sql`(FROM ${sums} WHERE with_total > 0)`)) > 0;
  const money = hasMoney ? { basis, isInflated: basis === 'unit' && (await measures.areLineAmounts()) } : null;
  return { by, figures, sums, groups, money, revision };
}

/** The totals of the open file's rows, added up again only when those or the keys change. */
export function inputTotals(listing: Listing, view: View): Promise<Summed> {
  const revision = JSON.stringify([
    listing.revision,
    shownRows(listing, view).render('duckdb'),
    view.by,
    listing.measures?.amounts?.isBonus.render('duckdb'),
  ]);
  return listing.database.once('totals', revision, () => sumUp(listing, view, revision));
}

export function totalsListing(database: Database, { by, figures, groups, revision }: Summed): Listing {
  const ofKeys = by.map((key, at): ListedColumn => {
    const column = listedText(key, 'text', keyText(key, keyColumn(at)), keyColumn(at));
    return key === 'date' ? { ...column, cell: 'date', typed: keyColumn(at) } : column;
  });
  const ofFigures = figures.map((figure): ListedColumn => ({
    ...{ id: figure, kind: 'number', text: figureAsText(figure), value: name(figure), typed: name(figure) },
    rank: 0,
    cell: isShare(figure) ? 'share' : 'number',
  }));
  const columns = [...ofKeys, ...ofFigures];
  return {
    ...{ database, revision, columns },
    table: groups,
    prepared: (rows) => rows,
    condition: sql`true`,
    order: sql`_id`,
    read: plainReader(database, columns),
  };
}

async function chartOf(database: Database, { by: [key = ''], sums }: Summed, figure: Figure): Promise<Totals['chart']> {
  const [order, most] = isTimeKey(key) ? [sql`key_0 DESC`, MOST_PERIODS] : [sql`amount DESC, key_0`, MOST_BARS];
  const found = await database.rows<{ value: string | null; text: string | null; of: number }>(sql`
    SELECT ${keyText(key, sql`key_0`)} AS value, ${figureAsText(figure, sql`amount`)} AS text, count(*) OVER () AS "of"
    FROM (SELECT key_0, ${FIGURE_VALUES[figure]} AS amount FROM ${sums} GROUP BY key_0) ORDER BY ${order} LIMIT ${most}`);
  const groups = found.flatMap(({ value, text }) => (text === null ? [] : [{ value, amount: text }]));
  return { figure, groups: isTimeKey(key) ? groups.reverse() : groups, of: found[0]?.of ?? 0 };
}

/** The chart shows the figure that the table is sorted by, or else the units. */
export async function totalsOf(database: Database, summed: Summed, sort: View['sort']): Promise<Totals> {
  const { sums, figures, money } = summed;
  const texts = figures.filter(isFigure).map((one) => sql`${figureAsText(one, FIGURE_VALUES[one])} AS ${name(one)}`);
  const [overall = {}] = await database.rows<Figures>(sql`SELECT ${join(texts)} FROM ${sums}`);
  // An amount that no row has is one that the profile does not store.
  const lacking = (counted: Sql): Sql => when(sql`sum(${counted}) > 0`, sql`sum(rows - ${counted})`, 0);
  const [{ first = null, last = null, blank = 0 } = {}] = await database.rows<{
    first: string | null;
    last: string | null;
    blank: number;
  }>(sql`SELECT ${asText(sql`min(first_day)`)} AS first, ${asText(sql`max(last_day)`)} AS last,
    greatest(${lacking(sql`with_units`)}, ${lacking(sql`with_total`)}) AS blank FROM ${sums}`);
  // Bars side by side would compare currencies, so money is charted only for one country.
  const figure = [sort?.column ?? '', 'units'].filter(isFigure).find((one) => overall[one]) ?? 'rows';
  const chart = await chartOf(database, summed, figure);
  return { overall, dates: first && last ? { first, last } : null, chart, money, blank };
}
