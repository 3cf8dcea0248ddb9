import { useQuery, type UseQueryResult } from '@tanstack/react-query';
import { useEffect, useState, type ReactNode } from 'react';
import { keyOf } from '../../shared/recipe-transport';
import { columnName, type Trial } from '../../shared/review';
import type { Recipe } from '../../shared/settings/schema';
import { useAccepted } from '../app/accepted';
import { ask } from '../app/bridge';
import { useLocale } from '../app/locale';
import { without } from '../app/recipe';
import { CellText } from '../ui/cell-text';
import { Failure } from '../ui/states';

const TYPING_PAUSE_MS = 200;

/** Tries a draft of the recipe once the typing pauses. There is no answer while the form is incomplete. */
export function useTrial(channel: 'tryList' | 'tryRule', id: string, draft: Recipe | undefined): UseQueryResult<Trial> {
  const { recipe } = useAccepted();
  const key = keyOf([id, draft]);
  const [settled, setSettled] = useState(key);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(key), TYPING_PAUSE_MS);
    return () => clearTimeout(timer);
  }, [key]);
  return useQuery({
    queryKey: [channel, key],
    queryFn: ({ signal }) => ask(channel, { recipe, draft: without(draft ?? {}, ['corrections']), id }, signal),
    enabled: !!draft && settled === key,
  });
}

export function TrialResult({
  trial,
  isComplete,
  count,
}: {
  trial: UseQueryResult<Trial>;
  isComplete: boolean;
  count: 'trial_list' | 'trial_rule';
}): ReactNode {
  const { t } = useLocale();
  const { data, error } = trial;
  if (error) return <Failure error={error} />;
  return (
    <div className="trial" role="status">
      {data ? (
        <strong>{t(count, { count: data.rows })}</strong>
      ) : (
        <p>{isComplete ? `${t('phase_checking')}…` : t('trial_incomplete')}</p>
      )}
      {data?.examples.map(({ line, column, value }) => (
        <small key={line} className="cut">
          {t('detail_title', { line })} · {column && `${columnName(t, column)}: `}
          <CellText value={value} />
        </small>
      ))}
    </div>
  );
}
