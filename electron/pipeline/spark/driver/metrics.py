"""The run's figures, checks and metrics."""

from __future__ import annotations

from typing import NamedTuple

from .model import Message, Options, Recipe, RefusedError, message, wording
from .plan import SidePlan
from .session import Session
from .store import Entry, shown


class Figures(NamedTuple):
    rows: dict[str, int]
    primaries: dict[str, int]
    totals: dict[str, int]
    # Also of the rules that are off.
    catches: dict[str, int]
    correction_uses: list[int]


def count_rows(session: Session, recipe: Recipe, notices: list[Message]) -> Figures:
    (found,) = session.summary("figures")
    rows = {key: found[key] for key in ("read", "rejected", "filtered_out", "exported", "warned")}
    used = {row.fix: row.n for row in session.summary("correction_uses")} if recipe["corrections"] else {}
    uses = [used.get(index, 0) for index in range(recipe["corrections"])]
    unused = [str(index + 1) for index, cells in enumerate(uses) if not cells]
    if found.rounded:
        notices.append(message("amounts_rounded", count=found.rounded))
    if unused and not recipe["corrections_stand"]:
        notices.append(message("corrections_unused", count=len(unused), numbers=", ".join(unused)))
    if rows["read"] and not rows["exported"]:
        notices.append(message("filters_match_nothing" if rows["filtered_out"] else "all_rejected"))
    return Figures(rows, found.primaries, found.totals, found.catches, uses)


def run_checks(session: Session, recipe: Recipe, figures: Figures) -> None:
    read, rejected, filtered, exported, _ = figures.rows.values()
    if read != rejected + filtered + exported:
        raise RefusedError("check_sum", read=read, rejected=rejected, filtered=filtered, exported=exported)
    limit = recipe["max_rejected_ratio"]
    if limit is not None and read and rejected / read > limit:
        raise RefusedError("check_ratio", rejected=rejected, read=read, ratio=rejected / read, limit=str(limit))
    for rule, most in recipe["max_ratio"].items():
        failed = figures.catches[rule]
        if most is not None and read and failed / read > most:
            share = failed / read
            raise RefusedError("check_rule_ratio", rule=rule, failed=failed, read=read, ratio=share, limit=str(most))
    for check, about in recipe["checks"].items():
        ((count, earliest),) = session.summary(f"check_{check}")
        if count:
            _, line, file = earliest
            raise RefusedError("check_rows", count=count, check=f"{check} ({about})", file=file, line=line)


def plan_entries(plans: list[SidePlan]) -> list[dict[str, object]]:
    """What becomes of each slice."""
    actions: dict[tuple[str | None, str | None], set[str]] = {}
    counts: dict[tuple[str | None, str | None, str, str], int] = {}
    for plan in plans:
        fates = [(group, "replaced" if group.replaced else "kept") for group in plan.stored_groups]
        for group, fate in fates + [(group, "new") for group in plan.new_groups]:
            actions.setdefault((group.date, group.country), set()).add(fate)
            for moment in {"replaced": ["before"], "kept": ["before", "after"], "new": ["after"]}[fate]:
                key = (group.date, group.country, moment, plan.side["name"])
                counts[key] = counts.get(key, 0) + group.n
    sides = [plan.side["name"] for plan in plans]
    return [
        {
            "date": date,
            "country": country,
            "action": next(fate for fate in ("replaced", "new", "kept") if fate in actions[date, country]),
            "before": {side: counts.get((date, country, "before", side), 0) for side in sides},
            "after": {side: counts.get((date, country, "after", side), 0) for side in sides},
        }
        for date, country in sorted(actions, key=lambda key: (key[0] or "~", key[1] or "~"))
    ]


def compact(date: str | None) -> str | None:
    return date and date.replace("-", "")


def metrics_of(
    recipe: Recipe,
    options: Options,
    files: list[Entry],
    figures: Figures,
    plans: list[SidePlan],
    notices: list[Message],
) -> dict[str, object]:
    rows, countries, clean = figures.rows, options.countries, plans[0]
    unused = figures.correction_uses.count(0)
    settings = {
        **recipe["settings"],
        "filters": {
            "start_date": options.start_date,
            "end_date": options.end_date,
            "country": countries,
            "selections": recipe["selections"],
        },
    }
    if (options.inputs, options.output) != (recipe["inputs"], recipe["output"]):
        settings["paths"] = {"input": options.inputs, "mended": [], "output": options.output}
    return {
        "status": "SUCCESS",
        "environment": settings["environment"],
        "profile": settings["profile"],
        "filters_applied": {
            "start_date": compact(options.start_date),
            "end_date": compact(options.end_date),
            "country": countries[0] if countries and len(countries) == 1 else countries,
        },
        "quality_metrics": {
            "registros_iniciales": rows["read"],
            **{name: figures.primaries[rule] for name, rule in recipe["quality_metrics"].items()},
            "registros_finales": rows["read"] - rows["rejected"],
        },
        "rows": rows,
        "rules": {
            rule: {"severity": severity, "primary": figures.primaries[rule], "total": figures.totals[rule]}
            for rule, severity in recipe["severities"].items()
        },
        "corrections": {
            "applied": len(figures.correction_uses) - unused,
            "unused": unused,
            "cells": sum(figures.correction_uses),
        },
        "output_info": {
            "output_path": f"{shown(options.output).rstrip('/')}/{clean.side['base']}",
            "partitions_created": len({group.folder for group in clean.new_groups}),
            "dates": sorted({group.date.replace("-", "") for group in clean.new_groups}),
        },
        "notices": recipe["notices"] + [{"code": told["code"], "message": wording(recipe, told)} for told in notices],
        "inputs": [{"name": file.name, "path": shown(file.path), "size": file.size} for file in files],
        **({"lists": recipe["lists"]} if recipe["lists"] else {}),
        "dry_run": options.dry_run,
        **({"plan": plan_entries(plans)} if options.dry_run else {}),
        "version": recipe["version"],
        "metrics_version": recipe["metrics_version"],
        "settings": settings,
    }
