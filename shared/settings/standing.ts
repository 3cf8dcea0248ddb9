// Which settings stand with an output folder, and which are for one file. The window and the command line both ask here.
import { targetOf } from '../catalogue/corrections';
import { leaves, merge, treeWith, valueAt } from './merge';
import type { Recipe, Settings } from './schema';

/** `machine` is about neither the data nor the file, so no folder passes it on. */
type Life = 'stands' | 'one_file' | 'machine';

const LIVES: { [Key in keyof Settings]: Life | Record<keyof Settings[Key], Life> } = {
  version: 'machine',
  profile: 'stands',
  environment: 'stands',
  paths: 'one_file',
  filters: { start_date: 'one_file', end_date: 'one_file', selections: 'one_file', country: 'stands' },
  delivery_types: 'stands',
  unit_factors: 'stands',
  countries: 'stands',
  rules: 'stands',
  duplicate_key: 'stands',
  keep_columns: 'stands',
  lists: 'stands',
  own_rules: 'stands',
  total_basis: 'stands',
  unit_price_basis: 'stands',
  thresholds: 'stands',
  quality: 'stands',
  corrections: 'stands',
  input: {
    encoding: 'one_file',
    delimiter: 'one_file',
    header_line: 'one_file',
    sheet: 'one_file',
    decimal: 'one_file',
    date_order: 'one_file',
    assume: 'one_file',
    code_marks: 'one_file',
    missing: 'stands',
    columns: 'stands',
  },
  output: {
    existing: 'one_file',
    columns: 'one_file',
    format: 'stands',
    table_per_date: 'stands',
    partition_column: 'stands',
    processed_folder: 'stands',
    rejected_folder: 'stands',
    environment_folder: 'stands',
    success_marker: 'stands',
    csv: 'stands',
  },
  history: 'stands',
  engine: 'machine',
  log: 'machine',
};

/** Undefined for a key that is no setting. */
function lifeOf([section = '', key = '']: string[], value: unknown): Life | undefined {
  // A position fits any file, rightly or not.
  if (section === 'input' && key === 'columns' && /^#\d+$/.test(String(value))) return 'one_file';
  const life = (LIVES as Record<string, Life | Record<string, Life>>)[section];
  return typeof life === 'object' ? life[key] : life;
}

/** The recipe with only those values that pass the test. */
export const pick = (recipe: Recipe, isWanted: (key: string[], value: unknown) => boolean): Recipe =>
  leaves(recipe)
    .filter(([key, value]) => value !== undefined && isWanted(key, value))
    .reduce<Recipe>((picked, [key, value]) => merge<Recipe>(picked, treeWith(key, value)), {});

export const standingPart = (recipe: Recipe): Recipe => pick(recipe, (key, value) => lifeOf(key, value) === 'stands');

/** Of a folder's standing settings, those that move with its rows. A country filter would leave some of those behind. */
export const movingPart = (standing: Recipe): Recipe =>
  pick(standing, ([section = '', key = '']) =>
    section === 'output' ? ['success_marker', 'csv'].includes(key) : !['profile', 'filters'].includes(section),
  );

export const oneFilePart = (recipe: Recipe): Recipe => pick(recipe, (key, value) => lifeOf(key, value) === 'one_file');

export const withoutOneFilePart = (recipe: Recipe): Recipe =>
  pick(recipe, (key, value) => lifeOf(key, value) !== 'one_file');

/** `theirs`, with what `mine` has changed. Both began as `base`. */
export function withMyChanges(theirs: Recipe, base: Recipe, mine: Recipe): Recipe {
  const isMine = (key: string[]): boolean => JSON.stringify(valueAt(mine, key)) !== JSON.stringify(valueAt(base, key));
  const textsOf = ({ corrections = [] }: Recipe): Set<string> =>
    new Set(corrections.map((one) => targetOf(one) + one.to));
  const [inBase, inMine] = [textsOf(base), textsOf(mine)];
  const corrections = [
    ...(theirs.corrections ?? []).filter(
      (one) => inMine.has(targetOf(one) + one.to) || !inBase.has(targetOf(one) + one.to),
    ),
    ...(mine.corrections ?? []).filter((one) => !inBase.has(targetOf(one) + one.to)),
  ];
  return {
    ...merge(
      pick(theirs, (key) => !isMine(key)),
      pick(mine, isMine),
    ),
    corrections,
  };
}

/** The recipe with other standing settings in the place of its own. */
export const withStanding = (recipe: Recipe, standing: Recipe): Recipe =>
  merge(
    pick(recipe, (key, value) => lifeOf(key, value) !== 'stands'),
    standing,
  );
