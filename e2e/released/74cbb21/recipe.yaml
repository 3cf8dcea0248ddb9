version: 1
paths:
  input:
    - /srv/entregas/w1/EXPORT.csv
  output: /srv/entregas/ventana
keep_columns:
  - Cliente
lists:
  maestro:
    path: /srv/entregas/maestro.csv
    match:
      material: Código
    unit_factors:
      CS: Unidades por caja
    columns:
      categoria: Categoría
    missing: warn
own_rules:
  bonificacion_grande:
    message: Bonificación grande
    severity: reject
    when:
      tipo_entrega:
        in:
          - Z04
          - Z05
    require:
      units:
        max: "500"
corrections:
  - {"column":"tipo_entrega","to":"ZPRE","row":["SV","20250304","67000103","0810001","COBR","AA0002","18","3","ST"],"line":5}
  - {"column":"material","to":"AA0002","row":["SV","20250305","67000104","0810001","ZPRE",null,"9.25","1","KG"],"line":6}
