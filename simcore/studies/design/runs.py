"""Run a design's conditions, and make each a load case by the statistic of its peaks."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from simcore.arrays import Array
from simcore.case.design import Design
from simcore.case.model import Case, needed
from simcore.errors import ConvergenceError
from simcore.notices import Idle, as_notice, collect_warnings, warn
from simcore.results.model import Data, Quantity, Table
from simcore.simulation.attachments import supports_take_overhang
from simcore.simulation.conditions import Condition, only, rotor_state
from simcore.simulation.ensemble import Ensemble, Simulation
from simcore.simulation.model import Structure
from simcore.simulation.motions import has_motions
from simcore.simulation.outcomes import Outcome, run_conditions
from simcore.simulation.sea_states import sea_damage
from simcore.structure.chain import Chain
from simcore.structure.gravity import gravity_lengthening
from simcore.structure.matrices import DIRECTIONS
from simcore.studies.checks.findings import Gap
from simcore.studies.checks.load_cases import LoadCase, Shortfall
from simcore.studies.describe.yielding import warn_of_lift_off
from simcore.studies.design.conditions import (
    PAIR_RECORDS,
    earthquakes,
    force_histories,
    small_displacements,
    storm_alone,
    storms,
)
from simcore.studies.design.dlc.gaps import class_gaps, failure_gaps
from simcore.studies.design.dlc.loads import ClassLoads
from simcore.studies.design.dlc.plan import Plan, Planned
from simcore.studies.design.seas import everyday_seas, extreme_seas, over_whole_duration, peak_growth
from simcore.studies.design.statics import STEADY_THRUST, steady_thrust
from simcore.studies.design.unstable_yaws import unstable_gaps, unstable_storms
from simcore.studies.sea.cautions import warn_of_idle_keys

_FEWEST_FOR_A_QUANTILE = 7
_STORM = 600.0  # s
_GUST_SHARE, _GUST_PERIOD = 0.6, 5.0  # of a storm's peak load; s between the upcrossings of its response
_SECOND_COMPONENT = 1.3  # on one component's peak: a second like it adds about 20% to the resultant, and 41% at most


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
    surface_acceleration: float | None = None  # m/s²: the largest mean peak of an earthquake at the top of [soil]
    notes: list[str] = field(default_factory=list)
    history: History | None = None  # of the load case with the largest factored moment
    of_class: ClassLoads | None = None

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
        if "surface_pga" in outcome.summary and has_motions(condition.case.earthquake):
            self.surface_acceleration = max(self.surface_acceleration or 0.0, outcome.summary["surface_pga"])
        self.load_cases.append(load_case := as_load_case(condition, outcome, design, structure))
        moment = load_case.factor * np.nanmax(load_case.forces["moment"])
        if outcome.example and (self.history is None or moment > self.history.moment):
            summary = {key: value for key, value in outcome.summary.items() if key not in ("precision", "surface_pga")}
            self.history = History(moment, outcome.example, summary | {"history_of": load_case.name})

    def enter_class(self, loads: ClassLoads, outcomes: Iterable[tuple[Planned, Outcome]]) -> None:
        """Its fatigue follows once the walls are known."""
        self.of_class, failed = loads, defaultdict(list)
        for planned, outcome in outcomes:
            self.remark(planned.condition.name, outcome.warnings)
            if outcome.failures:
                failed[planned.dlc, planned.part].append((planned.condition.name, outcome.failures[0]))
            elif load_case := loads.enter(planned, outcome):
                self.load_cases.append(load_case)
        self.load_cases[:0] = loads.extrapolate()
        self.gaps += [*failure_gaps(failed), *class_gaps(loads.plan)]

    def enter_sea_states(self, chain: Chain, states: Sequence[Condition], outcomes: Sequence[Outcome]) -> None:
        """Their damage adds to any so far, as if the worst points around the tube were the same."""
        fresh = [replace(one, warnings=[w for w in one.warnings if w.topic not in self.remarks]) for one in outcomes]
        with collect_warnings() as warnings:
            try:
                life, earlier = sea_damage(chain, states, fresh), self.sea_damage
                # The states at rest and running meet the same waves, so their errors add as their damages do.
                sums = {
                    name: getattr(life, name) + (earlier[name] if earlier else 0)
                    for name in ("damage", "standard_error")
                }
                self.sea_damage = Table("Damage", {"elevation": chain.elevation, **sums})
            except ConvergenceError as error:
                self.gaps.append(Gap("sea states", str(error), ("fatigue",), bars_pass=True))
        self.remark("Sea states", warnings)


def simulate(case: Case, design: Design, structure: Structure) -> Simulated:
    simulated, weather = Simulated(), small_displacements(case)
    gaps, everyday = simulated.gaps, list[list[Condition]]()
    plan = Plan(weather, design, structure.builder.chain) if design.has_class else None
    planned = plan.conditions() if plan else []
    conditions = [*earthquakes(case, design, gaps, plan), *force_histories(case, design, gaps)]
    conditions += _in_weather(weather, design, gaps)
    if case.sea is not None:
        with collect_warnings() as warnings:
            warn_of_idle_keys(only(weather, "sea"))
            everyday = everyday_seas(weather, design, simulated.notes)
        simulated.remark("Sea", warnings)
    unstable = unstable_storms([*conditions, *(one.condition for one in planned)])
    gaps += unstable_gaps(unstable, design)
    conditions = [one for one in conditions if one not in unstable]
    planned = [one for one in planned if one.condition not in unstable]
    of_class = [one.condition for one in planned]
    outcomes = iter(_outcomes([*of_class, *conditions, *(one for states in everyday for one in states)], "Load cases"))
    if plan:
        simulated.enter_class(ClassLoads(plan, structure.planes[0].has_footing), zip(planned, outcomes, strict=False))
    for condition in conditions:
        simulated.enter(condition, next(outcomes), design, structure)
    for states in everyday:
        simulated.enter_sea_states(structure.builder.chain, states, [next(outcomes) for _ in states])
    if case.sea is not None:
        _complete_the_sea(simulated, case, conditions, of_class, structure)
    if rotor_state(case) == "linearised":
        _add_steady_thrust(simulated, weather, design)
    _add_shortfalls(simulated, case, structure)
    gaps += _undescribed(case, design)
    _warn_of_idle_precision(case, design)
    return simulated


def _in_weather(case: Case, design: Design, gaps: list[Gap]) -> Iterator[Condition]:
    if case.sea is not None:
        yield from extreme_seas(case, design, gaps)
    if case.wind is not None:
        yield from storms(case, design, gaps)
    if rotor_state(case) == "controlled":
        yield Condition("Running rotor", only(case), factor=design.factors.table)


def _warn_of_idle_precision(case: Case, design: Design) -> None:
    if case.analysis.precision and design.has_class:
        warn(Idle("analysis.precision has no effect on the class's load cases. Raise --samples for those."))
    elif case.analysis.precision and not (has_motions(case.earthquake) or case.sea or case.wind):
        warn(Idle("analysis.precision has no effect, because no load case is an ensemble."))


def _outcomes(conditions: Sequence[Condition], label: str) -> list[Outcome]:
    return run_conditions(conditions, label, _review) if conditions else []


def _complete_the_sea(
    simulated: Simulated,
    case: Case,
    conditions: Sequence[Condition],
    of_class: Sequence[Condition],
    structure: Structure,
) -> None:
    """Its whole duration, and the storm without it at each yaw that gives some section its largest moment."""
    design = needed(case.design, "[design]")
    with_waves = {one.name: one for one in conditions if one.case.sea and not one.case.earthquake}
    stormy = [one for one in simulated.load_cases if one.name in with_waves and with_waves[one.name].case.wind]
    governing = np.unique(np.argmax([one.forces["moment"] for one in stormy], axis=0)) if stormy else ()
    alone = [storm_alone(with_waves[stormy[number].name], design) for number in governing]
    for condition, outcome in zip(alone, _outcomes(alone, "Storms alone"), strict=True):
        simulated.enter(condition, outcome, design, structure)
    in_storm = {one.name for one in of_class if one.case.sea and one.case.wind}
    simulated.load_cases = over_whole_duration(case, simulated.load_cases, set(with_waves) | in_storm)


def _add_shortfalls(simulated: Simulated, case: Case, structure: Structure) -> None:
    """What the case's own choices leave out of its loads."""
    shortfalls: list[tuple[Callable[[str], bool], Shortfall]] = []  # each for the load cases whose names it accepts
    if (simulated.load_cases or simulated.of_class) and case.analysis.geometry == "linear":
        growth = (1 + max(gravity_lengthening(plane) or 0.0 for plane in structure.planes)) ** 2
        reason = f'Second-order moments add about {growth - 1:.1%}. Remove analysis.geometry = "linear".'
        shortfalls.append((lambda _: True, Shortfall(growth, reason)))
        simulated.gaps.append(Gap("second-order moments", 'analysis.geometry = "linear" leaves them out.'))
        if simulated.of_class:
            simulated.of_class.shortfalls = (Shortfall(growth, reason),)
    elif simulated.load_cases:
        simulated.notes.append("The simulated loads hold second-order moments.")
    if case.earthquake and case.earthquake.records and case.earthquake.direction is None:
        reason = f"The records lack their second component. {PAIR_RECORDS}"
        shortfalls.append((lambda name: name.endswith(DIRECTIONS), Shortfall(_SECOND_COMPONENT, reason)))
    if case.wind and case.wind.duration < _STORM:
        growth = 1 + _GUST_SHARE * peak_growth(_STORM, case.wind.duration, _GUST_PERIOD)
        reason = "The storm's records are shorter than ten minutes. Remove wind.duration."
        shortfalls.append((lambda name: name.startswith("Storm"), Shortfall(growth, reason)))
    simulated.load_cases = [
        replace(one, shortfalls=(*one.shortfalls, *(lack for applies, lack in shortfalls if applies(one.name))))
        for one in simulated.load_cases
    ]


