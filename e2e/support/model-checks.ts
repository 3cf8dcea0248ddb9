// Holds a folder against the rows that its model expects.
import { expect } from 'vitest';
import { CELLS, outputOf, type Row } from './folder-model';
import { sourcesIn } from './jobs';
import { rowOf } from './model-rows';
import { storedIn } from './stored';

const textOf = (profile: string, row: Row) =>
  row.isRejected
    ? JSON.stringify([CELLS.map((cell) => row.values[cell]), row.faults, row.result.Cliente])
    : outputOf(profile, row);

const withSource = (profile: string, row: Row) => `${textOf(profile, row)} ${row.source?.export} ${row.source?.line}`;

/** Rows keep their order within a slice. */
const inOrder = (profile: string, rows: Row[]) =>
  rows
    .filter(({ isRejected }) => !isRejected)
    .toSorted(({ values: a }, { values: b }) => (a.date + a.country).localeCompare(b.date + b.country))
    .map((row) => outputOf(profile, row));

export async function expectHolds(output: string, profile: string, model: Row[]) {
  const { clean, rejected } = await storedIn(output);
  const held = [...clean, ...rejected].map((stored) => rowOf(profile, stored));
  expect(inOrder(profile, held)).toEqual(inOrder(profile, model));
  expect(held.map((row) => textOf(profile, row)).sort()).toEqual(model.map((row) => textOf(profile, row)).sort());
  for (const rows of [clean, rejected])
    expect(new Set(rows.map((one) => Object.keys(one).sort().join())).size).toBeLessThan(2);

  // The model gives no two rows one source row, and none to a row that an earlier release stored.
  const shown = (model.length ? await sourcesIn(output) : []).map((stored) => ({
    ...rowOf(profile, stored),
    source: stored.source_export ? { export: Number(stored.source_export), line: Number(stored.source_line) } : null,
  }));
  expect(shown.map((row) => withSource(profile, row)).sort()).toEqual(
    model.map((row) => withSource(profile, row)).sort(),
  );
}
