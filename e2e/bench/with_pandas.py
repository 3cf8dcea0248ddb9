"""python with_pandas.py FILE EMPTY_DIR: the work of baseline.mjs, in pandas, with its usual floats."""

import os
import sys

import numpy as np
import pandas as pd

source, output = sys.argv[1:]
ROUTINE, BONUS = ["ZPRE", "ZVE1"], ["Z04", "Z05"]

raw = pd.read_csv(source, dtype=str)
values = raw.assign(precio=raw.precio.astype(float), cantidad=raw.cantidad.astype(float))
rules = {
    "material_missing": raw.material.isna(),
    "delivery_type_invalid": ~raw.tipo_entrega.isin(ROUTINE + BONUS),
    "date_invalid": pd.to_datetime(raw.fecha_proceso, format="%Y%m%d", errors="coerce").isna(),
    "unit_unknown": ~raw.unidad.isin(["CS", "ST"]),
    "duplicate": values.duplicated(),
}
first_failed = np.select(list(rules.values()), range(len(rules)), default=-1)

kept = values[first_failed < 0]
units = kept.cantidad * np.where(kept.unidad == "CS", 20, 1)
clean = pd.DataFrame(
    {
        "country_code": kept.pais,
        "process_date": kept.fecha_proceso,
        "transport_id": kept.transporte,
        "route_id": kept.ruta,
        "material_code": kept.material,
        "delivery_type": kept.tipo_entrega,
        "is_routine_delivery": kept.tipo_entrega.isin(ROUTINE),
        "is_bonus_delivery": kept.tipo_entrega.isin(BONUS),
        "quantity_original": kept.cantidad,
        "unit_original": kept.unidad,
        "quantity_standardized": units,
        "unit_standardized": "ST",
        "price": kept.precio,
        "unit_price": (kept.precio / units).round(4),
        "total_value": (kept.precio * units).round(2),
        "data_quality_flag": np.where((kept.precio > 0) & (kept.cantidad > 0), "VALID", "REVIEW"),
        "processing_timestamp": pd.Timestamp.now("UTC"),
    }
)
rejected = raw.assign(
    reason=pd.Categorical.from_codes(first_failed, list(rules)),
    source_line=raw.index + 2,
    process_date=raw.fecha_proceso,
)[first_failed >= 0]

for name, frame in (("processed", clean), ("rejected", rejected)):
    # Unsorted rows would be written as thousands of tiny row groups.
    frame.sort_values("process_date", kind="stable").to_parquet(
        f"{output}/{name}", partition_cols=["process_date"], index=False
    )

# The files are closed. pyarrow's threads sometimes abort the interpreter's own shutdown.
os._exit(0)
