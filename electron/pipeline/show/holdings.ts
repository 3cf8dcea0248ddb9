// What a folder holds, in outline: for the window's side bar and its calendar.
import { rulesOf } from '../../../shared/catalogue/all-rules';
import { isSelected, NO_FILTERS } from '../../../shared/catalogue/choices';
import { TamizError } from '../../../shared/errors';
import type { PlanEntry } from '../../../shared/results';
import type { Calendar, Holdings } from '../../../shared/review';
import type { Database } from '../database/database';
import { calendarOf } from '../export/planning/gaps';
import { bySide, sliceKey, type Side } from '../folder/layout/layout';
import { partitionDates } from '../folder/data/stored-files';
import type { StoredGroup } from '../folder/data/stored-groups';
import { describedForReading } from '../review/listing';
import { contentsOf, countedFiles, readingFolder, type Contents } from './contents';
import type { FolderRequest, Identity } from '../folder/identify';
import { storedListing } from './stored-listing';
import { storedColumns } from '../folder/data/stored-table';

const groupsOf = async (contents: Contents): Promise<StoredGroup[]> =>
  (await countedFiles(contents)).flatMap(({ groups }) => groups);

export const rowsIn = (groups: readonly StoredGroup[]): number => groups.reduce((sum, { n }) => sum + n, 0);

interface Outline {
  contents: Contents;
  /** On the dates asked about, in every country. */
  groups: StoredGroup[];
  isReadable: boolean;
}

/** A damaged file must not hide the dates that can be read. Its table names it. */
async function outlineOf(database: Database, identity: Identity, side: Side): Promise<Outline> {
  const { job, target } = identity;
  const dates = { ...job.settings.filters, country: null };
  try {
    const contents = await contentsOf(database, identity, side, dates);
    return { contents, groups: (await groupsOf(contents)).filter(isSelected(dates)), isReadable: true };
  } catch (error) {
    if (error instanceof TamizError && error.code === 'cancelled') throw error;
    const [root, layout] = [target.root, target.layouts[side]];
    const contents = {
      database,
      root,
      job,
      target,
      layout,
      files: [],
      notices: [],
      dates: await partitionDates(root, layout),
    };
    return { contents, groups: [], isReadable: false };
  }
}

export const holdingsOf = (database: Database, request: FolderRequest): Promise<Holdings> =>
  readingFolder(database, request, async (identity) => {
    const { settings } = identity.job;
    const outlines = await bySide((side) => outlineOf(database, identity, side));
    const { clean, rejected } = outlines;
    const selected = (side: Side): StoredGroup[] => outlines[side].groups.filter(isSelected(settings.filters));
    const codes = new Set([...clean.groups, ...rejected.groups].flatMap(({ country }) => country ?? []));
    const days = selected('clean')
      .flatMap(({ date }) => date ?? [])
      .sort();
    const [first, last] = [days[0], days.at(-1)];
    const describe = (side: Side): Holdings['sides'][Side] => {
      const { contents, isReadable } = outlines[side];
      return {
        rows: isReadable ? rowsIn(selected(side)) : null,
        columns: describedForReading(storedColumns(contents)),
        keys: [...storedListing({ ...contents, files: [] }).measures.keys.keys()],
      };
    };
    return {
      profile: settings.profile,
      format: settings.output.format,
      wording: { own_rules: settings.own_rules },
      rules: rulesOf(settings)
        .filter(({ severity }) => severity !== 'off')
        .map(({ id }) => id),
      months: [
        ...new Set([...clean.contents.dates, ...rejected.contents.dates].map((date) => date.slice(0, 7))),
      ].sort(),
      countries: [...codes].map((country) => ({
        country,
        rows: rowsIn(clean.groups.filter((one) => one.country === country)),
      })),
      dates: first && last ? { first, last } : null,
      sides: { clean: describe('clean'), rejected: describe('rejected') },
      notices: [...identity.notices, ...clean.contents.notices, ...rejected.contents.notices],
    };
  });

/** Of all its dates, since each day is held against the weeks before it. */
export const storedCalendar = (database: Database, request: FolderRequest): Promise<Calendar> =>
  readingFolder(database, request, async (identity) => {
    const entries = new Map<string, PlanEntry>();
    for (const { date, country, n } of await groupsOf(await contentsOf(database, identity, 'clean', NO_FILTERS))) {
      const key = sliceKey({ date, country });
      const rows = { clean: n + (entries.get(key)?.after.clean ?? 0), rejected: 0 };
      const changes = { added: 0, removed: 0, unchanged: 0 };
      entries.set(key, { date, country, action: 'kept', before: rows, after: rows, changes, rejected_removed: 0 });
    }
    return calendarOf(database, identity.job.settings, [...entries.values()]);
  });
