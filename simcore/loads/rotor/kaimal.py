"""Kaimal turbulence on a square grid over the rotor, as harmonics with random phases (Veers's method).

As in TurbSim, only u is coherent from point to point. Its coherence is exp(−κ r), so one ladder of Cholesky factors in
κ × spacing serves every frequency, wind speed, rotor and seed.
"""

from functools import cache
from math import ceil

import numpy as np

from simcore.arrays import Array
from simcore.loads.rotor.iec import SIGMA_RATIOS, coherence_decay, kaimal_spectrum
from simcore.loads.rotor.inflow import Grid
from simcore.runtime.threads import random_stream

POINTS = 19  # each way
SAMPLE_STEP = 0.2  # s
_SHORTEST = 600.0  # s. A shorter field would lack the slow gusts.
_LADDER_RATIO = 1.15
_TOP_RUNG = 13  # Above it, neighbours have a coherence under 0.002.


def kaimal_grid(radius: float, hub_height: float, seconds: float) -> Grid:
    from scipy.fft import next_fast_len

    times = 2 * next_fast_len(ceil(max(seconds, _SHORTEST) / SAMPLE_STEP / 2), real=True)
    spacing = 2 * radius / (POINTS - 1)
    return Grid(times, SAMPLE_STEP, POINTS, spacing, POINTS, spacing, hub_height - radius)


def harmonics(grid: Grid, speed: float, hub_height: float, component: int = 0) -> tuple[Array, Array]:
    """The frequencies in Hz and each one's share of the variance. The band is scaled to hold all of it."""
    frequencies = np.arange(1, grid.times // 2) / (grid.times * grid.dt)
    spectrum = kaimal_spectrum(frequencies, speed, hub_height, component)
    return frequencies, spectrum / spectrum.sum()


def fill_field(field: Array, grid: Grid, speed: float, sigma: float, hub_height: float, seed: int, member: int) -> None:
    """Write one member's turbulence into one field of `Grid.empty`."""
    from scipy.fft import irfft

    stream = random_stream(seed, "rotor turbulence", member)
    for component, ratio in enumerate(SIGMA_RATIOS):
        frequencies, shares = harmonics(grid, speed, hub_height, component)
        phases = stream.random((len(frequencies), POINTS**2), np.float32) * np.float32(2 * np.pi)
        parts = np.cos(phases), np.sin(phases)
        if component == 0:
            _make_coherent(parts, coherence_decay(frequencies, speed, hub_height) * grid.dy)
        amplitudes = (grid.times * ratio * sigma * np.sqrt(shares / 2)).astype(np.float32)[:, None]
        spectrum = np.zeros((grid.times // 2 + 1, POINTS**2), np.complex64)
        spectrum.real[1:-1], spectrum.imag[1:-1] = (amplitudes * part for part in parts)
        field[:-1, ..., component] = irfft(spectrum, grid.times, axis=0, overwrite_x=True).reshape(-1, POINTS, POINTS)
    field[-1] = field[0]


def _make_coherent(parts: tuple[Array, Array], decays: Array) -> None:
    """Mix the points of each [frequency, point] in place. `decays` is κ × spacing, and rises."""
    rungs, starts, counts = np.unique(
        np.rint(np.log(decays) / np.log(_LADDER_RATIO)).astype(int), return_index=True, return_counts=True
    )
    for rung, start, count in zip(rungs.tolist(), starts, counts, strict=True):
        for part in parts if rung <= _TOP_RUNG else ():
            part[start : start + count] = part[start : start + count] @ _factor(rung)


@cache
def _factor(rung: int) -> Array:
    """The upper Cholesky factor of the coherence. Tiny entries are dropped, since subnormal numbers are slow."""
    from scipy.linalg import cholesky, toeplitz

    steps = np.arange(POINTS)
    by_offset, offsets = np.exp(-(_LADDER_RATIO**rung) * np.hypot.outer(steps, steps)), toeplitz(steps)
    by_offset[by_offset < 1e-12] = 0.0
    coherence = by_offset[:, offsets][offsets].transpose(0, 2, 1, 3).reshape(POINTS**2, -1)
    upper = cholesky(coherence, overwrite_a=True, check_finite=False)
    return np.where(np.abs(upper) < 1e-9, 0.0, upper).astype(np.float32)
