"""Factors F that turn a spectrum at 5% damping into one at another damping ratio. Periods are in s.

Equation numbers are those of Ishihara and Takei, "Seismic load estimation of wind turbine support structures
considering a new damping correction factor for response spectrum method".
"""

import numpy as np
from numpy.typing import ArrayLike

from simcore.arrays import Array

FITTED_PERIODS = (0.05, 5.0)  # s, of Eqs. 17 and 18
LONGEST_HIGH_DAMPING_PERIOD = 0.5  # s, of Eq. 18
REFITTED_PERIODS = (0.04, 10.0)  # s
REFITTED_DAMPING = (0.001, 0.3)


def eurocode_correction(damping: ArrayLike) -> Array:
    """F = √(7 / (2 + 100ζ)), dimensionless, for the damping ratio ζ as a fraction. F(0.005) = 1.673.

    Source: Ishihara and Takei, Eq. 3, which they call the Eurocode formula.
    Range: near 5% damping. At 0.2–0.5% they find the tower's base loads about 20% too low.
    """
    return np.sqrt(7 / (2 + 100 * np.asarray(damping)))


def en1998_correction(damping: ArrayLike) -> Array:
    """η = √(10 / (5 + 100ζ)) ≥ 0.55, dimensionless, for the damping ratio ζ as a fraction. η(0.005) = 1.348.

    Source: EN 1998-1:2004, not checked against the standard's text.
    Range: the damping of buildings. Below 5% it is lower still than `eurocode_correction`; from 28% it is constant.
    """
    return np.maximum(np.sqrt(10 / (5 + 100 * np.asarray(damping))), 0.55)


def proposed_correction(
    periods: ArrayLike,
    damping: ArrayLike,
    quantile: float | Array = 0.5,
    *,
    period_slope: float = -0.07,
    quantile_slope: float = 0.7,
    low_constant: float = 0.5,
    log_slope: float = 0.15,
    high_constant: float = 0.3,
) -> Array:
    """The dimensionless correction F for the quantile γ of the response, with T in s and ζ as a fraction.

    ζ ≤ 0.05: F = (7 / (2 + 100ζ))^(−0.07 T + 0.7γ + 0.5). F(2 s, 0.005, 0.5) = 2.077.
    ζ > 0.05: F = (2 / (100ζ − 3))^(0.15 log10(T / (1.5γ)) + 0.3).
    Source: Ishihara and Takei, Eqs. 17 and 18.
    Range: 0.05–5 s. The paper uses the second form only below 0.5 s.
    """
    period, percent = np.asarray(periods, dtype=float), 100 * np.asarray(damping)
    low = (7 / (2 + percent)) ** (period_slope * period + quantile_slope * quantile + low_constant)
    high = (2 / (np.maximum(percent, 5) - 3)) ** (log_slope * np.log10(period / (1.5 * quantile)) + high_constant)
    return np.where(percent <= 5, low, high)


def refitted_correction(
    periods: ArrayLike,
    damping: ArrayLike,
    *,
    floor: float = 0.004182,
    floor_power: float = 0.9422,
    low_constant: float = 0.4671,
    low_slope: float = 0.0422,
    low_curvature: float = 0.01294,
    high_constant: float = 0.4926,
    high_slope: float = 0.002388,
    high_curvature: float = -0.01963,
) -> Array:
    """The dimensionless correction F for the mean pseudo-acceleration, with T in s and x = ln T.

    ζ ≤ 0.05: F = ((0.05 + ζ₀) / (ζ + ζ₀))^(constant + slope x + curvature x²), with ζ₀ = floor T^floor_power.
    ζ > 0.05: F = (0.05 / ζ)^(constant + slope x + curvature x²).
    ζ₀ stands for the finite length of the shaking, which keeps even an undamped response bounded.
    Source: simcore's fit, from `simcore calibrate damping-refit`.
    Range: 0.04–10 s and 0.1–30% damping, for 120 s random-phase waves. Outside it, T is held at the nearer end.
    """
    period, ratio = np.clip(periods, *REFITTED_PERIODS), np.asarray(damping)
    x, added = np.log(period), floor * period**floor_power
    low = ((0.05 + added) / (ratio + added)) ** (low_constant + low_slope * x + low_curvature * x**2)
    high = (0.05 / np.maximum(ratio, 0.05)) ** (high_constant + high_slope * x + high_curvature * x**2)
    return np.where(ratio <= 0.05, low, high)
