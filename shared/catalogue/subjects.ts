// The columns that a list can match and an own rule can test.
import { FIELDS } from '../parsing/fields';
import { nothingPattern } from '../parsing/text';
import { when } from '../sql/compose';
import { elementAt, matches } from '../sql/functions';
import { name, sql, type Sql } from '../sql/sql';
import type { Choices } from './choices';
import { UNIT_PRICE_PLACES, unitPrice } from './computed';

export interface Subject {
  name: string;
  /** A label is compared in upper case. */
  kind: 'label' | 'code' | 'date' | 'amount';
  value: Sql;
  /** Where its text may be read as a number or a date: how its file writes those. See `notationBits`. */
  notation?: Sql;
}

/** A row's `extra_key` holds these columns of the file: the kept ones, then the others that tell duplicates apart. */
export const extraHeadings = ({ keep_columns: kept, duplicate_key: key }: Choices): string[] => [
  ...new Set([...kept, ...key.filter((heading) => !FIELDS.some(({ header }) => header === heading))]),
];

export const keptCell = (at: number): Sql => elementAt(sql`extra_key`, at);

export const keptSubjects = ({ keep_columns: kept, input }: Choices): Subject[] =>
  kept.map((heading, at) => ({
    name: heading,
    kind: 'code',
    value: when(sql`NOT ${matches(keptCell(at), nothingPattern(input.missing))}`, keptCell(at)),
    notation: sql`notation`,
  }));

/** What a row has from its file. */
export const inputSubjects = (settings: Choices): Subject[] => [
  ...FIELDS.map(({ header, kind, column }) => ({ name: header, kind, value: name(column) })),
  ...keptSubjects(settings),
];

/** A column of a list's table, by the list's place among the recipe's. */
export const listColumn = (list: number, part: string): Sql => name(`list_${list}_${part}`);

export const listSubjects = ({ lists }: Choices): Subject[] =>
  Object.values(lists).flatMap(({ columns }, list) =>
    Object.keys(columns).map((output, at): Subject => ({
      name: output,
      kind: 'code',
      value: listColumn(list, `column_${at}`),
      notation: listColumn(list, 'notation'),
    })),
  );

/** Over the rows of `computedStages`. */
export const subjectsOf = (settings: Choices): Subject[] => [
  ...inputSubjects(settings),
  { name: 'units', kind: 'amount', value: sql`units` },
  { name: 'unit_price', kind: 'amount', value: unitPrice(settings, UNIT_PRICE_PLACES) },
  { name: 'total', kind: 'amount', value: sql`total` },
  ...listSubjects(settings),
];

export function subjectNamed(subjects: readonly Subject[], wanted: string): Subject {
  const subject = subjects.find(({ name: own }) => own === wanted);
  if (!subject) throw new Error(`The settings were checked, so they have a column ${wanted}`);
  return subject;
}
