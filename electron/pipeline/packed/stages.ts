// From the feed's columns to those of the table `rows`. DuckDB folds the constant ones out of every query.
import { isCountry } from '../../../shared/catalogue/countries';
import { FIELD } from '../../../shared/catalogue/fields';
import { failures } from '../../../shared/catalogue/verdict';
import type { DecimalMark } from '../../../shared/parsing/amounts';
import { impliedColumns } from '../../../shared/parsing/plain-rows';
import type { Settings } from '../../../shared/settings/schema';
import { when, withStages, type Stage } from '../../../shared/sql/compose';
import { sql, type Sql } from '../../../shared/sql/sql';
import { IS_DOUBTFUL } from '../dataset/other-lines';
import { lengthShift, Verdict } from './layout';

const FIRST_ROW_LINE = 2;

const cellStages = (decimal: DecimalMark): Stage[] => [
  Object.fromEntries(
    [FIELD.precio, FIELD.cantidad].map((field) => [
      `${field.column}_length`,
      sql`CAST((lengths_word >> ${lengthShift(field)}) & 255 AS TINYINT)`,
    ]),
  ),
  {
    ...impliedColumns(decimal),
    file: sql`0`,
    line: sql`NULL::INTEGER`,
    raw_record: sql`NULL::VARCHAR`,
    extra_key: sql`NULL::VARCHAR`,
    rowid: sql`CAST(id_word AS BIGINT)`,
  },
];

/** The `Word.Verdict` word of each row of a feed, before twins are known. */
export function verdictQuery(source: Sql, decimal: DecimalMark, settings: Settings): Sql {
  const rows = withStages(source, [...cellStages(decimal), { known_country: isCountry(sql`country`) }]);
  const flags = sql`${when(sql`known_country`, Verdict.KnownCountry, 0)} + ${when(IS_DOUBTFUL, Verdict.Doubtful, 0)}`;
  return sql`SELECT (${failures(settings)}) * ${Verdict.FirstFailure} + ${flags} FROM ${rows}`;
}

export const unpackedRows = (source: Sql, decimal: DecimalMark): Sql =>
  withStages(source, [
    ...cellStages(decimal),
    {
      known_country: sql`(verdict_word & ${Verdict.KnownCountry}) <> 0`,
      doubtful: sql`(verdict_word & ${Verdict.Doubtful}) <> 0`,
      failures: sql`verdict_word >> ${Math.log2(Verdict.FirstFailure)}`,
      twin: when(sql`twin_word >= 0`, sql`CAST(twin_word AS BIGINT) + ${FIRST_ROW_LINE}`),
    },
  ]);
