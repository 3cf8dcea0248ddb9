import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Dataset } from '../../electron/pipeline/dataset/dataset';
import { figuresOf } from '../../electron/pipeline/dataset/figures';
import { jobOf } from '../../electron/pipeline/settings/resolve';
import type { Recipe } from '../../shared/settings/schema';
import { HEADER } from '../support/files';
import { row, rowsOf, workspace } from '../support/jobs';
import { DEPTH, SEED } from '../support/trials';

const DAYS = ['2025-02-01', '2025-02-02', '2025-02-03'];
const severity = fc.constantFrom('reject', 'warn', 'off');
const delivery = fc.record({
  material: fc.constantFrom('A', 'A', 'B', 'C', ''),
  fecha_proceso: fc.constantFrom(...DAYS),
  tipo_entrega: fc.constantFrom('ZPRE', 'Z04'),
  cantidad: fc.constantFrom('1', '3'),
  Cliente: fc.constantFrom('x', 'y', ''),
});
const entry = fc.record({
  code: fc.constantFrom('A', 'B', 'D'),
  from: fc.constantFrom('', ...DAYS),
  to: fc.constantFrom('', ...DAYS),
  kind: fc.constantFrom({ factor: '', family: 'f' }, { factor: '', family: 'f' }, { factor: '6', family: '' }),
});
const clause = fc.constantFrom<[string, Test]>(
  ['tipo_entrega', { in: ['Z04'] }],
  ['material', { not_in: ['A', 'C'] }],
  ['material', { matches: '[AB]' }],
  ['units', { min: 18, max: 20 }],
  ['total', { max: 180 }],
  ['fecha_proceso', { min: DAYS[1]! }],
  ['Cliente', { present: true }],
  ['Cliente', { in: ['x'] }],
  ['familia', { present: false }],
  ['familia', { in: ['g'] }],
);
const clauses = (minLength: number) =>
  fc.array(clause, { minLength, maxLength: 2 }).map((all) => Object.fromEntries(all));
const ownRules = fc.array(fc.record({ severity, when: clauses(0), require: clauses(1) }), { maxLength: 4 });

type Value = string | number;
interface Test {
  in?: Value[];
  not_in?: Value[];
  min?: Value;
  max?: Value;
  matches?: string;
  present?: boolean;
}

/** Undefined where the test says nothing. */
function holds(value: Value, test: Test) {
  if (test.present !== undefined) return (value !== '') === test.present;
  if (value === '') return undefined;
  const isWithin = value >= (test.min ?? value) && value <= (test.max ?? value);
  return (
    isWithin &&
    (test.in?.includes(value) ?? true) &&
    !test.not_in?.includes(value) &&
    new RegExp(`^${test.matches ?? '.*'}$`).test(String(value))
  );
}

test('lists and own rules follow a plain model, from the start and after a change', async () => {
  const { write } = workspace();
  const outcomes = new Set<string>();
  const deliveries = fc.array(delivery, { minLength: 4, maxLength: 25 });
  const entries = fc.array(entry, { maxLength: 4 });
  const property = fc.asyncProperty(
    deliveries,
    entries,
    fc.array(fc.tuple(severity, ownRules), { minLength: 2, maxLength: 2 }),
    async (rows, drawn, recipes) => {
      const list = [...drawn, { code: 'Z', from: '', to: '', kind: { factor: '', family: '' } }];
      const input = write(
        'in.csv',
        [`${HEADER},Cliente`, ...rows.map((one) => `${row(one)},${one.Cliente}`), ''].join('\n'),
      );
      const path = write(
        'list.csv',
        [
          'c,from,to,n,fam',
          ...list.map(({ code, from, to, kind }) => [code, from, to, kind.factor, kind.family].join()),
        ].join('\n'),
      );
      const fitting = (code: string, day: string) =>
        list.filter((one) => one.code === code && one.from <= day && day <= (one.to || day));
      const isAmbiguous = list.some(({ code }) =>
        ['2025-01-01', ...DAYS, '2025-12-31'].some(
          (day) => new Set(fitting(code, day).map(({ kind }) => kind.factor)).size > 1,
        ),
      );

      let dataset: Dataset | undefined;
      for (const [missing, rules] of recipes) {
        const lists = {
          m: {
            path,
            match: { material: 'c' },
            valid_from: 'from',
            valid_to: 'to',
            unit_factors: { CS: 'n' },
            columns: { familia: 'fam' },
            missing,
          },
        };
        const own_rules = Object.fromEntries(rules.map((rule, at) => [`r${at}`, rule]));
        const { settings } = jobOf({
          paths: { input: [input] },
          keep_columns: ['Cliente'],
          lists,
          own_rules,
        } as Recipe);
        if (isAmbiguous) {
          outcomes.add('ambiguous');
          await expect(Dataset.open(settings)).rejects.toThrow(/both fit/);
          return;
        }
        dataset = await (dataset?.under(settings) ?? Dataset.open(settings));

        const seen = new Set<string>();
        const model = rows.map((one) => {
          const [found] = fitting(one.material, one.fecha_proceso);
          const units = Number(one.cantidad) * Number(found?.kind.factor || 20);
          const values: Record<string, Value> = { ...one, units, total: 10 * units, familia: found?.kind.family ?? '' };
          const results = (tests: Record<string, Test>) =>
            Object.entries(tests).map(([column, test]) => holds(values[column]!, test));
          const failed = [
            ...(one.material ? [] : [['material_missing', 'reject']]),
            ...(one.material && !found ? [['not_in_m', missing]] : []),
            ...rules.flatMap((rule, at) =>
              results(rule.when).every(Boolean) && results(rule.require).includes(false)
                ? [[`r${at}`, rule.severity]]
                : [],
            ),
          ].filter(([, level]) => level !== 'off');
          const key = JSON.stringify(one);
          if (seen.has(key) && !failed.some(([, level]) => level === 'reject')) failed.push(['duplicate', 'reject']);
          seen.add(key);
          for (const [id] of failed) outcomes.add(id!);
          return {
            reasons: failed.map(([id]) => id).join(';'),
            isRejected: failed.some(([, level]) => level === 'reject'),
          };
        });
        const rejected = model.filter(({ isRejected }) => isRejected).length;
        const warned = model.filter(({ isRejected, reasons }) => reasons && !isRejected).length;
        expect((await rowsOf(dataset)).map(({ reasons }) => reasons)).toEqual(model.map(({ reasons }) => reasons));
        const isReversed = (code: string) => list.some((one) => one.code === code && one.to && one.to < one.from);
        if (rows.some(({ material, fecha_proceso: day }) => isReversed(material) && !fitting(material, day).length)) {
          outcomes.add('reversed');
          await expect(figuresOf(dataset)).rejects.toThrow(/before it starts/);
          break;
        }
        expect((await figuresOf(dataset)).rows).toEqual({
          read: rows.length,
          rejected,
          filtered_out: 0,
          exported: rows.length - rejected,
          warned,
        });
      }
      await dataset?.close();
    },
  );
  await fc.assert(property, { seed: SEED, numRuns: 40 * DEPTH, endOnFailure: true });
  expect([...outcomes]).toEqual(expect.arrayContaining(['ambiguous', 'reversed', 'not_in_m', 'r3', 'duplicate']));
});
