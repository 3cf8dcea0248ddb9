// The window's other place: what an output folder holds.
import { FolderX } from 'lucide-react';
import { Tabs } from 'radix-ui';
import { useEffect, useState, type ReactNode } from 'react';
import { FOLDER_TABS, type FolderTab } from '../../shared/commands';
import { asMessage } from '../../shared/errors';
import { ask } from '../app/bridge';
import { useFollowedFolder } from '../app/follow-folder';
import { useLocale } from '../app/locale';
import { showFolder } from '../app/places';
import { useData } from '../app/queries';
import { attempt, changeFolderScreen, type FolderScreen } from '../app/screen';
import { CalendarView } from '../calendar/calendar-view';
import { ConnectDialog } from '../connect/connect-dialog';
import { FolderBar } from '../frame/folder-bar';
import { FolderSideBar } from '../frame/folder-side-bar';
import { Notices } from '../frame/notices';
import { TabLabel } from '../frame/tab-label';
import { HistoryView } from '../history/history-view';
import { FolderRows } from '../rows/folder-rows';
import { Answer } from '../ui/answer';
import { Button } from '../ui/button';
import { Empty, Failure } from '../ui/states';

export function FolderDesk({ screen }: { screen: FolderScreen }): ReactNode {
  const { t } = useLocale();
  const { path, tab, filters, views } = screen;
  const recipe = { paths: { output: path }, filters };
  useFollowedFolder(path);
  const query = useData('holdings', { recipe });
  const { data: holdings, error } = query;
  useEffect(() => () => attempt(ask('closeFolder', {})), []);
  const [isConnecting, setIsConnecting] = useState(false);
  const { code, params } = error ? asMessage(error) : {};
  const isEmpty = code === 'folder_holds_nothing' || code === 'input_missing';
  const outer = code === 'folder_inside_output' && String(params?.suggestion);

  function content(): ReactNode {
    if (tab === 'history') return <HistoryView path={path} />;
    if (tab === 'calendar') return <CalendarView path={path} filters={filters} isEmpty={isEmpty} />;
    if (isEmpty) return <Empty icon={FolderX} title={t('folder_nothing_yet')} />;
    if (outer) {
      return (
        <div className="page">
          <Failure error={error}>
            <Button onClick={() => showFolder(outer)}>{t('output_use')}</Button>
          </Failure>
        </div>
      );
    }
    return (
      <div className={holdings ? 'rows-view' : 'page'}>
        <Answer query={query}>
          {(found) => <FolderRows key={tab} view={views[tab]} recipe={recipe} filters={filters} holdings={found} />}
        </Answer>
      </div>
    );
  }

  return (
    <div className="desk" aria-busy={query.isPlaceholderData}>
      <FolderSideBar screen={screen} holdings={holdings} onConnect={() => setIsConnecting(true)} />
      <main>
        <FolderBar path={path} holdings={holdings} />
        <Tabs.Root
          className="tab-root"
          value={tab}
          onValueChange={(value) => changeFolderScreen({ tab: value as FolderTab })}
        >
          <Tabs.List className="tabs">
            {FOLDER_TABS.map((one) => (
              <Tabs.Trigger key={one} value={one}>
                <TabLabel tab={one} count={one === 'rejected' ? holdings?.sides.rejected.rows : null} />
              </Tabs.Trigger>
            ))}
          </Tabs.List>
          <Notices notices={holdings?.notices ?? []} look="warning" />
          <Tabs.Content value={tab} className="tab-content">
            {content()}
          </Tabs.Content>
        </Tabs.Root>
      </main>
      {isConnecting && <ConnectDialog path={path} onClose={() => setIsConnecting(false)} />}
    </div>
  );
}
