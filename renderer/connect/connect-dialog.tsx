import { useMutation } from '@tanstack/react-query';
import { Copy, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import { pastingGuides, type PastingGuide, type PowerQuery } from '../../shared/power-query';
import { ask } from '../app/bridge';
import { useLocale } from '../app/locale';
import { useData } from '../app/queries';
import { Answer } from '../ui/answer';
import { Button } from '../ui/button';
import { Dialog } from '../ui/dialog';
import { Failure } from '../ui/states';

function Guide({ product, steps, note }: PastingGuide): ReactNode {
  return (
    <section aria-label={product}>
      <h3>{product}</h3>
      {steps.length > 0 && (
        <ol>
          {steps.map((step) => (
            <li key={step}>{step}</li>
          ))}
        </ol>
      )}
      <p>{note}</p>
    </section>
  );
}

function QueryWithGuides({ query, format, place, notices }: PowerQuery): ReactNode {
  const { t } = useLocale();
  return (
    <>
      <p>{t('connect_about', { place })}</p>
      {notices.map(({ code, params }, at) => (
        <div key={at} className="callout">
          <TriangleAlert size={16} aria-hidden />
          <span>{t(code, params)}</span>
        </div>
      ))}
      <div className="guides">
        {pastingGuides(format, t).map((guide) => (
          <Guide key={guide.product} {...guide} />
        ))}
      </div>
      <textarea readOnly wrap="off" aria-label={t('connect_query')} value={query} />
    </>
  );
}

/** The query with which Power BI or Excel reads the folder at `path`, and the steps to paste it. */
export function ConnectDialog({ path, onClose }: { path: string; onClose: () => void }): ReactNode {
  const { t, locale } = useLocale();
  const found = useData('powerQuery', { recipe: { paths: { output: path } }, locale });
  const copy = useMutation({ mutationFn: (text: string) => ask('copyText', { text }) });
  const query = found.data?.query;
  return (
    <Dialog title={t('connect_title')} className="export connect" onDismiss={onClose}>
      <Answer query={found}>{(value) => <QueryWithGuides {...value} />}</Answer>
      {copy.error && <Failure error={copy.error} />}
      <div className="dialog-actions">
        {/* A toast would lie behind the dialog. */}
        <span className="spacer" role="status">
          {copy.isSuccess && t('connect_copied')}
        </span>
        <Button onClick={onClose}>{t('close')}</Button>
        <Button look="primary" icon={Copy} disabled={!query} onClick={() => query && copy.mutate(query)}>
          {t('connect_copy')}
        </Button>
      </div>
    </Dialog>
  );
}
