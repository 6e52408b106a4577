"""A linear structure on one soil is one filter from the bedrock's motion to every output, whatever the wave.

Its transfer functions are found once and reduced to a few common ones. A wave then costs an inverse Fourier transform
for each of those, in place of a free field and a time loop.
"""

from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np
from scipy import fft
from scipy.interpolate import CubicSpline

from simcore.arrays import Array
from simcore.dynamics.runs import Response
from simcore.dynamics.solvers.frequency_response import FREE_PERIODS, Excitation, sampled_gains
from simcore.dynamics.solvers.reduction import ALLOWED_ERROR, flattened, output_places, response_of
from simcore.numerics.compiled import kernel
from simcore.soil.column import Column
from simcore.soil.pile import Shaft, Springs
from simcore.soil.propagation import relative_transfer
from simcore.soil.site_response import ringing_time
from simcore.structure.matrices import Direction
from simcore.structure.system import Outputs, System

_PLACES_AT_ONCE = 32
_NEAR_PEAK = 0.49  # of the largest square. Up to half the Nyquist frequency, a sample beside a peak is above this.
_REACH, _POINTS = 12, 8  # samples to either side that an interpolation uses, and points from one sample to the next
_DECAYS, _LEFT_RINGING = 8.0, 2e-3  # time constants of padding, and the share of a peak that may wrap round after them
_LONGEST_RINGING = 3000.0  # s


@dataclass(frozen=True, eq=False)
class FilterRoute:
    system: System
    kept: int  # samples of the response in which a peak can lie
    spectra: list[Array]  # [common function, frequency] for each shaken direction
    weights: Array  # [plane, place, common function of every direction]

    def response(self, acceleration: Array) -> Response:
        """The response to a wave [sample, shaken direction]."""
        system, size = self.system, 2 * (self.spectra[0].shape[1] - 1)
        waves = zip(self.spectra, fft.rfft(acceleration.T, size).astype(np.complex64), strict=True)
        common = np.concatenate([fft.irfft(spectra * wave)[:, : self.kept] for spectra, wave in waves])
        peaks = np.zeros((3, self.weights.shape[1]))
        for first in range(0, peaks.shape[1], _PLACES_AT_ONCE):
            places = slice(first, first + _PLACES_AT_ONCE)
            peaks[:, places] = _peaks(self.weights[:, places] @ common, _interpolation())
        at_base = self.weights[:, output_places(system)["moment"]][:, system.chain.tower_base] @ common
        return response_of(system, peaks, at_base.copy)


@lru_cache(maxsize=8)
def route_through(
    system: System,
    column: Column,
    springs: Springs,
    shaken: tuple[Direction, ...],
    within: bool,
    dt: float,
    samples: int,
) -> FilterRoute | None:
    """The filter for waves of up to this many samples. None if the structure rings for too long."""
    depths = Shaft.of(system.chain).depths

    def excitation(omegas: Array) -> tuple[None, Array, Array]:
        ground, relative = relative_transfer(column, omegas, depths, within)
        forces = springs.driving_forces(relative.T[..., None], (1j * omegas * relative).T[..., None])[:, ::-1]
        return None, np.concatenate((forces, 0 * forces), axis=-1), ground

    soil_ringing = ringing_time(column, within)
    omegas, moments = system.modes[0], output_places(system)["moment"]
    ringing = soil_ringing + _DECAYS / max(float((system.damping_ratios * omegas).min()), 1e-12)
    if ringing > _LONGEST_RINGING:
        return None
    period = int(2 * np.pi / omegas.min() / dt) + 1
    kept = samples + int(soil_ringing / dt) + FREE_PERIODS * period
    size = _even_size(kept + samples)
    padded = _even_size(max(samples + int(ringing / dt), size))
    frequencies, spectra, weights = fft.rfftfreq(padded, dt)[:-1], [], []
    for direction in shaken:
        gains, weight = _common_functions(system, direction, 2 * np.pi * frequencies, excitation)
        impulses = fft.irfft(gains * np.sinc(frequencies * dt) ** 2, padded)  # a wave is linear between samples
        early, late = (
            np.abs(weight[:, moments] @ impulses[:, lags]).max()
            for lags in (slice(2 * period), slice(-samples - period, -samples))
        )
        if not late <= _LEFT_RINGING * early:
            return None
        # Only these lags reach the kept samples. The negative ones are there since G(1 + 2ih) is not causal.
        needed = np.concatenate((impulses[:, : size - samples], impulses[:, -samples:]), axis=1)
        spectra.append(fft.rfft(needed).astype(np.complex64))
        weights.append(weight.astype(np.float32))
    return FilterRoute(system, kept, spectra, np.concatenate(weights, axis=-1))


