import { CalendarX, Info, SlidersHorizontal, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import type { OutputOf } from '../../shared/contract';
import type { Notice } from '../../shared/messages';
import { changesMessage, totalChanges, type ExportResult } from '../../shared/results';
import { useAccepted, useSettings } from '../app/accepted';
import { joinFolderSettings, takeFolderSettings } from '../app/folder';
import { useLocale } from '../app/locale';
import { showOwnFolder } from '../app/places';
import { change } from '../app/recipe';
import { attempt, showView } from '../app/screen';
import { Button } from '../ui/button';
import { Differences } from '../ui/differences';

/** The notices of a plan that are told as they are. */
const TOLD: readonly Notice['code'][] = [
  'folder_nested',
  'settings_unreadable',
  'files_changed',
  'files_missing',
  'rows_outdated',
  'totals_mixed',
  'correction_changed',
  'correction_dropped',
  'slice_by_correction',
  'kept_other_values',
  'kept_now_rejected',
  'moved_beside_resent',
  'stored_without_key',
  'removed_without_key',
  'like_rebuilt_rows',
  'stored_on_swapped_dates',
  'verdicts_changed',
  'values_changed',
  'other_data',
  'source_rows_rebuilt',
  'folder_columns_left',
  'view_rows_added',
  'view_rows_outdated',
  'columns_gained',
  'columns_left_empty',
  'rejected_removed',
];

function OtherSettings({ differences, history }: Pick<ExportResult, 'differences' | 'history'>): ReactNode {
  const { t } = useLocale();
  const isOvertaken = history.standing !== (useAccepted().folder.latest?.id ?? null);
  // New corrections are the week's own work, and no reason to go back.
  const isOnlyWork = differences.every(({ code }) => code === 'difference_corrections_more');
  return (
    <div className="callout">
      <SlidersHorizontal size={16} aria-hidden />
      <div>
        <strong>{t('plan_differences')}</strong>
        <Differences label={t('plan_differences')} differences={differences} />
        {isOvertaken && !isOnlyWork && <strong>{t('plan_overtaken')}</strong>}
      </div>
      {!isOnlyWork && (
        <Button look="link" onClick={() => attempt(isOvertaken ? joinFolderSettings() : takeFolderSettings())}>
          {t(isOvertaken ? 'plan_join' : 'plan_use_folder')}
        </Button>
      )}
    </div>
  );
}

/** What the export changes, with whatever might surprise first. */
export function PlanWarnings({
  result: { plan, metrics, notices, differences, history, keepable, inflation },
  isKeeping,
}: {
  result: OutputOf<'plan'>;
  isKeeping: boolean;
}): ReactNode {
  const { t } = useLocale();
  const { problem } = useAccepted().folder;
  const kept = useSettings().keep_columns;
  const changes = totalChanges(plan);
  // A folder that is lost looks new to the plan.
  const told = [
    ...(problem?.code === 'folder_missing' ? [problem] : []),
    ...notices.filter((one) => TOLD.includes(one.code)),
  ];
  const { code, params } = changesMessage(changes, metrics.rows);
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
      {inflation && (
        <div className="callout">
          <TriangleAlert size={16} aria-hidden />
          <span>{t(inflation.code, inflation.params)}</span>
          <Button look="link" onClick={() => change({ total_basis: 'line' })}>
            {t('total_use_line')}
          </Button>
        </div>
      )}
      {differences.length > 0 && <OtherSettings differences={differences} history={history} />}
      {keepable.length > 0 && (
        <div className="callout">
          <Info size={16} aria-hidden />
          <span>{t('plan_keepable', { columns: keepable.join(', ') })}</span>
          <Button look="link" onClick={() => change({ keep_columns: [...kept, ...keepable] })}>
            {t('plan_keep_again')}
          </Button>
        </div>
      )}
      {told.map((notice, at) => (
        <div key={at} className="callout">
          <Info size={16} aria-hidden />
          <span>{t(notice.code, notice.params)}</span>
          {notice.code === 'rejected_removed' && (
            <Button look="link" onClick={() => showView({ kind: 'changes', changes: { kind: 'rejected' } })}>
              {t('pairs_show')}
            </Button>
          )}
        </div>
      ))}
      {!!(missing || low) && (
        <div className="callout">
          <CalendarX size={16} aria-hidden />
          <span>{t('gaps_summary', { missing: missing ?? 0, low: low ?? 0 })}</span>
          <Button look="link" onClick={() => showOwnFolder('calendar')}>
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
