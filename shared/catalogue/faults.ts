// Which of a row's nine cells a rule finds fault with.
import { isHeader, type Header } from '../parsing/fields';
import { LIST_RULE } from './all-rules';
import type { Choices } from './choices';

const COMPUTED_FROM: Readonly<Record<string, Header[]>> = {
  units: ['cantidad', 'unidad'],
  unit_price: ['precio', 'cantidad', 'unidad'],
  total: ['precio', 'cantidad', 'unidad'],
};

/** `column` is the one that the rule's test names, if any. A value that is no cell stands for the cells that give it. */
export function faultedHeaders({ lists }: Choices, rule: string, column: string | null): Header[] {
  if (column && isHeader(column)) return [column];
  if (column && Object.hasOwn(COMPUTED_FROM, column)) return COMPUTED_FROM[column] ?? [];
  const [, list] =
    Object.entries(lists).find(
      ([id, { columns }]) => LIST_RULE + id === rule || Object.hasOwn(columns, column ?? ''),
    ) ?? [];
  return Object.keys(list?.match ?? {}).filter(isHeader);
}
