import { useState, type ReactNode } from 'react';
import { planTotals, type PlanEntry } from '../../shared/results';
import { useLocale } from '../app/locale';
import { Button } from '../ui/button';

const AT_A_TIME = 100;
/** What is at stake comes first. */
const ORDER: readonly PlanEntry['action'][] = ['replaced', 'new', 'kept'];

export function PlanTable({ plan }: { plan: PlanEntry[] }): ReactNode {
  const { t, format } = useLocale();
  const [shown, setShown] = useState(AT_A_TIME);
  if (!plan.length) return <p className="state">{t('plan_empty')}</p>;
  const rowsText = ({ action, before, after }: PlanEntry, side: 'clean' | 'rejected'): string =>
    [...(action === 'replaced' ? [before[side]] : []), after[side]].map((count) => format.number(count)).join(' → ');
  const entries = plan.toSorted((a, b) => ORDER.indexOf(a.action) - ORDER.indexOf(b.action)).slice(0, shown);
  return (
    <>
      <strong>{t('plan_summary', planTotals(plan))}</strong>
      <div className="scrolls plan" tabIndex={0} role="group" aria-label={t('plan_title')}>
        <table className="plain-table">
          <thead>
            <tr>
              <th>{t('field_fecha_proceso')}</th>
              <th>{t('field_pais')}</th>
              <th>{t('plan_action')}</th>
              <th className="numeric">{t('plan_clean')}</th>
              <th className="numeric">{t('plan_rejected')}</th>
            </tr>
          </thead>
          <tbody>
            {entries.map((entry) => (
              <tr key={`${entry.date} ${entry.country}`}>
                <td>{entry.date ? format.day(entry.date) : t('plan_unreadable')}</td>
                <td>{entry.country ? format.country(entry.country) : t('plan_unreadable')}</td>
                <td>
                  <span className={`badge ${entry.action}`}>{t(`plan_${entry.action}`)}</span>
                </td>
                <td className="numeric">{rowsText(entry, 'clean')}</td>
                <td className="numeric">{rowsText(entry, 'rejected')}</td>
              </tr>
            ))}
          </tbody>
        </table>
        {plan.length > shown && (
          <Button look="quiet" onClick={() => setShown(shown * 4)}>
            {t('plan_show_more', { count: plan.length - shown })}
          </Button>
        )}
      </div>
    </>
  );
}
