import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import type { Recipe } from '../../shared/settings/schema';
import { HEADER } from '../support/files';
import { RECIPES } from '../support/layouts';
import { exportInto, type Folder, type Line, type Row, type Run } from '../support/folder-model';
import { exportTo, refusal, row, undoIn, workspace } from '../support/jobs';
import { materialOf, storedIn, type StoredRow } from '../support/stored';
import { DEPTH, lastOf, SAMPLED, SEED } from '../support/trials';

const DATES = ['20250106', '20250113', '20250120', '20250127'];
/** DuckDB gives the first two one hash, and a careless copy would spoil the third. */
const MATERIALS = ['AB200110-CAJA-00', 'AB200119-CAJA-05', 'M "é",\n\\N'];

const line = fc.record({
  day: fc.constantFrom(0, 0, 0, 1, 1, null),
  country: fc.constantFrom('GT', 'GT', 'GT', 'EC', 'EC', ''),
  transport: fc.constantFrom('701', '702'),
  material: fc.constantFrom(...MATERIALS),
  quantity: fc.constantFrom('20', '21'),
  unit: fc.constantFrom('CS', 'CS', 'KG'),
  client: fc.constantFrom('', 'Ana', '=Beto'),
});
const anExport = fc.record({
  /** A file has two dates, so that of the next week overlaps it, and one of an earlier week is late. */
  week: fc.nat(DATES.length - 2),
  fresh: fc.array(line, { minLength: 1, maxLength: 5 }),
  /** It may start from an earlier file, with something done to each line. */
  base: fc.option(fc.nat(), { freq: 3 }),
  edits: fc.array(fc.constantFrom('keep', 'keep', 'keep', 'drop', 'correct', 'mend', 'repeat'), { minLength: 9 }),
  isResent: fc.boolean(),
  existing: fc.constantFrom('replace' as const, 'add' as const, 'update' as const),
  keepsClient: fc.boolean(),
  category: fc.constantFrom(null, 'Jugos', 'Jugos', 'Néctares'),
  mendsUnit: fc.constantFrom(false, false, false, true),
  onlyCountry: fc.constantFrom(null, null, null, null, 'GT'),
  from: fc.constantFrom(null, null, null, null, DATES[1]!),
});
const steps = fc.array(fc.oneof({ arbitrary: anExport, weight: 5 }, fc.constant('undo' as const)), {
  minLength: 10,
  maxLength: 10,
});
type Step = typeof anExport extends fc.Arbitrary<infer T> ? T : never;

function linesOf({ week, fresh, base, edits, isResent }: Step, earlier: Line[][]): Line[] {
  const old = (base !== null && earlier[base % earlier.length]) || [];
  const edited = old.slice(0, edits.length).flatMap((one, at) => {
    const edit = edits[at]!;
    const changed = {
      correct: { ...one, quantity: one.quantity === '20' ? '21' : '20' },
      mend: { ...one, unit: 'CS' },
    };
    return edit === 'drop' ? [] : edit === 'repeat' ? [one, one] : edit === 'keep' ? one : changed[edit];
  });
  const own = fresh.map(({ day, ...cells }) => ({ ...cells, date: day === null ? '' : DATES[week + day]! }));
  return isResent && edited.length ? edited : [...own, ...edited];
}

const quoted = (cell: string) => `"${cell.replaceAll('"', '""')}"`;

function fileOf(lines: Line[]) {
  const texts = lines.map(({ country, date, transport, material, quantity, unit, client }) => {
    const cells = { fecha_proceso: date, transporte: transport, cantidad: quantity, unidad: unit };
    return `${row({ ...cells, pais: country.toLowerCase(), material: quoted(material) })},${client}\n`;
  });
  return `${HEADER},Cliente\n${texts.join('')}`;
}

