// Totals against plain arithmetic on big integers, with none of Tamiz's SQL.
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { show } from '../../electron/api';
import type { Recipe } from '../../shared/settings/schema';
import { HEADER } from '../support/files';
import { RECIPES } from '../support/layouts';
import { exportTo, workspace } from '../support/jobs';
import { DEPTH, SAMPLED, SEED } from '../support/trials';

/** Two of them lie in a week of another year. */
const WEEKS = {
  '2021-01-03': '2020-W53',
  '2024-12-29': '2024-W52',
  '2024-12-30': '2025-W01',
  '2025-01-05': '2025-W01',
  '2025-02-14': '2025-W07',
};
const DATES = Object.keys(WEEKS) as (keyof typeof WEEKS)[];
const KEYS = ['country', 'date', 'week', 'month', 'transport', 'route', 'material', 'delivery_type', 'Cliente'];

const line = fc.record({
  country: fc.constantFrom('GT', 'GT', 'EC', 'SV'),
  date: fc.constantFrom(...DATES),
  transport: fc.constantFrom('0701', '701'),
  route: fc.constantFrom('009', 'Ñu', null),
  delivery_type: fc.constantFrom('ZPRE', 'ZPRE', 'ZVE1', 'Z04', 'Z05', 'COBR'),
  material: fc.constantFrom('AB1', 'ab1', '=A1', '-X', 'M "é", 2', null),
  price: fc.constantFrom('0', '0.005', '10.5', '3195.54', '0.0049999', '1234567.123456789012345678', '9999999999.99'),
  quantity: fc.constantFrom('1', '3', '100', '0.125', '2.000001', '4999999'),
  unit: fc.constantFrom('CS', 'ST'),
  Cliente: fc.constantFrom('Ana', '@Beto', null),
});
type Line = typeof line extends fc.Arbitrary<infer T> ? T : never;

const scene = fc.record({
  files: fc.array(fc.array(line, { minLength: 4, maxLength: 25, size: 'max' }), { minLength: 2, maxLength: 2 }),
  basis: fc.constantFrom('unit' as const, 'unit' as const, 'line' as const),
  questions: fc.array(
    fc.record({
      by: fc.shuffledSubarray(KEYS, { minLength: 1, maxLength: 3 }),
      startDate: fc.constantFrom(undefined, undefined, DATES[2]),
      endDate: fc.constantFrom(undefined, undefined, DATES[3]),
      country: fc.constantFrom(undefined, undefined, ['GT'], ['EC', 'SV']),
      rejected: fc.constantFrom(false, false, false, true),
    }),
    { minLength: 6, maxLength: 6 },
  ),
});

function scaled(text: string, places: number) {
  const [whole, part = ''] = text.split('.');
  return BigInt(whole + part.padEnd(places, '0'));
}
const plain = (value: bigint, places: number) =>
  String(value)
    .padStart(places + 1, '0')
    .replace(new RegExp(`\\d{${places}}$`), '.$&')
    .replace(/\.?0*$/, '');
const rounded = (value: bigint, divisor: bigint) => (2n * value + divisor) / (2n * divisor);
const sum = (values: bigint[]) => values.reduce((all, one) => all + one, 0n);

const unitsOf = ({ quantity, unit }: Line) => scaled(quantity, 6) * (unit === 'CS' ? 20n : 1n);
const reasonOf = (one: Line) =>
  !one.material ? 'material_missing' : one.delivery_type === 'COBR' ? 'delivery_type_invalid' : null;

function figuresOf(rows: Line[], basis: string) {
  const units = sum(rows.map(unitsOf));
  const bonus = sum(rows.filter((one) => one.delivery_type.startsWith('Z0')).map(unitsOf));
  const totals = rows.map((one) =>
    rounded(scaled(one.price, 18) * (basis === 'line' ? 10n ** 6n : unitsOf(one)), 10n ** 22n),
  );
  return {
    units: plain(units, 6),
    routine_units: plain(units - bonus, 6),
    bonus_units: plain(bonus, 6),
    bonus_share: plain(rounded(bonus * 10n ** 6n, units), 6),
    total: new Set(rows.map(({ country }) => country)).size === 1 ? plain(sum(totals), 2) : null,
  };
}

function groupsOf(rows: Line[], by: string[], basis: string | null) {
  const groups = new Map<string, { keys: object; rows: Line[] }>();
  for (const one of rows) {
    const all: Record<string, string | null> = {
      ...one,
      week: WEEKS[one.date],
      month: one.date.slice(0, 7),
      reason: reasonOf(one),
    };
    const place = by.map((key) => all[key] ?? '\uffff').join('\0');
    const keys = Object.fromEntries(by.map((key) => [key, all[key]]));
    groups.set(place, { keys, rows: [...(groups.get(place)?.rows ?? []), one] });
  }
  return [...groups]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([, group]) => ({ ...group.keys, rows: group.rows.length, ...(basis && figuresOf(group.rows, basis)) }));
}

function fileOf(lines: Line[]) {
  const cells = (one: Line) => [
    one.country,
    one.date,
    one.transport,
    one.route,
    one.delivery_type,
    one.material,
    one.price,
    one.quantity,
    one.unit,
    one.Cliente,
  ];
  const quoted = (cell: string | null) => (cell?.includes('"') ? `"${cell.replaceAll('"', '""')}"` : cell);
  return `${HEADER},Cliente\n${lines.map((one) => `${cells(one).map(quoted)}\n`).join('')}`;
}

test.for(RECIPES)('totals follow a plain model: %j', SAMPLED, async ([index, recipe]) => {
  const { root, write } = workspace();
  let serial = 0;
  const property = fc.asyncProperty(scene, async ({ files, basis, questions }) => {
    const output = join(root, `it's [${serial++}] é`);
    let held: Line[] = [];
    for (const lines of files) {
      const own = {
        total_basis: basis,
        keep_columns: ['Cliente'],
        rules: { duplicate: 'off' },
        input: { decimal: 'point' },
      };
      await exportTo(output, write('EXPORT.csv', fileOf(lines)), { ...recipe, ...own } as Recipe);
      const isReplaced = (old: Line) => lines.some(({ date, country }) => date === old.date && country === old.country);
      held = [...held.filter((old) => !isReplaced(old)), ...lines];
    }
    for (const question of questions) {
      const { startDate = '0', endDate = '9', country, rejected } = question;
      const by = rejected ? ['reason', ...question.by] : question.by;
      const rows = held.filter(
        (one) =>
          !!reasonOf(one) === rejected &&
          one.date >= startDate &&
          one.date <= endDate &&
          (country?.includes(one.country) ?? true),
      );
      expect((await show({ output, ...question, by })).groups).toEqual(groupsOf(rows, by, rejected ? null : basis));
    }
    for (const rejected of [false, true])
      expect((await show({ output, rejected })).rows).toHaveLength(
        held.filter((one) => !!reasonOf(one) === rejected).length,
      );
  });
  await fc.assert(property, { seed: SEED + index, numRuns: DEPTH, endOnFailure: true });
});
