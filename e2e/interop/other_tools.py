"""Runs other people's readers and writers for the tests.

Each line of standard input is `[name, arguments]`, and gets one line of JSON in reply.
"""

import datetime
import json
import sys
from collections.abc import Callable
from decimal import Decimal
from pathlib import Path
from typing import Any

import openpyxl
import pandas
import polars
import pyarrow
import pyarrow.csv
import pyarrow.dataset
import pyarrow.parquet
from deltalake import DeltaTable, QueryBuilder, write_deltalake
from power_query import run_query
from python_calamine import CalamineWorkbook

Reply = dict[str, Any]

FIRST_ROWS = 100


def as_text(value: object) -> str:
    """The value as Tamiz writes it in CSV."""
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, Decimal):
        digits = f"{value:f}"
        return digits.rstrip("0").rstrip(".") if "." in digits else digits
    if isinstance(value, datetime.datetime):
        return value.isoformat().replace("+00:00", "Z")
    return str(value)


def described(table: pyarrow.Table) -> Reply:
    return {
        "types": {field.name: str(field.type).removesuffix("_view") for field in table.schema},
        "rows": [{name: as_text(value) for name, value in row.items()} for row in table.to_pylist()],
    }


def arrow_parquet(path: str) -> Reply:
    return described(pyarrow.parquet.read_table(path))


def pandas_parquet(path: str) -> Reply:
    # pyarrow cannot give pandas a partition with no value as a category, which is its default.
    has_undated = any(Path(path).glob("*=__HIVE_DEFAULT_PARTITION__"))
    frame = pandas.read_parquet(path, dtype_backend="pyarrow") if has_undated else pandas.read_parquet(path)
    return described(pyarrow.Table.from_pandas(frame))


def arrow_csv(path: str) -> Reply:
    return described(pyarrow.csv.read_csv(path, parse_options=pyarrow.csv.ParseOptions(newlines_in_values=True)))


def pandas_csv(path: str) -> Reply:
    return described(pyarrow.Table.from_pandas(pandas.read_csv(path, dtype=str, keep_default_na=False)))


def delta(path: str, version: int | None = None) -> Reply:
    table = DeltaTable(path, version=version)
    return {**described(table.to_pyarrow_table(engine="datafusion")), "version": table.version()}


def delta_query(path: str, query: str) -> Reply:
    """The query engine skips files by their statistics."""
    return described(pyarrow.table(QueryBuilder().register("t", DeltaTable(path)).execute(query).read_all()))


def delta_filter_faults(path: str) -> Reply:
    """Filters on each value of each column with both engines, which skip files by their statistics."""
    table = DeltaTable(path)
    dataset = table.to_pyarrow_dataset()
    whole = dataset.to_table()
    faults = []
    for name in whole.column_names:
        values = whole[name].to_pylist()
        for value in set(values) - {None}:
            condition = pyarrow.dataset.field(name) == pyarrow.scalar(value, whole[name].type)
            found = {"pyarrow": dataset.to_table(filter=condition).num_rows}
            # This engine's filters take no decimals; `delta_query` tries those.
            if not isinstance(value, Decimal):
                found["datafusion"] = table.to_pyarrow_table(filters=[(name, "=", value)], engine="datafusion").num_rows
            if set(found.values()) != {values.count(value)}:
                faults.append({"column": name, "value": as_text(value), **found})
    return {"rows": faults, "types": dict.fromkeys(whole.column_names, "")}


def delta_allow_deletion_vectors(path: str) -> None:
    DeltaTable(path).alter.set_table_properties({"delta.enableDeletionVectors": "true"})


def rewrite_with_int96(path: str) -> None:
    """As Spark writes timestamps by default."""
    table = pyarrow.parquet.ParquetFile(path).read()
    pyarrow.parquet.write_table(table, path, use_deprecated_int96_timestamps=True, store_schema=False)


