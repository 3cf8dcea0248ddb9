// The matcher: it pairs stored rows with the input's, one to one, in passes. A row that is paired is out of the later passes.
//
// Both tables have an `id`, a `date`, the columns of `matchingColumns` and those that the passes name. The matcher knows nothing of profiles, files
// or modes, and decides nothing: `passes.ts` says what makes two rows the same, and `decide.ts` what follows from that.
//
// A row may lack a value, or a key column that it was stored without. That column then does not count for it, so one
// comparison cannot serve all rows. The rows are grouped by what they lack, and each pass compares group with group,
// starting with those that lack least.
import { when } from '../../../../shared/sql/compose';
import { asText } from '../../../../shared/sql/functions';
import { join, sql, type Sql } from '../../../../shared/sql/sql';
import type { Database } from '../../database/database';
import { makeTable, type MadeTable } from '../../database/made-table';
import { asOneValue, isAmong, pairUp } from '../../database/pair-up';
import { inGroups, isOn } from '../../dataset/rows/days';
import { hasKey, keyCell, textList, VALUE_NAMES, type ValueName } from '../../folder/source-rows/row-shape';

export type MatchSide = 'stored' | 'input';
export type MatchTables = Record<MatchSide, Sql>;

/** It is added to a rejected row's id. Equal rows pair in the order of their ids, and so clean ones first. */
const REJECTED = 2 ** 52;

/** `id` is the row's `_id` in the input, or its `_stored` in its side's data files. */
export const matchId = (id: Sql, isRejected: Sql | boolean): Sql => sql`(${id} + if(${isRejected}, ${REJECTED}, 0))`;
export const rowIdOf = (id: Sql): Sql => sql`(${id} & ${REJECTED - 1})`;
export const isRejectedId = (id: Sql): Sql => sql`(${id} >= ${REJECTED})`;

const KEY = 'key ';

/** Over the row shape, for the export's key columns: the row's `keys`, and in `unknown` all that it lacks. */
export function matchingColumns(headings: readonly string[]): Sql {
  const lackedKeys = headings.map((heading, at) => when(sql`NOT ${hasKey(heading)}`, KEY + at));
  const lacks = when(sql`lacks IS NOT NULL`, sql`array_to_string(lacks, ';')`);
  return sql`${textList(headings.map(keyCell))} AS keys, concat_ws(';', ${join([lacks, ...lackedKeys])}) AS unknown`;
}

export const LACKS_A_KEY: Sql = sql`contains(unknown, ${KEY})`;

/** What both of two rows have, and so can be compared by. */
export interface Known {
  values: ValueName[];
  keys: Sql[];
}

/** Units are worked out from a factor that may change, so they count only in the place of a quantity or a unit. */
function knownOf(unknown: readonly string[], keyCount: number): Known {
  const lacked = new Set(unknown.flatMap((text) => text.split(';')));
  if (!lacked.has('quantity') && !lacked.has('unit')) lacked.add('units');
  return {
    values: VALUE_NAMES.filter((value) => !lacked.has(value)),
    keys: Array.from({ length: keyCount }, (_, at) => at).flatMap((at) =>
      lacked.has(KEY + at) ? [] : sql`keys[${at + 1}]`,
    ),
  };
}

export interface Pass {
  name: string;
  /** The rows of each table that take part. */
  among: MatchTables;
  /** What must be equal. The key columns count besides, unless the pass `ignoresKeys`. */
  key: (known: Known, side: MatchSide) => Sql[];
  ignoresKeys?: boolean;
  /** Otherwise only rows of one date can pair, and the dates are worked through a few at a time. */
  crossesDates?: boolean;
}

interface Day {
  date: string | null;
  rows: number;
}

/** One group of each table, by their `unknown`, and the dates on which to compare them. */
interface Comparison {
  rows: MatchTables;
  known: Known;
  days: Day[];
}

/** `stored_id`, `input_id` and the name of their `pass`. */
export type Pairs = MadeTable<string>;

export class Matcher {
  constructor(
    private readonly database: Database,
    private readonly keyCount: number,
  ) {}

