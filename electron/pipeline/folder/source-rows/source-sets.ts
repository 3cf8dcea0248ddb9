// An export's source rows: all rows of its input inside the filters, as typed and as judged. Once written, they never change.
//
// A set is a folder with `export.json` and a Parquet file for each month, in the row shape. Its name holds the export's
// number and time, since a number alone comes again where the history was deleted. A second set, without `export.json`,
// holds the stored rows that the export had to rebuild.
import { join } from 'node:path';
import * as z from 'zod';
import type { Notation } from '../../../../shared/parsing/cells';
import { CODE_FORMS, type Restoration } from '../../../../shared/parsing/codes';
import { DATE_ORDERS } from '../../../../shared/parsing/dates';
import { HEADERS } from '../../../../shared/parsing/fields';
import { namesIn, readStateUnlessDamaged, SOURCES } from '../../system/files';

const SET_NAME = /^\d+-(\d{4})(\d\d)(\d\dT\d\d)(\d\d)(\d\dZ)(?:-rebuilt)?$/;
export const ABOUT_FILE = 'export.json';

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
});

export type AboutSet = z.infer<typeof aboutSchema>;

export const setName = (id: string, timestamp: string): string => `${id}-${timestamp.replace(/[-:]/g, '')}`;
export const setFolder = (set: string): string => `${SOURCES}/${set}`;
export const rebuiltSetName = (set: string): string => `${set}-rebuilt`;

/** As ISO text. Undefined for a name that is no set's. */
export const timeOfSet = (set: string): string | undefined =>
  SET_NAME.test(set) ? set.replace(SET_NAME, '$1-$2-$3:$4:$5') : undefined;

export const hasSourceSet = async (root: string, id: string): Promise<boolean> =>
  (await namesIn(join(root, SOURCES))).some((name) => name.startsWith(`${id}-`));

/** Undefined where it is lost, and for a set of rebuilt rows. */
export const readAboutSet = (root: string, set: string): Promise<AboutSet | undefined> =>
  readStateUnlessDamaged(join(root, setFolder(set), ABOUT_FILE), aboutSchema);
