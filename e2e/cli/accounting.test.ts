import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import type { RuleId, Severity } from '../../shared/catalogue/rules';
import { csv, exportTo, workspace } from '../support/jobs';
import { storedIn } from '../support/stored';
import { SAMPLED, trials } from '../support/trials';

type Cell = [typed: string, value: string, ...faults: RuleId[]];

const cell = (good: Cell[], bad: Cell[]) =>
  fc.oneof({ arbitrary: fc.constantFrom(...good), weight: 12 }, fc.constantFrom(...bad));
const same = (text: string, ...faults: RuleId[]): Cell => [text, text, ...faults];

const delivery = fc.tuple(
  cell([same('GT'), [' gt', 'GT'], same('SV')], [same('', 'country_missing'), ['XX', '', 'country_unknown']]),
  cell([same('20250114'), ['2025-01-14', '20250114'], same('20250217')], [['20250230', '', 'date_invalid']]),
  cell([same('7001')], [same('', 'id_missing'), same('6.70536E+07', 'id_damaged')]),
  fc.constant(same('041')),
  cell([same('ZPRE'), ['zpre', 'ZPRE']], [same('COBR', 'delivery_type_invalid'), same('Z04')]),
  cell([same('AB1')], [['NULL', '', 'material_missing'], same('ab1')]),
  cell(
    [same('2'), ['2.00', '2']],
    [same('0E-18', 'price_zero'), same('-1', 'price_negative'), same('x', 'price_invalid')],
  ),
  cell([same('3')], [same('0', 'quantity_zero'), same('-3', 'quantity_negative'), same('', 'quantity_invalid')]),
  cell([same('CS')], [same('KG', 'unit_unknown')]),
);

const ORDER = `material_missing delivery_type_invalid country_missing country_unknown date_invalid unit_unknown
  quantity_invalid price_invalid id_damaged quantity_negative quantity_zero price_negative price_zero id_missing`.split(
  /\s+/,
);
const severity = fc.constantFrom<Severity>('reject', 'warn', 'off');
const adjustable = `material_missing id_damaged quantity_negative quantity_zero price_negative price_zero id_missing duplicate`;

const scenario = fc.record({
  rows: fc.array(delivery, { minLength: 1, maxLength: 60, size: 'max' }),
  rules: fc.record(Object.fromEntries(adjustable.split(' ').map((id) => [id, severity]))),
  filters: fc.record({
    start_date: fc.constantFrom(null, '20250114', '20250115'),
    end_date: fc.constantFrom(null, '20250216', '20250217'),
    country: fc.constantFrom(null, ['GT'], ['SV', 'HN']),
  }),
});

test('every row is rejected, filtered out or exported, as a plain model of the rules says', SAMPLED, async () => {
  const { root, write } = workspace();
  let runs = 0;
  const property = fc.asyncProperty(scenario, async ({ rows, rules, filters }) => {
    const severityOf = (id: string) => rules[id] ?? 'reject';
    const seen = new Set<string>();
    const fates = rows.map((cells, at) => {
      const reasons = ORDER.filter((id) => cells.some((one) => one.slice(2).includes(id)) && severityOf(id) !== 'off');
      const values = cells.map(([, value]) => value);
      const rejecting = () => reasons.find((id) => severityOf(id) === 'reject');
      if (!rejecting() && seen.has(values.join()) && severityOf('duplicate') !== 'off') reasons.push('duplicate');
      if (!rejecting()) seen.add(values.join());
      const [country, date] = values;
      const isOutside =
        (date && (date < (filters.start_date ?? date) || date > (filters.end_date ?? date))) ||
        (country && filters.country && !filters.country.includes(country as never));
      return { line: at + 2, reasons, primary: rejecting(), isOutside };
    });
    const kept = fates.filter(({ primary }) => !primary);
    const exported = kept.filter(({ isOutside }) => !isOutside);

    const output = join(root, `out-${runs++}`);
    const file = write('in.csv', csv(...rows.map((cells) => cells.map(([typed]) => typed).join())));
    const country = filters.country && [...filters.country];
    const { metrics } = await exportTo(output, file, { rules, filters: { ...filters, country } });
    expect(metrics.rows).toEqual({
      read: rows.length,
      rejected: rows.length - kept.length,
      filtered_out: kept.length - exported.length,
      exported: exported.length,
      warned: exported.filter(({ reasons }) => reasons.length).length,
    });
    for (const [id, { primary, total }] of Object.entries(metrics.rules)) {
      expect(primary, id).toBe(fates.filter((fate) => fate.primary === id).length);
      expect(total, id).toBe(fates.filter(({ reasons }) => reasons.includes(id)).length);
    }
    const { clean, rejected } = await storedIn(output);
    expect(clean).toHaveLength(exported.length);
    expect(rejected.map((one) => [one.source_line, one.reason, one.all_reasons].join()).sort()).toEqual(
      fates
        .filter(({ primary, isOutside }) => primary && !isOutside)
        .map(({ line, primary, reasons }) => [line, primary, reasons.join(';')].join())
        .sort(),
    );
  });
  await fc.assert(property, { seed: 2025, numRuns: trials(25), endOnFailure: true });
});
