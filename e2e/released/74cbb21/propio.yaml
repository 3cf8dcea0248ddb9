version: 1
keep_columns: [Cliente]
lists:
  maestro:
    path: /srv/entregas/maestro.csv
    match: { material: Código }
    unit_factors: { CS: Unidades por caja }
    columns: { categoria: Categoría }
