// Beside a folder's table: where the selected row came from, and its cells as they were typed.
import { CircleX, X } from 'lucide-react';
import type { ReactNode } from 'react';
import { HEADERS } from '../../shared/parsing/fields';
import { reasonText, type StoredDetail } from '../../shared/review';
import { useLocale } from '../app/locale';
import { useData } from '../app/queries';
import { Answer } from '../ui/answer';
import { Button } from '../ui/button';
import { CellText } from '../ui/cell-text';
import { unnarrowed, type TableProps } from './source';

function Fact({ name, children }: { name: string; children: ReactNode }): ReactNode {
  return (
    <div>
      <dt>{name}</dt>
      <dd>
        <span>{children}</span>
      </dd>
    </div>
  );
}

function Origin({ row }: { row: StoredDetail }): ReactNode {
  const { t, format } = useLocale();
  const facts = [
    [t('origin_export'), row.export && format.number(row.export.number)],
    [t('origin_when'), row.export && format.moment(row.export.timestamp)],
    [t('origin_user'), row.export?.user],
    [t('column_file'), row.file],
    [t('column_line'), row.line === null ? null : String(row.line)],
  ] as const;
  return (
    <dl className="cells">
      {facts.map(
        ([name, value]) =>
          value && (
            <Fact key={name} name={name}>
              {value}
            </Fact>
          ),
      )}
    </dl>
  );
}

function Cells({ row: { cells, original, keys, reasons } }: { row: StoredDetail }): ReactNode {
  const { t } = useLocale();
  return (
    <dl className="cells">
      {HEADERS.map((header, at) => {
        const [value, was] = [cells[at] ?? '', (original ?? cells)[at] ?? ''];
        const shown = <CellText value={value} />;
        return (
          <Fact key={header} name={t(`field_${header}`)}>
            {reasons.some(({ field }) => field === header) ? <mark>{shown}</mark> : shown}
            {value !== was && <small>{t('detail_was', { value: was || t('cell_empty') })}</small>}
          </Fact>
        );
      })}
      {keys.map(({ heading, cell }) => (
        <Fact key={heading} name={heading}>
          <CellText value={cell} />
        </Fact>
      ))}
    </dl>
  );
}

export function StoredDetailPanel({
  id,
  view,
  source,
  onClose,
}: TableProps & { id: number; onClose: () => void }): ReactNode {
  const { t } = useLocale();
  const detail = useData('storedDetail', {
    recipe: source.recipe,
    view: { ...unnarrowed(view), group: view.group },
    id,
  });
  return (
    <section className="detail" aria-label={t('detail_label')}>
      <div className="detail-head">
        <h2>{t('origin_title')}</h2>
        <Button look="quiet" icon={X} label={t('close')} onClick={onClose} />
      </div>
      <Answer query={detail}>
        {(row) =>
          row && (
            <>
              {row.isRebuilt && <p>{t('origin_rebuilt')}</p>}
              <Origin row={row} />
              {row.reasons.length > 0 && (
                <ul className="reasons">
                  {row.reasons.map((reason, at) => (
                    <li key={at}>
                      <CircleX size={15} aria-hidden />
                      {reasonText(t, source.wording, reason)}
                    </li>
                  ))}
                </ul>
              )}
              <h3 className="eyebrow">{t(row.isRebuilt ? 'origin_as_stored' : 'detail_typed')}</h3>
              {row.raw === null ? <Cells row={row} /> : <code>{row.raw}</code>}
            </>
          )
        }
      </Answer>
    </section>
  );
}
