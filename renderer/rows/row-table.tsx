import { useTable } from '@tanstack/react-table';
import { useVirtualizer } from '@tanstack/react-virtual';
import { ArrowDown, ArrowUp, Funnel } from 'lucide-react';
import { useEffect, useMemo, useRef, type KeyboardEvent, type ReactNode } from 'react';
import type { Row, View } from '../../shared/review';
import { useLocale } from '../app/locale';
import { showView } from '../app/screen';
import type { OpenFilter } from './column-filter';
import { definitionsOf, FEATURES, type Column } from './columns';
import { boundsOf, type Selection } from './selection';
import type { Rows } from './use-rows';

const ROW_HEIGHT = 34;
const RESIZE_STEP = 24;

interface Props {
  view: View;
  columns: Column[];
  rows: Rows;
  /** The part of the view to scroll through. */
  start: number;
  count: number;
  selection: Selection | null;
  onSelect: (selection: Selection | null) => void;
  onScroll: (first: number) => void;
  onCopy: () => void;
  /** Unset where the columns have no filters. */
  onFilter?: ((filter: OpenFilter) => void) | undefined;
  /** Where set, a click or Enter opens the row. */
  onOpen?: ((row: Row) => void) | undefined;
  /** A row that stays under the header. */
  totalRow?: string[] | undefined;
}

function nextSort(column: string, sort: View['sort']): View['sort'] {
  if (sort?.column !== column) return { column, descending: false };
  return sort.descending ? undefined : { column, descending: true };
}

