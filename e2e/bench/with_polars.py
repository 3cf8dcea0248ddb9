"""python with_polars.py FILE EMPTY_DIR: the work of baseline.mjs, in Polars."""

import sys
from datetime import UTC, datetime

import polars as pl

source, output = sys.argv[1:]
ROUTINE, BONUS = ["ZPRE", "ZVE1"], ["Z04", "Z05"]
col = pl.col

if source.endswith(".xlsx"):
    sheet = pl.read_excel(source, engine="calamine", schema_overrides={"precio": pl.Float64})
    raw = sheet.lazy().with_columns(col("fecha_proceso").dt.strftime("%Y%m%d")).cast(pl.String)
else:
    raw = pl.scan_csv(source, infer_schema=False, null_values="")
typed = raw.collect_schema().names()
key = [name for name in typed if name not in ("precio", "cantidad")] + ["price", "quantity"]
rows = (
    raw.with_row_index("source_line", offset=2)
    .with_columns(
        price=col("precio").cast(pl.Decimal(18, 6), strict=False),
        quantity=col("cantidad").cast(pl.Decimal(18, 6), strict=False),
    )
    .with_columns(
        reason=pl.when(col("material").is_null())
        .then(pl.lit("material_missing"))
        .when(~col("tipo_entrega").is_in(ROUTINE + BONUS))
        .then(pl.lit("delivery_type_invalid"))
        .when(col("fecha_proceso").str.to_date("%Y%m%d", strict=False).is_null())
        .then(pl.lit("date_invalid"))
        .when(~col("unidad").is_in(["CS", "ST"]))
        .then(pl.lit("unit_unknown"))
        .when(~pl.struct(key).is_first_distinct())
        .then(pl.lit("duplicate"))
    )
    .collect()
    .lazy()
)

units = col("quantity") * pl.when(col("unidad") == "CS").then(20).otherwise(1)
clean = rows.filter(col("reason").is_null()).select(
    country_code="pais",
    process_date="fecha_proceso",
    transport_id="transporte",
    route_id="ruta",
    material_code="material",
    delivery_type="tipo_entrega",
    is_routine_delivery=col("tipo_entrega").is_in(ROUTINE),
    is_bonus_delivery=col("tipo_entrega").is_in(BONUS),
    quantity_original="quantity",
    unit_original="unidad",
    quantity_standardized=units.cast(pl.Decimal(18, 6)),
    unit_standardized=pl.lit("ST"),
    price=col("price").cast(pl.Decimal(38, 18)),
    unit_price=(col("price") / units).cast(pl.Decimal(21, 4)),
    total_value=(col("price") * units).cast(pl.Decimal(21, 2)),
    data_quality_flag=pl.when(col("price") > 0, col("quantity") > 0).then(pl.lit("VALID")).otherwise(pl.lit("REVIEW")),
    processing_timestamp=pl.lit(datetime.now(UTC)),
)
rejected = rows.filter(col("reason").is_not_null()).select(
    *typed, "reason", "source_line", process_date="fecha_proceso"
)

for name, frame in (("processed", clean), ("rejected", rejected)):
    frame.sink_parquet(
        pl.PartitionBy(f"{output}/{name}", key="process_date", include_key=False), compression="snappy", mkdir=True
    )
