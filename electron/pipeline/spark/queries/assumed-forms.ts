// The forms that the default engine reads by an assumption. The job makes none, so it refuses each by its name.
import { originalCell } from '../../../../shared/catalogue/corrections';
import type { Assumption } from '../../../../shared/parsing/assumptions';
import { CODE_FORMS, SCIENTIFIC } from '../../../../shared/parsing/codes';
import { DAY_NUMBER, YEAR_LAST } from '../../../../shared/parsing/dates';
import { FIELD, FIELDS } from '../../../../shared/parsing/fields';
import type { Settings } from '../../../../shared/settings/schema';
import { anyOf, when, type Stage } from '../../../../shared/sql/compose';
import { matches } from '../../../../shared/sql/functions';
import { join, name, sql, type Sql } from '../../../../shared/sql/sql';
import { TOTAL_MARK, TOTAL_SIGNS } from '../../../../shared/parsing/total-marks';

const CODES = FIELDS.filter(({ kind }) => kind === 'code');
const NUMBER = `${CODE_FORMS.float}|${CODE_FORMS.grouped}`;

export const firstLine = (condition: Sql): Sql => sql`min(${when(condition, sql`source_line`)})`;
const firstIfMost = (condition: Sql): Sql => when(sql`2 * count_if(${condition}) > count(*)`, firstLine(condition));

/** What each record shows, as its cells stand in the file. */
export const FORM_SIGNS: Stage = {
  is_ragged: sql`raw_record IS NOT NULL AND (startswith(text, '|') OR size(cells) > array_max(positions)
      AND NOT exists(slice(cells, width + 1, size(cells)), cell -> trim(cell) <> ''))`,
  has_escape: sql`raw_record IS NOT NULL AND regexp_like(text, ${'\\\\[^N]'})`,
  has_sum_mark: when(
    sql`regexp_like(text, ${TOTAL_SIGNS})`,
    sql`exists(cells, cell -> regexp_like(trim(cell), ${`(?i)${TOTAL_MARK}`}))`,
    false,
  ),
  is_day_number: matches(sql`trim(${originalCell(FIELD.fecha_proceso)})`, DAY_NUMBER),
  is_country_name: sql`length(trim(${originalCell(FIELD.pais)})) > 2`,
  is_midnight: sql`endswith(${originalCell(FIELD.fecha_proceso)}, ' 00:00:00')`,
  is_year_last: sql`regexp_like(${originalCell(FIELD.fecha_proceso)}, ${`^ *${YEAR_LAST}(?![0-9])`})`,
};

function firstRestorable(): Sql {
  const lines = CODES.flatMap(({ column }) => {
    const code = name(column);
    const isOdd = (form: string): Sql => sql`NOT plain_text AND ${matches(code, form)}`;
    const isOrdinary = sql`NOT ${matches(code, `${NUMBER}|${SCIENTIFIC}|[0-9]{16,}[.,]0+|[0-9]{1,3}`)}`;
    return [
      firstLine(anyOf([isOdd(CODE_FORMS.guarded), isOdd(CODE_FORMS.garbled)])),
      when(sql`count_if(${isOrdinary}) = 0`, firstLine(isOdd(NUMBER))),
    ];
  });
  return sql`least(${join(lines)})`;
}

/** For each assumption that the settings allow, the first line of a file that might call for it. */
export function assumedLines({ assume }: Settings['input']): [Assumption, Sql][] {
  const lines: [Assumption, Sql][] = [
    ['backslashes', firstLine(sql`has_escape`)],
    ['ragged_rows', firstLine(sql`is_ragged`)],
    ['subtotals', firstLine(sql`has_sum_mark AND doubt IS NULL`)],
    ['restored_codes', firstRestorable()],
    ['day_numbers', firstIfMost(sql`is_day_number`)],
    ['country_names', firstIfMost(sql`is_country_name`)],
    ['swapped_dates', when(sql`any(is_year_last)`, firstLine(sql`is_midnight AND NOT is_year_last`))],
  ];
  return lines.filter(([id]) => assume[id] !== false);
}
