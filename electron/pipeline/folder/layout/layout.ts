import type { ColumnType, OutputColumn } from '../../../../shared/catalogue/column-types';
import type { CleanColumn } from '../../../../shared/catalogue/output-columns';
import { TamizError } from '../../../../shared/errors';
import type { Profile } from '../../../../shared/catalogue/profile';
import type { Format, Settings } from '../../../../shared/settings/schema';
import { isoDate } from '../../../../shared/parsing/iso-date';
import { asText } from '../../../../shared/sql/functions';

export const SIDES = ['clean', 'rejected'] as const;
export type Side = (typeof SIDES)[number];

/** One side after the other. */
export async function bySide<T>(work: (side: Side) => Promise<T>): Promise<Record<Side, T>> {
  return { clean: await work('clean'), rejected: await work('rejected') };
}

/** Null where the layout does not split by it, or where it is unreadable. Dates are ISO. */
export interface Partition {
  date: string | null;
  country: string | null;
}

export type Part = keyof Partition;

/** Sorts by date and country, the unreadable last. */
export const sliceKey = ({ date, country }: Partition): string => `${date ?? '~'} ${country ?? '~'}`;

/** A folder whose name holds a value, such as `20250114` or `process_date=20250114`. */
export interface Level {
  part: Part;
  key: string | null;
  iso: boolean;
}

export interface Layout {
  side: Side;
  format: Format;
  segments: (string | Level)[];
  /** Every column that a reader sees, those held in folder names included. */
  schema: { name: string; type: ColumnType }[];
  /** The columns inside each file. */
  columns: CleanColumn[];
  /** The names of the last of those: the kept columns, and in clean rows those of lists. */
  ownColumns: string[];
  /** In Delta, how many segments lead to the table. The rest are its partitions. */
  tableDepth: number;
  /** The columns that tell a stored row's slice where its folder does not. */
  sliceColumns: Record<Part, string>;
}

const HIVE_NULL = '__HIVE_DEFAULT_PARTITION__';
const TYPED_DATE = 'fecha_proceso';

export const isLevel = (segment: string | Level): segment is Level => typeof segment !== 'string';
export const levelsOf = (layout: Layout): Level[] => layout.segments.filter(isLevel);

export const partsOf = (layout: Layout): Part[] => [...new Set(levelsOf(layout).map(({ part }) => part))];

/** The value as the folder name and the Delta log hold it. */
export const partitionValue = ({ part, iso }: Level, partition: Partition): string | null =>
  part === 'date' && !iso ? (partition.date?.replaceAll('-', '') ?? null) : partition[part];

export function folderOf({ segments }: Layout, partition: Partition, depth = segments.length): string {
  const nameOf = (level: Level): string => {
    const value = partitionValue(level, partition);
    return level.key ? `${level.key}=${value ?? HIVE_NULL}` : (value ?? 'undated');
  };
  return segments
    .slice(0, depth)
    .map((segment) => (isLevel(segment) ? nameOf(segment) : segment))
    .join('/');
}

/** The value that a folder of this name holds; undefined if it is no folder of this level. */
export function valueInFolder({ part, key, iso }: Level, folder: string): string | null | undefined {
  if (key && !folder.startsWith(`${key}=`)) return undefined;
  const text = key ? folder.slice(key.length + 1) : folder;
  if (part === 'country') return /^[A-Z]{2}$/.test(text) ? text : undefined;
  if (text === (key ? HIVE_NULL : 'undated')) return null;
  return text.includes('-') === iso ? isoDate(text) : undefined;
}

function resolveFolders(template: string, { output, environment }: Settings): string[] {
  const [top = '', ...inner] = template.split('/');
  const folders: Record<string, string> = { processed: output.processed_folder, rejected: output.rejected_folder };
  const kept = inner.filter((segment) => segment !== '{env}' || top !== 'processed' || output.environment_folder);
  return [...(Object.hasOwn(folders, top) ? (folders[top] ?? top) : top).split('/'), ...kept].map((segment) =>
    segment === '{env}' ? environment : segment,
  );
}

function parseTemplate(template: string, settings: Settings): (string | Level)[] {
  return resolveFolders(template, settings).map((segment) => {
    const [, key = null, value] = /^(?:(.+)=)?\{(.+)\}$/.exec(segment) ?? [];
    return value ? { part: value === 'country' ? 'country' : 'date', key, iso: value === 'iso_date' } : segment;
  });
}

const partOf = ({ id }: CleanColumn): Part | undefined =>
  id === 'country' ? 'country' : id === 'date' || id === 'date_text' ? 'date' : undefined;

function columnFor(part: Part, clean: readonly CleanColumn[]): CleanColumn {
  const column = clean.find((candidate) => partOf(candidate) === part);
  if (!column) throw new Error(`The profile schema lets no profile go without a ${part} column`);
  return column;
}

/** `output.partition_column` names the country column to split by that, or else renames the date's key. */
function withPartitionColumn(
  segments: Layout['segments'],
  side: Side,
  key: string,
  clean: readonly CleanColumn[],
): Layout['segments'] {
  const part = clean.filter(({ name }) => name === key).map(partOf)[0] ?? 'date';
  if (
    part === 'country' &&
    (side === 'rejected' || segments.some((segment) => isLevel(segment) && segment.part === part))
  )
    return segments;
  return segments.map((segment) => (isLevel(segment) && segment.part === 'date' ? { ...segment, part, key } : segment));
}

