"""How many independent chances a Gaussian response has of passing a level, when its peaks come in clumps.

One point stands at each zero crossing, with the response's envelope there. The points are taken as the leaves of a
tree: the Nₗ points that are best correlated with an anchor point share a branch of rank l, and the correlation ρₗ.
"""

from functools import cache

import numpy as np
from scipy.special import i0e

from simcore.arrays import Array

RANKS = 14
CORRELATIONS = 1 - (np.arange(RANKS + 1) / RANKS) ** 2  # ρₗ
LEVEL_STEP = 0.64
LEVELS = LEVEL_STEP * np.arange(1, 9)  # in standard deviations, at which the tree is evaluated
SIDES = np.array([1.0, 2.0])  # peaks of one sign, and of either sign
_RADII = LEVEL_STEP / 8 * (np.arange(72) + 0.5)


def single_hazard(level: Array) -> Array:
    """−ln P that one Rayleigh amplitude stays below a level, which is in standard deviations."""
    return -np.log1p(-np.exp(-(np.clip(level, 1e-3, 30.0) ** 2) / 2))


def branch_sizes(correlation: Array, points: Array, power: float = 1.0) -> Array:
    """Nₗ [..., level, rank], from the `correlation` [..., lag] with the anchor of `points` [..., level, lag].

    A point joins a branch from the correlation 1 − (1 − ρₗ)^power.
    """
    joined = correlation[..., None] >= np.append(np.inf, 1 - (1 - CORRELATIONS[1:]) ** power)
    return 1 + points @ joined.astype(points.dtype)


def log_chances(sizes: Array) -> Array:
    """ln n [..., level], where P(peak < uσ) = (1 − exp(−u²/2))ⁿ at each of `LEVELS`, from Nₗ [..., level, rank].

    With F₀(r) = 1 for r < u and 0 beyond, Fₗ₊₁(r) = [∫ Rice(r′; r, ρₗ − ρₗ₊₁) Fₗ(r′) dr′]^(Nₗ₊₁/Nₗ), and P = F₁₄(0).
    The result is dimensionless. It is ln N₁₄ for independent points, and 0 for one clump.
    Source: derived for simcore, in the manner of Derrida's generalised random energy model.
    Range: a Gaussian response of any bandwidth.
    """
    branching = (sizes[..., 1:] / sizes[..., :-1]).reshape(-1, RANKS).astype(np.float32)
    passed = np.tile(LEVELS[:, None] < _RADII, (len(branching) // len(LEVELS), 1)).astype(np.float32)  # 1 − F
    for rank, kernel in enumerate(_rice_kernels()):
        one = np.clip(passed @ kernel, 1e-18, 1 - 1e-7)  # The floor keeps slow subnormal numbers out.
        # Where the chance is small, single precision needs the series of −ln(1 − x) and of 1 − exp(−x).
        hazard = branching[:, rank, None] * np.where(one < 2e-3, one * (1 + one / 2), -np.log(1 - one))
        passed = np.where(hazard < 2e-3, hazard * (1 - hazard / 2), 1 - np.exp(-np.minimum(hazard, 40)))
    return np.log(np.maximum(hazard.reshape(sizes.shape[:-1]) / single_hazard(LEVELS), 1.0))


def hazard_at(chances: Array, levels: Array) -> Array:
    """−ln P(peak < level) at `levels` [..., any] in standard deviations, from `log_chances` [..., level]."""
    place = np.clip(levels / LEVEL_STEP - 1, 0, len(LEVELS) - 1.000001)
    below = place.astype(int)
    lower, upper = (np.take_along_axis(chances, below + step, axis=-1) for step in (0, 1))
    return np.exp(lower + (place - below) * (upper - lower)) * single_hazard(levels)


@cache
def _rice_kernels() -> list[Array]:
    """For each rank, the chance [r′, r] that a branch at the amplitude r leads to r′. The root has only r = 0."""
    kernels, reached = [], _RADII[:, None]
    for rank, variance in enumerate(-np.diff(CORRELATIONS)):
        start = _RADII if rank < RANKS - 1 else np.zeros(1)
        density = reached * np.exp(-((reached - start) ** 2) / (2 * variance)) * i0e(reached * start / variance)
        density /= density.sum(axis=0)
        kernels.append(np.where(density < 1e-15, 0.0, density).astype(np.float32))
    return kernels