def delta_copy_country(path: str, source: str, target: str) -> None:
    rows = DeltaTable(path).to_pyarrow_table(engine="datafusion")
    copies = [{**row, "cod_pais": target} for row in rows.to_pylist() if row["cod_pais"] == source]
    write_deltalake(path, pyarrow.Table.from_pylist(copies, schema=rows.schema), mode="append")


def delta_checkpoint_and_clean(path: str) -> None:
    DeltaTable(path).alter.set_table_properties({"delta.logRetentionDuration": "interval 0 seconds"})
    table = DeltaTable(path)
    table.create_checkpoint()
    table.cleanup_metadata()


def delta_compact(path: str) -> None:
    DeltaTable(path).optimize.compact()


def delta_vacuum(path: str) -> None:
    DeltaTable(path).vacuum(retention_hours=0, enforce_retention_duration=False, dry_run=False, full=True)


def write_workbook(source: str, path: str) -> None:
    """Saves a CSV file of deliveries with real date and number cells, under a title."""
    frame = pandas.read_csv(source, dtype={"ruta": str, "material": str}, parse_dates=["fecha_proceso"])
    book = openpyxl.Workbook()
    sheet = book.create_sheet("Entregas")
    sheet.append(["Entregas de producto"])
    sheet.append(list(frame.columns))
    for row in frame.itertuples(index=False):
        sheet.append([None if pandas.isna(value) else value for value in row])
    book.save(path)


def read_workbook(path: str) -> Reply:
    """The first sheet, with each cell as its Python type and its value. `types` tells of the sheets."""
    book = openpyxl.load_workbook(path)
    sheet = book.worksheets[0]
    header, *rows = sheet.iter_rows()

    def typed(cell: Any) -> str:
        return f"{'formula' if cell.data_type == 'f' else type(cell.value).__name__} {as_text(cell.value)}"

    return {
        "types": {"frozen": sheet.freeze_panes, "filter": sheet.auto_filter.ref},
        "rows": [{str(name.value): typed(cell) for name, cell in zip(header, row, strict=True)} for row in rows],
    }


def calamine_workbook(path: str) -> Reply:
    """The first sheet, like `read_workbook`. `types` gives each sheet's number of rows, so all of them are read."""
    book = CalamineWorkbook.from_path(path)
    sheets = {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}
    header, *rows = sheets[book.sheet_names[0]]
    return {
        "types": {name: str(len(cells)) for name, cells in sheets.items()},
        "rows": [
            {str(name): f"{type(value).__name__} {as_text(value)}" for name, value in zip(header, row, strict=True)}
            for row in rows[:FIRST_ROWS]
        ],
    }


def manual_line(imports: str, line: str, clean: str) -> Reply:
    """Runs one of the manual's lines, which gives a table of pandas, pyarrow or Polars."""
    names: dict[str, Any] = {"clean": clean}
    exec(imports, names)
    table = eval(line, names)
    if isinstance(table, pandas.DataFrame):
        return described(pyarrow.Table.from_pandas(table, preserve_index=False))
    return described(table.to_arrow() if isinstance(table, polars.DataFrame) else table)


def power_query(query: str) -> Reply:
    """`types` has the kinds of value in each column."""
    rows = run_query(query)

    def is_number(value: object) -> bool:
        return type(value) in (int, float)

    def kinds_in(name: str) -> str:
        values = [row[name] for row in rows if row[name] is not None]
        return ",".join(sorted({"number" if is_number(value) else type(value).__name__ for value in values}))

    return {
        "types": {name: kinds_in(name) for name in rows[0]},
        "rows": [
            {name: as_text(Decimal(repr(value)) if is_number(value) else value) for name, value in row.items()}
            for row in rows
        ],
    }


def main() -> None:
    for line in sys.stdin:
        name, arguments = json.loads(line)
        tool: Callable[..., Reply | None] = globals()[name]
        try:
            reply = tool(*arguments) or {}
        except Exception as error:
            reply = {"error": repr(error)}
        print(json.dumps(reply), flush=True)


if __name__ == "__main__":
    main()
