"""Run a design's conditions, and make each a load case by the statistic of its peaks."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from simcore.arrays import GRAVITY, Array
from simcore.case.design import Design
from simcore.case.model import Case
from simcore.errors import ConvergenceError
from simcore.notices import Idle, as_notice, collect_warnings, warn
from simcore.results.model import Data, Quantity, Table
from simcore.simulation.conditions import Condition, parked
from simcore.simulation.ensemble import Ensemble, Simulation
from simcore.simulation.model import Structure
from simcore.simulation.motions import has_motions
from simcore.simulation.outcomes import Outcome, run_conditions
from simcore.simulation.sea_states import sea_damage, sea_states
from simcore.structure.chain import Chain
from simcore.studies.checks.findings import Gap
from simcore.studies.checks.load_cases import LoadCase
from simcore.studies.describe.yielding import warn_of_lift_off
from simcore.studies.design.conditions import calm_sea, earthquakes, seas, small_displacements, storms
from simcore.studies.sea.cautions import warn_of_idle_keys

_FEWEST_FOR_A_QUANTILE = 7


class History(NamedTuple):
    """One time history of a load case, under the names that its study's figure reads."""

    moment: float  # N·m, the largest factored one of the load case
    arrays: dict[str, Data]
    summary: dict[str, Any]


@dataclass
class Simulated:
    """What the conditions gave."""

    load_cases: list[LoadCase] = field(default_factory=list)
    gaps: list[Gap] = field(default_factory=list)
    remarks: dict[str, tuple[str, str]] = field(default_factory=dict)  # by topic: the load case, and its warning
    sea_damage: Table | None = None  # along the height
    history: History | None = None  # of the load case with the largest factored moment

    def remark(self, name: str, warnings: Iterable[str]) -> None:
        """What has no effect in one load case may act in another, so that is no warning."""
        for notice in map(as_notice, warnings):
            if notice.topic not in self.remarks:
                self.remarks[notice.topic] = (name, str(notice))
                if not isinstance(notice, Idle):
                    warn(notice)

    def enter(self, condition: Condition, outcome: Outcome, design: Design, structure: Structure) -> None:
        """A run that did not converge, or that found the structure unstable, gives no load."""
        self.remark(condition.name, outcome.warnings)
        if outcome.failures:
            first, *others = outcome.failures
            more = f" There are {len(others)} more failures." if others else ""
            self.gaps.append(Gap(condition.name, first + more, bars_pass=True, is_load_case=True))
            return
        self.load_cases.append(load_case := as_load_case(condition, outcome, design, structure))
        moment = load_case.factor * np.nanmax(load_case.forces["moment"])
        if outcome.example and (self.history is None or moment > self.history.moment):
            summary = {key: value for key, value in outcome.summary.items() if key != "precision"}
            self.history = History(moment, outcome.example, summary | {"history_of": load_case.name})

    def enter_sea_states(self, chain: Chain, states: Sequence[Condition], outcomes: Sequence[Outcome]) -> None:
        fresh = [replace(one, warnings=[w for w in one.warnings if w.topic not in self.remarks]) for one in outcomes]
        with collect_warnings() as warnings:
            try:
                life = sea_damage(chain, states, fresh)
                self.sea_damage = Table("Damage", {"elevation": chain.elevation, "damage": life.damage})
            except ConvergenceError as error:
                self.gaps.append(Gap("sea states", str(error), ("fatigue",), bars_pass=True))
        self.remark("Sea states", warnings)


def simulate(case: Case, design: Design, structure: Structure) -> Simulated:
    simulated, weather = Simulated(), small_displacements(case)
    gaps, states = simulated.gaps, list[Condition]()
    conditions = list(earthquakes(case, design, structure, gaps))
    if case.sea is not None:
        calm = calm_sea(weather, design)
        conditions += seas(calm, design, gaps)
        with collect_warnings() as warnings:
            warn_of_idle_keys(calm)
            states = sea_states(calm if case.operation else parked(calm)) if case.sea.scatter else []
        simulated.remark("Sea", warnings)
    elif case.foundation.water_depth:
        gaps.append(Gap("sea", "The structure stands in water, but the case has no waves. Add [sea]."))
    if case.wind is not None:
        conditions += storms(weather, design, gaps)
    else:
        gaps.append(Gap("simulated storm", "The case has no [wind], so only a load table can stand for it."))
    outcomes = run_conditions([*conditions, *states], "Load cases", _review) if conditions else []
    for condition, outcome in zip(conditions, outcomes, strict=False):
        simulated.enter(condition, outcome, design, structure)
    if states:
        simulated.enter_sea_states(structure.builder.chain, states, outcomes[len(conditions) :])
    if all(table.kind == "fatigue" for table in design.loads):
        reason = "Turbulence, gusts, stops and faults are not simulated. Add the turbine maker's [[design.loads]]."
        gaps.append(Gap("loads in operation", reason))
    if case.analysis.precision and not (has_motions(case.earthquake) or case.sea or case.wind):
        warn(Idle("analysis.precision has no effect, because no load case is an ensemble."))
    if case.operation is not None and not (has_motions(case.earthquake) or case.sea):
        warn(Idle("[operation] has no effect: it acts with an earthquake or a sea. Give running loads as a table."))
    return simulated


def _review(simulation: Simulation, ensemble: Ensemble) -> None:
    warn_of_lift_off(simulation.case, simulation.structure.supported, ensemble.peaks.resultants)


def as_load_case(condition: Condition, outcome: Outcome, design: Design, structure: Structure) -> LoadCase:
    """Each section takes the statistic of its own peak resultants."""
    case, chain, peaks = condition.case, structure.builder.chain, outcome.peaks
    is_shaken, statistic = has_motions(case.earthquake), _statistic(case, design, len(peaks))
    names = ("moment", "shear", "torque", "footing_shear", "footing_moment")
    loads = {name: statistic_of(peaks.resultants[name], statistic) for name in names if name in peaks.resultants}
    static_moment = abs(GRAVITY * chain.top.mass * chain.top.eccentricity)
    if _is_shaken_sideways(case):  # The static moment is fore-aft, and has the earthquake's factor.
        for name in ("moment", "footing_moment"):
            planes = {way: statistic_of(plane[name], statistic) for way, plane in peaks.planes.items()}
            loads[name] = np.hypot(planes["side-to-side"], planes.get("fore-aft", 0.0) + static_moment)
        static_moment = 0.0
    on_soil = float(loads["footing_shear"]), float(loads["footing_moment"])
    member = "motion" if is_shaken else "run" if case.earthquake else "record"
    return LoadCase(
        condition.name,
        "earthquake" if is_shaken else "extreme",
        factor=condition.factor,
        gravity_factor=condition.factor if is_shaken else design.factors.gravity,
        elevation=outcome.elevation,
        forces={"moment": loads["moment"], "shear": loads["shear"], "torsion": loads.get("torque", 0 * loads["shear"])},
        static_moment=static_moment,
        footing=on_soil if structure.planes[0].has_footing else None,
        **describe(statistic, outcome.reference["peak_moment"], member),
    )


def _is_shaken_sideways(case: Case) -> bool:
    """And loaded in no other way."""
    is_alone = not (case.wind or case.sea or case.forces)
    return case.earthquake is not None and case.earthquake.direction == "side-to-side" and is_alone


def _statistic(case: Case, design: Design, members: int) -> str | float:
    if case.earthquake is None:
        return design.statistics.sea if case.sea else design.statistics.storm
    return design.statistics.earthquake or ("largest" if members < _FEWEST_FOR_A_QUANTILE else case.earthquake.quantile)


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
