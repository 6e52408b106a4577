"""Miner's damage and the fatigue life along the height, over a scatter table of sea states."""

import math
from collections.abc import Iterable

import numpy as np

from simcore.arrays import Array
from simcore.case.loads.sea import Scatter
from simcore.case.model import Case, needed
from simcore.dynamics.rainflow import rainflow
from simcore.errors import InputError
from simcore.formulas.weather.sea import state_of
from simcore.loads.sea_state import DURATION, sea_of
from simcore.loads.sn_curves import YEAR, curve_of, thickness_factor
from simcore.notices import Unsafe, warn
from simcore.results.model import Result, Table
from simcore.runtime.threads import thread_stream
from simcore.simulation.model import Structure
from simcore.structure.chain import Chain
from simcore.studies.describe.fatigue import NOT_IN_OPERATION
from simcore.studies.sea.limits import require_possible_waves, wave_cautions
from simcore.studies.sea.simulate import Simulation, in_batches, slowest_decay

MAX_RECORDS = 10**6
_DIRECTIONS = 12  # around half the tube; the worst point is then within 7.5°, or 4% of its damage
_DECAY_TIMES, _LONGEST_RECORD = 7.0, 7200.0  # in a record, so that its harmonics resolve the resonance; s


def stress_per_moment(chain: Chain) -> Array:
    """1/W at each node in 1/m³, times the thickness factor, on the worse side of it; NaN without a steel wall."""
    ends = thickness_factor(chain.sections.thickness)[:, None] / chain.sections.end_section_modulus
    ends[~chain.sections.is_metal] = np.nan
    return np.fmax(np.append(ends[:, 0], np.nan), np.insert(ends[:, 1], 0, np.nan))


def sea_state_cases(case: Case, structure: Structure) -> dict[int, Case]:
    """The case of each row that occurs. What cannot be run is refused here, before anything else is."""
    sea, chain = sea_of(case), structure.system.chain
    table = needed(sea.scatter, "[sea.scatter]")
    if np.isnan(stress_per_moment(chain)).all():
        raise InputError("sea.scatter: fatigue needs a steel tube with its diameter and thickness. Add them.")
    if (records := table.samples * len(table.probability)) > MAX_RECORDS:
        raise InputError(
            f"sea.scatter needs {records:,} records, over the limit of {MAX_RECORDS:,}. Lower its samples."
        )
    resolving = min(_DECAY_TIMES / slowest_decay(structure.modes), _LONGEST_RECORD)
    shared = {"components": None, "duration": sea.duration or DURATION * math.ceil(resolving / DURATION)}
    cases = {}
    for row in np.flatnonzero(table.probability).tolist():
        changes = {name: getattr(table, name)[row] for name in ("significant_height", "peak_period")}
        changes["gamma"] = table.gamma[row] if table.gamma else None if sea.significant_height else sea.gamma
        changes |= {"wave_heading_degrees": table.heading_degrees[row]} if table.heading_degrees else {}
        cases[row] = case.model_copy(update={"sea": sea.model_copy(update=shared | changes)})
        require_possible_waves(cases[row], state_of(cases[row], structure.modes), chain)
    return cases


