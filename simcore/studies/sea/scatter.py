"""Miner's damage and the fatigue life along the height, over a scatter table of sea states."""

import math

import numpy as np

from simcore.arrays import Array
from simcore.case.loads.sea import Scatter
from simcore.case.model import Case, needed
from simcore.loads.sea_state import sea_of
from simcore.notices import Unsafe, warn
from simcore.results.model import Result, Table
from simcore.simulation.conditions import Condition
from simcore.simulation.fatigue import NOT_IN_OPERATION, has_turbulence
from simcore.simulation.outcomes import run_conditions
from simcore.simulation.sea_states import sea_damage
from simcore.structure.chain import Chain


def add_damage(result: Result, states: list[Condition], chain: Chain) -> None:
    """Run the `sea_states`, and enter the tables `fatigue` and `sea_states`."""
    sea, life = sea_of(result.case), sea_damage(chain, states, run_conditions(states, "Sea states"))
    table, fatigue, damage = needed(sea.scatter, "[sea.scatter]"), sea.fatigue, life.damage
    with np.errstate(divide="ignore"):
        columns = {
            "elevation": chain.elevation,
            "damage": damage,
            "standard_error": life.standard_error,
            "life": fatigue.design_life / damage,
            "direction_degrees": life.direction_degrees,
            "equivalent_moment": life.equivalent_moment,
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
    result.tables["sea_states"] = _state_table(table, life.by_condition[:, node])
    _describe(result, states[0].case, len(states))


def _state_table(table: Scatter, damage: Array) -> Table:
    rows = np.flatnonzero(table.probability)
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
    if has_turbulence(case):
        warn(Unsafe("The fatigue damage has the one wind of [operation] in every sea state, and not a whole life's."))
    else:
        warn(Unsafe(f"The fatigue damage is that of the waves alone. {NOT_IN_OPERATION}"))
    if worst["damage"] > 1:
        warn(
            Unsafe(
                f"The fatigue life at {worst['elevation']:.4g} m is {worst['life']:.3g} years, below the design life."
            )
        )
