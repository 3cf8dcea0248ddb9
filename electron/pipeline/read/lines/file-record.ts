/** One record of a file. `cells` is null where its quoting is broken. */
export interface FileRecord {
  line: number;
  cells: string[] | null;
  raw: string;
  /** How many lines it spans, where that may be more than one. */
  height?: number;
  /** In a worksheet: the cells to the right of every column that its top has. */
  beyond?: string[] | undefined;
  /** In a worksheet: the indexes of the cells that hold a number, not text. They have a decimal point. */
  numbers?: number[] | undefined;
  /** In a worksheet: an amount of this row is a formula that adds up the rows above it. */
  isSum?: boolean | undefined;
  /** Of a row: see `MARK_STRENGTH`. */
  totalMark?: number;
}
