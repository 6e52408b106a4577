"""The distribution of a peak: of one output, of the resultant of two, and of the largest at several places.

A resultant stays below b if its component in every direction does. Each direction adds its own hazard, −ln P, times
the chance that its two neighbours are not beyond b when it reaches b. Places, such as blades, join in the same way.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from scipy.special import erf, ndtr

from simcore.arrays import Array
from simcore.formulas.vibration.clumps import hazard_at, single_hazard
from simcore.formulas.vibration.linear import Key

_ANGLES = np.linspace(0, np.pi, 24, endpoint=False)  # The polygon's corners lie 0.2% outside the circle.
_DIRECTIONS = {1: np.ones((1, 1)), 2: np.column_stack((np.cos(_ANGLES), np.sin(_ANGLES)))}
_STEPS = np.linspace(0, 1, 41)
_AT_REST = 1e-30  # a variance, in any unit
_POINTS_AT_ONCE = 48


class Process(Protocol):
    """The random outputs of a structure, numbered as columns. A point is a row of one or two of them."""

    mean: Array  # [column]
    reach: float  # in standard deviations: no peak lies further from the mean

    def covariance(self, points: Array) -> Array:
        """[point, component, component], at its strongest. It is complex: that of the analytic signals."""

    def chances(self, points: Array, weights: Array, sides: slice) -> Array:
        """`log_chances` [point, probe, side, level] of the sums with `weights` [point, probe, component]."""

    def gaussian_levels(self, points: Array, directions: Array, standardised: Array) -> Array:
        """The Gaussian levels that are passed as often as `standardised` [sign, point, direction, level]."""


@dataclass(frozen=True, eq=False)
class Peak:
    """P(peak < level) = exp(−hazard), from the magnitude of the steady part upward."""

    levels: Array
    hazard: Array
    widening: float = 1.0  # near the median: the hazard over that of the worst direction and place alone

    @property
    def steady(self) -> float:
        return float(self.levels[0])

    @property
    def mean(self) -> float:
        passed = -np.expm1(-self.hazard)
        return self.steady + float((passed.sum() - passed[0] / 2) * (self.levels[1] - self.levels[0]))

    @property
    def std(self) -> float:
        above = self.levels - self.steady
        square = (2 * above @ -np.expm1(-self.hazard) + above[1] / 6) * above[1]
        return float(np.sqrt(max(square - (self.mean - self.steady) ** 2, 0.0)))

    def quantile(self, share: float) -> float:
        falling = np.minimum.accumulate(np.log(np.maximum(self.hazard, 1e-300)))
        return float(np.interp(-np.log(-np.log(share)), -falling, self.levels))


def peaks_of(process: Process, wanted: Mapping[Key, Array]) -> dict[Key, Peak]:
    """The peak of each of `wanted`: the largest resultant of its columns [place, component]."""
    peaks: dict[Key, Peak] = {}
    for components in (1, 2):
        keys = [key for key, columns in wanted.items() if columns.shape[1] == components]
        for start in range(0, len(keys), _POINTS_AT_ONCE):
            batch = keys[start : start + _POINTS_AT_ONCE]
            peaks |= zip(batch, _peaks(process, [wanted[key] for key in batch]), strict=True)
    return {key: peaks[key] for key in wanted}


def _peaks(process: Process, groups: list[Array]) -> list[Peak]:
    points, sizes = np.concatenate(groups), [len(group) for group in groups]
    starts, directions = np.cumsum([0, *sizes[:-1]]), _DIRECTIONS[points.shape[1]]
    covariance, mean = process.covariance(points), process.mean[points]
    largest = np.einsum("pcc->pc", covariance.real).max(axis=1)
    covariance = covariance + (1e-6 * largest[:, None, None] + _AT_REST) * np.eye(points.shape[1])
    sigma = np.sqrt(np.einsum("dc,pce,de->pd", directions, covariance.real, directions))

    steady = np.maximum.reduceat(np.linalg.norm(mean, axis=1), starts)
    spans = process.reach * np.maximum.reduceat(sigma.max(axis=1), starts)
    levels = steady[:, None] + np.outer(spans * (np.maximum.reduceat(largest, starts) > 0), _STEPS)
    offsets = np.multiply.outer([1, -1], mean @ directions.T)[..., None]
    standardised = (np.repeat(levels, sizes, axis=0)[:, None] - offsets) / sigma[..., None]
    near, far = np.sort(process.gaussian_levels(points, directions, standardised), axis=0)

    chances = _directional_chances(process, points, covariance.real, slice(0 if mean.any() else 1, 2))
    two_sided = np.exp(np.minimum(near**2 - far**2, 0) / 2)
    hazards = hazard_at(chances[:, :, -1], near)
    if mean.any():
        hazards = two_sided * hazards + (1 - two_sided) * hazard_at(chances[:, :, 0], near)
    alone, nearest = hazards.max(axis=1), near.min(axis=1)
    hazard = alone
    if len(directions) > 1:
        turned = np.einsum("dc,pce,de->pd", directions, covariance, np.roll(directions, -1, axis=0))
        joined = _round_a_ring(hazards, near, np.abs(turned) / (sigma * np.roll(sigma, -1, axis=1)))
        hazard = alone + (joined - alone) * (1 + two_sided.min(axis=1) * _low_level_excess(nearest))

    peaks, worst = [], directions[near[..., len(_STEPS) // 2].argmin(axis=1)]
    for group, start, its_levels in zip(groups, starts, levels, strict=True):
        rows = slice(start, start + len(group))
        total = hazard[start]
        if len(group) > 1:
            total = _round_a_ring(hazard[rows], nearest[rows], _correlation_with_next(process, group, worst[rows]))
        median = np.argmax(total < np.log(2))
        peaks.append(Peak(its_levels, total, float(total[median] / max(alone[rows, median].max(), 1e-300))))
    return peaks


def _directional_chances(process: Process, points: Array, covariance: Array, sides: slice) -> Array:
    """[point, direction, side, level]: between those of each component and of their even mixture, by variance."""
    if points.shape[1] == 1:
        return process.chances(points, np.ones((len(points), 1, 1)), sides)
    sigma = np.sqrt(np.einsum("pcc->pc", covariance))
    weights = np.array([[1.0, 0.0], [1.0, 1.0], [0.0, 1.0]]) / sigma[:, None]
    weights[:, 1, 1] *= np.where(covariance[:, 0, 1] < 0, -1, 1)
    first, second = np.moveaxis((_DIRECTIONS[2] * sigma[:, None]) ** 2, -1, 0)
    shares = np.maximum(1 - np.abs(2 * (second / (first + second))[..., None] - np.arange(3)), 0)
    return np.einsum("pdk,pksu->pdsu", shares, process.chances(points, weights, sides))


def _round_a_ring(hazards: Array, levels: Array, with_next: Array) -> Array:
    """Join hazards [..., member, level] at these Gaussian `levels`, given each member's correlation with the next."""
    clear = np.zeros_like(hazards)
    ahead = np.minimum(with_next, 1 - 1e-9)[..., None]
    sides = ((-1, ahead), (1, np.roll(ahead, 1, axis=-2)))[: hazards.shape[-2] - 1]
    for step, correlation in sides:
        clear += ndtr((np.roll(levels, step, axis=-2) - correlation * levels) / np.sqrt(1 - correlation**2))
    return np.maximum(np.sum(hazards * np.maximum(clear - len(sides) + 1, 0), axis=-2), hazards.max(axis=-2))


def _low_level_excess(level: Array) -> Array:
    """The share by which the ring falls short at low levels, where several directions pass the level at once.

    From 1σ up, it makes one clump of two equal components exact. Their orbit's long axis passes uσ with the chance
    exp(−u²) + u √(π/2) exp(−u²/2) erf(u/√2), where the ring gives u √(π/2) times one component's hazard.
    """
    u = np.clip(level, 1.0, 6.0)
    ring = u * np.sqrt(np.pi / 2)
    exact = -np.log1p(-np.exp(-(u**2)) - ring * np.exp(-(u**2) / 2) * erf(u / np.sqrt(2))) / single_hazard(u)
    return (exact - ring) / (ring - 1)


def _correlation_with_next(process: Process, group: Array, directions: Array) -> Array:
    """Of each place's component in its own direction [place, component] with the next place's."""
    covariance = process.covariance(group.reshape(1, -1))[0].reshape(*group.shape, *group.shape)
    between = np.abs(np.einsum("pc,pcqe,qe->pq", directions, covariance, directions))
    variances = np.diag(between) + _AT_REST
    return np.diag(np.roll(between / np.sqrt(np.outer(variances, variances)), -1, axis=1))
