"""The conditions that a design is simulated in: its earthquakes, its forces, and its storm at every yaw.

A load that can act alone is also run alone, since another may relieve it or damp it.
"""

from collections.abc import Iterator
from contextlib import suppress
from itertools import combinations

import numpy as np

from simcore.case.design import Design
from simcore.case.loads.earthquake import Earthquake
from simcore.case.model import Case, needed
from simcore.dynamics.forces.wind_coupling import beam_stability
from simcore.errors import InputError
from simcore.loads.storm import storm_of, wind_of
from simcore.notices import Unstable, collect_warnings, warn
from simcore.simulation.conditions import Condition, at_each_yaw, in_earthquake, only, parked, without
from simcore.simulation.model import steady_structure
from simcore.simulation.motions import has_motions
from simcore.structure.matrices import DIRECTIONS
from simcore.studies.checks.findings import Gap
from simcore.studies.design.dlc.plan import Plan

YAWS = tuple(float(yaw) for yaw in range(-165, 181, 15))
DEFAULT_RECORDS = 24  # of each load case: the mean peak is then uncertain by about 2%
_WIDEST_YAW_STEP = 30  # degrees
PAIR_RECORDS = 'Give the records in pairs, with earthquake.direction = "both".'
FORCES_ALONE = "Force histories"
_MOST_FORCES_ALONE = 12  # more are taken for the parts of one distributed load
_BESIDE_AN_EARTHQUAKE = {"wind": " in the storm", "sea": " in the sea", "forces": " with the forces"}


def with_default_records(case: Case) -> Case:
    """Fewer records than a single study takes, since there are many load cases."""
    changes = {}
    if case.wind is not None and "samples" not in case.wind.model_fields_set:
        changes["wind.samples"] = DEFAULT_RECORDS
    if case.sea is not None and case.sea.samples is None and not case.is_one_sea_period:
        changes["sea.samples"] = changes.get("wind.samples", case.wind.samples if case.wind else DEFAULT_RECORDS)
    return case.replace(changes)


def small_displacements(case: Case) -> Case:
    """Only earthquakes follow large displacements; the other loads take P-delta in their place."""
    is_large = case.analysis.geometry == "large-displacement"
    return case.replace({"analysis.geometry": "p-delta"}) if is_large else case


def force_histories(case: Case, design: Design, gaps: list[Gap]) -> Iterator[Condition]:
    """All together, parked and running, and each by itself."""
    if not case.forces and (case.earthquake is None or has_motions(case.earthquake)):
        return
    running = only(case, "forces") if has_motions(case.earthquake) else case
    case = parked(running)
    variants = {FORCES_ALONE if case.forces else "Earthquake": case}
    if case.forces and running.operation is not None:
        variants[f"{FORCES_ALONE}, running"] = running.replace(
            {"earthquake.with_wind": False} if running.earthquake else {}
        )
    if len(case.forces) > _MOST_FORCES_ALONE:
        gaps.append(Gap("each force alone", f"More than {_MOST_FORCES_ALONE} [[forces]] are taken as one load."))
    elif len(case.forces) > 1:
        for number, force in enumerate(case.forces, 1):
            variants[f"{FORCES_ALONE}, number {number} alone"] = case.model_copy(update={"forces": (force,)})
    for name, variant in variants.items():
        yield Condition(name, in_earthquake(variant), factor=design.factors.table)


def earthquakes(case: Case, design: Design, gaps: list[Gap], plan: Plan | None = None) -> Iterator[Condition]:
    """Parked and running, alone and with whatever the case lets act beside it."""
    if not has_motions(case.earthquake):
        gaps.append(Gap("earthquake", "The case describes none. Add [earthquake]."))
        return
    earthquake = needed(case.earthquake, "[earthquake]")
    gaps += _left_out_of(earthquake)
    states = {"parked": parked(case)} | (plan.in_earthquake() if plan else {})
    if case.operation is not None:
        states["running"] = case.replace({"earthquake.with_wind": False})
    elif plan is None:
        gaps.append(Gap("earthquake on the running turbine", "The case describes none. Add [operation]."))
    for state, variant in states.items():
        together = in_earthquake(variant)
        for beside, loaded in _with_and_without(together):
            for way, changes in _directions(earthquake).items():
                name = f"Earthquake, {state}{beside}, {way}"
                yield Condition(name, loaded.replace(changes), factor=design.factors.earthquake)


