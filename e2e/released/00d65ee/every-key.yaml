version: 1
profile: warehouse
environment: qa
paths:
  input:
    - enero.csv
  output: salida
filters:
  start_date: "2025-01-01"
  end_date: "2025-01-31"
  country:
    - GT
    - SV
delivery_types:
  routine:
    - ZPRE
    - ZVE1
    - ZVA1
  bonus:
    - Z04
unit_factors:
  CS: 24
  ST: 1
  KG: 2.5
countries:
  - GT
  - SV
  - PE
rules:
  malformed_row: reject
  material_missing: reject
  delivery_type_invalid: reject
  country_missing: reject
  country_unknown: reject
  date_invalid: reject
  unit_unknown: reject
  quantity_invalid: reject
  price_invalid: reject
  id_damaged: reject
  quantity_negative: warn
  quantity_zero: warn
  price_negative: warn
  price_zero: "off"
  id_missing: reject
  duplicate: reject
duplicate_key:
  - pais
  - fecha_proceso
  - transporte
total_basis: line
thresholds:
  high_value: 5
  volume:
    low: 20
    medium: 100
    high: 500
  month:
    start: 10
    middle: 20
quality:
  max_rejected_ratio: 0.9
corrections: []
input:
  encoding: utf-8
  delimiter: ","
  header_line: 1
  sheet: null
  decimal: point
  date_order: dmy
  columns:
    pais: null
    fecha_proceso: null
    transporte: null
    ruta: "#4"
    tipo_entrega: null
    material: null
    precio: null
    cantidad: null
    unidad: null
output:
  format: csv
  table_per_date: false
  partition_column: dia
  processed_folder: limpio
  csv:
    escape_formulas: false
history:
  undo_depth: 3
engine:
  memory_limit_mb: 300
  temp_dir: null
log:
  level: info
  preview_rows: 1
