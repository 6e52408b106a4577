"""Modulus and damping curves estimated from plasticity and stress."""

import numpy as np

from simcore.arrays import Array

_ATMOSPHERE = 101_325.0  # Pa
_CYCLES = 10
_PEAK_OF_DAMPING = 55.0  # strain over the reference strain; beyond it the fit's damping would fall


def darendeli(strain: Array, plasticity_index: Array, ocr: Array, stress: Array) -> tuple[Array, Array]:
    """G/G₀ = 1/(1 + x^0.919) and the damping ratio, as fractions, with x = γ/γ_r.

    γ_r = (0.0352 + 0.001 PI OCR^0.3246) p^0.3483 percent, where p is the mean effective `stress` in Pa over one
    atmosphere. The damping is a least value plus Masing's, scaled for 10 cycles at 1 Hz.
    Source: Darendeli's fit to laboratory tests, as pystrata and groundhog code it.
    Range: sands, silts and clays, at strains up to about 1%. It is a mean over many soils, so an estimate for any one.
    """
    pressure = stress / _ATMOSPHERE
    relative = 100 * strain / ((0.0352 + 0.001 * plasticity_index * ocr**0.3246) * pressure**0.3483)
    least = (0.8005 + 0.0129 * plasticity_index * ocr**-0.1069) * pressure**-0.2889
    x = np.clip(relative, 1e-5, _PEAK_OF_DAMPING)
    masing = 100 / np.pi * (4 * (1 + x) * (x - np.log1p(x)) / x**2 - 2)
    masing = 1.0222 * masing - 0.006762 * masing**2 + 6.152e-5 * masing**3
    hysteretic = (0.6329 - 0.0057 * np.log(_CYCLES)) * (1 + x**0.919) ** -0.1 * masing
    return 1 / (1 + relative**0.919), (least + hysteretic) / 100
