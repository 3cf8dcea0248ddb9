"""The job's arguments and exit codes."""

from __future__ import annotations

import argparse
import datetime
import json
import re
import sys
import time
from collections.abc import Mapping
from pathlib import Path

from .model import Options, Recipe, RefusedError, wording
from .run import run_job
from .session import open_session

EXIT_UNUSABLE = 1
EXIT_CHECK_FAILED = 3


def date(text: str) -> str | None:
    """Named for argparse, which reports an "invalid date value"."""
    if not text:
        return None
    if not re.fullmatch(r"\d{8}|\d{4}-\d\d-\d\d", text):
        raise ValueError(text)
    return datetime.datetime.strptime(text.replace("-", ""), "%Y%m%d").date().isoformat()


def parse_arguments(recipe: Recipe) -> tuple[Options, Path | None]:
    parser = argparse.ArgumentParser(description="Cleans product deliveries. The defaults are the recipe's.")
    parser.add_argument("--input", nargs="+", action="extend", help="files, folders or globs")
    parser.add_argument("--output", default=recipe["output"], help="the output folder")
    for edge, default in (("start", recipe["start_date"]), ("end", recipe["end_date"])):
        flags = (f"--{edge}-date", f"--{edge}_date")
        parser.add_argument(*flags, type=date, default=default, help='YYYYMMDD or YYYY-MM-DD; "" for no limit')
    parser.add_argument("--country", action="append", help='such as GT or GT,SV; "" for all')
    parser.add_argument("--dry-run", action="store_true", help="give the figures and the plan, and write nothing")
    parser.add_argument("--result", type=Path, help="a local file for the metrics or the error, as JSON")
    given = parser.parse_args()

    codes = re.findall(r"[^,\s]+", ",".join(given.country or recipe["countries"] or []).upper())
    for code in codes:
        if code not in recipe["country_codes"].split():
            parser.error(f"--country: {code} is no ISO 3166-1 alpha-2 code")
    if given.start_date and given.end_date and given.start_date > given.end_date:
        parser.error("the start date is after the end date")
    inputs = given.input or recipe["inputs"]
    if not inputs or not all([*inputs, given.output]):
        parser.error("--input and --output each need a path")
    countries = list(dict.fromkeys(codes)) or None
    return Options(inputs, given.output, given.start_date, given.end_date, countries, given.dry_run), given.result


def main(recipe: Recipe, statements: Mapping[str, str]) -> None:
    started = time.monotonic()
    options, result = parse_arguments(recipe)
    try:
        with open_session(statements, recipe["format"] == "delta") as session:
            metrics = run_job(session, recipe, options, started)
    except RefusedError as error:
        if result:
            result.write_text(json.dumps({"error": error.reason}))
        print(f"Error: {wording(recipe, error.reason)}", file=sys.stderr)
        sys.exit(EXIT_CHECK_FAILED if error.reason["code"].startswith("check_") else EXIT_UNUSABLE)
    if result:
        result.write_text(json.dumps({"metrics": metrics}))
    else:
        print(json.dumps(metrics, indent=2))
