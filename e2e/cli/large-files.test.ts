import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { afterAll, expect, test } from 'vitest';
import { runJob } from '../../electron/pipeline/run';
import { jobOf } from '../../electron/pipeline/settings/resolve';
import { seededRandom } from '../../scripts/lib/random';
import { csvRowsUnder, filesUnder, HEADER, makeFolder, removeFolder } from '../support/files';

const folder = makeFolder();
afterAll(() => removeFolder(folder));

/** Exports `content`, and says whether it went into the lean table. */
async function exported(name: string, content: string | Buffer) {
  const [input, output] = [join(folder, `${name}.csv`), join(folder, name)];
  writeFileSync(input, content);
  let lean = false;
  await runJob(jobOf({ paths: { input: [input], output } }), {
    afterwards: async ({ files }) => void (lean = files[0]!.lean),
  });
  return { output, lean };
}

// Small and large partitions are written in different ways.
test.for([20_000, 300_000])('%d rows keep their order in each partition', async (length) => {
  const { next, pick } = seededRandom(7);
  const rows = Array.from({ length }, (_, at) => {
    // A partition whose rows come now sparsely and now densely is what DuckDB's own partitioning reorders.
    const date = next() < (Math.floor(at / 3000) % 2 ? 0.9 : 0.02) ? '20250114' : pick(['20250115', '20250116']);
    return `GT,${date},${at},1,${pick(['ZPRE', 'COBR'])},A,1,1,CS`;
  });
  const { output } = await exported(`order-${length}`, [HEADER, ...rows].join('\n'));
  const files = filesUnder(output).filter((name) => name.endsWith('data.csv'));
  expect(files).toHaveLength(6);
  for (const name of files) {
    const transports = readFileSync(join(output, name), 'utf8')
      .trim()
      .split('\n')
      .slice(1)
      .map((line) => Number(line.split(',')[name.startsWith('rejected') ? 2 : 12]));
    expect(
      transports.findIndex((transport, at) => at > 0 && !(transport > transports[at - 1]!)),
      name,
    ).toBe(-1);
  }
});

test('a file of plain rows gives the same data from the lean table as through the tolerant parsers', async () => {
  const { pick } = seededRandom(8);
  const amounts = [
    '0',
    '0E-18',
    '0.000',
    '12',
    '12.5',
    '12.500000000000000000',
    '-3',
    '-3.10',
    '9999999999.999999',
    '',
    '""',
    '"7"',
  ];
  const codes = ['007', 'ab-1', 'A B', '1E5', 'nullable', '', '""', '"Q"'];
  const cells = [
    ['GT', 'GT', 'SV', 'GUA', ''],
    ['20250114', '20250114', '20250230', '18991231', ''],
    ['1', '2'],
    codes,
    ['ZPRE', 'Z04', 'COBR'],
    codes,
    amounts,
    amounts,
    ['CS', 'ST', 'KG', ''],
  ];
  const text = [HEADER, ...Array.from({ length: 5000 }, () => cells.map((choices) => pick(choices)).join())].join(
    '\r\n',
  );
  const rowsOf = ({ output }: { output: string }) =>
    JSON.stringify(csvRowsUnder(output)).replace(/(plain|packed|late)\.csv/g, '');
  const [plain, packed] = [await exported('plain', text), await exported('packed', gzipSync(text))];
  expect([plain.lean, packed.lean]).toEqual([true, false]);
  expect(rowsOf(plain)).toBe(rowsOf(packed));

  const late = await exported('late', `${text}\r\ngt,20250301,1,2,ZPRE, NULL,1e2,1,cs`);
  expect(late.lean).toBe(false);
  expect(csvRowsUnder(join(late.output, 'rejected/develop/fecha_proceso=20250301'))).toMatchObject([
    { pais: 'gt', all_reasons: 'material_missing' },
  ]);
});
