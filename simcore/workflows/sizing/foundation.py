"""The one dimension of the foundation that may vary with the walls: a pile's length, or a footing's width."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from simcore.arrays import Array
from simcore.case.model import Case
from simcore.case.structure.foundation import Monopile, SwayRocking
from simcore.case.structure.p_y import layer_bottoms
from simcore.errors import InputError, suggestion
from simcore.studies.design.runs import Simulated

_PILE_STEP, _FOOTING_STEP = 0.5, 0.1  # m
_SHORTEST_PILE = 2.0  # diameters
_WIDEST_FOOTING = 3.0  # times its own
# The power of the width with which each follows it, at one height and on one soil.
_FOOTING_POWERS = {"mass": 2, "rotary_inertia": 4, "sway_stiffness": 1, "rocking_stiffness": 3}
_FOOTING_POWERS |= {"sway_damping": 2, "rocking_damping": 4}


@dataclass(frozen=True, eq=False)
class Dimension:
    key: str  # of the case
    start: float  # m
    values: Array  # m, rising
    case_with: Callable[[float], Case]
    note: str

    @property
    def is_pile(self) -> bool:
        return self.key == "foundation.embedment"


def dimension_of(case: Case, vary: str) -> Dimension:
    choices = {"pile-length": _pile_length, "footing-width": _footing_width}
    if (name := str(vary).strip().lower().replace("_", "-")) not in choices:
        raise InputError(f"--vary is '{name:.40}'. {suggestion(name, list(choices))}")
    return choices[name](case)


def _pile_length(case: Case) -> Dimension:
    pile = case.foundation
    if not isinstance(pile, Monopile) or not pile.p_y:
        raise InputError(
            "--vary pile-length needs a monopile whose soil has a strength. Add [[foundation.p_y]] layers."
        )
    if pile.table is not None:
        raise InputError('--vary pile-length cannot follow foundation.table. Use springs = "p-y".')
    deepest = min(layer_bottoms(pile.p_y)[-1], sum(one.thickness for one in case.soil.layers) if case.soil else np.inf)
    shortest = min(max(_SHORTEST_PILE * max(pile.diameter), (pile.scour or 0.0) + max(pile.diameter)), pile.embedment)
    lengths = np.union1d(_steps(shortest, deepest, _PILE_STEP), [pile.embedment])
    note = "The pile's walls stay as they are, and it ends within the soil that the case describes."
    return Dimension("foundation.embedment", pile.embedment, lengths, partial(_with_length, case, pile), note)


def _with_length(case: Case, pile: Monopile, length: float) -> Case:
    changes: dict[str, Any] = {"foundation.embedment": length}
    if pile.elevation and pile.elevation[0] > -length:  # the lowest section runs on down
        changes["foundation.elevation"] = [-length, *pile.elevation]
        lists = {name: getattr(pile, name) for name in ("diameter", "thickness")}
        changes |= {f"foundation.{name}": [values[0], *values] for name, values in lists.items() if len(values) > 1}
    return case.replace(changes)


def _footing_width(case: Case) -> Dimension:
    footing = case.foundation
    if not isinstance(footing, SwayRocking) or not (width := footing.width or footing.diameter):
        raise InputError("--vary footing-width needs a spread footing. Give foundation.width or foundation.diameter.")
    limits = case.design.footing if case.design else None
    if limits is None or not (limits.allowable_pressure or (limits.soil and limits.soil.has_strength)):
        raise InputError(
            "--vary footing-width needs the soil's strength, or nothing bounds it. Add design.footing.soil."
        )
    key = "foundation.width" if footing.width else "foundation.diameter"
    following = {f"foundation.{name}": (getattr(footing, name), power) for name, power in _FOOTING_POWERS.items()}
    following |= {f"design.footing.{name}": (getattr(limits, name), 2) for name in ("backfill_mass", "buoyancy")}

    def case_with(value: float) -> Case:
        scaled = {name: given * (value / width) ** power for name, (given, power) in following.items() if given}
        return case.replace({key: value} | {name: float(f"{number:.6g}") for name, number in scaled.items()})

    narrowest = min(1.5 * max(next(iter(case.tubes.values())).diameter, default=width), width)
    widths = np.union1d(_steps(narrowest, _WIDEST_FOOTING * width, _FOOTING_STEP), [width])
    note = "The footing keeps its height. Its masses and buoyancy follow its area, and any given springs its size."
    return Dimension(key, width, widths, case_with, note)


def _steps(low: float, high: float, step: float) -> Array:
    return (np.arange(np.ceil(low / step - 1e-9), np.floor(high / step + 1e-9) + 1) * step).round(6)


def stretched(simulated: Simulated, ratio: float) -> Simulated:
    """The loads on a pile this many times as long, as a guess until they are simulated again."""

    def along(elevation: Array) -> Array:
        return np.where(elevation < 0, ratio * elevation, elevation)

    sea = simulated.sea_damage
    return replace(
        simulated,
        load_cases=[replace(one, elevation=along(one.elevation)) for one in simulated.load_cases],
        sea_damage=sea and replace(sea, columns=sea.columns | {"elevation": along(sea["elevation"])}),
    )
