import { CalendarX, Info, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Notice } from '../../shared/messages';
import { changesMessage, totalChanges, type ExportResult } from '../../shared/results';
import { useLocale } from '../app/locale';
import { showView, useScreen } from '../app/screen';
import { Button } from '../ui/button';

/** The notices of a plan that are told as they are. */
const TOLD: readonly Notice['code'][] = [
  'correction_changed',
  'view_rows_added',
  'view_rows_outdated',
  'columns_gained',
  'columns_left_empty',
  'rejected_removed',
];

/** What the export changes, with whatever might surprise first. */
export function PlanWarnings({
  result: { plan, notices },
  isKeeping,
}: {
  result: ExportResult;
  isKeeping: boolean;
}): ReactNode {
  const { t } = useLocale();
  const changes = totalChanges(plan);
  const { code, params } = changesMessage(changes);
  const paramsOf = (wanted: string): Record<string, unknown> | undefined =>
    notices.find((notice) => notice.code === wanted)?.params;
  const [missing, low] = ['slice_missing', 'slice_low'].map((gap) => Number(paramsOf(gap)?.count ?? 0));
  return (
    <>
      {changes.removed > 0 && !isKeeping && (
        <div className="callout danger" role="alert">
          <TriangleAlert size={16} aria-hidden />
          <span>
            <strong>{t('removal_title', { count: changes.removed })}</strong>{' '}
            {t('removal_text', { count: Number(paramsOf('rows_removed')?.sliceCount) })}
          </span>
        </div>
      )}
      {notices
        .filter((notice) => TOLD.includes(notice.code))
        .map((notice, at) => (
          <div key={at} className="callout">
            <Info size={16} aria-hidden />
            <span>{t(notice.code, notice.params)}</span>
          </div>
        ))}
      {!!(missing || low) && (
        <div className="callout">
          <CalendarX size={16} aria-hidden />
          <span>{t('gaps_summary', { missing: missing ?? 0, low: low ?? 0 })}</span>
          <Button look="link" onClick={() => useScreen.setState({ isExporting: false, tab: 'calendar' })}>
            {t('gaps_show')}
          </Button>
        </div>
      )}
      {plan.length > 0 && (
        <div className="page-head">
          <strong data-testid="changes">{t(code, params)}</strong>
          {code !== 'changes_none' && (
            <Button look="link" onClick={() => showView({ kind: 'changes', changes: { kind: 'changed' } })}>
              {t('changes_show')}
            </Button>
          )}
        </div>
      )}
    </>
  );
}
