import type { Selection } from '../../shared/catalogue/choices';
import type { RuleWording, View } from '../../shared/review';
import type { Recipe } from '../../shared/settings/schema';
import type { Column } from './columns';

/** What a table needs to know of its rows, be they the open file's or a folder's. */
export interface RowSource {
  recipe: Recipe;
  filters: Selection;
  columns: Column[];
  /** What the rows can be added up by. Without any, they have no totals. */
  keys: string[];
  /** The rules that a row may have failed. */
  reasons: string[];
  wording: RuleWording;
}

export interface TableProps {
  view: View;
  source: RowSource;
}

/** The view without its search, its filters or anything else that narrows it. */
export const unnarrowed = ({ kind, changes, isStored, by, sort }: View): View => ({
  kind,
  changes,
  isStored,
  by,
  sort,
});

export const isNarrowed = ({ search, reason, drill, group, filters }: View): boolean =>
  !!(search || reason || drill || group || filters);
