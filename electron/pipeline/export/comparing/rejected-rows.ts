// Which stored rejected rows an export takes out, and which of the input's are there already.
import { isInsideFilters } from '../../../../shared/catalogue/verdict';
import { when } from '../../../../shared/sql/compose';
import { tableOf } from '../../../../shared/sql/functions';
import { identifier, join, sql, type Sql } from '../../../../shared/sql/sql';
import { makeTable, type MadeTable } from '../../database/made-table';
import type { Dataset } from '../../dataset/dataset';
import { inGroups } from '../../dataset/rows/days';
import { sliceTable } from './compare';
import { cellColumns, cellOf, findHeldAgain, type HeldAgain, type InputFacts } from './held-again';
import { withRuns, type Origins } from '../../folder/data/origins';
import { sourcesSentAgain } from './sent-again';
import type { CountedFile, StoredGroup } from '../../folder/data/stored-groups';
import { storedRows } from '../../folder/data/stored-rows';
import type { Target } from '../../folder/layout/target';

export interface RejectedFates extends HeldAgain {
  /** The `_stored`, `date` and `country` of the stored rows that are taken out. */
  leaving: Sql;
  /** The `_stored` of the others that were looked at. */
  staying: Sql;
}

/** CSV may hold a name with the mark that keeps it from running as a formula. */
const spellingsOf = (name: string): string[] => [name, `'${name}`];

/**
 * The stored rows, each with whether it `is_leaving`, and the sets of columns that were kept with them.
 *
 * A slice that is replaced takes its rejected rows with it, and under `replace`
 * any other keeps them. The rest go with a file that is sent again, but only inside the filters: outside them this
 * export would not write them again.
 */
async function readConcerned(
  dataset: Dataset,
  target: Target,
  files: CountedFile[],
  origins: Origins,
): Promise<{ table: MadeTable<'stored_rejected'>; keptSets: string[][] }> {
  const { database, settings } = dataset;
  const layout = target.layouts.rejected;
  const runs = await origins.runsIn(files);
  const sources = await sourcesSentAgain(
    dataset,
    runs.map(({ origin }) => origin),
  );
  const distinct = [...sources.keys()];
  const resent = distinct.flatMap((origin, place) =>
    (sources.get(origin) ?? []).flatMap(spellingsOf).map((source) => ({ place, source })),
  );
  const known = runs.flatMap(({ origin }, run) => (origin.inputs.length ? { run } : []));
  const originOfRow = sql`[${join(runs.map(({ origin }) => distinct.indexOf(origin)))}][_run + 1]`;
  const isSentAgain = sql`(${originOfRow}, source_file) IN (SELECT (place, source) FROM ${tableOf(resent, { place: 'INTEGER', source: 'STRING' })})
    AND ${isInsideFilters(settings, sql`_slice_date`, sql`_slice_country`)}`;
  const touched = files.flatMap(({ groups }) => groups.filter(({ isTouched }) => isTouched));
  const isReplaced = sql`(_slice_date, _slice_country) IN (SELECT (date, country) FROM ${sliceTable(touched)})`;
  const isLeaving =
    settings.output.existing === 'replace'
      ? when(sql`_slice_date IS NULL OR _slice_country IS NULL`, isSentAgain, isReplaced)
      : isSentAgain;
  // Only the rows that stay are compared.
  const cells = cellColumns(dataset, layout).map(
    ({ name }, at) => sql`${when(sql`NOT _is_leaving`, sql`coalesce(${identifier(name)}, '')`)} AS ${cellOf(at)}`,
  );
  const rowsIn = (own: CountedFile[]): Sql => sql`
    SELECT _stored, _slice_date AS date, _slice_country AS country, _is_leaving AS is_leaving, _kept AS kept,
      _run IN (SELECT run FROM ${tableOf(known, { run: 'INTEGER' })}) AS has_origin,
      TRY_CAST(source_line AS BIGINT) AS line, all_reasons AS reasons, ${join(cells)}
    FROM (SELECT *, coalesce(${isLeaving}, false) AS _is_leaving FROM ${withRuns(storedRows(target.root, layout, own), runs)})`;
  const table = await makeTable(database, 'stored_rejected', sql`AS ${rowsIn(files.slice(0, 1))} WITH NO DATA`);
  await database.inLanes(inGroups(files), (run, own) => run(sql`INSERT INTO ${table} ${rowsIn(own)}`));
  return { table, keptSets: runs.map(({ origin }) => origin.kept) };
}

/** Undefined where no stored row is concerned. */
export async function rejectedFates(
  dataset: Dataset,
  target: Target,
  stored: readonly CountedFile[],
  origins: Origins,
  input: InputFacts,
): Promise<RejectedFates | undefined> {
  const { database, checked } = dataset;
  const dates = new Set(checked.days.map(({ date }) => date));
  const isConcerned = ({ date, n, leaving }: StoredGroup): boolean => leaving < n && (!date || dates.has(date));
  const files = stored.filter(({ groups }) => groups.some(isConcerned));
  if (!files.length) return undefined;

  const { table, keptSets } = await readConcerned(dataset, target, files, origins);
  const staying = sql`(FROM ${table} WHERE NOT is_leaving)`;
  const { repeated, mended } = await findHeldAgain(dataset, target.layouts.rejected, staying, keptSets, input);
  await database.run(sql`UPDATE ${table} SET is_leaving = true WHERE _stored IN (SELECT _stored FROM ${mended})`);
  return { leaving: sql`(FROM ${table} WHERE is_leaving)`, staying, repeated, mended };
}
