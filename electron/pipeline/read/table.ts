import type { Notice } from '../../../shared/messages';
import type { Settings } from '../../../shared/settings/schema';
import type { HeaderMatch } from './header';
import type { FileRecord, RowLayout, RowSorter } from './row-sorter';
import type { Source } from '../sources/source';

/** How far into a file its header is looked for. */
export const HEADER_SEARCH_LINES = 1000;

/** Takes a row that needs no repair: `bytes` hold it from `start` to `end`, without its line end. */
export type LineTaker = (line: number, bytes: DataView, start: number, end: number) => void;

/** With `wanted`, the table is no input, and its header is the line that has these headings. */
export type ReadOptions = Settings['input'] & { wanted?: readonly string[] };

/** Whoever takes a table's records. */
export type Sorter = Pick<RowSorter, 'layout' | 'assumed' | 'ledger' | 'fits' | 'push' | 'noteDelivery'>;

export interface TableListener {
  /** The lines of this layout that it takes as they are, and how. */
  takersOf: (layout: RowLayout, delimiter: string) => { pattern: RegExp; take: LineTaker }[];
  /** Hears how far the reading is, from 0 to 1. It waits for the answer. */
  onRead: (fraction: number) => Promise<void>;
}

/** An opened input file, whatever its kind: what was detected, and a way through its records. */
export interface Table {
  source: Source;
  encoding: string | null;
  delimiter: string | null;
  /** Its cells say whether they are numbers or text. A page's do not. */
  isWorkbook: boolean;
  sheets: string[];
  sheet: string | null;
  /** 0 where it has none. */
  headerLine: number;
  header: HeaderMatch;
  /** Whether all of it was seen to hold no delivery, as a readme does. */
  isProse: boolean;
  /** The first records, from the top of the file. */
  head: FileRecord[];
  /** Gives every record to the sorter, ordinary lines aside. */
  readAll: (sorter: Sorter, listener: TableListener) => Promise<Notice[]>;
}

export const rowsBelow = (head: readonly FileRecord[], headerLine: number): string[][] =>
  head.flatMap(({ line, cells }) => (line > headerLine && cells && cells.filter(Boolean).length > 4 ? [cells] : []));
