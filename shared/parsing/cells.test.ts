import { describe, expect, test } from 'vitest';
import { jobOf } from '../../electron/pipeline/settings/resolve';
import { plainDecimal } from '../catalogue/column-types';
import { FIELD, type Header } from './fields';
import { evaluate } from '../catalogue/test-support';
import { name, sql } from '../sql/sql';
import { cleanTypedCell, typedCell, type Notation } from './cells';
import { DATES, PRICES, QUANTITIES, TEXTS, type Example } from './test-examples';
import { cleanCell } from './text';

const { settings } = jobOf({});

async function expectReadings(header: Header, examples: Example[], notation: Partial<Notation> = {}) {
  const field = FIELD[header];
  const value = field.kind === 'amount' ? plainDecimal(name(field.column)) : name(field.column);
  const agrees = sql`${cleanTypedCell(field)} IS NOT DISTINCT FROM ${cleanCell(field, typedCell(field))}`;
  const all = [...examples, [null, null]];
  const rows = all.map(([cell]) => ({ [header]: cell }));
  expect(await evaluate(rows, { typed: typedCell(field), value, agrees }, settings, notation)).toEqual(
    all.map(([typed, value]) => ({ typed, value, agrees: true })),
  );
}

describe('a cell is read as its value, and comes back exactly as typed', () => {
  test('codes keep their case and zeros', () => expectReadings('material', TEXTS));

  test('text is put in NFC, and may span lines', () =>
    expectReadings('ruta', [
      ['CAFE\u0301', 'CAF\u00c9'],
      ['a\nb\n', 'a\nb'],
    ]));

  test('labels are put in upper case', () =>
    expectReadings('unidad', [
      ['CS', 'CS'],
      [' cs ', 'CS'],
      ['="cs"', 'CS'],
      ['año', 'AÑO'],
      ['NULL', null],
    ]));

  test.each(['point', 'comma'] as const)('prices with a decimal %s', (decimal) =>
    expectReadings('precio', PRICES[decimal], { decimal }),
  );

  test('quantities', () => expectReadings('cantidad', QUANTITIES));

  test.each(['dmy', 'mdy'] as const)('dates in %s order', (dateOrder) =>
    expectReadings('fecha_proceso', DATES[dateOrder], { dateOrder }),
  );
});

test('only an amount that loses digits counts as rounded', async () => {
  const rows = [
    { precio: '0.1234567', cantidad: '1.123456000' },
    { precio: '0.1234567890123456789', cantidad: '1.1234561' },
    { precio: '1e-19', cantidad: '1e-7' },
    { precio: '0E-18', cantidad: '0E-18' },
  ];
  const found = await evaluate(rows, { p: sql`price_rounded`, q: sql`quantity_rounded` }, settings);
  expect(found).toEqual([false, true, true, false].map((rounded) => ({ p: rounded, q: rounded })));
});
