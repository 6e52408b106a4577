"""The load effect of a wave height or wind speed."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from simcore.arrays import Array
from simcore.case.loads.combination import MAX_CURVE_POINTS, Action, Curve
from simcore.errors import InputError
from simcore.loads.joint.marginal import Marginal, score_of_period

SAMPLING_TOLERANCE = 1e-6  # of the effect's size


@dataclass(frozen=True)
class PowerLaw:
    """coefficient × value^exponent, odd about zero so that it stays monotone where a marginal reaches below zero."""

    coefficient: float
    exponent: float
    direction = 1

    def __call__(self, value: Any) -> Array:
        return self.coefficient * np.sign(value) * np.abs(value) ** self.exponent

    def scaled(self, factor: float) -> Self:
        return type(self)(self.coefficient * factor, self.exponent)


@dataclass(frozen=True, eq=False)
class Polyline:
    """Linear between its points and beyond its ends."""

    values: Array
    effects: Array

    @property
    def direction(self) -> int:
        return 1 if self.effects[-1] >= self.effects[0] else -1

    def __call__(self, value: Any) -> Array:
        at = np.clip(np.searchsorted(self.values, value) - 1, 0, self.values.size - 2)
        slope = (self.effects[at + 1] - self.effects[at]) / (self.values[at + 1] - self.values[at])
        return self.effects[at] + slope * (value - self.values[at])

    def scaled(self, factor: float) -> Self:
        return type(self)(self.values, self.effects * factor)


Effect = PowerLaw | Polyline


def stated_effect(action: Action, name: str) -> Effect:
    if action.curve is not None:
        return Polyline(np.array(action.curve.value), np.array(action.curve.effect))
    if action.coefficient is None or action.exponent is None:
        missing = "coefficient" if action.coefficient is None else "exponent"
        raise InputError(
            f"combination.{name}.{missing} is missing. The effect is coefficient × value^exponent: give both, "
            "or a curve, or derive it with --turbine."
        )
    return PowerLaw(action.coefficient, action.exponent)


def sampled_curve(function: Callable[[float], float], marginal: Marginal, return_period: float, name: str) -> Curve:
    """A Python function as points, so that a case can store it. They are halved until a chord is within tolerance."""
    label = f"{name}_effect"
    if not callable(function):
        raise InputError(f"{label} is not a function. Give one that takes a value and returns its effect.")
    beta = score_of_period(return_period)
    points = _first_points(function, marginal, max(beta, 0.0) + 3, label)
    central = np.interp(marginal.value([-1.0, max(beta, 1.0)]), list(points), list(points.values()))
    size, finest = float(np.abs(central).max()), 1e-7 * marginal.std
    waiting = list(zip(points, list(points)[1:], strict=False))
    while waiting:
        low, high = waiting.pop()
        # Two probes off centre: a staircase or an inflection can pass through the middle of a chord.
        for share in (0.382, 0.618) if high - low > finest else ():
            value = low + share * (high - low)
            effect = _evaluate(function, value, label)
            chord = points[low] + share * (points[high] - points[low])
            if abs(effect - chord) > SAMPLING_TOLERANCE * max(size, abs(effect)):
                middle = (low + high) / 2
                points[middle] = _evaluate(function, middle, label)
                waiting += [(low, middle), (middle, high)]
                break
        if len(points) > MAX_CURVE_POINTS:
            raise InputError(f"{label} is too rough to follow with {MAX_CURVE_POINTS:,} points. Smooth it.")
    values, effects = np.array(sorted(points.items())).T
    effects = _monotone(values, effects, size, label)
    source = f"the Python function {getattr(function, '__name__', type(function).__name__):.200}"
    values, effects = (np.where(np.abs(column) < 1e-30, 0.0, column) for column in (values, effects))
    values, first = np.unique(values, return_index=True)
    return Curve(value=values.tolist(), effect=effects[first].tolist(), source=source)


def _first_points(function: Callable[[float], float], marginal: Marginal, top: float, label: str) -> dict[float, float]:
    """The function over the marginal's range. It may fail below zero and in the far tails, which are then left out."""
    points = {}
    scores = np.linspace(-6, 8.5, 117)
    values = marginal.value(scores)
    for score, value in zip(scores.tolist(), values.tolist(), strict=True):
        try:
            points[value] = _evaluate(function, value, label)
        except InputError:
            if -3 <= score <= top and (value > 0 or score > 0):
                raise
    return points


def _evaluate(function: Callable[[float], float], value: float, label: str) -> float:
    try:
        with np.errstate(all="ignore"):
            effect = float(np.asarray(function(value)).item())
    except Exception as error:
        raise InputError(f"{label} failed at {value:g} ({error!r:.200}). Define it for every likely value.") from error
    if not math.isfinite(effect) or abs(effect) > 1e30:
        raise InputError(f"{label} gives {effect:g} at {value:g}. It must give a finite number of ordinary size.")
    return effect


def _monotone(values: Array, effects: Array, size: float, label: str) -> Array:
    """The effects without their rounding noise. A turn below zero, as of V², is flattened: no action is negative."""
    physical = effects[values >= 0] if (values >= 0).sum() > 1 else effects
    direction = 1 if physical[-1] >= physical[0] else -1
    rising = direction * effects
    level = np.minimum.accumulate(rising[::-1])[::-1]
    turns = np.flatnonzero((rising - level > 1e-9 * size) & (values >= 0))
    if turns.size:
        worst = values[turns[np.argmax((rising - level)[turns])]]
        raise InputError(f"{label} is not monotone: it turns near {worst:.4g}. It must only rise or only fall.")
    return direction * level
