"""The tails of a response to gusts, which are not Gaussian because the force is not linear in the wind.

Let ξ be the standardised linear part of the response y. Given ξ, y is taken as Gaussian, with the quartic mean
Σ cₖ Heₖ(ξ) and the variance s₀² + s₁² ξ². The last term is the growth of a gust's effect within a stronger wind.
"""

from typing import NamedTuple

import numpy as np
from numpy.polynomial.hermite_e import hermevander
from scipy.special import factorial, ndtr, ndtri

from simcore.arrays import Array
from simcore.formulas.vibration.gust_forces import LINEAR

_ORDER = 4
_DEGREES = (3, 4, 5, 4)  # in the direction, of each of `_sums`
_LINEAR_VALUES = np.linspace(-6.5, 6.5, 53)
_LEAST_REST = 0.03  # of the variance; a smaller one would fall between the linear values
_LEVELS = np.array([-1.0, 0.5, 1.5, 2.5, 3.5, 4.5, 6.0, 8.0, 11.0])  # standard deviations from the mean


class History(NamedTuple):
    """How the components of one response depend on the past, at evenly spaced lags."""

    covariance: Array  # [component, component] of the linear parts
    with_gusts: Array  # [component, gust, strip, lag]: their covariance with each unit gust
    responses: Array  # [component, strip, p or q, lag]: h Δτ, per unit of a force
    phases: Array  # [cell, lag] of exp(iωτ), real parts and then imaginary ones
    of_gusts: Array  # as `gust_spectra`


def tail_terms(history: History, series: Array, directions: Array) -> Array:
    """c₁ to c₄ and then s₁, as [direction, term] in the unit of the response.

    cₖ = Σ ∫ h(τ) Cₘₙ ρᵤᵐ ρᵥⁿ dτ over the strips and m + n = k, where ρ is the correlation of ξ with a gust τ earlier.
    """
    sigma = np.sqrt(np.maximum(np.einsum("dc,ce,de->d", directions, history.covariance, directions), 1e-30))
    scale, series = np.float32(sigma.max()), series.reshape(-1, 2, series.shape[1])
    # Until it is standardised, each sum is a polynomial in the direction, so a few directions fix it.
    few = directions[:: max(1, len(directions) // (max(_DEGREES) + 1))].astype(np.float32)
    sums = [
        _sums(
            np.tensordot(way / scale, history.with_gusts, 1),
            np.tensordot(way / scale, history.responses, 1),
            series,
            history,
        )
        for way in few
    ]
    *higher, gradient = (
        _monomials(directions, degree) @ np.linalg.lstsq(_monomials(few, degree), values, rcond=None)[0]
        for degree, values in zip(_DEGREES, np.transpose(sums), strict=True)
    )
    ratio = scale / np.maximum(sigma, 0.02 * scale)
    higher = [values * ratio**order for order, values in enumerate(higher, start=2)]
    growth = np.sqrt(np.maximum(gradient * ratio**2 - 4 * higher[0] ** 2, 0))
    return np.column_stack((sigma, scale * np.transpose([*higher, growth])))


def _sums(correlations: Array, responses: Array, series: Array, history: History) -> list[float]:
    """c₂ to c₄, and the variance of the quadratic terms' slope along ξ, from ρ [gust, strip, lag] and h."""
    (along, across), products, first, sums = correlations, correlations, LINEAR, []
    for _ in range(2, _ORDER + 1):
        products = np.concatenate((products * along, products[-1:] * across))  # in the order of `POWERS`
        sums.append(np.sum(responses @ products.transpose(1, 2, 0) * series[..., first : first + len(products)]))
        first += len(products)
    of_uu, of_uv, of_vv = (series[..., LINEAR : LINEAR + 3].mT @ responses).swapaxes(0, 1)
    slopes = np.array([2 * of_uu * along + of_uv * across, of_uv * along + 2 * of_vv * across])
    gains = (history.phases @ slopes.mT).reshape(LINEAR, 2, -1, len(series)).transpose(0, 2, 3, 1)
    return [float(value) for value in (*sums, np.sum(gains * (history.of_gusts @ gains)))]


def _monomials(directions: Array, degree: int) -> Array:
    """[direction, monomial] of a homogeneous polynomial in one or two components."""
    if directions.shape[1] == 1:
        return directions**degree
    powers = np.arange(degree + 1)
    return directions[:, :1] ** powers[::-1] * directions[:, 1:] ** powers


def gaussian_levels(terms: Array, standardised: Array) -> Array:
    """The Gaussian levels that are passed as often as `standardised` [sign, ..., level].

    `terms` are the `tail_terms` [..., term] over the standard deviation of the whole response.
    """
    means, growth = terms[..., :-1], terms[..., -1:]
    explained = (means**2 @ factorial(np.arange(1, _ORDER + 1)))[..., None] + growth**2
    rest = np.maximum(1 - explained, _LEAST_REST)
    expected = means @ hermevander(_LINEAR_VALUES, _ORDER)[:, 1:].T
    spread = np.sqrt(rest + (growth * _LINEAR_VALUES) ** 2)
    levels = _LEVELS[:, None] * np.sqrt(explained + rest)[..., None]
    weights = np.exp(-(_LINEAR_VALUES**2) / 2)
    passed = ndtr((np.multiply.outer([1, -1], expected)[..., None, :] - levels) / spread[..., None, :]) @ weights
    gaussian = -ndtri(np.clip(passed / weights.sum(), 1e-300, 1 - 1e-12))
    place = np.interp(standardised, _LEVELS, np.arange(len(_LEVELS)) * (1 - 1e-9))
    lower, upper = (np.take_along_axis(gaussian, place.astype(int) + step, axis=-1) for step in (0, 1))
    return lower + place % 1 * (upper - lower) + np.maximum(standardised - _LEVELS[-1], 0) / 2
