"""Many conditions as jobs: they show progress, resume after an interruption, and can run on a cluster."""

import io
import json
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from hashlib import sha256
from typing import Any, Self

import numpy as np

from simcore.arrays import Array
from simcore.case.model import TITLE_BLOCK, Case
from simcore.errors import ConvergenceError, InputError
from simcore.notices import RANKS, Notice, Unstable, as_notice, collect_settled, collect_warnings, settled, warn
from simcore.results.values import Data, Quantity
from simcore.runtime.code_digest import build
from simcore.runtime.jobs import Job, JobError
from simcore.runtime.resuming import run_jobs
from simcore.simulation.conditions import Condition
from simcore.simulation.ensemble import Ensemble, Simulation, run_together
from simcore.simulation.peaks import EnsemblePeaks
from simcore.simulation.precision import run_to_precision

Review = Callable[[Simulation, Ensemble], None]  # a function of a module, which may warn

_YAWS_IN_A_JOB = 6  # More would save little, and leave fewer jobs to spread over a cluster or to resume.


@dataclass(eq=False)
class Outcome:
    """The part of an `Ensemble` that is plain data. With `failures`, it may have no peaks."""

    peaks: EnsemblePeaks = field(default_factory=lambda: EnsemblePeaks({}, {}))
    values: dict[str, Array] = field(default_factory=dict)
    example: dict[str, Data] = field(default_factory=dict)
    elevation: Array = field(default_factory=lambda: np.zeros(0))  # m, of each node
    node: int = 0  # whose moment stands for the ensemble
    duration: float = 0.0  # s of a steady state's records
    summary: dict[str, Any] = field(default_factory=dict)  # what a plot of the example needs, and any precision
    notes: list[str] = field(default_factory=list)
    warnings: list[Notice] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)  # what did not converge, or was unstable
    settings: list[tuple[str, Any]] = field(default_factory=list)  # what it took for the keys left open
    refusal: str = ""  # of bad input

    @property
    def reference(self) -> dict[str, Quantity]:
        return {"peak_moment": Quantity.of_ensemble(self.peaks.resultants["moment"][:, self.node], "N·m")}

    def to_bytes(self) -> bytes:
        groups = {str(way): peaks for way, peaks in self.peaks.planes.items()}
        groups |= {"resultants": self.peaks.resultants, "values": self.values}
        groups["example"] = {name: data.values for name, data in self.example.items()}
        text = {name: getattr(self, name) for name in ("node", "duration", "summary", "notes", "failures", "refusal")}
        text["warnings"] = [(type(notice).__name__, notice, notice.topic) for notice in self.warnings]
        text["settings"] = self.settings
        text["units"] = {name: data.unit for name, data in self.example.items()}
        arrays: dict[str, Any] = {f"{group}/{n}": v for group, named in groups.items() for n, v in named.items()}
        np.savez(file := io.BytesIO(), text=json.dumps(text), elevation=self.elevation, **arrays)
        return file.getvalue()

    @classmethod
    def from_bytes(cls, content: bytes) -> Self:
        arrays, groups = dict(np.load(io.BytesIO(content), allow_pickle=False)), dict[Any, dict[str, Array]]()
        text = json.loads(str(arrays.pop("text"))) | {"elevation": arrays.pop("elevation")}
        for path, values in arrays.items():
            group, _, name = path.partition("/")
            groups.setdefault(group, {})[name] = values
        resultants, values, example = (groups.pop(name, {}) for name in ("resultants", "values", "example"))
        drawn = {name: Data(example[name], unit) for name, unit in text.pop("units").items()}
        text["warnings"] = [RANKS[rank](message, topic) for rank, message, topic in text["warnings"]]
        return cls(EnsemblePeaks(resultants, groups), values, drawn, **text)


class _Outcomes(list[Outcome]):
    def to_bytes(self) -> bytes:
        np.savez(file := io.BytesIO(), *(np.frombuffer(outcome.to_bytes(), np.uint8) for outcome in self))
        return file.getvalue()

    @classmethod
    def from_bytes(cls, content: bytes) -> Self:
        return cls(Outcome.from_bytes(one.tobytes()) for one in np.load(io.BytesIO(content)).values())


