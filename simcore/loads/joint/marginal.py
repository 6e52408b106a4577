"""The distribution of one annual maximum, and its map to and from the standard normal score."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import stats
from scipy.optimize import brentq
from scipy.special import gammaln, ndtr, ndtri

from simcore.arrays import Array
from simcore.case.loads.combination import Action
from simcore.errors import InputError

FAMILIES = {
    "weibull": stats.weibull_min,
    "gumbel": stats.gumbel_r,
    "gev": stats.genextreme,
    "lognormal": stats.lognorm,
    "normal": stats.norm,
}


def score_of_period(return_period: float) -> float:
    """β = −Φ⁻¹(1/T): the normal score that is exceeded once in `return_period` years."""
    return float(-ndtri(1 / return_period))


@dataclass(frozen=True)
class Marginal:
    """One of SciPy's distributions. The GEV's `shape` is ξ, positive for a heavy tail, which is minus SciPy's."""

    family: str
    shape: float | None
    scale: float
    location: float

    def _call(self, method: str, *first: Any) -> Any:
        shapes = () if self.shape is None else (-self.shape if self.family == "gev" else self.shape,)
        with np.errstate(all="ignore"):
            return getattr(FAMILIES[self.family], method)(*first, *shapes, loc=self.location, scale=self.scale)

    def value(self, score: Any) -> Array:
        """F⁻¹(Φ(score)), taken from the nearer tail so that neither loses digits."""
        score = np.asarray(score, dtype=float)
        tail = ndtr(-np.abs(score))
        return np.where(score > 0, self._call("isf", tail), self._call("ppf", tail))

    def score(self, value: Any) -> Array:
        above = self._call("sf", value)
        return np.where(above < 0.5, -ndtri(above), ndtri(self._call("cdf", value)))

    def log_density(self, value: Any) -> Array:
        return self._call("logpdf", value)

    def return_value(self, return_period: float) -> float:
        return float(self._call("isf", 1 / return_period))

    def return_period(self, value: float) -> float:
        above = float(self._call("sf", value))
        return 1 / above if above else math.inf

    @cached_property
    def mean(self) -> float:
        return float(self._call("mean"))

    @cached_property
    def std(self) -> float:
        return float(self._call("std"))


def stated_marginal(action: Action, name: str) -> Marginal:
    """The marginal that a case gives by its parameters, or by its mean and standard deviation."""
    if (missing := missing_parameter(action)) is not None:
        raise InputError(f"combination.{name}.{missing} is missing. Add it, or give maxima to fit it to.")
    family, location = str(action.distribution), action.location or 0.0
    if action.mean is None or action.std is None:
        return Marginal(family, action.shape, float(action.scale or 0.0), location)
    if family not in ("weibull", "lognormal"):
        standard = Marginal(family, action.shape, 1.0, 0.0)
        scale = action.std / standard.std
        return Marginal(family, action.shape, scale, action.mean - scale * standard.mean)
    variation = action.std / (action.mean - location)
    if not 0.002 <= variation <= 10:
        raise InputError(f"combination.{name}.std is {variation:.3g} of the mean above the location. Give 0.002 to 10.")
    spread = math.log1p(variation**2)
    shape = math.sqrt(spread)
    if family == "weibull":
        shape = brentq(lambda k: gammaln(1 + 2 / k) - 2 * gammaln(1 + 1 / k) - spread, 0.2, 1000)
    return Marginal(family, shape, (action.mean - location) / Marginal(family, shape, 1.0, 0.0).mean, location)


def missing_parameter(action: Action) -> str | None:
    """The first key that the marginal still needs, if any."""
    if action.distribution is None:
        return "distribution"
    needs = {"weibull": ["shape", "scale"], "lognormal": ["shape", "scale"], "gev": ["shape", "scale", "location"]}
    wanted = needs.get(action.distribution, ["scale", "location"])
    if action.mean is not None:
        wanted = ["shape"] if action.distribution == "gev" else []
    return next((name for name in wanted if getattr(action, name) is None), None)
