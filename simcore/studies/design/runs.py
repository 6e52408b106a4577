"""Run another study as a load case: its outcome, its warnings, and the statistic of its peaks."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from simcore.arrays import Array
from simcore.case.model import Case
from simcore.errors import ConvergenceError, InputError
from simcore.notices import Idle, Unstable, collect_warnings, warn
from simcore.results.model import Data, Quantity, Result, Table
from simcore.studies.checks.findings import Gap
from simcore.studies.checks.load_cases import LoadCase

# A study's warnings about its closed formulas, or about what is added or checked here, do not bear on a verdict.
_BESIDE_THE_POINT = re.compile(
    r"RSM|rsm-|formula|gust-table|Eq\. \d|corrected spectrum|high-damping|peak factors|add it for design|would yield"
    r"|that of the waves alone|The fatigue life|those of the shaken plane"
)

_HISTORY_ARRAYS = {
    "seismic": ("example_time", "example_ground_acceleration", "example_base_moment"),
    "wind": ("time", "hub_wind", "base_moment_history"),
    "sea": ("surface", "seabed_moment"),
}


class History(NamedTuple):
    """One time history of a load case, under the names that its study's figure reads."""

    moment: float  # N·m, the largest factored one of the load case
    arrays: dict[str, Data]
    summary: dict[str, Any]


class Outcome(NamedTuple):
    """Of one run. It has no result if it failed."""

    result: Result | None
    failure: str
    warnings: list[str]


@dataclass
class Simulated:
    """What the runs gave."""

    static_moment: float  # N·m, of the eccentric rotor and nacelle, which the studies leave out
    load_cases: list[LoadCase] = field(default_factory=list)
    gaps: list[Gap] = field(default_factory=list)
    remarks: dict[str, tuple[str, str]] = field(default_factory=dict)  # the studies' other warnings, with their source
    sea_damage: Table | None = None  # along the height
    history: History | None = None  # of the load case with the largest factored moment

    def enter(self, name: str, outcome: Outcome, reduce: Callable[[str, Result], LoadCase]) -> None:
        for message in outcome.warnings:
            if (wording := re.sub(r"[-+]?\d[\d.,]*", "", message)) in self.remarks:
                continue
            self.remarks[wording] = (name, str(message))
            if not isinstance(message, Idle) and not _BESIDE_THE_POINT.search(message):
                warn(message)
        if outcome.result is None:
            self.gaps.append(Gap(name, outcome.failure, bars_pass=True, is_load_case=True))
        else:
            self.load_cases.append(reduce(name, outcome.result))
            self._keep_history(self.load_cases[-1], outcome.result)

    def _keep_history(self, load_case: LoadCase, result: Result) -> None:
        moment, names = load_case.factor * np.nanmax(load_case.forces["moment"]), _HISTORY_ARRAYS[result.study]
        if set(names) <= result.arrays.keys() and (self.history is None or moment > self.history.moment):
            summary = {key: result.summary[key] for key in ("example_motion", "sample_step") if key in result.summary}
            arrays = {name: result.arrays[name] for name in names}
            self.history = History(moment, arrays, summary | {"history_of": load_case.name})


def attempt(name: str, run: Callable[[Case], Result], case: Case) -> Outcome:
    """A run that did not converge, or that found the structure unstable, gives no load. Bad input stops everything."""
    with collect_warnings() as warnings:
        try:
            result = run(case)
        except ConvergenceError as error:
            return Outcome(None, str(error), warnings)
        except InputError as error:
            error.message = f"{name}: {error.message}"
            raise
    failures = result.failures + [message for message in warnings if isinstance(message, Unstable)]
    more = f" There are {len(failures) - 1} more failures." * (len(failures) > 1)
    return Outcome(None, failures[0] + more, warnings) if failures else Outcome(result, "", warnings)


def without(case: Case, *tables: str) -> Case:
    return case.model_copy(update={name: Case.model_fields[name].default for name in tables})


def parked(case: Case) -> Case:
    """Without the running rotor, or the dashpot that stands for it."""
    damping = case.damping and case.damping.model_copy(update={"aerodynamic": 0.0})
    return case.model_copy(update={"operation": None, "damping": damping})


def small_displacements(case: Case) -> Case:
    """Only earthquakes follow large displacements; the other studies take P-delta in their place."""
    is_large = case.analysis.geometry == "large-displacement"
    return case.replace({"analysis.geometry": "p-delta"}) if is_large else case


def statistic_of(values: Array, statistic: str | float) -> Array:
    """Over the members of an ensemble, along the first axis."""
    if isinstance(statistic, str):
        return values.mean(axis=0) if statistic == "mean" else values.max(axis=0)
    return np.quantile(values, statistic, axis=0)


def describe(statistic: str | float, peaks: Quantity, member: str) -> dict[str, Any]:
    """A load case's `basis` and `sampling_error`."""
    count, value = peaks.values.size, float(statistic_of(peaks.values, statistic))
    if count == 1:
        return {"basis": f"Peak of one {member}"}
    if isinstance(statistic, str):
        name, error = statistic.capitalize(), peaks.standard_error if statistic == "mean" else None
    else:
        name, error = f"{100 * statistic:g}% quantile", peaks.quantile(statistic)[1]
    return {"basis": f"{name} of {count} {member}s", "sampling_error": (error or 0.0) / (value or 1.0)}
