import { CircleCheck } from 'lucide-react';
import type { ReactNode } from 'react';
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
import { Empty } from '../ui/states';
import { CorrectionList } from './correction-list';
import { Offers } from './offers';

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

export function FixesView({ summary }: { summary: Summary }): ReactNode {
  const { t } = useLocale();
  const { recipe, description } = useAccepted();
  const causes = useData('causes', { recipe });
  return (
    <div className="page columns wide-first">
      <Card title={t('fixes_causes')} aside={<Scope filters={description.settings.filters} />}>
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
      <CorrectionList />
    </div>
  );
}
