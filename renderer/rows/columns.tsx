import {
  columnResizingFeature,
  columnSizingFeature,
  createColumnHelper,
  rowSortingFeature,
  tableFeatures,
  type ColumnDef,
} from '@tanstack/react-table';
import { useMemo, type ReactNode } from 'react';
import { FIELDS, type Header } from '../../shared/parsing/fields';
import type { Translate } from '../../shared/messages';
import {
  reasonText,
  ruleName,
  type ColumnKind,
  type DescribedColumn,
  type Reason,
  type Row,
  type RuleWording,
  type View,
} from '../../shared/review';
import { useAccepted } from '../app/accepted';
import { useLocale } from '../app/locale';
import { CellText } from '../ui/cell-text';

export const FEATURES = tableFeatures({ columnSizingFeature, columnResizingFeature, rowSortingFeature });

export interface Column {
  id: string;
  title: string;
  size: number;
  /** Unset for a column that can be neither filtered nor searched. */
  kind?: ColumnKind;
  /** It is none of the row's cells, so a malformed row has it too. */
  isAboutRow?: boolean;
  text: (row: Row) => string;
  /** Where it is more than its text. */
  show?: (row: Row) => ReactNode;
}

const WIDTHS: Record<Header, number> = {
  pais: 82,
  fecha_proceso: 90,
  transporte: 100,
  ruta: 74,
  tipo_entrega: 68,
  material: 92,
  precio: 88,
  cantidad: 88,
  unidad: 76,
};

type CellReader = (row: Row, at: number) => string | null | undefined;

const asRead: CellReader = ({ values, cells }, at) => values?.[at] ?? cells[at];

/** A stored row's notation is not known, but no notation takes over three places for thousands. */
const withoutPadding: CellReader = ({ cells }, at) =>
  cells[at]?.replace(/^0E-\d+$/, '0').replace(/^-?\d+[.,]\d{4,}$/, (amount) => amount.replace(/[.,]?0*$/, ''));

/** A cell at fault is marked, and keeps its text as typed. */
function cellColumn(
  id: string,
  title: string,
  kind: ColumnKind,
  at: number,
  size = Math.max(104, 48 + title.length * 7),
  read = asRead,
): Column {
  const isMarked = ({ reasons, differing }: Row): boolean =>
    !!differing?.includes(id) || reasons.some(({ field }) => field === id);
  const text = (row: Row): string => (isMarked(row) ? row.cells[at] : read(row, at)) ?? '';
  const show = (row: Row): ReactNode =>
    isMarked(row) ? (
      <mark>
        <CellText value={text(row)} />
      </mark>
    ) : (
      text(row)
    );
  return { id, title, kind, size, text, show };
}

function changeColumn(t: Translate): Column {
  const word = ({ change = 'unchanged', differing }: Row): string =>
    differing?.length && change !== 'unchanged' ? t(`pair_${change}`) : t(`change_${change}`);
  const signs = { added: '+', removed: '−', unchanged: '=' };
  // The row that takes its place stands below it, and names the columns that differ.
  const note = ({ why, differing }: Row): string => (why ? t(`removal_${why}`) : (differing?.join(', ') ?? ''));
  return {
    id: '#change',
    title: t('column_change'),
    size: 330,
    text: (row) => [word(row), note(row)].filter(Boolean).join(': '),
    show: (row) => (
      <span className={`change ${row.change}`}>
        {signs[row.change ?? 'unchanged']} {word(row)} <small>{note(row)}</small>
      </span>
    ),
  };
}

const fileColumn = (t: Translate): Column => ({
  id: '#file',
  title: t('column_file'),
  kind: 'text',
  size: 130,
  isAboutRow: true,
  text: ({ file }) => file,
});

const lineColumn = (t: Translate): Column => ({
  id: '#line',
  title: t('column_line'),
  kind: 'number',
  size: 70,
  isAboutRow: true,
  text: ({ line }) => String(line),
});

