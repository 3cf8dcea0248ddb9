import { FolderInput } from 'lucide-react';
import { useEffect, useState, type ReactNode } from 'react';
import type { Inspection } from '../../shared/results';
import type { Summary } from '../../shared/review';
import { useAccepted } from '../app/accepted';
import { useLocale } from '../app/locale';
import { showTab } from '../app/screen';
import { Card } from '../ui/card';
import { SelectField } from '../ui/fields';
import { Empty, Loading, ProgressBar } from '../ui/states';
import { Assumed } from './assumed';
import { ColumnChoices, ReadingChoices } from './choices';
import { KeptColumns } from './kept-columns';
import { LineAccount } from './line-account';
import { Preview, useInspection } from './preview';
import { Question } from './question';

const MOST_INSPECTED = 50;

function RawLines({ found }: { found: Inspection }): ReactNode {
  const { t } = useLocale();
  return (
    <Card title={t('import_raw')}>
      <div className="raw-lines" tabIndex={0}>
        {found.rawLines.map(({ line, text }) => (
          <div key={line} className={line === found.headerLine ? 'is-header' : ''}>
            <span>{line}</span>
            {text.replaceAll('\t', ' ⇥ ')}
          </div>
        ))}
      </div>
    </Card>
  );
}

export function ImportView({ summary, error }: { summary: Summary | undefined; error: Error | null }): ReactNode {
  const { t } = useLocale();
  const { input } = useAccepted().recipe;
  const { data: files, isPending } = useInspection(MOST_INSPECTED);
  const [chosen, setChosen] = useState<number | null>(null);
  // Once the user is here to mend the file, the view stays while each choice is tried.
  useEffect(() => void (error && showTab('import')), [error]);
  const index = chosen ?? Math.max(0, files?.findIndex(({ problem }) => problem) ?? 0);
  const found = files?.[index];
  const read = summary?.files.find(({ name }) => name === found?.name);
  return (
    <div className="page">
      {error && <Question error={error} found={found} />}
      {!error && !summary && (
        <div className="floating delayed">
          <ProgressBar />
        </div>
      )}
      {isPending && <Loading />}
      {files?.length === 0 && !error && <Empty icon={FolderInput} title={t('import_of_folder')} />}
      {files && files.length > 1 && (
        <SelectField
          label={t('column_file')}
          value={String(index)}
          choices={files.map(({ name }, at) => [String(at), name])}
          onChange={(at) => setChosen(Number(at))}
        />
      )}
      {found && (found.container || input) && <ReadingChoices found={found} notation={read?.notation} />}
      {found && found.rawLines.length > 0 && (
        <>
          <RawLines found={found} />
          <ColumnChoices found={found}>
            <KeptColumns found={found} />
            <Preview found={found} />
          </ColumnChoices>
        </>
      )}
      {read && <LineAccount file={read.name} counts={read.lines} />}
      {found && <Assumed notices={summary?.notices ?? []} />}
    </div>
  );
}
