// Rows are of one delivery where their slice, these values and the key columns agree. A delivery may have several rows.
import type { Header } from '../parsing/fields';
import type { ColumnId } from './columns';

export const DELIVERY_IDENTITY: readonly ColumnId[] = ['transport', 'route', 'delivery_type', 'material'];

/** What else was read of a row. */
export const DELIVERY_AMOUNTS: readonly ColumnId[] = ['price', 'quantity', 'unit'];

/** The input columns of `DELIVERY_AMOUNTS`. */
export const AMOUNT_HEADERS: readonly Header[] = ['precio', 'cantidad', 'unidad'];

const LEADING: readonly ColumnId[] = [
  'date',
  'date_text',
  'country',
  ...DELIVERY_IDENTITY,
  'units',
  ...DELIVERY_AMOUNTS,
  'total',
];

/** For people to read: the delivery's own columns, then the user's, then those worked out from them. */
export function readingRank(id: ColumnId | undefined): number {
  if (!id) return LEADING.length;
  return LEADING.includes(id) ? LEADING.indexOf(id) : LEADING.length + 1;
}
