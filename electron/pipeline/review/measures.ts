// What a table of rows offers to totals, as SQL over its prepared rows. Every such table has a `date` and a `country`.
import { TamizError } from '../../../shared/errors';
import type { View } from '../../../shared/review';
import type { Settings } from '../../../shared/settings/schema';
import { allOf } from '../../../shared/sql/compose';
import { sql, type Sql } from '../../../shared/sql/sql';
import { isTimeKey, TIME_KEYS, type TimeKey } from '../../../shared/totals';

export interface Measures {
  /** Each key's value. That of a period is its first day. */
  keys: ReadonlyMap<string, Sql>;
  /** Null for rejected rows. An amount is NULL where the profile does not store what it needs. */
  amounts: Record<'units' | 'total' | 'isRoutine' | 'isBonus', Sql> | null;
  settings: Pick<Settings, 'filters' | 'total_basis'>;
  areLineAmounts: () => Promise<boolean>;
}

export const PERIODS: Record<TimeKey, { start: Sql; length: Sql; label: string }> = {
  date: { start: sql`date`, length: sql`INTERVAL 1 DAY`, label: '%Y-%m-%d' },
  week: { start: sql`(date - CAST(isodow(date) - 1 AS INTEGER))`, length: sql`INTERVAL 7 DAY`, label: '%G-W%V' },
  month: { start: sql`(date - CAST(day(date) - 1 AS INTEGER))`, length: sql`INTERVAL 1 MONTH`, label: '%Y-%m' },
};

/** The country and the periods, and then these. */
export const keysOver = (others: readonly (readonly [key: string, value: Sql])[]): Measures['keys'] =>
  new Map([['country', sql`country`], ...TIME_KEYS.map((key) => [key, PERIODS[key].start] as const), ...others]);

export const keyText = (key: string, value: Sql): Sql =>
  isTimeKey(key) ? sql`strftime(${value}, ${PERIODS[key].label})` : value;

export function keyValue(keys: Measures['keys'], key: string): Sql {
  const value = keys.get(key);
  if (!value) throw new TamizError('totals_key_unknown', { key, keys: [...keys.keys()].join(', ') });
  return value;
}

export const isInGroup = (keys: Measures['keys'], group: View['group'] = []): Sql =>
  allOf(group.map(({ key, value }) => sql`${keyText(key, keyValue(keys, key))} IS NOT DISTINCT FROM ${value}`));
