// `tamiz withdraw`: takes one export out of a folder. `replay.ts` says what the folder would hold without it. This holds
// that against what the data files do hold, which are the truth, and so finds the rows that leave and those that come back.
import { NO_FILTERS } from '../../../shared/catalogue/choices';
import { TamizError } from '../../../shared/errors';
import { firstFew, type Notice } from '../../../shared/messages';
import type { Settings } from '../../../shared/settings/schema';
import { cases } from '../../../shared/sql/compose';
import { asText } from '../../../shared/sql/functions';
import { sql, type Sql } from '../../../shared/sql/sql';
import type { Database } from '../database/database';
import { makeTable } from '../database/made-table';
import type { Role } from '../dataset/rows/repair-rows';
import { hasSlice, isInSlices } from '../folder/data/stored-groups';
import { activeRuns, replayStart, withdrawable } from '../folder/history/runs';
import type { Partition } from '../folder/layout/layout';
import { entriesIn, openIndex, type RowIndex } from '../folder/source-rows/row-index';
import { ROW_COLUMNS } from '../folder/source-rows/row-shape';
import {
  ABOUT_FILE,
  hasSourceSet,
  isRebuiltSet,
  originIn,
  readAboutSet,
  runIn,
  setFile,
} from '../folder/source-rows/source-sets';
import { exists } from '../system/files';
import type { Choice, RepairRequest } from './load-repair';
import { rebuiltNotices } from './rebuilt-rows';
import { replay } from './replay';
import {
  datesOf,
  displacedSince,
  isSourceRowOf,
  ownSlices,
  replayRowsOf,
  scopeAround,
  type KeptRun,
  type Past,
} from './replay-rows';

const NAMED_SLICES = 10;

async function pastOf(index: RowIndex, number: number, depth: number): Promise<Past> {
  const { root } = index;
  const all = await activeRuns(root);
  const withdrawn = all.flatMap(({ withdraws }) => withdraws ?? []);
  const wanted = all.find((run) => run.number === number && !run.kind);
  if (!wanted) throw new TamizError('withdraw_no_export', { number, path: root });
  if (withdrawn.includes(number)) throw new TamizError('withdraw_again', { number });
  if (!withdrawable(all, depth).includes(wanted)) throw new TamizError('withdraw_expired', { number, depth });

  const start = replayStart(all, number);
  const runs: KeptRun[] = [];
  for (const run of all.filter((one) => one.number >= start)) {
    const about = await readAboutSet(root, run.set);
    if (!about && (await hasSourceSet(root, run.id)))
      throw new TamizError('withdraw_rows_lost', { path: setFile(root, run.set, ABOUT_FILE) });
    if (!about && run === wanted) throw new TamizError('withdraw_no_source_rows', { number });
    if (about?.index !== index.folder) continue;
    for (const path of about.parts.map((part) => setFile(root, run.set, part)))
      if (!(await exists(path))) throw new TamizError('withdraw_rows_lost', { path });
    runs.push({ ...run, parts: about.parts });
  }
  const own = runs.find((run) => run.number === number);
  if (!own) throw new TamizError('withdraw_other_environment', { number });
  return { index, start, runs, own, withdrawn };
}

const ORIGIN = originIn(sql`source_set`);

interface ChangedSlice extends Partition {
  /** None of the export's rows is left there. */
  is_overtaken: boolean;
}

/** The export rebuilt all that its own slices held. So a row there that was rebuilt later was written later, by something else. */
const slicesChangedSince = (
  database: Database,
  stored: Sql,
  { own }: Past,
  slices: readonly Partition[],
): Promise<ChangedSlice[]> =>
  database.rows(sql`
    SELECT ${asText(sql`date`)} AS date, slice_country AS country, NOT bool_or(coalesce(${ORIGIN} = ${own.set}, false)) AS is_overtaken
    FROM ${stored} WHERE ${hasSlice()} AND ${isInSlices(slices)} GROUP BY 1, 2
    HAVING bool_or(source_set IS NULL OR (${isRebuiltSet(ORIGIN)} AND ${runIn(ORIGIN)} > ${own.number})) ORDER BY 1, 2`);

function slicesNotice(code: Notice['code'], slices: readonly Partition[]): Notice[] {
  const names = slices.map(({ country, date }) => `${country} ${date}`);
  return names.length ? [{ code, params: { slices: firstFew(names, NAMED_SLICES) } }] : [];
}

async function castRows(
  database: Database,
  settings: Settings,
  table: Sql,
  past: Past,
  [touched, scope]: [Partition[], Partition[]],
): ReturnType<Choice['cast']> {
  const rows = await replayRowsOf(database, past, scope);
  const held = await replay(database, past, rows, scope);
  const changed = await slicesChangedSince(database, table, past, touched);
  const overtaken = changed.filter((slice) => slice.is_overtaken);
  const isLeftAlone = isInSlices(overtaken);
  const leaving = await makeTable(
    database,
    'replay_leaving',
    sql`AS SELECT source_set, source_id FROM ${rows} ANTI JOIN ${held} USING (serial) WHERE NOT ${isLeftAlone}`,
  );
  await database.run(sql`INSERT INTO ${table} SELECT NULL, NULL, source_set, ${ROW_COLUMNS} FROM ${rows} SEMI JOIN ${held} USING (serial)
    WHERE NOT ${isLeftAlone} AND ${isSourceRowOf(displacedSince(past))} AND NOT ${isSourceRowOf(entriesIn(past.index))}`);
  const isBack = sql`_id IS NULL`;
  const roles: [Sql, Role][] = [
    [isBack, 'judged'],
    [isSourceRowOf(leaving), 'leaves'],
  ];
  return {
    role: cases(roles, 'stays' satisfies Role),
    notices: [
      ...(await rebuiltNotices(database, sql`(FROM ${table} WHERE ${isBack})`, settings)),
      ...slicesNotice('withdrawal_overtaken', overtaken),
      ...slicesNotice(
        'withdrawal_beside_others',
        changed.filter((slice) => !slice.is_overtaken),
      ),
    ],
  };
}

export const withdrawal = (settings: Settings, number: number): RepairRequest => ({
  kind: 'withdrawal',
  withdraws: number,
  filters: NO_FILTERS,
  async choose(database, { target }) {
    const past = await pastOf(await openIndex(target), number, settings.history.withdraw_depth);
    const touched = await ownSlices(database, past);
    const scope = await scopeAround(database, past, touched);
    return { dates: datesOf(scope), cast: (table) => castRows(database, settings, table, past, [touched, scope]) };
  },
});
