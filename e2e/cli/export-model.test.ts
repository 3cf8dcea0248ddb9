// Random weeks of exports and undos, held against a plain model of the merge, from empty folders and from each release's.
import { cpSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { merge } from '../../shared/settings/merge';
import type { Recipe } from '../../shared/settings/schema';
import { PROFILES, ROOT } from '../support/files';
import { exportInto, type Line, type Row } from '../support/folder-model';
import { exportTo, undoIn, workspace } from '../support/jobs';
import { EVERY_RECIPE } from '../support/layouts';
import { expectHolds } from '../support/model-checks';
import { rowOf } from '../support/model-rows';
import { fileOf, listOf, recipeOf, runOf, steps } from '../support/model-steps';
import { storedIn } from '../support/stored';
import { casesOf, DEPTH, SAMPLED, SEED } from '../support/trials';

/** With the number of exports that each has made. */
const RELEASES = { '00d65ee': 2, '74cbb21': 3, '325689f': 4 };
type Start = keyof typeof RELEASES | 'nothing';

const STARTS = ['nothing', ...Object.keys(RELEASES)] as Start[];

const folderOf = (start: Start, profile: string) => join(ROOT, 'e2e', 'released', start, 'folders', profile);

/** `npm test` tries each profile once, and among them each start. */
const USUAL = ['analytics 74cbb21', 'warehouse 00d65ee', 'lakehouse 325689f', 'by-country nothing', 'audit 325689f'];

const CASES = casesOf(
  [
    ...PROFILES.flatMap((profile) => STARTS.map((start) => [{ profile }, start] as [Recipe, Start])),
    ...EVERY_RECIPE.map((recipe) => [recipe, 'nothing'] as [Recipe, Start]),
  ]
    .filter(([{ profile }, start]) => start === 'nothing' || existsSync(folderOf(start, profile!)))
    .map(([recipe, start], seed) => [recipe, start, seed] as const),
  ([{ profile, output }, start]) => !output && USUAL.includes(`${profile} ${start}`),
);

/** The stored rows that the model's files can hold again. */
const linesAmong = (rows: Row[]): Line[] =>
  rows
    .filter(({ values, faults }) => values.date && !/\?/.test(values.price) && !faults.includes('id_damaged'))
    .map(({ values, client }) => ({ ...values, client: client ?? 'Ana' }));

test.for(CASES)(
  'weeks of files of one name follow a plain model: %j, from %s',
  SAMPLED,
  async ([recipe, start, seed]) => {
    const { root, write } = workspace();
    const profile = recipe.profile!;
    let serial = 0;
    const property = fc.asyncProperty(steps(10), async (sequence) => {
      const output = join(root, `it's [${serial++}] é%20`);
      let [number, first] = [0, [] as Row[]];
      if (start !== 'nothing') {
        cpSync(folderOf(start, profile), output, { recursive: true });
        const { clean, rejected } = await storedIn(output);
        first = [...clean, ...rejected].map((stored) => rowOf(profile, stored, start === '74cbb21'));
        number = RELEASES[start];
      }
      const states = [first];
      const old = linesAmong(first);
      const files = old.length ? [old.slice(0, 12), old.slice(-12)] : [];

      for (const step of sequence) {
        if (step !== 'undo') {
          const run = runOf(step, files);
          files.push(run.lines);
          const settings = merge(recipe, recipeOf(run, step, write('list.csv', listOf(run))));
          const { plan, metrics, notices } = await exportTo(output, write('=EXPORT.csv', fileOf(run, step)), settings);
          const {
            rows,
            added,
            removed,
            rejectedRemoved,
            notices: counts,
          } = exportInto(profile, states.at(-1)!, run, ++number);
          states.push(rows);
          await expectHolds(output, profile, rows);

          expect(metrics).toMatchObject({ changes: { added, removed }, rejected_removed: rejectedRemoved });
          const told = Object.keys(counts).map(
            (wanted) => notices.find(({ code }) => code === wanted)?.params?.count ?? 0,
          );
          expect(told).toEqual(Object.values(counts));
          const planned = (when: 'before' | 'after') =>
            plan.reduce((sum, one) => sum + one[when].clean + one[when].rejected, 0);
          expect([planned('before'), planned('after')]).toEqual(states.slice(-2).map(({ length }) => length));
        } else if (states.length > 1) {
          await undoIn(output);
          states.pop();
          await expectHolds(output, profile, states.at(-1)!);
        }
      }
    });
    await fc.assert(property, { seed: SEED + seed, numRuns: DEPTH, endOnFailure: true });
  },
);
