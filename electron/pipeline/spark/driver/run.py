"""One run: read, check, plan, stage, publish."""

from __future__ import annotations

import json
import time
import uuid

from .inputs import find_inputs, judge_inputs
from .metrics import count_rows, metrics_of, run_checks
from .model import Message, Options, Recipe, RefusedError
from .ownership import claim_output
from .plan import SidePlan, plan_side
from .publish import mark_success, stage_side
from .session import Session
from .store import Entry, Store, shown


def as_json(value: object) -> str:
    return json.dumps(value, indent=2, ensure_ascii=False) + "\n"


def check_input_is_safe(files: list[Entry], plans: list[SidePlan]) -> None:
    going = {path for plan in plans for found in plan.stored if found.folder in plan.folders for path in found.files}
    for file in files:
        if file.path in going:
            raise RefusedError("input_in_output", path=shown(file.path))


def run_job(session: Session, recipe: Recipe, options: Options, started: float) -> dict[str, object]:
    timestamp = time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime())
    session.arguments.update(
        run_time=timestamp,
        start_date=options.start_date or "",
        end_date=options.end_date or "",
        countries=",".join(options.countries or []),
    )
    for path in [*options.inputs, options.output]:
        if path.startswith("\\\\"):
            raise RefusedError("spark_share", path=path)
    store = Store(session.spark)
    root = store.qualified(options.output)
    notices: list[Message] = []
    files = find_inputs(store, recipe, options.inputs, notices)
    stored = claim_output(store, root, recipe)
    judge_inputs(session, recipe, files, notices)
    figures = count_rows(session, recipe, notices)
    run_checks(session, recipe, figures)
    plans = [plan_side(session, store, root, side, stored[side["name"]]) for side in recipe["sides"]]
    check_input_is_safe(files, plans)

    def metrics_now() -> dict[str, object]:
        timing = {"timestamp": timestamp, "execution_time_seconds": round(time.monotonic() - started, 3)}
        return {**metrics_of(recipe, options, files, figures, plans, notices), **timing}

    if options.dry_run:
        return metrics_now()
    staging = f"{root}/{recipe['paths']['staging']}/spark-{uuid.uuid4()}"

    def save(name: str, value: object) -> None:
        store.write(f"{staging}/{name}", as_json(value))
        store.move(f"{staging}/{name}", f"{root}/{recipe['paths'][name]}")

    try:
        # Both sides pass their check before either changes.
        steps = [stage_side(session, store, root, staging, plan, recipe) for plan in plans]
        save("owner", recipe["owner"])
        for step in steps:
            step()
        metrics = metrics_now()
        save("metrics", metrics)
        if recipe["success_marker"]:
            mark_success(store, root, plans, recipe["format"], recipe["success_marker"])
        return metrics
    finally:
        store.remove(staging)
