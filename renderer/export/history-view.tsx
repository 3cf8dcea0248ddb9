import { History, Undo2 } from 'lucide-react';
import type { ReactNode } from 'react';
import type { HistoryEntry } from '../../shared/results';
import { useAccepted } from '../app/accepted';
import { useLocale } from '../app/locale';
import { useData } from '../app/queries';
import { withOutput } from '../app/recipe';
import { FORMAT_NAMES } from '../frame/side-bar';
import { Answer } from '../ui/answer';
import { Button } from '../ui/button';
import { Card } from '../ui/card';
import { Empty, Failure } from '../ui/states';
import { OutputFolder } from './output-folder';
import { useUndoExport } from './use-undo-export';

function Entries({ entries }: { entries: HistoryEntry[] }): ReactNode {
  const { t, format } = useLocale();
  const undo = useUndoExport();
  return (
    <>
      {undo.error && <Failure error={undo.error} />}
      <table className="plain-table history">
        <thead>
          <tr>
            <th>{t('history_when')}</th>
            <th>{t('history_inputs')}</th>
            <th>{t('profile_label')}</th>
            <th className="numeric">{t('rows_exported')}</th>
            <th className="numeric">{t('rows_rejected')}</th>
            <th>{t('history_state')}</th>
          </tr>
        </thead>
        <tbody>
          {entries.map(({ id, timestamp, inputs, profile, format: type, rows, state }) => (
            <tr key={id}>
              <td>{format.moment(timestamp)}</td>
              <td className="wraps">{inputs.join(', ')}</td>
              <td>
                {profile} · {FORMAT_NAMES[type]}
              </td>
              <td className="numeric">{format.number(rows.exported)}</td>
              <td className="numeric">{format.number(rows.rejected)}</td>
              <td>
                {state === 'undoable' ? (
                  <Button icon={Undo2} disabled={undo.isPending} onClick={() => undo.mutate()}>
                    {t('export_undo')}
                  </Button>
                ) : (
                  <span className="badge">{t(`history_${state}`)}</span>
                )}
              </td>
            </tr>
          ))}
        </tbody>
      </table>
    </>
  );
}

export function HistoryView(): ReactNode {
  const { t } = useLocale();
  const accepted = useAccepted();
  const history = useData('history', { recipe: withOutput(accepted) }, { subject: accepted.output });
  return (
    <div className="page">
      <Card title={t('tab_history')}>
        <OutputFolder />
        <Answer query={history}>
          {(entries) =>
            entries.length ? <Entries entries={entries} /> : <Empty icon={History} title={t('history_none')} />
          }
        </Answer>
      </Card>
    </div>
  );
}
