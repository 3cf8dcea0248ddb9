// From the feed's columns to those of the table `rows`.
import { FIELD } from '../../../shared/catalogue/fields';
import type { DecimalMark } from '../../../shared/parsing/amounts';
import { impliedColumns } from '../../../shared/parsing/plain-rows';
import { when, withStages, type Stage } from '../../../shared/sql/compose';
import { sql, type Sql } from '../../../shared/sql/sql';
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

/** All but the verdict and the twin. */
export const cellsOf = (source: Sql, decimal: DecimalMark): Sql => withStages(source, cellStages(decimal));

export const unpackedRows = (source: Sql, decimal: DecimalMark): Sql =>
  withStages(cellsOf(source, decimal), [
    {
      known_country: sql`(verdict_word & ${Verdict.KnownCountry}) <> 0`,
      doubtful: sql`(verdict_word & ${Verdict.Doubtful}) <> 0`,
      failures: sql`verdict_word >> ${Math.log2(Verdict.FirstFailure)}`,
      twin: when(sql`twin_word >= 0`, sql`CAST(twin_word AS BIGINT) + ${FIRST_ROW_LINE}`),
    },
  ]);
