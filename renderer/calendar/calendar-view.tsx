import { CalendarDays } from 'lucide-react';
import { Fragment, useState, type ReactNode } from 'react';
import { daysAmong, gapsAmong, type Gap, type PlanEntry } from '../../shared/results';
import type { Calendar } from '../../shared/review';
import { isSelected, type Selection } from '../../shared/catalogue/choices';
import { capitalised, useLocale } from '../app/locale';
import { useData } from '../app/queries';
import { useEditor, withOutput } from '../app/recipe';
import { Answer } from '../ui/answer';
import { Button } from '../ui/button';
import { Card } from '../ui/card';
import { Empty } from '../ui/states';
import { emptyBetween, type EmptyMonths } from './empty-months';

const MONTHS_AT_A_TIME = 6;
const MONTH_NAME = { month: 'long', year: 'numeric' } as const;
const STATES = ['stored', 'new', 'low', 'missing'] as const;
/** So that no state is told by its colour alone. */
const SIGNS = { stored: '', new: '', low: '▼', missing: '✕' };

interface Days {
  slices: Map<string, PlanEntry>;
  gaps: Map<string, Gap>;
}

function Day({ date, country, days }: { date: string; country: string; days: Days }): ReactNode {
  const { t, format } = useLocale();
  const [slice, gap] = [days.slices.get(country + date), days.gaps.get(country + date)];
  if (!slice && !gap) return <td />;
  const rows = slice?.after.clean ?? 0;
  const isOfFile = slice?.action !== 'kept' || slice.changes.unchanged > 0;
  const state = gap ? (rows ? 'low' : 'missing') : isOfFile ? 'new' : 'stored';
  const about = t('calendar_day', {
    country: format.country(country),
    date: format.day(date),
    rows,
    state: t(`calendar_${state}`),
  });
  const text = gap ? `${about} ${t('calendar_usual', { rows: Math.round(gap.usual) })}` : about;
  return (
    <td className={`day ${state}`} title={text} aria-label={text}>
      {SIGNS[state] || (rows < 1000 ? rows : `${Math.floor(rows / 1000)}k`)}
    </td>
  );
}

function Month({ month, countries, days }: { month: string; countries: string[]; days: Days }): ReactNode {
  const { format } = useLocale();
  const dates = Array.from({ length: 31 }, (_, at) =>
    new Date(Date.parse(`${month}-01`) + at * 864e5).toISOString().slice(0, 10),
  );
  return (
    <table className="calendar">
      <caption>{capitalised(format.day(`${month}-01`, MONTH_NAME))}</caption>
      <thead>
        <tr>
          <td />
          {dates.map((date) =>
            date.startsWith(month) ? (
              <th key={date} scope="col">
                <small>{format.day(date, { weekday: 'narrow' })}</small>
                {Number(date.slice(8))}
              </th>
            ) : (
              <td key={date} />
            ),
          )}
        </tr>
      </thead>
      <tbody>
        {countries.map((country) => (
          <tr key={country}>
            <th scope="row" className="cut">
              {format.country(country)}
            </th>
            {dates.map((date) =>
              date.startsWith(month) ? (
                <Day key={date} {...{ date, country, days }} />
              ) : (
                <td key={date} className="outside" />
              ),
            )}
          </tr>
        ))}
      </tbody>
    </table>
  );
}

interface MonthsProps {
  calendar: Calendar;
  filters: Selection;
  hasFile: boolean;
}

const WEEK_MS = 7 * 864e5;

interface VerdictProps {
  judged: Gap[];
  countries: string[];
  emptyMonths: number;
}

/** It vouches only for the days that could be judged, and for none where whole months are empty. */
function Verdict({ judged, countries, emptyMonths }: VerdictProps): ReactNode {
  const { t, format } = useLocale();
  const { missing, low } = gapsAmong(judged);
  const [first, last] = [judged[0], judged.at(-1)];
  function ofDays(): string {
    if (missing.length || low.length) return t('gaps_summary', { missing: daysAmong(missing), low: daysAmong(low) });
    return first && last && !emptyMonths
      ? t('gaps_none', { days: format.days(first.date, last.date) })
      : t('gaps_unknown');
  }
  const joinedLate = countries.filter((code) => {
    const own = judged.find(({ country }) => country === code);
    return !!first && (!own || Date.parse(own.date) - Date.parse(first.date) >= WEEK_MS);
  });
  return (
    <strong>
      {emptyMonths > 0 && `${t('calendar_empty_months', { count: emptyMonths })} `}
      {ofDays()}
      {joinedLate.length > 0 && ` ${t('gaps_unknown_for', { countries: joinedLate.map(format.country).join(', ') })}`}
    </strong>
  );
}

