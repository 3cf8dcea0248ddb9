"""The shapes of the recipe and of a run, and the job's messages."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import NamedTuple, TypedDict


class InputColumn(TypedDict):
    name: str
    mapped: str | None
    headings: list[str]
    spellings: list[str]


class Side(TypedDict):
    name: str
    base: str
    folder_pattern: str
    columns: dict[str, str]
    # These three are set where the side is one partitioned Delta table.
    table: str | None
    partition_columns: list[str]
    folder_sql: str | None


class Recipe(TypedDict):
    inputs: list[str]
    output: str
    format: str
    start_date: str | None
    end_date: str | None
    countries: list[str] | None
    selections: object
    country_codes: str
    separators: list[str]
    columns: list[InputColumn]
    linking_words: list[str]
    qualifiers: list[str]
    code_headings: list[str]
    known_ignored: list[str]
    # The names, or the patterns for the names, of files and folders.
    names: dict[str, str]
    deepest_folder: int
    severities: dict[str, str]
    lists: list[dict[str, object]]
    needs_outliers: bool
    max_ratio: dict[str, float | None]
    corrections: int
    # They are a folder's, so it is no news that some fit nothing.
    corrections_stand: bool
    max_rejected_ratio: float | None
    checks: dict[str, str]
    sides: list[Side]
    paths: dict[str, str]
    success_marker: str | None
    owner: dict[str, object]
    quality_metrics: dict[str, str]
    notices: list[dict[str, str]]
    messages: dict[str, str]
    version: str
    metrics_version: int
    settings: dict[str, object]


class Options(NamedTuple):
    inputs: list[str]
    output: str
    start_date: str | None
    end_date: str | None
    countries: list[str] | None
    dry_run: bool


class Message(TypedDict):
    code: str
    params: Mapping[str, str | float | Message]


def message(code: str, **params: str | float | Message) -> Message:
    return {"code": code, "params": params}


class RefusedError(Exception):
    """A failure that says what happened, where, and what to do."""

    def __init__(self, code: str, **params: str | float | Message) -> None:
        super().__init__(code)
        self.reason = message(code, **params)


def wording(recipe: Recipe, told: Message) -> str:
    """Fills in the few forms of ICU MessageFormat that the job's messages use."""

    def fill(found: re.Match[str]) -> str:
        value = told["params"][found["name"]]
        if isinstance(value, dict):
            return wording(recipe, value)
        if found["one"]:
            return found["one" if value == 1 else "other"].replace("#", f"{value:,}")
        if "percent" in found[0]:
            return f"{value:.1%}"
        return value if isinstance(value, str) else f"{value:,}"

    pattern = r"\{(?P<name>\w+)(?:, plural, one \{(?P<one>.*?)\} other \{(?P<other>.*?)\}|, number[^}]*)?\}"
    return re.sub(pattern, fill, recipe["messages"][told["code"]])