  /** The table of pairs takes the place of an earlier one of that name. */
  async match(tables: MatchTables, passes: readonly Pass[], tableName: string): Promise<Pairs> {
    const { database } = this;
    const pairs = await makeTable(database, tableName, sql`(stored_id BIGINT, input_id BIGINT, pass VARCHAR)`);
    for (const { name, among, key, ignoresKeys, crossesDates = false } of passes) {
      const unpaired = {
        stored: sql`(FROM ${tables.stored} ANTI JOIN ${pairs} ON id = stored_id WHERE ${among.stored})`,
        input: sql`(FROM ${tables.input} ANTI JOIN ${pairs} ON id = input_id WHERE ${among.input})`,
      };
      for (const { rows, known, days } of await this.comparisons(unpaired, crossesDates)) {
        await database.inLanes(crossesDates ? [days] : inGroups(days), (run, some) => {
          const side = (own: MatchSide): { rows: Sql; key: Sql } => ({
            rows: sql`(FROM ${rows[own]} WHERE ${isOn(some)})`,
            key: asOneValue([
              ...(crossesDates ? [] : [sql`date`]),
              ...key(known, own),
              ...(ignoresKeys ? [] : known.keys),
            ]),
          });
          const size = some.reduce((sum, day) => sum + day.rows, 0);
          return run(sql`INSERT INTO ${pairs} SELECT *, ${name} FROM ${pairUp(side('stored'), side('input'), size)}`);
        });
      }
    }
    return pairs;
  }

  /** A query for the `id` of each row of one table that agrees in `key` with any row of the other, of the same date. */
  async agreeing(tables: MatchTables, wanted: MatchSide, key: (known: Known) => Sql[]): Promise<Sql> {
    const other = wanted === 'stored' ? 'input' : 'stored';
    const queries = (await this.comparisons(tables, false)).map(({ rows, known }) => {
      const values = [sql`date`, ...key(known), ...known.keys];
      return sql`SELECT id FROM ${rows[wanted]} WHERE ${isAmong(values, values, rows[other])}`;
    });
    return sql`(${join([sql`SELECT NULL::BIGINT AS id WHERE false`, ...queries], sql` UNION `)})`;
  }

  private async comparisons(tables: MatchTables, crossesDates: boolean): Promise<Comparison[]> {
    const stored = await this.daysByGroup(tables.stored);
    const input = stored.size ? await this.daysByGroup(tables.input) : stored;
    const groups = [...stored.keys()].flatMap((own) => [...input.keys()].map((other) => [own, other] as const));
    return groups
      .map(([own, other]): Comparison => {
        const [ownDays = [], otherDays = []] = [stored.get(own), input.get(other)];
        const otherRows = new Map(otherDays.map(({ date, rows }) => [date, rows]));
        const shared = ownDays
          .filter(({ date }) => otherRows.has(date))
          .map(({ date, rows }) => ({ date, rows: rows + (otherRows.get(date) ?? 0) }));
        return {
          rows: {
            stored: sql`(FROM ${tables.stored} WHERE unknown = ${own})`,
            input: sql`(FROM ${tables.input} WHERE unknown = ${other})`,
          },
          known: knownOf([own, other], this.keyCount),
          days: crossesDates ? [...ownDays, ...otherDays] : shared,
        };
      })
      .filter(({ days }) => days.length)
      .sort((a, b) => b.known.keys.length - a.known.keys.length || b.known.values.length - a.known.values.length);
  }

  private async daysByGroup(rows: Sql): Promise<Map<string, Day[]>> {
    const found = await this.database.rows<Day & { unknown: string }>(
      sql`SELECT unknown, ${asText(sql`date`)} AS date, count(*) AS rows FROM ${rows} GROUP BY 1, 2 ORDER BY 1, 2`,
    );
    const groups = new Map<string, Day[]>(found.map(({ unknown }) => [unknown, []]));
    for (const { unknown, date, rows: count } of found) groups.get(unknown)?.push({ date, rows: count });
    return groups;
  }
}
