# Two Delta tables. Repeated rows are kept.
output:
  format: delta

rules:
  duplicate: warn

# Readers parse a date-typed partition only in ISO form.
layout:
  clean: processed/data_ventas_depurado/fec_proceso={iso_date}
  rejected: processed/data_ventas_obs/fec_proceso={iso_date}
table_per_date_layout:
  clean: processed/{date}/data_ventas_depurado
  rejected: processed/{date}/data_ventas_obs

reason_column: motivo_obs

columns:
  cod_pais: country
  fec_proceso: date
  cod_transporte: transport
  cod_ruta: route
  cod_tipo_entrega: delivery_type
  cod_material: material
  mto_venta: price
  cant_unidad_medida: units
  cod_unidad_medida: base_unit
  precio_unitario_unidades: { value: unit_price, places: 3 }
  ind_rutina: { value: is_routine, as: integer }
  ind_bonificacion: { value: is_bonus, as: integer }
  origen_datos: source_file
  fec_actualizacion_registro: run_date
