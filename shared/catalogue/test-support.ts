import { readingStages, type Notation } from '../parsing/cells';
import type { Settings } from '../settings/schema';
import { selectList, withStages, type Stage } from '../sql/compose';
import { asText } from '../sql/functions';
import { join, name, sql } from '../sql/sql';
import { query, type TestRow } from '../sql/test-support';
import { computedStages } from './computed';
import { correctedRows, originalCell } from './corrections';
import { FIELDS, type Header } from '../parsing/fields';
import { judgingStages, verdictStages } from './verdict';

/** What differs from a good row. */
export type Cells = Partial<Record<Header | 'raw_record' | 'twin' | 'total_mark', string | null>>;

export const GOOD_ROW: Readonly<Record<Header, string>> = {
  pais: 'GT',
  fecha_proceso: '20250203',
  transporte: '700',
  ruta: '0412',
  tipo_entrega: 'ZPRE',
  material: 'AB1',
  precio: '10',
  cantidad: '2',
  unidad: 'ST',
};

/** Takes rows, which stand on lines 2 and up of `a.csv`, through every stage, and returns `wanted` for each. */
export function evaluate(
  rows: readonly Cells[],
  wanted: Stage,
  settings: Settings,
  chosen: Partial<Notation> = {},
): Promise<TestRow[]> {
  const notation: Notation = { decimal: 'point', dateOrder: 'dmy', ...chosen };
  const tuples = rows.map((row, at) => {
    const cells = { ...GOOD_ROW, ...row };
    const values = [cells.raw_record, cells.twin, ...FIELDS.map(({ header }) => cells[header])];
    return sql`(${at + 2}, ${Number(cells.total_mark ?? 0)}, ${join(values.map((value) => asText(value ?? null)))})`;
  });
  const columns = join([...['source_line', 'total_mark', 'raw_record', 'twin'].map(name), ...FIELDS.map(originalCell)]);
  const location = { id: sql`source_line`, line: sql`source_line`, file: sql`'a.csv'` };
  const cells = sql`(FROM (VALUES ${join(tuples)}) AS cells(${columns}))`;
  const judged = withStages(correctedRows(cells, settings, notation, location), [
    ...readingStages(notation),
    ...judgingStages(settings),
    { failures: sql`failed` },
    ...verdictStages(settings),
    ...computedStages(settings),
  ]);
  return query(sql`SELECT ${selectList(wanted)} FROM ${judged} ORDER BY source_line`);
}
