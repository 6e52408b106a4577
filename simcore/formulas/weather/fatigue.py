"""Damage-equivalent loads from a load's spectrum."""

import math
from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from simcore.arrays import Array
from simcore.case.model import Case, needed
from simcore.formulas.base import Formula
from simcore.formulas.weather.gust_response import GustResponse, base_elevation, gust_response
from simcore.loads.storm import ACROSS, ALONG, wind_of
from simcore.results.modes import Modes

_ORDERS = np.array([0, 1, 2, 4])
ABOUT = {
    "narrow-band": "Equivalent range from Rayleigh-distributed ranges at the rate of zero crossings.",
    "dirlik": "Equivalent range from Dirlik's distribution, which allows for a wide band.",
}


class Moments(NamedTuple):
    """mₙ = ∫ fⁿ S df of a one-sided spectrum, with f in Hz."""

    m0: float
    m1: float
    m2: float
    m4: float


def spectral_moments(frequencies: Array, variances: Array) -> Array:
    """[m₀, m₁, m₂, m₄] of lines with these variances. Those of independent loads add up."""
    return variances @ frequencies[:, None] ** _ORDERS


def narrow_band_range(moments: Moments, slope: float, cycle_rate: float) -> float:
    """Δ = 2√(2m₀) [√(m₂/m₀) Γ(1 + m/2)/n]^(1/m) in the unit of the load, for n equivalent cycles a second.

    Source: Rayleigh's distribution of the peaks of a narrow-band Gaussian process.
    Range: a Gaussian load. It is on the safe side for a wide band.
    """
    m0, _, m2, _ = moments
    if m0 <= 0:
        return 0.0
    return 2 * math.sqrt(2 * m0) * (math.sqrt(m2 / m0) * math.gamma(1 + slope / 2) / cycle_rate) ** (1 / slope)


def dirlik_range(moments: Moments, slope: float, cycle_rate: float) -> float:
    """Δ = 2√m₀ {√(m₄/m₂) [D₁Qᵐ Γ(1 + m) + 2^(m/2) Γ(1 + m/2)(D₂|R|ᵐ + D₃)]/n}^(1/m) in the unit of the load.

    n is the number of equivalent cycles a second. With α = m₂/√(m₀m₄) and x = (m₁/m₀)√(m₂/m₄):
    D₁ = 2(x − α²)/(1 + α²), b = 1 − α − D₁ + D₁², R = (α − x − D₁²)/b, D₂ = b/(1 − R), D₃ = 1 − D₁ − D₂ and
    Q = 1.25 (α − D₃ − D₂R)/D₁, which is 1.25 D₁.
    Source: Dirlik's empirical distribution of rainflow ranges, checked here against counts.
    Range: a Gaussian load of any bandwidth.
    """
    m0, m1, m2, m4 = moments
    if m0 <= 0 or (alpha := m2 / math.sqrt(m0 * m4)) > 1 - 1e-6:  # a single line, where the weights are 0/0
        return narrow_band_range(moments, slope, cycle_rate)
    x = m1 / m0 * math.sqrt(m2 / m4)
    d1 = max(2 * (x - alpha**2) / (1 + alpha**2), 0.0)
    b = 1 - alpha - d1 + d1**2
    r = (alpha - x - d1**2) / b
    d2 = b / (1 - r)
    rayleigh = 2 ** (slope / 2) * math.gamma(1 + slope / 2) * (d2 * abs(r) ** slope + 1 - d1 - d2)
    exponential = d1 * (1.25 * d1) ** slope * math.gamma(1 + slope)
    return 2 * math.sqrt(m0) * (math.sqrt(m4 / m2) * (exponential + rayleigh) / cycle_rate) ** (1 / slope)


RANGES: Mapping[str, Callable[[Moments, float, float], float]] = {
    "narrow-band": narrow_band_range,
    "dirlik": dirlik_range,
}


def gust_lines(response: GustResponse, elevation: float, direction: int) -> tuple[Array, Array]:
    """Frequencies and variances of a storm's moment: the background below the first mode, and its resonance."""
    storm, load = response.storm, response.load("moment", elevation, direction)
    natural, arm = response.sways[direction].frequency, np.maximum(storm.strips.position[:, 2] - elevation, 0.0)
    per_gust = np.einsum("sa,sab,gsb->gs", storm.projections[direction], storm.linearised.slopes, storm.projections)
    frequencies, variances = [], []
    for part, influence in zip(storm.turbulence, per_gust * storm.sigma * arm, strict=True):
        centres, weights = part.banded()
        centres, weights = centres[centres <= natural], weights[centres <= natural]
        frequencies.append(centres)
        variances.append(weights * (part.coherence(centres, storm.distances) @ influence @ influence))
    background = np.concatenate(variances)
    background *= load.background**2 / (background.sum() or 1.0)
    return np.append(np.concatenate(frequencies), natural), np.append(background, load.resonant**2)


def storm_lines(case: Case, modes: Modes, elevation: float, angle: float = 0.0) -> tuple[Array, Array]:
    """Frequencies and variances of the moment that bends towards an angle from the wind, in radians."""
    response = gust_response(case, modes)
    shares = {ALONG: math.cos(angle) ** 2, ACROSS: math.sin(angle) ** 2}
    lines = [gust_lines(response, elevation, way) * np.array([[1], [share]]) for way, share in shares.items() if share]
    frequencies, variances = np.concatenate(lines, axis=1)
    return frequencies, variances


def storm_moments(case: Case, modes: Modes, elevation: float) -> Moments:
    """The spectral moments of the along-wind bending moment at an elevation."""
    return Moments(*spectral_moments(*storm_lines(case, modes, elevation)))


def storm_formulas() -> list[Formula]:
    """The equivalent range of the along-wind base moment, at one cycle a second."""

    def formula(name: str) -> Formula:
        def function(case: Case, modes: Modes, *, factor: float = 1.0) -> dict[str, float]:
            slope = needed(wind_of(case).fatigue_slope, "wind.fatigue_slope")
            moments = storm_moments(case, modes, base_elevation(case))
            return {"base_moment_del": factor * RANGES[name](moments, slope, 1.0)}

        function.__doc__ = RANGES[name].__doc__
        return Formula(name, function, ABOUT[name])

    return list(map(formula, RANGES))