def _add_steady_thrust(simulated: Simulated, case: Case, design: Design) -> None:
    with collect_warnings() as warnings:
        simulated.load_cases.append(steady_thrust(case, design))
    simulated.remark(STEADY_THRUST, warnings)


def _undescribed(case: Case, design: Design) -> Iterator[Gap]:
    if design.has_class:  # which says itself what it lacks
        return
    if case.sea is None and case.foundation.water_depth:
        yield Gap("sea", "The structure stands in water, but the case has no waves. Add [sea].")
    if case.wind is None:
        yield Gap("simulated storm", "The case has no [wind], so only a load table can stand for it.")
    if all(table.kind != "extreme" for table in design.loads):
        reason = "Turbulence, gusts, stops and faults are not simulated. Add design.turbine_class, or [[design.loads]]."
        yield Gap("loads in operation", reason)


def _review(simulation: Simulation, ensemble: Ensemble) -> None:
    warn_of_lift_off(simulation.case, simulation.structure.supported, ensemble.peaks.resultants)


def as_load_case(condition: Condition, outcome: Outcome, design: Design, structure: Structure) -> LoadCase:
    """Each section takes the statistic of its own peak resultants."""
    case, chain, peaks = condition.case, structure.builder.chain, outcome.peaks
    is_shaken, has_footing = has_motions(case.earthquake), structure.planes[0].has_footing
    statistic = _statistic(case, design, outcome.reference["peak_moment"].values)
    names = ("moment", "shear", "torque", *(("footing_shear", "footing_moment") if has_footing else ()))
    loads = {name: statistic_of(peaks.resultants[name], statistic) for name in names if name in peaks.resultants}
    static_moment = 0.0 if condition.rotor == "controlled" else abs(chain.overhang_moment)  # Its moments are whole.
    held = static_moment if supports_take_overhang(case) else 0.0  # of it, by the forces below the ground
    in_loads = {"moment": held * (outcome.elevation < chain.elevation[chain.ground] - 1e-9)}
    in_loads |= {"footing_moment": np.array(held)} if has_footing else {}
    if static_moment and _is_shaken_sideways(case):  # The static moment is fore-aft, and has the earthquake's factor.
        for name, part in in_loads.items():
            planes = {way: statistic_of(plane[name], statistic) for way, plane in peaks.planes.items()}
            loads[name] = np.hypot(planes["side-to-side"], planes.get("fore-aft", 0.0) + static_moment - part)
        static_moment = 0.0
    else:
        loads |= {name: np.maximum(loads[name] - part, 0.0) for name, part in in_loads.items()}
    member = "motion" if is_shaken else "run" if case.earthquake else "record"
    return LoadCase(
        condition.name,
        "earthquake" if is_shaken else "extreme",
        factor=condition.factor,
        gravity_factor=condition.factor if is_shaken else design.factors.gravity,
        elevation=outcome.elevation,
        forces={"moment": loads["moment"], "shear": loads["shear"], "torsion": loads.get("torque", 0 * loads["shear"])},
        static_moment=static_moment,
        footing=(float(loads["footing_shear"]), float(loads["footing_moment"])) if has_footing else None,
        **describe(statistic, outcome.reference["peak_moment"], member),
    )


def _is_shaken_sideways(case: Case) -> bool:
    """And loaded in no other way."""
    is_alone = not (case.wind or case.sea or case.forces)
    return case.earthquake is not None and case.earthquake.direction == "side-to-side" and is_alone


def _statistic(case: Case, design: Design, peaks: Array) -> str | float:
    """Where the storm and the sea act together, the higher of theirs."""
    if case.earthquake is None:
        asked = [getattr(design.statistics, name) for name, table in (("sea", case.sea), ("storm", case.wind)) if table]
        return max(asked or ["mean"], key=lambda statistic: float(statistic_of(peaks, statistic)))
    is_few = len(peaks) < _FEWEST_FOR_A_QUANTILE
    return design.statistics.earthquake or ("largest" if is_few else case.earthquake.quantile)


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
