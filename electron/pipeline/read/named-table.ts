// Tables that are read by their headings and are no input: lists, and mended sheets.
import type { Notice } from '../../../shared/messages';
import { Assumed } from './lines/assumed';
import { sameHeading } from './header/header';
import { LineLedger } from './lines/line-ledger';
import type { FileRecord } from './lines/file-record';
import type { ReadOptions } from './header/read-options';
import type { Table } from './table';

/**
 * Passes on every record below the header, repeats of it aside. `used` are the places of the columns that matter.
 * `onPause` is awaited now and then, so that the caller can put away what it has gathered.
 */
export function readRecords(
  table: Table,
  options: ReadOptions,
  used: number[],
  onRecord: (record: FileRecord) => void,
  onPause: () => Promise<void> = () => Promise.resolve(),
): Promise<Notice[]> {
  const { headings } = table.header;
  const [first = 0] = used;
  const isHeader = (cells: readonly string[]): boolean =>
    cells[first]?.trim() === headings[first] && used.every((at) => sameHeading(cells[at] ?? '', headings[at] ?? ''));
  const sorter = {
    layout: { positions: used, widths: [headings.length], headings },
    assumed: new Assumed(options.assume),
    ledger: new LineLedger(),
    fits: (cells: readonly string[]) => cells.length === headings.length,
    noteDelivery: () => undefined,
    push(record: FileRecord) {
      if (record.line > table.headerLine && !(record.cells && isHeader(record.cells))) onRecord(record);
    },
  };
  return table.readAll(sorter, { takersOf: () => [], onRead: onPause });
}
