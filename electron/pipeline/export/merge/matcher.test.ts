import { expect, onTestFinished, test } from 'vitest';
import { tableOf } from '../../../../shared/sql/functions';
import { sql } from '../../../../shared/sql/sql';
import { Database } from '../../database/database';
import { makeTable } from '../../database/made-table';
import { jobOf } from '../../settings/resolve';
import { Matcher, matchId, matchingColumns, rowIdOf } from './matcher';
import { deliveryKey, passesFor } from './passes';

const { settings } = jobOf({});
const VALUES = {
  ...{ country: 'VARCHAR', date: 'DATE', transport: 'VARCHAR', route: 'VARCHAR', delivery_type: 'VARCHAR' },
  ...{ material: 'VARCHAR', quantity: 'DECIMAL(18,6)', unit: 'VARCHAR', units: 'DECIMAL(18,6)' },
  ...{ price: 'DECIMAL(38,18)', unread: 'VARCHAR[]' },
};
const LISTS = { cells: 'VARCHAR[]', key_names: 'VARCHAR[]', key_cells: 'VARCHAR[]', lacks: 'VARCHAR[]' };
const TYPES = { ...VALUES, ...LISTS, at: 'BIGINT', reasons: 'VARCHAR', is_rebuilt: 'BOOLEAN', original: VALUES };
const USUAL = {
  ...{ country: 'GT', date: '2025-02-03', transport: '7', route: '9', delivery_type: 'ZPRE', material: 'M' },
  ...{ quantity: 1, unit: 'CS', units: 20, price: 10, is_rebuilt: false, key_names: ['Cliente'], key_cells: ['Ana'] },
};

type Given = Record<string, unknown>;

/** Each row is `USUAL` but for what it gives. One with `reasons` is rejected. */
async function tablesOf(stored: Given[], input: Given[]) {
  const database = await Database.open(settings.engine);
  onTestFinished(() => database.close());
  function table(name: string, rows: Given[]) {
    const whole = rows.map((one, at) => ({
      ...{ ...USUAL, cells: [JSON.stringify(one)], ...one, at },
      original: one.original && { ...USUAL, ...one, ...one.original },
    }));
    const id = matchId(sql`"at"`, sql`reasons IS NOT NULL`);
    return makeTable(
      database,
      name,
      sql`AS SELECT ${id} AS id, reasons IS NOT NULL AS rejected, *, ${matchingColumns(['Cliente'])} FROM ${tableOf(whole, TYPES as never)}`,
    );
  }
  const tables = { stored: await table('stored', stored), input: await table('input', input) };
  return { database, tables, matcher: new Matcher(database, 1) };
}

/** Each as the stored row's place, the input row's, and the pass. */
async function pairsOf(stored: Given[], input: Given[]) {
  const { database, tables, matcher } = await tablesOf(stored, input);
  const reasons = stored.flatMap((one) => (one.reasons as string | undefined) ?? []);
  const pairs = await matcher.match(tables, passesFor(settings, reasons), 'pairs');
  const rows = await database.rows<{ text: string }>(
    sql`SELECT concat_ws(' ', ${rowIdOf(sql`stored_id`)}, ${rowIdOf(sql`input_id`)}, pass) AS text FROM ${pairs} ORDER BY 1`,
  );
  return rows.map(({ text }) => text);
}

const DUPLICATE = { reasons: 'duplicate' };
const negative = (quantity: number) => ({ quantity, reasons: 'quantity_negative' });

test('equal rows pair one to one, in their order, and clean ones first', async () => {
  expect(await pairsOf([DUPLICATE, {}, {}], [{}])).toEqual(['1 0 same_values']);
  expect(await pairsOf([{}], [DUPLICATE, {}, {}])).toEqual(['0 1 same_values']);
  expect(await pairsOf([{}, DUPLICATE], [{}, {}, {}])).toEqual(['0 0 same_values', '1 1 same_values']);
});

test.for([
  { date: '2025-02-04' },
  { country: 'SV' },
  { transport: '07' },
  { route: null },
  { delivery_type: 'Z04' },
  { material: 'm' },
  { price: '10.000000000000000001' },
  { quantity: 20, unit: 'ST' },
  { key_cells: ['Beto'] },
  { key_cells: [null] },
])('a row that differs in %j has no pair', async (other) => {
  expect(await pairsOf([{}], [other])).toEqual([]);
});

