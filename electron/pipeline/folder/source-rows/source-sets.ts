// An export's source rows: all rows of its input inside the filters, as typed and as judged. Once written, they never change.
//
// A set is a folder with `export.json` and a Parquet file for each month, in the row shape. Its name holds the export's
// number and time, since a number alone comes again where the history was deleted. A second set, without `export.json`,
// holds the stored rows that the export had to rebuild.
//
// A recalculation or a withdrawal gives rows new values, and writes those to a set `<its own>-of-<their origin>`. A row
// keeps its `source_id` there. So its origin and that id always tell which source row it is.
import { join } from 'node:path';
import * as z from 'zod';
import type { Notation } from '../../../../shared/parsing/cells';
import { CODE_FORMS, type Restoration } from '../../../../shared/parsing/codes';
import { DATE_ORDERS } from '../../../../shared/parsing/dates';
import { HEADERS } from '../../../../shared/parsing/fields';
import { sql, type Sql } from '../../../../shared/sql/sql';
import { pathList } from '../../database/paths';
import { namesIn, readStateUnlessDamaged, SOURCES } from '../../system/files';

const SET_NAME = /^\d+-(\d{4})(\d\d)(\d\dT\d\d)(\d\d)(\d\dZ)(?:-rebuilt|-of-\d+-\d{8}T\d{6}Z(?:-rebuilt)?)?$/;
const [REBUILT, OF] = ['-rebuilt', '-of-'];

export const ABOUT_FILE = 'export.json';
/** The usual prices that the export held its rows against, where it looked for unusual ones. */
export const USUAL_PRICES_FILE = 'usual-prices.rows';

const notationSchema = z.object({
  decimal: z.enum(['point', 'comma']),
  dateOrder: z.enum(DATE_ORDERS),
  isDecimalUnknown: z.boolean().exactOptional(),
  dayNumbers: z.boolean().exactOptional(),
  swappedDates: z.boolean().exactOptional(),
  missing: z.array(z.string()).readonly().exactOptional(),
  countryNames: z.boolean().exactOptional(),
  restored: z.partialRecord(z.enum(HEADERS), z.array(z.enum(Object.keys(CODE_FORMS) as Restoration[]))).exactOptional(),
}) satisfies z.ZodType<Notation>;

const aboutSchema = z.object({
  /** The account that ran the export. */
  user: z.string().nullable(),
  /** A row's `source_id` holds its file's place in this list, and its line. */
  files: z.array(z.object({ name: z.string(), notation: notationSchema })),
  /** The folder of the index that it wrote to, which tells one environment's data from another's. */
  index: z.string(),
  /** The other files of the set, so that a lost one is missed. */
  parts: z.array(z.string()),
});

export type AboutSet = z.infer<typeof aboutSchema>;

export const setFolder = (set: string): string => `${SOURCES}/${set}`;
export const rebuiltSetName = (set: string): string => set + REBUILT;
export const valuesSetName = (set: string, origin: Sql): Sql => sql`(${set + OF} || ${origin})`;

/** The set that has the source rows of this one's rows. */
export const originOf = (set: string): string => set.split(OF).at(-1) ?? set;
export const originIn = (set: Sql): Sql => sql`string_split(${set}, ${OF})[-1]`;
export const isRebuiltSet = (origin: Sql): Sql => sql`ends_with(${origin}, ${REBUILT})`;

/** The number in the history of the run that wrote it. */
export const runOf = (set: string): number => parseInt(set, 10);
export const runIn = (set: Sql): Sql => sql`TRY_CAST(split_part(${set}, '-', 1) AS INTEGER)`;

export const setFile = (root: string, set: string, file: string): string => join(root, setFolder(set), file);

/** Parquet files of one kind under `.tamiz/`. A `key=value` in the output folder's own path must not become a column. */
export const readKeptFiles = (paths: readonly string[]): Sql =>
  sql`read_parquet(${pathList(paths)}, hive_partitioning = false)`;

/** As ISO text. Undefined for a name that is no set's. */
export const timeOfSet = (set: string): string | undefined =>
  SET_NAME.test(set) ? set.replace(SET_NAME, '$1-$2-$3:$4:$5') : undefined;

export const hasSourceSet = async (root: string, id: string): Promise<boolean> =>
  (await namesIn(join(root, SOURCES))).some((name) => name.startsWith(`${id}-`));

/** Undefined where it is lost, and for a set of rebuilt rows. */
export const readAboutSet = (root: string, set: string): Promise<AboutSet | undefined> =>
  readStateUnlessDamaged(setFile(root, set, ABOUT_FILE), aboutSchema);
