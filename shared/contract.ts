// Every message between the window, the main process and the worker, declared once.
import * as z from 'zod';
import type { Command, Tab } from './commands';
import type { Message, Notice } from './messages';
import { appearanceSchema, recipeSchema as recipe, type Appearance } from './preferences';
import type { PowerQuery } from './power-query';
import type { ExportResult, Folder, HistoryEntry, Inspection, PastExport, Progress, SkippedLine } from './results';
import {
  savedColumnSchema,
  viewSchema as view,
  type Holdings,
  type Calendar,
  type Cause,
  type ColumnValues,
  type Description,
  type MendedSheet,
  type Trial,
  type Page,
  type RowDetail,
  type StoredDetail,
  type Summary,
  type ViewOrigin,
} from './review';
import type { Correction, Recipe } from './settings/schema';
import type { Totals } from './totals';

interface Channel<Input, Output> {
  input: z.ZodType<Input>;
  /** Never set: it carries the type. */
  output?: Output;
}

const answers =
  <Output>() =>
  <Shape extends z.ZodRawShape>(shape: Shape): Channel<z.infer<z.ZodObject<Shape>>, Output> => ({
    input: z.strictObject(shape),
  });

const path = z.string();
const columns = z.array(savedColumnSchema).optional();
const recordId = z.string().regex(/^\d+$/);
/** It becomes a folder's name. */
const kind = z.string().regex(/^[\p{L}\p{N}_][\p{L}\p{N}_. -]*$/u);

export interface Opened {
  recipe: Recipe;
  path: string;
  notices: Notice[];
}

export interface Shell extends Appearance {
  locale: string;
  recent: string[][];
  recipes: string[];
  /** The path of the sample's file. */
  sample: string;
}

/** One of the user's folders, with the inputs that they last exported there. */
export interface ListedFolder extends Omit<Folder, 'standing'> {
  inputs: string[];
}

/** Answered by the worker. Each carries the whole recipe, so no answer depends on the order of requests. */
export const DATA = {
  describe: answers<Description>()({ recipe }),
  /** What the standing settings of `draft` would change. */
  differences: answers<Message[]>()({ recipe, draft: recipe }),
  inspect: answers<Inspection[]>()({ recipe, most: z.int().min(1) }),
  summary: answers<Summary>()({ recipe }),
  page: answers<Page>()({ recipe, view, offset: z.int().min(0) }),
  detail: answers<RowDetail | null>()({ recipe, id: z.int().min(0) }),
  skipped: answers<{ lines: SkippedLine[]; total: number }>()({
    recipe,
    file: z.string(),
    offset: z.int().min(0),
    count: z.int().min(0),
  }),
  causes: answers<Cause[]>()({ recipe }),
  plan: answers<ExportResult & { inflation: Message | null }>()({ recipe }),
  export: answers<ExportResult>()({
    recipe,
    planned: z.strictObject({ standing: recordId.nullable(), next: recordId }).optional(),
  }),
  history: answers<PastExport[]>()({ recipe }),
  calendar: answers<Calendar>()({ recipe }),
  values: answers<ColumnValues>()({ recipe, view, column: z.string(), search: z.string().max(500) }),
  totals: answers<Totals>()({ recipe, view }),
  /** These three, and a view that `isStored`, take from the recipe only its output folder and its filters. */
  holdings: answers<Holdings>()({ recipe }),
  storedDetail: answers<StoredDetail | null>()({ recipe, view, id: z.int().min(0) }),
  storedCalendar: answers<Calendar>()({ recipe }),
  /** Of the recipe's output folder. `locale` is for the query's comment and its error. */
  powerQuery: answers<PowerQuery>()({ recipe, locale: z.string() }),
  /** Frees the rows that were read from a folder. */
  closeFolder: answers<null>()({}),
  isOutputFolder: answers<boolean>()({ path }),
  /** Whether the recipe's input is an output folder, which stands for its stored rows. */
  isFolderInput: answers<boolean>()({ recipe }),
  /** It changes with every export to that folder, and every undo. */
  folderMark: answers<string>()({ path }),
  outliers: answers<number>()({ recipe }),
  /** `draft` is the recipe with the list or the own rule `id` as the form has it. */
  tryList: answers<Trial>()({ recipe, draft: recipe, id: z.string() }),
  tryRule: answers<Trial>()({ recipe, draft: recipe, id: z.string() }),
  listHeadings: answers<{ headings: string[]; sheets: string[]; sheet: string | null }>()({
    path,
    sheet: z.string().nullable(),
  }),
  /** Where a saved view came from; null for any other file. */
  originals: answers<ViewOrigin | null>()({ path }),
  /** `following` are the sheet's corrections as the recipe takes them. */
  mended: answers<MendedSheet & { following: Correction[] }>()({ recipe, path }),
  undo: answers<HistoryEntry>()({ recipe, id: recordId }),
  commandLine: answers<string>()({ recipe }),
  closeFile: answers<null>()({}),
};

