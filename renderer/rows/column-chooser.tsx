import { Columns3 } from 'lucide-react';
import { Popover } from 'radix-ui';
import type { ReactNode } from 'react';
import { create } from 'zustand';
import { useLocale } from '../app/locale';
import { Button } from '../ui/button';
import { CheckField } from '../ui/fields';
import type { Column } from './columns';

/** Of the clean rows, by name, so that the choice holds for the next file and for the folder. */
export const useHiddenColumns = create<{ hidden: string[] }>(() => ({ hidden: [] }));

export function ColumnChooser({ columns }: { columns: readonly Column[] }): ReactNode {
  const { t } = useLocale();
  const { hidden } = useHiddenColumns();
  const count = columns.filter(({ id }) => hidden.includes(id)).length;
  const show = (id: string, isShown: boolean): void => {
    if (!isShown && count === columns.length - 1) return;
    useHiddenColumns.setState({ hidden: isShown ? hidden.filter((other) => other !== id) : [...hidden, id] });
  };
  return (
    <Popover.Root>
      <Popover.Trigger asChild>
        <Button look="quiet" icon={Columns3}>
          {count ? t('columns_hidden', { count }) : t('columns_choose')}
        </Button>
      </Popover.Trigger>
      <Popover.Content className="popup column-chooser" aria-label={t('columns_choose')} align="end" sideOffset={4}>
        <div className="column-choices">
          {columns.map(({ id, title }) => (
            <CheckField
              key={id}
              label={<span className="cut">{title}</span>}
              checked={!hidden.includes(id)}
              onChange={(isShown) => show(id, isShown)}
            />
          ))}
        </div>
        <Button look="link" disabled={!count} onClick={() => useHiddenColumns.setState({ hidden: [] })}>
          {t('columns_all')}
        </Button>
      </Popover.Content>
    </Popover.Root>
  );
}
