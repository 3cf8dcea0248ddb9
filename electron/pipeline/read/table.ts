import type { Notice } from '../../../shared/messages';
import type { HeaderMatch } from './header/header';
import type { FileRecord } from './lines/file-record';
import type { RowLayout, RowSorter } from './row-sorter';
import type { LineStyle } from './lines/ordinary-line';
import type { KeptWorkbooks } from '../sheets/workbooks';
import { MAX_RECORD_BYTES } from '../sources/limits';
import type { Source } from '../sources/source';

/** Takes a row that needs no repair: `bytes` hold it from `start` to `end`, without its line end. */
export type LineTaker = (line: number, bytes: DataView, start: number, end: number) => void;

/** Whoever takes a table's records. */
export type Sorter = Pick<RowSorter, 'layout' | 'assumed' | 'ledger' | 'fits' | 'push' | 'noteDelivery'>;

interface OrdinaryTaker {
  pattern: RegExp;
  take: LineTaker;
}

export interface TableListener {
  /** The lines of this layout that it takes as they are, and how. */
  takersOf: (layout: RowLayout, style: LineStyle) => OrdinaryTaker[];
  /** Hears how far the reading is, from 0 to 1. It waits for the answer. */
  onRead: (fraction: number) => Promise<void>;
}

export interface Opening {
  /** Hears a workbook's sheets first, so that a choice can be offered even when opening fails. */
  onSheets?: (names: string[]) => void;
  workbooks?: KeptWorkbooks | undefined;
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

/** Returns what finds the ordinary lines that start at a place, under the sorter's latest header: their end, and who takes them. */
export function ordinaryRuns(
  sorter: Sorter,
  takersOf: (layout: RowLayout) => OrdinaryTaker[],
): (view: string, start: number) => { end: number; take: LineTaker } | undefined {
  let [layout, takers] = [sorter.layout, takersOf(sorter.layout)];
  return (view, start) => {
    if (layout !== sorter.layout) [layout, takers] = [sorter.layout, takersOf(sorter.layout)];
    for (const { pattern, take } of takers) {
      pattern.lastIndex = start;
      if (!pattern.test(view) || pattern.lastIndex - start > MAX_RECORD_BYTES) continue;
      sorter.noteDelivery();
      return { end: pattern.lastIndex, take };
    }
    return undefined;
  };
}

export const rowsBelow = (head: readonly FileRecord[], headerLine: number): string[][] =>
  head.flatMap(({ line, cells }) => (line > headerLine && cells && cells.filter(Boolean).length > 4 ? [cells] : []));
