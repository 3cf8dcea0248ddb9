import { describe, expect, test } from 'vitest';
import { jobOf } from '../../electron/pipeline/settings/resolve';
import type { Recipe } from '../settings/schema';
import { sql } from '../sql/sql';
import { rulesOf } from './all-rules';
import { RULE_IDS, type RuleId } from './rules';
import { evaluate, GOOD_ROW, type Cells } from './test-support';
import { allReasons, primaryReason } from './verdict';

function judge(rows: Cells[], recipe: Recipe = {}) {
  const { settings } = jobOf(recipe);
  const wanted = {
    listed: allReasons(rulesOf(settings)),
    reason: primaryReason(rulesOf(settings)),
    out: sql`rejected`,
    inside: sql`selected`,
  };
  return evaluate(rows, wanted, settings);
}

const reasonsOf = async (rows: Cells[], recipe?: Recipe) => (await judge(rows, recipe)).map(({ listed }) => listed);

const BREAKING: Record<RuleId, Cells[]> = {
  malformed_row: [{ raw_record: 'a,b', pais: null, material: null }],
  material_missing: [{ material: null }, { material: 'NULL' }],
  delivery_type_invalid: [{ tipo_entrega: 'COBR' }, { tipo_entrega: null }],
  country_missing: [{ pais: null }, { pais: ' ' }],
  country_unknown: [{ pais: 'XX' }, { pais: 'GUA' }, { pais: 'G' }, { pais: 'T G' }],
  date_invalid: [{ fecha_proceso: null }, { fecha_proceso: '20250230' }, { fecha_proceso: '21010101' }],
  unit_unknown: [{ unidad: 'KG' }, { unidad: null }],
  quantity_invalid: [
    { cantidad: null },
    { cantidad: 'NaN' },
    { cantidad: '1e9' },
    { cantidad: '50000000', unidad: 'CS' },
  ],
  price_invalid: [{ precio: null }, { precio: 'inf' }, { precio: '10000000000' }],
  marked_as_total: [{ total_mark: '2' }],
  id_damaged: [{ transporte: '6.70536E+07' }, { ruta: '6,7E+07' }, { material: '1E+17' }, { material: '6.7e7' }],
  quantity_negative: [{ cantidad: '-0.000001' }],
  quantity_zero: [{ cantidad: '0' }, { cantidad: '-0.0000001' }],
  price_negative: [{ precio: '-1e-18' }],
  price_zero: [{ precio: '0E-18' }],
  id_missing: [{ transporte: null }, { ruta: '""' }],
  duplicate: [{ twin: '1' }],
};

describe('rules', () => {
  // An unusual price needs other rows beside it.
  test.each(RULE_IDS.filter((id) => id !== 'price_outlier'))(
    '%s catches its rows, and no other rule does',
    async (id) => {
      expect(await reasonsOf(BREAKING[id], { rules: { price_zero: 'warn' } })).toEqual(BREAKING[id].map(() => id));
    },
  );

  test('rows just inside the limits pass', async () => {
    const rows = [
      { pais: ' gt ', tipo_entrega: 'z05', unidad: 'cs' },
      { cantidad: '49999999.999999', unidad: 'CS' },
      { precio: '9999999999.999999' },
      { precio: '0' },
      { material: '12E45' },
    ];
    expect(await reasonsOf(rows)).toEqual(rows.map(() => ''));
  });

  test('a row lists all that it fails, and its primary reason is the first that rejects', async () => {
    const row = { material: null, tipo_entrega: 'COBR', cantidad: '-1', ruta: null, twin: '1' };
    expect(await judge([row], { rules: { material_missing: 'warn', quantity_negative: 'off' } })).toMatchObject([
      { listed: 'material_missing;delivery_type_invalid;id_missing', reason: 'delivery_type_invalid', out: true },
    ]);
  });

  test('a warning keeps the row', async () => {
    expect(await judge([{ ruta: null, twin: '1' }], { rules: { duplicate: 'warn' } })).toMatchObject([
      { listed: 'id_missing;duplicate', reason: null, out: false },
    ]);
  });

  test('countries, delivery types and units follow the settings', async () => {
    const recipe = { countries: ['GT'], delivery_types: { bonus: ["O'K"] }, unit_factors: { KG: 2, CS: null } };
    const rows = [{ pais: 'SV' }, { pais: null }, { tipo_entrega: "o'k", unidad: 'KG' }, { unidad: 'CS' }];
    expect(await reasonsOf(rows, recipe)).toEqual(['country_unknown', 'country_missing', '', 'unit_unknown']);
  });
});

test('filters are inclusive, and only a readable date or country puts a row outside them', async () => {
  const filters = { start_date: '20250203', end_date: '20250204', country: ['GT'] };
  const inside = [{}, { fecha_proceso: '20250204' }, { fecha_proceso: 'x' }, { pais: 'GUA' }];
  const outside = [{ fecha_proceso: '20250202' }, { fecha_proceso: '20250205', pais: null }, { pais: 'SV' }];
  const found = await judge([...inside, ...outside], { filters });
  expect(found.map((row) => row.inside)).toEqual([...inside.map(() => true), ...outside.map(() => false)]);
});

describe('corrections', () => {
  test('one for a single cell beats a replacement, and a later one beats an earlier one', async () => {
    const { settings } = jobOf({
      corrections: [
        { column: 'unidad', to: 'ONE', row: Object.values({ ...GOOD_ROW, unidad: 'kg' }), line: 3, file: 'a.csv' },
        { column: 'unidad', from: 'KG', to: 'EARLY' },
        { column: 'unidad', from: ' kg', to: 'LATE' },
        { column: 'unidad', from: null, to: 'FILLED' },
      ],
    });
    const found = await evaluate(
      [{ unidad: 'kg' }, { unidad: 'kg' }, { unidad: 'null' }, {}],
      { u: sql`unit` },
      settings,
    );
    expect(found.map(({ u }) => u)).toEqual(['LATE', 'ONE', 'FILLED', 'ST']);
  });

  test('an amount takes a decimal point, whatever the file uses', async () => {
    const { settings } = jobOf({ corrections: [{ column: 'cantidad', from: 'N/D', to: '1.250' }] });
    const found = await evaluate([{ cantidad: 'N/D' }], { q: sql`quantity` }, settings, { decimal: 'comma' });
    expect(found).toEqual([{ q: '1.250000' }]);
  });
});
