// The merge of an input with what a folder holds: gather, match, decide. It reads the folder and changes nothing in it.
//
// It is the same for `replace`, `update` and `add`, and for every profile, since rows are compared by their source rows.
// Its tables last until the next merge on the same dataset.
import { extraHeadings } from '../../../../shared/catalogue/subjects';
import { TamizError } from '../../../../shared/errors';
import type { Notice } from '../../../../shared/messages';
import { asText } from '../../../../shared/sql/functions';
import { sql, type Sql } from '../../../../shared/sql/sql';
import { makeTable } from '../../database/made-table';
import { countBySlice } from '../../folder/data/stored-groups';
import { SIDES, sliceKey, type Partition } from '../../folder/layout/layout';
import { decide, findSuccessors, IS_DUPLICATE, removeWithTheirFile } from './decide';
import { hasReason, IS_CONTESTED, IS_SKIPPED, makeDecisions, type DecisionReason, type Decisions } from './decisions';
import { comparableInput, gather, type Gathered, type Held } from './gather';
import { selectedRowsOn, type Input } from './input-rows';
import { Matcher, type Pairs } from './matcher';
import { BUT_FOR_ONE_CODE, DELIVERY, deliveryKey, passesFor } from './passes';
import * as views from './saved-views';

/** The input's rows inside the filters, in one slice. */
export type SelectedSlice = Partition & { n: number };

export interface Merge extends Pick<Gathered, 'rebuilt'> {
  input: Input;
  decisions: Decisions;
  /** The slices that are replaced whole, by `sliceKey`. */
  replaced: ReadonlySet<string>;
  /** How many stored rows are `IS_CONTESTED`. */
  contested: number;
  notices: Notice[];
}

/** What the steps of one merge share. */
interface Merging {
  input: Input;
  held: Held;
  matcher: Matcher;
  gathered: Gathered;
  decisions: Decisions;
}

/** A row that a one-cell correction gave its date or country joins that slice, but does not make it one of the input's. */
async function ownSlices(input: Input, selected: readonly SelectedSlice[]): Promise<Partition[]> {
  const { database } = input.dataset;
  const rows = selectedRowsOn(
    input,
    selected.map(({ date }) => date),
  );
  const moved = (await database.count(sql`${input.earlier} WHERE is_moved`))
    ? await countBySlice(database, sql`(SELECT date, slice_country AS country FROM ${rows} WHERE is_moved)`)
    : undefined;
  const counts = new Map<string, SelectedSlice>();
  for (const slice of selected)
    counts.set(sliceKey(slice), { ...slice, n: slice.n + (counts.get(sliceKey(slice))?.n ?? 0) });
  return [...counts.values()].filter(
    (slice) => slice.date && slice.country && slice.n > (moved?.get(sliceKey(slice)) ?? 0),
  );
}

async function matchOpenRows({ input, matcher, gathered: { open } }: Merging): Promise<Pairs> {
  const { database, settings } = input.dataset;
  const found = await database.rows<{ reasons: string }>(
    sql`SELECT DISTINCT reasons FROM ${open.stored} WHERE rejected AND reasons IS NOT NULL`,
  );
  const reasons = found.map((row) => row.reasons);
  const canPair = (await database.count(open.stored)) && (await database.count(open.input));
  return matcher.match(open, canPair ? passesFor(settings, reasons, views.viewPasses(input, reasons)) : [], 'pairs');
}

/** A profile of the user's may store too little of a row to tell its delivery. */
async function checkDeliveriesAreKnown({ input: { dataset }, gathered }: Merging): Promise<void> {
  const [row] = await dataset.database.rows<{ lacks: string[] }>(
    sql`SELECT lacks FROM ${gathered.open.stored} WHERE lacks IS NOT NULL ORDER BY len(lacks) DESC LIMIT 1`,
  );
  const values = DELIVERY.filter((value) => row?.lacks.includes(value)).join(', ');
  if (values) throw new TamizError('update_needs_columns', { profile: dataset.settings.profile, values });
}

/** A table of the `id` of the stored clean rows and duplicates whose delivery has a clean row in the input. */
async function findDelivered(merging: Merging, pairs: Pairs): Promise<Sql> {
  const { input, held, matcher, gathered } = merging;
  const { database, settings } = input.dataset;
  const { existing } = settings.output;
  const stored = sql`(FROM ${gathered.open.stored} WHERE NOT rejected OR ${IS_DUPLICATE})`;
  const days =
    existing === 'replace'
      ? []
      : await database.rows<{ day: string | null }>(sql`SELECT DISTINCT ${asText(sql`date`)} AS day FROM ${stored}`);
  if (!days.length) return sql`(SELECT NULL::BIGINT AS id WHERE false)`;

  if (existing === 'update') await checkDeliveriesAreKnown(merging);
  const rows = comparableInput(
    input,
    held,
    selectedRowsOn(
      input,
      days.map(({ day }) => day),
    ),
  );
  const clean = sql`(FROM ${rows} WHERE NOT rejected AND ${views.standsForDelivery(input, gathered, pairs)})`;
  const delivered = await makeTable(
    database,
    'delivered',
    sql`AS FROM ${await matcher.agreeing({ stored, input: clean }, 'stored', deliveryKey)}`,
  );
  if (existing === 'update' && views.hasViews(input)) {
    const going = sql`(FROM ${stored} SEMI JOIN ${delivered} USING (id) ANTI JOIN ${pairs} ON id = stored_id WHERE NOT rejected)`;
    await views.checkViewClaims(input, matcher, { stored: going, input: clean });
  }
  return delivered;
}

