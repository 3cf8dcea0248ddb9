import { History, Undo2 } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { runName, type PastExport } from '../../shared/results';
import { useLocale } from '../app/locale';
import { useData } from '../app/queries';
import { FORMAT_NAMES } from '../frame/side-bar';
import { Answer } from '../ui/answer';
import { Button } from '../ui/button';
import { Card } from '../ui/card';
import { Empty, Failure } from '../ui/states';
import { useUndoExport } from '../export/use-undo-export';
import { PastExportDialog } from './past-export';
import { Trends } from './trends';

function Entries({
  path,
  entries,
  onOpen,
}: {
  path: string;
  entries: PastExport[];
  onOpen: (id: string) => void;
}): ReactNode {
  const { t, format } = useLocale();
  const undo = useUndoExport(path);
  return (
    <>
      {undo.error && <Failure error={undo.error} />}
      <div className="scrolls exports" tabIndex={0} role="group" aria-label={t('tab_history')}>
        <table className="plain-table history">
          <thead>
            <tr>
              <th>#</th>
              <th>{t('history_when')}</th>
              <th>{t('history_inputs')}</th>
              <th>{t('history_dates')}</th>
              <th>{t('profile_label')}</th>
              <th className="numeric">{t('rows_exported')}</th>
              <th className="numeric">{t('rows_rejected')}</th>
              <th>{t('history_state')}</th>
            </tr>
          </thead>
          <tbody>
            {entries.map((entry) => {
              const { id, timestamp, dates, profile, format: type, rows, state } = entry;
              return (
                <tr key={id}>
                  <td>{Number(id)}</td>
                  <td>
                    <Button look="link" title={t('past_open', { number: Number(id) })} onClick={() => onOpen(id)}>
                      {format.moment(timestamp)}
                    </Button>
                  </td>
                  <td className="wraps">{runName(t, entry)}</td>
                  <td className="wraps">{dates ? format.days(dates.first, dates.last) : '—'}</td>
                  <td className="wraps">
                    {profile} · {FORMAT_NAMES[type]}
                  </td>
                  <td className="numeric">{format.number(rows.exported)}</td>
                  <td className="numeric">{format.number(rows.rejected)}</td>
                  <td>
                    {state === 'undoable' ? (
                      <Button icon={Undo2} disabled={undo.isPending} onClick={() => undo.mutate(id)}>
                        {t(entry.kind ? 'command_undo' : 'export_undo')}
                      </Button>
                    ) : (
                      <span className="badge">{t(`history_${state}`)}</span>
                    )}
                  </td>
                </tr>
              );
            })}
          </tbody>
        </table>
      </div>
    </>
  );
}

export function HistoryView({ path }: { path: string }): ReactNode {
  const { t } = useLocale();
  const history = useData('history', { recipe: { paths: { output: path } } });
  const [openId, setOpenId] = useState<string | null>(null);
  const open = history.data?.find(({ id }) => id === openId);
  return (
    <div className="page">
      <Card title={t('tab_history')}>
        <Answer query={history}>
          {(entries) =>
            entries.length ? (
              <Entries path={path} entries={entries} onOpen={setOpenId} />
            ) : (
              <Empty icon={History} title={t('history_none')} />
            )
          }
        </Answer>
      </Card>
      {history.data && <Trends entries={history.data} onOpen={({ id }) => setOpenId(id)} />}
      {open && <PastExportDialog path={path} entry={open} onClose={() => setOpenId(null)} />}
    </div>
  );
}
