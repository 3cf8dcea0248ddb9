// Spells rebuilt rows as cells again, in a notation that gives each the values it was stored with.
import { plainDecimal } from '../../../../shared/catalogue/column-types';
import { amountIn, dateIn, typedCell, type Notation } from '../../../../shared/parsing/cells';
import { FIELD, FIELDS, type Field } from '../../../../shared/parsing/fields';
import type { Settings } from '../../../../shared/settings/schema';
import { anyOf, cases, when, withStages } from '../../../../shared/sql/compose';
import { compactDate } from '../../../../shared/sql/functions';
import { name, sql, type Sql } from '../../../../shared/sql/sql';
import { hasReason, UNREADABLE } from './rebuild';

const DECIMALS = [{ isDecimalUnknown: true }, { decimal: 'point' }, { decimal: 'comma' }] as const;

/** The ways in which rebuilt rows are written. The first is for values, which need no reading. */
export const rebuiltNotations = ({ input: { missing } }: Settings): Notation[] => [
  { decimal: 'point', dateOrder: 'dmy' },
  ...DECIMALS.flatMap((decimal) =>
    (['dmy', 'mdy'] as const).map((dateOrder): Notation => ({ decimal: 'point', ...decimal, dateOrder, missing })),
  ),
];

/** An amount that was unreadable, although one decimal mark reads it, shows that its file had the other. */
const readsOnlyWith = (decimal: Notation['decimal']): Sql =>
  anyOf(
    UNREADABLE.map(([field, rule]) => sql`(${hasReason(rule)} AND abs(${amountIn(typedCell(field), decimal)}) < 1e6)`),
  );

const givesItsDate = (dateOrder: 'dmy' | 'mdy'): Sql =>
  sql`${dateIn(typedCell(FIELD.fecha_proceso), { dateOrder })} IS NOT DISTINCT FROM date`;

function valueAsCell({ kind, column }: Field): Sql {
  if (kind === 'date') return compactDate(name(column));
  return kind === 'amount' ? plainDecimal(name(column)) : name(column);
}

/**
 * For judging rows again whose file's notation is not known. They are as `withValues` gives them. It adds their cells
 * as `raw_<header>`, and in `notation_at` the one of `rebuiltNotations` under which those give the row's values.
 */
export function withRebuiltCells(rows: Sql): Sql {
  // A day's number or a country's name was read only because of the rest of its file.
  const cellOf = (field: Field): Sql => {
    const typed = typedCell(field);
    if (field.kind === 'date') return when(sql`date IS NULL OR is_dmy OR is_mdy`, typed, compactDate(sql`date`));
    return field.header === 'pais'
      ? when(sql`upper(trim(${typed})) <> slice_country`, sql`slice_country`, typed)
      : typed;
  };
  const decimalAt = cases(
    [
      [readsOnlyWith('comma'), 1],
      [readsOnlyWith('point'), 2],
    ],
    0,
  );
  return withStages(rows, [
    { is_dmy: when(sql`rejected`, givesItsDate('dmy')), is_mdy: when(sql`rejected`, givesItsDate('mdy')) },
    {
      ...Object.fromEntries(
        FIELDS.map((field) => [`raw_${field.header}`, when(sql`rejected`, cellOf(field), valueAsCell(field))]),
      ),
      notation_at: when(sql`rejected`, sql`1 + 2 * ${decimalAt} + CAST(is_mdy AND NOT is_dmy AS INTEGER)`, 0),
    },
  ]);
}
