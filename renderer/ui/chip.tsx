import { X } from 'lucide-react';
import type { ReactNode } from 'react';
import { useLocale } from '../app/locale';
import { Button } from './button';

/** Something that narrows a view, until it is clicked. */
export function Chip({ text, onRemove }: { text: string; onRemove: () => void }): ReactNode {
  const { t } = useLocale();
  return (
    <Button className="chip" icon={X} label={t('drill_remove', { name: text })} onClick={onRemove}>
      <span className="cut">{text}</span>
    </Button>
  );
}
