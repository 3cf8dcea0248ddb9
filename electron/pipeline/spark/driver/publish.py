"""Writes each changed folder anew: its kept rows, then the new ones."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable
from functools import partial
from urllib.parse import unquote

from pyspark.sql import DataFrame
from pyspark.sql.functions import col

from .model import Recipe, RefusedError
from .plan import SidePlan, column_names, data_reader
from .session import Session
from .store import Store, literal_path

ROW_ORDER = ["_folder", "_is_new", "_file", "_block", "_row"]
CSV_OPTIONS = {
    "header": "true",
    "escape": '"',
    "lineSep": "\n",
    "emptyValue": "",
    "compression": "none",
    "ignoreLeadingWhiteSpace": "false",
    "ignoreTrailingWhiteSpace": "false",
}


def outgoing_rows(session: Session, plan: SidePlan) -> DataFrame:
    """All rows of a folder are in one task, so that it gets one file."""
    name, columns = plan.side["name"], column_names(plan.side) + ROW_ORDER
    rows = session.spark.table(f"{name}_new").select(*columns)
    shared = {group.folder for group in plan.stored_groups if not group.replaced} & set(plan.folders)
    if shared:
        kept = session.spark.table(f"{name}_stored").where(~col("_replaced") & col("_folder").isin(*shared))
        rows = rows.unionByName(kept.select(*columns))
    return rows.repartition("_folder")


def check_staged(plan: SidePlan, rows: DataFrame) -> None:
    found = Counter({row[0]: row[1] for row in rows.groupBy("_folder").count().collect()})
    for folder in sorted({*plan.folders, *found}):
        if found[folder] != plan.folders[folder]:
            raise RefusedError("check_staged", path=folder, expected=plan.folders[folder], found=found[folder])


def remove_empty(store: Store, root: str, folder: str) -> None:
    while folder != root and not store.entries(folder):
        store.remove(folder)
        folder = folder.rsplit("/", 1)[0]


def swap_files(store: Store, root: str, staging: str, plan: SidePlan, csv_name: str | None) -> None:
    staged = {unquote(entry.name.partition("=")[2]): entry.path for entry in store.entries(staging) if entry.is_folder}
    old = {found.folder: found.files for found in plan.stored}
    for folder in sorted(plan.folders):
        target, going = f"{root}/{folder}", old.get(folder, [])
        if plan.folders[folder]:
            (part,) = (entry for entry in store.entries(staged[folder]) if not entry.name.startswith("."))
            # Taking the old file's name makes the change one step, so that a failure neither loses nor doubles a row.
            path = going[0] if going else f"{target}/{csv_name or part.name}"
            if going:
                store.remove(f"{target}/.{path.rsplit('/', 1)[1]}.crc")
            store.move(part.path, path)
            going = going[1:]
        for path in going:
            store.remove(path)
        if not plan.folders[folder]:
            remove_empty(store, root, target)


def mark_success(store: Store, root: str, plans: list[SidePlan], kind: str, name: str) -> None:
    """Leaves the marker beside each folder's new data, and last at the root of the clean rows."""
    for plan in plans if kind != "delta" else []:
        for folder, rows in sorted(plan.folders.items()):
            if rows:
                store.write(f"{root}/{folder}/{name}", "")
            elif store.exists(f"{root}/{folder}/{name}"):
                store.remove(f"{root}/{folder}/{name}")
                remove_empty(store, root, f"{root}/{folder}")
    store.write(f"{root}/{plans[0].side['base']}/{name}", "")


def commit_delta(root: str, plan: SidePlan, rows: DataFrame) -> None:
    side = plan.side
    keys = side["partition_columns"]

    def ordered(frame: DataFrame) -> DataFrame:
        return frame.sortWithinPartitions(*keys, *ROW_ORDER).select(*column_names(side))

    if not side["table"]:
        for folder in sorted(plan.folders):
            ordered(rows.where(col("_folder") == folder)).write.save(f"{root}/{folder}", "delta", "overwrite")
    # A table that holds every date exists even with no rows, so that queries on it do not fail.
    elif plan.folders or not plan.stored:
        names = ", ".join("'" + re.sub(r"['\\]", r"\\\g<0>", folder) + "'" for folder in sorted(plan.folders))
        writer = ordered(rows).write
        if plan.stored:
            writer = writer.option("replaceWhere", f"{side['folder_sql']} IN ({names})")
        writer.save(f"{root}/{side['table']}", "delta", "overwrite" if plan.stored else "errorifexists", keys)


def stage_side(
    session: Session, store: Store, root: str, staging: str, plan: SidePlan, recipe: Recipe
) -> Callable[[], None]:
    """Prepares and checks a side's rows, and returns the step that puts them in place."""
    rows, kind = outgoing_rows(session, plan), recipe["format"]
    if kind == "delta":
        check_staged(plan, session.cache(rows))
        return partial(commit_delta, root, plan, rows)
    folder = f"{staging}/{plan.side['name']}"
    if any(plan.folders.values()):
        writer = rows.sortWithinPartitions(*ROW_ORDER).select("_folder", *column_names(plan.side)).write
        writer.options(**(CSV_OPTIONS if kind == "csv" else {})).save(folder, kind, partitionBy="_folder")
        check_staged(plan, data_reader(session, plan.side, kind).load(literal_path(folder)))
    return partial(swap_files, store, root, folder, plan, recipe["names"]["csv"] if kind == "csv" else None)
