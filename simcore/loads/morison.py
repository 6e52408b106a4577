"""The load of a linear wave on a vertical pile, by the Morison equation."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np

from simcore.arrays import GRAVITY, Array

HEIGHT_RATIO = 1.86  # of the largest of about 1,000 waves to the significant height
PERIOD_FACTORS = (11.1, 14.3)  # × √(Hs/g): the range of its period


def wave_numbers(omegas: Array | float, depth: float) -> Array:
    """k in rad/m from ω² = g k tanh(k d), by Newton's method from Eckart's approximation."""
    deep = np.square(omegas) * depth / GRAVITY
    kd = deep / np.sqrt(np.tanh(deep))
    for _ in range(5):  # The start is within 5%, so this reaches rounding error.
        tanh = np.tanh(kd)
        kd = kd - (kd * tanh - deep) / (tanh + kd * (1 - tanh**2))
    return kd / depth


def depth_decay(number: Array | float, depth: float, elevation: Array) -> Array:
    """cosh(k z)/sinh(k d) at z above the seabed, in a form that does not overflow in deep water."""
    return (np.exp(number * (elevation - depth)) + np.exp(-number * (elevation + depth))) / -np.expm1(
        -2 * number * depth
    )


def diffraction_inertia(x: Array | float) -> Array:
    """Cm exp(−iδ), dimensionless, with Cm = 4/(πx² √(J₁′² + Y₁′²)), the delay δ = atan2(J₁′, Y₁′) and x = kD/2.

    Source: MacCamy and Fuchs's solution for a cylinder in linear waves.
    Range: a vertical cylinder of constant diameter from the seabed to the surface.
    """
    from scipy.special import jvp, yvp

    return 4 / (np.pi * np.square(x) * (yvp(1, x) + 1j * jvp(1, x)))


@dataclass(frozen=True)
class LinearWave:
    """An Airy wave: height crest to trough in m, period in s, water depth in m."""

    height: float
    period: float
    depth: float

    @property
    def frequency(self) -> float:
        return 2 * math.pi / self.period

    @property
    def number(self) -> float:
        """k in rad/m, from ω² = g k tanh(k d)."""
        return float(wave_numbers(self.frequency, self.depth))

    @property
    def length(self) -> float:
        return 2 * math.pi / self.number

    @property
    def breaking_height(self) -> float:
        """The lower of McCowan's depth limit, 0.78 d, and Miche's steepness limit, 0.142 L tanh(k d), in m."""
        return min(0.78 * self.depth, 0.142 * self.length * math.tanh(self.number * self.depth))

    def velocity(self, elevation: Array) -> Array:
        """Amplitude of the horizontal velocity, ω (H/2) cosh(k z)/sinh(k d), at z above the seabed."""
        return self.frequency * self.height / 2 * depth_decay(self.number, self.depth, elevation)


def usual_waves(significant_height: float, depth: float, height_ratio: float = HEIGHT_RATIO) -> list[LinearWave]:
    """The design wave of a sea state, at its shortest and its longest period."""
    scale = math.sqrt(significant_height / GRAVITY)
    return [LinearWave(height_ratio * significant_height, factor * scale, depth) for factor in PERIOD_FACTORS]


@dataclass(frozen=True)
class WaveLoad:
    """The largest values over a wave cycle, at the seabed."""

    shear: float  # N
    moment: float  # N·m


def pile_load(
    wave: LinearWave,
    diameter: Callable[[Array], Array],
    *,
    drag: float,
    inertia: float | None,
    density: float,
    stretched: bool = True,
    current: tuple[float, float] = (0.0, 0.0),
) -> WaveLoad:
    """Integrate f = ρ C_M (π D²/4) du/dt + ½ ρ C_D D u|u| over a rigid pile, whose diameter varies with elevation.

    Lengths are in m and the density in kg/m³, so f is in N/m. An `inertia` of None is MacCamy and Fuchs's.
    The `current`, along and across the wave in m/s, adds to u as a vector; the results are then resultants.
    `stretched` loads the pile up to the moving surface, by Wheeler's stretching; otherwise up to still water.
    Source: Morison, O'Brien, Johnson and Schaaf, "The force exerted by surface waves on piles", 1950.
    Range: a wave that does not break and, without diffraction, is longer than 5 D.
    """
    share, weights = gauss_points(200)
    # Without current or delay, the peak lies between the crest and still water, where both terms push.
    whole_cycle = inertia is None or any(current)
    phase = (np.linspace(0, 2 * math.pi, 721) if whole_cycle else np.linspace(0, math.pi / 2, 361))[:, None]
    wetted = np.maximum(wave.depth + stretched * wave.height / 2 * np.cos(phase), 0.0)
    elevation, amplitude = share * wetted, wave.velocity(share * wave.depth)
    coefficient = diffraction_inertia(wave.number * diameter(share * wave.depth) / 2) if inertia is None else inertia
    acceleration = wave.frequency * amplitude * (1j * coefficient * np.exp(-1j * phase)).real
    flow = amplitude * np.cos(phase) + complex(*current)  # along + i × across
    width = diameter(elevation)
    force = density * (math.pi / 4 * width**2 * acceleration + drag / 2 * width * flow * np.abs(flow)) * wetted
    return WaveLoad(float(np.abs(force @ weights).max()), float(np.abs(force * elevation @ weights).max()))


@cache
def gauss_points(count: int) -> tuple[Array, Array]:
    """Places between 0 and 1, and their weights."""
    places, weights = np.polynomial.legendre.leggauss(count)
    return (places + 1) / 2, weights / 2
