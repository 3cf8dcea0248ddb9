export const MAX_RECORD_BYTES = 2 ** 20;
export const MAX_COLUMNS = 1000;

const MAX_EXPANSION_RATIO = 200;
const MAX_EXPANDED_BYTES = 2 ** 30;

export const expandsTooFar = (packed: number, expanded: number): boolean =>
  expanded > MAX_EXPANDED_BYTES && expanded > packed * MAX_EXPANSION_RATIO;

export const isOverlong = (text: string): boolean =>
  text.length > MAX_RECORD_BYTES / 3 && Buffer.byteLength(text) > MAX_RECORD_BYTES;
