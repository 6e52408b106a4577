"""Between the Pearson correlation ρ of two maxima and the correlation ρ′ of their normal scores.

Equation numbers are those of Nagao, "A study on the combination method of correlated wave and wind actions", 2011.
"""

import math
from functools import cache, lru_cache

import numpy as np
from numpy.polynomial.polynomial import polyval
from scipy.optimize import brentq
from scipy.special import roots_hermitenorm

from simcore.arrays import Array
from simcore.errors import InputError
from simcore.loads.joint.marginal import Marginal

LOWEST_COPULA = -0.9999  # At −1 the equal-total line shrinks to isolated points.
_NODES, _TERMS = 300, 150


@cache
def _hermite_rule() -> tuple[Array, Array]:
    """Gauss–Hermite nodes, and the weights that give each orthonormal Hermite coefficient."""
    nodes, weights = roots_hermitenorm(_NODES)
    rows = [weights / math.sqrt(2 * math.pi), weights * nodes / math.sqrt(2 * math.pi)]
    for order in range(1, _TERMS):
        rows.append((nodes * rows[-1] - math.sqrt(order) * rows[-2]) / math.sqrt(order + 1))
    return nodes, np.array(rows)


@lru_cache(maxsize=64)
def _series(first: Marginal, second: Marginal) -> Array:
    nodes, rows = _hermite_rule()
    a, b = (rows @ ((marginal.value(nodes) - marginal.mean) / marginal.std) for marginal in (first, second))
    return np.concatenate([[0.0], (a * b)[1:]])


def pearson(first: Marginal, second: Marginal, copula: float) -> float:
    """Nagao's Eq. 8 as Mehler's series: ρ = Σ aₖ bₖ ρ′ᵏ, with the Hermite coefficients of the standardised values."""
    return float(np.clip(polyval(copula, _series(first, second)), -1, 1))


def exact_copula(first: Marginal, second: Marginal, correlation: float) -> float:
    """The ρ′ at which the two values have this Pearson correlation."""
    low, high = pearson(first, second, LOWEST_COPULA), pearson(first, second, 1.0)
    if not low - 1e-9 <= correlation <= high + 1e-9:
        raise InputError(
            f"combination.correlation is {correlation:g}, which these two distributions cannot reach. "
            f"Give {math.ceil(low * 1e4 - 1e-5) / 1e4:g} to {math.floor(high * 1e4 + 1e-5) / 1e4:g}."
        )
    if not low < correlation < high:
        return LOWEST_COPULA if correlation < 0 else 1.0
    return brentq(lambda copula: pearson(first, second, copula) - correlation, LOWEST_COPULA, 1.0, xtol=1e-13)


def fitted_copula(first: Marginal, second: Marginal, correlation: float) -> float | None:
    """ρ′ = Rρ, dimensionless, with R a fit in ρ and the coefficients of variation δ.

    The result is None where there is no fit: with a GEV, or with a mean that is not positive.
    Source: Liu and Der Kiureghian, "Multivariate distribution models with prescribed marginals and covariances", 1986.
    The Weibull pair is Nagao's Eq. 10.
    Range: 0.1 ≤ δ ≤ 0.5.
    """
    first, second = sorted((first, second), key=lambda marginal: marginal.family)
    variations = []
    for marginal in (first, second):
        if marginal.family == "gev" or (marginal.family in ("weibull", "lognormal") and marginal.mean <= 0):
            return None
        variations.append(marginal.std / marginal.mean if marginal.mean > 0 else 0.0)
    if correlation == 0:
        return 0.0
    factor = _factor(first.family, second.family, correlation, *variations)
    return float(np.clip(factor * correlation, LOWEST_COPULA, 1.0))


def _factor(first: str, second: str, r: float, a: float, b: float) -> float:
    match first, second:
        case "gumbel", "gumbel":
            return 1.064 - 0.069 * r + 0.005 * r**2
        case "gumbel", "lognormal":
            return 1.029 + 0.001 * r + 0.004 * r**2 + b * (0.014 + 0.233 * b - 0.197 * r)
        case "gumbel", "normal":
            return 1.031
        case "gumbel", "weibull":
            return 1.064 + 0.065 * r + 0.003 * r**2 + b * (-0.210 + 0.356 * b - 0.211 * r)
        case "lognormal", "lognormal":
            return math.log(max(1 + r * a * b, 1e-300)) / (r * math.sqrt(math.log1p(a**2) * math.log1p(b**2)))
        case "lognormal", "normal":
            return a / math.sqrt(math.log1p(a**2))
        case "lognormal", "weibull":
            variation_terms = a * (0.011 + 0.220 * a + 0.005 * r) + b * (-0.210 + 0.350 * b - 0.174 * r)
            return 1.031 + 0.052 * r + 0.002 * r**2 + variation_terms + 0.009 * a * b
        case "normal", "weibull":
            return 1.031 - 0.195 * b + 0.328 * b**2
        case "weibull", "weibull":
            variation_terms = (0.007 * r - 0.200) * (a + b) + 0.337 * (a**2 + b**2)
            return 1.063 - 0.004 * r - 0.001 * r**2 + variation_terms - 0.007 * a * b
    return 1.0
