# Parquet with English names. Doubtful amounts are kept and flagged.
output:
  format: parquet

rules:
  quantity_negative: warn
  quantity_zero: warn
  price_negative: warn
  price_zero: warn

layout:
  clean: processed/process_date={date}
  rejected: rejected/process_date={date}

columns:
  country_code: country
  process_date: date_text
  transport_id: transport
  route_id: route
  material_code: material
  delivery_type: delivery_type
  is_routine_delivery: is_routine
  is_bonus_delivery: is_bonus
  quantity_original: quantity
  unit_original: unit
  quantity_standardized: units
  unit_standardized: base_unit
  price: price
  unit_price: unit_price
  total_value: total
  data_quality_flag: quality_flag
  processing_timestamp: run_timestamp