def add_damage(result: Result, cases: dict[int, Case], structure: Structure) -> None:
    """Run the `sea_state_cases`, and enter the tables `fatigue` and `sea_states`."""
    sea, chain = sea_of(result.case), structure.system.chain
    table, fatigue, curve = needed(sea.scatter, "[sea.scatter]"), sea.fatigue, curve_of(sea.fatigue)
    count, stress = _DIRECTIONS if len(structure.planes) == 2 else 1, stress_per_moment(chain)
    angles, known = np.arange(count) * np.pi / count, ~np.isnan(stress)

    def rates(row: int) -> tuple[Array, Array]:
        """The mean of Σ n Δ^m and of the damage in a second, [either, node, direction], and the mean's variance."""
        simulation, sums = Simulation(cases[row], structure), []
        for records in in_batches(range(row * table.samples, (row + 1) * table.samples)):
            counter = rainflow(chain.nodes, angles, fatigue.slope, curve, np.where(known, stress, 1.0))
            sums.append(simulation.batch(records, counter, 0.0).cycles)
        per_second = np.concatenate(sums, axis=1) / simulation.state.duration
        per_second[1] /= curve.knee_cycles
        spread = per_second[1].var(axis=0, ddof=1) if table.samples > 1 else np.nan * per_second[1, 0]
        return per_second.mean(axis=1), spread / table.samples

    means, variances = map(np.array, zip(*thread_stream(rates, list(cases), "Sea states", reusable=True), strict=True))
    shares, life = np.array(table.probability)[list(cases)], fatigue.design_life * YEAR
    ranges, damage_rate = np.tensordot(shares, means, 1)
    nodes, worst = np.arange(chain.nodes), damage_rate.argmax(axis=1)
    damage = np.where(known, life * damage_rate[nodes, worst], np.nan)
    with np.errstate(divide="ignore"):
        columns = {
            "elevation": chain.elevation,
            "damage": damage,
            "standard_error": np.where(
                known, life * np.sqrt(np.tensordot(shares**2, variances, 1))[nodes, worst], np.nan
            ),
            "life": fatigue.design_life / damage,
            "direction_degrees": np.degrees(angles[worst]),
            "equivalent_moment": ranges.max(axis=1) ** (1 / fatigue.slope),
        }
    node = int(np.nanargmax(damage))
    result.summary["fatigue"] = {name: float(values[node]) for name, values in columns.items()}
    result.summary["fatigue"] |= {"design_life": fatigue.design_life, "curve": fatigue.curve}
    note = (
        f"Over {fatigue.design_life:g} years, at the worst point around the tube. The equivalent moment is a range at "
        f"one cycle a second, for a slope of {fatigue.slope:g}."
    )
    units = {"elevation": "m", "life": "years", "equivalent_moment": "N·m"}
    result.tables["fatigue"] = Table("Fatigue damage along the height", columns, units, note)
    result.tables["sea_states"] = _state_table(table, list(cases), shares * means[:, 1, node, worst[node]])
    _describe(result, next(iter(cases.values())), len(cases))
    _warn_of_states(cases.values(), structure)
    if not known.all():
        warn(Unsafe(f"Fatigue is not checked at {np.sum(~known)} nodes, whose tube is concrete or has no wall."))


def _state_table(table: Scatter, rows: list[int], damage: Array) -> Table:
    names = ("significant_height", "peak_period", "heading_degrees", "gamma", "probability")
    columns = {name: np.array(getattr(table, name))[rows] for name in names if getattr(table, name)}
    columns["damage_share"] = damage / (damage.sum() or 1.0)
    units = {"significant_height": "m", "peak_period": "s", "probability": "%", "damage_share": "%"}
    return Table("Sea states", columns, units, "Each one's share of the damage at the governing elevation.")


def _describe(result: Result, case: Case, count: int) -> None:
    sea, worst = sea_of(case), result.summary["fatigue"]
    fatigue, error = sea.fatigue, "" if math.isnan(worst["standard_error"]) else f" ± {worst['standard_error']:.2g}"
    curve = fatigue.curve + (f" {fatigue.detail_category / 1e6:g}" if fatigue.detail_category else "")
    rotor = "running as in [operation]" if case.operation else "at rest, without a storm or its damping"
    result.notes.append(
        f"Fatigue over {count} sea states, in records of {sea.duration:g} s: a damage of {worst['damage']:.3g}{error} "
        f"in {fatigue.design_life:g} years at {worst['elevation']:.4g} m, or a life of {worst['life']:.3g} years. "
        f"The curve is {curve} at every node, with the thickness effect, a stress concentration of "
        f"{fatigue.stress_concentration:g} and a partial factor of {fatigue.partial_factor:g}. The rotor is {rotor}."
    )
    warn(Unsafe(f"The fatigue damage is that of the waves alone. {NOT_IN_OPERATION}"))
    if worst["damage"] > 1:
        warn(
            Unsafe(
                f"The fatigue life at {worst['elevation']:.4g} m is {worst['life']:.3g} years, below the design life."
            )
        )


def _warn_of_states(cases: Iterable[Case], structure: Structure) -> None:
    """One warning of each kind stands for all the sea states that share it."""
    by_kind: dict[str, list[str]] = {}
    for case in cases:
        for kind, message in wave_cautions(state_of(case, structure.modes)):
            by_kind.setdefault(kind, []).append(message)
    for first, *others in by_kind.values():
        warn(type(first)(f"sea.scatter: {first}" + f" Further sea states like it: {len(others)}." * bool(others)))
