"""Spectrum and coherence of the gusts, and their synthesis at a set of points."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from simcore.arrays import Array
from simcore.case.loads.wind import Wind
from simcore.errors import InputError
from simcore.runtime.threads import random_stream

MAX_BYTES = 2 * 2**30
BYTES_PER_SAMPLE = 12  # of one record at one point: two components, and the spectrum of one
_BANDS = 160
_FREQUENCIES_AT_ONCE = 128
_LADDER_RATIO = 1.01  # of the frequencies at which the coherence is factored; it then errs by under 0.002


@dataclass(frozen=True)
class Turbulence:
    """One component of unit variance, made of the harmonics k/T below the Nyquist frequency."""

    name: str
    spectrum: str
    length: float  # m
    speed: float  # at the hub, m/s
    duration: float
    steps: int  # samples in a record

    @cached_property
    def frequencies(self) -> Array:
        return np.arange(1, self.steps // 2) / self.duration

    @cached_property
    def weights(self) -> Array:
        """Each harmonic's share of the variance."""
        return self.reduced_spectrum(self.frequencies) / (self.frequencies * self.duration)

    @cached_property
    def rungs(self) -> Array:
        """Each harmonic's place on a geometric ladder of frequencies. The first hundred have a rung each."""
        heights = np.rint(np.log(np.arange(1, self.steps // 2)) / np.log(_LADDER_RATIO))
        return np.unique(heights, return_inverse=True)[1]

    @cached_property
    def _band_variance(self) -> float:
        return float(np.sum(self._shape(self.frequencies) / self.frequencies) / self.duration)

    def _shape(self, frequency: Array | float) -> Array:
        x = np.asarray(frequency) * self.length / self.speed
        return 4 * x / ((1 + 6 * x) ** (5 / 3) if self.spectrum == "kaimal" else (1 + 70.8 * x**2) ** (5 / 6))

    def reduced_spectrum(self, frequency: Array | float) -> Array:
        """The dimensionless f S/σ² at f in Hz, scaled so that the simulated band holds the whole variance.

        With x = f L/U, it is 4x/(1 + 70.8x²)^(5/6) or 4x/(1 + 6x)^(5/3).
        Source: the spectra of von Kármán and of Kaimal, with constants that were not checked against a standard.
        Range: stationary strong wind, from 1/duration to the Nyquist frequency.
        """
        return self._shape(frequency) / self._band_variance

    def coherence(self, frequency: Array | float, distance: Array | float) -> Array:
        """The dimensionless root coherence [frequency..., distance...], at f in Hz and r in m.

        It is exp(−8 f r/U), or exp(−12 r √((f/U)² + (0.12/L)²)) for the Kaimal spectrum.
        Source: the usual exponential models, with constants that were not checked against a standard.
        Range: stationary strong wind. The decay is the same in every direction.
        """
        per_metre = np.asarray(frequency) / self.speed
        decay = 12 * np.hypot(per_metre, 0.12 / self.length) if self.spectrum == "kaimal" else 8 * per_metre
        return np.exp(np.multiply.outer(-decay, distance))

    def bands(self, count: int = _BANDS) -> Array:
        """First harmonics (from 0) of bands that widen geometrically, for `np.add.reduceat`."""
        return np.unique(np.geomspace(1, len(self.frequencies), count, endpoint=False).astype(int)) - 1

    def banded(self) -> tuple[Array, Array]:
        """Centre frequency and variance of each band: enough for sums over a smooth function."""
        weights = np.add.reduceat(self.weights, self.bands())
        return np.add.reduceat(self.weights * self.frequencies, self.bands()) / weights, weights


def components(wind: Wind, hub_height: float, hub_speed: float) -> tuple[Turbulence, Turbulence]:
    """The along-wind and across-wind components, which are independent of each other."""
    if wind.spectrum == "kaimal":
        length, lateral = 8.1 * 0.7 * min(hub_height, 60.0), 1 / 3
    else:
        length, lateral = 100 * (max(hub_height, 30.0) / 30) ** 0.5, 0.33
    length, steps = wind.length_scale or length, 2 * round(wind.duration / wind.sample_step / 2)
    along = Turbulence("along", wind.spectrum, length, hub_speed, wind.duration, steps)
    return along, Turbulence("across", wind.spectrum, lateral * length, hub_speed, wind.duration, steps)


def distances(positions: Array) -> Array:
    return np.linalg.norm(positions[:, None] - positions[None], axis=-1)


class GustField:
    """Gaussian records of unit variance at fixed points. The coherence is factored once on each rung."""

    def __init__(self, parts: Sequence[Turbulence], positions: Array) -> None:
        self.parts, self.points = parts, len(positions)
        size = factor_bytes(parts, self.points)
        size += 8 * BYTES_PER_SAMPLE * self.points * parts[0].steps  # One batch of records is held too.
        if size > MAX_BYTES:
            raise InputError(
                f"{self.points} points over {parts[0].steps:,} samples need {size / 2**30:.1f} GB, above the limit of "
                "2 GB. Lower wind.tower_points, wind.blade_points or wind.duration, or raise wind.sample_step."
            )
        first = _factor(parts[0], distances(positions))
        others = (first if _share_coherence(parts) else _factor(part, distances(positions)) for part in parts[1:])
        self.factors = [first, *others]

    def records(self, seed: int, indices: Sequence[int], width: int) -> list[Array]:
        """Each component as [sample, point, record], periodic in time, and zero beyond `indices` up to `width`."""
        return [self._component(*pair, seed, indices, width) for pair in zip(self.parts, self.factors, strict=True)]

    def _component(self, part: Turbulence, factor: Array, seed: int, indices: Sequence[int], width: int) -> Array:
        from scipy.fft import irfft

        from simcore.numerics.normals import standard_normals  # The formulas use this module, and need no Numba.

        # A harmonic of variance s has the Fourier coefficient N √s (a + ib)/2, with a and b standard normal.
        amplitude = (part.steps / 2 * np.sqrt(part.weights)).astype(np.float32)
        spectrum = np.zeros((part.steps // 2 + 1, self.points, width), np.complex64)
        harmonics = spectrum[1:-1]
        for lane, index in enumerate(indices):
            noise = standard_normals(random_stream(seed, f"wind {part.name}", index), 2 * len(harmonics) * self.points)
            harmonics[..., lane] = noise.view(np.complex64).reshape(-1, self.points)
        for start in range(0, len(harmonics), _FREQUENCIES_AT_ONCE):  # Each piece fits in the processor's cache.
            piece = slice(start, start + _FREQUENCIES_AT_ONCE)
            values = harmonics[piece].view(np.float32)
            np.multiply(factor[part.rungs[piece]] @ values, amplitude[piece, None, None], out=values)
        return np.ascontiguousarray(irfft(spectrum, part.steps, axis=0, overwrite_x=True))


def factor_bytes(parts: Sequence[Turbulence], points: int) -> int:
    """Of the factors of the coherence."""
    return 4 * (int(parts[0].rungs[-1]) + 1) * points**2 * (1 if _share_coherence(parts) else len(parts))


def _share_coherence(parts: Sequence[Turbulence]) -> bool:
    return parts[0].spectrum == "von-karman"  # Its coherence does not depend on the length scale.


def _factor(part: Turbulence, distance: Array) -> Array:
    """Cholesky factors [rung, point, point]. Single precision errs far less than any ensemble."""
    frequencies = np.bincount(part.rungs, part.frequencies) / np.bincount(part.rungs)
    factor = np.empty((len(frequencies), *distance.shape), np.float32)
    nugget = 1e-10 * np.eye(len(distance))  # Two points may coincide.
    for start in range(0, len(factor), _FREQUENCIES_AT_ONCE):
        piece = slice(start, start + _FREQUENCIES_AT_ONCE)
        lower = np.linalg.cholesky(part.coherence(frequencies[piece], distance) + nugget)
        factor[piece] = np.where(np.abs(lower) < 1e-12, 0.0, lower)  # Subnormal numbers are slow to multiply.
    return factor
