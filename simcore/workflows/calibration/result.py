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

_STATISTICS = ("mean", "rms", "lowest", "highest", "below")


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
    summary = {fitted.problem.name: _described(fitted) for fitted in fits}
    tables = {"coefficients": _coefficient_table(summary, resamples), "errors": _error_table(summary)} | plan.tables
    tables |= {f"points_{fitted.problem.name}": _point_table(fitted) for fitted in fits}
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


def _described(fitted: Fit) -> dict[str, Any]:
    problem = fitted.problem
    coefficients = {
        name: {"start": start, "value": value, "low": low, "high": high, "fitted": name not in fitted.held}
        for (name, start), value, (low, high) in zip(
            problem.start.items(), fitted.values.tolist(), fitted.intervals.tolist(), strict=True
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
            for name, values in fitted.predictions.items()
        },
    }


def _statistics(errors: Array) -> dict[str, float]:
    errors = errors[np.isfinite(errors)]
    if not errors.size:
        return dict.fromkeys(_STATISTICS, np.nan) | {"points": 0}
    values = (errors.mean(), np.sqrt(np.mean(errors**2)), errors.min(), errors.max(), np.mean(errors < -1e-6))
    return dict(zip(_STATISTICS, map(float, values), strict=True)) | {"points": errors.size}


def _coefficient_table(summary: dict[str, dict[str, Any]], resamples: int) -> Table:
    rows = [
        {"fit": name, "coefficient": coefficient, described["origin"]: entry["start"]}
        | {"fitted": entry["value"] if entry["fitted"] else None, "low": entry["low"], "high": entry["high"]}
        for name, described in summary.items()
        for coefficient, entry in described["coefficients"].items()
    ]
    note = f"Low to high is the {CONFIDENCE:.0%} interval of {resamples} bootstrap refits."
    return Table.from_rows("Coefficients", rows, note=note, headline=True)


def _error_table(summary: dict[str, dict[str, Any]]) -> Table:
    rows = [
        {"fit": name, "with": described["origin"] if kind == "start" else kind.replace("_", " ")}
        | errors
        | {statistic: np.round(errors[statistic], 4) + 0.0 for statistic in _STATISTICS}
        for name, described in summary.items()
        for kind, errors in described["errors"].items()
    ]
    note = (
        "Formula / reference − 1. Held out: each case by a fit that left it out. "
        "Below: the share of points under the reference."
    )
    return Table.from_rows("Errors", rows, units=dict.fromkeys(_STATISTICS, "%"), note=note, headline=True)


def _point_table(fitted: Fit) -> Table:
    problem = fitted.problem
    errors = {f"{name}_error": problem.errors(values) for name, values in fitted.predictions.items()}
    return Table(
        f"Points of {problem.name}",
        problem.labels | {"reference": problem.targets} | fitted.predictions | errors,
        dict.fromkeys(errors, "%") | ({"period": "s", "damping": "%"} if "period" in problem.labels else {}),
    )
