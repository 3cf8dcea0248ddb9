"""Finds the columns in a file's first line."""

from __future__ import annotations

import csv
import re
import unicodedata
from typing import NamedTuple

from .model import InputColumn, Message, Recipe, RefusedError, message


class Header(NamedTuple):
    separator: str
    headings: list[str]
    # -1 where no single heading fits.
    positions: list[int]


def heading_key(recipe: Recipe, heading: str) -> str:
    plain = "".join(sign for sign in unicodedata.normalize("NFD", heading) if not unicodedata.combining(sign))
    words = re.findall(r"[a-z0-9]+", re.sub(r"([a-z])([A-Z])", r"\1 \2", plain).lower())
    return "".join(word for word in words if word not in recipe["linking_words"]) or heading


def position_of(recipe: Recipe, column: InputColumn, headings: list[str]) -> int:
    """The recipe's mapping comes first, then the column's own name, then the heading that Tamiz recognised."""
    mapped = column["mapped"]
    tries = [[at for at, heading in enumerate(headings) if mapped in (heading, f"#{at + 1}")]]
    for wanted in ([mapped] if mapped else []) + column["headings"]:
        key = heading_key(recipe, wanted)
        tries.append([at for at, heading in enumerate(headings) if heading_key(recipe, heading) == key])
    found = next((positions for positions in tries if positions), [])
    return found[0] if len(found) == 1 else -1


def read_header(recipe: Recipe, path: str, line: str, separators: list[str]) -> Header:
    if re.search("[\0\r\ufffd]", line):
        raise RefusedError("spark_not_text", path=path, line=1)

    def split_at(separator: str) -> Header:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=separator != " "), [])
        headings = [unicodedata.normalize("NFC", cell.strip()) for cell in cells]
        return Header(separator, headings, [position_of(recipe, column, headings) for column in recipe["columns"]])

    header = min(map(split_at, separators), key=lambda tried: tried.positions.count(-1))
    missing = [recipe["columns"][at]["name"] for at, position in enumerate(header.positions) if position < 0]
    if missing:
        raise RefusedError("spark_header", path=path, missing=", ".join(missing), first=missing[0])
    return header


def header_notices(recipe: Recipe, file: str, header: Header) -> list[Message]:
    ignored = [heading for at, heading in enumerate(header.headings) if heading and at not in header.positions]
    used = [(column, header.headings[header.positions[at]]) for at, column in enumerate(recipe["columns"])]
    renamed = [
        f"{heading} → {column['name']}"
        for column, heading in used
        if not column["mapped"] and heading_key(recipe, heading) != heading_key(recipe, column["name"])
    ]
    found = [("columns_ignored", ignored), ("columns_matched", renamed)]
    return [message(code, file=file, columns=", ".join(names)) for code, names in found if names]
