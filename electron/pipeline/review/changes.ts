// The rows that an export would add, remove or leave, as a view of the merge's decisions.
import { stat } from 'node:fs/promises';
import { join as joinPath } from 'node:path';
import { typedValue } from '../../../shared/catalogue/column-types';
import type { ColumnId } from '../../../shared/catalogue/columns';
import { DELIVERY_AMOUNTS, DELIVERY_IDENTITY } from '../../../shared/catalogue/deliveries';
import { columnHeadings, type CleanColumn } from '../../../shared/catalogue/output-columns';
import type { Removal } from '../../../shared/catalogue/removals';
import { HEADERS } from '../../../shared/parsing/fields';
import type { Row, View } from '../../../shared/review';
import { when } from '../../../shared/sql/compose';
import { asText } from '../../../shared/sql/functions';
import { join, name, sql, type Sql } from '../../../shared/sql/sql';
import { makeTable, type MadeTable } from '../database/made-table';
import type { Dataset } from '../dataset/dataset';
import { previewPlan } from '../export/export';
import { hasReason, IS_CONTESTED, IS_REMOVED, IS_SKIPPED } from '../export/merge/decisions';
import { selectedRowsOn } from '../export/merge/input-rows';
import { matchId } from '../export/merge/matcher';
import type { Plan } from '../export/planning/plan';
import { isInSlices } from '../folder/data/stored-groups';
import { storedColumns, storedTable } from '../folder/data/stored-table';
import { metricsPath, sliceKey, type Partition, type Side } from '../folder/layout/layout';
import type { Job } from '../settings/resolve';
import { listed, type Listing } from './listing';

type Scope = NonNullable<View['changes']>;
type Heading = Pick<CleanColumn, 'id' | 'name' | 'type'>;

const OF_DELIVERY: readonly ColumnId[] = [...DELIVERY_IDENTITY, ...DELIVERY_AMOUNTS, 'units'];
/** These say no more than the slice does, which the view shows first. */
const OF_SLICE: readonly ColumnId[] = ['country', 'date', 'date_text'];
const OF_RUN: readonly ColumnId[] = ['source_file', 'run_timestamp', 'run_date'];

const valueAt = (at: number): Sql => name(`value_${at}`);
const sideOf = ({ kind }: Scope): Side => (kind === 'rejected' ? 'rejected' : 'clean');

/** The columns that the view shows: those of the delivery first, where a change is likeliest. */
export function changeHeadings({ profile, settings }: Job, side: Side): Heading[] {
  if (side === 'rejected') {
    // The slice stands before these, so the country and the date as typed matter only where they cannot be read.
    const [country, date, ...others] = HEADERS;
    const names = [profile.reason_column, ...others, country, date, ...settings.keep_columns];
    return names.map((own) => ({ name: own, type: 'string' }));
  }
  const rank = ({ id }: Heading): number =>
    id && OF_DELIVERY.includes(id) ? OF_DELIVERY.indexOf(id) : OF_DELIVERY.length;
  return columnHeadings(profile, settings)
    .filter(({ id }) => !id || ![...OF_SLICE, ...OF_RUN].includes(id))
    .sort((a, b) => rank(a) - rank(b));
}

const valuesOf = (headings: readonly Heading[], columns: readonly CleanColumn[]): Sql =>
  join(
    headings.map((heading, at) => {
      const column = columns.find((one) => one.name === heading.name);
      return sql`${column ? typedValue(column) : null} AS ${valueAt(at)}`;
    }),
  );

/** The slices that the view is about. */
function slicesOf({ entries }: Plan, scope: Scope): Partition[] {
  const wanted = entries.filter(
    (entry) => !scope.date || (entry.date === scope.date && entry.country === scope.country),
  );
  if (scope.kind === 'rejected') return wanted.filter((entry) => entry.rejected_removed);
  const kinds = { unchanged: ['unchanged'], paired: ['added', 'removed', 'unchanged'] } as const;
  const counted =
    scope.kind === 'unchanged' || scope.kind === 'paired' ? kinds[scope.kind] : (['added', 'removed'] as const);
  return wanted.filter(({ changes }) => counted.some((kind) => changes[kind]));
}

/** With their `change`, `why` they go, their `partner` among the input's, their slice and their values. */
function storedRowsOf(job: Job, plan: Plan, scope: Scope, headings: readonly Heading[]): Sql {
  const side = sideOf(scope);
  const slices = slicesOf(plan, scope);
  const keys = new Set(slices.map(sliceKey));
  const files = plan.sides[side].files.filter(({ groups }) => groups.some((group) => keys.has(sliceKey(group))));
  const folder = { root: plan.target.root, job, layout: plan.target.layouts[side], isLenient: true };
  const isGone = sql`(${IS_REMOVED} AND NOT is_rewritten)`;
  const isShown = scope.kind === 'unchanged' ? sql`NOT ${isGone}` : scope.kind === 'paired' ? IS_CONTESTED : isGone;
  const decided = sql`(SELECT stored_id, successor_id, ${when(isGone, sql`reason`)} AS why FROM ${plan.merge.decisions} WHERE ${isShown})`;
  return sql`SELECT ${scope.kind === 'unchanged' ? 'unchanged' : 'removed'} AS change, why, stored_id AS id, successor_id AS partner,
      date, country, ${valuesOf(headings, storedColumns(folder))}
    FROM ${storedTable(folder, files, true)} JOIN ${decided} ON stored_id = ${matchId(sql`_id`, side === 'rejected')}
    WHERE ${isInSlices(slices, sql`country`)}`;
}

