// The rows that an export would add, remove or leave, as a view.
import { stat } from 'node:fs/promises';
import { join as joinPath } from 'node:path';
import { sqlType } from '../../../shared/catalogue/column-types';
import type { ColumnId } from '../../../shared/catalogue/columns';
import { DELIVERY_AMOUNTS, DELIVERY_IDENTITY as IDENTITY } from '../../../shared/catalogue/deliveries';
import { columnHeadings, type CleanColumn } from '../../../shared/catalogue/output-columns';
import type { Row, View } from '../../../shared/review';
import { when } from '../../../shared/sql/compose';
import { asText } from '../../../shared/sql/functions';
import { identifier, join, sql, type Sql } from '../../../shared/sql/sql';
import type { Database } from '../database/database';
import { makeTable, type MadeTable } from '../database/made-table';
import type { Dataset } from '../dataset/dataset';
import {
  comparedColumns,
  comparedValue,
  filesOf,
  findUnmatched,
  sliceTable,
  type TouchedSlice,
} from '../export/comparing/compare';
import { previewPlan } from '../export/export';
import { metricsPath } from '../folder/layout/layout';
import type { Plan } from '../export/planning/plan';
import { storedRows } from '../folder/data/stored-rows';
import type { Job } from '../settings/resolve';
import { listed, type Listing } from './listing';

type Scope = NonNullable<View['changes']>;
type ChangedRows = MadeTable<'changed_rows'>;
type Heading = Pick<CleanColumn, 'id' | 'name' | 'type'>;

const OF_DELIVERY: readonly ColumnId[] = [...IDENTITY, ...DELIVERY_AMOUNTS, 'units'];
/** These say no more than the slice does, which the view shows first. */
const OF_SLICE: readonly ColumnId[] = ['country', 'date', 'date_text'];
const OF_RUN: readonly ColumnId[] = ['source_file', 'run_timestamp', 'run_date'];

/** What two rows must share to be one delivery, surest first: all that was read, its identity, or all but one part of that. */
const PAIRING_KEYS = [OF_DELIVERY, IDENTITY, ...IDENTITY.map((part) => OF_DELIVERY.filter((id) => id !== part))];

/** The profile's columns that the view shows: those of the delivery first, where a change is likeliest. */
export function changeHeadings({ profile, settings }: Job): Heading[] {
  const rank = ({ id }: Heading): number =>
    id && OF_DELIVERY.includes(id) ? OF_DELIVERY.indexOf(id) : OF_DELIVERY.length;
  return columnHeadings(profile, settings)
    .filter(({ id }) => !id || ![...OF_SLICE, ...OF_RUN].includes(id))
    .sort((a, b) => rank(a) - rank(b));
}

/** A removed and an added row are a pair where they alone share a key. */
async function pairRows(database: Database, rows: ChangedRows, headings: readonly Heading[]): Promise<void> {
  for (const ids of PAIRING_KEYS) {
    const key = headings.flatMap(({ id }, at) => (id && ids.includes(id) ? [comparedValue(at)] : []));
    if (!key.length) continue;
    await database.run(sql`
      UPDATE ${rows} SET partner = if(_id = one, other, one) FROM (
        SELECT unnest([min(_id), max(_id)]) AS id, min(_id) AS one, max(_id) AS other FROM ${rows} WHERE partner IS NULL
        GROUP BY date, country, ${join(key)} HAVING count(*) = 2 AND count_if(change = 'added') = 1
      ) WHERE _id = id`);
  }
  const marks = headings.map((_, at) =>
    when(sql`${rows}.${comparedValue(at)} IS DISTINCT FROM other.${comparedValue(at)}`, at),
  );
  await database.run(
    sql`UPDATE ${rows} SET differing = concat_ws(',', ${join(marks)}) FROM ${rows} AS other WHERE other._id = ${rows}.partner`,
  );
}

