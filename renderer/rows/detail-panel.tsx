import { CircleCheck, CircleX, Pencil, TriangleAlert, X } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { rulesOf } from '../../shared/catalogue/all-rules';
import { FIELD, HEADERS, isText, type Header } from '../../shared/parsing/fields';
import { reasonText, type Row, type RowDetail } from '../../shared/review';
import { useAccepted } from '../app/accepted';
import { useLocale } from '../app/locale';
import { useData } from '../app/queries';
import { decimalMark } from '../app/typed-values';
import { correctCell, replaceEverywhere } from '../fixes/corrections';
import { useCellReader, ValueForm } from '../fixes/value-form';
import { Answer } from '../ui/answer';
import { Button } from '../ui/button';
import { CellText } from '../ui/cell-text';

function Reasons({ row }: { row: Row }): ReactNode {
  const { t } = useLocale();
  const { settings } = useAccepted().description;
  const rules = Object.fromEntries(rulesOf(settings).map(({ id, severity }) => [id, severity]));
  return (
    <ul className="reasons">
      {row.reasons.map((reason, at) => (
        <li key={at} className={rules[reason.rule]}>
          {rules[reason.rule] === 'warn' ? <TriangleAlert size={15} aria-hidden /> : <CircleX size={15} aria-hidden />}
          {reasonText(t, settings, reason)}
        </li>
      ))}
      {!row.reasons.length && (
        <li className="passes">
          <CircleCheck size={15} aria-hidden />
          {t('detail_passes')}
        </li>
      )}
    </ul>
  );
}

/** A date or an amount is edited by its value, since the file's notation need not be the window's. */
function textToEdit({ cells, values }: Row, header: Header, locale: string): string {
  const value = (isText(FIELD[header]) ? cells : (values ?? cells))[HEADERS.indexOf(header)] ?? '';
  const isNumber = FIELD[header].kind === 'amount' && /^-?\d+\.\d+$/.test(value);
  return isNumber ? value.replace('.', decimalMark(locale)) : value;
}

function EditableCells({ row }: { row: RowDetail }): ReactNode {
  const { t, locale } = useLocale();
  const kept = useAccepted().description.settings.keep_columns;
  const [editing, setEditing] = useState<Header | null>(null);
  const readerOf = useCellReader();
  return (
    <dl className="cells">
      {HEADERS.map((header, at) => {
        const [value, original, field] = [row.cells[at] ?? '', row.original[at] ?? '', t(`field_${header}`)];
        const shown = <CellText value={value} />;
        return (
          <div key={header}>
            <dt>{field}</dt>
            <dd>
              <span>
                {row.reasons.some((reason) => reason.field === header) ? <mark>{shown}</mark> : shown}
                {value !== original && <small>{t('detail_was', { value: original || t('cell_empty') })}</small>}
              </span>
              <Button
                look="quiet"
                icon={Pencil}
                label={t('edit_cell', { field })}
                aria-expanded={editing === header}
                onClick={() => setEditing(editing === header ? null : header)}
              />
            </dd>
            {editing === header && (
              <dd className="editor">
                <ValueForm
                  label={t('edit_value')}
                  initial={textToEdit(row, header, locale)}
                  read={readerOf(header)}
                  actions={[
                    [t('edit_one'), (to) => correctCell(row, header, to)],
                    [t('edit_all'), (to) => replaceEverywhere(header, row.cleaned[at] ?? null, to)],
                  ]}
                  onDone={() => setEditing(null)}
                />
              </dd>
            )}
          </div>
        );
      })}
      {kept.map((heading, at) => (
        <div key={heading}>
          <dt>{heading}</dt>
          <dd>
            <CellText value={row.cells[HEADERS.length + at]} />
          </dd>
        </div>
      ))}
    </dl>
  );
}

function KeptRow({ row }: { row: Row }): ReactNode {
  const { t } = useLocale();
  return (
    <div className="kept-row">
      <h3 className="eyebrow">{t('detail_kept')}</h3>
      <p>
        {t('detail_title', { line: row.line })} · {row.file}
      </p>
      <code>{row.cells.join(' | ')}</code>
    </div>
  );
}

export function DetailPanel({ id, onClose }: { id: number; onClose: () => void }): ReactNode {
  const { t } = useLocale();
  const detail = useData('detail', { recipe: useAccepted().recipe, id });
  return (
    <section className="detail" aria-label={t('detail_label')}>
      <div className="detail-head">
        <h2>{detail.data ? t('detail_title', { line: detail.data.line }) : t('detail_label')}</h2>
        <small className="cut">{detail.data?.file}</small>
        <Button look="quiet" icon={X} label={t('close')} onClick={onClose} />
      </div>
      <Answer query={detail}>
        {(row) =>
          row && (
            <>
              <Reasons row={row} />
              {row.kept && <KeptRow row={row.kept} />}
              <h3 className="eyebrow">{t('detail_typed')}</h3>
              {row.raw === null ? <EditableCells key={row.id} row={row} /> : <code>{row.raw}</code>}
              {row.raw !== null && <p>{t('detail_malformed')}</p>}
            </>
          )
        }
      </Answer>
    </section>
  );
}