function reasonsColumn(t: Translate, wording: RuleWording): Column {
  // The marked cell shows the value, so the rule's name is enough, but for what no cell of the row says.
  const short = (reason: Reason, file: string): string => {
    const { rule, value } = reason;
    if (rule === 'duplicate' && value?.startsWith(`${file}:`))
      return t('repeats_line', { line: value.slice(file.length + 1) });
    return rule === 'duplicate' || reason.usual !== undefined
      ? reasonText(t, wording, reason)
      : ruleName(t, wording, rule);
  };
  return {
    id: '#reasons',
    title: t('column_reasons'),
    size: 160,
    isAboutRow: true,
    text: ({ reasons }) => reasons.map((reason) => reasonText(t, wording, reason)).join(' · '),
    show: ({ reasons, file }) => (
      <span className="why">{[...new Set(reasons.map((reason) => short(reason, file)))].join(' · ')}</span>
    ),
  };
}

/** Under their names in the export. */
export const namedColumns = (columns: readonly DescribedColumn[], skipped = 0): Column[] =>
  columns.map(({ name, kind, at }) => cellColumn(name, name, kind, skipped + at));

/** Laid out as the open file's rejected rows are. The stored columns are the nine, six about the row, and the kept ones. */
export function storedRejectedColumns(
  stored: readonly DescribedColumn[],
  t: Translate,
  wording: RuleWording,
): Column[] {
  const [reason, , , , , , ...kept] = stored.slice(FIELDS.length);
  const reasons = reasonsColumn(t, wording);
  const names = ({ reasons: own }: Row): string => own.map(({ rule }) => ruleName(t, wording, rule)).join(' · ');
  return [
    { ...fileColumn(t), id: 'source_file', size: 110 },
    { ...lineColumn(t), id: 'source_line' },
    { ...reasons, id: reason?.name ?? reasons.id, text: names, size: 140 },
    ...FIELDS.map(({ header, kind }, at) =>
      cellColumn(
        header,
        t(`field_${header}`),
        kind === 'date' ? 'date' : 'text',
        at,
        WIDTHS[header],
        kind === 'amount' ? withoutPadding : asRead,
      ),
    ),
    ...namedColumns(kept),
  ];
}

export function useColumns({ kind, changes }: View, hasSeveralFiles: boolean): Column[] {
  const side = changes?.kind === 'rejected' ? 'rejected' : 'clean';
  const { t } = useLocale();
  const { description } = useAccepted();
  return useMemo(() => {
    const { columns, changeColumns, settings } = description;
    if (kind === 'clean') return namedColumns(columns);
    if (kind === 'changes') {
      const slice = [
        cellColumn('#date', t('field_fecha_proceso'), 'date', 0, 92),
        cellColumn('#country', t('field_pais'), 'text', 1, 84),
      ];
      return [changeColumn(t), ...slice, ...namedColumns(changeColumns[side], slice.length)];
    }
    const kinds = { amount: 'number', date: 'date', label: 'text', code: 'text' } as const;
    return [
      ...(hasSeveralFiles ? [fileColumn(t)] : []),
      lineColumn(t),
      reasonsColumn(t, settings),
      ...FIELDS.map(({ header, kind: type }, at) =>
        cellColumn(header, t(`field_${header}`), kinds[type], at, WIDTHS[header]),
      ),
      ...settings.keep_columns.map((name, at) => cellColumn(name, name, 'text', FIELDS.length + at)),
    ];
  }, [kind, side, hasSeveralFiles, description, t]);
}

const helper = createColumnHelper<typeof FEATURES, Row>();

export const definitionsOf = (columns: readonly Column[]): ColumnDef<typeof FEATURES, Row>[] =>
  helper.columns(
    columns.map(({ id, title, size, text, show }) =>
      helper.accessor(text, { id, header: title, size, minSize: 48, cell: ({ row }) => (show ?? text)(row.original) }),
    ),
  );