/** Each profile has its own names, so the date, the country and the units are found by their values. */
function cleanText(stored: StoredRow) {
  const values = Object.values(stored).map((value) => value.replace(/^(\d{4})-(\d\d)-(\d\d)$/, '$1$2$3'));
  const among = (choices: string[]) => choices.find((choice) => values.includes(choice));
  const own = [stored.Cliente?.replace(/^'/, '') ?? '', stored.categoria ?? ''];
  return [
    among(DATES),
    among(['GT', 'EC']),
    among(['701', '702']),
    materialOf(stored),
    Number(among(['400', '420'])) / 20,
    ...own,
  ].join('|');
}

const rejectedText = (stored: StoredRow) =>
  [
    stored.fecha_proceso_original ?? stored.fecha_proceso,
    stored.pais!.toUpperCase(),
    stored.transporte,
    stored.material,
    stored.cantidad,
    stored.Cliente?.replace(/^'/, '') ?? '',
    stored.all_reasons,
  ].join('|');

const modelText = ({ date, country, transport, material, quantity, client, category, reason }: Row) =>
  [date, country, transport, material, quantity, client, reason || category].join('|');

/** Rows keep their order within a slice. */
const bySlice = (texts: string[]) => texts.toSorted((a, b) => a.slice(0, 11).localeCompare(b.slice(0, 11)));

test.for(lastOf(RECIPES))('weeks of files of one name follow a plain model: %j', SAMPLED, async ([index, recipe]) => {
  const { root, write } = workspace();
  function recipeFor({ existing, keepsClient, category, mendsUnit, onlyCountry, from }: Run): Recipe {
    const path = write(
      'list.csv',
      `Código,Categoría\n${MATERIALS.map((one) => `${quoted(one)},${category}\n`).join('')}`,
    );
    return {
      ...recipe,
      filters: { country: onlyCountry ? [onlyCountry] : null, start_date: from },
      rules: { duplicate: 'reject' },
      keep_columns: keepsClient ? ['Cliente'] : [],
      lists: category ? { m: { path, match: { material: 'Código' }, columns: { categoria: 'Categoría' } } } : {},
      corrections: mendsUnit ? [{ column: 'unidad', from: 'KG', to: 'CS' }] : [],
      output: { ...recipe.output, existing, columns: 'extend' },
    };
  }

  let serial = 0;
  const property = fc.asyncProperty(steps, async (sequence) => {
    const output = join(root, `it's [${serial++}] é%20`);
    const [states, files] = [[{ clean: [], rejected: [] }] as Folder[], [] as Line[][]];
    for (const step of sequence) {
      if (step !== 'undo') {
        const run = { ...step, lines: linesOf(step, files) };
        files.push(run.lines);
        const { plan, metrics, notices } = await exportTo(
          output,
          write('=EXPORT.csv', fileOf(run.lines)),
          recipeFor(run),
        );
        const { folder, changes, beside, rejectedRemoved } = exportInto(states.at(-1)!, run);
        states.push(folder);
        const besideTold = notices.find(({ code }) => code === 'added_beside_stored')?.params?.count ?? 0;
        expect([metrics.changes, besideTold, metrics.rejected_removed]).toEqual([changes, beside, rejectedRemoved]);
        const planned = (when: 'before' | 'after') =>
          (['clean', 'rejected'] as const).map((side) => plan.reduce((sum, one) => sum + one[when][side], 0));
        expect([planned('before'), planned('after')]).toEqual(
          states.slice(-2).map(({ clean, rejected }) => [clean.length, rejected.length]),
        );
      } else if (states.length > 1) {
        await undoIn(output);
        states.pop();
      } else expect((await refusal(undoIn(output))).code).toBe('undo_nothing');

      const [{ clean, rejected }, model] = [await storedIn(output), states.at(-1)!];
      expect(bySlice(clean.map(cleanText))).toEqual(bySlice(model.clean.map(modelText)));
      expect(rejected.map(rejectedText).sort()).toEqual(model.rejected.map(modelText).sort());
      for (const rows of [clean, rejected])
        expect(new Set(rows.map((one) => Object.keys(one).sort().join())).size).toBeLessThan(2);
    }
  });
  await fc.assert(property, { seed: SEED + index, numRuns: DEPTH, endOnFailure: true });
});
