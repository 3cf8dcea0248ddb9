# Parquet with a folder for each date and country.
output:
  format: parquet

layout:
  clean: processed/{date}/{country}
  rejected: rejected/{date}

checks: [units_positive, parts_not_negative, parts_within_units]

columns:
  pais: country
  fecha_proceso: date
  transporte_id: transport
  ruta_id: route
  tipo_entrega: delivery_type
  material_id: material
  precio_unitario: price
  total_unidades: units
  unidad_base: base_unit
  unidades_rutina: routine_units
  unidades_bonificacion: bonus_units
  es_bonificada: is_bonus
  anio_proceso: year
  mes_proceso: month
