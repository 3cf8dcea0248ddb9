// What a run reports. Stored forms use snake_case and carry a version.
import type { Header } from './parsing/fields';
import type { Severity } from './catalogue/choices';
import type { Message, Notice, Translate } from './messages';
import type { Format, Recipe, Settings } from './settings/schema';

export const METRICS_VERSION = 1;

export interface Progress {
  phase: 'reading' | 'checking' | 'sorting' | 'adding' | 'waiting' | 'planning' | 'writing' | 'committing';
  /** Of this phase, from 0 to 1; null where it cannot be told. */
  fraction: number | null;
}

export interface RowCounts {
  read: number;
  rejected: number;
  filtered_out: number;
  exported: number;
  warned: number;
}

export interface RuleCount {
  severity: Severity;
  primary: number;
  total: number;
}

export interface InputFile {
  name: string;
  path: string;
  size: number;
}

/** A line that holds something, and is neither the header nor a row. */
export interface SkippedLine {
  /** Null for a page's text outside its tables. */
  line: number | null;
  reason: 'title' | 'total' | 'subtotal' | 'remark' | 'footer' | 'header' | 'ruled' | 'separator' | 'outside';
  text: string;
}

/** What became of an input's lines. The parts add up to `total`. */
export type LineCounts = Record<'total' | 'header' | 'rows' | 'continued' | 'skipped' | 'blank', number>;

export interface ListFile extends InputFile {
  /** Its key under `lists`. */
  id: string;
  sha256: string;
}

/** Clean rows, in the slices that the input has rows of. */
export interface Changes {
  added: number;
  removed: number;
  unchanged: number;
}

export const CHANGE_KINDS = ['added', 'removed', 'unchanged'] as const;

export const REPAIR_KINDS = ['recalculation', 'withdrawal'] as const;
export type RepairKind = (typeof REPAIR_KINDS)[number];

/** What a run was, where it was no export. */
export interface RepairMark {
  kind?: RepairKind;
  /** The number of the export that a withdrawal took out. */
  withdraws?: number;
}

export interface Metrics extends RepairMark {
  metrics_version: number;
  status: 'SUCCESS';
  environment: string;
  profile: string;
  execution_time_seconds: number;
  timestamp: string;
  filters_applied: { start_date: string | null; end_date: string | null; country: string | string[] | null };
  quality_metrics: {
    registros_iniciales: number;
    registros_null_material: number;
    registros_tipo_invalido: number;
    registros_duplicados: number;
    registros_finales: number;
  };
  rows: RowCounts;
  rules: Record<string, RuleCount>;
  corrections: { applied: number; unused: number; cells: number };
  /** The Spark job does not compare. */
  changes?: Changes;
  rejected_removed?: number;
  gaps?: Gaps;
  output_info: { output_path: string; partitions_created: number; dates: string[] };
  notices: { code: string; message: string; lines?: number[] }[];
  inputs: InputFile[];
  /** The first of them, where there are any. */
  skipped_lines?: (SkippedLine & { file: string })[];
  /** Where the recipe has any. */
  lists?: ListFile[];
  dry_run: boolean;
  /** In a dry run only. */
  plan?: PlanEntry[];
  version: string;
  settings: RecordedSettings;
}

export type RecordedSettings = Omit<Settings, 'history'> & { history: Partial<Settings['history']> };

export interface SliceRows {
  clean: number;
  rejected: number;
}

/** One slice. Rejected rows without a readable date or country have null there. */
export interface PlanEntry {
  date: string | null;
  country: string | null;
  /** A slice that is not replaced whole is `extended`, or `updated` where it loses a clean row. */
  action: 'new' | 'replaced' | 'extended' | 'updated' | 'kept';
  before: SliceRows;
  after: SliceRows;
  changes: Changes;
  /** Stored rejected rows that go, and that the export does not write again. */
  rejected_removed: number;
}

/** A country's day with no rows, or with far fewer than is usual on that weekday. */
export interface Gap {
  date: string;
  country: string;
  rows: number;
  usual: number;
}

export interface Gaps {
  /** The countries' days that had enough history. With none, Tamiz cannot tell. */
  compared: number;
  missing: Gap[];
  low: Gap[];
}

/** `days` are those with enough history. */
export const gapsAmong = (days: readonly Gap[]): Gaps => ({
  compared: days.length,
  missing: days.filter(({ rows }) => !rows),
  low: days.filter(({ rows, usual }) => rows && 2 * rows < usual),
});

/** A date counts once, however many countries have a gap on it. */
export const daysAmong = (gaps: readonly Gap[]): number => new Set(gaps.map(({ date }) => date)).size;

export interface ExportResult {
  metrics: Metrics;
  plan: PlanEntry[];
  notices: Notice[];
  warnings: Record<string, number>;
  /** Under `add` and `update`: the stored clean rows that only `update` removes. */
  sameDeliveries: number;
  /** From the folder's standing settings. */
  differences: Message[];
  /** Those of the folder's kept columns that the input has, and that this export leaves empty. */
  keepable: string[];
  history: HistoryMark;
}

