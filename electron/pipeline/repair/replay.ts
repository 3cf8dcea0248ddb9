// Merges the other exports' source rows again, in their order and their modes, to find what a folder would hold without one.
//
// It uses the matcher and the decisions of an export, on rows as each export judged them. No data file is read, so a row's
// result is told from its values. That can only decide otherwise which of two equal rows stays.
import { extraHeadings } from '../../../shared/catalogue/subjects';
import { TamizError } from '../../../shared/errors';
import type { Settings } from '../../../shared/settings/schema';
import { asText } from '../../../shared/sql/functions';
import { name, sql, type Sql } from '../../../shared/sql/sql';
import type { Database } from '../database/database';
import { makeTable, type MadeTable } from '../database/made-table';
import { asOneValue } from '../database/pair-up';
import { decide, IS_DUPLICATE, removeWithTheirFile } from '../export/merge/decide';
import { IS_REMOVED, IS_SKIPPED, makeDecisions } from '../export/merge/decisions';
import { ofSameDelivery } from '../export/merge/deliveries';
import { comparedColumns, makeIdentical } from '../export/merge/gather';
import { Matcher, matchId, rowIdOf, type Pass } from '../export/merge/matcher';
import { passesFor, valuesKey } from '../export/merge/passes';
import { hasSlice } from '../folder/data/stored-groups';
import { hadNotice } from '../folder/history/history';
import { readRecorded } from '../folder/history/recorded-settings';
import type { Partition } from '../folder/layout/layout';
import { SOURCE_FILE } from '../folder/source-rows/row-index';
import { withValues } from '../folder/source-rows/row-shape';
import { report } from '../system/task';
import { everStored, isInScope, type Past, type ReplayRows } from './replay-rows';

/** The `serial` of the rows that are stored at this point of the replay. */
export type Held = MadeTable<'replay_held'>;

const OF_CLEAN_RESULT = [
  'transport',
  'route',
  'delivery_type',
  'material',
  'price',
  'quantity',
  'unit',
  'units',
  'is_bonus',
  'is_line_total',
];
const OWN_CELLS = sql`nullif(list_filter(own_cells, lambda cell: cell IS NOT NULL), [])`;
const SLICE_AND_OWN = [sql`date`, sql`slice_country`, OWN_CELLS];
const RESULT = sql`if(rejected, ${asOneValue([...SLICE_AND_OWN, sql`reasons`])}, ${asOneValue([...SLICE_AND_OWN, ...OF_CLEAN_RESULT.map(name)])})`;

/** An export pairs these while it gathers its rows. */
const IDENTICAL: Pass = {
  name: 'same_values',
  among: { stored: sql`true`, input: sql`true` },
  key: (known) => [sql`rejected`, sql`result`, ...valuesKey(known)],
};

interface Step {
  settings: Settings;
  stored: Sql;
  input: Sql;
  /** See `removeWithTheirFile`. */
  elsewhere: Sql;
}

async function mergeAgain(database: Database, held: Held, { settings, elsewhere, ...rows }: Step): Promise<void> {
  const { existing } = settings.output;
  const headings = extraHeadings(settings);
  const comparable = (own: Sql): Sql =>
    sql`AS SELECT ${matchId(sql`serial`, sql`rejected`)} AS id, NULL::BIGINT AS entry, ${RESULT} AS result, ${comparedColumns(headings)} FROM ${withValues(own)}`;
  const open = {
    stored: await makeTable(database, 'open_stored', comparable(rows.stored)),
    input: await makeTable(database, 'open_input', comparable(rows.input)),
  };
  const matcher = new Matcher(database, headings.length);
  const found = await database.rows<{ reasons: string }>(
    sql`SELECT DISTINCT reasons FROM ${open.stored} WHERE rejected AND reasons IS NOT NULL`,
  );
  const passes = passesFor(
    settings,
    found.map(({ reasons }) => reasons),
  );
  const pairs = await matcher.match(open, [IDENTICAL, ...passes], 'pairs');
  const deliveries = {
    stored: sql`(FROM ${open.stored} WHERE ${existing === 'update'} AND (NOT rejected OR ${IS_DUPLICATE}))`,
    input: sql`(FROM ${open.input} WHERE NOT rejected)`,
  };
  const decisions = await makeDecisions(database);
  await decide(database, decisions, existing, {
    gathered: { identical: await makeIdentical(database), open },
    pairs,
    slices: await database.rows<Partition>(sql`SELECT DISTINCT ${asText(sql`date`)} AS date, slice_country AS country
      FROM ${rows.input} WHERE ${hasSlice()} AND NOT coalesce(is_moved, false)`),
    delivered: await ofSameDelivery(matcher, deliveries, 'stored', sql`SELECT input_id FROM ${pairs}`),
    outdated: sql`SELECT NULL::BIGINT WHERE false`,
  });
  if (existing === 'replace') await removeWithTheirFile(database, decisions, settings, elsewhere);
  await database.run(sql`
    DELETE FROM ${held} WHERE serial IN (SELECT ${rowIdOf(sql`stored_id`)} FROM ${decisions} WHERE ${IS_REMOVED});
    INSERT INTO ${held} SELECT ${rowIdOf(sql`id`)} FROM ${open.input} WHERE id NOT IN (SELECT input_id FROM ${decisions} WHERE ${IS_SKIPPED})`);
}

/** The rows of the scope that the folder would hold without the withdrawn export. */
export async function replay(
  database: Database,
  past: Past,
  rows: ReplayRows,
  scope: readonly Partition[],
): Promise<Held> {
  const { index, runs, own, withdrawn } = past;
  const held = await makeTable(database, 'replay_held', sql`(serial BIGINT)`);
  // Outside the scope, the withdrawal changes nothing of when a file's rows left.
  const leavings = await makeTable(
    database,
    'replay_leavings',
    sql`AS SELECT DISTINCT ${SOURCE_FILE} AS source_file_id, left_at FROM ${everStored(past)} WHERE ${hasSlice()} AND NOT ${isInScope(scope)}`,
  );
  await database.run(
    sql`INSERT INTO ${held} SELECT serial FROM ${rows} WHERE NOT is_input AND enters < ${runs[0]?.number ?? 0}`,
  );
  for (const [at, { id, number, kind }] of runs.entries()) {
    report(database.task, 'planning', at / runs.length);
    await database.run(sql`INSERT INTO ${held} SELECT serial FROM ${rows} WHERE NOT is_input AND enters = ${number}`);
    if (kind || number === own.number || withdrawn.includes(number)) continue;
    const input = sql`(FROM ${rows} WHERE is_input AND enters = ${number})`;
    const hasRows = await database.count(input);
    if (!hasRows && !(await database.count(sql`${leavings} WHERE left_at = ${number}`))) continue;
    // Its rows stood only for themselves, which an export of them as a file would not show.
    if (await database.count(sql`${input} WHERE ${await hadNotice(index.root, id, 'input_is_saved_view')}`))
      throw new TamizError('withdraw_under_sheet', { number: own.number, later: number });
    await mergeAgain(database, held, {
      settings: (await readRecorded(index.root, id)).job.settings,
      stored: sql`(FROM ${rows} SEMI JOIN ${held} USING (serial))`,
      input,
      elsewhere: sql`SELECT source_file_id, coalesce(left_at = ${number}, false) FROM ${leavings} WHERE coalesce(left_at >= ${number}, true)`,
    });
  }
  return held;
}
