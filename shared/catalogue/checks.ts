import { sql, type Sql } from '../sql/sql';
import { COLUMNS, type ColumnId, type RunContext } from './columns';

interface Check {
  about: string;
  holds: (value: (id: ColumnId) => Sql) => Sql;
}

/** What a profile can demand of every exported row. */
export const CHECKS = {
  units_positive: { about: 'units > 0', holds: (value) => sql`${value('units')} > 0` },
  parts_not_negative: {
    about: 'routine units >= 0 and bonus units >= 0',
    holds: (value) => sql`${value('routine_units')} >= 0 AND ${value('bonus_units')} >= 0`,
  },
  parts_within_units: {
    about: 'units >= routine units + bonus units',
    holds: (value) => sql`${value('units')} >= ${value('routine_units')} + ${value('bonus_units')}`,
  },
} satisfies Record<string, Check>;

export type CheckId = keyof typeof CHECKS;

export const CHECK_IDS = Object.keys(CHECKS) as [CheckId, ...CheckId[]];

export function breaksCheck(id: CheckId, context: RunContext): Sql {
  const holds = CHECKS[id].holds((column) => COLUMNS[column].define(context, {}).value);
  return sql`NOT coalesce(${holds}, false)`;
}
