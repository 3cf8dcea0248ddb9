// How rows meet the user's lists. The table `list_<n>` has at most one entry for any key and date.
import { QUANTITY_TYPE } from '../parsing/cells';
import { allOf, cases, when, withStages } from '../sql/compose';
import { dateLiteral, trimStart } from '../sql/functions';
import { join, name, sql, type Sql } from '../sql/sql';
import type { Choices, List } from './choices';
import { hasListFactors } from './computed';
import { inputSubjects, listColumn, subjectNamed, type Subject } from './subjects';

/** They stand for no limit. */
export const [FIRST_DAY, LAST_DAY] = ['1800-01-01', '2200-01-01'];

export const listTable = (at: number): Sql => name(`list_${at}`);
export const isDated = ({ valid_from: from, valid_to: to }: List): boolean => !!(from ?? to);

export const matchedSubjects = (list: List, settings: Choices): Subject[] =>
  Object.keys(list.match).map((column) => subjectNamed(inputSubjects(settings), column));

/** What counts of a cell that a list is matched by. */
export const matchedPart = ({ loose }: List, { kind }: Subject, cell: Sql): Sql =>
  loose && (kind === 'code' || kind === 'label') ? trimStart(sql`upper(${cell})`, '0') : cell;

export function fitsEntry(list: List, at: number, settings: Choices): Sql {
  const keys = matchedSubjects(list, settings).map(
    (subject, key) =>
      sql`${matchedPart(list, subject, subject.value)} = ${matchedPart(list, subject, listColumn(at, `key_${key}`))}`,
  );
  const day = sql`coalesce(date, ${dateLiteral(LAST_DAY)})`;
  const validity = [sql`${day} >= ${listColumn(at, 'from')}`, sql`${day} <= ${listColumn(at, 'to')}`];
  return allOf([...keys, ...(isDated(list) ? validity : [])]);
}

/** A row that lacks what the list is matched by is left to the other rules. */
export function canBeMatched(list: List, settings: Choices): Sql {
  const needed = [...matchedSubjects(list, settings).map(({ value }) => value), ...(isDated(list) ? [sql`date`] : [])];
  return allOf(needed.map((value) => sql`${value} IS NOT NULL`));
}

/** Quantity × the list's factor. The test in doubles only keeps the exact product from overflowing. */
const LIST_UNITS: Sql = when(
  sql`abs(CAST(quantity AS DOUBLE)) * CAST(list_factor AS DOUBLE) < 1e10`,
  when(
    sql`list_factor % 1 = 0`,
    sql`CAST(quantity * CAST(list_factor AS INTEGER) AS ${QUANTITY_TYPE})`,
    sql`CAST(round(CAST(quantity AS DECIMAL(19, 6)) * list_factor, 6) AS ${QUANTITY_TYPE})`,
  ),
);

/** Adds each list's entry to the rows. Where several lists give a factor, the first does. */
export function withLists(rows: Sql, settings: Choices): Sql {
  const lists = Object.values(settings.lists);
  const joined = lists.reduce(
    (inner, list, at) => sql`(SELECT * FROM ${inner} LEFT JOIN ${listTable(at)} ON ${fitsEntry(list, at, settings)})`,
    rows,
  );
  const factors = lists.flatMap(({ unit_factors: own }, at) =>
    Object.keys(own).map((unit, place): [Sql, Sql] => {
      const factor = listColumn(at, `factor_${place}`);
      return [sql`unit = ${unit} AND ${factor} IS NOT NULL`, factor];
    }),
  );
  return factors.length ? withStages(joined, [{ list_factor: cases(factors) }, { list_units: LIST_UNITS }]) : joined;
}

/** The columns of `withLists` that are worth keeping, each after a comma. */
export function storedListColumns(settings: Choices): Sql {
  const columns = Object.values(settings.lists).flatMap(({ columns: own }, at) =>
    ['line', 'notation', ...Object.keys(own).map((_, place) => `column_${place}`)].map((part) => listColumn(at, part)),
  );
  const all = [...columns, ...(hasListFactors(settings) ? [sql`list_factor, list_units`] : [])];
  return join(
    all.map((column) => sql`, ${column}`),
    sql``,
  );
}
