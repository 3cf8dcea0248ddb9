import type { Notice } from '../../../shared/messages';
import type { Container } from './container';
import type { HeaderMatch } from './header';
import type { LineForm } from './ordinary-line';
import type { FileRecord, RowSorter } from './row-sorter';
import type { Source } from './sources';

/** How far into a file its header is looked for. */
export const HEADER_SEARCH_LINES = 1000;

/** Takes a row that needs no repair: `bytes` hold it from `start` to `end`, without its line end. */
export type LineTaker = (line: number, bytes: DataView, start: number, end: number) => void;

export interface TableListener {
  /** The lines of this form that it takes as they are, and how. */
  takersOf: (form: LineForm) => { pattern: RegExp; take: LineTaker }[];
  /** Hears how far the reading is, from 0 to 1. It waits for the answer. */
  onRead: (fraction: number) => Promise<void>;
}

/** An opened input file, whatever its kind: what was detected, and a way through its records. */
export interface Table {
  source: Source;
  container: Container;
  encoding: string | null;
  delimiter: string | null;
  sheets: string[];
  sheet: string | null;
  headerLine: number;
  header: HeaderMatch;
  /** The first records, from the top of the file. */
  head: FileRecord[];
  /** Gives every record to the sorter, ordinary lines aside. */
  readAll: (sorter: RowSorter, listener: TableListener) => Promise<Notice[]>;
}
