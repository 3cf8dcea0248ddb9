import { useMutation } from '@tanstack/react-query';
import { CircleCheck, FolderOpen, Plug, Table2, Undo2 } from 'lucide-react';
import { useEffect, useRef, useState, type ReactNode } from 'react';
import { asMessage } from '../../shared/errors';
import { changesMessage, doneMessage, totalChanges, type ExportResult } from '../../shared/results';
import type { Summary } from '../../shared/review';
import { useAccepted } from '../app/accepted';
import { ask } from '../app/bridge';
import { reload } from '../app/documents';
import { afterExport, setOutput, takeFolderSettings } from '../app/folder';
import { useLocale } from '../app/locale';
import { showFolder } from '../app/places';
import { queryClient, useData } from '../app/queries';
import { change, useEditor, withOutput } from '../app/recipe';
import { attempt, showError, useScreen } from '../app/screen';
import { GivenFilters } from '../frame/given-filters';
import { Scope } from '../frame/scope';
import { FORMAT_NAMES } from '../frame/side-bar';
import { Button } from '../ui/button';
import { Dialog } from '../ui/dialog';
import { Failure, Loading, Problem, ProgressBar } from '../ui/states';
import { ChangesDialog } from './changes-dialog';
import { ConnectDialog } from '../connect/connect-dialog';
import { ReplaceOrKeep, WhichStay, type Existing } from './existing-rows';
import { PlanWarnings } from './plan-warnings';
import { OutputFolder } from './output-folder';
import { PlanTable } from './plan-table';
import { useUndoExport } from './use-undo-export';

const close = (): void => useScreen.setState({ isExporting: false });

