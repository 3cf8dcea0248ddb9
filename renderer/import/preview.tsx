import { useQuery, type UseQueryResult } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { HEADERS } from '../../shared/parsing/fields';
import type { Inspection } from '../../shared/results';
import { useAccepted } from '../app/accepted';
import { ask } from '../app/bridge';
import { useLocale } from '../app/locale';
import { useEditor } from '../app/recipe';
import { Card } from '../ui/card';

/** What the tops of the first `most` files show. It does not wait for them to be read. */
export function useInspection(most: number): UseQueryResult<Inspection[]> {
  const { paths, input, duplicate_key: key } = useAccepted().recipe;
  const reading = useEditor((editor) => editor.reading);
  const recipe = { paths, input, duplicate_key: key };
  return useQuery({
    queryKey: ['inspect', reading, recipe, most],
    queryFn: () => ask('inspect', { recipe, most }),
    placeholderData: (previous) => previous,
  });
}

export function Preview({ found: { rows } }: { found: Inspection }): ReactNode {
  const { t } = useLocale();
  if (!rows.length) return <p>{t('import_no_preview')}</p>;
  return (
    <div className="scrolls" tabIndex={0} role="group" aria-label={t('import_preview')}>
      <table className="plain-table preview">
        <thead>
          <tr>
            <th>{t('column_line')}</th>
            {HEADERS.map((header) => (
              <th key={header}>{t(`field_${header}`)}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map(({ line, cells, raw }) => (
            <tr key={line}>
              <th scope="row">{line}</th>
              {cells?.map((cell, at) => <td key={at}>{cell}</td>) ?? (
                <td colSpan={HEADERS.length}>
                  <mark>{raw}</mark>
                </td>
              )}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

/** Something to look at while a large input loads. */
export function FirstRows(): ReactNode {
  const { t } = useLocale();
  const found = useInspection(1).data?.[0];
  return (
    !!found?.rows.length && (
      <Card title={t('first_rows')} className="first-rows">
        <Preview found={found} />
      </Card>
    )
  );
}
