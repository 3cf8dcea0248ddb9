// The entry point for programs. This file imports nothing, since it ships as the package's type declarations.

export interface Options {
  /** The path of a recipe, or of an old job's YAML file. */
  config?: string;
  /** Settings over those of `config`, under the same keys as in a recipe. */
  settings?: Record<string, unknown>;
  /** The output folder. */
  output?: string;
  /** Cancels the work, and leaves the old data. */
  signal?: AbortSignal;
}

export interface RunOptions extends Options {
  /** A file, folder or glob, or a list of them. */
  input?: string | string[];
  profile?: string;
  /** Start from the settings of the output folder's last export. `config` and `settings` lie over them. */
  sameSettings?: boolean;
  /** Work out the figures and the plan, and write nothing. */
  dryRun?: boolean;
  /** Where to write an HTML quality report. */
  report?: string;
  /** Where to save the rejected and warned rows, as an `.xlsx` workbook that can come back in `paths.mended`. */
  review?: string;
  onProgress?: (progress: { phase: string; fraction: number | null }) => void;
}

export interface RowCounts {
  read: number;
  rejected: number;
  filtered_out: number;
  exported: number;
  warned: number;
}

/** Clean rows, in the slices that the input has rows of. */
export interface Changes {
  added: number;
  removed: number;
  unchanged: number;
}

/** The metrics, as the metrics file holds them. */
export interface RunResult {
  changes?: Changes;
  /** Stored rejected rows that go, and that the export does not write again. */
  rejected_removed?: number;
  profile: string;
  environment: string;
  timestamp: string;
  rows: RowCounts;
  rules: Record<string, { severity: 'reject' | 'warn' | 'off'; primary: number; total: number }>;
  output_info: { output_path: string; partitions_created: number; dates: string[] };
  notices: { code: string; message: string }[];
  /** In a dry run only. */
  plan?: {
    date: string | null;
    country: string | null;
    action: 'new' | 'replaced' | 'extended' | 'updated' | 'kept';
    changes: Changes;
    rejected_removed: number;
    before: { clean: number; rejected: number };
    after: { clean: number; rejected: number };
  }[];
}

export interface PastExport {
  id: string;
  timestamp: string;
  profile: string;
  format: 'csv' | 'parquet' | 'delta';
  inputs: string[];
  rows: RowCounts;
  /** The first and the last day that it covered, as YYYY-MM-DD. */
  dates: { first: string; last: string } | null;
  state: 'undoable' | 'done' | 'undone' | 'withdrawn';
  /** Where it was no export. */
  kind?: 'recalculation' | 'withdrawal';
  /** The number of the export that a withdrawal took out. */
  withdraws?: number;
}

export interface RecalculateOptions extends Options {
  /** They choose the stored rows, and are as in `ShowOptions`. */
  startDate?: string;
  endDate?: string;
  country?: string | string[];
  /** Work out the figures and the plan, and write nothing. */
  dryRun?: boolean;
  onProgress?: (progress: { phase: string; fraction: number | null }) => void;
}

export interface WithdrawOptions extends Pick<RecalculateOptions, 'output' | 'signal' | 'dryRun' | 'onProgress'> {
  /** The export's `id` in the history. */
  number: number | string;
}

export interface ShowOptions extends Options {
  /** The rejected rows, in place of the clean ones. */
  rejected?: boolean;
  /** Adds to each row `source_export`, `source_file`, `source_line` and `corrected`. */
  source?: boolean;
  /** As `YYYYMMDD` or `YYYY-MM-DD`, both inclusive. */
  startDate?: string;
  endDate?: string;
  country?: string | string[];
  /** Totals by these keys, such as `['country', 'month']`, in place of the rows. */
  by?: string | string[];
  /** Where to save the rows or the totals: an `.xlsx`, `.csv` or `.parquet` file. */
  save?: string;
  onProgress?: (progress: { phase: string; fraction: number | null }) => void;
}

/** What `tamiz show --json` prints. Amounts are exact, as text. */
export interface ShowResult {
  /** With `by`: each group's keys and figures, in order of the keys. */
  groups?: Record<string, string | number | null>[];
  /** Without `by`: the number of rows and, unless they were saved, the rows. */
  count?: number;
  rows?: Record<string, string | number | null>[];
  /** Where there are any. */
  notices?: { code: string; message: string }[];
}

/** What every function here rejects with. */
export declare class TamizError extends Error {
  private constructor();
  readonly code: string;
  /** What the command line would exit with. */
  readonly exitCode: number;
}

/** Does what `tamiz run` does. */
export declare function run(options: RunOptions): Promise<RunResult>;

/** Does what `tamiz show` does. Without `by` or `save`, every row is held in memory. */
export declare function show(options: ShowOptions): Promise<ShowResult>;

/** Does what `tamiz recalculate` does. `config` and `settings` lie over the folder's standing settings. */
export declare function recalculate(options: RecalculateOptions): Promise<RunResult>;

/** Does what `tamiz withdraw` does. */
export declare function withdraw(options: WithdrawOptions): Promise<RunResult>;

/** The exports to an output folder, newest first. */
export declare function history(options: Options): Promise<PastExport[]>;

/** Takes back the latest export, and returns it. */
export declare function undo(options: Options): Promise<PastExport>;
