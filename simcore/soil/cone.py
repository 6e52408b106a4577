"""Sway and rocking springs of a footing on layered soil, by the cone model."""

import numpy as np

from simcore.arrays import Array
from simcore.case.structure.foundation import SwayRocking
from simcore.soil.column import Column
from simcore.soil.winkler import analog_speed_ratio, simplified_dashpot


class Cone:
    """The soil under the footing's base as a truncated cone, whose slices act in series. Arrays are (sway, rocking).

    With z the depth below the cone's apex, z0 that of the base, and 1/z = 0 at the foot of the half-space:

        sway     z0 = π r (2 − ν1)/8,       K = 8 G1 r/(2 − ν1) / Σ (G1/Gi) z0 Δ(1/z)
        rocking  z0 = 9π r (1 − ν1²)/16,    K = 4 E1 r³/(3(1 − ν1²)) / Σ (E1/Ei) z0³ Δ(1/z³)

    r is the radius of the disk of equal area, or of equal second moment. Both are exact for a disk on a half-space.
    With lengths in m and moduli in Pa, K is in N/m and N·m/rad.
    Source: the usual cone model for layered soil, compared with the springs in Table 3 of Ishihara and Takei.
    Range: a rigid footing on linear, horizontal layers. The soil beside an embedded footing is not credited.
    """

    def __init__(self, column: Column, footing: SwayRocking) -> None:
        self.column, base = column, round(footing.embedment, 9)
        under = slice(int(column.index_at(np.array(base))), None)
        column.require_poisson(under, "the cone model")
        tops = np.maximum(column.boundaries[under] - base, 0.0)
        shear, poisson = column.modulus[under], column.poisson[under]
        if footing.width:
            self._area, self._inertia = footing.width**2, footing.width**4 / 12
        else:
            self._area = np.pi * (footing.diameter or 0.0) ** 2 / 4
            self._inertia = self._area**2 / (4 * np.pi)
        r_sway, r_rock, nu = (self._area / np.pi) ** 0.5, (4 * self._inertia / np.pi) ** 0.25, poisson[0]
        z_sway, self._z_rock = np.pi * r_sway * (2 - nu) / 8, 9 * np.pi * r_rock * (1 - nu**2) / 16

        def shares(apex: float, power: int) -> Array:
            return -np.diff(np.append((apex / (apex + tops)) ** power, 0.0))

        sway = shares(z_sway, 1) * (2 - nu) / (8 * shear * r_sway)
        rocking = shares(self._z_rock, 3) * 3 * (1 - nu**2) / (8 * shear * (1 + poisson) * r_rock**3)
        flexibility = np.stack((sway, rocking))
        self.stiffness = 1 / flexibility.sum(axis=1)
        self.damping_ratio = flexibility @ column.damping[under] * self.stiffness  # weighted by strain energy
        self._top = under.start

    def dashpots(self, frequency: float, stiffness: Array) -> Array:
        """By the rule of `simplified_dashpot`, for a structure of this first frequency on springs of `stiffness`.

        The cone radiates ρ Vs A in sway, and ρ V I b²/(1 + b²) in rocking, with V = η Vs and b = ω z0/V.
        """
        column, top = self.column, self._top
        speed = column.vs[top] * analog_speed_ratio(column.poisson[top])
        b = 2 * np.pi * frequency * self._z_rock / speed
        radiation = np.array([column.vs[top] * self._area, speed * self._inertia * b**2 / (1 + b**2)])
        return simplified_dashpot(
            self.damping_ratio * stiffness, column.density[top] * radiation, frequency, column.frequency
        )
