import { ChevronLeft, ChevronRight, CircleCheck, SearchX } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { Summary, View } from '../../shared/review';
import { useLocale } from '../app/locale';
import { attempt, showView, useScreen } from '../app/screen';
import { Scope } from '../frame/scope';
import { Button } from '../ui/button';
import { Empty, Failure, Loading } from '../ui/states';
import { FilterPopup, type OpenFilter } from './column-filter';
import { FilterChips } from './filter-chips';
import { useColumns } from './columns';
import { DetailPanel } from './detail-panel';
import { RowTable } from './row-table';
import { copyRows, type Selection } from './selection';
import { Toolbar } from './toolbar';
import { useRows, useViewRecipe } from './use-rows';

/** A browser caps an element's height, so a longer view is scrolled through in parts. */
const PART_ROWS = 50_000;

interface Position {
  view: View;
  part: number;
  selection: Selection | null;
  /** It outlasts the selection, so that a row stays in the detail panel after a correction moves it. */
  shownId: number | null;
}

function NoRows({ view }: { view: View }): ReactNode {
  const { t } = useLocale();
  if (!view.search && !view.reason && !view.drill && !view.filters)
    return <Empty icon={view.kind === 'clean' ? SearchX : CircleCheck} title={t(`rows_none_${view.kind}`)} />;
  return (
    <Empty icon={SearchX} title={t('rows_none_found')}>
      <Button onClick={() => showView({ kind: view.kind, changes: view.changes })}>{t('rows_show_all')}</Button>
    </Empty>
  );
}

export function RowsView({ kind, summary }: { kind: View['kind']; summary: Summary }): ReactNode {
  const { t } = useLocale();
  const view = useScreen((screen) => screen.views[kind]);
  const recipe = useViewRecipe(view);
  const [filter, setFilter] = useState<OpenFilter | null>(null);
  const columns = useColumns(kind, summary.files.length > 1);
  const [first, setFirst] = useState(0);
  const rows = useRows(view, first);
  const [held, setPosition] = useState<Position>({ view, part: 0, selection: null, shownId: null });
  const position = held.view === view ? held : { view, part: 0, selection: null, shownId: null };
  const total = rows.total ?? 0;
  const part = Math.min(position.part, Math.floor(Math.max(0, total - 1) / PART_ROWS));
  const start = part * PART_ROWS;
  const count = Math.min(PART_ROWS, total - start);

  const activeId = position.selection ? rows.loaded.get(position.selection.active)?.id : undefined;
  const shownId = position.shownId ?? activeId;
  const selection = activeId === undefined || activeId === shownId ? position.selection : null;
  const select = (next: Selection | null): void =>
    setPosition({ view, part, selection: next, shownId: (next && rows.loaded.get(next.active)?.id) ?? null });
  if (position.shownId === null && activeId !== undefined) select(position.selection);
  const turnTo = (next: number): void => setPosition({ view, part: next, selection: null, shownId: null });
  const copy = selection ? () => attempt(copyRows(recipe, view, columns, selection)) : undefined;

  function content(): ReactNode {
    if (rows.error)
      return (
        <div className="page">
          <Failure error={rows.error} />
        </div>
      );
    if (!total) return rows.total === undefined ? <Loading /> : <NoRows view={view} />;
    return (
      <RowTable
        {...{ view, columns, rows, start, count, selection }}
        onSelect={select}
        onFilter={setFilter}
        onScroll={setFirst}
        onCopy={() => copy?.()}
      />
    );
  }

  return (
    <div className="rows-view">
      <Toolbar view={view} rules={summary.rules} onCopy={copy} />
      <FilterChips view={view} columns={columns} />
      {filter && <FilterPopup key={filter.column.id} view={view} open={filter} onClose={() => setFilter(null)} />}
      <div className="rows-body">
        {content()}
        {shownId !== undefined && kind !== 'changes' && <DetailPanel id={shownId} onClose={() => select(null)} />}
      </div>
      <div className="status-bar">
        <Scope />
        <span className="spacer" />
        <span data-testid="row-total">
          {total > PART_ROWS
            ? t('rows_range', { first: start + 1, last: start + count, count: total })
            : t('rows_count', { count: total })}
        </span>
        {total > PART_ROWS && (
          <Button
            look="quiet"
            icon={ChevronLeft}
            label={t('rows_earlier')}
            disabled={!part}
            onClick={() => turnTo(part - 1)}
          />
        )}
        {total > PART_ROWS && (
          <Button
            look="quiet"
            icon={ChevronRight}
            label={t('rows_later')}
            disabled={start + count >= total}
            onClick={() => turnTo(part + 1)}
          />
        )}
      </div>
    </div>
  );
}
