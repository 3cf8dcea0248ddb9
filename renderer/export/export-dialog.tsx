import { useMutation } from '@tanstack/react-query';
import { CircleCheck, FolderOpen, Undo2 } from 'lucide-react';
import { useEffect, useRef, type ReactNode } from 'react';
import { asMessage } from '../../shared/errors';
import { changesMessage, totalChanges, type ExportResult } from '../../shared/results';
import type { Summary } from '../../shared/review';
import { useAccepted } from '../app/accepted';
import { ask } from '../app/bridge';
import { reload } from '../app/documents';
import { useLocale } from '../app/locale';
import { useData } from '../app/queries';
import { change, setOutput, withOutput } from '../app/recipe';
import { attempt, useScreen } from '../app/screen';
import { Scope } from '../frame/scope';
import { FORMAT_NAMES } from '../frame/side-bar';
import { Button } from '../ui/button';
import { Dialog } from '../ui/dialog';
import { Failure, Loading, ProgressBar } from '../ui/states';
import { ChangesDialog } from './changes-dialog';
import { PlanWarnings } from './plan-warnings';
import { OutputFolder } from './output-folder';
import { PlanTable } from './plan-table';
import { refreshHistory, useUndoExport } from './use-undo-export';

const close = (): void => useScreen.setState({ isExporting: false });

function Finished({ result: { metrics, plan, notices } }: { result: ExportResult }): ReactNode {
  const { t } = useLocale();
  const { output } = useAccepted();
  const undo = useUndoExport();
  const { rows, output_info: info } = metrics;
  const changed = changesMessage(totalChanges(plan));
  const rejected = plan.reduce((sum, { action, after }) => sum + (action === 'kept' ? 0 : after.rejected), 0);
  return (
    <Dialog title={t('export_finished_title')} className="export" onDismiss={close}>
      <div className="finished">
        <CircleCheck size={28} aria-hidden />
        <div>
          <strong>
            {t('export_done', { rows: rows.exported, partitions: info.partitions_created, path: info.output_path })}
          </strong>
          <p>{t(changed.code, changed.params)}</p>
          <p>{t('export_rejected_too', { count: rejected })}</p>
          {notices
            .filter(({ code }) => code.startsWith('export_'))
            .map(({ code, params }) => (
              <p key={code}>{t(code, params)}</p>
            ))}
        </div>
      </div>
      {undo.error && <Failure error={undo.error} />}
      <div className="dialog-actions">
        <Button icon={FolderOpen} onClick={() => attempt(ask('showInFolder', { path: output }))}>
          {t('show_in_folder')}
        </Button>
        <Button icon={Undo2} disabled={undo.isPending} onClick={() => undo.mutate(undefined, { onSuccess: close })}>
          {t('export_undo')}
        </Button>
        <span className="spacer" />
        <Button look="primary" onClick={close}>
          {t('close')}
        </Button>
      </div>
    </Dialog>
  );
}

function Refusal({ error }: { error: Error }): ReactNode {
  const { t } = useLocale();
  const { code, params } = asMessage(error);
  const suggestion = params?.suggestion;
  const readAgain = (): void => {
    close();
    attempt(reload());
  };
  return (
    <Failure error={error}>
      {typeof suggestion === 'string' && <Button onClick={() => setOutput(suggestion)}>{t('output_use')}</Button>}
      {(code === 'input_changed' || code === 'list_changed') && (
        <Button onClick={readAgain}>{t('command_reload')}</Button>
      )}
    </Failure>
  );
}

export function ExportDialog({ summary }: { summary: Summary }): ReactNode {
  const { t } = useLocale();
  const accepted = useAccepted();
  const {
    output,
    outputName,
    description: { settings },
  } = accepted;
  const recipe = withOutput(accepted);
  const plan = useData('plan', { recipe }, { subject: null });
  const run = useMutation({
    mutationFn: () => ask('export', { recipe }),
    onSuccess: () => ask('rememberOutput', { name: outputName, path: output }),
    onSettled: () => void refreshHistory(),
  });
  const { reset } = run;
  const isAdding = settings.output.existing === 'add';
  useEffect(() => reset(), [output, isAdding, reset]);
  const isShowingChanges = useScreen((screen) => screen.isShowingChanges);
  const confirm = useRef<HTMLButtonElement>(null);
  useEffect(() => confirm.current?.focus(), [plan.data, isShowingChanges]);
  if (run.data) return <Finished result={run.data} />;
  if (isShowingChanges) return <ChangesDialog summary={summary} />;

  const cancel = run.isPending ? () => attempt(ask('cancel', {})) : close;
  const error = run.error ?? plan.error;
  const { added, removed } = totalChanges(plan.data?.plan ?? []);
  const offersAdding = removed > 0 || (!!error && asMessage(error).code === 'check_removed');
  const setExisting = (existing: 'add' | 'replace'): void => change({ output: { existing } });
  function confirmText(): string {
    if (!plan.data) return t('export_title');
    if (removed) return t('export_remove', { count: removed });
    return isAdding
      ? t('export_add', { count: added })
      : t('export_confirm', { count: plan.data.metrics.rows.exported });
  }
  return (
    <Dialog
      title={`${t('export_title')} · ${settings.profile} · ${FORMAT_NAMES[settings.output.format]}`}
      className="export"
      onDismiss={cancel}
    >
      <Scope />
      <OutputFolder isLocked={run.isPending} />
      {error && <Refusal error={error} />}
      {plan.isPending && <Loading />}
      {plan.data && <PlanWarnings result={plan.data} />}
      {plan.data && <PlanTable plan={plan.data.plan} />}
      {run.isPending ? <ProgressBar /> : plan.data && <p>{t(isAdding ? 'export_about_adding' : 'export_about')}</p>}
      <div className="dialog-actions">
        {isAdding && (
          <Button look="quiet" disabled={run.isPending} onClick={() => setExisting('replace')}>
            {t('existing_replace')}
          </Button>
        )}
        <span className="spacer" />
        <Button onClick={cancel}>{t('cancel')}</Button>
        {offersAdding && (
          <Button ref={confirm} disabled={run.isPending} onClick={() => setExisting('add')}>
            {t('existing_add')}
          </Button>
        )}
        <Button
          key={String(offersAdding)}
          ref={offersAdding ? undefined : confirm}
          look={removed ? 'danger' : 'primary'}
          disabled={!plan.data || run.isPending}
          onClick={() => run.mutate()}
        >
          {confirmText()}
        </Button>
      </div>
    </Dialog>
  );
}
