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
import { reasonText, type Row, type View } from '../../shared/review';
import { useAccepted } from '../app/accepted';
import { useLocale } from '../app/locale';
import { CellText } from '../ui/cell-text';

export const FEATURES = tableFeatures({ columnSizingFeature, columnResizingFeature, rowSortingFeature });

export interface Column {
  id: string;
  title: string;
  size: number;
  isNumeric?: boolean;
  text: (row: Row) => string;
  /** Where it is more than its text. */
  show?: (row: Row) => ReactNode;
}

const WIDTHS: Record<Header, number> = {
  pais: 68,
  fecha_proceso: 84,
  transporte: 100,
  ruta: 70,
  tipo_entrega: 60,
  material: 88,
  precio: 76,
  cantidad: 80,
  unidad: 66,
};

export function useColumns(kind: View['kind'], hasSeveralFiles: boolean): Column[] {
  const { t } = useLocale();
  const { columns: profile } = useAccepted().description;
  return useMemo(() => {
    const place: Column[] = [
      ...(hasSeveralFiles ? [{ id: '#file', title: t('column_file'), size: 130, text: ({ file }: Row) => file }] : []),
      { id: '#line', title: t('column_line'), size: 70, isNumeric: true, text: ({ line }) => String(line) },
    ];
    if (kind === 'clean') {
      return profile.map(({ name, numeric }, at): Column => ({
        id: name,
        title: name,
        size: Math.max(104, 36 + name.length * 7),
        isNumeric: numeric,
        text: ({ cells }) => cells[at] ?? '',
      }));
    }
    const cells = FIELDS.map(({ header, kind: type }, at): Column => ({
      id: header,
      title: t(`field_${header}`),
      size: WIDTHS[header],
      isNumeric: type === 'amount',
      text: (row) => row.cells[at] ?? '',
      show: (row) =>
        row.reasons.some(({ field }) => field === header) ? (
          <mark>
            <CellText value={row.cells[at]} />
          </mark>
        ) : (
          row.cells[at]
        ),
    }));
    const why = (row: Row): string => row.reasons.map((reason) => reasonText(t, reason)).join(' · ');
    const reasons: Column = {
      id: 'reasons',
      title: t('column_reasons'),
      size: 230,
      text: why,
      show: (row) => <span className="why">{why(row)}</span>,
    };
    return [...place, reasons, ...cells];
  }, [kind, hasSeveralFiles, profile, t]);
}

const helper = createColumnHelper<typeof FEATURES, Row>();

export const definitionsOf = (columns: readonly Column[]): ColumnDef<typeof FEATURES, Row>[] =>
  helper.columns(
    columns.map(({ id, title, size, text, show }) =>
      helper.accessor(text, { id, header: title, size, minSize: 48, cell: ({ row }) => (show ?? text)(row.original) }),
    ),
  );
