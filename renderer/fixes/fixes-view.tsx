import { ArrowRight, CircleCheck, X } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { HEADERS } from '../../shared/parsing/fields';
import { ruleName, type Cause, type Summary } from '../../shared/review';
import { useAccepted } from '../app/accepted';
import { useLocale } from '../app/locale';
import { useData } from '../app/queries';
import { showView } from '../app/screen';
import { Scope } from '../frame/scope';
import { Answer } from '../ui/answer';
import { Button } from '../ui/button';
import { Card } from '../ui/card';
import { CellText } from '../ui/cell-text';
import { Empty } from '../ui/states';
import { removeCorrection } from './corrections';
import { Offers } from './offers';

const AT_A_TIME = 50;

function CauseItem({ cause, summary }: { cause: Cause; summary: Summary }): ReactNode {
  const { t } = useLocale();
  const { settings } = useAccepted().description;
  const { rule, field, value, isWarning, rows: count } = cause;
  // A value that is worked out, or made of several, stands in no cell.
  const search = field && [...HEADERS, ...settings.keep_columns].includes(field) ? value?.slice(0, 500) : undefined;
  return (
    <li className="cause">
      <div>
        <strong>
          {ruleName(t, settings, rule)} {isWarning && <span className="badge warning">{t('fixes_warning')}</span>}
        </strong>
        <Button
          look="link"
          title={t('rows_show')}
          onClick={() => showView({ kind: isWarning ? 'warned' : 'rejected', reason: rule, search })}
        >
          <span className="cut">
            {value === null ? t('rows_count', { count }) : t('fixes_value_in', { value, count })}
          </span>
        </Button>
      </div>
      <Offers cause={cause} countries={summary.countries} />
    </li>
  );
}

function Corrections({ uses }: { uses: number[] }): ReactNode {
  const { t } = useLocale();
  const { corrections = [] } = useAccepted().recipe;
  const [shown, setShown] = useState(AT_A_TIME);
  return (
    <Card title={t('corrections_title')}>
      {!corrections.length && <p>{t('corrections_none')}</p>}
      <ul className="list">
        {corrections.slice(0, shown).map(({ column, from, to, row, line }, at) => {
          const name = `${t(`field_${column}`)} · ${line ? t('detail_title', { line }) : t(row ? 'correction_one_row' : 'correction_everywhere')}`;
          return (
            <li key={at} className="correction">
              <div>
                <small>{name}</small>
                <span>
                  <CellText value={row ? row[HEADERS.indexOf(column)] : from} /> <ArrowRight size={12} aria-hidden />{' '}
                  <CellText value={to} />
                </span>
              </div>
              <span className={uses[at] === 0 ? 'badge warning' : 'badge'}>
                {uses[at] === undefined ? '…' : t('correction_cells', { count: uses[at] })}
              </span>
              <Button look="quiet" icon={X} label={t('remove_item', { name })} onClick={() => removeCorrection(at)} />
            </li>
          );
        })}
      </ul>
      {corrections.length > shown && (
        <Button look="quiet" onClick={() => setShown(4 * shown)}>
          {t('plan_show_more', { count: corrections.length - shown })}
        </Button>
      )}
    </Card>
  );
}

export function FixesView({ summary }: { summary: Summary }): ReactNode {
  const { t } = useLocale();
  const causes = useData('causes', { recipe: useAccepted().recipe });
  return (
    <div className="page columns wide-first">
      <Card title={t('fixes_causes')} aside={<Scope />}>
        <p>
          {t('fixes_about')} {t('counts_overlap')}
        </p>
        <Answer query={causes}>
          {(all) =>
            all.length ? (
              <ul className="list">
                {all.map((cause) => (
                  <CauseItem
                    key={JSON.stringify([cause.rule, cause.field, cause.value])}
                    cause={cause}
                    summary={summary}
                  />
                ))}
              </ul>
            ) : (
              <Empty icon={CircleCheck} title={t('rows_none_rejected')} />
            )
          }
        </Answer>
      </Card>
      <Corrections uses={summary.correctionUses} />
    </div>
  );
}
