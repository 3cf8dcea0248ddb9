"""spark-submit with_pyspark.py FILE EMPTY_DIR: the work of baseline.mjs, in local PySpark."""

import os
import sys

from pyspark.sql import SparkSession, Window
from pyspark.sql import functions as f

source, output = sys.argv[1:]
ROUTINE, BONUS = ["ZPRE", "ZVE1"], ["Z04", "Z05"]
col = f.col

spark = (
    SparkSession.builder.config("spark.sql.shuffle.partitions", 4 * (os.cpu_count() or 1))
    .config("spark.ui.enabled", False)
    .getOrCreate()
)
raw = spark.read.csv(source, header=True)
key = [name for name in raw.columns if name not in ("precio", "cantidad")] + ["price", "quantity"]
rows = (
    raw.withColumns(
        {
            # Spark gives no line numbers cheaply, so this only keeps the order.
            "source_line": f.monotonically_increasing_id(),
            "price": col("precio").try_cast("decimal(18,6)"),
            "quantity": col("cantidad").try_cast("decimal(18,6)"),
            "process_date": col("fecha_proceso"),
        }
    )
    .repartition("fecha_proceso")
    .withColumn(
        "reason",
        f.when(col("material").isNull(), "material_missing")
        .when(~col("tipo_entrega").isin(ROUTINE + BONUS), "delivery_type_invalid")
        .when(f.try_to_timestamp("fecha_proceso", f.lit("yyyyMMdd")).isNull(), "date_invalid")
        .when(~col("unidad").isin("CS", "ST"), "unit_unknown")
        .when(f.row_number().over(Window.partitionBy(key).orderBy("source_line")) > 1, "duplicate"),
    )
    .sortWithinPartitions("process_date", "source_line")
    .cache()
)

units = (col("quantity") * f.when(col("unidad") == "CS", 20).otherwise(1)).cast("decimal(18,6)")
clean = rows.where(col("reason").isNull()).select(
    col("pais").alias("country_code"),
    "process_date",
    col("transporte").alias("transport_id"),
    col("ruta").alias("route_id"),
    col("material").alias("material_code"),
    col("tipo_entrega").alias("delivery_type"),
    col("tipo_entrega").isin(ROUTINE).alias("is_routine_delivery"),
    col("tipo_entrega").isin(BONUS).alias("is_bonus_delivery"),
    col("quantity").alias("quantity_original"),
    col("unidad").alias("unit_original"),
    units.alias("quantity_standardized"),
    f.lit("ST").alias("unit_standardized"),
    col("price").cast("decimal(38,18)").alias("price"),
    f.try_divide("price", units).cast("decimal(21,4)").alias("unit_price"),
    (col("price") * units).cast("decimal(21,2)").alias("total_value"),
    f.when((col("price") > 0) & (col("quantity") > 0), "VALID").otherwise("REVIEW").alias("data_quality_flag"),
    f.current_timestamp().alias("processing_timestamp"),
)
clean.write.partitionBy("process_date").parquet(f"{output}/processed")
rejected = rows.where(col("reason").isNotNull()).drop("price", "quantity")
rejected.write.partitionBy("process_date").parquet(f"{output}/rejected")
