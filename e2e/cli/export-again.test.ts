import { appendFileSync, existsSync, readFileSync, renameSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { HEADERS } from '../../shared/parsing/fields';
import { FORMATS, type Recipe } from '../../shared/settings/schema';
import { input } from '../support/files';
import { cells, csv, exportTo, historyIn, refusal, row, undoIn, workspace } from '../support/jobs';
import { actionsIn, contentsOf, materialsIn, storedIn, visibleFiles } from '../support/stored';
import { workbook } from '../support/workbook';

const CLEAN = input('clean.csv');
const FEBRUARY = 'processed/develop/fecha_proceso=20250203';

/** A folder with one export of clean.csv. `refused` checks that an attempt fails and changes nothing. */
async function exported(recipe: Recipe = {}) {
  const space = workspace();
  await exportTo(space.output, CLEAN, recipe);
  const refused = async (attempt: () => Promise<unknown>) => {
    const before = contentsOf(space.output);
    const { message } = await refusal(attempt);
    expect(contentsOf(space.output)).toEqual(before);
    return message;
  };
  return { ...space, refused, again: (other = recipe) => exportTo(space.output, CLEAN, other) };
}

test.for(FORMATS)('the same export twice gives the same data in %s, and leaves other files', async (format) => {
  const { output, write, again } = await exported({ output: { format } });
  const before = await storedIn(output);
  const own = [write(`out/${FEBRUARY}/notes.txt`, 'mine'), write('out/raw/data.csv', 'mine')];
  await again();
  expect(own.map((path) => readFileSync(path, 'utf8'))).toEqual(['mine', 'mine']);
  expect(await storedIn(output)).toEqual(before);
});

test.for(FORMATS)('odd cells survive when their %s file is written again', async (format) => {
  const { output, write } = workspace();
  const odd = ['a\rb', 'a\r\nb', 'a_x0000_b', '"', '\\', '#', ' a ', '\ta', '\u{1f600}', 'x'.repeat(30_000)];
  const rows = odd.flatMap((text) => ['CS', text].map((unidad) => cells({ material: `1${text}1`, unidad })));
  const escaped = rows.map((one) => one.map((cell) => cell.replaceAll('\r', '_x000D_')));
  await exportTo(output, write('gt.xlsx', workbook({ Hoja1: [[...HEADERS], ...escaped] })), { output: { format } });
  const before = await storedIn(output);
  expect([before.clean.length, before.rejected.length]).toEqual([odd.length, odd.length]);
  const other = csv(row({ pais: 'EC' }), row({ pais: 'EC', unidad: 'KG' }));
  await exportTo(output, write('ec.csv', other), { output: { format } });
  const { clean, rejected } = await storedIn(output);
  expect({
    clean: clean.filter((one) => one.codigo_pais === 'GT'),
    rejected: rejected.filter((one) => one.pais === 'GT'),
  }).toEqual(before);
});

test.for([' gt ', '\tGT', '="GT"'])(
  'a rejected row whose country is typed as %j belongs to its slice',
  async (pais) => {
    const { output, write } = workspace();
    await exportTo(output, write('first.csv', csv(row({ pais, unidad: 'KG' }))));
    await exportTo(output, write('second.csv', csv(row())));
    expect((await materialsIn(output)).rejected).toEqual([]);
  },
);

test('a slice whose rows are now all rejected loses its clean rows and its folder', async () => {
  const { output, write } = workspace();
  await exportTo(output, write('in.csv', csv(row())));
  await exportTo(output, write('in.csv', csv(row({ unidad: 'KG' }))));
  expect(await materialsIn(output)).toEqual({ clean: [], rejected: ['AB200114'] });
  expect(existsSync(join(output, FEBRUARY))).toBe(false);
});

describe('a folder holds one profile in one format', () => {
  test('another is refused, with a folder to use', async () => {
    const { output, refused, again } = await exported({ profile: 'lakehouse' });
    expect(await refused(() => again({ profile: 'audit' }))).toContain(`such as ${output}-audit.`);
    expect(await refused(() => again({ profile: 'lakehouse', output: { format: 'csv' } }))).toContain('-lakehouse-csv');
    expect(await refused(() => again({ profile: 'lakehouse', output: { table_per_date: true } }))).toContain('layout');
  });

  test('also where the data was copied without .tamiz', async () => {
    const { output, refused, again } = await exported({ profile: 'audit' });
    rmSync(join(output, '.tamiz'), { recursive: true });
    expect(await refused(() => again({ profile: 'warehouse' }))).toContain('another profile or format');
    expect((await again()).plan.map(({ action }) => action)).toEqual(Array(6).fill('replaced'));
  });

  // Wine cannot make a link.
  test.skipIf(process.platform === 'win32' && 'WINEPREFIX' in process.env).for([true, false])(
    'also where its folders are listed as links, as in OneDrive (marked: %s)',
    async (isMarked) => {
      const { output, refused, again } = await exported();
      if (!isMarked) rmSync(join(output, '.tamiz'), { recursive: true });
      for (const side of ['processed', 'rejected']) {
        renameSync(join(output, side, 'develop'), `${output}-${side}`);
        symlinkSync(`${output}-${side}`, join(output, side, 'develop'), 'junction');
      }
      expect(await refused(() => again({ output: { format: 'parquet' } }))).toContain('cannot open a mixture');
      expect((await again()).metrics.changes).toEqual({ added: 0, removed: 0, unchanged: 5 });
    },
  );

  test('an emptied folder takes any profile', async () => {
    const { output, again } = await exported();
    await undoIn(output);
    expect(visibleFiles(output)).toEqual([]);
    await again({ profile: 'audit' });
    expect((await storedIn(output)).clean).toHaveLength(6);
  });
});

test.for(FORMATS)('%s data with other columns is refused, naming them', async (format) => {
  const recipe = { profile: 'audit', output: { format } };
  const { refused, again } = await exported(recipe);
  expect(await refused(() => again({ ...recipe, delivery_types: { bonus: ['Z04', 'Z09'] } }))).toMatch(
    /lacks is_z09, and also has is_z05/,
  );
});

test.for(['csv', 'parquet'] as const)('a damaged %s file is named', async (format) => {
  const { output, refused, again } = await exported({ output: { format } });
  const damaged = visibleFiles(output).find((name) => name.startsWith(FEBRUARY))!;
  appendFileSync(join(output, damaged), 'a,b\n');
  expect(await refused(again)).toMatch(/Cannot read the data already in.*fecha_proceso=20250203/);
});

test('an input that the export would replace is refused', async () => {
  const { output, refused } = await exported();
  const rejects = join(output, 'rejected/develop/fecha_proceso=20250203/data.csv');
  expect(await refused(() => exportTo(output, rejects))).toContain('is an input file');
});

test('state from a newer Tamiz is left alone', async () => {
  const { write, refused, again } = await exported();
  write('out/.tamiz/folder.json', '{"version": 2}');
  expect(await refused(again)).toContain('newer Tamiz');
});

test('two exports in one process take turns', async () => {
  const { output, write } = workspace();
  await Promise.all(
    ['GT', 'EC', 'SV'].map((pais) => exportTo(output, write(`${pais}.csv`, csv(row({ pais, material: pais }))))),
  );
  expect((await materialsIn(output)).clean).toEqual(['EC', 'GT', 'SV']);
});

describe('undo', () => {
  test('refuses once something else has changed a file', async () => {
    const { output, refused } = await exported();
    appendFileSync(join(output, FEBRUARY, 'data.csv'), '\n');
    expect(await refused(() => undoIn(output))).toMatch(/data\.csv has changed/);
  });

  test('goes back as far as history.undo_depth, and the records stay', async () => {
    const { output, refused, again } = await exported({ history: { undo_depth: 2 } });
    await again();
    await again();
    await undoIn(output);
    await undoIn(output);
    expect(await refused(() => undoIn(output))).toContain('too old');
    expect((await historyIn(output)).map(({ state }) => state)).toEqual(['undone', 'undone', 'done']);
  });
});

describe('Delta', () => {
  const LAKEHOUSE = { profile: 'lakehouse' };
  const commit = (output: string, version: number) =>
    join(output, 'processed/data_ventas_depurado/_delta_log', `${String(version).padStart(20, '0')}.json`);

  test('undo is a new commit, and no data file goes', async () => {
    const { output, again } = await exported(LAKEHOUSE);
    await again();
    const files = visibleFiles(output);
    await undoIn(output);
    expect(visibleFiles(output)).toEqual(expect.arrayContaining(files));
    const added = (version: number) => actionsIn(commit(output, version)).flatMap(({ add }) => add?.path ?? []);
    expect(added(2).sort()).toEqual(added(0).sort());
  });

  type Metadata = { schemaString: string };
  const listing = (...features: string[]) => ({
    protocol: { minReaderVersion: 3, minWriterVersion: 7, readerFeatures: [], writerFeatures: features },
  });
  const withProperty =
    (key: string, value = 'true') =>
    (metaData: Metadata) => ({
      metaData: { ...metaData, configuration: { [key]: value } },
    });
  const withColumnNote = (key: string) => (metaData: Metadata) => ({
    metaData: {
      ...metaData,
      schemaString: metaData.schemaString.replace('"metadata":{}', `"metadata":{"${key}":"1"}`),
    },
  });
  test.for<[string, (metaData: Metadata, add: object) => object]>([
    [
      'deletionVectors',
      (_, add) => ({ add: { ...add, deletionVector: { storageType: 'i', pathOrInlineDv: 'wi5b' } } }),
    ],
    ['delta.appendOnly', withProperty('delta.appendOnly')],
    ['delta.invariants', withColumnNote('delta.invariants')],
    ['checkConstraints', withProperty('delta.constraints.positive', 'mto_venta > 0')],
    ['changeDataFeed', withProperty('delta.enableChangeDataFeed')],
    ['columnMapping', withProperty('delta.columnMapping.mode', 'name')],
    ['inCommitTimestamp', withProperty('delta.enableInCommitTimestamps')],
    ['icebergCompatV2', withProperty('delta.enableIcebergCompatV2')],
    ['generatedColumns', withColumnNote('delta.generationExpression')],
    ['identityColumns', withColumnNote('delta.identity.start')],
    ['rowTracking', () => listing('rowTracking')],
    ['catalogManaged', () => listing('catalogManaged')],
    ['notInventedYet', () => listing('notInventedYet')],
    ['reader 4', () => ({ protocol: { minReaderVersion: 4, minWriterVersion: 7 } })],
  ])('a table with %s is refused by name', async ([feature, change]) => {
    const { output, refused, again } = await exported(LAKEHOUSE);
    const first = (kind: string) => actionsIn(commit(output, 0)).find((action) => action[kind])[kind];
    writeFileSync(commit(output, 1), JSON.stringify(change(first('metaData'), first('add'))));
    expect(await refused(again)).toContain(feature);
  });

  test.for([
    listing('deletionVectors', 'columnMapping', 'appendOnly', 'invariants', 'timestampNtz', 'variantType-preview'),
    { protocol: { minReaderVersion: 2, minWriterVersion: 6 } },
  ])('a table whose features are only listed is written to, and keeps its protocol (%#)', async (protocol) => {
    const { output, again } = await exported(LAKEHOUSE);
    const before = await storedIn(output);
    writeFileSync(commit(output, 1), JSON.stringify(protocol));
    await again();
    expect(actionsIn(commit(output, 2)).filter((action) => action.protocol)).toEqual([]);
    expect(await storedIn(output)).toEqual(before);
  });

  test('a log with a gap is refused', async () => {
    const { output, refused, again } = await exported(LAKEHOUSE);
    writeFileSync(commit(output, 2), '{"commitInfo":{}}');
    expect(await refused(again)).toContain('Cannot read the log');
  });
});

test('inputs of one name are known by as much of their paths as tells them apart', async () => {
  const { output, write } = workspace();
  const names = ['w1/EXPORT.csv', 'a/w2/EXPORT.csv', 'b/w2/export.csv', 'w1/other.csv'];
  const inputs = names.map((name) => write(name, csv(row())));
  await exportTo(output, inputs);
  expect((await storedIn(output)).rejected.map((one) => [one.source_file, one.duplicate_of])).toEqual([
    ['a/w2/EXPORT.csv', 'w1/EXPORT.csv:2'],
    ['b/w2/export.csv', 'w1/EXPORT.csv:2'],
    ['other.csv', 'w1/EXPORT.csv:2'],
  ]);

  const correctedIn = async (file: string, files = inputs) => {
    const corrections = [{ column: 'ruta' as const, to: '1', row: cells(), file }];
    return (await exportTo(output, files, { corrections }, true)).metrics.corrections.cells;
  };
  expect(await correctedIn('a/w2/EXPORT.csv')).toBe(1);
  expect(await correctedIn('a/w2/EXPORT.csv', [inputs[1]!])).toBe(1);
  // As a release wrote it.
  expect(await correctedIn('EXPORT.csv')).toBe(2);
});

test('a rejected row of an unknown country that is exported again is not said to go', async () => {
  const { output, write } = workspace();
  const input = write('in.csv', csv(row(), row({ pais: 'GUA' })));
  await exportTo(output, input);
  for (const dryRun of [true, false]) {
    const { metrics, notices } = await exportTo(output, input, {}, dryRun);
    expect([metrics.rejected_removed, notices]).toEqual([0, []]);
  }
});
