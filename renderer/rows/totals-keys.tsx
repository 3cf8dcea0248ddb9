import type { ReactNode } from 'react';
import type { MessageId } from '../../shared/messages';
import type { View } from '../../shared/review';
import { FIRST_KEYS, totalsHeading } from '../../shared/totals';
import { useLocale } from '../app/locale';
import { showView } from '../app/screen';
import { Button } from '../ui/button';

const PLACES = ['first', 'second', 'third'] as const;

const largestFirst = (column: string): View['sort'] => ({ column, descending: true });

const READY: readonly [title: MessageId, by: string[], sort: View['sort']][] = [
  ['totals_ready_months', FIRST_KEYS, undefined],
  ['totals_ready_materials', ['material'], largestFirst('units')],
  ['totals_ready_routes', ['route'], largestFirst('bonus_share')],
  ['totals_ready_weeks', ['week'], largestFirst('week')],
];

/** Up to three keys, or a ready choice of them. */
export function TotalsKeys({ view, by, keys }: { view: View; by: string[]; keys: string[] }): ReactNode {
  const { t } = useLocale();
  const choose = (at: number, key: string): void => {
    const next = by.toSpliced(at, 1, key).filter((one, place) => one && (one !== key || place === at));
    const isSortGone = by.includes(view.sort?.column ?? '') && !next.includes(view.sort?.column ?? '');
    showView({ ...view, by: next, sort: isSortGone ? undefined : view.sort });
  };
  const ready = view.kind === 'clean' ? READY.filter(([, own]) => own.every((key) => keys.includes(key))) : [];
  return (
    <div className="toolbar totals-keys">
      {PLACES.map((place, at) => (
        <select
          key={place}
          aria-label={t('totals_by', { place })}
          value={by[at] ?? ''}
          disabled={at > by.length}
          onChange={({ target }) => choose(at, target.value)}
        >
          {at > 0 && <option value="">{by[at] ? t('totals_no_key') : `${t('totals_by', { place })}…`}</option>}
          {keys.map((key) => (
            <option key={key} value={key}>
              {totalsHeading(t, key)}
            </option>
          ))}
        </select>
      ))}
      <span className="spacer" />
      <div className="ready" role="group" aria-label={t('totals_ready')}>
        {ready.map(([title, own, sort]) => (
          <Button
            key={title}
            aria-pressed={own.join() === by.join() && sort?.column === view.sort?.column}
            onClick={() => showView({ ...view, by: own, sort })}
          >
            {t(title)}
          </Button>
        ))}
      </div>
    </div>
  );
}
