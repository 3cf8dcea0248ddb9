version: 1
duplicate_key: [Entrega]
corrections:
  - { column: tipo_entrega, from: ZVA1, to: ZVE1 }
  - { column: material, from: VIEJO1, to: VIEJO2 }
  - { column: material, from: VIEJO2, to: AA0005 }
  - column: material
    to: AA0002
    row: [SV, "20250408", "67000206", "0810001", ZPRE, null, "9.25", "1", CS]
