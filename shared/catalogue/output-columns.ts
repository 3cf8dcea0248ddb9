import { typedCell } from '../parsing/cells';
import type { Profile } from './profile';
import type { Choices } from './choices';
import { when } from '../sql/compose';
import { sql, type Sql } from '../sql/sql';
import type { OutputColumn } from './column-types';
import { COLUMNS, type ColumnId, type RunContext } from './columns';
import { FIELDS } from '../parsing/fields';
import { ruleBit, type Rule } from './all-rules';
import { keptCell, listSubjects } from './subjects';
import { allReasons, hasReason, primaryReason } from './verdict';

/** A column of the user's own data has no `id`. */
export type CleanColumn = OutputColumn & { id?: ColumnId };

const fromFile = (name: string, value: Sql): OutputColumn => ({ name, type: 'string', value, untrusted: true });

export const keptColumns = ({ keep_columns: kept }: Choices): OutputColumn[] =>
  kept.map((name, at) => fromFile(name, keptCell(at)));

function profileColumns(profile: Profile, context: RunContext): CleanColumn[] {
  const { routine, bonus } = context.settings.delivery_types;
  return Object.entries(profile.columns).flatMap(([name, { value: id, places, as }]) =>
    (id === 'is_type' ? [...routine, ...bonus] : ['']).map((deliveryType) => {
      const definition = COLUMNS[id].define(context, { places, deliveryType });
      const suffix = deliveryType.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '_');
      return { ...definition, id, name: name.replace('{type}', suffix), type: as ?? definition.type };
    }),
  );
}

/** The profile's columns, then the kept ones, then those of the lists, over the rows of `computedStages`. */
export const cleanColumns = (profile: Profile, context: RunContext): CleanColumn[] => [
  ...profileColumns(profile, context),
  ...keptColumns(context.settings),
  ...listSubjects(context.settings).map(({ name, value }) => fromFile(name, value)),
];

/** The names and types of the profile's columns, which need no data. */
export const columnHeadings = (profile: Profile, settings: Choices): Pick<CleanColumn, 'id' | 'name' | 'type'>[] =>
  cleanColumns(profile, { settings, timestamp: sql`NULL`, sourceFile: sql`NULL`, countries: [] });

export const hasTotal = (profile: Profile, settings: Choices): boolean =>
  columnHeadings(profile, settings).some(({ id }) => id === 'total');

export interface RejectedContext extends RunContext {
  sourceLine: Sql;
  /** `file:line` of the row's twin. */
  twinLocation: Sql;
  /** Every rule that may occur. */
  rules: readonly Rule[];
}

/** The columns of rejected rows, over the rows of `verdictStages`. */
export function rejectedColumns(profile: Profile, context: RejectedContext): OutputColumn[] {
  return [
    ...FIELDS.map((field) => fromFile(field.header, typedCell(field))),
    { name: profile.reason_column, type: 'string', value: primaryReason(context.rules) },
    { name: 'all_reasons', type: 'string', value: allReasons(context.rules) },
    fromFile('source_file', context.sourceFile),
    { name: 'source_line', type: 'long', value: context.sourceLine },
    fromFile('duplicate_of', when(hasReason({ bit: ruleBit('duplicate') }), context.twinLocation)),
    fromFile('raw_record', sql`raw_record`),
    ...keptColumns(context.settings),
  ];
}
