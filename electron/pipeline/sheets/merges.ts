import type { Merge, SheetRow } from './book';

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
