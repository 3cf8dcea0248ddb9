import type { UseQueryResult } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { useLocale } from '../app/locale';
import { Button } from './button';
import { Failure, Loading } from './states';

/** Shows a query's answer, or else that it is loading or has failed. */
export function Answer<T>({
  query,
  children,
}: {
  query: UseQueryResult<T>;
  children: (data: T) => ReactNode;
}): ReactNode {
  const { t } = useLocale();
  if (!query.error) return query.data === undefined ? <Loading /> : children(query.data);
  return (
    <Failure error={query.error}>
      <Button onClick={() => void query.refetch()}>{t('try_again')}</Button>
    </Failure>
  );
}
