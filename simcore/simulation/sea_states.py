"""The sea states of a scatter table as conditions, and the fatigue damage that they do together."""

import math
from collections.abc import Sequence

import numpy as np

from simcore.case.model import Case, needed
from simcore.errors import ConvergenceError, InputError
from simcore.loads.sea_state import DURATION, sea_of, state_of
from simcore.notices import Notice, Unsafe, is_known, warn
from simcore.simulation.conditions import Condition, Wanted, only, parked
from simcore.simulation.ensemble import loaded_directions
from simcore.simulation.fatigue import Lifetime, miner_sum, stress_per_moment
from simcore.simulation.loads.sea import slowest_decay
from simcore.simulation.loads.sea_limits import require_possible_waves
from simcore.simulation.model import steady_structure
from simcore.simulation.outcomes import Outcome
from simcore.structure.chain import Chain

MAX_RECORDS = 10**6
_DECAY_TIMES, _FEWEST_DECAY_TIMES = 7.0, 5.0  # in a record; with the fewest, the variance is off by up to 1.3%
_LONGEST_RECORD = 7200.0  # s


def sea_states(case: Case) -> list[Condition]:
    """Each row that occurs, with members of its own. What cannot be run is refused here, before anything else is."""
    case = only(case, "sea")  # The storm is no part of the site's ordinary sea states.
    if case.operation is None and case.damping is not None and case.damping.aerodynamic:
        warn("damping.aerodynamic is left out of sea.scatter: without [operation], the rotor is at rest in its states.")
        case = parked(case)
    case = _without_events(case)
    sea, structure = sea_of(case), steady_structure(case, loaded_directions(case))
    table, chain = needed(sea.scatter, "[sea.scatter]"), structure.system.chain
    if np.isnan(stress_per_moment(chain)).all():
        raise InputError("sea.scatter: fatigue needs a steel tube with its diameter and thickness. Add them.")
    if (records := table.samples * len(table.probability)) > MAX_RECORDS:
        raise InputError(
            f"sea.scatter needs {records:,} records, over the limit of {MAX_RECORDS:,}. Lower its samples."
        )
    duration = _record_duration(sea.duration, slowest_decay(structure.modes))
    shared, conditions = {"components": None, "samples": None, "duration": duration}, []
    for row in np.flatnonzero(table.probability).tolist():
        changes = {name: getattr(table, name)[row] for name in ("significant_height", "peak_period")}
        changes["gamma"] = table.gamma[row] if table.gamma else None if sea.significant_height else sea.gamma
        changes |= {"wave_heading_degrees": table.heading_degrees[row]} if table.heading_degrees else {}
        state = case.model_copy(update={"sea": sea.model_copy(update=shared | changes)})
        require_possible_waves(state, state_of(state, structure.modes), chain)
        members, wanted = range(row * table.samples, (row + 1) * table.samples), Wanted(damage=sea.fatigue)
        conditions.append(Condition(f"Sea state {row + 1}", state, members, table.probability[row], wanted=wanted))
    return conditions


def _without_events(case: Case) -> Case:
    """Each record stands for a share of the life, so an event in it would recur every few minutes for decades."""
    if (operation := case.operation) is None or not (events := operation.event_times):
        return case
    names = " and ".join(f"operation.{name}" for name in events)
    warn(Unsafe(f"The sea states of sea.scatter leave out {names}, since the number of such events is not known."))
    steady = {} if operation.wind_file or operation.turbulence else {"turbulence": 0.0}
    return case.model_copy(update={"operation": operation.model_copy(update=dict.fromkeys(events) | steady)})


def _record_duration(asked: float | None, decay_rate: float) -> float:
    """A record's harmonics lie 1/duration apart, and must resolve the resonance, which does most of the damage."""
    resolving = DURATION * math.ceil(min(_DECAY_TIMES / decay_rate, _LONGEST_RECORD) / DURATION)
    if asked is None or asked >= min(_FEWEST_DECAY_TIMES / decay_rate, resolving):
        return asked or resolving
    warn(f"sea.duration is too short to resolve the resonance, so the records of sea.scatter last {resolving:,.0f} s.")
    return resolving


def sea_damage(chain: Chain, states: Sequence[Condition], outcomes: Sequence[Outcome]) -> Lifetime:
    """One warning of each topic stands for all the sea states that share it."""
    by_topic: dict[str, list[Notice]] = {}
    for state, outcome in zip(states, outcomes, strict=True):
        if outcome.failures:
            raise ConvergenceError(f"{state.name} of sea.scatter: {outcome.failures[0]}")
        for notice in outcome.warnings:
            by_topic.setdefault(notice.topic, []).append(notice)
    for first, *others in by_topic.values():
        if not all(map(is_known, (first, *others))):
            further = f" Further sea states like it: {len(others)}." if others else ""
            warn(type(first)(f"sea.scatter: {first}{further}", f"sea.scatter: {first.topic}"))
    rates = [outcome.values["cycles"] / outcome.duration for outcome in outcomes]
    life = miner_sum(chain, sea_of(states[0].case).fatigue, [state.probability for state in states], rates)
    if unknown := np.isnan(life.damage).sum():
        warn(Unsafe(f"Fatigue is not checked at {unknown} nodes, whose tube is concrete or has no wall."))
    return life
