"""A rigid footing under constant weight, on a bed of springs that take no tension: a nonlinear elastic rocking spring.

An edge lifts at the rotation θ₀ = M₀/K. Beyond it, let r = √(θ₀/θ), where θ is |θx| + |θy| for a square and the
resultant for a circle. Each plane's moment is then K θx r² μ. Along a square's side, μ = 3 − 2r and the contact ratio
is r.
"""

from dataclasses import dataclass
from functools import cache
from typing import Self

import numpy as np

from simcore.arrays import GRAVITY, Array
from simcore.case.structure.foundation import SwayRocking
from simcore.structure.chain import Chain

_DIRECTIONS, _LEVELS = 65, 257
_SMALLEST = 2e-3  # of r and of a plane's share of the rotation; the closed forms divide by them


@dataclass(frozen=True)
class Bed:
    is_round: bool
    width: float  # m: the side or the diameter
    weight: float  # N

    @classmethod
    def under(cls, footing: SwayRocking, chain: Chain) -> Self:
        weight = float(chain.weight_above[0]) + GRAVITY * footing.mass
        return cls(footing.diameter is not None, footing.diameter or footing.width or 0.0, weight)

    @property
    def lift_off_moment(self) -> float:
        """M₀ in N·m, for a square along its side."""
        return self.weight * self.width / (8 if self.is_round else 6)

    @property
    def law(self) -> Array:
        """[|θy|/(|θx| + |θy|) from 0 to 1, r from 0 to 1, μ of x or μ of y or contact ratio]."""
        return _round_law() if self.is_round else _square_law()


@cache
def _round_law() -> Array:
    half_angle = np.linspace(0.03, np.pi, 4000)  # of the arc in contact
    sine, cosine = np.sin(half_angle), np.cos(half_angle)
    area = half_angle - sine * cosine
    force = 2 / 3 * sine**3 - cosine * area
    moment = half_angle - np.sin(4 * half_angle) / 4 - 8 / 3 * cosine * sine**3
    levels = np.linspace(0, 1, _LEVELS)
    columns = [np.interp(levels, np.sqrt(force / np.pi), v) for v in (moment / force, moment / force, area / np.pi)]
    return np.ascontiguousarray(np.broadcast_to(np.stack(columns, axis=-1), (2, _LEVELS, 3)))


@cache
def _square_law() -> Array:
    """On the square ±1, the pressure (w + ax + by)₊ has the mean r², with a + b = 1. Its integrals are corner sums."""
    b = np.linspace(0, 1, _DIRECTIONS).clip(_SMALLEST / 20, 1 - _SMALLEST / 20)[:, None]
    a, mean = 1 - b, np.linspace(0, 1, _LEVELS).clip(_SMALLEST) ** 2
    x, y = np.array([[1, 1, -1, -1], [1, -1, 1, -1]])[..., None, None]

    def over_corners(values: Array) -> Array:
        return (x * y * values).sum(axis=0) / (4 * a * b)

    settlement = np.ones((_DIRECTIONS, _LEVELS))
    for _ in range(30):  # Newton's method, which cannot overshoot since the force is convex in the settlement
        corner = np.maximum(settlement + a * x + b * y, 0.0)
        square = corner * corner
        area = over_corners(square) / 2
        settlement -= (over_corners(square * corner) / 6 - mean) / area
    moments = (
        over_corners(square * (at * corner / 6 - square / (24 * slope))) / slope for at, slope in ((x, a), (y, b))
    )
    law = np.stack([*(3 * moment / mean for moment in moments), area], axis=-1)
    law[:, -1] = 1.0
    return law
