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


def words_of(recipe: Recipe, heading: str) -> list[str]:
    plain = "".join(sign for sign in unicodedata.normalize("NFD", heading) if not unicodedata.combining(sign))
    words = re.findall(r"[a-z0-9]+", re.sub(r"([a-z])([A-Z])", r"\1 \2", plain).lower())
    return [word for word in words if word not in recipe["linking_words"]]


def heading_key(recipe: Recipe, heading: str) -> str:
    return "".join(words_of(recipe, heading)) or heading


def may_hold_codes(recipe: Recipe, column: InputColumn, heading: str) -> bool:
    """Beside `Cód. material`, the column `Material` holds descriptions."""
    words = words_of(recipe, re.sub(r"\(.*\)", "", heading))
    core = [word for word in words if word not in recipe["qualifiers"]]
    is_of_codes = core != words or heading.lower() in recipe["code_headings"]
    return is_of_codes and "".join(core) in column["spellings"] and heading not in recipe["known_ignored"]


def position_of(recipe: Recipe, column: InputColumn, headings: list[str]) -> int:
    """The recipe's mapping comes first, then the heading that Tamiz recognised, then the column's own name."""
    mapped = column["mapped"]
    tries = [[at for at, heading in enumerate(headings) if mapped in (heading, f"#{at + 1}")]]
    for wanted in ([mapped] if mapped else []) + column["headings"]:
        key = heading_key(recipe, wanted)
        tries.append([at for at, heading in enumerate(headings) if heading_key(recipe, heading) == key])
    found = next((positions for positions in tries if positions), [])
    rivals = [at for at, heading in enumerate(headings) if not mapped and may_hold_codes(recipe, column, heading)]
    return found[0] if len(found) == 1 and set(rivals) <= set(found) else -1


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


def ignored_in(header: Header) -> dict[str, int]:
    return {heading: at for at, heading in enumerate(header.headings) if heading and at not in header.positions}


def all_ignored(headers: list[Header]) -> list[str]:
    return list(dict.fromkeys(heading for header in headers for heading in ignored_in(header)))


def header_notices(recipe: Recipe, file: str, header: Header) -> list[Message]:
    used = [(column, header.headings[header.positions[at]]) for at, column in enumerate(recipe["columns"])]
    renamed = [
        f"{heading} → {column['name']}"
        for column, heading in used
        if not column["mapped"] and heading_key(recipe, heading) != heading_key(recipe, column["name"])
    ]
    found = [("columns_ignored", list(ignored_in(header))), ("columns_matched", renamed)]
    return [message(code, file=file, columns=", ".join(names)) for code, names in found if names]
