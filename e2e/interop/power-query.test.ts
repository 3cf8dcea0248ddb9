// No Power BI is at hand. Microsoft's parser checks each query's syntax, and another's interpreter runs it.
import { cpSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { DefaultSettings, Language, TaskUtils } from '@microsoft/powerquery-parser';
import { expect, test } from 'vitest';
import type { Recipe } from '../../shared/settings/schema';
import { tamiz } from '../support/cli';
import { PROFILES, REFERENCE } from '../support/files';
import { csv, exportTo, row, workspace } from '../support/jobs';
import { EVERY_RECIPE } from '../support/layouts';
import { WITH_WEEKS } from '../support/released';
import { asSet, storedIn, visibleFiles } from '../support/stored';
import { python } from './other-tools';

/** Each call was checked against Microsoft's reference for M, which gives DeltaLake.Table no arguments. Check a new one too. */
const CHECKED_NAMES =
  `Csv.Document DateTimeZone.RemoveZone DateTimeZone.ToUtc DeltaLake.Table Folder.Contents Int64.Type
  List.Combine List.Contains List.Difference List.IsEmpty List.Last List.Select List.Transform Number.From Parquet.Document QuoteStyle.Csv
  Table.AddColumn Table.ColumnNames Table.Combine Table.HasColumns Table.PromoteHeaders Table.ToRecords
  Table.TransformColumnTypes Table.TransformColumns Text.Combine Text.End Text.EndsWith Text.Length Text.Middle
  Text.Remove Text.Start Text.StartsWith Text.ToList Text.TrimEnd Text.TrimStart Value.Is`.split(/\s+/);

const DATE_COLUMNS = /^(fecha_proceso|process_date|fec_proceso|dia)$/;

/** The built command's query, once Microsoft's parser has taken it. */
async function queryOf(output: string, env = {}) {
  const { status, stdout: query, stderr } = tamiz(['show', '--output', output, '--power-query'], { env });
  expect(status, stderr).toBe(0);
  const parsed = await TaskUtils.tryLexParse(DefaultSettings, query);
  if (!TaskUtils.isParseStageOk(parsed)) throw new Error(`${parsed.error.message}\n${query}`);
  const names = parsed.lexerSnapshot.tokens.filter(({ kind, data }) => kind === 'Identifier' && data.includes('.'));
  expect(CHECKED_NAMES).toEqual(expect.arrayContaining(names.map(({ data }) => data)));
  return query;
}

/** As the query should give them: with real dates, and without the mark that CSV puts before a formula. */
async function cleanRowsIn(output: string) {
  const asRead = ([name, cell]: [string, string]) => [
    name,
    DATE_COLUMNS.test(name) ? cell.replace(/^(\d{4})(\d\d)(\d\d)$/, '$1-$2-$3') : cell.replace(/^'=/, '='),
  ];
  return (await storedIn(output)).clean.map((one) => Object.fromEntries(Object.entries(one).map(asRead)));
}

async function expectCleanRows(query: string, output: string) {
  const [found, stored] = [await python('power_query', query), await cleanRowsIn(output)];
  expect(asSet(found.rows)).toEqual(asSet(stored));
  return found;
}

/** The interpreter stops at the query's `error`, and does not work out its message. */
const expectStop = (query: string) =>
  expect(python('power_query', query)).rejects.toThrow("UnsupportedError('error ...')");

const FIRST_WEEK = csv(
  row({ material: 'replaced' }),
  row({ pais: 'SV', material: '"CAFÉ, ""3""\nlínea"', precio: '32.5' }),
  row({ fecha_proceso: '20250204', material: '=A', ruta: '' }),
  row({ fecha_proceso: '20250204', unidad: 'KG' }),
  row({ fecha_proceso: 'ayer' }),
);

const RECIPES: Recipe[] = [
  ...EVERY_RECIPE,
  { profile: 'warehouse', output: { format: 'parquet', partition_column: 'dia' } },
  { profile: 'by-country', output: { format: 'parquet', partition_column: 'fecha_proceso' } },
  { profile: 'audit', output: { format: 'delta', partition_column: 'dia' } },
  { profile: 'analytics', output: { environment_folder: false, processed_folder: 'limpio' } },
];

test.for(RECIPES)('the query gives the clean rows, also those of a later export, of %j', async (recipe) => {
  const { output, write } = workspace();
  await exportTo(output, write('1.csv', FIRST_WEEK), recipe);
  const query = await queryOf(output);
  const later = csv(row({ material: 'new' }), row({ fecha_proceso: '20250301', pais: 'EC' }));
  const { metrics } = await exportTo(output, write('2.csv', later), recipe);

  const { rows, types } = await expectCleanRows(query, output);
  expect(rows).toHaveLength(4);
  const typesOf = (pattern: RegExp) =>
    new Set(Object.keys(types).flatMap((name) => (pattern.test(name) ? types[name] : [])));
  expect(typesOf(DATE_COLUMNS)).toEqual(new Set(['date']));
  expect(typesOf(/^(id_ruta|route_id|cod_ruta|ruta_id|ruta)$/)).toEqual(new Set(['str']));
  expect(typesOf(/^(precio|precio_unitario|price|mto_venta)$/)).toEqual(new Set(['number']));
  const times = rows.flatMap((one) => one.fecha_procesamiento_etl ?? one.processing_timestamp ?? []);
  if (times.length) expect(times).toContain(metrics.timestamp.replace('Z', ''));
});

test.for(['csv', 'parquet'] as const)('copies of a %s file or partition are left out', async (format) => {
  const { output, write } = workspace();
  await exportTo(output, write('1.csv', FIRST_WEEK), { output: { format } });
  const [query, stored] = [await queryOf(output), await cleanRowsIn(output)];
  const file = join(
    output,
    visibleFiles(output).find((name) => name.includes('=20250203'))!,
  );
  cpSync(file, join(dirname(file), `copia de data.${format}`));
  for (const name of [' (2)', '0']) cpSync(dirname(file), dirname(file) + name, { recursive: true });
  expect(asSet((await python('power_query', query)).rows)).toEqual(asSet(stored));
});

test('a file that Excel saved with semicolons stops the query', async () => {
  const { output, write } = workspace();
  await exportTo(output, write('1.csv', csv(row(), row({ fecha_proceso: '20250204' }))));
  const query = await queryOf(output);
  const file = join(output, 'processed/develop/fecha_proceso=20250204/data.csv');
  writeFileSync(file, readFileSync(file, 'utf8').replaceAll(',', ';'));
  await expectStop(query);
});

test.for([' - copia', '-PC2'])('a Parquet file that is named as a copy, with "%s", stops the query', async (mark) => {
  const { output, write } = workspace();
  await exportTo(output, write('1.csv', csv(row())), { profile: 'warehouse' });
  const query = await queryOf(output);
  const file = join(
    output,
    visibleFiles(output).find((name) => name.endsWith('.parquet'))!,
  );
  cpSync(file, file.replace(/\.parquet$/, `${mark}$&`));
  await expectStop(query);
});

test('a moved folder needs only its new path, and a path without data stops the query', async () => {
  const { root, output, write } = workspace();
  await exportTo(output, write('1.csv', csv(row())));
  const [query, moved] = [await queryOf(output), join(root, 'moved')];
  renameSync(output, moved);
  await expectCleanRows(query.replace(output, moved), moved);
  write('out/processed/develop/execution_metrics.json', '{}');
  await expectStop(query);
});

test.for(['csv', 'parquet', 'delta'] as const)(
  'in %s, paths and headings stay text, and a later column comes as text',
  async (format) => {
    const { root, write } = workspace();
    const output = join(root, 'Año "1" & [2]');
    const [first, second] = ['Cliente "VIP"', 'Zona") in 1 //'];
    const quoted = (text: string) => `"${text.replaceAll('"', '""')}"`;
    const [header, line] = csv(row()).split('\n');
    const input = write('1.csv', `${header},${quoted(first)},${quoted(second)}\n${line},007,010\n`);
    await exportTo(output, input, { keep_columns: [first], output: { format } });
    const before = await queryOf(output, { LC_ALL: 'es_GT.UTF-8' });

    await exportTo(output, input, { keep_columns: [first, second], output: { format, columns: 'extend' } });
    const after = await queryOf(output);
    for (const query of [before, after])
      expect((await expectCleanRows(query, output)).rows).toMatchObject([{ [first]: '007', [second]: '010' }]);
  },
);

// The interpreter knows no escapes, so Microsoft's parser reads these back.
test('a path that looks like an escape, or has a line break, stays text', async () => {
  const { root, write } = workspace();
  const output = join(root, '#(lf) "a"\nb');
  await exportTo(output, write('1.csv', csv(row())));
  const [, literal] = /^ {4}Folder = "(.*)",$/m.exec(await queryOf(output))!;
  expect(Language.TextUtils.unescape(literal!.replace('#(000a)', '#(lf)'))).toBe(output);
});

test.for(PROFILES)("a release's folder of %s gives its rows", async (profile) => {
  const { output } = workspace();
  cpSync(WITH_WEEKS.released('folders', profile), output, { recursive: true });
  expect((await expectCleanRows(await queryOf(output), output)).rows.length).toBeGreaterThan(15);
});

test.skipIf(!REFERENCE)('the real file gives its clean rows', async () => {
  const { output } = workspace();
  await exportTo(output, join(REFERENCE, 'deliveries.csv'));
  expect((await expectCleanRows(await queryOf(output), output)).rows).toHaveLength(123);
});