export function RowTable({
  view,
  columns,
  rows,
  start,
  count,
  selection,
  onSelect,
  onScroll,
  onCopy,
  onFilter,
  onOpen,
  totalRow,
}: Props): ReactNode {
  const topRows = totalRow ? 2 : 1;
  const { t } = useLocale();
  const scroller = useRef<HTMLDivElement>(null);
  const data = useMemo(() => [...rows.loaded.values()], [rows.loaded]);
  const definitions = useMemo(() => definitionsOf(columns), [columns]);
  const sorting = useMemo(() => (view.sort ? [{ id: view.sort.column, desc: view.sort.descending }] : []), [view.sort]);
  const table = useTable({
    features: FEATURES,
    columns: definitions,
    data,
    state: { sorting },
    manualSorting: true,
    columnResizeMode: 'onChange',
  });
  const virtual = useVirtualizer({
    count,
    getScrollElement: () => scroller.current,
    estimateSize: () => ROW_HEIGHT,
    overscan: 6,
    paddingStart: topRows * ROW_HEIGHT,
    scrollPaddingStart: topRows * ROW_HEIGHT,
  });
  const items = virtual.getVirtualItems();
  const first = start + (items[0]?.index ?? 0);
  useEffect(() => onScroll(first), [first, onScroll]);
  useEffect(() => void scroller.current?.scrollTo({ top: 0 }), [view, start]);

  function onKeyDown(event: KeyboardEvent): void {
    if (event.target !== event.currentTarget) return;
    const [key, isCommand] = [event.key, event.ctrlKey || event.metaKey];
    const screenful = Math.floor(event.currentTarget.clientHeight / ROW_HEIGHT) - 2;
    const step = { ArrowDown: 1, ArrowUp: -1, PageDown: screenful, PageUp: -screenful, Home: -count, End: count }[key];
    const activeRow = selection && rows.loaded.get(selection.active);
    if (step) {
      const active = Math.max(start, Math.min(start + count - 1, (selection?.active ?? start - 1) + step));
      onSelect({ anchor: event.shiftKey ? (selection?.anchor ?? active) : active, active });
      virtual.scrollToIndex(active - start);
    } else if (isCommand && key === 'a') onSelect({ anchor: start + count - 1, active: start });
    else if (isCommand && key === 'c') onCopy();
    else if (key === 'Enter' && onOpen && activeRow) onOpen(activeRow);
    else if (key === 'Escape') onSelect(null);
    else return;
    event.preventDefault();
  }

  const headers = table.getFlatHeaders();
  const tableRows = new Map(table.getRowModel().rows.map((row) => [row.original, row]));
  const [from, to] = selection ? boundsOf(selection) : [-1, -1];
  const isWide = !view.by && (view.kind === 'clean' || view.kind === 'changes');
  const template = headers
    .map(({ column }) => (isWide ? `${column.getSize()}px` : `minmax(${column.getSize()}px, ${column.getSize()}fr)`))
    .join(' ');
  const isActiveDrawn = items.some(({ index }) => start + index === selection?.active);
  return (
    <div
      ref={scroller}
      className={`grid ${view.by ? 'totals' : view.kind}`}
      role="grid"
      tabIndex={0}
      aria-label={t(view.by ? 'totals_title' : `tab_${view.kind}`)}
      aria-rowcount={(rows.total ?? 0) + topRows}
      aria-multiselectable
      aria-busy={rows.isStale}
      aria-activedescendant={isActiveDrawn ? `row-${selection?.active}` : undefined}
      onKeyDown={onKeyDown}
    >
      <div
        role="rowgroup"
        className="grid-body"
        style={{ height: virtual.getTotalSize(), minWidth: table.getTotalSize(), gridTemplateColumns: template }}
      >
        <div role="row" aria-rowindex={1} className="grid-row grid-head">
          {headers.map((header, at) => {
            const { column } = header;
            const own = columns[at];
            const sorted = column.getIsSorted();
            const resize = ({ key }: KeyboardEvent): void => {
              const by = { '+': RESIZE_STEP, '-': -RESIZE_STEP }[key];
              if (by) table.setColumnSizing((sizes) => ({ ...sizes, [column.id]: column.getSize() + by }));
            };
            return (
              <div
                key={header.id}
                role="columnheader"
                className={columns[at]?.kind === 'number' ? 'numeric' : ''}
                aria-sort={sorted ? (`${sorted}ending` as const) : undefined}
              >
                <button
                  type="button"
                  onClick={() => showView({ ...view, sort: nextSort(column.id, view.sort) })}
                  onKeyDown={resize}
                >
                  <span className="cut">
                    <table.FlexRender header={header} />
                  </span>
                  {sorted &&
                    (sorted === 'asc' ? <ArrowUp size={12} aria-hidden /> : <ArrowDown size={12} aria-hidden />)}
                </button>
                {own?.kind && onFilter && (
                  <button
                    type="button"
                    className={`funnel ${view.filters?.[own.id] ? 'is-on' : ''}`}
                    aria-label={t('filter_column', { column: own.title })}
                    aria-haspopup="dialog"
                    onClick={({ currentTarget }) => onFilter({ column: own, button: currentTarget })}
                  >
                    <Funnel size={11} aria-hidden />
                  </button>
                )}
                <span
                  className="resizer"
                  onMouseDown={header.getResizeHandler()}
                  onDoubleClick={() => column.resetSize()}
                />
              </div>
            );
          })}
        </div>
        {totalRow && (
          <div role="row" aria-rowindex={2} className="grid-row total-row">
            {totalRow.map((text, at) => (
              <div key={at} role="gridcell" className={columns[at]?.kind === 'number' ? 'numeric' : ''} title={text}>
                {text}
              </div>
            ))}
          </div>
        )}
        {items.map(({ index, start: top }) => {
          const place = start + index;
          const record = rows.loaded.get(place);
          const cells = (record && tableRows.get(record)?.getAllCells()) ?? [];
          return (
            <div
              key={place}
              id={`row-${place}`}
              role="row"
              className="grid-row"
              style={{ transform: `translateY(${top}px)` }}
              aria-rowindex={place + topRows + 1}
              aria-selected={place >= from && place <= to}
              onClick={({ shiftKey }) => {
                if (onOpen && record && !shiftKey && !rows.isStale) onOpen(record);
                else onSelect({ anchor: shiftKey ? (selection?.anchor ?? place) : place, active: place });
              }}
            >
              {cells.map((cell, at) =>
                record?.raw && !columns[at]?.isAboutRow ? null : (
                  <div
                    key={cell.id}
                    role="gridcell"
                    className={columns[at]?.kind === 'number' ? 'numeric' : ''}
                    title={String(cell.getValue())}
                  >
                    <table.FlexRender cell={cell} />
                  </div>
                ),
              )}
              {record?.raw && (
                <div role="gridcell" className="raw">
                  <mark>{record.raw.slice(0, 300)}</mark>
                </div>
              )}
              {!record && <div role="gridcell" className="skeleton" aria-label={t('loading')} />}
            </div>
          );
        })}
      </div>
    </div>
  );
}
