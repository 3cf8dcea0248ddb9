import type { ReactNode } from 'react';
import type { Summary } from '../../shared/review';
import { useLocale } from '../app/locale';
import type { FilterProps } from './date-filter';

export function CountryFilter({
  filters,
  onChange,
  countries,
  counted,
  children,
}: FilterProps & {
  countries: Summary['countries'];
  /** What the countries' rows are. */
  counted: string;
  children: ReactNode;
}): ReactNode {
  const { t, format } = useLocale();
  const chosen = filters.country ?? [];
  const choose = (codes: string[]): void => onChange({ country: codes.length ? codes.toSorted() : null });
  // A chosen country stays listed where this file lacks it, so that it can be switched off.
  const absent = chosen
    .filter((code) => !countries.some(({ country }) => country === code))
    .map((country) => ({ country, rows: 0 }));
  // By code, as in every table, chart and folder.
  const listed = [...countries, ...absent].sort((a, b) => (a.country < b.country ? -1 : 1));
  return (
    <section className="countries">
      <div className="section-head">
        <h2 className="eyebrow">{t('countries')}</h2>
        <small>{counted}</small>
      </div>
      <div className="country-list" role="group" aria-label={t('countries')}>
        <label className="check">
          <input type="checkbox" checked={!chosen.length} onChange={() => choose([])} />
          {t('all_countries')}
        </label>
        {listed.map(({ country, rows }) => (
          <label key={country} className="check">
            <input
              type="checkbox"
              checked={chosen.includes(country)}
              onChange={({ target }) =>
                choose(target.checked ? [...chosen, country] : chosen.filter((code) => code !== country))
              }
            />
            <span className="cut">{format.country(country)}</span>
            <small>{country}</small>
            <span className="count">{format.number(rows)}</span>
          </label>
        ))}
      </div>
      {children}
    </section>
  );
}