@dataclass(frozen=True, eq=False)
class _ConditionsJob(Job):
    """One condition, or a few yaws of one storm, which then share each batch of gusts."""

    conditions: Sequence[Condition]
    review: Review | None

    def run(self) -> _Outcomes:
        together = self._together() if len(self.conditions) > 1 else None
        return _Outcomes(together or (_attempt(partial(self._alone, condition)) for condition in self.conditions))

    def _alone(self, condition: Condition) -> Outcome:
        def of_size(case: Case) -> Outcome:
            simulation = Simulation(replace(condition, case=case))
            return self._outcome(simulation, simulation.run(condition.name))

        if condition.members is not None:
            return of_size(condition.case)
        return run_to_precision(of_size, _samples_key(condition.case), ("peak_moment",), condition.case)

    def _together(self) -> list[Outcome] | None:
        """None if the joint run fails or warns, since that could not be laid to one condition."""
        simulations, of_inputs = [], []
        with collect_settled() as settings:
            try:
                for condition in self.conditions:
                    with collect_warnings() as warnings:
                        simulations.append(Simulation(condition))
                        simulations[-1].warn_of_inputs()
                    of_inputs.append(warnings)
                with collect_warnings() as of_any:
                    ensembles = run_together(simulations, f"{self.conditions[0].name} and further yaws")
            except (ConvergenceError, InputError):
                return None
        if of_any:
            return None

        def concluded(simulation: Simulation, ensemble: Ensemble, warnings: list[str]) -> Outcome:
            settled(settings)
            for message in warnings:
                warn(message)
            simulation.warn_of_results(ensemble)
            return self._outcome(simulation, ensemble)

        return [_attempt(partial(concluded, *one)) for one in zip(simulations, ensembles, of_inputs, strict=True)]

    def _outcome(self, simulation: Simulation, ensemble: Ensemble) -> Outcome:
        if self.review is not None:
            self.review(simulation, ensemble)
        condense = simulation.wanted.condense
        values = condense(ensemble.values) if condense else ensemble.values
        outcome = Outcome(ensemble.peaks, values, ensemble.example, failures=ensemble.failures)
        outcome.elevation, outcome.node = simulation.structure.system.chain.elevation, simulation.node
        if ensemble.shaken:
            outcome.summary["example_motion"] = ensemble.largest.name
            if peaks := [one.site.surface_pga for one in ensemble.shaken if one.site]:
                outcome.summary["surface_pga"] = float(np.mean(peaks))
        else:
            outcome.duration, outcome.summary["sample_step"] = simulation.pace.duration, simulation.pace.dt
        return outcome

    @property
    def digest(self) -> str:
        inputs = build(), _function_name(self.review), [(one.name, _inputs(one)) for one in self.conditions]
        return sha256(repr(inputs).encode()).hexdigest()


def _attempt(run: Callable[[], Outcome]) -> Outcome:
    with collect_warnings() as warnings, collect_settled() as settings:
        try:
            outcome = run()
        except ConvergenceError as error:
            outcome = Outcome(failures=[str(error)])
        except InputError as error:
            outcome = Outcome(refusal=error.message)
    outcome.warnings, outcome.settings = list(map(as_notice, warnings)), settings
    outcome.failures += [str(message) for message in warnings if isinstance(message, Unstable)]
    return outcome


def _inputs(condition: Condition, but_the_yaw: bool = False) -> str:
    """All that the outcome depends on, as text."""
    case, wanted = condition.case, condition.wanted
    left_out: dict[str, Any] = dict.fromkeys((*TITLE_BLOCK, "name", "assumed"), True)
    left_out |= {"wind": {"yaw_degrees"}} if but_the_yaw else {}
    tables = case.model_dump_json(exclude=left_out, exclude_unset=True)
    functions = _function_name(wanted.measure), _function_name(wanted.condense)
    return repr((tables, case.seed, condition.members, replace(wanted, measure=None, condense=None), functions))


def _function_name(function: Callable[..., Any] | None) -> str:
    return getattr(function, "__qualname__", repr(function))


def _groups(conditions: Sequence[Condition]) -> list[list[Condition]]:
    """Those that make one job. An ensemble that grows to a precision has a size of its own, so it stays alone."""
    alike = defaultdict[object, list[Condition]](list)
    for condition in conditions:
        case = condition.case
        shares = case.wind and not case.earthquake and (condition.members or not case.analysis.precision)
        alike[_inputs(condition, but_the_yaw=True) if shares else condition].append(condition)
    return [yaws[at : at + _YAWS_IN_A_JOB] for yaws in alike.values() for at in range(0, len(yaws), _YAWS_IN_A_JOB)]


def run_conditions(conditions: Sequence[Condition], label: str, review: Review | None = None) -> list[Outcome]:
    """The outcome of each. One that fails stops no other, but bad input stops them all."""
    total, outcomes = sum(map(_size, conditions)), {}
    jobs = [
        _ConditionsJob(group, review, share=sum(map(_size, group)) / total, count=len(group))
        for group in _groups(conditions)
    ]
    keys = [job.digest for job in jobs]
    largest_first = dict(sorted(zip(keys, jobs, strict=True), key=lambda pair: -pair[1].share))
    for key, result in run_jobs(largest_first, _Outcomes.from_bytes, label):
        group = largest_first[key].conditions
        if isinstance(result, JobError):
            result = [Outcome(failures=[str(result)]) for _ in group]
        elif isinstance(result, Exception):
            raise result
        for condition, outcome in zip(group, result, strict=True):
            if outcome.refusal:
                raise InputError(f"{condition.name}: {outcome.refusal}")
        outcomes[key] = result
    found = {
        condition: outcome
        for key, job in zip(keys, jobs, strict=True)
        for condition, outcome in zip(job.conditions, outcomes[key], strict=True)
    }
    settled(setting for condition in conditions for setting in found[condition].settings)
    return [found[condition] for condition in conditions]


def _samples_key(case: Case) -> str:
    if case.earthquake:
        return "earthquake.waves"
    return "sea.samples" if case.sea else "wind.samples" if case.wind else "operation.samples"


def _size(condition: Condition) -> float:
    """Roughly, in records of ten minutes."""
    case = condition.case
    if case.earthquake is not None:
        return max(1, case.earthquake.wave_count + len(case.earthquake.records)) * (4 if case.soil else 1)
    steady = case.sea or case.wind or case.operation
    members = len(condition.members) if condition.members else getattr(steady, "samples", None) or 1
    return members * (getattr(steady, "duration", None) or 600.0) / 600
