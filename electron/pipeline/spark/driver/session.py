"""Runs the job's SQL."""

from __future__ import annotations

import json
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager

from pyspark import SparkConf, SparkContext
from pyspark.sql import DataFrame, Row, SparkSession

from .model import RefusedError

SQL_SETTINGS = {
    # The results depend on these.
    "spark.sql.ansi.enabled": "true",
    "spark.sql.session.timeZone": "UTC",
    "spark.sql.legacy.timeParserPolicy": "CORRECTED",
    "spark.sql.decimalOperations.allowPrecisionLoss": "true",
    "spark.sql.parquet.outputTimestampType": "TIMESTAMP_MICROS",
    "spark.sql.files.maxRecordsPerFile": "0",
    "spark.sql.files.ignoreCorruptFiles": "false",
    "spark.sql.files.ignoreMissingFiles": "false",
    "spark.sql.sources.partitionOverwriteMode": "static",
    # A platform may turn these on for new tables, and the desktop could then not write to them.
    "spark.databricks.delta.properties.defaults.enableDeletionVectors": "false",
    "spark.databricks.delta.properties.defaults.enableRowTracking": "false",
    "spark.databricks.delta.properties.defaults.enableChangeDataFeed": "false",
    "spark.databricks.delta.properties.defaults.enableInCommitTimestamps": "false",
    "spark.databricks.delta.properties.defaults.columnMapping.mode": "none",
    # These only save time.
    "spark.sql.constraintPropagation.enabled": "false",
    "spark.sql.icu.caseMappings.enabled": "false",
    "spark.sql.optimizer.canChangeCachedPlanOutputPartitioning": "true",
}
DELTA_EXTENSION = "io.delta.sql.DeltaSparkSessionExtension"
DELTA_CATALOG = "org.apache.spark.sql.delta.catalog.DeltaCatalog"


def start_spark(needs_delta: bool) -> SparkSession:
    """Spark reads its extensions from the context's settings, so they must be set before that is made."""
    # Only once Java runs does a SparkConf hold the settings of spark-submit and spark-defaults.conf.
    SparkContext._ensure_initialized()
    conf = SparkConf()
    if needs_delta:
        others = [name.strip() for name in conf.get("spark.sql.extensions", "").split(",") if name.strip()]
        conf.set("spark.sql.extensions", ",".join(dict.fromkeys([*others, DELTA_EXTENSION])))
        conf.setIfMissing("spark.sql.catalog.spark_catalog", DELTA_CATALOG)
    SparkContext.getOrCreate(conf).setLogLevel("WARN")
    return SparkSession.builder.getOrCreate()


class Session:
    def __init__(self, spark: SparkSession, statements: Mapping[str, str]) -> None:
        self.spark = spark
        self.statements = statements
        self.arguments: dict[str, str] = {}
        self.cached: list[DataFrame] = []

    def query(self, name: str) -> DataFrame:
        return self.spark.sql(self.statements[name], args=self.arguments)

    def define(self, *names: str) -> None:
        for name in names:
            self.query(name).createOrReplaceTempView(name)

    def summary(self, name: str) -> list[Row]:
        """Only for aggregates, since the result comes to the driver."""
        return self.query(name).collect()

    def cache(self, frame: DataFrame) -> DataFrame:
        self.cached.append(frame.persist())
        return frame

    def without_plan(self, frame: DataFrame) -> DataFrame:
        """The same rows, so that later queries do not plan all that led to them again.

        Unlike a local checkpoint, this can be computed again when an executor is lost.
        """
        java = frame._jdf
        return DataFrame(self.spark._jsparkSession.createDataFrame(java.javaRDD(), java.schema()), self.spark)

    def table(self, rows: Sequence[Mapping[str, object]], fields: str) -> DataFrame:
        """Goes through JSON, since createDataFrame would need Python on the workers."""
        statement = f"SELECT inline(from_json(:json, 'array<struct<{fields}>>'))"
        return self.spark.sql(statement, args={"json": json.dumps(rows)})

    def require_delta(self) -> None:
        try:
            self.spark.read.format("delta").load()
        except Exception as error:
            # With Delta present, the complaint is about the missing path.
            if any(sign in str(error) for sign in ("DATA_SOURCE_NOT_FOUND", "ClassNotFound", "Cannot find catalog")):
                raise RefusedError("spark_delta_missing") from error


@contextmanager
def open_session(statements: Mapping[str, str], needs_delta: bool) -> Iterator[Session]:
    """A session that is already running, as in a notebook, gets its settings back and goes on."""
    running = SparkSession.getActiveSession()
    spark = running or start_spark(needs_delta)
    earlier = {key: spark.conf.get(key, None) for key in SQL_SETTINGS}
    session = Session(spark, statements)
    try:
        for key, value in SQL_SETTINGS.items():
            spark.conf.set(key, value)
        if needs_delta:
            session.require_delta()
        yield session
    finally:
        if running:
            for frame in reversed(session.cached):
                frame.unpersist()
            for key, old in earlier.items():
                if old is None:
                    spark.conf.unset(key)
                else:
                    spark.conf.set(key, old)
        else:
            spark.stop()
