// Pairs stored rejected rows with the rows of the input that are those same rows, as they were or mended.
// Each way to be the same row is a proof from equal cells. A row that merely looks like another pairs with none.
import { rulesOf, type Rule } from '../../../../shared/catalogue/all-rules';
import type { OutputColumn } from '../../../../shared/catalogue/column-types';
import { originalCell } from '../../../../shared/catalogue/corrections';
import { AMOUNT_HEADERS } from '../../../../shared/catalogue/deliveries';
import { faultedHeaders } from '../../../../shared/catalogue/faults';
import { FIELDS, HEADERS, type Header } from '../../../../shared/parsing/fields';
import { allOf, anyOf } from '../../../../shared/sql/compose';
import { join, name, sql, type Sql } from '../../../../shared/sql/sql';
import { makeTable, type MadeTable } from '../../database/made-table';
import type { Dataset } from '../../dataset/dataset';
import { lineOf } from '../../dataset/rows/loaded-file';
import type { EarlierRows } from './earlier-rows';
import type { Layout } from '../../folder/layout/layout';
import { fileValue } from './new-rows';

/** What is known of the input's rows besides their cells. */
export interface InputFacts {
  /** Of a clean row: whether the folder lacks it. */
  isLacking: Sql;
  earlier: EarlierRows;
}

export interface HeldAgain {
  /** The `_id`, `date` and `country` of the input's rejected rows that are stored already, with the same reasons. */
  repeated: Sql;
  /** The `_stored` of the rows that the input holds mended, or rejects for other reasons, and the `_id` of each there. */
  mended: Sql;
}

export const cellOf = (at: number): Sql => name(`cell_${at}`);
const earlierCellOf = (at: number): Sql => name(`earlier_${at}`);

const [NINE, RAW] = [FIELDS.map((_, at) => at), FIELDS.length];
const placeOf = (header: Header): number => HEADERS.indexOf(header);

/** What a rejected row holds of its input: the nine cells, the text of a malformed row, and the kept cells. */
export function cellColumns({ settings }: Dataset, { columns }: Layout): OutputColumn[] {
  const named = (wanted: string): OutputColumn[] => columns.filter((column) => column.name === wanted);
  return [...columns.slice(0, FIELDS.length), ...['raw_record', ...settings.keep_columns].flatMap(named)];
}

/** With their cells as they would be stored. */
function earlierCells(dataset: Dataset, layout: Layout, { table }: EarlierRows): Sql {
  const cells = FIELDS.map((field, at) => {
    const cell: OutputColumn = { name: field.header, type: 'string', value: originalCell(field), untrusted: true };
    return sql`coalesce(${fileValue(dataset, layout, cell)}, '') AS ${earlierCellOf(at)}`;
  });
  return sql`(SELECT _id, is_in_view, source_line, has_earlier, ${join(cells)} FROM ${table})`;
}

type Candidates = MadeTable<'held'>;
type Pairs = MadeTable<'held_again'>;

/** The input's rows that might pair. */
function gatherCandidates(
  dataset: Dataset,
  layout: Layout,
  stored: Sql,
  { isLacking, earlier }: InputFacts,
): Promise<Candidates> {
  const reasons = layout.columns.find((column) => column.name === 'all_reasons')?.value ?? null;
  const cells = cellColumns(dataset, layout).map(
    (column, at) => sql`coalesce(${fileValue(dataset, layout, column)}, '') AS ${cellOf(at)}`,
  );
  const rows = sql`(SELECT _id, date, slice_country AS country, rejected, ${reasons} AS reasons, ${isLacking} AS is_lacking,
    ${join(cells)} FROM ${dataset.judged()} WHERE selected)`;
  const codes = join([cellOf(placeOf('transporte')), cellOf(placeOf('material'))]);
  // Where duplicates are kept, a mended row of a view that equals a stored one may be a second such row. It stays rejected.
  const isInDoubt = sql`coalesce(is_in_view, false) AND NOT rejected AND NOT is_lacking AND ${dataset.settings.rules.duplicate !== 'reject'}`;
  return makeTable(
    dataset.database,
    'held',
    sql`AS SELECT *, coalesce(source_line, ${lineOf()}) AS line
    FROM ${rows} LEFT JOIN ${earlierCells(dataset, layout, earlier)} USING (_id)
    WHERE (has_earlier IS NOT NULL OR (${codes}) IN (SELECT (${codes}) FROM ${stored})) AND NOT (${isInDoubt})`,
    { phase: 'planning' },
  );
}