/** The same of the input's clean rows, each of which is its own `partner`. */
function inputRowsOf(plan: Plan, scope: Scope, headings: readonly Heading[]): Sql {
  const { input, decisions } = plan.merge;
  const slices = slicesOf(plan, scope);
  const isShown =
    scope.kind === 'paired'
      ? sql`_id IN (SELECT successor_id FROM ${decisions} WHERE ${IS_CONTESTED}
          UNION ALL SELECT input_id FROM ${decisions} WHERE stored_id IS NULL AND ${hasReason('beside')})`
      : sql`_id NOT IN (SELECT input_id FROM ${decisions} WHERE ${IS_SKIPPED}
          UNION ALL SELECT successor_id FROM ${decisions} WHERE is_rewritten AND successor_id IS NOT NULL)`;
  return sql`SELECT 'added', NULL, _id, _id, date, slice_country, ${valuesOf(headings, plan.target.layouts.clean.columns)}
    FROM ${selectedRowsOn(input, slices)} WHERE NOT rejected AND ${isInSlices(slices)} AND ${isShown}`;
}

async function findChangedRows(
  dataset: Dataset,
  job: Job,
  headings: readonly Heading[],
  scope: Scope,
): Promise<MadeTable<'changed_rows'>> {
  const plan = await previewPlan(dataset, job);
  const hasInputRows = scope.kind !== 'unchanged' && scope.kind !== 'rejected';
  const parts = [
    storedRowsOf(job, plan, scope, headings),
    ...(hasInputRows ? [inputRowsOf(plan, scope, headings)] : []),
  ];
  const marks = headings.map((_, at) => when(sql`own.${valueAt(at)} IS DISTINCT FROM other.${valueAt(at)}`, at));
  return makeTable(
    dataset.database,
    'changed_rows',
    sql`AS WITH shown AS MATERIALIZED (${join(parts, sql` UNION ALL `)})
    SELECT row_number() OVER (ORDER BY own.date, own.country, other.id IS NULL, if(other.id IS NULL, NULL, own.partner), own.change = 'added', own.id) AS _id,
      own.*, ${when(sql`other.id IS NOT NULL`, sql`concat_ws(',', ${join(marks)})`)} AS differing
    FROM shown AS own LEFT JOIN shown AS other ON other.partner = own.partner AND other.change <> own.change ORDER BY 1`,
    { phase: 'planning' },
  );
}

export async function changesListing(dataset: Dataset, job: Job, scope: Scope): Promise<Listing> {
  const { database } = dataset;
  const headings = changeHeadings(job, sideOf(scope));
  // Every export and every undo puts another metrics file in place.
  const metrics = await stat(joinPath(job.settings.paths.output, metricsPath(job.profile, job.settings))).catch(
    () => undefined,
  );
  const settings = { ...job.settings, corrections: undefined };
  const isOfOneKind = scope.kind === 'added' || scope.kind === 'removed';
  const revision = JSON.stringify([
    dataset.revision,
    settings,
    metrics?.mtimeMs,
    { ...scope, kind: isOfOneKind ? 'changed' : scope.kind },
  ]);
  const table = await database.once('changed_rows', revision, () => findChangedRows(dataset, job, headings, scope));
  const columns = [
    listed({ name: '#date', type: 'date', value: sql`date` }),
    listed({ name: '#country', type: 'string', value: sql`country` }),
    ...headings.map((heading, at) => listed({ name: heading.name, type: heading.type, value: valueAt(at) })),
  ];
  async function* read(rows: Sql, order: Sql): AsyncGenerator<Row[]> {
    const query = sql`SELECT ${asText(sql`_id`)}, change, why, differing, ${join(columns.map(({ text }) => text))} FROM ${rows} ORDER BY ${order}`;
    for await (const batch of database.textRows(query)) {
      yield batch.map(([id, change, why, differing, ...cells]) => ({
        ...{ id: Number(id), file: '', line: 0, raw: null, reasons: [], cells },
        change: change as NonNullable<Row['change']>,
        ...(why && { why: why as Removal }),
        differing: differing ? differing.split(',').flatMap((at) => headings[Number(at)]?.name ?? []) : [],
      }));
    }
  }
  return {
    database,
    revision,
    table,
    prepared: (rows) => rows,
    condition: isOfOneKind ? sql`change = ${scope.kind}` : sql`true`,
    order: sql`_id`,
    columns,
    read,
  };
}
