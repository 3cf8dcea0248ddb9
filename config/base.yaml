# The lowest layer of settings. docs/settings.md explains each key.
version: 1
profile: analytics
environment: develop

paths:
  input: null
  mended: null
  output: data

filters:
  start_date: null
  end_date: null
  country: null
  selections: null

delivery_types:
  routine: [ZPRE, ZVE1]
  bonus: [Z04, Z05]

unit_factors:
  CS: 20
  ST: 1

countries: null
rules: {} # Each rule's default is in the rule catalogue.
duplicate_key: []
keep_columns: []
lists: {}
own_rules: {}
total_basis: unit
unit_price_basis: unit

thresholds:
  high_value: 1000
  price_outlier: 5
  volume: { low: 20, medium: 100, high: 500 }
  month: { start: 10, middle: 20 }

quality:
  max_rejected_ratio: null
  max_ratio: {}
  max_removed_ratio: null

corrections: []

input:
  encoding: null
  delimiter: null
  header_line: null
  sheet: null
  decimal: null
  date_order: null
  missing: ['\N', NaN, NaT, None, N/A, <NA>, (null), <null>, (blank), (en blanco), (vacío), undefined]
  assume: {}
  code_marks: {}
  columns: {}

output:
  format: csv
  existing: replace
  columns: same
  table_per_date: false
  partition_column: null
  processed_folder: processed
  rejected_folder: rejected
  environment_folder: true
  success_marker: false
  csv:
    escape_formulas: true

history:
  undo_depth: 10
  withdraw_depth: 100

engine:
  memory_limit_mb: 750
  temp_dir: null

log:
  level: info
  preview_rows: 0
