// Random weeks of an ERP's files and of changing settings, for the model of a folder.
import fc from 'fast-check';
import type { Recipe } from '../../shared/settings/schema';
import { HEADER } from './files';
import { MATERIALS, type Line, type Run } from './folder-model';

const DATES = ['20250106', '20250113', '20250127', '20250203'];

const line = fc.record({
  day: fc.constantFrom(0, 0, 0, 0, 1, 1, null),
  country: fc.constantFrom('GT', 'GT', 'GT', 'GT', 'GT', 'EC', ''),
  transport: fc.constantFrom('701', '701', '702'),
  material: fc.constantFrom(MATERIALS[0]!, ...MATERIALS),
  price: fc.constantFrom('10.5', '10.5', '10.5', '7.25', 'caro'),
  quantity: fc.constantFrom('1', '1', '2', '20', '-1', '-2', 'dos'),
  unit: fc.constantFrom('CS', 'CS', 'CS', 'ST', 'CJ'),
  client: fc.constantFrom('', 'Ana', 'Ana', '=Beto'),
});

const EDITS = {
  keep: (one: Line) => [one],
  drop: () => [],
  repeat: (one: Line) => [one, one],
  requantify: (one: Line) => [{ ...one, quantity: one.quantity === '1' ? '2' : '1' }],
  otherClient: (one: Line) => [{ ...one, client: one.client === 'Ana' ? '=Beto' : 'Ana' }],
  mend: (one: Line) => [
    {
      ...one,
      price: one.price.replace('caro', '10.5'),
      quantity: one.quantity.replace('-', '').replace('dos', '2'),
      unit: one.unit.replace('CJ', 'CS'),
    },
  ],
};

const MENDS_UNIT = { cell: 'unit', from: 'CJ', to: 'CS' } as const;
/** One material becomes another, and that one a third. */
const CHAIN = [0, 1].map((at) => ({ cell: 'material' as const, from: MATERIALS[at + 1]!, to: MATERIALS[at]! }));

export const anExport = fc.record({
  /** A file has two dates, so that of the next week overlaps it, and one of an earlier week is late. */
  week: fc.nat(DATES.length - 2),
  fresh: fc.array(line, { minLength: 2, maxLength: 7 }),
  /** It may start from an earlier file, with something done to each line. */
  base: fc.option(fc.nat(), { freq: 5 }),
  edits: fc.array(fc.constantFrom('keep', 'keep', 'keep', 'mend', ...(Object.keys(EDITS) as (keyof typeof EDITS)[])), {
    minLength: 12,
    maxLength: 12,
  }),
  isResent: fc.boolean(),
  hasCommas: fc.boolean(),
  existing: fc.constantFrom('replace' as const, 'add' as const, 'update' as const),
  client: fc.constantFrom('ignored' as const, 'key' as const, 'key' as const, 'kept' as const),
  category: fc.constantFrom(null, 'Jugos', 'Jugos', 'Jugos', 'Néctares'),
  unitsPerCase: fc.constantFrom(20, 20, 20, 20, 6),
  highValue: fc.constantFrom(1000, 1000, 1000, 100),
  replacing: fc.constantFrom([], [], [], [MENDS_UNIT], CHAIN),
  datedTo: fc.constantFrom(null, null, DATES[0]!, DATES[3]!),
  onlyCountry: fc.constantFrom(null, null, null, null, null, 'GT'),
  from: fc.constantFrom(null, null, null, null, null, DATES[1]!),
});

export type Step = typeof anExport extends fc.Arbitrary<infer T> ? T : never;

/** Without bias, which would keep to the first of each choice. */
export const steps = (length: number) =>
  fc.noBias(
    fc.array(fc.oneof({ arbitrary: anExport, weight: 7 }, fc.constant('undo' as const)), {
      minLength: length,
      maxLength: length,
    }),
  );

/** `earlier` are the lines of the files so far. */
export function runOf(step: Step, earlier: Line[][]): Run {
  const { week, fresh, base, edits, isResent, datedTo } = step;
  const old = (base !== null && earlier[base % earlier.length]) || [];
  const edited = old.slice(0, edits.length).flatMap((one, at) => EDITS[edits[at]!](one));
  const own = fresh.map(({ day, ...cells }) => ({
    ...{ ...cells, route: '0041207', type: 'ZPRE' },
    date: day === null ? '' : DATES[week + day]!,
  }));
  const lines = isResent && edited.length ? edited : [...own, ...edited];
  const undated = lines.find(({ date }) => !date);
  return { ...step, lines, dating: undated && datedTo ? { row: undated, to: datedTo } : null };
}

const quoted = (cell: string) => `"${cell.replaceAll('"', '""')}"`;

function cellsOf(one: Line, hasCommas: boolean) {
  const amount = (cell: string) => (hasCommas ? cell.replace('.', ',') : cell);
  const date = hasCommas ? one.date.replace(/(....)(..)(..)/, '$3/$2/$1') : one.date;
  const country = hasCommas ? one.country.toLowerCase() : one.country;
  return [
    country,
    date,
    one.transport,
    one.route,
    one.type,
    one.material,
    amount(one.price),
    amount(one.quantity),
    one.unit,
  ];
}

export const fileOf = ({ lines }: Run, { hasCommas }: Step) =>
  `${HEADER},Cliente\n${lines.map((one) => `${[...cellsOf(one, hasCommas), one.client].map(quoted).join()}\n`).join('')}`;

export const listOf = ({ category }: Run) =>
  `Código,Categoría\n${MATERIALS.map((one) => `${quoted(one)},${category}\n`).join('')}`;

export function recipeOf(run: Run, { hasCommas }: Step, list: string): Recipe {
  const { existing, client, category, replacing, dating, onlyCountry, from } = run;
  const corrections = [
    ...replacing.map(({ cell, ...values }) => ({ column: cell === 'unit' ? 'unidad' : 'material', ...values })),
    ...(dating
      ? [
          {
            column: 'fecha_proceso',
            to: dating.to.replace(/(....)(..)/, '$1-$2-'),
            row: cellsOf(dating.row, hasCommas).map((cell) => cell || null),
          },
        ]
      : []),
  ];
  return {
    environment: 'prod',
    filters: { country: onlyCountry ? [onlyCountry] : null, start_date: from },
    input: { decimal: hasCommas ? 'comma' : 'point', date_order: 'dmy' },
    keep_columns: client === 'kept' ? ['Cliente'] : [],
    duplicate_key: client === 'key' ? ['Cliente'] : [],
    unit_factors: { CS: run.unitsPerCase },
    thresholds: { high_value: run.highValue },
    lists: category
      ? { m: { path: list, match: { material: 'Código' }, columns: { categoria: 'Categoría' }, missing: 'off' } }
      : {},
    corrections: corrections as Recipe['corrections'],
    output: { existing, columns: 'extend' },
  };
}
