import type { Merge, SheetRow } from './book';

/** Returns what tells whether a line has a part of a cell that spans several. Lines must be asked about in order. */
export function mergedLines(merges: readonly Merge[]): (line: number) => boolean {
  const coming = merges.filter(({ first, last }) => last > first).sort((a, b) => b.first - a.first);
  let reach = 0;
  return (line) => {
    while ((coming.at(-1)?.first ?? Infinity) <= line) reach = Math.max(reach, coming.pop()?.last ?? 0);
    return line <= reach;
  };
}

/** Returns what gives each row, taken in order, the values of the merged cells above it. It says in which columns. */
export function mergeFiller(merges: readonly Merge[]): (row: SheetRow) => { row: SheetRow; filled: number[] } {
  const starting = new Map<number, Merge[]>();
  for (const merge of merges.filter(({ first, last }) => last > first))
    starting.set(merge.first, [...(starting.get(merge.first) ?? []), merge]);
  let open: (Merge & { text: string; isNumber: boolean })[] = [];
  return (row) => {
    open = open.filter(({ last }) => last >= row.line);
    const reaching = open.filter(({ column }) => !row.cells[column]);
    for (const merge of starting.get(row.line) ?? [])
      open.push({ ...merge, text: row.cells[merge.column] ?? '', isNumber: row.numbers.includes(merge.column) });
    if (!reaching.length) return { row, filled: [] };
    const [cells, numbers] = [[...row.cells], [...row.numbers]];
    for (const { column, text, isNumber } of reaching) {
      cells[column] = text;
      if (isNumber) numbers.push(column);
    }
    return { row: { ...row, cells, numbers }, filled: reaching.map(({ column }) => column) };
  };
}
