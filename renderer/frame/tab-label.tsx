import type { ReactNode } from 'react';
import type { Tab } from '../../shared/commands';
import { useLocale } from '../app/locale';

export function TabLabel({ tab, count }: { tab: Tab; count: number | null | undefined }): ReactNode {
  const { t, format } = useLocale();
  return (
    <>
      {t(`tab_${tab}`)}
      {!!count && <span className="badge">{count < 100_000 ? format.number(count) : format.compact(count)}</span>}
    </>
  );
}
