export const MAX_RECORD_BYTES = 2 ** 20;
export const MAX_COLUMNS = 1000;
/** For the kinds of spreadsheet that are held in memory: the file, or all that it unpacks to; and what reading it may take. */
export const MAX_SPREADSHEET_MB = 50;
export const SPREADSHEET_MEMORY_MB = 1024;
/** Of a page's elements, as in browsers. Parsing takes longer with every level. */
export const MAX_NESTING = 512;
export const MAX_ZIPPED_WORKBOOK_MB = 256;

const MAX_EXPANSION_RATIO = 200;
const MAX_EXPANDED_BYTES = 2 ** 30;

export const expandsTooFar = (packed: number, expanded: number): boolean =>
  expanded > MAX_EXPANDED_BYTES && expanded > packed * MAX_EXPANSION_RATIO;

export const isOverlong = (text: string): boolean =>
  text.length > MAX_RECORD_BYTES / 3 && Buffer.byteLength(text) > MAX_RECORD_BYTES;