def _with_and_without(case: Case) -> Iterator[tuple[str, Case]]:
    """The earthquake with each choice of the loads that act beside it, and that choice in words."""
    present = [table for table in _BESIDE_AN_EARTHQUAKE if getattr(case, table)]
    for count in range(len(present) + 1):
        for kept in combinations(present, count):
            dropped = [table for table in present if table not in kept]
            switches = {f"earthquake.with_{table}": False for table in dropped if table != "forces"}
            words = " and".join(_BESIDE_AN_EARTHQUAKE[table] for table in kept)
            yield words, without(case, *dropped).replace(switches)


def _directions(earthquake: Earthquake) -> dict[str, dict[str, object]]:
    """Two components at once where waves can be matched. A record, or its phase, is only one."""
    if earthquake.direction:
        return {"both directions" if earthquake.direction == "both" else earthquake.direction: {}}
    ways: dict[str, dict[str, object]] = {}
    if earthquake.records or earthquake.phases:
        ways = {way: {"earthquake.direction": way} for way in DIRECTIONS}
    if earthquake.wave_count or not ways:
        matched = {"waves": earthquake.wave_count, "records": None, "phases": None} if ways else {}
        ways["both directions"] = {f"earthquake.{key}": value for key, value in matched.items()}
        ways["both directions"]["earthquake.direction"] = "both"
    return ways


def _left_out_of(earthquake: Earthquake) -> Iterator[Gap]:
    yield Gap("vertical shaking", "It is not simulated, and nor is the axial force of the overhang as it nods.")
    if earthquake.direction not in (None, "both"):
        yield Gap("second horizontal component", "earthquake.direction leaves it out. Remove that key.")
    elif earthquake.direction is None and earthquake.records:
        yield Gap("records' second component", f"Each record is run in one direction at a time. {PAIR_RECORDS}")


def storms(case: Case, design: Design, gaps: list[Gap]) -> Iterator[Condition]:
    """One for each terrain and yaw, since the yaw that governs the base need not govern the top."""
    wind, factors = wind_of(case), design.factors
    yaws = wind.sweep_yaw_degrees or tuple(sorted({*YAWS, *([] if wind.yaw_degrees is None else [wind.yaw_degrees])}))
    if case.sea is not None and (case.sea.significant_height or case.sea.components):
        title, factor = "Storm and sea", max(factors.sea, factors.storm)
        case = only(parked(case), "wind", "sea").replace({"sea.scatter": None})
    else:
        title, factor, case = "Storm", factors.storm, only(parked(case), "wind")
    for yawed in at_each_yaw(case, yaws):
        terrain = f", terrain {wind_of(yawed).terrain}" if wind.sweep_terrains else ""
        yield Condition(f"{title}{terrain}, yaw {wind_of(yawed).yaw_degrees:g}°", yawed, factor=factor)
    around = np.sort(np.mod(yaws, 360))
    if np.diff(around, append=around[0] + 360).max() > _WIDEST_YAW_STEP:
        reason = "wind.sweep_yaw_degrees leaves them out, which holds only for a yaw system with backup power."
        gaps.append(Gap("storm at other yaws", reason))
        _warn_of_galloping(case, tuple(yaw for yaw in YAWS if yaw not in yaws))


def _warn_of_galloping(case: Case, left_out: tuple[float, ...]) -> None:
    with collect_warnings():  # the load cases give them
        system, galloping = steady_structure(case, DIRECTIONS).system, set()
    for yawed in at_each_yaw(case.replace({"wind.sweep_yaw_degrees": None}), left_out):
        with suppress(InputError):  # the polar ends before this yaw
            if beam_stability(storm := storm_of(yawed), system).gallops:
                galloping.add(storm.yaw_degrees)
    if angles := ", ".join(f"{yaw:g}°" for yaw in sorted(galloping)):
        warn(Unstable(f"The tower would gallop at yaws that wind.sweep_yaw_degrees leaves out: {angles}."))


def storm_alone(with_sea: Condition, design: Design) -> Condition:
    name = with_sea.name.replace("Storm and sea", "Storm", 1)
    return Condition(name, only(with_sea.case, "wind"), factor=design.factors.storm)
