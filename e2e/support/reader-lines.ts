// The lines that docs/other-tools.md gives for each reader, and a folder of each layout to run them on.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { FORMATS } from '../../shared/settings/schema';
import { ROOT } from './files';
import { csv, exportTo, row, workspace } from './jobs';
import { asSet, storedIn, type StoredRow } from './stored';

const PAGE = readFileSync(join(ROOT, 'docs', 'other-tools.md'), 'utf8');

const codeAfter = (heading: string) => /```python\n([^]*?)\n```/.exec(PAGE.slice(PAGE.indexOf(`# ${heading}\n`)))![1]!;

export const IMPORTS = codeAfter('pandas, pyarrow, Polars and Spark');

const PROFILE_ROWS = [...PAGE.matchAll(/^\| `([\w-]+)`( with .*?)? \| `data\/(.*)` \| (.*) \|$/gm)];

/** Each profile of the page's table in each format, with the lines of its section. */
export const READER_CASES = PROFILE_ROWS.flatMap(([, profile, perDate, clean, folders]) =>
  FORMATS.map((format) => {
    const sections = {
      csv: 'CSV',
      parquet: `Parquet in ${folders!.replaceAll('`', '')}`,
      delta: perDate ? 'A Delta table for each date' : 'One Delta table',
    };
    const lines = codeAfter(sections[format]).split('\n');
    return {
      name: `${profile}${perDate ? ' by date' : ''} as ${format}`,
      recipe: { profile: profile!, output: { format, table_per_date: !!perDate } },
      clean: clean!,
      spark: lines.filter((line) => line.includes('spark.')),
      python: lines.filter((line) => !line.includes('spark.')),
    };
  }),
);

const FIRST_WEEK = csv(
  row({ material: 'replaced' }),
  row({ pais: 'SV', material: '"Ñ, ""3""\nlínea"', precio: '32.5' }),
  row({ fecha_proceso: '20250204', material: '000410', ruta: '' }),
  row({ fecha_proceso: '20250204', unidad: 'KG' }),
  row({ fecha_proceso: 'ayer' }),
);

/** It has metrics, rejected rows, and a file that a second export replaced. */
export async function folderToRead({ recipe, clean }: (typeof READER_CASES)[number]) {
  const { output, write } = workspace();
  await exportTo(output, write('1.csv', FIRST_WEEK), recipe);
  await exportTo(output, write('2.csv', csv(row({ material: 'NA' }))), recipe);
  const stored = (await storedIn(output)).clean;
  expect(stored).toHaveLength(3);
  return {
    clean: join(output, clean),
    expectStored: (rows: StoredRow[], line: string) => expect(asSet(rows), line).toEqual(asSet(stored)),
  };
}