/** Asked of the worker by the main process alone, with a path from a dialog. */
export const FILES = {
  readRecipe: answers<Omit<Opened, 'path'>>()({ path }),
  /** With `recover`, an interrupted export is finished or rolled back first. */
  readFolder: answers<Folder>()({ path, recover: z.boolean() }),
  readPastSettings: answers<Recipe>()({ path, id: recordId }),
  writeRecipe: answers<string>()({ recipe, path }),
  writeView: answers<string>()({ recipe, view, columns, path, locale: z.string() }),
  writeReport: answers<string>()({ recipe, path, locale: z.string() }),
  writeSparkJob: answers<string>()({ recipe, path }),
};

/** Answered by the main process. Null means that the user closed the dialog. */
export const SHELL = {
  /** `remembered` are the settings in an earlier release's preferences, until the user has answered for them. */
  start: answers<{ shell: Shell; remembered: Recipe; paths: string[] }>()({}),
  answerRemembered: answers<null>()({}),
  setAppearance: answers<null>()({ appearance: appearanceSchema }),
  /** Keeps the menus, the title and the recent files in step with the window. */
  sync: answers<null>()({ recipe, unsaved: z.boolean() }),
  chooseInputs: answers<string[] | null>()({ kind: z.enum(['files', 'folder', 'sample']) }),
  chooseList: answers<string | null>()({ kind: z.enum(['file', 'sample']) }),
  chooseOutput: answers<string | null>()({ current: path }),
  /** The folder for the recipe's input: the one that it names, or else the user's latest, of this kind if one is given. */
  findFolder: answers<Folder>()({ recipe, kind: kind.nullable(), isSample: z.boolean() }),
  listFolders: answers<ListedFolder[]>()({}),
  /** Puts the recipe's output folder first among the user's. */
  rememberFolder: answers<null>()({ recipe, kind: kind.nullable() }),
  forgetFolder: answers<null>()({ path }),
  pastSettings: answers<Recipe>()({ path, id: recordId }),
  openRecipe: answers<Opened | null>()({ path: path.nullable() }),
  saveRecipe: answers<string | null>()({ recipe, path: path.nullable() }),
  saveView: answers<string | null>()({ recipe, view, columns, format: z.enum(['csv', 'xlsx']) }),
  saveReport: answers<string | null>()({ recipe }),
  saveSparkJob: answers<string | null>()({ recipe }),
  showInFolder: answers<null>()({ path }),
  copyText: answers<null>()({ text: z.string() }),
  /** Drops a request that still waits for its turn. */
  withdraw: answers<null>()({ ticket: z.number() }),
  cancel: answers<null>()({}),
  quit: answers<null>()({}),
};

type Channels = typeof DATA & typeof FILES & typeof SHELL;

export type DataChannel = keyof typeof DATA;
export type ShellChannel = keyof typeof SHELL;
export type WindowChannel = DataChannel | ShellChannel;
export type WorkerChannel = DataChannel | keyof typeof FILES;
export type InputOf<Name extends keyof Channels> = z.infer<Channels[Name]['input']>;
export type OutputOf<Name extends keyof Channels> = Exclude<Channels[Name]['output'], undefined>;

export type Handlers<Name extends keyof Channels, Context = void> = {
  [Key in Name]: (input: InputOf<Key>, context: Context) => OutputOf<Key> | Promise<OutputOf<Key>>;
};

export type Result<T> = { ok: true; value: T } | { ok: false; error: Message };

/** What the main process tells the window unasked. */
export type AppEvent =
  | { type: 'progress'; progress: Progress | null }
  | { type: 'command'; command: Command }
  | { type: 'tab'; tab: Tab }
  | { type: 'open'; paths: string[] }
  | { type: 'shell'; shell: Shell }
  | { type: 'worker_stopped' };

export type ToWorker =
  | { type: 'request'; id: number; channel: WorkerChannel; input: unknown }
  | { type: 'withdraw'; id: number }
  | { type: 'cancel' }
  | { type: 'stop' };

export type FromWorker =
  { type: 'result'; id: number; result: Result<unknown> } | { type: 'progress'; progress: Progress | null };

/** `window.tamiz`. */
export interface Bridge {
  ask: <Name extends WindowChannel>(
    channel: Name,
    input: InputOf<Name>,
    ticket: number,
  ) => Promise<Result<OutputOf<Name>>>;
  /** Takes files and not paths, so that a page can name only what the user really dropped. */
  drop: (files: File[]) => void;
  listen: (listener: (event: AppEvent) => void) => void;
}
