version: 1
environment: prod
duplicate_key:
  - Entrega
keep_columns:
  - Cliente
paths:
  input:
    - /srv/entregas/w1/EXPORT.csv
  output: /srv/entregas/folders/analytics
corrections:
  - {"column":"tipo_entrega","to":"ZVE1","from":"ZVA1"}
  - {"column":"material","to":"VIEJO2","from":"VIEJO1"}
  - {"column":"material","to":"AA0005","from":"VIEJO2"}
  - {"column":"material","to":"AA0002","row":["SV","20250408","67000206","0810001","ZPRE",null,"9.25","1","CS"]}
