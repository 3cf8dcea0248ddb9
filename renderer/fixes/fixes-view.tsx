import { ArrowRight, CircleCheck, X } from 'lucide-react';
import type { ReactNode } from 'react';
import { HEADERS } from '../../shared/parsing/fields';
import type { Cause, Summary } from '../../shared/review';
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

function CauseItem({ cause, summary }: { cause: Cause; summary: Summary }): ReactNode {
  const { t } = useLocale();
  const { rule, value, rows: count } = cause;
  return (
    <li className="cause">
      <div>
        <strong>{t(`rule_${rule}`)}</strong>
        <Button
          look="link"
          title={t('rows_show')}
          onClick={() => showView({ kind: 'rejected', reason: rule, search: value?.slice(0, 500) })}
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
  const { corrections } = useAccepted().description.settings;
  return (
    <Card title={t('corrections_title')}>
      {!corrections.length && <p>{t('corrections_none')}</p>}
      <ul className="list">
        {corrections.map(({ column, from, to, row, line }, at) => {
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
    </Card>
  );
}

export function FixesView({ summary }: { summary: Summary }): ReactNode {
  const { t } = useLocale();
  const causes = useData('causes', { recipe: useAccepted().recipe });
  return (
    <div className="page columns wide-first">
      <Card title={t('fixes_causes')} aside={<Scope />}>
        <p>{t('fixes_about')}</p>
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
