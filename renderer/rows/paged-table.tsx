// Any view's table, of rows or of totals: its pages, its selection, and the bars above and below it.
import { ChevronLeft, ChevronRight, CircleCheck, SearchX } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { Row, View } from '../../shared/review';
import { ask } from '../app/bridge';
import { useLocale } from '../app/locale';
import { attempt, showView, useProgress } from '../app/screen';
import { Scope } from '../frame/scope';
import { Button } from '../ui/button';
import { Empty, Failure, Loading, ProgressBar } from '../ui/states';
import type { OpenFilter } from './column-filter';
import { RowTable } from './row-table';
import { copyRows, type Selection } from './selection';
import { isNarrowed, unnarrowed, type TableProps } from './source';
import { useRows } from './use-rows';

/** A browser caps an element's height, so a longer view is scrolled through in parts. */
const PART_ROWS = 50_000;

interface Position {
  view: View;
  part: number;
  selection: Selection | null;
  /** It outlasts the selection, so that a row stays in the detail panel after a correction moves it. */
  shownId: number | null;
}

interface Props extends TableProps {
  /** `copy` is set while rows are selected. */
  above: (copy: (() => void) | undefined) => ReactNode;
  /** Beside the table, for the selected row. */
  detail?: ((id: number, close: () => void) => ReactNode) | undefined;
  below?: ReactNode;
  totalRow?: string[];
  onFilter?: (filter: OpenFilter) => void;
  onOpen?: (row: Row) => void;
}

function NoRows({ view }: { view: View }): ReactNode {
  const { t } = useLocale();
  const none = view.isStored && view.kind === 'rejected' ? 'folder_none_rejected' : (`rows_none_${view.kind}` as const);
  if (!isNarrowed(view)) return <Empty icon={view.kind === 'clean' ? SearchX : CircleCheck} title={t(none)} />;
  return (
    <Empty icon={SearchX} title={t('rows_none_found')}>
      <Button onClick={() => showView(unnarrowed(view))}>{t('rows_show_all')}</Button>
    </Empty>
  );
}

function Cancel(): ReactNode {
  const { t } = useLocale();
  return <Button onClick={() => attempt(ask('cancel', {}))}>{t('cancel')}</Button>;
}

/** While the last answer is still on screen. */
function Working(): ReactNode {
  const isUnderWay = useProgress(({ progress }) => !!progress);
  return (
    isUnderWay && (
      <div className="working delayed" role="status">
        <ProgressBar />
        <Cancel />
      </div>
    )
  );
}

export function PagedTable({ view, source, above, detail, below, ...table }: Props): ReactNode {
  const { t } = useLocale();
  const { recipe, filters, columns } = source;
  const [first, setFirst] = useState(0);
  const rows = useRows({ view, source }, first);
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
          <Failure error={rows.error}>
            <Button onClick={rows.retry}>{t('try_again')}</Button>
          </Failure>
        </div>
      );
    if (rows.total === undefined)
      return (
        <Loading>
          <Cancel />
        </Loading>
      );
    if (!total) return <NoRows view={view} />;
    return (
      <RowTable
        {...{ view, columns, rows, start, count, selection, ...table }}
        onSelect={select}
        onScroll={setFirst}
        onCopy={() => copy?.()}
      />
    );
  }

  const counted = t(view.by ? 'totals_groups' : 'rows_count', { count: total });
  return (
    <div className="rows-view">
      {above(copy)}
      <div className="rows-body">
        {content()}
        {rows.isStale && <Working />}
        {shownId !== undefined && detail?.(shownId, () => select(null))}
      </div>
      {below}
      <div className="status-bar">
        <Scope filters={filters} />
        <span className="spacer" />
        <span data-testid="row-total">
          {total > PART_ROWS ? t('rows_range', { first: start + 1, last: start + count, count: total }) : counted}
        </span>
        {total > PART_ROWS && (
          <>
            <Button
              look="quiet"
              icon={ChevronLeft}
              label={t('rows_earlier')}
              disabled={!part}
              onClick={() => turnTo(part - 1)}
            />
            <Button
              look="quiet"
              icon={ChevronRight}
              label={t('rows_later')}
              disabled={start + count >= total}
              onClick={() => turnTo(part + 1)}
            />
          </>
        )}
      </div>
    </div>
  );
}
