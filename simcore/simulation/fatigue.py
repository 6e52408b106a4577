"""Counting the moments along the height in a steady state, and Miner's sum over the conditions of a life."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from simcore.arrays import Array
from simcore.case.loads.fatigue import Fatigue
from simcore.case.model import Case
from simcore.dynamics.rainflow import Rainflow, bending_towards, rainflow
from simcore.loads.sn_curves import YEAR, curve_of, thickness_factor
from simcore.simulation.conditions import Wanted
from simcore.structure.chain import Chain
from simcore.structure.system import System

NOT_IN_OPERATION = "Turbulent wind on a running rotor is not included, and it often does most of a turbine's damage."
_DIRECTIONS = 12  # around half the tube; the worst point is then within 7.5°, or 4% of its damage


def has_turbulence(case: Case) -> bool:
    return case.operation is not None and bool(case.operation.turbulence or case.operation.wind_file)


def turbulence_note(case: Case) -> str:
    """On the equivalent loads of a storm or a sea."""
    return (
        "They include the turbulent wind on the rotor." if has_turbulence(case) and not case.wind else NOT_IN_OPERATION
    )


def stress_per_moment(chain: Chain, fatigue: Fatigue | None = None) -> Array:
    """1/W at each node in 1/m³, times the thickness factor, on the worse side of it; NaN without a steel wall."""
    ends = thickness_factor(chain.sections.thickness, fatigue)[:, None] / chain.sections.end_section_modulus
    ends[~chain.sections.is_metal] = np.nan
    return np.fmax(np.append(ends[:, 0], np.nan), np.insert(ends[:, 1], 0, np.nan))


def moment_counter(system: System, wanted: Wanted, repeats: bool) -> Callable[[], Rainflow] | None:
    """Makes the recorder of the cycles that are wanted, if any are."""
    nodes, planes = system.chain.nodes, len(system.planes)
    if (fatigue := wanted.damage) is not None:
        around = bending_towards(_angles(_DIRECTIONS if planes == 2 else 1))
        stress = np.nan_to_num(stress_per_moment(system.chain, fatigue), nan=1.0)
        return partial(rainflow, nodes, around, fatigue.slope, curve_of(fatigue), stress, repeats=repeats)
    if wanted.slope is not None:
        return partial(rainflow, nodes, bending_towards(_angles(planes)), wanted.slope, repeats=repeats)
    return None


def _angles(count: int) -> Array:
    return np.arange(count) * np.pi / count


@dataclass(frozen=True, eq=False)
class Lifetime:
    """At the worst point around the tube at each node. Damage is NaN where there is no steel wall."""

    damage: Array
    standard_error: Array  # of the damage; NaN if a condition has only one member
    direction_degrees: Array
    equivalent_moment: Array  # N·m, a range at one cycle a second
    by_condition: Array  # [condition, node]: its part of the damage


def miner_sum(chain: Chain, fatigue: Fatigue, probabilities: Sequence[float], rates: Sequence[Array]) -> Lifetime:
    """`rates` are the cycles of each condition with `Wanted.damage`, divided by the duration of a record."""
    shares, known = np.array(probabilities), ~np.isnan(stress_per_moment(chain))
    life = fatigue.design_life * YEAR / curve_of(fatigue).knee_cycles
    ranges, damages = np.stack([one.mean(axis=0) for one in rates], axis=1)
    variances = [one[:, 1].var(axis=0, ddof=1) / len(one) if len(one) > 1 else np.nan * one[0, 1] for one in rates]
    nodes, worst = np.arange(chain.nodes), np.tensordot(shares, damages, 1).argmax(axis=1)
    parts = np.where(known, life * shares[:, None] * damages[:, nodes, worst], np.nan)
    return Lifetime(
        damage=parts.sum(axis=0),
        standard_error=np.where(known, life * np.sqrt(np.tensordot(shares**2, variances, 1))[nodes, worst], np.nan),
        direction_degrees=np.degrees(_angles(damages.shape[-1])[worst]),
        equivalent_moment=np.tensordot(shares, ranges, 1).max(axis=1) ** (1 / fatigue.slope),
        by_condition=parts,
    )
