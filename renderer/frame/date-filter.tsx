import { Calendar } from 'lucide-react';
import { useRef, type ReactNode } from 'react';
import type { Selection } from '../../shared/catalogue/choices';
import { useLocale } from '../app/locale';
import { complain } from '../app/screen';
import { dateParts, notADate, readDate, writeDate } from '../app/typed-values';
import { Button } from '../ui/button';
import { DraftInput, Field, type Choice } from '../ui/fields';

/** `start/end` of the run of `length` months that holds this one. */
function rangeOf(month: string, length: number): string {
  const [year, first] = [Number(month.slice(0, 4)), Math.floor((Number(month.slice(5)) - 1) / length) * length];
  return [Date.UTC(year, first, 1), Date.UTC(year, first + length, 0)]
    .map((time) => new Date(time).toISOString().slice(0, 10))
    .join('/');
}

function DateField({
  label,
  value,
  near,
  onChange,
}: {
  label: string;
  value: string | null;
  near: string;
  onChange: (iso: string | null) => void;
}): ReactNode {
  const { t, locale } = useLocale();
  const picker = useRef<HTMLInputElement>(null);
  const commit = (text: string): void => {
    const iso = text ? readDate(text, locale) : null;
    if (iso === undefined) complain(notADate(text, locale));
    else onChange(iso);
  };
  // The platform's own field is only the calendar, since its text does not follow the chosen language.
  return (
    <Field label={label}>
      {(id) => (
        <div className="date-field">
          <DraftInput
            id={id}
            value={value ? writeDate(value, locale) : ''}
            placeholder={dateParts(locale)
              .map((part) => t('date_letters', { part }))
              .join('/')}
            onCommit={commit}
          />
          <input
            ref={picker}
            type="date"
            tabIndex={-1}
            aria-hidden
            value={value ?? near}
            onChange={({ target }) => onChange(target.value || null)}
          />
          <Button
            look="quiet"
            icon={Calendar}
            label={t('date_calendar', { field: label })}
            onClick={() => picker.current?.showPicker()}
          />
        </div>
      )}
    </Field>
  );
}

export interface FilterProps {
  filters: Selection;
  onChange: (changes: Partial<Selection>) => void;
}

export function DateFilter({ filters, onChange, months }: FilterProps & { months: string[] }): ReactNode {
  const { t, format } = useLocale();
  const { start_date: start, end_date: end } = filters;
  const setRange = (from: string | null | undefined, to: string | null | undefined): void =>
    onChange({ start_date: from || null, end_date: to || null });
  const quarters = [
    ...new Map(
      months.map((month): Choice => [
        rangeOf(month, 3),
        t('date_quarter', { quarter: Math.ceil(Number(month.slice(5)) / 3), year: month.slice(0, 4) }),
      ]),
    ),
  ];
  const single = months.map((month): Choice => [
    rangeOf(month, 1),
    format.day(`${month}-01`, { month: 'long', year: 'numeric' }),
  ]);
  const range = `${start ?? ''}/${end ?? ''}`;
  const isCustom = range !== '/' && ![...quarters, ...single].some(([value]) => value === range);
  const options = (choices: Choice[]): ReactNode =>
    choices.map(([value, text]) => (
      <option key={value} value={value}>
        {text}
      </option>
    ));
  const near = (month: string | undefined, side: number): string =>
    month ? (rangeOf(month, 1).split('/')[side] ?? '') : '';
  return (
    <section>
      <h2 className="eyebrow">{t('dates')}</h2>
      <select
        aria-label={t('date_preset')}
        value={range}
        onChange={({ target }) => setRange(target.value.split('/')[0], target.value.split('/')[1])}
      >
        <option value="/">{t('all_dates')}</option>
        {isCustom && <option value={range}>{t('date_custom')}</option>}
        <optgroup label={t('date_quarters')}>{options(quarters)}</optgroup>
        <optgroup label={t('date_months')}>{options(single)}</optgroup>
      </select>
      <div className="pair">
        {/* Moving a range later starts with its first day, so an end that is then too early gives way. */}
        <DateField
          label={t('date_start')}
          value={start}
          near={near(months[0], 0)}
          onChange={(iso) => setRange(iso, iso && end && end < iso ? null : end)}
        />
        <DateField
          label={t('date_end')}
          value={end}
          near={near(months.at(-1), 1)}
          onChange={(iso) => setRange(start, iso)}
        />
      </div>
    </section>
  );
}
