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
import { isOn } from '../../dataset/rows/days';
import { countBySlice, hasSlice } from '../../folder/data/stored-groups';
import { SIDES, sliceKey, type Partition } from '../../folder/layout/layout';
import { entriesIn, SOURCE_FILE } from '../../folder/source-rows/row-index';
import { decide, findSuccessors, IS_DUPLICATE, removeWithTheirFile } from './decide';
import { IS_CONTESTED, makeDecisions, type Decisions } from './decisions';
import { ofSameDelivery } from './deliveries';
import { comparableInput, gather, type Gathered, type Held } from './gather';
import { selectedRowsOn, type Input } from './input-rows';
import { Matcher, type Pairs } from './matcher';
import { DELIVERY, passesFor } from './passes';
import * as views from './saved-views';
import { swappedDateNotices } from './swapped-dates';
import { noteRowsBeside, noteRowsLikeRebuilt, noticesOf, type Decided } from './warnings';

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
interface Merging extends Decided {
  held: Held;
}

/** A row that a one-cell correction gave its date or country joins that slice, but does not make it one of the input's. */
async function ownSlices(input: Input, selected: readonly SelectedSlice[]): Promise<Partition[]> {
  const { database } = input.dataset;
  const rows = selectedRowsOn(input, selected);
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

const HAS_MOVED = sql`coalesce(original.date <> date OR original.country <> country, false)`;

/** A table of the `id` of the stored clean rows and duplicates whose delivery has a clean row in the input. */
async function findDelivered(merging: Merging, pairs: Pairs): Promise<Sql> {
  const { input, held, matcher, gathered } = merging;
  const { database, settings } = input.dataset;
  const { existing } = settings.output;
  // A slice that is replaced takes its deliveries with it, but for the rows that a correction has moved out of it.
  const isAtStake = existing === 'replace' ? HAS_MOVED : sql`true`;
  const stored = sql`(FROM ${gathered.open.stored} WHERE (NOT rejected OR ${IS_DUPLICATE}) AND ${isAtStake})`;
  if (!(await database.count(stored))) return sql`(SELECT NULL::BIGINT AS id WHERE false)`;

  if (existing === 'update') await checkDeliveriesAreKnown(merging);
  const days = await database.rows<{ date: string | null }>(sql`SELECT ${asText(sql`date`)} AS date FROM (
    SELECT date FROM ${stored} UNION SELECT original.date FROM ${stored} UNION SELECT date FROM rows SEMI JOIN ${input.earlier} USING (_id))`);
  const rows = comparableInput(input, held, selectedRowsOn(input, days));
  const clean = sql`(FROM ${rows} WHERE NOT rejected AND ${views.standsForDelivery(input, gathered, pairs)})`;
  const paired = sql`SELECT input_id FROM ${gathered.identical} UNION ALL SELECT input_id FROM ${pairs}`;
  const delivered = await makeTable(
    database,
    'delivered',
    sql`AS FROM ${await ofSameDelivery(matcher, { stored, input: clean }, 'stored', gathered.hasCorrected ? paired : null)}`,
  );
  if (existing === 'update' && views.hasViews(input)) {
    const going = sql`(FROM ${stored} SEMI JOIN ${delivered} USING (id) ANTI JOIN ${pairs} ON id = stored_id WHERE NOT rejected)`;
    await views.checkViewClaims(input, matcher, { stored: going, input: clean });
  }
  return delivered;
}

/** For `removeWithTheirFile`. The rows of other dates stay. */
function filesElsewhere({ held, gathered }: Merging): Sql {
  const isGathered = isOn(gathered.dates.map((date) => ({ date })));
  return sql`SELECT DISTINCT ${SOURCE_FILE}, false FROM ${entriesIn(held.entries.index)} WHERE ${hasSlice()} AND NOT coalesce(${isGathered}, false)`;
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
    if (existing === 'replace') await removeWithTheirFile(database, decisions, settings, filesElsewhere(merging));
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
    notices: [...(await noticesOf(merging)), ...(await swappedDateNotices(input, held.entries.index, decisions))],
  };
}
