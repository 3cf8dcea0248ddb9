import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { FORMATS, type Recipe } from '../../shared/settings/schema';
import { PROFILES } from '../support/files';
import { csv, exportTo, refusal, row, undoIn, workspace } from '../support/jobs';
import { materialOf, storedIn } from '../support/stored';
import { DEPTH, SEED } from '../support/trials';

const LAYOUTS: Recipe[] = [
  ...PROFILES.map((profile) => ({ profile })),
  { profile: 'lakehouse', output: { table_per_date: true } },
  { profile: 'warehouse', output: { partition_column: 'country_code' } },
];
const RECIPES = LAYOUTS.flatMap((layout) =>
  FORMATS.map((format) => ({ ...layout, output: { ...layout.output, format } })),
);

const delivery = fc.record({
  date: fc.constantFrom('20250114', '20250114', '20250217', '20250217', ''),
  country: fc.constantFrom('GT', 'GT', 'EC', 'EC', ''),
  isFaulty: fc.constantFrom(false, false, true),
  /** A row that other exports may hold too. */
  common: fc.constantFrom('', '', 'A', 'B'),
});
const anExport = fc.record({
  file: fc.constantFrom('a.csv', "=b's.csv"),
  rows: fc.array(delivery, { minLength: 1, maxLength: 6 }),
  only: fc.constantFrom(null, null, 'GT'),
  from: fc.constantFrom(null, null, '20250201'),
  existing: fc.constantFrom('replace' as const, 'add' as const),
});
const steps = fc.array(fc.oneof({ arbitrary: anExport, weight: 3 }, fc.constant('undo' as const)), {
  minLength: 8,
  maxLength: 8,
});

interface Row {
  material: string;
  date: string;
  country: string;
  file: string;
  isRejected: boolean;
}

test.for([...RECIPES.entries()])('exports and undos follow a plain model: %j', async ([index, recipe]) => {
  const { root, write } = workspace();
  let serial = 0;
  const property = fc.asyncProperty(steps, async (sequence) => {
    const output = join(root, `it's [${serial++}] é%20`);
    const states: Row[][] = [[]];
    for (const step of sequence) {
      if (step !== 'undo') {
        const { file, only, from, existing } = step;
        const rows = step.rows.map(({ date, country, isFaulty, common }): Row => {
          // Each row is told apart by a material that a careless copy would spoil.
          const material = `M${common || serial++} "é",\n\\N`;
          return { material, date, country, file, isRejected: isFaulty || !date || !country };
        });
        const lines = rows.map(({ material, date, country, isRejected }) =>
          row({
            pais: country.toLowerCase(),
            fecha_proceso: date,
            material: `"${material.replaceAll('"', '""')}"`,
            unidad: isRejected ? 'KG' : 'CS',
          }),
        );
        const filters = { country: only && [only], start_date: from };
        const chosen: Recipe = {
          ...recipe,
          filters,
          rules: { duplicate: 'off' },
          output: { ...recipe.output, existing },
        };
        const { plan, metrics } = await exportTo(output, write(file, csv(...lines)), chosen);

        const isInside = ({ date, country }: Row) =>
          !(date && date < (from ?? '')) && !(only && country && country !== only);
        const incoming = rows.filter(isInside);
        const isTouched = (old: Row) =>
          incoming.some(({ date, country }) => date === old.date && country === old.country);
        const byName = (old: Row) => old.isRejected && old.file === file && isInside(old);
        const isReplaced = (old: Row) =>
          existing === 'replace' && old.date && old.country ? isTouched(old) : byName(old);
        const unmatched = states.at(-1)!.filter((old) => !old.isRejected && isTouched(old));
        const compared = unmatched.length;
        const fresh = incoming.filter((one) => {
          const at = unmatched.findIndex((old) => isDeepStrictEqual({ ...old, file }, one));
          return at < 0 || !unmatched.splice(at, 1);
        });
        const removed = existing === 'add' ? 0 : unmatched.length;
        expect(metrics.changes).toEqual({
          added: fresh.filter((one) => !one.isRejected).length,
          removed,
          unchanged: compared - removed,
        });
        states.push([...states.at(-1)!.filter((old) => !isReplaced(old)), ...(existing === 'add' ? fresh : incoming)]);
        const planned = (when: 'before' | 'after') =>
          plan.reduce((sum, one) => sum + one[when].clean + one[when].rejected, 0);
        expect([planned('before'), planned('after')]).toEqual(states.slice(-2).map(({ length }) => length));
      } else if (states.length > 1) {
        await undoIn(output);
        states.pop();
      } else expect((await refusal(undoIn(output))).code).toBe('undo_nothing');

      const { clean, rejected } = await storedIn(output);
      const model = states.at(-1)!;
      const names = (keep: (one: Row) => boolean) => model.filter(keep).map(({ material }) => material);
      expect(rejected.map(materialOf).sort()).toEqual(names((one) => one.isRejected).sort());
      expect(clean).toHaveLength(names((one) => !one.isRejected).length);
      for (const { date, country } of model.filter((one) => !one.isRejected)) {
        const inSlice = clean.filter((one) => {
          const values = Object.values(one).map((value) => value.replaceAll('-', ''));
          return values.includes(date) && values.includes(country);
        });
        expect(inSlice.map(materialOf)).toEqual(
          names((one) => !one.isRejected && one.date === date && one.country === country),
        );
      }
    }
  });
  await fc.assert(property, { seed: SEED + index, numRuns: DEPTH, endOnFailure: true });
});
