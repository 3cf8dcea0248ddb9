// A correction that is pinned to a line fits one file. Told by its row's cells alone, it follows the row into the next.
import {
  isPinned,
  placeTable,
  ROW_KEY,
  rowsAtPlaces,
  targetOf,
  type RowLocation,
  type RowPlace,
} from '../../../shared/catalogue/corrections';
import { extraHeadings } from '../../../shared/catalogue/subjects';
import type { Correction } from '../../../shared/settings/schema';
import { sql, type Sql } from '../../../shared/sql/sql';
import { rowsAround } from './checking/correct';
import type { Dataset } from './dataset';
import { locationIn } from './rows/loaded-file';

interface FoundRow {
  fix: number;
  line: number;
  extras: (string | null)[] | null;
  turn: number;
  equals: number;
}

/** Each row's `_id` and `extra_key`, its `turn` among the rows that equal it, and how many `equals` those are. */
const withTurns = (rows: Sql, { turn }: RowLocation): Sql =>
  sql`(SELECT _id, extra_key, coalesce(${turn ?? null}, row_number() OVER (alike ORDER BY _id)) AS turn, count(*) OVER alike AS equals
    FROM ${rows} WINDOW alike AS (PARTITION BY ${ROW_KEY}, extra_key))`;

/** The `_id` and the `turn` of the rows that a correction may tell apart by that alone. */
export async function turnsOf({ database, files, settings }: Dataset): Promise<Sql> {
  const places = settings.corrections.filter((one) => one.nth || isPinned(one));
  if (!places.length) return sql`(SELECT NULL::BIGINT AS _id, NULL::BIGINT AS turn WHERE false)`;
  return withTurns(await rowsAround(database, places), locationIn(files));
}

/** For each of these places, the rows that stand there: their lines, and what tells each from all others by its cells. */
export async function rowsAt(
  { database, files, settings }: Dataset,
  places: readonly RowPlace[],
): Promise<{ line: number; place: RowPlace }[][]> {
  if (!places.length) return [];
  const location = locationIn(files);
  const headings = extraHeadings(settings);
  const found = await database.rows<FoundRow>(sql`
    WITH around AS MATERIALIZED ${await rowsAround(database, places)},
    ranked AS (
      FROM ${withTurns(sql`around`, location)})
    SELECT fix, ${location.line} AS line, extra_key AS extras, ranked.turn, equals
    FROM ${rowsAtPlaces(sql`around`, placeTable(places, headings), headings, location)} JOIN ranked USING (_id) ORDER BY _id`);
  const rows = places.map((): { line: number; place: RowPlace }[] => []);
  for (const { fix, line, extras, turn, equals } of found) {
    const kept = Object.fromEntries(headings.map((heading, at) => [heading, extras?.[at] ?? null]));
    // A row without equals names no turn: if it comes twice one day, both are corrected, and one is a duplicate.
    const place = {
      row: places[fix]?.row,
      ...(headings.length > 0 && { kept }),
      ...((equals > 1 || turn > 1) && { nth: turn }),
    };
    rows[fix]?.push({ line, place });
  }
  return rows;
}

/** For pinned corrections whose file is not at hand. Each line stands for one row, so no more rows are corrected than were. */
export function unpinned(corrections: readonly Correction[]): Correction[] {
  const spotOf = ({ file = '', line = 0 }: Correction): string => `${file}:${String(line).padStart(10)}`;
  const spots = new Map<string, Set<string>>();
  for (const one of corrections.filter(isPinned))
    spots.set(JSON.stringify(one.row), (spots.get(JSON.stringify(one.row)) ?? new Set<string>()).add(spotOf(one)));
  return corrections.map((one) => {
    if (!isPinned(one)) return one;
    const { column, to, row, kept } = one;
    const nth = [...(spots.get(JSON.stringify(row)) ?? [])].sort().indexOf(spotOf(one)) + 1;
    return { column, to, row, ...(kept && { kept }), nth };
  });
}

/** The same corrections of this input, none of them pinned, and without those that a later one beats. */
export async function followingRows(dataset: Dataset, corrections: readonly Correction[]): Promise<Correction[]> {
  const headings = extraHeadings(dataset.settings);
  // A column that was kept after the correction was made tells its row from an equal one better than their order does.
  const isOutdated = ({ nth, kept = {} }: Correction): boolean =>
    !!nth && headings.some((heading) => !Object.hasOwn(kept, heading));
  const pinned = corrections.filter((one) => isPinned(one) || isOutdated(one));
  const found = new Map((await rowsAt(dataset, pinned)).map((rows, at) => [pinned[at], rows]));
  const following = corrections.flatMap(
    (one) => found.get(one)?.map(({ place }) => ({ column: one.column, to: one.to, ...place })) ?? [one],
  );
  // Those that fit nothing come first, so that they beat none that does.
  const all = [...unpinned(pinned.filter((one) => !found.get(one)?.length)), ...following];
  const lastAt = new Map(all.map((one, at) => [targetOf(one), at]));
  return all.filter((one, at) => lastAt.get(targetOf(one)) === at);
}
