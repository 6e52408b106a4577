"""From fitted problems to the result that is printed, plotted and saved."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from simcore.arrays import Array
from simcore.case.model import Case
from simcore.results.model import Result, Table
from simcore.workflows.calibration.fit import CONFIDENCE, FOLDS, ONE_BY_ONE, Fit, fit
from simcore.workflows.calibration.problem import Problem
from simcore.workflows.references import Reference, references_table

_STATISTICS = ("mean", "rms", "lowest", "highest")


@dataclass(frozen=True)
class Plan:
    """The problems of a calibration, and whatever else it found in the references."""

    problems: list[Problem]
    tables: dict[str, Table] = field(default_factory=dict)
    summary: dict[str, Any] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


def calibration_result(title: Case, plan: Plan, references: list[Reference], resamples: int) -> Result:
    """`title` carries the name and the seed; the cases themselves stay with their references."""
    fits = [fit(problem, title.seed, resamples) for problem in plan.problems]
    summary = {found.problem.name: _described(found) for found in fits}
    tables = {"coefficients": _coefficient_table(fits, resamples), "errors": _error_table(summary)} | plan.tables
    tables |= {f"points_{found.problem.name}": _point_table(found) for found in fits}
    return Result(
        "calibrate",
        title,
        tables=tables | {"references": references_table(references)},
        summary={"fits": summary, "confidence": CONFIDENCE, "resamples": resamples} | plan.summary,
        notes=[*dict.fromkeys(map(_aim, plan.problems)), *plan.notes],
    )


def _aim(problem: Problem) -> str:
    count = problem.groups.max() + 1
    held = "one at a time" if count <= ONE_BY_ONE else f"in {FOLDS} parts"
    over = f"{count} {problem.group_noun}s, held out {held}" if count > 1 else "one case"
    return f"Fitted to {problem.aim} of {', '.join(dict.fromkeys(problem.labels['quantity']))}, with {over}."


def _described(found: Fit) -> dict[str, Any]:
    problem = found.problem
    coefficients = {
        name: {"start": start, "value": value, "low": low, "high": high, "fitted": name not in found.held}
        for (name, start), value, (low, high) in zip(
            problem.start.items(), found.values.tolist(), found.intervals.tolist(), strict=True
        )
    }
    return {
        "aim": problem.aim,
        "origin": problem.origin,
        "cases": int(problem.groups.max()) + 1,
        "quantities": list(dict.fromkeys(problem.labels["quantity"])),
        "coefficients": coefficients,
        "errors": {
            "start" if name == problem.origin else name: _statistics(problem.errors(values))
            for name, values in found.predictions.items()
        },
    }


def _statistics(errors: Array) -> dict[str, float]:
    errors = errors[np.isfinite(errors)]
    if not errors.size:
        return dict.fromkeys((*_STATISTICS, "below"), np.nan) | {"points": 0}
    found = (errors.mean(), np.sqrt(np.mean(errors**2)), errors.min(), errors.max(), np.mean(errors < -1e-6))
    return dict(zip((*_STATISTICS, "below"), map(float, found), strict=True)) | {"points": errors.size}


def _coefficient_table(fits: list[Fit], resamples: int) -> Table:
    columns = {
        "fit": [found.problem.name for found in fits for _ in found.values],
        "coefficient": [name for found in fits for name in found.problem.start],
        fits[0].problem.origin: [value for found in fits for value in found.problem.start.values()],
        "fitted": [
            np.nan if name in found.held else value
            for found in fits
            for name, value in zip(found.problem.start, found.values, strict=True)
        ],
        "low": np.concatenate([found.intervals[:, 0] for found in fits]),
        "high": np.concatenate([found.intervals[:, 1] for found in fits]),
    }
    note = f"Low to high is the {CONFIDENCE:.0%} interval of {resamples} bootstrap refits."
    return Table("Coefficients", columns, note=note, headline=True)


def _error_table(summary: dict[str, dict[str, Any]]) -> Table:
    rows = [
        {"fit": name, "with": found["origin"] if kind == "start" else kind.replace("_", " ")} | errors
        for name, found in summary.items()
        for kind, errors in found["errors"].items()
    ]
    columns: dict[str, Any] = {
        name: [row[name] for row in rows] for name in ("fit", "with", *_STATISTICS, "below", "points")
    }
    columns |= {name: np.round(columns[name], 4) + 0.0 for name in (*_STATISTICS, "below")}
    note = (
        "Formula / reference − 1. Held out: each case by a fit that left it out. "
        "Below: the share of points under the reference."
    )
    return Table("Errors", columns, dict.fromkeys((*_STATISTICS, "below"), "%"), note, headline=True)


def _point_table(found: Fit) -> Table:
    problem = found.problem
    errors = {f"{name}_error": problem.errors(values) for name, values in found.predictions.items()}
    return Table(
        f"Points of {problem.name}",
        problem.labels | {"reference": problem.targets} | found.predictions | errors,
        dict.fromkeys(errors, "%") | ({"period": "s", "damping": "%"} if "period" in problem.labels else {}),
    )
