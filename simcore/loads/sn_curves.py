"""S-N curves of welded steel, and Miner's sum. Stresses are ranges in Pa.

The constants are those that other programs quote from EN 1993-1-9 and DNV-RP-C203; neither standard was read.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from simcore.arrays import Array
from simcore.case.loads.fatigue import Fatigue

YEAR = 365.25 * 86_400  # s
_REFERENCE_THICKNESS = 0.025  # m
_THICKNESS_EXPONENT = 0.2
_DNV_D = {"dnv-d-air": (12.164, 1e7), "dnv-d-cathodic": (11.764, 1e6)}  # log N at 1 MPa, and the cycles at the knee


@dataclass(frozen=True)
class SNCurve:
    """N = knee_cycles × (knee/Δσ)^m, with the first slope above the knee and the second below it."""

    knee: float
    knee_cycles: float
    slopes: tuple[float, float] = (3.0, 5.0)
    cut_off: float = 0.0  # smaller ranges do no damage

    def weakened(self, factor: float) -> Self:
        """The curve for nominal stresses that are to be multiplied by this factor."""
        return replace(self, knee=self.knee / factor, cut_off=self.cut_off / factor)

    def endurance(self, ranges: Array) -> Array:
        """Cycles to failure at each stress range; infinite below the cut-off."""
        ranges = np.asarray(ranges, dtype=float)
        with np.errstate(divide="ignore"):
            cycles = self.knee_cycles * (self.knee / ranges) ** np.where(ranges >= self.knee, *self.slopes)
        return np.where(ranges < self.cut_off, np.inf, cycles)

    def damage(self, ranges: Array, cycles: Array) -> float:
        """Miner's Σ n/N."""
        return float(np.sum(np.asarray(cycles) / self.endurance(ranges)))

    def equivalent_damage(self, equivalent_range: Array, cycles: float, slope: float) -> Array:
        """(N_eq/N_knee)(Δσ_eq/knee)^m, the damage of an equivalent range on one slope through the knee.

        It is on the safe side of `damage` for a slope between the curve's two.
        """
        return cycles / self.knee_cycles * (np.asarray(equivalent_range) / self.knee) ** slope


def eurocode_curve(detail_category: float, *, cut_off: bool = False) -> SNCurve:
    """Slope 3 from the category (Pa) at 2e6 cycles to 5e6, then slope 5, with any cut-off at 1e8 cycles."""
    knee = detail_category * (2 / 5) ** (1 / 3)
    return SNCurve(knee, 5e6, cut_off=knee * (5 / 100) ** (1 / 5) * cut_off)


def thickness_factor(thickness: Array | float) -> Array:
    """(t/25 mm)^0.2 on the stress in a butt weld, for a wall thicker than 25 mm. The thickness is in m."""
    return np.maximum(np.asarray(thickness) / _REFERENCE_THICKNESS, 1.0) ** _THICKNESS_EXPONENT


def curve_of(fatigue: Fatigue) -> SNCurve:
    """The chosen curve with its stress concentration and partial factor, but without the `thickness_factor`."""
    if fatigue.detail_category is not None:
        curve = eurocode_curve(fatigue.detail_category, cut_off=fatigue.cut_off)
    else:
        intercept, knee_cycles = _DNV_D[fatigue.curve]
        curve = SNCurve(1e6 * (10**intercept / knee_cycles) ** (1 / 3), knee_cycles)
    return curve.weakened(fatigue.stress_concentration * fatigue.partial_factor)
