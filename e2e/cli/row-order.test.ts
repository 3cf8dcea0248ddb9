import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { seededRandom } from '../../scripts/lib/random';
import { filesUnder, HEADER } from '../support/files';
import { exportTo, workspace } from '../support/jobs';
import { LARGE } from '../support/trials';

test.for([
  [300_000, 'GT'],
  [20_000, 'gt'],
  [300_000, 'gt'],
] as const)('%d rows of %s keep their order in each partition', LARGE, async ([length, country]) => {
  const { write, output } = workspace();
  const { next, pick } = seededRandom(7);
  const rows = Array.from({ length }, (_, at) => {
    // A partition whose rows come now sparsely and now densely is what DuckDB's own partitioning reorders.
    const date = next() < (Math.floor(at / 3000) % 2 ? 0.9 : 0.02) ? '20250114' : pick(['20250115', '20250116']);
    return `${at % 7 ? country : 'gt'},${date},${at},1,${pick(['ZPRE', 'COBR'])},A,1,1,CS`;
  });
  await exportTo(output, write('in.csv', [HEADER, ...rows].join('\n')));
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