/** One way for a `stored` and a `held` row to be the same row. */
interface Proof {
  /** The rows of the input that it is tried on. */
  among: Sql;
  /** What must be equal: the stored row's, and the input's. */
  equal: (readonly [Sql, Sql])[];
  /** What else must hold of the pair. */
  provided?: Sql;
  isRepeat?: boolean;
}

const isEqual = (at: number): Sql => sql`stored.${cellOf(at)} = held.${cellOf(at)}`;
const hasStoredReason = (rule: string): Sql => sql`list_contains(string_split(stored.reasons, ';'), ${rule})`;
const onBothSides = (value: Sql): readonly [Sql, Sql] => [value, value];

/** An unusual price has no test of its own, and is judged by the unit price too. */
function headersJudged(settings: Dataset['settings'], { id, tests }: Rule): Header[] {
  const columns = id === 'price_outlier' ? ['unit_price'] : tests.map(({ column }) => column);
  return columns.flatMap((column) => faultedHeaders(settings, id, column));
}

/** Surest first. `kept` are the places of the kept cells that count. */
function proofsFor({ settings }: Dataset, kept: number[]): Proof[] {
  const sameCells = (places: number[]): Proof['equal'] => [...places, ...kept].map(cellOf).map(onBothSides);
  const isFaulted = (at: number): Sql =>
    anyOf(
      rulesOf(settings)
        .filter((rule) => headersJudged(settings, rule).map(placeOf).includes(at))
        .map(({ id }) => hasStoredReason(id)),
    );
  const differsOnlyWhereFaulted = allOf(NINE.map((at) => anyOf([isEqual(at), isFaulted(at)])));
  const identity = NINE.filter((at) => !AMOUNT_HEADERS.map(placeOf).includes(at));
  const everyKept = settings.keep_columns.map((_, at) => RAW + 1 + at);
  return [
    {
      among: sql`rejected`,
      equal: [onBothSides(sql`reasons`), ...[...NINE, RAW, ...everyKept].map(cellOf).map(onBothSides)],
      // One of unknown origin is written again, so that it has one from now on.
      provided: sql`stored.has_origin`,
      isRepeat: true,
    },
    // Another rule, list or notation has changed its fate.
    { among: sql`true`, equal: sameCells([...NINE, RAW]) },
    // It is corrected now, or was edited in a saved workbook.
    {
      among: sql`has_earlier`,
      equal: [...NINE.map((at) => [cellOf(at), earlierCellOf(at)] as const), ...sameCells([RAW])],
    },
    // It was stored with some of its corrections.
    {
      among: sql`has_earlier`,
      equal: [onBothSides(sql`line`), ...sameCells([RAW])],
      provided: allOf(NINE.map((at) => anyOf([isEqual(at), sql`stored.${cellOf(at)} = held.${earlierCellOf(at)}`]))),
    },
    // A saved view names its line.
    {
      among: sql`is_in_view`,
      equal: [onBothSides(sql`line`), ...sameCells([RAW])],
      provided: differsOnlyWhereFaulted,
    },
    // Its delivery comes again, with the faulty amount or unit mended.
    {
      among: sql`is_lacking AND NOT rejected`,
      equal: sameCells([...identity, RAW]),
      provided: differsOnlyWhereFaulted,
    },
  ];
}

/** A view lacks the rows that these rules judged by, so its rows pass them without being mended. */
const RULES_OF_COMPARISON = ['duplicate', 'price_outlier'] as const;

