import { ChevronRight, Download, Ellipsis, Redo2, Undo2 } from 'lucide-react';
import { Fragment, type ReactNode } from 'react';
import type { RowCounts } from '../../shared/results';
import { runCommand } from '../app/commands';
import { useLocale } from '../app/locale';
import { redo, undo, useEditor } from '../app/recipe';
import { Button } from '../ui/button';
import { Menu } from '../ui/menu';

const STEPS = [
  ['read', 'rows_read', 'scope_file'],
  ['rejected', 'rows_rejected', 'scope_file'],
  ['filtered_out', 'rows_filtered_out', 'flow_outside'],
  ['exported', 'rows_to_export', 'scope_selection'],
] as const;

const MORE = ['save_recipe', 'open_recipe', 'copy_command', 'report', 'spark_job'] as const;

export function FlowBar({ rows }: { rows: RowCounts | undefined }): ReactNode {
  const { t, format } = useLocale();
  const canUndo = useEditor(({ past }) => past.length > 0);
  const canRedo = useEditor(({ future }) => future.length > 0);
  return (
    <div className="flow-bar">
      <div className="flow" role="status" aria-label={t('flow_label')}>
        {STEPS.map(([key, title, scope], at) => (
          <Fragment key={key}>
            {at > 0 && <ChevronRight size={16} aria-hidden />}
            <div className={`step ${key}`}>
              <span>{t(title)}</span>
              <strong data-testid={key}>{rows ? format.number(rows[key]) : '—'}</strong>
              <small>{t(scope)}</small>
            </div>
          </Fragment>
        ))}
      </div>
      <Button look="quiet" icon={Undo2} label={t('command_undo')} disabled={!canUndo} onClick={undo} />
      <Button look="quiet" icon={Redo2} label={t('command_redo')} disabled={!canRedo} onClick={redo} />
      <Menu
        trigger={<Button look="quiet" icon={Ellipsis} label={t('more_actions')} disabled={!rows} />}
        items={MORE.map((id) => [t(`command_${id}`), () => runCommand(id)])}
      />
      <Button look="primary" className="large" icon={Download} disabled={!rows} onClick={() => runCommand('export')}>
        {t('command_export')}
      </Button>
      <div className="flow-shares" aria-hidden>
        {STEPS.slice(1).map(([key]) => (
          <span key={key} className={key} style={{ flexGrow: rows?.[key] ?? 0 }} />
        ))}
      </div>
    </div>
  );
}
