import { Tabs } from 'radix-ui';
import type { ReactNode } from 'react';
import { FILE_TABS, type FileTab } from '../../shared/commands';
import type { Summary } from '../../shared/review';
import { useAccepted } from '../app/accepted';
import { isCancelled } from '../app/bridge';
import { runCommand } from '../app/commands';
import { useLocale } from '../app/locale';
import { useSummary } from '../app/queries';
import { showTab, useScreen } from '../app/screen';
import { ExportDialog } from '../export/export-dialog';
import { ReturnedSheet } from '../fixes/returned-sheet';
import { FixesView } from '../fixes/fixes-view';
import { ImportView } from '../import/import-view';
import { FirstRows } from '../import/preview';
import { QualityView } from '../quality/quality-view';
import { FileRows } from '../rows/file-rows';
import { hasOwnRules, RulesView } from '../rules/rules-view';
import { Button } from '../ui/button';
import { Problem } from '../ui/states';
import { Opening } from '../welcome/opening';
import { Banners } from '../frame/banners';
import { FlowBar } from '../frame/flow-bar';
import { SettingsBanners } from '../frame/settings-banners';
import { SideBar } from '../frame/side-bar';
import { TabLabel } from '../frame/tab-label';

function TabList({ summary }: { summary: Summary | undefined }): ReactNode {
  const { t } = useLocale();
  const { recipe } = useAccepted();
  const counts: Partial<Record<FileTab, number>> = {
    rejected: summary?.quality.rejected,
    warned: summary?.rows.warned,
    fixes: summary?.correctionUses.filter(Boolean).length,
  };
  return (
    <Tabs.List className="tabs">
      {FILE_TABS.map((tab) => (
        <Tabs.Trigger key={tab} value={tab} disabled={!summary && tab !== 'import'}>
          <TabLabel tab={tab} count={counts[tab]} />
          {tab === 'rules' && hasOwnRules(recipe) && (
            <span className="dot" role="img" aria-label={t('rules_changed')} title={t('rules_changed')} />
          )}
        </Tabs.Trigger>
      ))}
    </Tabs.List>
  );
}

function TabView({ tab, summary }: { tab: FileTab; summary: Summary }): ReactNode {
  if (tab === 'quality') return <QualityView quality={summary.quality} />;
  if (tab === 'fixes') return <FixesView summary={summary} />;
  if (tab === 'rules') return <RulesView summary={summary} />;
  return tab !== 'import' && <FileRows key={tab} kind={tab} summary={summary} />;
}

function Stopped({ title, text }: { title?: string; text: string }): ReactNode {
  const { t } = useLocale();
  return (
    <div className="page">
      <Problem title={title} text={text}>
        <Button look="primary" onClick={() => runCommand('reload')}>
          {t('command_reload')}
        </Button>
        <Button onClick={() => runCommand('close_file')}>{t('command_close_file')}</Button>
      </Problem>
    </div>
  );
}

export function Desk(): ReactNode {
  const { t } = useLocale();
  const chosenTab = useScreen((screen) => screen.tab);
  const isExporting = useScreen((screen) => screen.isExporting);
  const isWorkerStopped = useScreen((screen) => screen.isWorkerStopped);
  const { data, error, isPlaceholderData } = useSummary();
  const summary = isWorkerStopped ? undefined : data;
  const isInterrupted = isWorkerStopped || isCancelled(error);
  // A file that cannot be read is mended in the import view.
  const tab = error && !isInterrupted ? 'import' : chosenTab;

  function content(): ReactNode {
    if (isWorkerStopped) return <Stopped title={t('worker_title')} text={t('worker_stopped')} />;
    if (isInterrupted) return <Stopped text={t('cancelled')} />;
    if (tab === 'import') return <ImportView summary={summary} error={error} />;
    if (summary) return <TabView tab={tab} summary={summary} />;
    return (
      <Opening heading="h2">
        <FirstRows />
      </Opening>
    );
  }

  return (
    <div className="desk" aria-busy={isPlaceholderData}>
      <SideBar summary={summary} />
      <main>
        <FlowBar rows={summary?.rows} />
        <Tabs.Root className="tab-root" value={tab} onValueChange={(value) => showTab(value as FileTab)}>
          <TabList summary={summary} />
          <div className="banners">
            <SettingsBanners />
            {summary && <Banners summary={summary} />}
          </div>
          <Tabs.Content value={tab} className="tab-content">
            {content()}
          </Tabs.Content>
        </Tabs.Root>
      </main>
      {isExporting && summary && <ExportDialog summary={summary} />}
      {(summary || error) && <ReturnedSheet files={summary?.files.map(({ name }) => name) ?? []} />}
    </div>
  );
}
