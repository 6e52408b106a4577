"""Whether the wind feeds a vibration faster than the structure can damp it."""

from typing import NamedTuple

import numpy as np

from simcore.arrays import Array
from simcore.loads.storm import Storm


class Stability(NamedTuple):
    """The least damped of the coupled modes, and the slowest decay of any."""

    damping_ratio: float
    frequency: float  # Hz
    decay_rate: float  # 1/s

    @property
    def gallops(self) -> bool:
        return self.damping_ratio <= 0

    def describe(self) -> str:
        return f"the total damping of the {self.frequency:.3g} Hz mode is {100 * self.damping_ratio:.2g}%"


def stability(storm: Storm, omegas: Array, damping: Array, force_shapes: Array, motion_shapes: Array) -> Stability:
    """Complex modes of q̈ + (C + C_wind) q̇ + ω² q = 0, for modes of unit mass with the damping matrix C.

    The shapes are [mode, strip, p or q]: the modal force per unit of a strip's force, and the strip's motion.
    Den Hartog's criterion is the case of one mode. The slopes at the mean flow and those averaged over the gusts are
    both tried, and the worse counts: a rotor just short of stall is stable in steady wind but may not be in gusts.
    """
    count, least_damped = len(omegas), []
    for slopes in (storm.linearised.steady_slopes, storm.linearised.slopes):
        total = damping + np.einsum("msa,sab,nsb->mn", force_shapes, slopes, motion_shapes, optimize=True)
        poles = np.linalg.eigvals(np.block([[np.zeros((count, count)), np.diag(omegas)], [-np.diag(omegas), -total]]))
        worst = poles[np.argmax(poles.real / np.abs(poles))]
        least_damped.append(Stability(-worst.real / abs(worst), abs(worst) / (2 * np.pi), -poles.real.max()))
    return min(least_damped)._replace(decay_rate=least_damped[1].decay_rate)
