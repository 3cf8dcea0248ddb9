import { FIELDS } from '../../../shared/catalogue/fields';
import { plainCellPattern } from '../../../shared/parsing/plain-rows';
import type { LineCounter } from './direct';
import { MAX_RECORD_BYTES } from './limits';
import type { TableShape } from './row-sorter';
import { delimiterPattern } from './split-fields';

/** Counts the lines of a file whose rows are all plain, and gives up at the first that is not. */
export function plainLineCounter({ headings, positions }: TableShape, delimiter: string): LineCounter {
  const separator = delimiterPattern(delimiter);
  const cells = headings.map((_, at) => {
    const field = FIELDS[positions.indexOf(at)];
    const pattern = field ? plainCellPattern(field) : `[^"${separator}\\0-\\x1f\\x7f-\\xff]*`;
    return `(?:${pattern}|"${pattern}")`;
  });
  const row = new RegExp(`${cells.join(separator)}\\r?\\n`, 'y');
  let isFirst = true;
  return (block) => {
    const text = block.toString('latin1');
    let lines = 0;
    row.lastIndex = 0;
    if (isFirst && text) [isFirst, lines, row.lastIndex] = [false, 1, text.indexOf('\n') + 1];
    for (let start = row.lastIndex; start < text.length; start = row.lastIndex, lines++) {
      if (!row.test(text) || row.lastIndex - start > MAX_RECORD_BYTES) return null;
    }
    return lines;
  };
}
