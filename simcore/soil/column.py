"""A linear soil column: sublayers over a half-space, at one level of strain."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from simcore.arrays import Array
from simcore.errors import InputError


@dataclass(frozen=True, eq=False)
class Column:
    """Properties run from the surface down, and their last entry is the half-space."""

    boundaries: Array  # depths in m, from 0 to the top of the half-space
    density: Array
    modulus: Array  # G in Pa
    damping: Array
    poisson: Array  # NaN where the case gives none

    @property
    def thickness(self) -> Array:
        return np.diff(self.boundaries)

    @property
    def middles(self) -> Array:
        return (self.boundaries[:-1] + self.boundaries[1:]) / 2

    @property
    def depth(self) -> float:
        return float(self.boundaries[-1])

    @property
    def vs(self) -> Array:
        return np.sqrt(self.modulus / self.density)

    @property
    def complex_modulus(self) -> Array:
        return self.modulus * (1 + 2j * self.damping)

    @cached_property
    def frequency(self) -> float:
        """First natural frequency on a rigid base, in Hz: where a standing wave's phase reaches 90° at bedrock."""
        from scipy.optimize import brentq

        travel, impedance = self.thickness / self.vs[:-1], (self.density * self.vs)[:-1]
        steps = list(zip(travel.tolist(), np.append(1.0, impedance[:-1] / impedance[1:]).tolist(), strict=True))

        def phase_excess(omega: float) -> float:
            phase = 0.0
            for time, contrast in steps:
                if phase >= math.pi / 2:  # A node lies above bedrock, so this frequency is too high.
                    return phase
                phase = math.atan(contrast * math.tan(phase)) + omega * time
            return phase - math.pi / 2

        return float(brentq(phase_excess, 0.0, 1.001 * math.pi / 2 / travel.max(), rtol=1e-10)) / (2 * math.pi)

    def index_at(self, depths: Array) -> Array:
        """The sublayer that holds each depth; on a boundary, the one below."""
        return np.searchsorted(self.boundaries, depths, side="right") - 1

    def integral(self, values: Array, depths: Array) -> Array:
        """The integral of a property over each interval between rising `depths` inside the column."""
        running = np.append(0.0, np.cumsum(values[:-1] * self.thickness))
        return np.diff(np.interp(depths, self.boundaries, running))

    def cut_at(self, depths: Array) -> "Column":
        """The same soil with further boundaries."""
        boundaries = np.union1d(self.boundaries, depths)
        index = self.index_at(boundaries)
        return Column(boundaries, self.density[index], self.modulus[index], self.damping[index], self.poisson[index])

    def averaged(self, boundaries: Array) -> "Column":
        """The soil on another mesh down to bedrock. Sublayers that merge act in series, as they do in shear."""

        def mean(values: Array) -> Array:
            return np.append(self.integral(values, boundaries) / np.diff(boundaries), values[-1])

        compliance = mean(1 / self.modulus)
        damping = mean(self.damping / self.modulus) / compliance
        return Column(boundaries, mean(self.density), 1 / compliance, damping, mean(self.poisson))

    def require_poisson(self, needed: Array | slice, purpose: str) -> None:
        """Raise unless the sublayers in `needed` have a Poisson's ratio."""
        for index in np.arange(len(self.poisson))[needed]:
            if np.isnan(self.poisson[index]):
                rock = index == len(self.thickness)
                where = "soil.bedrock" if rock else f"soil.layers: the layer at {self.boundaries[index]:g} m depth"
                raise InputError(f"{where} has no Poisson's ratio, which {purpose} needs. Add poisson or vp.")
