// Other ways to cut a line into cells, for one that does not fit its header as CSV.
import { delimiterPattern } from './split-fields';

/** Spark and MySQL put a backslash before a quote, a separator or a backslash. Any other, as in `\N`, stays. */
export function backslashSplitter(delimiter: string): (line: string) => string[] | undefined {
  const edge = delimiterPattern(delimiter);
  const cell = new RegExp(`(?:"((?:[^"\\\\]|\\\\.)*)"|((?:[^\\\\${edge}]|\\\\.)*))(${edge}|$)`, 'ys');
  const escape = new RegExp(`\\\\(["\\\\${edge}])`, 'g');
  return (line) => {
    const cells: string[] = [];
    cell.lastIndex = 0;
    for (let match = cell.exec(line); match && !match[2]?.startsWith('"'); match = cell.exec(line)) {
      cells.push((match[1] ?? match[2] ?? '').replace(escape, '$1'));
      if (!match[3]) return cells;
    }
    return undefined;
  };
}

/** A printed list keeps its pipes under those of its header, so any other pipe, or a quote, is text. */
export function columnSplitter(header: string): (line: string) => string[] | undefined {
  const edges = [...header.matchAll(/\|/g)].map(({ index }) => index);
  const isFramed = edges[0] === 0 && edges.at(-1) === header.trimEnd().length - 1;
  return (line) =>
    isFramed && line.trimEnd().length === header.trimEnd().length && edges.every((at) => line[at] === '|')
      ? [-1, ...edges].map((edge, at) => line.slice(edge + 1, edges[at]))
      : undefined;
}