/** `rejected` are the input's own, and not the earlier ones that stay beside them. */
function Finished({ result, rejected }: { result: ExportResult; rejected: number }): ReactNode {
  const { metrics, plan, notices, history } = result;
  const { t } = useLocale();
  const { path: output } = useAccepted().folder;
  const undo = useUndoExport(output);
  const [isConnecting, setIsConnecting] = useState(false);
  if (isConnecting) return <ConnectDialog path={output} onClose={() => setIsConnecting(false)} />;
  const [done, changed] = [doneMessage(metrics), changesMessage(totalChanges(plan), metrics.rows)];
  return (
    <Dialog title={t('export_finished_title')} className="export" onDismiss={close}>
      <div className="finished">
        <CircleCheck size={28} aria-hidden />
        <div>
          <strong>{t(done.code, done.params)}</strong>
          <p>{t(changed.code, changed.params)}</p>
          <p>{t('export_rejected_too', { count: rejected })}</p>
          {notices
            .filter(({ code }) => code.startsWith('export_'))
            .map(({ code, params }) => (
              <p key={code}>{t(code, params)}</p>
            ))}
          <Button icon={Plug} onClick={() => setIsConnecting(true)}>
            {t('connect_command')}
          </Button>
        </div>
      </div>
      {undo.error && <Failure error={undo.error} />}
      <div className="dialog-actions">
        <Button icon={FolderOpen} onClick={() => attempt(ask('showInFolder', { path: output }))}>
          {t('show_in_folder')}
        </Button>
        <Button icon={Undo2} disabled={undo.isPending} onClick={() => undo.mutate(history.next, { onSuccess: close })}>
          {t('export_undo')}
        </Button>
        <span className="spacer" />
        <Button icon={Table2} onClick={() => showFolder(output, 'clean')}>
          {t('folder_see')}
        </Button>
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
  const { folder } = useAccepted();
  const isSample = useEditor((editor) => editor.isSample);
  const backToFolder = folder.latest && (
    <Button onClick={() => attempt(takeFolderSettings())}>{t('plan_use_folder')}</Button>
  );
  const { advice, difference } = params ?? {};
  if (typeof advice === 'object' && advice.code === 'advice_extend' && typeof difference === 'object') {
    const { missing = '', extra = '' } = difference.params ?? {};
    const text = [
      missing && t('extend_missing', { missing }),
      extra && t('extend_extra', { extra }),
      t('extend_about'),
    ];
    return (
      <Problem title={t('extend_title')} text={text.filter(Boolean).join(' ')}>
        <Button onClick={() => change({ output: { columns: 'extend' } })}>{t('extend_accept')}</Button>
        {backToFolder}
      </Problem>
    );
  }
  const readAgain = (): void => {
    close();
    attempt(reload());
  };
  return (
    <Failure error={error}>
      {code.startsWith('folder_other_') && backToFolder}
      {typeof suggestion === 'string' && !isSample && (
        <Button onClick={() => attempt(setOutput(suggestion))}>{t('output_use')}</Button>
      )}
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
    folder: { path: output },
    description: { settings },
  } = accepted;
  const recipe = withOutput(accepted);
  const plan = useData('plan', { recipe }, { subject: null });
  const [answered, setAnswered] = useState<{ existing: Existing; output: string } | null>(null);
  const run = useMutation({
    mutationFn: () => ask('export', { recipe, planned: plan.data?.history }),
    onSuccess: (result) => afterExport(accepted, result).catch(showError),
    async onError(error) {
      if (asMessage(error).code !== 'plan_outdated') return;
      setAnswered(null);
      await queryClient.resetQueries({
        predicate: ({ queryKey: [channel] }) => channel === 'plan' || channel === 'page',
      });
    },
  });
  const { reset } = run;
  const { existing, columns } = settings.output;
  useEffect(() => reset(), [output, existing, columns, reset]);
  const [hasChosen, setHasChosen] = useState(false);
  const answer = answered?.output === output ? answered.existing : null;
  const isShowingChanges = useScreen((screen) => screen.isShowingChanges);
  const confirm = useRef<HTMLButtonElement>(null);
  // It does not take the focus from a choice that the user is making.
  useEffect(() => {
    if (!document.activeElement?.closest('.options')) confirm.current?.focus();
  }, [plan.data, isShowingChanges]);
  if (run.data) return <Finished result={run.data} rejected={summary.quality.rejected} />;
  if (isShowingChanges) return <ChangesDialog summary={summary} />;

  const cancel = run.isPending ? () => attempt(ask('cancel', {})) : close;
  const error = run.error ?? plan.error;
  const { added, removed } = totalChanges(plan.data?.plan ?? []);
  const isKeeping = existing !== 'replace';
  const removesRows = removed > 0 || (!!error && asMessage(error).code === 'check_removed');
  const isAsking = isKeeping && (!!answer || removesRows || !!plan.data?.sameDeliveries);
  const isUndecided = isAsking && answer !== existing;
  const offersKeeping = isKeeping || removesRows || !!plan.data?.metrics.rejected_removed || hasChosen;
  function confirmText(): string {
    if (!plan.data || isUndecided) return t('export_title');
    if (removed) return t('export_remove', { count: removed });
    if (isKeeping) return added ? t('export_add', { count: added }) : t('export_title');
    return t('export_confirm', { count: plan.data.metrics.rows.exported });
  }
  return (
    <Dialog
      title={`${t('export_title')} · ${settings.profile} · ${FORMAT_NAMES[settings.output.format]}`}
      className="export"
      onDismiss={cancel}
    >
      <Scope filters={settings.filters} />
      <OutputFolder isLocked={run.isPending} />
      <GivenFilters summary={summary} look="callout" />
      {error && <Refusal error={error} />}
      {offersKeeping && (
        <ReplaceOrKeep isLocked={run.isPending} onChange={() => (setAnswered(null), setHasChosen(true))} />
      )}
      {isAsking && (
        <WhichStay
          answer={answer}
          isLocked={run.isPending}
          onAnswer={(chosen) => setAnswered({ existing: chosen, output })}
        />
      )}
      {plan.isPending && <Loading />}
      {plan.data && !isUndecided && <PlanWarnings result={plan.data} isKeeping={isKeeping} />}
      {plan.data && !isAsking && <PlanTable plan={plan.data.plan} />}
      {run.isPending ? <ProgressBar /> : plan.data && !offersKeeping && <p>{t('export_about')}</p>}
      <div className="dialog-actions">
        <Button ref={removed ? confirm : undefined} onClick={cancel}>
          {t('cancel')}
        </Button>
        <Button
          ref={removed ? undefined : confirm}
          look={removed && !isUndecided ? 'danger' : 'primary'}
          disabled={!plan.data || isUndecided || run.isPending}
          onClick={() => run.mutate()}
        >
          {confirmText()}
        </Button>
      </div>
    </Dialog>
  );
}
