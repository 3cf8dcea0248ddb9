import { ArrowLeft } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Summary, View } from '../../shared/review';
import { useSettings } from '../app/accepted';
import { useLocale } from '../app/locale';
import { showView, useScreen } from '../app/screen';
import { FileRows } from '../rows/file-rows';
import { Button } from '../ui/button';
import { Dialog } from '../ui/dialog';
import { Segments } from '../ui/fields';

const KINDS = ['changed', 'added', 'removed', 'unchanged'] as const;

const back = (): void => useScreen.setState({ isShowingChanges: false });

/** The rows behind a figure of the plan. */
export function ChangesDialog({ summary }: { summary: Summary }): ReactNode {
  const { t, format } = useLocale();
  const view = useScreen((screen) => screen.views.changes);
  const isKeeping = useSettings().output.existing !== 'replace';
  const scope: NonNullable<View['changes']> = view.changes ?? { kind: 'changed' };
  const slice = scope.date && scope.country ? ` · ${format.country(scope.country)}, ${format.day(scope.date)}` : '';
  return (
    <Dialog title={t('tab_changes') + slice} className="changes" onDismiss={back}>
      <div className="actions">
        <Button icon={ArrowLeft} onClick={back}>
          {t('changes_back')}
        </Button>
        <span className="spacer" />
        <Segments
          label={t('column_change')}
          value={scope.kind}
          choices={[
            ...(isKeeping ? ([...KINDS, 'paired'] as const) : KINDS).map((kind) => [kind, t(`plan_${kind}`)] as const),
            ['rejected', t('plan_rejected_gone')],
          ]}
          onChange={(kind) => showView({ ...view, changes: { ...scope, kind } })}
        />
      </div>
      <FileRows kind="changes" summary={summary} />
    </Dialog>
  );
}
