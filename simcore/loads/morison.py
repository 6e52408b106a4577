"""The load of a linear wave on a vertical pile, by the Morison equation."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from simcore.arrays import GRAVITY, Array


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
        deep = self.frequency**2 * self.depth / GRAVITY
        return brentq(lambda kd: kd * math.tanh(kd) - deep, 0, deep + math.sqrt(deep) + 1, xtol=1e-15) / self.depth

    @property
    def length(self) -> float:
        return 2 * math.pi / self.number

    @property
    def breaking_height(self) -> float:
        """The lower of McCowan's depth limit, 0.78 d, and Miche's steepness limit, 0.142 L tanh(k d), in m."""
        return min(0.78 * self.depth, 0.142 * self.length * math.tanh(self.number * self.depth))

    def velocity(self, elevation: Array) -> Array:
        """Amplitude of the horizontal velocity, ω (H/2) cosh(k z)/sinh(k d), at z above the seabed."""
        k, d = self.number, self.depth
        decay = (np.exp(k * (elevation - d)) + np.exp(-k * (elevation + d))) / -math.expm1(-2 * k * d)
        return self.frequency * self.height / 2 * decay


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
    inertia: float,
    density: float,
    stretched: bool = True,
) -> WaveLoad:
    """Integrate f = ρ C_M (π D²/4) du/dt + ½ ρ C_D D u|u| over a rigid pile, whose diameter varies with elevation.

    Lengths are in m and the density in kg/m³, so f is in N/m.
    `stretched` loads the pile up to the moving surface, by Wheeler's stretching; otherwise up to still water.
    Source: Morison, O'Brien, Johnson and Schaaf, "The force exerted by surface waves on piles", 1950.
    Range: a wave that does not break and is longer than 5 D.
    """
    nodes, weights = np.polynomial.legendre.leggauss(200)
    phase = np.linspace(0, math.pi / 2, 361)[:, None]  # Both terms push between the crest and still water.
    share, weights = (nodes + 1) / 2, weights / 2
    wetted = wave.depth + (wave.height / 2 * np.cos(phase) if stretched else 0 * phase)
    elevation, amplitude = share * wetted, wave.velocity(share * wave.depth)
    width = diameter(elevation)
    force = density * inertia * math.pi / 4 * width**2 * wave.frequency * amplitude * np.sin(phase)
    force += density * drag / 2 * width * (amplitude * np.cos(phase)) ** 2
    return WaveLoad(float((force * wetted @ weights).max()), float((force * elevation * wetted @ weights).max()))
