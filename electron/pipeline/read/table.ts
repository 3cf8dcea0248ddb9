import type { Notice } from '../../../shared/messages';
import type { DecimalMark } from '../../../shared/parsing/amounts';
import type { Container } from './container';
import type { HeaderMatch } from './header';
import type { FileRecord, RowSorter } from './row-sorter';
import type { Source } from './sources';

/** How far into a file its header is looked for. */
export const HEADER_SEARCH_LINES = 1000;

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
  /** Whether its lines end in separators of another kind, which are dropped. */
  isPadded?: boolean;
  /** The first records, from the top of the file. */
  head: FileRecord[];
  /** Gives every record to the sorter. A worksheet writes its number cells with `decimal`. */
  readAll: (sorter: RowSorter, decimal: DecimalMark, onRead: (fraction: number) => Promise<void>) => Promise<Notice[]>;
}