/** How far a folder's history was before an export. Any other export or undo changes it. */
export interface HistoryMark {
  /** The id of the export whose settings stand. */
  standing: string | null;
  /** The id that this export gets. */
  next: string;
}

export interface HistoryEntry extends RepairMark {
  id: string;
  timestamp: string;
  profile: string;
  format: Format;
  inputs: string[];
  rows: RowCounts;
  /** The first and the last day that the input had inside the filters. */
  dates: { first: string; last: string } | null;
  /** `undoable` is the export that `undo` would take back. */
  state: 'undoable' | 'done' | 'undone' | 'withdrawn';
}

/** An export is known by its inputs. */
export const runName = (t: Translate, { kind, withdraws = 0, inputs }: HistoryEntry): string =>
  kind ? t(`run_${kind}`, { number: withdraws }) : inputs.join(', ');

export const undoneMessage = ({ kind, withdraws = 0, inputs }: HistoryEntry): Message =>
  kind
    ? { code: `undone_${kind}`, params: { number: withdraws } }
    : { code: 'undo_done', params: { inputs: inputs.join(', ') } };

/** An output folder, as its history tells of it. */
export interface Folder {
  path: string;
  /** `undone` is where every export is. */
  state: 'missing' | 'new' | 'undone' | 'used';
  /** The export whose settings stand. Null where there is none, or where its record cannot be read. */
  latest: Omit<HistoryEntry, 'state'> | null;
  /** Those settings, as far as they differ from the defaults. */
  standing: Recipe;
  /** Its profile, format and layout, as a name for a folder that is to hold them. */
  kind: string | null;
  /** Why the defaults apply, although the folder may have other settings. */
  problem: Message | null;
}

export interface PastExport extends HistoryEntry {
  rules: Record<string, RuleCount>;
  ownRules: Record<string, { message: string }>;
  changes: Changes | null;
  /** By language. English is always there. */
  notices: Record<string, string[]>;
}

/** What was found out about one input file, for the import panel. */
export interface Inspection {
  name: string;
  container: 'text' | 'workbook' | null;
  encoding: string | null;
  delimiter: string | null;
  headerLine: number | null;
  sheets: string[];
  sheet: string | null;
  headings: string[];
  /** The index in `headings` of each input column. */
  positions: Record<Header, number | null>;
  rawLines: { line: number; text: string }[];
  /** The first rows: nine cells each, or the text of a malformed one. */
  rows: { line: number; cells: string[] | null; raw: string }[];
  problem: Message | null;
}

export function planTotals(
  plan: readonly PlanEntry[],
): Record<'added' | 'replaced' | 'extended' | 'updated' | 'kept', number> {
  const count = (action: PlanEntry['action']): number => plan.filter((entry) => entry.action === action).length;
  return {
    added: count('new'),
    replaced: count('replaced'),
    extended: count('extended'),
    updated: count('updated'),
    kept: count('kept'),
  };
}

export function totalChanges(plan: readonly PlanEntry[]): Changes {
  const total = (kind: keyof Changes): number => plan.reduce((sum, { changes }) => sum + changes[kind], 0);
  return { added: total('added'), removed: total('removed'), unchanged: total('unchanged') };
}

export const totalRejectedRemoved = (plan: readonly PlanEntry[]): number =>
  plan.reduce((sum, entry) => sum + entry.rejected_removed, 0);

const STAKES: readonly PlanEntry['action'][] = ['replaced', 'updated', 'extended', 'new', 'kept'];

/** For sorting a plan, so that what is at stake comes first. */
export const byStake = (a: PlanEntry, b: PlanEntry): number =>
  b.changes.removed - a.changes.removed ||
  b.rejected_removed - a.rejected_removed ||
  Math.sign(b.changes.added) - Math.sign(a.changes.added) ||
  STAKES.indexOf(a.action) - STAKES.indexOf(b.action);

/** Whether the plan shows a slice's rows before the export as well as after it. */
export const showsBefore = ({ action, before }: PlanEntry): boolean =>
  action !== 'kept' && before.clean + before.rejected > 0;

/** Where stored rows are kept, only those that the folder lacked were written. */
export function doneMessage({ rows, changes, settings, output_info: output }: Metrics): Message {
  const written = settings.output.existing === 'replace' ? rows.exported : (changes?.added ?? rows.exported);
  return {
    code: 'export_done',
    params: { rows: written, partitions: output.partitions_created, path: output.output_path },
  };
}

/** Where the input `exported` no clean row, those that stay unchanged are none of its own. */
export const changesMessage = (changes: Changes, { exported }: RowCounts): Message => ({
  code: changes.added || changes.removed ? 'changes_summary' : 'changes_none',
  params: { ...changes, isAll: exported && exported === changes.unchanged ? 'yes' : 'no' },
});
