# Parquet that stays close to the input. Repeated rows and zero quantities are kept.
output:
  format: parquet

rules:
  duplicate: warn
  quantity_zero: warn

layout:
  clean: processed/{date}
  rejected: rejected/{date}

reason_column: tipo_error

columns:
  pais: country
  fecha_proceso: date_text
  transporte: transport
  ruta: route
  tipo_entrega: delivery_type
  material: material
  precio: price
  cantidad: quantity
  unidad: unit
  cantidad_estandarizada: units
  is_{type}: { value: is_type, as: integer }
  is_rutina: { value: is_routine, as: integer }
  is_bonificacion: { value: is_bonus, as: integer }
