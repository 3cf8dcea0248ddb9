// What became of each of a file's lines.
import { useState, type ReactNode } from 'react';
import type { LineCounts } from '../../shared/results';
import { useAccepted } from '../app/accepted';
import { useLocale } from '../app/locale';
import { useData } from '../app/queries';
import { Answer } from '../ui/answer';
import { Button } from '../ui/button';
import { Card } from '../ui/card';

const AT_A_TIME = 200;
const PARTS = [
  ['header', 'lines_header'],
  ['rows', 'lines_rows'],
  ['continued', 'lines_continued'],
  ['skipped', 'lines_skipped_count'],
  ['blank', 'lines_blank'],
] as const;

function SkippedLines({ file }: { file: string }): ReactNode {
  const { t, format } = useLocale();
  const [offset, setOffset] = useState(0);
  const query = useData('skipped', { recipe: useAccepted().recipe, file, offset, count: AT_A_TIME }, { subject: file });
  return (
    <Answer query={query}>
      {({ lines, total }) =>
        total ? (
          <>
            <div className="scrolls skipped" tabIndex={0} role="group" aria-label={t('skipped_title')}>
              <table className="plain-table">
                <thead>
                  <tr>
                    <th>{t('column_line')}</th>
                    <th>{t('skipped_why')}</th>
                    <th>{t('skipped_text')}</th>
                  </tr>
                </thead>
                <tbody>
                  {lines.map(({ line, reason, text }, at) => (
                    <tr key={at}>
                      <td>{line ? format.number(line) : '—'}</td>
                      <td>{t(`skipped_as_${reason}`)}</td>
                      <td className="wraps">{text.trim().replaceAll('\t', ' ⇥ ')}</td>
                    </tr>
                  ))}
                </tbody>
              </table>
            </div>
            {total > AT_A_TIME && (
              <div className="actions">
                <Button disabled={!offset} onClick={() => setOffset(offset - AT_A_TIME)}>
                  {t('rows_earlier')}
                </Button>
                <Button disabled={offset + AT_A_TIME >= total} onClick={() => setOffset(offset + AT_A_TIME)}>
                  {t('rows_later')}
                </Button>
                <small>{t('rows_range', { first: offset + 1, last: offset + lines.length, count: total })}</small>
              </div>
            )}
          </>
        ) : (
          <p>{t('lines_none_skipped')}</p>
        )
      }
    </Answer>
  );
}

export function LineAccount({ file, counts }: { file: string; counts: LineCounts }): ReactNode {
  const { t, format } = useLocale();
  const parts = PARTS.filter(([part]) => counts[part] || part === 'rows');
  return (
    <Card title={t('lines_title')}>
      <p className="line-sum" data-testid="line-sum">
        {t('lines_total')} <strong>{format.number(counts.total)}</strong>
        {parts.map(([part, title], at) => (
          <span key={part}>
            {at ? ' + ' : ' = '}
            {t(title)} <strong>{format.number(counts[part])}</strong>
          </span>
        ))}
      </p>
      <SkippedLines key={`${file} ${counts.skipped}`} file={file} />
    </Card>
  );
}
