// `tamiz recalculate`: the stored rows inside the filters go through the corrections, lists, rules and formulas again.
import { isSelected, type Selection } from '../../../shared/catalogue/choices';
import { isInsideFilters } from '../../../shared/catalogue/verdict';
import type { Settings } from '../../../shared/settings/schema';
import { when } from '../../../shared/sql/compose';
import { sql } from '../../../shared/sql/sql';
import type { Role } from '../dataset/rows/repair-rows';
import type { RepairRequest } from './load-repair';
import { isOutOfReach, rebuiltNotices } from './rebuilt-rows';

export function recalculation(settings: Settings, filters: Selection): RepairRequest {
  const isInside = isInsideFilters(
    { ...settings, filters: { ...filters, selections: null } },
    sql`date`,
    sql`slice_country`,
  );
  const role = when(
    sql`${isInside} AND NOT ${isOutOfReach(settings)}`,
    'judged' satisfies Role,
    'stays' satisfies Role,
  );
  return {
    kind: 'recalculation',
    filters,
    choose: (database, _, stored) =>
      Promise.resolve({
        dates: stored.filter((date) => isSelected(filters)({ date, country: null })),
        cast: async (table) => ({
          role,
          notices: await rebuiltNotices(database, sql`(FROM ${table} WHERE ${isInside})`, settings),
        }),
      }),
  };
}
