// Notices that tell of a likely mistake in the settings, and what to do about it.
import { isBuiltIn, LIST_RULE, rulesOf } from '../../../shared/catalogue/all-rules';
import { keptSubjects } from '../../../shared/catalogue/subjects';
import { hasNone, passesOtherRules } from '../../../shared/catalogue/verdict';
import { isMessageId, type Notice } from '../../../shared/messages';
import { amountIn, dateIn, typedCell } from '../../../shared/parsing/cells';
import { FIELD, isHeader } from '../../../shared/parsing/fields';
import { columnText, ruleText } from '../../../shared/review';
import { cases } from '../../../shared/sql/compose';
import { matches } from '../../../shared/sql/functions';
import { sql, type Sql } from '../../../shared/sql/sql';
import type { Dataset } from './dataset';
import { isFrom, lineOf } from './rows/loaded-file';

/** In fewer rows, "most" says nothing. */
const FEWEST_ROWS = 5;
const LONGEST_EXAMPLE = 80;

/** The window asks again at each change of a filter, on which these do not depend. */
export async function remembered<Row extends object>({ database, revision }: Dataset, query: Sql): Promise<Row[]> {
  const known = await database.once('advice', String(revision), () => Promise.resolve(new Map<string, object[]>()));
  const key = query.render('duckdb');
  known.set(key, known.get(key) ?? (await database.rows(query)));
  return known.get(key) as Row[];
}

/** For rows that are rejected as duplicates although an ignored column tells them from their twins. */
export async function duplicatesDiffer(dataset: Dataset): Promise<Notice[]> {
  const { settings, ignored } = dataset;
  const isSavedView = dataset.files.some((file) => file.isSavedView);
  if (!ignored.length || isSavedView || settings.rules.duplicate !== 'reject') return [];
  const groups = await remembered<{ places: number[]; n: number }>(
    dataset,
    sql`
    SELECT list_filter(range(len(own)), lambda place: trim(own[place + 1]) <> trim(first.ignored[place + 1])) AS places, count(*) AS n
    FROM (SELECT twin, ignored AS own FROM rows WHERE twin IS NOT NULL AND ${passesOtherRules(settings)}) AS later
    JOIN rows AS first ON first._id = later.twin WHERE own <> first.ignored GROUP BY places HAVING len(places) > 0`,
  );
  const rowsWith = (at: number): number =>
    groups.reduce((sum, { places, n }) => sum + (places.map(Number).includes(at) ? n : 0), 0);
  const columns = ignored
    .map((heading, at) => ({ heading, rows: rowsWith(at) }))
    .filter(({ rows }) => rows)
    .sort((a, b) => b.rows - a.rows);
  const count = groups.reduce((sum, { n }) => sum + n, 0);
  const names = columns.map(({ heading }) => heading);
  return names[0]
    ? [{ code: 'duplicates_differ', params: { count, column: names[0], columns: names.join(', ') } }]
    : [];
}

/** For kept columns that an own rule reads as numbers or dates, where nothing decides how a cell is meant. */
export async function limitsInDoubt(dataset: Dataset): Promise<Notice[]> {
  const { settings, files } = dataset;
  const tests = Object.values(settings.own_rules).flatMap(({ when, require }) => [
    ...Object.entries(when),
    ...Object.entries(require),
  ]);
  const limited = keptSubjects(settings).filter(({ name }) =>
    tests.some(([column, { min, max }]) => column === name && (min ?? max)),
  );
  const notices: Notice[] = [];
  for (const { name: column, value } of limited) {
    const cell = sql`cell`;
    const differences = {
      decimal: sql`${amountIn(cell, 'point')} <> ${amountIn(cell, 'comma')}`,
      date_order: sql`${dateIn(cell, { dateOrder: 'dmy' })} <> ${dateIn(cell, { dateOrder: 'mdy' })}`,
    };
    for (const key of ['decimal', 'date_order'] as const) {
      const open = files.filter(({ unproven }) => unproven.includes(key));
      if (!open.length) continue;
      const cells = sql`(SELECT DISTINCT ${value} AS cell FROM rows WHERE ${isFrom(open)} AND ${matches(value, '.*[0-9][-/.,][0-9].*')})`;
      const [found] = await remembered<{ cell: string }>(
        dataset,
        sql`FROM ${cells} WHERE ${differences[key]} ORDER BY cell LIMIT 1`,
      );
      if (found) notices.push({ code: 'limit_notation_assumed', params: { column, value: found.cell, key } });
    }
  }
  return notices;
}

/** For each rule that rejects over half of the rows. `totals` are the rows that break each. */
export async function rulesRejectingMost(dataset: Dataset, totals: (id: string) => number): Promise<Notice[]> {
  const { settings, rowCount: read } = dataset;
  const notices: Notice[] = [];
  for (const { id: rule, bit, severity, tests } of read < FEWEST_ROWS ? [] : rulesOf(settings)) {
    if (rule === 'duplicate' || severity !== 'reject' || totals(rule) * 2 <= read) continue;
    const column = cases(tests.map((test) => [test.fails, test.column]));
    const value = cases(
      tests.map((test) => [
        test.fails,
        test.column && isHeader(test.column) ? typedCell(FIELD[test.column]) : test.value,
      ]),
      sql`raw_record`,
    );
    const [example] = await remembered<{ column: string | null; value: string | null; line: number }>(
      dataset,
      sql`
      SELECT ${column} AS "column", left(${value}, ${LONGEST_EXAMPLE}) AS value, ${lineOf()} AS line
      FROM ${dataset.computed(sql`rows`)} WHERE _id = (SELECT min(_id) FROM rows WHERE NOT ${hasNone(sql`failures`, [{ bit }])})`,
    );
    const remedy = rule.startsWith(LIST_RULE) ? 'remedy_list' : isBuiltIn(rule) ? `remedy_${rule}` : 'remedy_own';
    const { column: faulty, value: text, line = 0 } = example ?? {};
    const about = { rule, column: faulty ?? '—', field: columnText(faulty ?? ''), value: text ?? '' };
    const cell = !faulty ? 'line_says' : about.value.trim() ? 'cell_says' : 'cell_is_empty';
    notices.push({
      code: 'rule_rejects_most',
      params: {
        ...{ ...about, name: ruleText(rule, settings), count: totals(rule), read, line },
        cell: { code: cell, params: about },
        remedy: { code: isMessageId(remedy) ? remedy : 'remedy_other', params: about },
      },
    });
  }
  return notices;
}