test('units do not count, since a factor may have changed', async () => {
  expect(await pairsOf([{}], [{ units: 6 }])).toEqual(['0 0 same_values']);
});

test('a key column that a row was stored without does not count for it, and a row that has it pairs first', async () => {
  const without = { key_names: null, key_cells: null };
  expect(await pairsOf([without, {}], [{}, { key_cells: ['Beto'] }])).toEqual(['0 1 same_values', '1 0 same_values']);
  expect(await pairsOf([without, {}], [{}])).toEqual(['1 0 same_values']);
});

test('a row that was stored in units pairs by those, and two that differ in quantity stay different', async () => {
  const inUnits = (units: number) => ({ quantity: units, unit: 'ST', units, lacks: ['quantity', 'unit'] });
  const cases = (quantity: number) => ({ quantity, units: 20 * quantity });
  expect(await pairsOf([inUnits(60), inUnits(40)], [cases(2), cases(4)])).toEqual(['1 0 same_values']);
});

test('a corrected row pairs with the row that it was, on any date', async () => {
  const undated = { date: null, unread: ['x', null, null, null] };
  const dated = (date: string) => ({ date, original: undated });
  expect(await pairsOf([{ ...undated, reasons: 'date_invalid' }], [dated('2025-02-03')])).toEqual([
    '0 0 same_original',
  ]);
  expect(await pairsOf([dated('2025-01-17')], [dated('2025-02-03')])).toEqual(['0 0 same_original']);
  expect(await pairsOf([dated('2025-01-17')], [{ ...undated, reasons: 'date_invalid' }])).toEqual([
    '0 0 same_original',
  ]);
});

test('where A becomes B and B becomes C, the row that was A is not taken for the one that was B', async () => {
  const corrected = (from: string, to: string) => ({ material: to, original: { material: from } });
  expect(await pairsOf([corrected('A', 'B')], [corrected('B', 'C')])).toEqual([]);
  const rebuilt = [{ material: 'B' }, { material: 'C' }];
  expect(await pairsOf(rebuilt, [corrected('B', 'C'), corrected('A', 'B')])).toEqual([
    '0 1 same_values',
    '1 0 same_values',
  ]);
});

test('two stored rows that fit one mended row each get one', async () => {
  expect(await pairsOf([negative(-1), negative(-2)], [{ quantity: 5 }, { quantity: 6 }])).toEqual([
    '0 0 mended',
    '1 1 mended',
  ]);
});

test('a row that lost its minus sign mends the one that had it', async () => {
  expect(await pairsOf([negative(-1), negative(-2)], [{ quantity: 2 }])).toEqual(['1 0 mended']);
});

test('a row mends only the faulty cells, in its own delivery, and only if it is clean and has no exact pair', async () => {
  const others = [{ price: 11 }, { unit: 'ST' }, { key_cells: ['Beto'] }, { material: 'N' }, negative(-3)];
  expect(await pairsOf([negative(-1)], others)).toEqual([]);
  expect(await pairsOf([negative(-1), {}], [{}])).toEqual(['1 0 same_values']);
  expect(await pairsOf([{ material: null, reasons: 'material_missing' }], [{}])).toEqual([]);
});

test('a rejected row pairs with the same cells, although they are now read otherwise', async () => {
  const cells = ['GT', '13/02/2025', '7', '9', 'ZPRE', 'M', '10', '1', 'CS'];
  const stored = { cells, date: null, unread: ['13/02/2025', null, null, null], reasons: 'date_invalid' };
  expect(await pairsOf([stored], [{ cells, date: '2025-02-13' }])).toEqual(['0 0 same_cells']);
});

test('a delivery may have any number of rows on either side', async () => {
  const stored = [
    {},
    { quantity: 2 },
    { key_cells: ['Beto'] },
    { key_names: null, key_cells: null },
    { date: '2025-02-04' },
  ];
  const { database, tables, matcher } = await tablesOf(stored, [{ quantity: 3 }]);
  const found = await database.rows<{ id: number }>(
    sql`FROM ${await matcher.agreeing(tables, 'stored', deliveryKey)} ORDER BY id`,
  );
  expect(found.map(({ id }) => id)).toEqual([0, 1, 3]);
});
