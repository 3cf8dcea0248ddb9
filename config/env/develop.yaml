log:
  level: debug
  preview_rows: 5