/** A view's row that one of those rules rejected, and that is still as it was stored, was left alone and mends nothing. */
async function setAsideUnmended(
  dataset: Dataset,
  layout: Layout,
  { stored, held }: { stored: Sql; held: Candidates },
  earlier: EarlierRows,
): Promise<void> {
  const rules = RULES_OF_COMPARISON.filter((rule) => dataset.settings.rules[rule] === 'reject');
  if (!rules.length || !dataset.files.some(({ isSavedView }) => isSavedView)) return;
  const isSame = allOf([sql`stored.line = held.line`, ...cellColumns(dataset, layout).map((_, at) => isEqual(at))]);
  const unmended = sql`SELECT _id FROM ${held} AS held JOIN ${stored} AS stored ON ${isSame}
    WHERE is_in_view AND NOT rejected AND ${anyOf(rules.map(hasStoredReason))}`;
  await dataset.database.run(sql`
    UPDATE ${earlier.table} SET left_alone = true WHERE _id IN (${unmended});
    DELETE FROM ${held} WHERE _id IN (${unmended})`);
}

/** Of repeated rows the first pairs with the first, and so on. No row pairs twice. */
function pairing(
  stored: Sql,
  held: Candidates,
  pairs: Pairs,
  { among, equal, provided, isRepeat = false }: Proof,
): Sql {
  const numbered = (rows: Sql, side: 0 | 1, order: Sql): Sql => {
    const key = [...equal.map((pair) => pair[side]), ...(provided ? NINE.map(cellOf) : [])];
    return sql`(SELECT *, row_number() OVER (PARTITION BY ${join(key)} ORDER BY ${order}) AS nth FROM ${rows})`;
  };
  const conditions = [
    ...equal.map(([own, other]) => sql`stored.${own} = held.${other}`),
    sql`stored.nth = held.nth`,
    // The row that a duplicate repeats has its cells too. In a saved view, a duplicate passes only for lack of that row.
    sql`(held.rejected OR NOT ${hasStoredReason('duplicate')}
      OR (held.is_lacking AND (held.is_in_view IS NOT true OR NOT ${allOf(NINE.map(isEqual))})))`,
    ...(provided ? [provided] : []),
  ];
  return sql`INSERT INTO ${pairs} FROM (
      SELECT _stored, _id, held.date, held.country, ${isRepeat} AS is_repeat
      FROM ${numbered(sql`${stored} ANTI JOIN ${pairs} USING (_stored)`, 0, sql`_stored`)} AS stored
      JOIN ${numbered(sql`(FROM ${held} WHERE ${among}) ANTI JOIN ${pairs} USING (_id)`, 1, sql`is_lacking DESC, _id`)} AS held
      ON ${allOf(conditions)} QUALIFY _id = min(_id) OVER (PARTITION BY _stored)
    ) QUALIFY _stored = min(_stored) OVER (PARTITION BY _id)`;
}

/**
 * `stored` has each row's `_stored`, `line`, `reasons`, cells, `has_origin`, and the columns that were `kept` with it, which
 * are one of `keptSets`.
 */
export async function findHeldAgain(
  dataset: Dataset,
  layout: Layout,
  stored: Sql,
  keptSets: readonly string[][],
  input: InputFacts,
): Promise<HeldAgain> {
  const { database, settings } = dataset;
  const pairs = await makeTable(
    database,
    'held_again',
    sql`(_stored BIGINT, _id BIGINT, date DATE, country VARCHAR, is_repeat BOOLEAN)`,
  );
  if (await database.count(stored)) {
    const held = await gatherCandidates(dataset, layout, stored, input);
    await setAsideUnmended(dataset, layout, { stored, held }, input.earlier);
    const sets = new Map(keptSets.map((set) => [JSON.stringify(set), set])).values();
    const attempts = [...sets].flatMap((set) => {
      const rows = sql`(FROM ${stored} WHERE kept = [${join(set)}]::VARCHAR[])`;
      const kept = settings.keep_columns.flatMap((column, at) => (set.includes(column) ? RAW + 1 + at : []));
      return proofsFor(dataset, kept).map((proof, rank) => ({ rows, proof, rank }));
    });
    for (const { rows, proof } of attempts.sort((a, b) => a.rank - b.rank)) {
      const isOpen = await database.count(sql`${rows} ANTI JOIN ${pairs} USING (_stored)`);
      if (isOpen && (await database.count(sql`${held} WHERE ${proof.among}`)))
        await database.run(pairing(rows, held, pairs, proof), 'planning');
    }
    await database.run(sql`DROP TABLE ${held}`);
  }
  return { repeated: sql`(FROM ${pairs} WHERE is_repeat)`, mended: sql`(FROM ${pairs} WHERE NOT is_repeat)` };
}
