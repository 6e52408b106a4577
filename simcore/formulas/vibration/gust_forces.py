"""Each strip's force as a series of Hermite polynomials in its two gusts, and the cross-spectra that follow.

F = Σ Cₘₙ Heₘ(u) Heₙ(v) for gusts of unit variance. Term (m, n) has the cross-correlation m! n! Rᵤᵐ Rᵥⁿ between two
strips, and none with any other term.
"""

from functools import lru_cache

import numpy as np
from numpy.polynomial.hermite_e import hermevander
from scipy import fft
from scipy.special import factorial

from simcore.arrays import Array
from simcore.loads.storm import ALONG, Storm
from simcore.loads.turbulence import Turbulence

ORDER = 5
POWERS = np.array([(total - n, n) for total in range(1, ORDER + 1) for n in range(total + 1)])  # (m, n) of each term
LINEAR = 2  # terms, which come first
_NORMS = factorial(POWERS).prod(axis=1)
_SEPARATIONS = np.linspace(0, 1, 12) ** 3  # of the widest, at which the spectra of the higher terms are evaluated
_STRIPS_AT_ONCE = 16
_MOST_STEPS = 2**16  # in a longer record, the higher terms leave out the fastest gusts


def force_series(storm: Storm) -> tuple[Array, Array]:
    """The mean force [force], and Cₘₙ [force, term] in N. Forces run over the strips, and within each over p and q."""
    along, across = np.linspace(-5, 5, 21), np.linspace(-5, 5, 41)  # evenly spaced, because polars have corners
    gust_u, gust_v = storm.sigma[..., None] * storm.projections
    gusts = along[:, None, None, None] * gust_u + across[:, None, None] * gust_v
    forces = storm.strips.force(storm.speed[:, None] * storm.projections[ALONG] + gusts)
    if np.isnan(forces).any():  # A polar may end short of the rarest gusts.
        linear = storm.linearised.mean + np.einsum("sab,uvsb->uvsa", storm.linearised.slopes, gusts)
        forces = np.where(np.isnan(forces), linear, forces)
    # A weighted fit is the projection, and stays exact for a polynomial although the range is cut off.
    weights = [np.exp(-(values**2) / 4) for values in (along, across)]
    by_u, by_v = (
        np.linalg.pinv(hermevander(x, ORDER) * w[:, None]) * w for x, w in zip((along, across), weights, strict=True)
    )
    series = by_v @ np.tensordot(by_u, forces.reshape(*forces.shape[:2], -1), 1)
    return series[0, 0], series[POWERS[:, 0], POWERS[:, 1]].T


def gust_spectra(storm: Storm, firsts: Array, frequencies: Array) -> Array:
    """The covariance [along or across, cell, strip, strip] of the unit gusts in cells that begin at these harmonics."""
    return np.array(
        [
            np.add.reduceat(part.weights, firsts - 1)[:, None, None] * part.coherence(frequencies, storm.distances)
            for part in storm.turbulence
        ],
        np.float32,
    )


def force_spectra(storm: Storm, series: Array, firsts: Array, of_gusts: Array) -> Array:
    """The covariance [cell, force, force] in N², in the cells of `gust_spectra`."""
    count, widest = len(storm.strips), float(storm.distances.max())
    by_harmonic = _higher_spectra(storm.turbulence, widest)
    held = firsts[firsts <= by_harmonic.shape[-1]]
    table = np.pad(
        np.add.reduceat(by_harmonic, held - 1, axis=-1).reshape(-1, len(held)), ((0, 0), (0, len(firsts) - len(held)))
    )
    place = np.interp(storm.distances, widest * _SEPARATIONS, np.arange(len(_SEPARATIONS)))
    shares = np.maximum(1 - np.abs(place[..., None] - np.arange(len(_SEPARATIONS))), 0).astype(np.float32)
    terms = (series * np.sqrt(_NORMS)).reshape(count, 2, -1).astype(np.float32)
    spectra = np.empty((len(firsts), count, 2, count, 2), np.float32)
    for start in range(0, count, _STRIPS_AT_ONCE):
        rows = slice(start, start + _STRIPS_AT_ONCE)
        products = terms[rows, :, None, None] * terms
        higher = shares[rows, None, :, None, :, None] * products[..., None, LINEAR:]
        spectra[:, rows] = (table.T @ higher.reshape(-1, len(table)).T).reshape(len(firsts), -1, 2, count, 2)
        for gust in range(LINEAR):
            spectra[:, rows] += (
                np.repeat(of_gusts[gust, :, rows, None], 2, axis=-1).reshape(len(firsts), -1, 1, count, 2)
                * products[..., gust]
            )
    return spectra.reshape(len(firsts), 2 * count, -1)


@lru_cache(maxsize=2)
def _higher_spectra(turbulence: tuple[Turbulence, Turbulence], widest: float) -> Array:
    """The variance [separation, term, harmonic] of Rᵤᵐ Rᵥⁿ. The first harmonic takes that of the record's own mean."""
    steps, powers = min(turbulence[ALONG].steps, _MOST_STEPS), []
    for part in turbulence:
        spectrum = (
            part.weights[: steps // 2 - 1] * part.coherence(part.frequencies[: steps // 2 - 1], widest * _SEPARATIONS).T
        )
        correlation = fft.irfft(np.pad(spectrum * steps / 2, ((0, 0), (1, 1))).astype(np.float32))
        correlation[np.abs(correlation) < 1e-6] = 0.0  # Subnormal products are slow.
        powers.append([np.ones_like(correlation)])
        for _ in range(ORDER):
            powers[-1].append(powers[-1][-1] * correlation)
    spectra = np.stack([fft.rfft(powers[0][m] * powers[1][n]).real for m, n in POWERS[LINEAR:]], axis=1) * (2 / steps)
    spectra[..., 1] += spectra[..., 0] / 2
    return np.maximum(spectra[..., 1:-1], 0)
