import { FORMATS, type Recipe } from '../../shared/settings/schema';
import { PROFILES } from './files';

const LAYOUTS: Recipe[] = [
  ...PROFILES.map((profile) => ({ profile })),
  { profile: 'lakehouse', output: { table_per_date: true } },
  { profile: 'warehouse', output: { partition_column: 'country_code' } },
];

/** Every layout in every format. */
export const RECIPES = LAYOUTS.flatMap((layout) =>
  FORMATS.map((format) => ({ ...layout, output: { ...layout.output, format } })),
);