/** The rows of these slices that are of this kind, as the columns of `Unmatched` and their `change`. */
async function rowsOfKind(dataset: Dataset, plan: Plan, slices: TouchedSlice[], kind: Scope['kind']): Promise<Sql> {
  const { target, sameDeliveries: same } = plan;
  const { table } = await findUnmatched(dataset, target.root, target.layouts.clean, slices);
  const isOfSameDelivery = same ? sql`_stored IN (SELECT _stored FROM ${same.stored})` : sql`false`;
  const isRemoved = { replace: sql`_stored IS NOT NULL`, update: isOfSameDelivery, add: sql`false` }[
    dataset.settings.output.existing
  ];
  const files = filesOf(slices);
  if (kind === 'unchanged' && files.length) {
    const layout = target.layouts.clean;
    const values = comparedColumns(layout).map(({ name }, at) => sql`${identifier(name)} AS ${comparedValue(at)}`);
    return sql`(FROM (
        SELECT 'unchanged' AS change, _slice_date AS date, _slice_country AS country, NULL AS _id, _stored, ${join(values)}
        FROM ${storedRows(target.root, layout, files)}
      ) SEMI JOIN ${sliceTable(slices)} USING (date, country) ANTI JOIN (FROM ${table} WHERE ${isRemoved}) USING (_stored))`;
  }
  const isPaired = same ? sql`${isOfSameDelivery} OR _id IN (SELECT _id FROM ${same.added})` : sql`false`;
  const isChanged = sql`(_id IS NOT NULL AND ${plan.sides.clean.isWritten}) OR ${isRemoved}`;
  const isShown = kind === 'paired' ? isPaired : kind !== 'unchanged' && isChanged;
  return sql`(SELECT if(_id IS NULL, 'removed', 'added') AS change, * FROM ${table} WHERE ${isShown})`;
}

async function findChangedRows(
  dataset: Dataset,
  job: Job,
  headings: readonly Heading[],
  { kind, date, country }: Scope,
): Promise<ChangedRows> {
  const { database } = dataset;
  const plan = await previewPlan(dataset, job);
  const names = comparedColumns(plan.target.layouts.clean).map(({ name }) => name);
  const values = headings.map(
    ({ name, type }, at) =>
      sql`TRY_CAST(found.${comparedValue(names.indexOf(name))} AS ${sqlType(type)}) AS ${comparedValue(at)}`,
  );
  const slices = plan.touched.filter((slice) => !date || (slice.date === date && slice.country === country));
  const rows = await makeTable(
    database,
    'changed_rows',
    sql`AS
    SELECT row_number() OVER (ORDER BY found._id, _stored) AS _id, NULL::BIGINT AS partner, ${asText(null)} AS differing,
      change, date, country, ${join(values)}
    FROM ${await rowsOfKind(dataset, plan, slices, kind)} AS found ORDER BY 1`,
    { phase: 'planning' },
  );
  if (kind !== 'unchanged') await pairRows(database, rows, headings);
  return rows;
}

export async function changesListing(dataset: Dataset, job: Job, scope: Scope): Promise<Listing> {
  const { database } = dataset;
  const headings = changeHeadings(job);
  // Every export and every undo puts another metrics file in place.
  const metrics = await stat(joinPath(job.settings.paths.output, metricsPath(job.profile, job.settings))).catch(
    () => undefined,
  );
  const settings = { ...job.settings, corrections: undefined };
  const revision = JSON.stringify([
    dataset.revision,
    settings,
    metrics?.mtimeMs,
    { ...scope, kind: scope.kind === 'added' || scope.kind === 'removed' ? 'changed' : scope.kind },
  ]);
  const table = await database.once('changed_rows', revision, () => findChangedRows(dataset, job, headings, scope));
  const columns = [
    listed({ name: '#date', type: 'date', value: sql`date` }),
    listed({ name: '#country', type: 'string', value: sql`country` }),
    ...headings.map(({ name, type }, at) => listed({ name, type, value: comparedValue(at) })),
  ];
  async function* read(rows: Sql, order: Sql): AsyncGenerator<Row[]> {
    const query = sql`SELECT ${asText(sql`_id`)}, change, differing, ${join(columns.map(({ text }) => text))} FROM ${rows} ORDER BY ${order}`;
    for await (const batch of database.textRows(query)) {
      yield batch.map(([id, change, differing, ...cells]) => ({
        ...{ id: Number(id), file: '', line: 0, raw: null, reasons: [], cells },
        change: change as NonNullable<Row['change']>,
        differing: differing?.split(',').flatMap((at) => headings[Number(at)]?.name ?? []) ?? [],
      }));
    }
  }
  return {
    database,
    revision,
    table,
    prepared: (rows) => rows,
    condition: scope.kind === 'changed' || scope.kind === 'paired' ? sql`true` : sql`change = ${scope.kind}`,
    order: sql`date, country, partner IS NULL, least(_id, partner), change DESC`,
    columns,
    read,
  };
}
