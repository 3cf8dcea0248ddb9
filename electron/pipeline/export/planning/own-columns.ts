// Kept columns and lists' columns may come and go. The folder holds them all, empty where a row has none.
import { join } from 'node:path';
import { TamizError } from '../../../../shared/errors';
import type { Notice } from '../../../../shared/messages';
import type { Settings } from '../../../../shared/settings/schema';
import type { OriginRecord } from '../../folder/history/origins';
import { SIDES, withOwnColumns, type Layout, type Side } from '../../folder/layout/layout';
import { columnDifference } from '../../folder/data/stored-columns';
import type { Stored } from '../../folder/data/stored-files';
import { checkColumnNames, type Target } from '../../folder/layout/target';

/** A data file, or a Delta table. */
interface Holder {
  path: string;
  ownColumns: string[];
}

const without = (names: readonly string[], others: readonly string[]): string[] =>
  names.filter((name) => !others.includes(name));

const union = (lists: readonly (readonly string[])[]): string[] => [...new Set(lists.flat())];

/** Whether it must be written again to have the layout's columns. Only CSV is read by position. */
export const lacksColumns = ({ format, ownColumns }: Layout, holder: Holder): boolean =>
  ownColumns.some((name, at) =>
    format === 'csv' ? holder.ownColumns[at] !== name : !holder.ownColumns.includes(name),
  );

/** The folder's order stands until it gains a column. Kept columns then come before those of lists. */
function inOrder(held: string[], wanted: string[], isKept: (name: string) => boolean): string[] {
  if (!without(wanted, held).length) return held;
  if (!without(held, wanted).length) return wanted;
  return union([held, wanted]).sort((a, b) => Number(isKept(b)) - Number(isKept(a)));
}

function refusal(root: string, { path, ownColumns }: Holder, wanted: string[]): TamizError {
  const [missing, extra] = [without(wanted, ownColumns).join(', '), without(ownColumns, wanted).join(', ')];
  const difference = columnDifference(missing, extra);
  return new TamizError('columns_differ', { path: join(root, path), difference, advice: { code: 'advice_extend' } });
}

export interface FolderColumns {
  /** With every own column that the folder will hold. */
  target: Target;
  extension: OriginRecord['extension'];
  /** The folder's kept columns that this export leaves empty. */
  unkept: string[];
  notices: Notice[];
}

/** Fails where the columns would come or go without `output.columns: extend`. */
export async function folderColumns(
  wanted: Target,
  settings: Settings,
  stored: Record<Side, Stored>,
  origins: () => Promise<OriginRecord[]>,
): Promise<FolderColumns> {
  const holdersOf = (side: Side): Holder[] =>
    settings.output.format === 'delta' ? [...stored[side].tables.values()] : stored[side].files;
  const heldBy = (side: Side): string[] => union(holdersOf(side).map(({ ownColumns }) => ownColumns));
  const own = wanted.layouts.clean.ownColumns;
  const kept = union([settings.keep_columns, heldBy('rejected')]);
  const isKept = (name: string): boolean =>
    kept.includes(name) || (!holdersOf('rejected').length && !own.includes(name));
  const widened = (side: Side): Layout =>
    withOwnColumns(wanted.layouts[side], inOrder(heldBy(side), wanted.layouts[side].ownColumns, isKept));
  const target = { ...wanted, layouts: { clean: widened('clean'), rejected: widened('rejected') } };
  for (const side of SIDES) checkColumnNames(target.layouts[side].columns);

  const unfilled = without(union(SIDES.map((side) => target.layouts[side].ownColumns)), own);
  const isExtending = settings.output.columns === 'extend';
  const isAccepted =
    !unfilled.length ||
    (await origins()).some(
      ({ extension }) => extension?.columns.length === own.length && !without(extension.columns, own).length,
    );
  const gained = new Set<string>();
  for (const side of SIDES) {
    const layout = target.layouts[side];
    for (const holder of holdersOf(side)) {
      const isInTheWay = lacksColumns(layout, holder) || (!isAccepted && without(holder.ownColumns, own).length > 0);
      if (isInTheWay && !isExtending) throw refusal(wanted.root, holder, wanted.layouts[side].ownColumns);
      for (const name of without(layout.ownColumns, holder.ownColumns)) gained.add(name);
    }
  }

  const told = (code: Notice['code'], names: string[]): Notice[] =>
    names.length ? [{ code, params: { count: names.length, columns: names.join(', ') } }] : [];
  const changed = [...gained, ...unfilled];
  return {
    target,
    extension: isExtending && changed.length ? { columns: own, changed } : null,
    unkept: unfilled.filter(isKept),
    notices: [...told('columns_gained', [...gained]), ...told('columns_left_empty', unfilled)],
  };
}
