"""How much the soil column amplifies the bedrock spectrum for each mode, by random vibration."""

from collections.abc import Callable

import numpy as np

from simcore.arrays import Array

FREQUENCIES = np.geomspace(0.02, 50.0, 2000)  # Hz
_LEAST_DAMPING = 0.01  # A narrower resonance would fall between the frequencies.


def spectral_amplification(gains: Array, periods: Array, damping: Array, spectrum: Callable[[Array], Array]) -> Array:
    """The ratio of each mode's RMS response with and without the soil: √(∫|g H|² S dω / ∫|H|² S dω).

    `gains` g [mode, frequency] lead from the input to the motion that drives each mode, and H is its oscillator. The
    input's power S goes as (Sa² − PGA²)/ω at short periods and Sa²/ω at long ones. Peak factors are taken as equal.
    Source: derived for simcore from stationary random vibration. The ratio is dimensionless; periods are in s.
    Range: linear soil and 0.02–50 Hz. Damping below 1% counts as 1%.
    """
    sa = spectrum(1 / FREQUENCIES)
    corner = FREQUENCIES[np.argmax(sa)]
    power = np.maximum(sa**2 - spectrum(np.zeros(1)) ** 2 / (1 + (corner / FREQUENCIES) ** 2), 1e-6 * sa**2)
    ratio, width = np.outer(periods, FREQUENCIES), np.maximum(damping, _LEAST_DAMPING)[:, None]
    weights = power / ((1 - ratio**2) ** 2 + (2 * width * ratio) ** 2)
    return np.sqrt(np.sum(weights * np.abs(gains) ** 2, axis=1) / weights.sum(axis=1))
