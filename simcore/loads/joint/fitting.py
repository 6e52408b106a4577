"""Marginals and copula from paired annual maxima.

Marginals are fitted by L-moments (Hosking, "L-moments: analysis and estimation of distributions using linear
combinations of order statistics", 1990). Unlike maximum likelihood the fit exists for every record.
"""

import math
from collections.abc import Callable

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtri
from scipy.stats import rankdata

from simcore.arrays import Array
from simcore.case.loads.combination import Action
from simcore.errors import InputError
from simcore.loads.joint.correlation import LOWEST_COPULA
from simcore.loads.joint.marginal import Marginal, missing_parameter, stated_marginal

SHAPE_LIMITS = {"weibull": (0.3, 100.0), "gev": (-2.0, 0.95), "lognormal": (1e-4, 2.5)}


def marginal_from(action: Action, values: Array, name: str) -> Marginal:
    """The action's marginal, with the parameters that it leaves out fitted to `values`."""
    if missing_parameter(action) is None:
        return stated_marginal(action, name)
    family = action.distribution or "gumbel"
    has_lower_bound = family in ("weibull", "lognormal")
    for held in ("scale", "mean") if has_lower_bound else ("scale", "mean", "location"):
        if getattr(action, held) is not None:
            raise InputError(
                f"combination.{name}.{held} cannot be held while the rest is fitted. Remove it, or give them all."
            )
    location = 0.0 if family == "lognormal" and action.location is None else action.location
    if location is not None and values.min() < location:
        raise InputError(f"combination.{name}.location is above the smallest maximum, {values.min():g}. Lower it.")
    return fit_marginal(family, values, action.shape, location)


def fit_marginal(family: str, values: Array, shape: float | None = None, location: float | None = None) -> Marginal:
    """Match the sample's first L-moments, as many as there are parameters not given."""
    mean, spread, skewness = l_moments(values)
    if shape is None and family in SHAPE_LIMITS:
        if location is None:
            shape = _solve(lambda trial: _standard(family, trial)[2] - skewness, *SHAPE_LIMITS[family])
        else:
            variation = spread / (mean - location)
            shape = _solve(lambda trial: _variation(family, trial) - variation, *SHAPE_LIMITS[family])
    standard_mean, standard_spread, _ = _standard(family, shape or 0.0)
    if location is not None:
        return Marginal(family, shape, (mean - location) / standard_mean, location)
    scale = spread / standard_spread
    return Marginal(family, shape, scale, mean - scale * standard_mean)


def l_moments(values: Array) -> tuple[float, float, float]:
    """The unbiased λ₁, λ₂ and τ₃ = λ₃/λ₂."""
    ordered, count = np.sort(values), len(values)
    first = np.arange(count) / (count - 1)
    second = first * (np.arange(count) - 1) / (count - 2)
    centred = ordered - ordered.mean()
    spread = float(2 * first @ centred / count)
    return float(ordered.mean()), spread, float(6 * (second - first) @ centred / count) / spread


def score_correlation(wave: Array, wind: Array) -> float:
    """ρ′ from the normal scores of the ranks, so that it does not depend on how well the marginals fit."""
    scores = ndtri(rankdata([wave, wind], axis=1) / (len(wave) + 1))
    return float(np.clip(np.corrcoef(scores)[0, 1], LOWEST_COPULA, 1.0))


def plotting_scores(count: int) -> Array:
    """Normal scores of Gringorten's plotting positions, (i − 0.44)/(n + 0.12)."""
    return ndtri((np.arange(1, count + 1) - 0.44) / (count + 0.12))


def _standard(family: str, shape: float) -> tuple[float, float, float]:
    """λ₁, λ₂ and τ₃ at unit scale and zero location. The lognormal's τ₃ is never needed."""
    if family == "normal":
        return 0.0, 1 / math.sqrt(math.pi), 0.0
    if family == "lognormal":
        return math.exp(shape**2 / 2), math.exp(shape**2 / 2) * math.erf(shape / 2), math.nan
    if family == "weibull":
        mean, half, third = math.gamma(1 + 1 / shape), 1 - 2 ** (-1 / shape), 1 - 3 ** (-1 / shape)
        return mean, mean * half, 3 - 2 * third / half
    if abs(shape) < 1e-7:
        return float(np.euler_gamma), math.log(2), 2 * math.log2(3) - 3
    gamma = math.gamma(1 - shape)
    return (gamma - 1) / shape, gamma * (2**shape - 1) / shape, 2 * (3**shape - 1) / (2**shape - 1) - 3


def _variation(family: str, shape: float) -> float:
    mean, spread, _ = _standard(family, shape)
    return spread / mean


def _solve(misfit: Callable[[float], float], low: float, high: float) -> float:
    """The root, or the nearer limit where the sample lies beyond the family's reach."""
    if misfit(low) * misfit(high) > 0:
        return min((low, high), key=lambda limit: abs(misfit(limit)))
    return brentq(misfit, low, high)
