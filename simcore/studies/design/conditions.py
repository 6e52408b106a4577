"""The conditions that a design is simulated in: its earthquakes, its seas, and its storm at every yaw."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from simcore.case.design import Design
from simcore.case.loads.fatigue import DAMAGE_KEYS
from simcore.case.model import Case, needed
from simcore.dynamics.forces.wind_coupling import beam_stability
from simcore.errors import InputError
from simcore.loads.sea_state import sea_of
from simcore.loads.storm import storm_of, wind_of
from simcore.notices import Idle, Unsafe, Unstable, collect_warnings, warn
from simcore.simulation.conditions import Condition, at_each_yaw, in_earthquake, only, parked
from simcore.simulation.model import Structure, steady_structure
from simcore.simulation.motions import has_motions
from simcore.structure.matrices import DIRECTIONS
from simcore.studies.checks.findings import Gap

YAWS = tuple(float(yaw) for yaw in range(-165, 181, 15))
DEFAULT_RECORDS = 24  # of each load case: the mean peak is then uncertain by about 2%
_WIDEST_YAW_STEP = 30  # degrees
_SEA_STATE = 3600.0  # s


def with_default_records(case: Case) -> Case:
    """Fewer records than a single study takes, since there are many load cases."""
    changes = {}
    if case.wind is not None and "samples" not in case.wind.model_fields_set:
        changes["wind.samples"] = DEFAULT_RECORDS
    if case.sea is not None and case.sea.samples is None and (case.wind or not case.sea.components):
        changes["sea.samples"] = changes.get("wind.samples", case.wind.samples if case.wind else DEFAULT_RECORDS)
    return case.replace(changes)


def small_displacements(case: Case) -> Case:
    """Only earthquakes follow large displacements; the other loads take P-delta in their place."""
    is_large = case.analysis.geometry == "large-displacement"
    return case.replace({"analysis.geometry": "p-delta"}) if is_large else case


def earthquakes(case: Case, design: Design, structure: Structure, gaps: list[Gap]) -> Iterator[Condition]:
    """Parked and running, in each direction."""
    if not has_motions(case.earthquake):
        gaps.append(Gap("earthquake", "The case describes none. Add [earthquake]."))
        if case.forces or case.earthquake:
            name = "Force histories" if case.forces else "Earthquake"
            yield Condition(name, in_earthquake(parked(case)), factor=design.factors.table)
        return
    earthquake = needed(case.earthquake, "[earthquake]")
    states = {"parked in the storm" if earthquake.with_wind else "parked": parked(case)}
    if case.operation is None:
        gaps.append(Gap("earthquake on the running turbine", "The case describes none. Add [operation]."))
    else:
        states["running"] = case.replace({"earthquake.with_wind": False})
    for state, variant in states.items():
        alike = state == "parked" and not (case.forces or earthquake.with_sea) and _planes_are_alike(structure)
        for direction in (earthquake.direction,) if earthquake.direction else DIRECTIONS[: 1 if alike else 2]:
            way = "both directions" if direction == "both" else direction
            shaken = in_earthquake(variant.replace({"earthquake.direction": direction}))
            yield Condition(f"Earthquake, {state}, {way}", shaken, factor=design.factors.earthquake)


def _planes_are_alike(structure: Structure) -> bool:
    """Whether shaking in one direction stands for the other too."""
    first, second = structure.modes, needed(structure.modes.other_plane, "modes")
    return not structure.builder.chain.twists and all(
        getattr(first, name).shape == getattr(second, name).shape
        and np.allclose(getattr(first, name), getattr(second, name), rtol=1e-6)
        for name in ("periods", "damping_ratios")
    )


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


def calm_sea(case: Case, design: Design) -> Case:
    """The sea without the storm and its damping, and with the S-N curve that holds for its sea states."""
    sea, calm = sea_of(case), only(case, "sea")
    if design.fatigue is not None and not sea.fatigue.model_fields_set.intersection(DAMAGE_KEYS):
        calm = calm.replace({"sea.fatigue": sea.fatigue.as_dict() | design.fatigue.as_dict()})
    elif design.fatigue is not None and sea.scatter is not None:
        warn(Idle("design.fatigue has no effect on the sea states, which take the curve and factors of sea.fatigue."))
    if sea.significant_height and (sea.duration or (case.wind.duration if case.wind else 0)) < _SEA_STATE:
        warn(Unsafe("The sea's records are shorter than an hour, and its peak grows with time. Raise sea.duration."))
    return calm


def seas(calm: Case, design: Design, gaps: list[Gap]) -> Iterator[Condition]:
    """Parked, and running."""
    sea = sea_of(calm)
    is_extreme = bool(sea.significant_height or sea.components)
    if calm.operation is None:
        yield Condition("Sea, parked", parked(calm), factor=design.factors.sea)
    else:
        if is_extreme:
            yield Condition("Sea, parked", parked(calm).replace({"sea.scatter": None}), factor=design.factors.sea)
        yield Condition("Sea, running", calm, factor=design.factors.sea)
    if calm.operation is not None and sea.scatter is not None:
        reason = (
            "The rotor runs, and damps the tower, in every sea state. At rest the waves' damage can be many times "
            "higher. Run the case without [operation] too, and add the two damages by their shares of the time."
        )
        gaps.append(Gap("fatigue at standstill", reason))
    if not is_extreme:
        reason = "Only the highest state of sea.scatter was run, without a storm. Add sea.significant_height."
        gaps.append(Gap("extreme sea", reason))
