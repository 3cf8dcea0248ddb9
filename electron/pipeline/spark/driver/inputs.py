"""From the input's paths to the view `judged`."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from urllib.parse import unquote

from pyspark.sql import Row

from .headers import Header, all_ignored, header_notices, ignored_in, read_header
from .model import Message, Recipe, RefusedError, message
from .notices import differing_twin_notices, list_notices, missing_word_notices
from .session import Session
from .store import Entry, Store, literal_path, shown

LINE_COLUMNS = [
    "_metadata.file_path AS path",
    "_metadata.file_block_start AS block",
    "monotonically_increasing_id() AS id",
    r"CASE WHEN endswith(value, '\r') THEN regexp_replace(value, '\r{1,2}\\z', '') ELSE value END AS text",
]
FILE_FIELDS = (
    "path: string, block: long, line_offset: long, "
    "file_index: long, source_file: string, width: int, positions: array<int>, ignored_at: array<int>"
)


def expand_input(store: Store, recipe: Recipe, path: str, notices: list[Message]) -> list[Entry]:
    side_file, data_name = re.compile(recipe["names"]["side_file"]), re.compile(recipe["names"]["input"], re.IGNORECASE)
    if not store.exists(path):
        matches = [entry for entry in store.matches(path) if not entry.is_folder and not side_file.match(entry.name)]
        if not matches:
            raise RefusedError("glob_empty" if re.search(r"[*?\[{]", path) else "input_missing", path=shown(path))
        return matches
    entries = store.entries(path)
    if [entry.path for entry in entries] == [store.qualified(path)]:
        return entries
    for entry in entries:
        is_partition = entry.is_folder and re.match(recipe["names"]["input_partition"], entry.name)
        if is_partition or entry.name.startswith("_committed_"):
            raise RefusedError("spark_folder", path=shown(path), name=entry.name)
    visible = [entry for entry in entries if not side_file.match(entry.name)]
    taken = [entry for entry in visible if not entry.is_folder and data_name.search(entry.name)]
    if not taken:
        raise RefusedError("folder_empty", path=shown(path))
    if len(taken) < len(visible):
        names = ", ".join(entry.name for entry in visible if entry not in taken)
        notices.append(message("files_ignored", folder=shown(path), names=names))
    return taken


def names_of(file: Entry) -> list[str]:
    """Its name, and then that with one folder more each time."""
    parts = shown(file.path).split("/")
    return ["/".join(parts[-kept:]) for kept in range(1, len(parts) + 1)]


def distinct_names(files: list[Entry]) -> list[str]:
    """For each, as much of its path as tells it from the other inputs of its name."""
    uses = Counter(name.lower() for file in files for name in names_of(file))
    return [next((name for name in names_of(file) if uses[name.lower()] == 1), file.path) for file in files]


def find_inputs(store: Store, recipe: Recipe, paths: list[str], notices: list[Message]) -> list[Entry]:
    files = {entry.path: entry for path in paths for entry in expand_input(store, recipe, path, notices)}
    for file in files.values():
        if file.name.startswith(("_", ".")):
            raise RefusedError("spark_hidden_name", path=shown(file.path))
    found = list(files.values())
    return [file._replace(name=unicodedata.normalize("NFC", name)) for file, name in zip(found, distinct_names(found))]


def number_lines(session: Session, recipe: Recipe, files: list[Entry]) -> list[Header]:
    """Makes the view `files`: for each block of a file, its columns and what turns an id into a line number."""
    blocks: dict[str, list[Row]] = {}
    for block in session.summary("blocks"):
        blocks.setdefault(shown(unquote(block.path)), []).append(block)
    separators = recipe["separators"]
    headers: list[Header] = []
    table: list[dict[str, object]] = []
    for index, file in enumerate(files):
        path = shown(file.path)
        if path not in blocks:
            raise RefusedError("input_empty", path=path)
        header = read_header(recipe, path, blocks[path][0].text, separators)
        separators = [header.separator]
        headers.append(header)
        about = {
            "file_index": index,
            "source_file": file.name,
            "width": len(header.headings),
            "positions": header.positions,
            "ignored_at": [ignored_in(header).get(heading, -1) for heading in all_ignored(headers)],
        }
        line = 1
        for block in blocks[path]:
            table.append({"path": block.path, "block": block.block, "line_offset": line - block.id, **about})
            line += block.n
    session.table(table, FILE_FIELDS).createOrReplaceTempView("files")
    session.arguments.update(separator=separators[0], separator_pattern=f"\\x{ord(separators[0]):02x}")
    return headers


def judge_inputs(session: Session, recipe: Recipe, files: list[Entry], notices: list[Message]) -> None:
    text = session.spark.read.text([literal_path(file.path) for file in files], lineSep="\n")
    # The ids hold only for one way of splitting the files, which the cache pins.
    lines = session.cache(text.selectExpr(*LINE_COLUMNS))
    lines.createOrReplaceTempView("lines")
    headers = number_lines(session, recipe, files)
    session.define(*[f"list_{at}" for at in range(len(recipe["lists"]))])
    session.define("numbered", "records", "corrected", "parsed")
    if recipe["needs_outliers"]:
        # Spark would push their filter down through every step of the parsing, and never finish planning.
        session.without_plan(session.query("parsed")).createOrReplaceTempView("parsed")
    session.define("compared")
    session.cache(session.without_plan(session.query("judged"))).createOrReplaceTempView("judged")
    doubts = {row.file_index: row for row in session.summary("doubts")}
    lines.unpersist()
    missing_words = missing_word_notices(session, files)
    for index, file in enumerate(files):
        notices += header_notices(recipe, file.name, headers[index])
        if index not in doubts:
            notices.append(message("no_rows", file=file.name))
        elif found := doubts[index].found:
            raise RefusedError(found.code, path=shown(file.path), line=found.line, key=found.key)
        elif doubts[index].has_short_years:
            first, last = doubts[index].first_date or "—", doubts[index].last_date or "—"
            notices.append(message("short_years", file=file.name, first=first, last=last))
        notices += [missing_words[index]] if index in missing_words else []
    notices += differing_twin_notices(session, all_ignored(headers)) + list_notices(session)
    session.define("exported")
