// The five PySpark jobs: how to tell each one's files, and what their keys mean. docs/switching.md lists the same.
import type { Notice } from '../../../../shared/messages';
import { treeWith, type Tree } from '../../../../shared/settings/merge';
import type { Recipe } from '../../../../shared/settings/schema';
import { analyticsFolder, auditFolders, processedFolder } from './folders';
import { listedParams } from './params';

/** Gives today's settings for one old key. `valueOf` reads any other old key, as all layers leave it. */
type Translation = (value: unknown, valueOf: (key: string) => unknown, notices: Notice[]) => Tree;

export interface OldJob {
  profile: string;
  /** Keys that only this job's files have. */
  signs: string[];
  /** A key that ends in `.*` stands for each one in that map, and keeps its last part. */
  keys: Record<string, Translation | string>;
  /** Keys that mattered to the old job alone, besides those of Spark and logging. */
  ignored?: RegExp;
  /** Where the job's code departs from its profile. */
  ways?: Recipe;
  notice?: Notice;
}

const rule =
  (id: string, whenOn: string, whenOff: string): Translation =>
  (value) => ({ rules: { [id]: String(value).toLowerCase() === 'false' ? whenOff : whenOn } });

const country: Translation = (value) =>
  treeWith(['filters', 'country'], /^(all|todos)$/i.test(String(value)) ? null : value);

const listed = (value: unknown): string[] | undefined =>
  Array.isArray(value) ? value.map((item) => String(item).toUpperCase()) : undefined;

const validCountries: Translation = (_, valueOf) => ({
  countries:
    String(valueOf('data_quality.validate_country_codes')) === 'false'
      ? null
      : (valueOf('data_quality.valid_countries') ?? null),
});

/** by-country lists the types that it accepts apart from their two kinds. */
const acceptedTypes: Translation = (_, valueOf) => {
  const valid = listed(valueOf('dq.valid_delivery_types'));
  const kind = (keys: string[], usual: string[]): unknown => {
    const written = keys.map((key) => valueOf(`delivery_types.${key}`)).find((types) => types !== undefined) ?? usual;
    return listed(written)?.filter((type) => valid?.includes(type) ?? true) ?? written;
  };
  return {
    delivery_types: {
      routine: kind(['routine', 'rutina'], ['ZPRE', 'ZVE1']),
      bonus: kind(['bonus', 'bonificacion'], ['Z04', 'Z05']),
    },
  };
};

const acceptedUnits: Translation = (_, valueOf) => {
  const valid = listed(valueOf('dq.valid_units'));
  const factors = Object.entries({ CS: valueOf('units.cs_to_st_factor'), ST: undefined });
  return {
    unit_factors: Object.fromEntries(
      factors.flatMap(([unit, factor]) =>
        valid && !valid.includes(unit) ? [[unit, null]] : factor === undefined ? [] : [[unit, factor]],
      ),
    ),
  };
};

export const ANALYTICS: OldJob = {
  profile: 'analytics',
  signs: [
    'business_rules',
    'output_schema',
    'country_names',
    'data_quality.remove_null_material',
    'data_quality.remove_zero_price',
  ],
  keys: {
    'paths.input_file': 'paths.input',
    'paths.output_base': analyticsFolder,
    'business_rules.units_conversion.*': 'unit_factors',
    'business_rules.delivery_types.*': 'delivery_types',
    'data_quality.remove_null_material': rule('material_missing', 'reject', 'warn'),
    'data_quality.remove_zero_price': rule('price_zero', 'reject', 'off'),
    'data_quality.remove_duplicates': rule('duplicate', 'reject', 'warn'),
    'data_quality.valid_countries': validCountries,
    'data_quality.validate_country_codes': validCountries,
  },
  ignored: /^(output_schema|country_names)\b|^data_quality\.validate_/,
};

export const WAREHOUSE: OldJob = {
  profile: 'warehouse',
  signs: ['transformations', 'etl'],
  keys: {
    'paths.input_file': 'paths.input',
    'paths.output_base': processedFolder,
    'transformations.unit_conversion.cs_to_st_factor': 'unit_factors.CS',
    'transformations.delivery_types.*': 'delivery_types',
    'data_quality.remove_duplicates': rule('duplicate', 'reject', 'warn'),
    'data_quality.remove_empty_material': rule('material_missing', 'reject', 'warn'),
  },
  ignored:
    /^(etl|data_quality|schema)\b|^output\.(mode|compression)$|^paths\.(?!input$|output$|mended$)|\.standard_unit$/,
  ways: { unit_price_basis: 'quantity', output: { success_marker: true } },
};

const LAKEHOUSE: OldJob = {
  profile: 'lakehouse',
  signs: ['params', 'paths.raw_csv', 'paths.output_root'],
  keys: {
    'paths.raw_csv': 'paths.input',
    'paths.output_root': processedFolder,
    params: listedParams,
    'params.start_date': 'filters.start_date',
    'params.end_date': 'filters.end_date',
    'params.country': country,
  },
  ignored: /^params\.procc?ess$/,
};

export const BY_COUNTRY: OldJob = {
  profile: 'by-country',
  signs: ['dq', 'app.env', 'app.name', 'units.cs_to_st_factor', 'units.base_unit'],
  keys: {
    'app.env': 'environment',
    'paths.output_base': processedFolder,
    'filters.country': country,
    'units.cs_to_st_factor': acceptedUnits,
    'dq.valid_units': acceptedUnits,
    'dq.valid_delivery_types': acceptedTypes,
    ...Object.fromEntries(
      ['routine', 'rutina', 'bonus', 'bonificacion'].map((kind) => [`delivery_types.${kind}`, acceptedTypes]),
    ),
    'dq.drop_duplicates': rule('duplicate', 'reject', 'warn'),
    'dq.dedup_keys': 'duplicate_key',
    'dq.remove_nulls_in': (columns) => ({
      rules: { material_missing: listed(columns)?.includes('MATERIAL') ? 'reject' : 'warn' },
    }),
  },
  ignored: /^app\.name$|^units\.base_unit$/,
  ways: { rules: { id_missing: 'reject' }, output: { success_marker: true } },
  notice: { code: 'rows_not_added_up' },
};

const AUDIT: OldJob = {
  profile: 'audit',
  signs: ['filters.valid_tipo_entrega', 'paths.errors', 'units.CS', 'units.ST'],
  keys: {
    start_date: 'filters.start_date',
    end_date: 'filters.end_date',
    country,
    'paths.output': auditFolders,
    'paths.errors': auditFolders,
    'units.*': 'unit_factors',
    'filters.valid_tipo_entrega.rutina': 'delivery_types.routine',
    'filters.valid_tipo_entrega.con_bonificacion': 'delivery_types.bonus',
  },
  ways: { rules: { price_zero: 'reject', quantity_zero: 'reject' }, output: { success_marker: true } },
};

export const OLD_JOBS: readonly OldJob[] = [WAREHOUSE, ANALYTICS, LAKEHOUSE, BY_COUNTRY, AUDIT];
