import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Dataset } from '../../electron/pipeline/dataset/dataset';
import { figuresOf } from '../../electron/pipeline/dataset/figures';
import { qualityOf } from '../../electron/pipeline/review/quality';
import { jobOf } from '../../electron/pipeline/settings/resolve';
import { HEADERS, type Header } from '../../shared/parsing/fields';
import type { Correction, Recipe } from '../../shared/settings/schema';
import { cells, csv, exportTo, read, refusal, row, rowsOf, workspace } from '../support/jobs';
import { storedIn } from '../support/stored';
import { SAMPLED, SEED, trials } from '../support/trials';

/** For each column, the usual value and then others, plain and not. */
const VALUES: Record<Header, string[]> = {
  pais: ['GT', ' gt', 'GUA', ''],
  fecha_proceso: ['20250203', '2025-02-03', '20250230'],
  transporte: ['7001', '6.70536E+07', ''],
  ruta: ['041', ' 041 ', 'null'],
  tipo_entrega: ['ZPRE', 'COBR', 'z04'],
  material: ['AB1', 'CAFÉ', ''],
  precio: ['10', '10.50', '0E-18', '0.12345678901234567891', 'x'],
  cantidad: ['1', '1.0', '-5', '0'],
  unidad: ['CS', 'KG', 'cs'],
};

const delivery = fc.tuple(
  ...HEADERS.map((header) => fc.constantFrom(...Array<string>(9).fill(VALUES[header][0]!), ...VALUES[header])),
);
const edit = fc.record({
  column: fc.constantFrom(...HEADERS),
  at: fc.nat(),
  to: fc.nat(),
  kind: fc.constantFrom('all', 'row', 'line'),
});
const change = fc.record({
  edits: fc.array(edit, { maxLength: 4 }),
  keepsEarlier: fc.boolean(),
  recipe: fc.constantFrom<Recipe[]>(
    {},
    {},
    { unit_factors: { KG: 2 }, countries: ['GT'] },
    { rules: { quantity_negative: 'warn', material_missing: 'off', id_damaged: 'warn' } },
    { delivery_types: { bonus: ['COBR'] }, rules: { duplicate: 'warn' } },
  ),
});

const unitsOf = async (dataset: Dataset) =>
  Object.values((await qualityOf(dataset)).units).flatMap((sums) => sums.map((sum) => JSON.stringify(sum)).sort());
const stateOf = async (dataset: Dataset) => [
  await rowsOf(dataset),
  await figuresOf(dataset),
  dataset.countries,
  await unitsOf(dataset),
];

test('changing corrections and rules on an open dataset gives what opening it afresh gives', SAMPLED, async () => {
  const { write } = workspace();
  const property = fc.asyncProperty(
    fc.array(delivery, { minLength: 12, maxLength: 24 }),
    fc.array(change, { minLength: 5, maxLength: 5 }),
    fc.constantFrom([], ['material', 'pais']),
    async (rows, changes, key) => {
      // The second file has a decimal comma.
      const withComma = rows.map((one) => one.map((cell, at) => (at >= 6 ? cell.replace('.', ',') : cell)));
      const input = [
        write('a.csv', csv(...rows.map((one) => one.join()))),
        write('b.csv', [HEADERS, ...withComma].map((one) => one.join(';')).join('\n')),
      ];
      const toCorrection = ({ column, at, to, kind }: (typeof changes)[number]['edits'][number]): Correction => {
        const target = rows[at % rows.length]!;
        const choices = VALUES[column].filter((value) => !/^(x|0E-18)$/.test(value));
        const base = { column, to: choices[to % choices.length] || null };
        if (kind === 'all') return { ...base, from: target[HEADERS.indexOf(column)] || null };
        return { ...base, row: target, ...(kind === 'line' && { line: (at % rows.length) + 2, file: 'a.csv' }) };
      };
      const settingsOf = (recipe: Recipe) => jobOf({ ...recipe, paths: { input }, duplicate_key: [...key] }).settings;
      let live = await Dataset.open(settingsOf({}));
      let corrections: Correction[] = [];
      try {
        for (const { edits, keepsEarlier, recipe } of changes) {
          corrections = [...(keepsEarlier ? corrections : []), ...edits.map(toCorrection)];
          const settings = settingsOf({ ...recipe, corrections });
          live = await live.under(settings);
          const fresh = await Dataset.open(settings);
          expect(await stateOf(live)).toEqual(await stateOf(fresh).finally(() => fresh.close()));
        }
        live = await live.under(settingsOf({}));
        expect(await rowsOf(live)).toEqual((await read(input, { duplicate_key: [...key] })).rows);
      } finally {
        await live.close();
      }
    },
  );
  await fc.assert(property, { seed: SEED, numRuns: trials(5), endOnFailure: true });
});

