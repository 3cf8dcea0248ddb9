"""Works out what a run changes. It only reads."""

from __future__ import annotations

import csv
from collections import Counter
from functools import reduce
from typing import NamedTuple

from pyspark.sql import DataFrame, DataFrameReader, Row
from pyspark.sql.types import StringType, StructField, StructType

from .model import Message, RefusedError, Side, message
from .ownership import DataFolder
from .session import Session
from .store import Store, literal_path, shown

ORDER_COLUMNS = [
    "_metadata.file_path AS _file",
    "_metadata.file_block_start AS _block",
    "monotonically_increasing_id() AS _row",
]


class SidePlan(NamedTuple):
    side: Side
    stored: list[DataFolder]
    new_groups: list[Row]
    stored_groups: list[Row]
    # Each folder that is written or emptied, with the rows that it will hold.
    folders: Counter[str]


def column_names(side: Side) -> list[str]:
    return list(side["columns"])


def data_reader(session: Session, side: Side, kind: str) -> DataFrameReader:
    reader = session.spark.read.format(kind)
    if kind != "csv":
        return reader
    # CSV stays text, so that kept rows are copied unchanged.
    schema = StructType([StructField(name, StringType()) for name in column_names(side)])
    return reader.schema(schema).options(header=True, multiLine=True, escape='"', mode="FAILFAST")


def column_difference(found: dict[str, str], wanted: dict[str, str]) -> Message | None:
    missing, extra = (", ".join(name for name in a if name not in b) for a, b in ((wanted, found), (found, wanted)))
    if missing and extra:
        return message("difference_columns", missing=missing, extra=extra)
    if missing or extra:
        return message("difference_lacks", missing=missing) if missing else message("difference_has", extra=extra)
    for name, kind in found.items():
        if kind != wanted[name]:
            return message("difference_type", column=name, found=kind, expected=wanted[name])
    return None


def check_columns(path: str, found: dict[str, str], side: Side, in_order: bool = False) -> None:
    difference = column_difference(found, side["columns"])
    if not difference and in_order and list(found) != column_names(side):
        difference = message("difference_order")
    if difference:
        raise RefusedError(
            "columns_differ", path=shown(path), difference=difference, advice=message("advice_other_folder")
        )


def checked_rows(path: str, frame: DataFrame, side: Side) -> DataFrame:
    check_columns(path, {field.name: str(field.dataType.jsonValue()) for field in frame.schema}, side)
    return frame.selectExpr("*", *ORDER_COLUMNS)


def read_stored(session: Session, store: Store, root: str, side: Side, stored: list[DataFolder]) -> DataFrame:
    kind = stored[0].format
    if kind == "delta":
        tables = [f"{root}/{found.folder}" for found in stored]
        frames = [checked_rows(table, data_reader(session, side, kind).load(table), side) for table in tables]
        return reduce(lambda union, frame: union.unionByName(frame), frames)
    files = [file for found in stored for file in found.files]
    for file in files if kind == "csv" else []:
        names = next(csv.reader(line.lstrip("\ufeff") for line in store.lines(file, 1)), [])
        check_columns(file, dict.fromkeys(names, "string"), side, in_order=True)
    # Without the lookup, Spark would take folder names for columns.
    reader = data_reader(session, side, kind).options(recursiveFileLookup=True, mergeSchema=True)
    return checked_rows(f"{root}/{side['base']}", reader.load([literal_path(file) for file in files]), side)


def plan_side(session: Session, store: Store, root: str, side: Side, stored: list[DataFolder]) -> SidePlan:
    name = side["name"]
    session.define(f"{name}_new")
    new_groups = session.summary(f"{name}_new_groups")
    stored_groups: list[Row] = []
    if stored:
        read_stored(session, store, root, side, stored).createOrReplaceTempView(f"{name}_files")
        session.define(f"{name}_stored")
        stored_groups = session.summary(f"{name}_stored_groups")
    folders = Counter({group.folder: 0 for group in stored_groups if group.replaced})
    for group in new_groups:
        folders[group.folder] += group.n
    for group in stored_groups:
        if group.folder in folders and not group.replaced:
            folders[group.folder] += group.n
    return SidePlan(side, stored, new_groups, stored_groups, folders)