def _even_size(samples: int) -> int:
    return 2 * fft.next_fast_len(samples // 2 + 1, real=True)


def _common_functions(system: System, shaken: Direction, omegas: Array, excitation: Excitation) -> tuple[Array, Array]:
    """Functions [common, frequency] and real weights [plane, place, common] whose products are the outputs' gains.

    They are the fewest singular vectors that hold each output's RMS response to white noise within the allowed error.
    """
    bins, named = sampled_gains(system.part(shaken), shaken, omegas, excitation)
    outputs: Outputs = {}
    for (name, direction), values in named.items():
        is_single = isinstance(output_places(system)[name], int)
        outputs.setdefault(direction, {})[name] = values[:, 0] if is_single else values
    gains, widths = flattened(system, outputs), np.gradient(bins.astype(float))
    sizes = np.sqrt(np.tensordot(widths, np.abs(gains) ** 2, 1))
    for place in output_places(system).values():
        sizes[:, place] = np.maximum(sizes[:, place], 0.01 * sizes[:, place].max() or 1.0)
    scaled = (gains / sizes).reshape(len(bins), -1)
    weighted = np.sqrt(widths)[:, None] * scaled
    _, strengths, vectors = np.linalg.svd(np.vstack((weighted.real, weighted.imag)), full_matrices=False)
    left_out = np.sqrt(np.cumsum((strengths[::-1, None] * vectors[::-1]) ** 2, axis=0))[::-1].max(axis=1)
    vectors = vectors[: max(1, np.count_nonzero(left_out > ALLOWED_ERROR))]
    weights = vectors.T.reshape(*sizes.shape, -1) * (sizes * gains.any(axis=0))[..., None]
    return CubicSpline(bins, scaled @ vectors.T)(np.arange(len(omegas))).T, weights


@cache
def _interpolation() -> Array:
    """A windowed sinc, as [nearby sample, point], for the points from one sample before to one sample after."""
    distance = np.arange(-_REACH, _REACH + 1)[:, None] - np.arange(-_POINTS, _POINTS) / _POINTS
    window = np.i0(5 * np.sqrt(np.maximum(1 - (distance / (_REACH + 1)) ** 2, 0.0))) / np.i0(5)
    taps = np.sinc(distance) * window
    return (taps / taps.sum(axis=0)).astype(np.float32)


@kernel
def _peaks(series: Array, taps: Array) -> Array:
    """[first plane or second or resultant, place] of series [plane, place, sample], between the samples too."""
    planes, places, samples = series.shape
    peaks, squares = np.zeros((3, places)), np.empty(samples, np.float32)
    between = np.zeros((2, taps.shape[1]), np.float32)
    for place in range(places):
        for slot in range(1 if planes == 1 else 3):
            first, stop = (slot, slot + 1) if slot < 2 else (0, 2)
            squares[:] = 0
            for plane in range(first, stop):
                for at in range(samples):
                    squares[at] += series[plane, place, at] ** 2
            ranks = squares.view(np.int32)  # They rise with the squares, and their maximum is vectorised.
            most = np.int32(0)
            for at in range(samples):
                most = max(most, ranks[at])
            largest = np.array([most], np.int32).view(np.float32)[0]
            near = np.float32(_NEAR_PEAK * largest)
            for at in range(_REACH, samples - _REACH):
                if squares[at] > near and squares[at - 1] <= squares[at] > squares[at + 1]:
                    between[:] = 0
                    for plane in range(first, stop):
                        for tap in range(len(taps)):
                            value = series[plane, place, at - _REACH + tap]
                            for point in range(taps.shape[1]):
                                between[plane, point] += taps[tap, point] * value
                    for point in range(taps.shape[1]):
                        largest = max(largest, between[0, point] ** 2 + between[1, point] ** 2)
            peaks[slot, place] = np.sqrt(largest)
        if planes == 1:
            peaks[2, place] = peaks[0, place]
    return peaks
