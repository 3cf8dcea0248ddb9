import { FORMATS, type Recipe } from '../../shared/settings/schema';
import { PROFILES } from './files';
import { casesOf } from './trials';

const LAYOUTS: Recipe[] = [
  ...PROFILES.map((profile) => ({ profile })),
  { profile: 'lakehouse', output: { table_per_date: true } },
  { profile: 'warehouse', output: { partition_column: 'country_code' } },
];

export const EVERY_RECIPE = LAYOUTS.flatMap((layout) =>
  FORMATS.map((format) => ({ ...layout, output: { ...layout.output, format } })),
);

const USUAL = ['analytics csv', 'lakehouse delta', 'by-country parquet'];

/** Every layout in every format, numbered for a seed. */
export const RECIPES = casesOf(
  [...EVERY_RECIPE.entries()],
  ([, { profile, output }]) => !output.table_per_date && USUAL.includes(`${profile} ${output.format}`),
);
