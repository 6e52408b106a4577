"""Cells of frequency that resolve a structure's resonances, and cells of lag that resolve its correlations."""

import numpy as np

from simcore.arrays import Array

_REFINED_BAND = 0.18  # of a mode's frequency, on each side
_CELLS_PER_E_FOLD = 2.2  # of the distance from a resonance


def frequency_cells(poles: Array, band: tuple[float, float], growth: float, sharpest: float) -> tuple[Array, Array]:
    """Edges and middles in rad/s of cells that widen by the share `growth`, and crowd round each resonance.

    No resonance is taken as narrower than `sharpest` rad/s. The crowding is smooth, so sums converge quickly.
    """
    centres, widths = poles.imag, np.hypot(poles.real, sharpest)
    sharp = (centres > 0) & (centres < band[1]) & (widths < _REFINED_BAND * centres)
    centres, widths = centres[sharp], widths[sharp]
    nearby = centres[:, None] + widths[:, None] * np.sinh(np.linspace(-6, 6, 41))
    omegas = np.unique(np.clip(np.append(np.geomspace(*band, 300), nearby), *band))
    offsets = omegas[:, None] - centres
    crowding = np.arcsinh(offsets / widths) - np.arcsinh(offsets / (_REFINED_BAND * centres))
    counted = np.log(omegas) / growth + _CELLS_PER_E_FOLD * crowding.sum(axis=1)
    halves = np.interp(np.linspace(counted[0], counted[-1], 2 * int(np.ptp(counted)) + 3), counted, omegas)
    return halves[::2], halves[1::2]


def lagged(edges: Array, middles: Array, lags: Array) -> Array:
    """The mean of exp(iωτ) over each cell, [cell, lag], in single precision."""
    phase, blur = (np.outer(omegas, lags).astype(np.float32) for omegas in (middles, np.diff(edges) / 2))
    blur = np.maximum(blur, 1e-9)
    return (np.cos(phase) + 1j * np.sin(phase)) * (np.sin(blur) / blur)


def lag_cells(longest: float, count: int) -> Array:
    """Edges in s of lags that widen by a seventh each from 8 ms, until they are `longest`/`count` wide."""
    widest = longest / count
    growing = 0.008 * (8 / 7) ** np.arange(int(np.log(7 * widest / 0.008) / np.log(8 / 7)) + 1)
    return np.append(growing[:-1], np.linspace(growing[-1], longest, count))
