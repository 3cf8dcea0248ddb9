import { useState, type ReactNode } from 'react';
import { byStake, CHANGE_KINDS, planTotals, showsBefore, type Changes, type PlanEntry } from '../../shared/results';
import { useLocale } from '../app/locale';
import { showView } from '../app/screen';
import { Button } from '../ui/button';

const AT_A_TIME = 100;
const SIGNS = { added: '+', removed: '−', unchanged: '' };

export function PlanTable({ plan }: { plan: PlanEntry[] }): ReactNode {
  const { t, format } = useLocale();
  const [shown, setShown] = useState(AT_A_TIME);
  if (!plan.length) return <p className="state">{t('plan_empty')}</p>;
  const rowsText = (entry: PlanEntry, side: 'clean' | 'rejected'): string =>
    [...(showsBefore(entry) ? [entry.before[side]] : []), entry.after[side]]
      .map((count) => format.number(count))
      .join(' → ');
  const entries = plan.toSorted(byStake).slice(0, shown);
  const figure = ({ date, country, changes }: PlanEntry, kind: keyof Changes): ReactNode =>
    date && country && changes[kind] ? (
      <Button
        look="link"
        className={kind}
        title={t('rows_show')}
        onClick={() => showView({ kind: 'changes', changes: { kind, date, country } })}
      >
        {SIGNS[kind]}
        {format.number(changes[kind])}
      </Button>
    ) : (
      '–'
    );
  return (
    <>
      <p>{t('plan_summary', planTotals(plan))}</p>
      <div className="scrolls plan" tabIndex={0} role="group" aria-label={t('plan_title')}>
        <table className="plain-table">
          <thead>
            <tr>
              <th>{t('field_fecha_proceso')}</th>
              <th>{t('field_pais')}</th>
              <th>{t('plan_action')}</th>
              <th className="numeric">{t('plan_clean')}</th>
              {CHANGE_KINDS.map((kind) => (
                <th key={kind} className="numeric">
                  {t(`plan_${kind}`)}
                </th>
              ))}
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
                {CHANGE_KINDS.map((kind) => (
                  <td key={kind} className="numeric">
                    {figure(entry, kind)}
                  </td>
                ))}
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
