// What makes a stored row and a row of the input the same row. Each pass is a proof from equal cells, and the surest
// come first, so that a loose one cannot take a row which has an exact pair. A row that only looks like another pairs with none.
import { rulesOf } from '../../../../shared/catalogue/all-rules';
import type { Choices } from '../../../../shared/catalogue/choices';
import { AMOUNT_HEADERS } from '../../../../shared/catalogue/deliveries';
import { faultedHeaders } from '../../../../shared/catalogue/faults';
import { FIELD, HEADERS, type Header } from '../../../../shared/parsing/fields';
import { allOf, oneOf, when } from '../../../../shared/sql/compose';
import { name, sql, type Sql } from '../../../../shared/sql/sql';
import type { ValueName } from '../../folder/source-rows/row-shape';
import type { Known, Pass } from './matcher';

export const DELIVERY: readonly ValueName[] = ['country', 'transport', 'route', 'delivery_type', 'material'];

const [ALL, CLEAN, REJECTED] = [sql`true`, sql`NOT rejected`, sql`rejected`];

export const deliveryKey = ({ values }: Known): Sql[] => values.filter((value) => DELIVERY.includes(value)).map(name);
export const valuesKey = ({ values }: Known): Sql[] => values.map(name);

export const originalKey = ({ values }: Known): Sql[] =>
  values.map((value) => when(sql`original IS NULL`, name(value), sql`original.${name(value)}`));

export const typedKey = (headers: readonly Header[]): Sql[] =>
  headers.map((header) => sql`coalesce(cells[${HEADERS.indexOf(header) + 1}], '')`);

/** The stored rejected rows whose reasons find fault with the same cells. */
export interface Faulty {
  headers: Header[];
  rows: Sql;
}

/** `reasons` are those that stored rejected rows have. Only faults in `headers` count, and rows with fewer come first. */
export function byFaults(settings: Choices, reasons: readonly string[], headers: readonly Header[]): Faulty[] {
  const judged = new Map(
    rulesOf(settings).map(({ id, tests }) => {
      // An unusual price has no test of its own, and is judged by the unit price too.
      const columns = id === 'price_outlier' ? ['unit_price'] : tests.map(({ column }) => column);
      return [id, columns.flatMap((column) => faultedHeaders(settings, id, column))];
    }),
  );
  const faultsOf = (text: string): Header[] =>
    headers.filter((header) => text.split(';').some((rule) => judged.get(rule)?.includes(header)));
  const kinds = new Map(reasons.map((text) => [faultsOf(text).join(), faultsOf(text)]));
  return [...kinds]
    .sort(([one, a], [other, b]) => a.length - b.length || (one < other ? -1 : 1))
    .map(([kind, faults]) => ({
      headers: faults,
      rows: allOf([
        REJECTED,
        oneOf(
          sql`reasons`,
          reasons.filter((text) => faultsOf(text).join() === kind),
        ),
      ]),
    }));
}

/** Equal as read, after the corrections or before them. A rebuilt row has only the cells that it was stored with. */
function equalAsRead(stored: Sql): Pass[] {
  const among = { stored, input: ALL };
  return [
    { name: 'same_values', among, key: valuesKey },
    {
      name: 'same_original',
      among: { stored: sql`${stored} AND original IS NOT NULL`, input: ALL },
      key: originalKey,
      crossesDates: true,
    },
    {
      name: 'same_original',
      among: { stored, input: sql`original IS NOT NULL` },
      key: originalKey,
      crossesDates: true,
    },
  ];
}

const WHOLE_RECORD = [...typedKey(HEADERS), sql`cells[${HEADERS.length + 1}]`];

/** Under another notation, or for lack of its own, a rejected row may be read otherwise than the same cells are now. */
const EQUAL_AS_TYPED: Pass[] = [
  { name: 'same_cells', among: { stored: REJECTED, input: ALL }, key: () => WHOLE_RECORD },
  { name: 'same_cells', among: { stored: sql`date IS NULL`, input: ALL }, key: () => WHOLE_RECORD, crossesDates: true },
  {
    name: 'same_cells',
    among: { stored: sql`rejected AND is_rebuilt AND date IS NOT NULL AND unread IS NOT NULL`, input: ALL },
    key: (known) => [...deliveryKey(known), ...typedKey(AMOUNT_HEADERS)],
  },
];

/** A clean row of its delivery that differs only in the faulty price, quantity or unit. */
function mended(faulty: readonly Faulty[]): Pass[] {
  const withFaults = faulty.filter(({ headers }) => headers.length);
  const pass = (stored: Sql, amounts: (known: Known) => Sql[]): Pass => ({
    name: 'mended',
    among: { stored, input: CLEAN },
    key: (known) => [...deliveryKey(known), ...amounts(known)],
  });
  const sound = ({ headers }: Faulty): Header[] => AMOUNT_HEADERS.filter((header) => !headers.includes(header));
  const read = (header: Header): Sql => name(FIELD[header].column);
  // Of -1 and -2, it is -2 that a 2 mends.
  const unsigned = (one: Faulty): Sql[] =>
    AMOUNT_HEADERS.map((header) =>
      header === 'unidad' || sound(one).includes(header) ? read(header) : sql`abs(${read(header)})`,
    );
  return [
    ...withFaults.map((one) => pass(sql`${one.rows} AND (price < 0 OR quantity < 0)`, () => unsigned(one))),
    ...withFaults.flatMap((one) => [
      pass(one.rows, () => sound(one).map(read)),
      pass(sql`${one.rows} AND is_rebuilt AND unread IS NOT NULL`, () => typedKey(sound(one))),
    ]),
  ];
}

/** `reasons` are those that the stored rejected rows have. `ofViews` come before the loosest. */
export const passesFor = (settings: Choices, reasons: readonly string[], ofViews: readonly Pass[] = []): Pass[] => [
  ...equalAsRead(CLEAN),
  ...equalAsRead(REJECTED),
  ...EQUAL_AS_TYPED,
  ...ofViews,
  ...mended(byFaults(settings, reasons, AMOUNT_HEADERS)),
];

/** These make no pairs of the merge. They find the rows to warn of. */
export const BUT_FOR_ONE_CODE: Pass[] = DELIVERY.filter((code) => code !== 'country').map((code) => ({
  name: 'but_for_one_code',
  among: { stored: ALL, input: ALL },
  key: (known) => valuesKey({ ...known, values: known.values.filter((value) => value !== code) }),
}));
