import { ArrowRight, X } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { Translate } from '../../shared/messages';
import { HEADERS } from '../../shared/parsing/fields';
import type { Correction } from '../../shared/settings/schema';
import { useAccepted } from '../app/accepted';
import { useLocale } from '../app/locale';
import { useSummary } from '../app/queries';
import { Button } from '../ui/button';
import { Card } from '../ui/card';
import { CellText } from '../ui/cell-text';
import { removeCorrections } from './corrections';

const AT_A_TIME = 50;

interface Use {
  correction: Correction;
  /** Undefined until it is counted. */
  cells: number | undefined;
}

/** A row goes by its country, date and transport, which are the same in every file. */
function placeText(t: Translate, { row, kept = {}, nth, line }: Correction): string {
  if (!row) return t('correction_everywhere');
  if (line) return t('detail_title', { line });
  const parts = [...row.slice(0, 3), ...Object.values(kept), nth && t('correction_nth', { nth })];
  return parts.filter(Boolean).join(' · ') || t('correction_one_row');
}

function Items({ uses }: { uses: Use[] }): ReactNode {
  const { t } = useLocale();
  const [shown, setShown] = useState(AT_A_TIME);
  return (
    <>
      <ul className="list">
        {uses.slice(0, shown).map(({ correction, cells }, at) => {
          const { column, from, to, row } = correction;
          const name = `${t(`field_${column}`)} · ${placeText(t, correction)}`;
          return (
            <li key={at} className="correction">
              <div>
                <small>{name}</small>
                <span>
                  <CellText value={row ? row[HEADERS.indexOf(column)] : from} /> <ArrowRight size={12} aria-hidden />{' '}
                  <CellText value={to} />
                </span>
              </div>
              {cells !== 0 && <span className="badge">{cells ? t('correction_cells', { count: cells }) : '…'}</span>}
              <Button
                look="quiet"
                icon={X}
                label={t('remove_item', { name })}
                onClick={() => removeCorrections([correction])}
              />
            </li>
          );
        })}
      </ul>
      {uses.length > shown && (
        <Button look="quiet" onClick={() => setShown(4 * shown)}>
          {t('plan_show_more', { count: uses.length - shown })}
        </Button>
      )}
    </>
  );
}

export function CorrectionList(): ReactNode {
  const { t } = useLocale();
  const { corrections = [] } = useAccepted().recipe;
  const { data, isPlaceholderData } = useSummary();
  // The counts of the recipe before would make the wrong corrections look unused.
  const counts = isPlaceholderData ? [] : (data?.correctionUses ?? []);
  const uses = corrections.map((correction, at): Use => ({ correction, cells: counts[at] }));
  const unused = uses.filter(({ cells }) => cells === 0);
  return (
    <Card title={t('corrections_title')}>
      {!corrections.length && <p>{t('corrections_none')}</p>}
      <Items uses={uses.filter(({ cells }) => cells !== 0)} />
      {unused.length > 0 && (
        <details className="fold unused-corrections">
          <summary>{t('corrections_unfit', { count: unused.length })}</summary>
          <p>{t('corrections_unfit_about')}</p>
          <Button onClick={() => removeCorrections(unused.map(({ correction }) => correction))}>
            {t('corrections_unfit_remove', { count: unused.length })}
          </Button>
          <Items uses={unused} />
        </details>
      )}
    </Card>
  );
}
