import type { ReactNode } from 'react';
import type { ColumnFilter, View } from '../../shared/review';
import { useLocale } from '../app/locale';
import { Chip } from '../ui/chip';
import { setFilter } from './column-filter';
import type { Column } from './columns';

export function FilterChips({ view, columns }: { view: View; columns: readonly Column[] }): ReactNode {
  const { t, format } = useLocale();
  const textOf = ({ kind, title }: Column, { values, isExcluding, min, max }: ColumnFilter): string => {
    const write = kind === 'date' ? format.day : format.number;
    const listed = values
      ?.slice(0, 20)
      .map((value) => value || t('cell_empty'))
      .join(', ');
    const parts = [values && `${isExcluding ? '≠ ' : ''}${listed}`, min && `≥ ${write(min)}`, max && `≤ ${write(max)}`];
    return `${title}: ${parts.filter(Boolean).join(' · ')}`;
  };
  const chips = columns.flatMap((column) => {
    const filter = view.filters?.[column.id];
    return filter ? [{ id: column.id, name: textOf(column, filter) }] : [];
  });
  return (
    chips.length > 0 && (
      <div className="toolbar filter-chips">
        {chips.map(({ id, name }) => (
          <Chip key={id} text={name} onRemove={() => setFilter(view, id, null)} />
        ))}
        <small>{t('filter_only_view')}</small>
      </div>
    )
  );
}
