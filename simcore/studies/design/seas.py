"""A design's seas: the extreme one over its whole duration, and the everyday ones running and at rest."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from simcore.case.design import Design
from simcore.case.loads.sea import Sea
from simcore.case.model import Case
from simcore.loads.sea_state import record_duration, sea_of
from simcore.notices import Idle, Unsafe, warn
from simcore.simulation.conditions import Condition, only, parked
from simcore.simulation.sea_states import sea_states
from simcore.studies.checks.findings import Gap
from simcore.studies.checks.load_cases import LoadCase, Shortfall

PARKED_SEA = "Sea, parked"
SHORT_SEA = "Sea, parked, in short records"
HIGHEST_EVERYDAY = "Sea, highest of the scatter table"
DURATION = 10_800.0  # s, of an extreme sea state
MISALIGNMENT = 45.0  # degrees: half of the waves' energy then goes across the rotor, as if they came from all around
_SHORTEST_STATE = 3600.0  # s: a shorter duration is that of the records, and not of the sea state
_PEAK_OVER_MEAN_PERIOD = 1.3


def extreme_seas(case: Case, design: Design, gaps: list[Gap]) -> Iterator[Condition]:
    """Without the storm and its damping: parked, and running.

    Only the parked sea is run for the whole default duration. Its growth over short records is added to the others.
    """
    sea, calm, short = sea_of(case), only(case, "sea"), record_duration(case)
    if sea.significant_height or sea.components:
        calm = calm.replace({"sea.scatter": None})
    else:
        reason = "Only the highest state of sea.scatter was run, without a storm. Add sea.significant_height."
        gaps.append(Gap("extreme sea", reason))
    is_longer = not (sea.components or sea.duration) and short < _SHORTEST_STATE
    seas = {PARKED_SEA: _lasting(parked(calm), DURATION if is_longer else short)}
    if sea.significant_height and _highest_everyday(sea) > sea.significant_height:
        own = {f"sea.{key}": None for key in ("significant_height", "peak_period", "gamma")}
        highest = parked(only(case, "sea")).replace(own)
        seas[HIGHEST_EVERYDAY] = _lasting(highest, DURATION if is_longer else short)
    if case.operation is not None:
        seas["Sea, running"] = _lasting(calm, short)
    if is_longer and (case.operation or case.wind or design.has_class):
        seas[SHORT_SEA] = _lasting(parked(calm), short)
    for name, variant in seas.items():
        yield Condition(name, variant, factor=design.factors.sea)


def _highest_everyday(sea: Sea) -> float:
    states = zip(sea.scatter.significant_height, sea.scatter.probability, strict=True) if sea.scatter else ()
    return max((height for height, share in states if share), default=0.0)


def _lasting(case: Case, duration: float) -> Case:
    sea = sea_of(case)
    return case if sea.components else case.model_copy(update={"sea": sea.model_copy(update={"duration": duration})})


def over_whole_duration(case: Case, load_cases: list[LoadCase], with_waves: set[str]) -> list[LoadCase]:
    """Those named `with_waves` with what the waves' peak gains after a short record, or with a doubt about it."""
    sea, by_name = sea_of(case), {one.name: one for one in load_cases}
    calm, short = by_name.get(PARKED_SEA), by_name.pop(SHORT_SEA, None)
    if calm and short:
        shorter = with_waves - {PARKED_SEA, HIGHEST_EVERYDAY}
        by_name |= {name: _grown(by_name[name], short, calm) for name in by_name if name in shorter}
    elif calm and not sea.components and (sea.duration or DURATION) < _SHORTEST_STATE:
        reason = "The sea's records are shorter than an hour, and its peak grows with time. Remove sea.duration."
        warn(Unsafe(reason))
        period = sea.peak_period or max(sea.scatter.peak_period if sea.scatter else ())
        gain = peak_growth(DURATION, record_duration(case), period / _PEAK_OVER_MEAN_PERIOD) * _largest(calm)
        for one in (one for one in load_cases if one.name in with_waves):
            shortfall = Shortfall(1 + gain / max(_largest(one), _largest(calm), 1.0), reason)
            by_name[one.name] = replace(one, shortfalls=(*one.shortfalls, shortfall))
    return list(by_name.values())


def _grown(load_case: LoadCase, short: LoadCase, whole: LoadCase) -> LoadCase:
    """As if its record held the highest waves of the whole duration."""
    forces = {n: own + np.maximum(whole.forces[n] - short.forces[n], 0.0) for n, own in load_case.forces.items()}
    footing = load_case.footing
    if footing and whole.footing and short.footing:
        shear, moment = np.add(footing, np.maximum(np.subtract(whole.footing, short.footing), 0.0)).tolist()
        footing = shear, moment
    basis = f"{load_case.basis}, with the waves' growth over {DURATION / 3600:g} hours"
    return replace(load_case, forces=forces, footing=footing, basis=basis)


def _largest(load_case: LoadCase) -> float:
    return float(load_case.forces["moment"].max())


def peak_growth(duration: float, record: float, period: float) -> float:
    """By how much the expected peak over `duration` exceeds that of a `record`, as a fraction. Times are in s."""
    return _peak_factor(duration / period) / _peak_factor(record / period) - 1


def _peak_factor(cycles: float) -> float:
    """Davenport's √(2 ln N) + 0.577/√(2 ln N) for N cycles."""
    root = math.sqrt(2 * math.log(max(cycles, 2.0)))
    return root + 0.577 / root


def everyday_seas(case: Case, design: Design, notes: list[str]) -> list[list[Condition]]:
    """The states of the scatter table at rest, and under the running rotor, with their shares of the life."""
    sea, calm = sea_of(case), only(case, "sea")
    if sea.scatter is None:
        return []
    if design.site and design.site.sea_states:
        warn(Idle("sea.scatter has no effect on fatigue, since design.site.sea_states gives the life's waves."))
        return []
    if case.operation is None:
        return [sea_states(parked(calm))]
    running = design.availability
    notes.append(
        f"In fatigue, the rotor runs for {running:.0%} of the time (design.availability), and else is at rest."
    )
    rotors = {"at rest": (1 - running, parked(calm)), "running": (running, calm)}
    if running and sea.wave_heading_degrees is None and not sea.scatter.heading_degrees:
        rotors["running"] = running, calm.replace({"sea.wave_heading_degrees": MISALIGNMENT})
        warn(
            f"The waves' headings are not given, so in fatigue they meet the running rotor at {MISALIGNMENT:g}°, where "
            "it damps them less. Give sea.scatter.heading_degrees, or sea.wave_heading_degrees = 0 for aligned waves."
        )
    return [
        [replace(one, name=f"{one.name}, {rotor}", probability=share * one.probability) for one in sea_states(variant)]
        for rotor, (share, variant) in rotors.items()
        if share
    ]
