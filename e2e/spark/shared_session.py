"""Keeps one Spark session for many tests. Each line of input is a request, and gets one line of JSON back."""

from __future__ import annotations

import io
import json
import runpy
import sys
import traceback
from contextlib import redirect_stderr, redirect_stdout
from decimal import Decimal
from functools import reduce
from glob import glob

from pyspark.sql import SparkSession


def run_job(arguments: list[str]) -> object:
    stdout, stderr = io.StringIO(), io.StringIO()
    status: object = 0
    sys.argv = arguments
    try:
        with redirect_stdout(stdout), redirect_stderr(stderr):
            runpy.run_path(arguments[0], run_name="__main__")
    except SystemExit as stop:
        status = stop.code
    return {"status": status, "stdout": stdout.getvalue(), "stderr": stderr.getvalue()}


def read_data(spark: SparkSession, kind: str, path: str) -> object:
    """Reads as a user would. The rows come as text, by folder and in the order of their files."""
    frame = spark.read.load(path, kind)
    place = ["_metadata.file_path AS _file", "monotonically_increasing_id() AS _row"]
    rows = frame.selectExpr(*place, *(f"CAST(`{name}` AS STRING)" for name in frame.columns)).collect()
    return {"schema": frame.dtypes, "rows": [row.asDict() for row in sorted(rows, key=lambda row: row[:2])]}


def as_text(value: object) -> str:
    """The value as Tamiz writes it in CSV."""
    if isinstance(value, Decimal):
        return f"{value.normalize():f}"
    if isinstance(value, bool):
        return str(value).lower()
    return "" if value is None else str(value)


def manual_line(spark: SparkSession, line: str, clean: str) -> object:
    frame = eval(line, {"spark": spark, "clean": clean, "glob": glob, "reduce": reduce})
    return [{name: as_text(value) for name, value in row.asDict().items()} for row in frame.collect()]


def answer(spark: SparkSession, verb: str, arguments: list[str]) -> object:
    if verb == "job":
        return run_job(arguments)
    if verb == "line":
        return manual_line(spark, *arguments)
    if verb == "read":
        return read_data(spark, *arguments)
    return [row.asDict() for row in spark.sql(arguments[0]).collect()]


def main() -> None:
    spark = SparkSession.builder.getOrCreate()
    spark.sparkContext.setLogLevel("ERROR")
    for line in sys.stdin:
        verb, *arguments = json.loads(line)
        try:
            reply = {"value": answer(spark, verb, arguments)}
        except Exception:
            reply = {"error": traceback.format_exc()[-6000:]}
        print(json.dumps(reply, default=str), flush=True)
    spark.stop()


if __name__ == "__main__":
    main()
