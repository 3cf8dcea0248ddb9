version: 1
paths:
  input:
    - /srv/entregas/enero.csv
  output: /srv/entregas/ventana
corrections:
  - column: tipo_entrega
    from: ZVA1
    to: ZVE1
  - column: material
    to: AA0006
    row:
      - PE
      - "20250121"
      - "67000006"
      - "0410001"
      - ZPRE
      - null
      - "9.25"
      - "1"
      - ST
    line: 8
unit_factors:
  KG: 2.5
