// Settings files in the shapes that the five old jobs use. Each reads `raw/in.csv`.
import { cpSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

const SPARK = `spark: {app_name: entregas, master: 'local[*]', configs: {spark.sql.shuffle.partitions: 4}}
logging: {level: INFO, format: '%(asctime)s - %(message)s'}`;
const TYPES = '{routine: [ZPRE, ZVE1], bonus: [Z04, Z05]}';

export const entry = (country: string, done: string, end = '2025-06-30') =>
  `  - {country: ${country}, start_date: '2025-01-01', end_date: '${end}', proccess: '${done}'}`;
export const lakehouseWith = (params: string) => `paths: {raw_csv: raw/in.csv, output_root: data/processed}
delivery_types: ${TYPES}
unit_factors: {CS: 20, ST: 1}
params:
${params}`;

export const OLD_FILES = {
  'analytics/config.yaml': `environment: develop
paths: {input_file: raw/in.csv, output_base: data/processed}
filters: {start_date: "20250101", end_date: "20250630", country: null}
business_rules: {units_conversion: {CS: 20, ST: 1}, delivery_types: ${TYPES}}
data_quality:
  remove_null_material: true
  remove_zero_price: false
  remove_duplicates: true
  validate_date_format: true
  validate_country_codes: true
  valid_countries: [GT, SV, HN, EC, PE, JM]
output_schema: {column_mapping: {pais: codigo_pais}, additional_columns: [precio_total]}
country_names: {GT: Guatemala, PE: Perú}
${SPARK}`,
  'analytics/config_qa.yaml': `environment: qa\npaths: {output_base: data/processed/qa}\n${SPARK}`,
  'analytics/config_main.yaml': `environment: main
paths: {output_base: data/processed/live}
data_quality: {remove_duplicates: false}`,
  'warehouse/config.yaml': `etl: {name: entregas, version: 1.0.0}
paths: {input_file: raw/in.csv, output_base: data/processed}
filters: {start_date: 2025-01-01, end_date: 2025-06-30, country: null}
transformations: {unit_conversion: {cs_to_st_factor: 20, standard_unit: ST}, delivery_types: ${TYPES}}
data_quality: {remove_duplicates: true, remove_empty_material: true}
output: {format: parquet, mode: overwrite, partition_column: process_date}
${SPARK}`,
  'lakehouse/config.yaml': lakehouseWith(
    ['GT', 'SV', 'HN', 'EC', 'PE', 'JM'].map((code) => entry(code, 'NO')).join('\n'),
  ),
  'by-country/base.yml': `app: {name: entregas, env: dev}
paths: {input: raw/in.csv, output_base: data/processed}
filters: {start_date: 2025-01-01, end_date: 2025-06-30, country: GT}
units: {base_unit: ST, cs_to_st_factor: 20}
delivery_types: ${TYPES}
dq:
  drop_duplicates: true
  dedup_keys: [pais, fecha_proceso, transporte, ruta, tipo_entrega, material, cantidad]
  remove_nulls_in: [pais, fecha_proceso, transporte, ruta, material]
  valid_units: [CS, ST]
  valid_delivery_types: [ZPRE, ZVE1, Z04, Z05]`,
  'by-country/env/dev.yml': 'filters: {country: SV}',
  'by-country/env/qa.yml': 'paths: {output_base: "data/${app.env}/processed"}',
  'audit/config.yaml': `start_date: "2025-01-01"
end_date: "2025-06-30"
country: null
paths: {input: raw/in.csv, output: data/processed, errors: data/errors}
units: {CS: 20, ST: 1}
filters: {valid_tipo_entrega: {rutina: [ZPRE, ZVE1], con_bonificacion: [Z04, Z05]}}`,
};

export const MAIN_FILES = Object.keys(OLD_FILES).filter((name) => /\/(config|base)\./.test(name));

/** Lays out all those files under `root`, with a copy of the input. */
export function layOldJobs(root: string, input: string) {
  for (const [name, text] of Object.entries(OLD_FILES)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), text);
  }
  cpSync(input, join(root, 'raw', 'in.csv'));
}
