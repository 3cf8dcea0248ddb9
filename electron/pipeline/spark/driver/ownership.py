"""What the output folder holds, and whether this job may write there."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from typing import NamedTuple

from .model import Recipe, RefusedError
from .store import Store, shown


class DataFolder(NamedTuple):
    folder: str
    format: str
    # Empty for a Delta table, whose log names its files.
    files: list[str]


def find_data(store: Store, recipe: Recipe, root: str, folder: str) -> Iterator[DataFolder]:
    names = recipe["names"]
    entries = store.entries(f"{root}/{folder}")
    if any(entry.name == names["delta_log"] for entry in entries):
        if store.entries(f"{root}/{folder}/{names['delta_log']}"):
            yield DataFolder(folder, "delta", [])
        return
    by_format = {
        "csv": [entry.path for entry in entries if entry.name == names["csv"]],
        "parquet": [entry.path for entry in entries if re.match(names["parquet"], entry.name)],
    }
    yield from (DataFolder(folder, kind, files) for kind, files in by_format.items() if files)
    for entry in entries:
        if entry.is_folder and not entry.name.startswith((".", "_")) and folder.count("/") < recipe["deepest_folder"]:
            yield from find_data(store, recipe, root, f"{folder}/{entry.name}")


def read_owner(store: Store, root: str, recipe: Recipe) -> dict[str, object] | None:
    path = f"{root}/{recipe['paths']['owner']}"
    if not store.exists(path):
        return None
    try:
        owner: dict[str, object] = json.loads("".join(store.lines(path, 50)))
        version = owner["version"]
    except (ValueError, KeyError, TypeError) as error:
        raise RefusedError("state_damaged", path=shown(path)) from error
    if version != recipe["owner"]["version"]:
        raise RefusedError("state_too_new", path=shown(path))
    return owner


def claim_output(store: Store, root: str, recipe: Recipe) -> dict[str, list[DataFolder]]:
    """Each side's stored data. An output folder holds one profile in one format."""
    if store.exists(f"{root}/{recipe['paths']['journal']}"):
        raise RefusedError("spark_export_pending", path=shown(root))
    bases = [side["base"] for side in recipe["sides"]]
    tops = {"processed", "rejected", *(base.split("/")[0] for base in bases)}
    data = [found for top in sorted(tops) for found in find_data(store, recipe, root, top)]
    stored = {
        side["name"]: [
            found
            for found in data
            if found.format == recipe["format"] and re.fullmatch(side["folder_pattern"], found.folder)
        ]
        for side in recipe["sides"]
    }
    wanted, owner = recipe["owner"], read_owner(store, root, recipe)
    if owner == wanted:
        return stored

    suggestion = f"{shown(root)}-{wanted['profile']}-{wanted['format']}"
    if owner and data:
        profile, kind = str(owner.get("profile")), str(owner.get("format"))
        is_layout = (profile, kind) == (wanted["profile"], wanted["format"])
        code = "folder_other_layout" if is_layout else "folder_other_profile"
        raise RefusedError(code, path=shown(root), profile=profile, format=kind, suggestion=suggestion)
    ours = {(found.folder, found.format) for folders in stored.values() for found in folders}
    for folder, kind, _ in data:
        overlaps = any(f"{folder}/".startswith(f"{base}/") or base.startswith(f"{folder}/") for base in bases)
        is_dataset = kind == "delta" or any(re.match(recipe["names"]["partition"], name) for name in folder.split("/"))
        if overlaps and is_dataset and (folder, kind) not in ours:
            raise RefusedError("folder_other_data", path=shown(f"{root}/{folder}"), format=kind, suggestion=suggestion)
    return stored
