"""Resonance with the vortices that a tube sheds, by the first approach of EN 1991-1-4, Annex E."""

import math
from typing import NamedTuple

import numpy as np

STROUHAL = 0.18
AIR_DENSITY = 1.25  # kg/m³
LEAST_SCRUTON = 5.0  # below it, smooth wind can give far larger amplitudes
_VISCOSITY = 1.5e-5  # m²/s
_REYNOLDS, _LIFT = np.log([3e5, 5e5, 5e6, 1e7]), (0.7, 0.2, 0.2, 0.3)
_MOST_CORRELATED = 0.6


class Resonance(NamedTuple):
    critical_speed: float  # m/s
    reynolds: float
    scruton: float
    lateral_coefficient: float  # c_lat
    correlation_factor: float  # K_w
    correlation_length: float  # in diameters
    amplitude: float  # m, where the mode is largest


def resonance(
    frequency: float,
    diameter: float,
    mass: float,
    decrement: float,
    shape_factor: float,
    height: float | None,
    design_speed: float = math.inf,
) -> Resonance:
    """y = b K K_w c_lat/(St² Sc) in m, at the speed v_c = f b/St, with St = 0.18 and Sc = 2 δ m_e/(ρ b²).

    K_w = min(0.6, 1 − (1 − L/h)³), with L/b = 4.8 + 12 y/b held within 6 to 12. c_lat follows Reynolds's number, and
    falls to nothing as v_c rises from 0.83 to 1.25 times the design speed.
    Source: EN 1991-1-4, Annex E, as the program VIV-Time-Domain-Simulation-Tool gives it. St and the fall of c_lat
    are from memory.
    Range: a lone circular tube, with Sc of 5 or more.

    Args:
        frequency: f in Hz.
        diameter: b in m, where the mode is largest.
        mass: m_e in kg/m: the modal mass over ∫Φ² dz.
        decrement: The logarithmic decrement δ, without aerodynamic damping.
        shape_factor: K = ∫|Φ| dz/(4π ∫Φ² dz).
        height: h in m for a cantilever's first mode. Any other has None, and takes K_w = 0.6.
        design_speed: v_m in m/s, the 10-minute mean of the design storm.
    """
    speed, scruton = frequency * diameter / STROUHAL, 2 * decrement * mass / (AIR_DENSITY * diameter**2)
    reynolds = speed * diameter / _VISCOSITY
    lift = float(np.interp(math.log(reynolds), _REYNOLDS, _LIFT) * np.clip(3 - 2.4 * speed / design_speed, 0, 1))
    correlated, length, ratio = _MOST_CORRELATED, 12.0, 0.0
    for _ in range(60):  # from above, so that the largest amplitude that sustains itself is found
        if height is not None:
            correlated = min(_MOST_CORRELATED, 1 - max(1 - length * diameter / height, 0.0) ** 3)
        ratio = shape_factor * correlated * lift / (STROUHAL**2 * scruton)
        length = min(max(4.8 + 12 * ratio, 6.0), 12.0)
    return Resonance(speed, reynolds, scruton, lift, correlated, length, ratio * diameter)


def cycles_per_second(frequency: float, critical_speed: float, design_speed: float) -> float:
    """N/T = 0.6 f x² exp(−x²) in Hz, with x = v_c/(0.2 v_m): the rate of resonant cycles over a long time.

    Source: EN 1991-1-4, Annex E, from memory.
    Range: a Rayleigh distribution of wind speeds whose scale is a fifth of the design speed v_m.
    """
    squared = (critical_speed / (0.2 * design_speed)) ** 2
    return 0.6 * frequency * squared * math.exp(-squared)