/** Notes the written clean rows that are of the delivery of a stored row which the input lacks. */
async function noteRowsBeside({ input, matcher, gathered: { open }, decisions }: Merging): Promise<void> {
  const lacked = sql`SELECT stored_id FROM ${decisions} WHERE ${IS_CONTESTED} AND input_id IS NULL`;
  const placed = sql`SELECT input_id FROM ${decisions} WHERE ${IS_SKIPPED}`;
  const tables = {
    stored: sql`(FROM ${open.stored} WHERE id IN (${lacked}))`,
    input: sql`(FROM ${open.input} WHERE NOT rejected AND id NOT IN (${placed}))`,
  };
  await input.dataset.database.run(sql`INSERT INTO ${decisions} BY NAME
    SELECT id AS input_id, 'add' AS action, ${'beside' satisfies DecisionReason} AS reason
    FROM ${await matcher.agreeing(tables, 'input', deliveryKey)}`);
}

/** Only for a notice, since a likeness proves nothing. */
async function noteRowsLikeRebuilt({ input, matcher, gathered: { open }, decisions }: Merging): Promise<void> {
  const unpaired = sql`SELECT stored_id FROM ${decisions} WHERE action = 'keep' AND input_id IS NULL`;
  const paired = sql`SELECT input_id FROM ${decisions} WHERE stored_id IS NOT NULL AND input_id IS NOT NULL`;
  const tables = {
    stored: sql`(FROM ${open.stored} WHERE is_rebuilt AND NOT rejected AND id IN (${unpaired}))`,
    input: sql`(FROM ${open.input} WHERE NOT rejected AND id NOT IN (${paired}))`,
  };
  const { database } = input.dataset;
  if (!(await database.count(tables.stored))) return;
  await database.run(sql`INSERT INTO ${decisions} BY NAME SELECT input_id, 'add' AS action, ${'like_rebuilt' satisfies DecisionReason} AS reason
    FROM ${await matcher.match(tables, BUT_FOR_ONE_CODE, 'alike')}`);
}

async function noticesOf({ input, decisions }: Merging): Promise<Notice[]> {
  const { database, settings } = input.dataset;
  const counted: [Notice['code'], Sql][] = [
    ['added_beside_stored', sql`${settings.output.existing === 'add'} AND action = 'add' AND ${hasReason('beside')}`],
    ['kept_other_values', hasReason('other_values')],
    ['kept_now_rejected', hasReason('pair_rejected')],
    ['like_rebuilt_rows', hasReason('like_rebuilt')],
    ['stored_without_key', hasReason('equal_without_key')],
  ];
  const notices: Notice[] = [];
  for (const [code, condition] of counted) {
    const count = await database.count(sql`${decisions} WHERE ${condition}`);
    if (count) notices.push({ code, params: { count } });
  }
  return [...notices, ...(await views.viewNotices(input, decisions))];
}

export async function merge(input: Input, held: Held, selected: readonly SelectedSlice[]): Promise<Merge> {
  const { database, settings } = input.dataset;
  const { existing } = settings.output;
  const slices = existing === 'replace' ? await ownSlices(input, selected) : [];
  const gathered = await gather(input, held);
  const matcher = new Matcher(database, extraHeadings(settings).length);
  const decisions = await makeDecisions(database);
  const merging = { input, held, matcher, gathered, decisions };

  if (gathered.dates.length) {
    const pairs = await matchOpenRows(merging);
    const delivered = await findDelivered(merging, pairs);
    await decide(database, decisions, existing, {
      gathered,
      pairs,
      slices,
      delivered,
      outdated: views.outdatedPairs(input, gathered, pairs),
    });
    if (existing === 'replace')
      await removeWithTheirFile(database, decisions, settings, held.entries.index, gathered.dates);
    if (await database.count(gathered.open.stored)) await findSuccessors(database, matcher, decisions, gathered);
    if (existing !== 'replace') {
      await noteRowsBeside(merging);
      await noteRowsLikeRebuilt(merging);
    }
  }
  const stored = SIDES.flatMap((side) => held.files[side]).flatMap(({ groups }) => groups);
  if (existing !== 'replace' && stored.length && views.hasViews(input))
    await views.decideUnplacedRows(input, gathered, decisions, stored);
  await database.run(
    sql`DROP TABLE ${gathered.identical}; DROP TABLE ${gathered.open.stored}; DROP TABLE ${gathered.open.input}`,
  );
  return {
    ...{ input, decisions, rebuilt: gathered.rebuilt, replaced: new Set(slices.map(sliceKey)) },
    contested: existing === 'replace' ? 0 : await database.count(sql`${decisions} WHERE ${IS_CONTESTED}`),
    notices: await noticesOf(merging),
  };
}