test('corrections come before the rules, and the metrics count them', async () => {
  const { output, write } = workspace();
  const file = write('in.csv', csv(row({ pais: 'gua' }), row(), row({ precio: '#N/A' })));
  const corrections: Correction[] = [
    { column: 'pais', from: 'GUA', to: 'GT' },
    { column: 'precio', row: cells({ precio: '#N/A' }), line: 4, to: '12.5' },
    { column: 'unidad', from: 'KG', to: 'ST' },
  ];
  const { metrics } = await exportTo(output, file, { corrections });
  expect(metrics).toMatchObject({
    corrections: { applied: 2, unused: 1, cells: 2 },
    notices: [{ code: 'missing_words' }, { code: 'corrections_unused' }],
  });
  expect(await storedIn(output)).toMatchObject({
    clean: [{ precio_unitario: '10' }, { precio_unitario: '12.5' }],
    rejected: [{ reason: 'duplicate', duplicate_of: 'in.csv:2' }],
  });
});

test('a cancelled change leaves the dataset as it was', async () => {
  const paths = { input: [workspace().write('in.csv', csv(row({ pais: 'GUA' }), row()))] };
  let dataset = await Dataset.open(jobOf({ paths }).settings);
  try {
    const before = await stateOf(dataset);
    const { settings } = jobOf({ paths, corrections: [{ column: 'pais', from: 'GUA', to: 'GT' }] });
    let looks = 0;
    // Cancels at each statement in turn, until the change gets through.
    for (let allowed = 0; ; allowed++) {
      looks = 0;
      const signal = {
        get aborted() {
          return ++looks > allowed;
        },
      };
      const changing = dataset
        .under(settings, { signal: signal as AbortSignal })
        .then((changed) => changed.under(settings));
      const error = await refusal(changing.then((changed) => (dataset = changed))).catch(() => undefined);
      if (!error) break;
      expect([error.code, await stateOf(dataset)]).toEqual(['cancelled', before]);
    }
    expect((await rowsOf(dataset)).map(({ reasons }) => reasons)).toEqual(['', 'duplicate']);
  } finally {
    await dataset.close();
  }
});

test('corrections, one after another, keep the charts as a fresh opening gives them', async () => {
  const file = workspace().write(
    'in.csv',
    csv(row({ unidad: 'KG' }), row(), row({ fecha_proceso: '20250301', tipo_entrega: 'ZVA1' })),
  );
  const settingsOf = (corrections: Correction[]) => jobOf({ paths: { input: [file] }, corrections }).settings;
  const unit: Correction = { column: 'unidad', from: 'KG', to: ' st' };
  const type: Correction = { column: 'tipo_entrega', from: 'ZVA1', to: 'Z04' };
  let live = await Dataset.open(settingsOf([]));
  for (const corrections of [[], [unit], [unit, type], [type], []]) {
    live = await live.under(settingsOf(corrections));
    const fresh = await Dataset.open(settingsOf(corrections));
    expect(await stateOf(live)).toEqual(await stateOf(fresh).finally(() => fresh.close()));
  }
  await live.close();
});