function Fold({ months: { first, last } }: { months: EmptyMonths }): ReactNode {
  const { t, format } = useLocale();
  const months = format.days(`${first}-01`, `${last}-01`, MONTH_NAME);
  return <p className="empty-months">{capitalised(t('calendar_no_rows', { months }))}</p>;
}

function Months({ calendar: { slices: all, judged: everyJudged }, filters, hasFile }: MonthsProps): ReactNode {
  const { t } = useLocale();
  const [shown, setShown] = useState(MONTHS_AT_A_TIME);
  const judged = everyJudged.filter(isSelected(filters));
  const { missing, low } = gapsAmong(judged);
  const gaps = [...missing, ...low];
  const slices = all.filter(({ after }) => after.clean).filter(isSelected(filters));
  const byDay = <T extends Pick<PlanEntry, 'date' | 'country'>>(items: T[]): Map<string, T> =>
    new Map(items.map((item) => [`${item.country}${item.date}`, item]));
  const days = { slices: byDay(slices), gaps: byDay(gaps) };
  const months = [...new Set([...slices, ...gaps].flatMap(({ date }) => date?.slice(0, 7) ?? []))].sort().reverse();
  const countries = [...new Set([...slices, ...gaps].flatMap(({ country }) => country ?? []))].sort();
  if (!months.length) return <Empty icon={CalendarDays} title={t('rows_none_clean')} />;
  const folds = months.map((month, at) => emptyBetween(months[at + 1], month));
  return (
    <>
      <div className="page-head">
        <Verdict
          judged={judged}
          countries={countries}
          emptyMonths={folds.reduce((sum, fold) => sum + (fold?.count ?? 0), 0)}
        />
        <div className="legend">
          {STATES.filter((state) => hasFile || state !== 'new').map((state) => (
            <span key={state}>
              <span className={`day ${state}`} aria-hidden>
                {SIGNS[state] || 9}
              </span>{' '}
              {t(`calendar_${state}`)}
            </span>
          ))}
        </div>
      </div>
      {months.slice(0, shown).map((month, at) => (
        <Fragment key={month}>
          <Month {...{ month, countries, days }} />
          {folds[at] && <Fold months={folds[at]} />}
        </Fragment>
      ))}
      {months.length > shown && (
        <Button look="quiet" onClick={() => setShown(2 * shown)}>
          {t('plan_show_more', { count: months.length - shown })}
        </Button>
      )}
    </>
  );
}

interface Props {
  path: string;
  filters: Selection;
  /** Nothing has been exported there. */
  isEmpty: boolean;
}

/** With the rows of the open file too, where that is for this folder and could be exported there. */
export function CalendarView({ path, filters, isEmpty }: Props): ReactNode {
  const { t } = useLocale();
  const accepted = useEditor((editor) => (editor.accepted?.folder.path === path ? editor.accepted : null));
  const withFile = useData('calendar', { recipe: accepted ? withOutput(accepted) : {} }, { isEnabled: !!accepted });
  const hasFile = !!accepted && !withFile.error;
  const stored = useData(
    'storedCalendar',
    { recipe: { paths: { output: path } } },
    { isEnabled: !hasFile && !isEmpty },
  );
  if (isEmpty && !hasFile) return <Empty icon={CalendarDays} title={t('folder_nothing_yet')} />;
  return (
    <div className="page">
      <Card title={t('calendar_title')}>
        <p>{t(hasFile ? 'calendar_about' : 'calendar_about_stored')}</p>
        <Answer query={hasFile ? withFile : stored}>
          {(calendar) => <Months {...{ calendar, filters, hasFile }} />}
        </Answer>
      </Card>
    </div>
  );
}
