import type { ReactNode } from 'react';
import { useLocale } from '../app/locale';

/** A value from the file, or a word for its absence. */
export function CellText({ value }: { value: string | null | undefined }): ReactNode {
  const { t } = useLocale();
  return value?.trim() ? value : <i className="missing">{t('cell_empty')}</i>;
}
