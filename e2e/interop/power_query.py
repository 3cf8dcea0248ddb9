"""Runs a query in pqtools, a third party's interpreter of M. It is not Power Query.

pqtools reads no folder, Parquet file or Delta table, and knows no culture. The functions here stand in for those four,
as Microsoft's reference describes them. Its own functions do all the rest.
"""

import datetime
from decimal import Decimal
from pathlib import Path
from typing import Any

import pyarrow.parquet
from deltalake import DeltaTable
from pqtools.evaluate import BUILTINS, evaluate

Table = list[dict[str, Any]]


class Listing(Table):
    """A folder's entries, each with the bytes of a file or the listing of a subfolder."""

    def __init__(self, path: Path) -> None:
        self.path = path
        super().__init__(
            {"Name": entry.name, "Content": Listing(entry) if entry.is_dir() else entry.read_bytes()}
            for entry in sorted(path.iterdir())
        )


def as_m_value(value: object) -> object:
    if isinstance(value, Decimal):
        return float(value)
    return value.replace(tzinfo=None) if isinstance(value, datetime.datetime) else value


def as_m_table(table: pyarrow.Table) -> Table:
    return [{name: as_m_value(value) for name, value in row.items()} for row in table.to_pylist()]


def with_types(arguments: list[Any], context: Any) -> Any:
    """Without a culture, pqtools reads numbers and dates as en-US does."""
    table, types, culture = arguments
    if culture != "en-US":
        raise ValueError(f"The culture is {culture}")
    return BUILTINS["Table.TransformColumnTypes"]([table, types], context)


STAND_INS = {
    "Folder.Contents": lambda arguments, _: Listing(Path(arguments[0])),
    "Parquet.Document": lambda arguments, _: as_m_table(pyarrow.parquet.read_table(pyarrow.BufferReader(arguments[0]))),
    "DeltaLake.Table": lambda arguments, _: as_m_table(
        DeltaTable(arguments[0].path).to_pyarrow_table(engine="datafusion")
    ),
    "Table.TransformColumnTypes": with_types,
}


def run_query(query: str) -> Table:
    rows: Table = evaluate(query, bindings=STAND_INS)
    return rows
