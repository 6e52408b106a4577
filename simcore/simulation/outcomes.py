"""Many conditions as jobs: they show progress, resume after an interruption, and can run on a cluster."""

import io
import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from hashlib import sha256
from typing import Any, Self

import numpy as np

from simcore.arrays import Array
from simcore.case.model import TITLE_BLOCK, Case
from simcore.errors import ConvergenceError, InputError
from simcore.notices import RANKS, Notice, Unstable, as_notice, collect_settled, collect_warnings, settled
from simcore.results.values import Data, Quantity
from simcore.runtime.code_digest import build
from simcore.runtime.jobs import Job, JobError
from simcore.runtime.resuming import run_jobs
from simcore.simulation.conditions import Condition
from simcore.simulation.ensemble import Ensemble, Simulation
from simcore.simulation.peaks import EnsemblePeaks
from simcore.simulation.precision import run_to_precision

Review = Callable[[Simulation, Ensemble], None]  # a function of a module, which may warn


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


@dataclass(frozen=True, eq=False)
class _ConditionJob(Job):
    condition: Condition
    review: Review | None

    def run(self) -> Outcome:
        case = self.condition.case
        with collect_warnings() as warnings, collect_settled() as settings:
            try:
                if self.condition.members is None:
                    outcome = run_to_precision(self._of_size, _samples_key(case), ("peak_moment",), case)
                else:
                    outcome = self._of_size(case)
            except ConvergenceError as error:
                outcome = Outcome(failures=[str(error)])
            except InputError as error:
                outcome = Outcome(refusal=error.message)
        outcome.warnings, outcome.settings = list(map(as_notice, warnings)), settings
        outcome.failures += [str(message) for message in warnings if isinstance(message, Unstable)]
        return outcome

    def _of_size(self, case: Case) -> Outcome:
        simulation = Simulation(replace(self.condition, case=case))
        ensemble = simulation.run(self.condition.name)
        if self.review is not None:
            self.review(simulation, ensemble)
        condense = self.condition.wanted.condense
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
        one, case = self.condition, self.condition.case
        tables = case.model_dump_json(exclude={*TITLE_BLOCK, "name", "assumed"}, exclude_unset=True)
        functions = [
            getattr(f, "__qualname__", repr(f)) for f in (self.review, one.wanted.measure, one.wanted.condense)
        ]
        inputs = (
            build(),
            one.name,
            tables,
            case.seed,
            one.members,
            replace(one.wanted, measure=None, condense=None),
            functions,
        )
        return sha256(repr(inputs).encode()).hexdigest()


def run_conditions(conditions: Sequence[Condition], label: str, review: Review | None = None) -> list[Outcome]:
    """The outcome of each. One that fails stops no other, but bad input stops them all."""
    sizes = [_size(condition) for condition in conditions]
    jobs = [_ConditionJob(one, review, share=size / sum(sizes)) for one, size in zip(conditions, sizes, strict=True)]
    keys, outcomes = [job.digest for job in jobs], {}
    largest_first = dict(sorted(zip(keys, jobs, strict=True), key=lambda pair: -pair[1].share))
    for key, outcome in run_jobs(largest_first, Outcome.from_bytes, label):
        if isinstance(outcome, JobError):
            outcome = Outcome(failures=[str(outcome)])
        elif isinstance(outcome, Exception):
            raise outcome
        if outcome.refusal:
            raise InputError(f"{largest_first[key].condition.name}: {outcome.refusal}")
        outcomes[key] = outcome
    settled((name, value) for key in keys for name, value in outcomes[key].settings)
    return [outcomes[key] for key in keys]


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