/** What a format makes of a profile's folders. */
interface Arrangement extends Pick<Layout, 'segments' | 'tableDepth'> {
  /** The levels whose column is held in the folder's name, and not in the files. */
  keyed: Level[];
}

type Arrange = (segments: Layout['segments'], side: Side, clean: readonly CleanColumn[]) => Arrangement;

/** Every file, or every Delta table, holds all columns. */
const selfContained: Arrange = (segments) => ({ segments, tableDepth: segments.length, keyed: [] });

const hivePartitions: Arrange = (segments) => ({
  segments,
  tableDepth: segments.length,
  keyed: segments.filter(isLevel).filter(({ key }) => key),
});

/** A layout that ends in its partitions is one table. Those are always columns, in the form that their type demands. */
const deltaTables: Arrange = (segments, side, clean) => {
  if (!segments.slice(-1).every(isLevel)) return selfContained(segments, side, clean);
  const tableDepth = segments.findIndex(isLevel);
  const keyed = segments.filter(isLevel).map((level): Level => {
    const column = clean.find(({ name }) => name === level.key) ?? columnFor(level.part, clean);
    const key = level.key ?? column.name;
    return {
      ...level,
      key: side === 'rejected' && key === TYPED_DATE ? 'fecha_particion' : key,
      iso: column.type === 'date',
    };
  });
  return { segments: [...segments.slice(0, tableDepth), ...keyed], tableDepth, keyed };
};

const ARRANGEMENTS: Record<Format, Arrange> = { csv: selfContained, parquet: hivePartitions, delta: deltaTables };

/** A folder's key may be a column's name only where that column holds the same. */
function checkKeys(levels: Level[], side: Side, clean: readonly CleanColumn[], own: readonly OutputColumn[]): void {
  const holdsTheSame = ({ key, part }: Level): boolean =>
    side === 'clean' ? clean.some((column) => column.name === key && partOf(column) === part) : key === TYPED_DATE;
  const misused = levels.find((level) => own.some(({ name }) => name === level.key) && !holdsTheSame(level));
  if (misused) throw new TamizError('partition_column_invalid', { column: misused.key ?? '' });
}

export function layoutOf(
  side: Side,
  profile: Profile,
  settings: Settings,
  clean: readonly CleanColumn[],
  own: readonly OutputColumn[],
): Layout {
  const { format, table_per_date: perDate, partition_column: partitionColumn } = settings.output;
  const written = parseTemplate(((perDate && profile.table_per_date_layout) || profile.layout)[side], settings);
  const folders = partitionColumn ? withPartitionColumn(written, side, partitionColumn, clean) : written;
  checkKeys(folders.filter(isLevel), side, clean, own);
  const { segments, tableDepth, keyed } = ARRANGEMENTS[format](folders, side, clean);

  const isKey = (name: string): boolean => keyed.some(({ key }) => key === name);
  // The folder's date cannot stand in for a rejected row's date as typed, so that moves to another name.
  const all = own.map((column) =>
    side === 'rejected' && isKey(column.name) ? { ...column, name: `${column.name}_original` } : column,
  );
  const added = keyed.filter(({ key }) => !all.some(({ name }) => name === key));
  return {
    side,
    format,
    segments,
    tableDepth,
    ownColumns: side === 'clean' ? clean.filter(({ id }) => !id).map(({ name }) => name) : settings.keep_columns,
    schema: [
      ...all.map(({ name, type }) => ({ name, type })),
      ...added.map(({ key, iso }): Layout['schema'][number] => ({ name: key ?? '', type: iso ? 'date' : 'string' })),
    ],
    columns: all.filter(({ name }) => !isKey(name)),
    sliceColumns:
      side === 'clean'
        ? { date: columnFor('date', clean).name, country: columnFor('country', clean).name }
        : { date: TYPED_DATE, country: 'pais' },
  };
}

/** The layout with these own columns. One that the export does not fill is empty. */
export function withOwnColumns(layout: Layout, ownColumns: string[]): Layout {
  const isOwn = ({ name }: { name: string }): boolean => layout.ownColumns.includes(name);
  const own = ownColumns.map(
    (name): OutputColumn =>
      layout.columns.find((column) => column.name === name) ?? { name, type: 'string', value: asText(null) },
  );
  const columns = layout.columns.filter((column) => !isOwn(column));
  const schema = layout.schema.filter((column) => !isOwn(column));
  const end = schema.findIndex(({ name }) => name === columns.at(-1)?.name) + 1;
  return {
    ...layout,
    ownColumns,
    columns: [...columns, ...own],
    schema: schema.toSpliced(end, 0, ...own.map(({ name, type }) => ({ name, type }))),
  };
}

/** Readers of a Parquet folder choke on a JSON file, and Delta's vacuum deletes one, unless its name starts with `_`. */
export function metricsPath(profile: Profile, settings: Settings): string {
  const path = resolveFolders(profile.metrics, settings).join('/');
  return settings.output.format === 'csv' ? path : path.replace(/_?([^/]+)$/, '_$1');
}
