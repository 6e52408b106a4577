"""The Nataf model of a case: two marginals, a Gaussian copula and the two load effects."""

import math
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any, Self

import numpy as np

from simcore.arrays import Array
from simcore.case.loads.combination import Action, Combination, Maxima
from simcore.errors import InputError
from simcore.loads.joint.correlation import exact_copula, fitted_copula, pearson
from simcore.loads.joint.effect import Effect, stated_effect
from simcore.loads.joint.fitting import marginal_from, score_correlation
from simcore.loads.joint.marginal import Marginal, stated_marginal


@dataclass(frozen=True, eq=False)
class JointModel:
    """The scores u = Φ⁻¹(F(H)) and v = Φ⁻¹(F(V)) are standard normal, with the correlation `copula`."""

    wave: Marginal
    wind: Marginal
    copula: float
    wave_effect: Effect
    wind_effect: Effect
    stated_correlation: float | None = None

    @cached_property
    def correlation(self) -> float:
        """The Pearson correlation of wave height and wind speed."""
        stated = self.stated_correlation
        return pearson(self.wave, self.wind, self.copula) if stated is None else stated

    def with_correlation(self, correlation: float, method: str = "exact") -> Self:
        copula = _copula(self.wave, self.wind, correlation, method)
        return replace(self, copula=copula, stated_correlation=correlation)

    def total(self, height: Any, speed: Any) -> Array:
        return self.wave_effect(height) + self.wind_effect(speed)

    def contour(self, beta: float, angles: Any) -> tuple[Array, Array]:
        """Heights and speeds on the IFORM contour: the circle of radius β in independent normal scores."""
        u = beta * np.cos(angles)
        v = self.copula * u + math.sqrt(1 - self.copula**2) * beta * np.sin(angles)
        return self.wave.value(u), self.wind.value(v)

    def log_stretch(self, u: Array, v: Array) -> Array:
        """ln |∂(u, v)/∂(H, V)|, which turns a density of the scores into one of height and speed (Nagao's Eq. 6)."""
        marginals = self.wave.log_density(self.wave.value(u)) + self.wind.log_density(self.wind.value(v))
        return marginals + (u**2 + v**2) / 2 + math.log(2 * math.pi)

    def density(self, height: Array, speed: Array) -> Array:
        """f(H, V) in s/m², by Nagao's Eq. 7."""
        u, v, r = self.wave.score(height), self.wind.score(speed), min(self.copula, 0.9999)
        with np.errstate(all="ignore"):
            coupling = -(r**2 * (u**2 + v**2) - 2 * r * u * v) / (2 * (1 - r**2)) - math.log(1 - r**2) / 2
            density = np.exp(self.wave.log_density(height) + self.wind.log_density(speed) + coupling)
        return np.where(np.isfinite(density), density, 0.0)


@lru_cache(maxsize=256)
def joint_model(combination: Combination) -> JointModel:
    """The model that a case states or leaves to be fitted. Cached, since every formula asks for it."""
    wave, wind = marginal_of(combination, "wave"), marginal_of(combination, "wind")
    if combination.correlation is not None:
        copula = _copula(wave, wind, combination.correlation, combination.copula)
    elif combination.maxima is None:
        raise InputError("combination.correlation is missing. Add it, or give maxima to fit it to.")
    elif combination.copula != "exact":
        raise InputError("combination.copula has no effect on a fitted correlation. Remove it, or give correlation.")
    else:
        copula = score_correlation(observed(combination.maxima, "wave"), observed(combination.maxima, "wind"))
    effects = stated_effect(combination.wave, "wave"), stated_effect(combination.wind, "wind")
    return JointModel(wave, wind, copula, *effects, combination.correlation)


def marginal_of(combination: Combination, name: str) -> Marginal:
    action: Action = getattr(combination, name)
    if combination.maxima is None:
        marginal = stated_marginal(action, name)
    else:
        marginal = marginal_from(action, observed(combination.maxima, name), name)
    if marginal.family == "gev" and (marginal.shape or 0.0) >= 0.5:
        raise InputError(
            f"combination.{name}: the fitted GEV has shape {marginal.shape:.2f} and so no finite variance. "
            "Check the largest values, hold the shape below 0.5, or fit a gumbel."
        )
    if not marginal.std > 1e-7 * abs(marginal.mean):
        raise InputError(f"combination.{name} has almost no variance, so it has no correlation. Give a larger scale.")
    return marginal


def observed(maxima: Maxima, name: str) -> Array:
    return np.array(getattr(maxima, name))


def _copula(wave: Marginal, wind: Marginal, correlation: float, method: str) -> float:
    exact = exact_copula(wave, wind, correlation)  # This also refuses a correlation that no copula reaches.
    if method == "exact":
        return exact
    if (fitted := fitted_copula(wave, wind, correlation)) is None:
        raise InputError("combination.copula: Liu and Der Kiureghian give no fit for these distributions. Use exact.")
    return fitted
