import { Popover } from 'radix-ui';
import { useDeferredValue, useState, type ReactNode } from 'react';
import type { ColumnFilter, View } from '../../shared/review';
import { useLocale } from '../app/locale';
import { useData } from '../app/queries';
import { showView } from '../app/screen';
import { readDate, readNumber, writeDate, writeNumber } from '../app/typed-values';
import { Answer } from '../ui/answer';
import { Button } from '../ui/button';
import { CellText } from '../ui/cell-text';
import { CheckField, TextField } from '../ui/fields';
import type { Column } from './columns';
import type { TableProps } from './source';

const ENDS = ['min', 'max'] as const;

export function setFilter(view: View, column: string, filter: ColumnFilter | null): void {
  const others = Object.entries(view.filters ?? {}).filter(([id]) => id !== column);
  const filters = filter ? [...others, [column, filter] as const] : others;
  showView({ ...view, filters: filters.length ? Object.fromEntries(filters) : undefined });
}

function FilterForm({ view, source, column, onDone }: TableProps & { column: Column; onDone: () => void }): ReactNode {
  const { t, format, locale } = useLocale();
  const old = view.filters?.[column.id];
  const isDate = column.kind === 'date';
  const write = (limit?: string): string =>
    limit ? (isDate ? writeDate(limit, locale) : writeNumber(Number(limit), locale)) : '';
  const [search, setSearch] = useState('');
  const [picked, setPicked] = useState({ values: old?.values ?? [], isExcluding: !old?.values || !!old.isExcluding });
  const [range, setRange] = useState({ min: write(old?.min), max: write(old?.max) });
  const query = useData('values', {
    recipe: source.recipe,
    view,
    column: column.id,
    search: useDeferredValue(search),
  });
  const limitOf = (text: string): string | undefined => (isDate ? readDate : readNumber)(text, locale);
  const isUnreadable = (text: string): boolean => !!text.trim() && !limitOf(text);
  const isTicked = (value: string): boolean => picked.values.includes(value) !== picked.isExcluding;
  const toggle = (value: string): void =>
    setPicked({
      ...picked,
      values: picked.values.includes(value)
        ? picked.values.filter((other) => other !== value)
        : [...picked.values, value],
    });
  const isAll = picked.isExcluding && !picked.values.length;
  const isReady = !query.isPlaceholderData && !Object.values(range).some(isUnreadable);

  function finish(filter: ColumnFilter | null): void {
    setFilter(view, column.id, filter);
    onDone();
  }
  function apply(): void {
    // As in Excel, a search keeps only what it found.
    const found = { values: (query.data?.values ?? []).map(({ value }) => value).filter(isTicked) };
    const filter = { ...(search ? found : !isAll && picked), min: limitOf(range.min), max: limitOf(range.max) };
    finish('values' in filter || filter.min || filter.max ? filter : null);
  }
  return (
    <form onSubmit={(event) => (event.preventDefault(), isReady && apply())}>
      <input
        type="search"
        maxLength={500}
        aria-label={t('filter_search')}
        placeholder={t('filter_search')}
        value={search}
        onChange={({ target }) => setSearch(target.value)}
      />
      <div className="filter-values">
        <Answer query={query}>
          {({ values, total }) => (
            <>
              <CheckField
                label={t('filter_all_values')}
                checked={isAll}
                onChange={(isExcluding) => setPicked({ values: [], isExcluding })}
              />
              {values.map(({ value, rows }) => (
                <CheckField
                  key={value}
                  label={
                    <>
                      <span className="cut">
                        <CellText value={value} />
                      </span>{' '}
                      <small className="count">{format.number(rows)}</small>
                    </>
                  }
                  checked={isTicked(value)}
                  onChange={() => toggle(value)}
                />
              ))}
              {total > values.length && <small>{t('filter_more', { shown: values.length, total })}</small>}
            </>
          )}
        </Answer>
      </div>
      {column.kind !== 'text' && (
        <div className="pair">
          {ENDS.map((end) => (
            <TextField
              key={end}
              label={t(`filter_${end}`)}
              placeholder={isDate ? write('2025-01-31') : ''}
              value={range[end]}
              isInvalid={isUnreadable(range[end])}
              onChange={(text) => setRange({ ...range, [end]: text })}
            />
          ))}
        </div>
      )}
      <div className="actions">
        <Button look="quiet" disabled={!old} onClick={() => finish(null)}>
          {t('filter_clear')}
        </Button>
        <span className="spacer" />
        <Button type="submit" look="primary" disabled={!isReady}>
          {t('apply')}
        </Button>
      </div>
    </form>
  );
}

export interface OpenFilter {
  column: Column;
  button: HTMLElement;
}

export function FilterPopup({
  view,
  source,
  open: { column, button },
  onClose,
}: TableProps & {
  open: OpenFilter;
  onClose: () => void;
}): ReactNode {
  const { t } = useLocale();
  return (
    <Popover.Root open onOpenChange={onClose}>
      <Popover.Anchor virtualRef={{ current: button }} />
      <Popover.Content
        className="popup filter"
        aria-label={t('filter_column', { column: column.title })}
        sideOffset={4}
        collisionPadding={12}
        onKeyDown={(event) => event.key === 'Escape' && event.stopPropagation()}
        onCloseAutoFocus={() => button.focus()}
      >
        <FilterForm view={view} source={source} column={column} onDone={onClose} />
      </Popover.Content>
    </Popover.Root>
  );
}
