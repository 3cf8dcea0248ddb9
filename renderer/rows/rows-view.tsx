import { useMemo, useState, type ReactNode } from 'react';
import { ColumnChooser, useHiddenColumns } from './column-chooser';
import { FilterPopup, type OpenFilter } from './column-filter';
import { DetailPanel } from './detail-panel';
import { FilterChips } from './filter-chips';
import { PagedTable } from './paged-table';
import type { TableProps } from './source';
import { StoredDetailPanel } from './stored-detail';
import { Toolbar } from './toolbar';

export function RowsView({ view, source, onTotals }: TableProps & { onTotals: () => void }): ReactNode {
  const [filter, setFilter] = useState<OpenFilter | null>(null);
  const { hidden } = useHiddenColumns();
  const isClean = view.kind === 'clean';
  const shown = useMemo(
    () => source.columns.filter(({ id }) => !isClean || !hidden.includes(id)),
    [source.columns, isClean, hidden],
  );
  const detail = (id: number, close: () => void): ReactNode =>
    view.isStored ? (
      <StoredDetailPanel id={id} view={view} source={source} onClose={close} />
    ) : (
      <DetailPanel id={id} onClose={close} />
    );
  return (
    <PagedTable
      view={view}
      source={{ ...source, columns: shown }}
      onFilter={setFilter}
      above={(copy) => (
        <>
          <Toolbar view={view} source={source} saved={isClean ? shown : undefined} onCopy={copy} onSwitch={onTotals}>
            {isClean && <ColumnChooser columns={source.columns} />}
          </Toolbar>
          <FilterChips view={view} columns={source.columns} />
          {filter && (
            <FilterPopup
              key={filter.column.id}
              view={view}
              source={source}
              open={filter}
              onClose={() => setFilter(null)}
            />
          )}
        </>
      )}
      detail={view.kind === 'changes' ? undefined : detail}
    />
  );
}
