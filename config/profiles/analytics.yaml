# Wide CSV files for spreadsheets and BI tools.
output:
  format: csv

layout:
  clean: processed/{env}/fecha_proceso={date}
  rejected: rejected/{env}/fecha_proceso={date}
metrics: processed/{env}/execution_metrics.json

columns:
  codigo_pais: country
  nombre_pais: country_name
  codigo_region: region
  fecha_proceso: date_text
  anio_proceso: year
  trimestre: quarter
  mes_proceso: month
  semana_del_anio: week
  dia_proceso: day
  dia_semana: weekday
  nombre_dia_semana: weekday_name
  periodo_mes: month_period
  id_transporte: transport
  id_ruta: route
  codigo_material: material
  codigo_tipo_entrega: delivery_type
  categoria_entrega: delivery_category
  es_entrega_rutina: is_routine
  es_entrega_bonificacion: is_bonus
  cantidad_original: quantity
  unidad_original: unit
  cantidad_unidades: units
  rango_volumen: volume_band
  precio_unitario: price
  precio_por_unidad: unit_price
  precio_total: total
  es_bonificacion_gratuita: is_free
  es_alto_valor: is_high_value
  fecha_procesamiento_etl: run_timestamp
