// Random weeks with repairs among them. The model knows no repair: it makes the remaining exports again, from an empty
// folder and under the latest settings, and the repaired folder must hold those rows, in that order and from those lines.
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { recalculate, withdraw } from '../../electron/api';
import { merge } from '../../shared/settings/merge';
import type { Recipe } from '../../shared/settings/schema';
import { PROFILES } from '../support/files';
import { exportInto, outputOf, type Line, type Row, type Run } from '../support/folder-model';
import { exportTo, undoIn, workspace } from '../support/jobs';
import { expectHolds } from '../support/model-checks';
import { anExport, fileOf, listOf, recipeOf, runOf, type Step } from '../support/model-steps';
import { contentsOf } from '../support/stored';
import { casesOf, DEPTH, SAMPLED, SEED } from '../support/trials';

type Choices = Pick<Step, 'category' | 'unitsPerCase' | 'highValue' | 'replacing'>;
const choicesOf = ({ category, unitsPerCase, highValue, replacing }: Step): Choices => ({
  category,
  unitsPerCase,
  highValue,
  replacing,
});

interface State {
  choices: Choices;
  exports: { run: Run; number: number }[];
}

const modelOf = (profile: string, { choices, exports }: State) =>
  exports.reduce<Row[]>((rows, { run, number }) => exportInto(profile, rows, { ...run, ...choices }, number).rows, []);

function changesBetween(profile: string, before: Row[], after: Row[]) {
  const outputs = (rows: Row[]) => rows.filter((row) => !row.isRejected).map((row) => outputOf(profile, row));
  const added = outputs(after);
  const removed = outputs(before).filter((text) => !added.includes(text) || !added.splice(added.indexOf(text), 1));
  return { added: added.length, removed: removed.length };
}

const actions = fc.noBias(
  fc.record({
    first: anExport,
    others: fc.array(
      fc.record({
        action: fc.constantFrom(
          'export',
          'export',
          'export',
          'export',
          'withdraw',
          'withdraw',
          'recalculate',
          'recalculate',
          'undo',
        ),
        step: anExport,
        which: fc.nat(),
      }),
      { minLength: 12, maxLength: 12 },
    ),
  }),
);

/** Only where exports replace their slices does a recalculation equal having had its settings from the start. */
const KINDS = ['all modes', 'changing settings'] as const;

const CASES = casesOf(
  PROFILES.flatMap((profile) => KINDS.map((kind) => [profile, kind] as const)).map(
    (one, seed) => [...one, seed] as const,
  ),
  ([profile, kind]) => ['analytics changing settings', 'lakehouse all modes'].includes(`${profile} ${kind}`),
);

test.for(CASES)(
  'a repaired folder holds what the right exports give: %s, with %s',
  SAMPLED,
  async ([profile, kind, seed]) => {
    const { root, write } = workspace();
    let serial = 0;
    const property = fc.asyncProperty(actions, async ({ first, others }) => {
      const output = join(root, `it's [${serial++}] a=é`);
      const states: State[] = [{ choices: choicesOf(first), exports: [] }];
      const files: Line[][] = [];
      let number = 0;
      let dating: Run['dating'] = null;

      /** A folder's settings hold its one-cell correction for either spelling, so that it fits every week. */
      function settingsOf(run: Run, step: Step): Recipe {
        const list = write(`${run.category}.csv`, listOf(run));
        const [own, other] = [step, { ...step, hasCommas: !step.hasCommas }].map((one) => recipeOf(run, one, list));
        const corrections = [...own!.corrections!, ...other!.corrections!.filter(({ row }) => row)];
        return merge({ profile, ...own }, { corrections });
      }

      for (const { action, step: drawn, which } of [{ action: 'export', step: first, which: 0 }, ...others]) {
        const state = states.at(-1)!;
        const { choices, exports } = state;
        const step = {
          ...drawn,
          ...choices,
          client: first.client,
          ...(kind === 'changing settings' && { existing: 'replace' as const }),
        };
        let repaired;
        if (action === 'undo' && states.length > 2) {
          await undoIn(output);
          states.pop();
        } else if (action === 'withdraw' && exports.length > 1) {
          const wrong = exports[which % exports.length]!;
          repaired = await withdraw({ output, number: wrong.number });
          number++;
          states.push({ choices, exports: exports.filter((one) => one !== wrong) });
        } else if (action === 'recalculate') {
          const next = kind === 'changing settings' ? choicesOf(drawn) : choices;
          const { lists, unit_factors, thresholds, corrections } = settingsOf(
            { ...runOf(step, files), ...next, dating },
            step,
          );
          const settings = {
            lists: { m: null, ...lists },
            unit_factors,
            thresholds,
            corrections,
            output: { columns: 'extend' },
          };
          const data = () => contentsOf(output).filter(([name]) => !/metrics|_delta_log/.test(name!));
          const before = data();
          repaired = await recalculate({ output, ...(next !== choices && { settings }) });
          if (next === choices) expect(data()).toEqual(before);
          number++;
          states.push({ choices: next, exports });
        } else {
          const own = runOf(step, files);
          if (!number) dating = own.dating;
          const run = { ...own, dating };
          files.push(run.lines);
          await exportTo(output, write('=EXPORT.csv', fileOf(run, step)), settingsOf(run, step));
          states.push({ choices, exports: [...exports, { run, number: ++number }] });
        }
        const rows = modelOf(profile, states.at(-1)!);
        await expectHolds(output, profile, rows);
        if (repaired) expect(repaired.changes).toMatchObject(changesBetween(profile, modelOf(profile, state), rows));
      }
    });
    await fc.assert(property, { seed: SEED + seed, numRuns: DEPTH, endOnFailure: true });
  },
);
