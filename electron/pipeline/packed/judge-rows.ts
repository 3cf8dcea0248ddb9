// Gives packed rows their `Word.Verdict`, before twins are known. Rules on labels are tried once for each set of labels.
import { isCountry } from '../../../shared/catalogue/countries';
import { FIELD } from '../../../shared/catalogue/fields';
import { RULE_IDS, testsOf, type RuleId } from '../../../shared/catalogue/rules';
import { failuresAmong } from '../../../shared/catalogue/verdict';
import type { Settings } from '../../../shared/settings/schema';
import { when, withStages } from '../../../shared/sql/compose';
import { join, name, sql, type Sql } from '../../../shared/sql/sql';
import type { Database } from '../dataset/database';
import { IS_DOUBTFUL } from '../dataset/other-lines';
import { firstEqualRows, takeFirsts } from './equal-rows';
import { LABELS, Verdict, Word, type Rows } from './layout';
import type { PackedRows } from './packed-rows';
import { cellsOf } from './stages';

const isOnLabels = (id: RuleId): boolean => testsOf(id).every(({ field }) => FIELD[field].kind === 'label');
const LABEL_RULES = RULE_IDS.filter(isOnLabels);
const OTHER_RULES = RULE_IDS.filter((id) => !isOnLabels(id));

const verdictOf = (failures: Sql, condition: Sql, flag: Verdict): Sql =>
  sql`(${failures}) * ${Verdict.FirstFailure} + ${when(condition, flag, 0)}`;

/** It sees only the labels, so a rule that needs more fails to bind. */
function labelQuery(cells: Sql, settings: Settings): Sql {
  const labels = sql`(SELECT ${join(LABELS.map(({ column }) => name(column)))} FROM ${cells})`;
  const failures = failuresAmong(LABEL_RULES, settings);
  return sql`SELECT ${verdictOf(failures, sql`known_country`, Verdict.KnownCountry)}
    FROM ${withStages(labels, [{ known_country: isCountry(sql`country`) }])}`;
}

/** The short price is the same number, and quicker to compare. */
const otherQuery = (cells: Sql, settings: Settings): Sql =>
  sql`SELECT ${verdictOf(failuresAmong(OTHER_RULES, settings), IS_DOUBTFUL, Verdict.Doubtful)}
    FROM (SELECT * REPLACE (price_short AS price) FROM ${cells})`;

function setVerdicts(rows: Rows, sampleOf: Int32Array, ofLabels: Int32Array, others: Int32Array): void {
  for (let row = 0; row < others.length; row++)
    rows[row * Word.PerRow + Word.Verdict] = (ofLabels[sampleOf[row] ?? 0] ?? 0) + (others[row] ?? 0);
}

export async function judgeRows(
  database: Database,
  { feed, decimal }: PackedRows,
  settings: Settings,
  rows: Rows,
): Promise<void> {
  const sampleOf = firstEqualRows(rows, Word.Values, LABELS.length);
  const samples = takeFirsts(rows, sampleOf);
  const ask = (query: typeof labelQuery, about: Rows): Promise<Int32Array> =>
    feed.during(about, (source) => database.integers(query(cellsOf(source, decimal), settings)));
  setVerdicts(rows, sampleOf, await ask(labelQuery, samples), await ask(otherQuery, rows));
}
