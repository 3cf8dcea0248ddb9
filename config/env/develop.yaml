log:
  preview_rows: 5
