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
# The edition of April 2016, as the programs fatpack and ANYstructure quote it. By class: the first slope; log N at
# 1 MPa in air, with cathodic protection and in free corrosion; and the thickness exponent. For C and C1 the sources
# differ in that, and the larger is taken.
_DNV = {
    "b1": (4.0, 15.117, 14.917, 12.436, 0.0),
    "b2": (4.0, 14.885, 14.685, 12.262, 0.0),
    "c": (3.0, 12.592, 12.192, 12.115, 0.15),
    "c1": (3.0, 12.449, 12.049, 11.972, 0.15),
    "c2": (3.0, 12.301, 11.901, 11.824, 0.15),
    "d": (3.0, 12.164, 11.764, 11.687, 0.2),
    "e": (3.0, 12.010, 11.610, 11.533, 0.2),
    "f": (3.0, 11.855, 11.455, 11.378, 0.25),
    "f1": (3.0, 11.699, 11.299, 11.222, 0.25),
    "f3": (3.0, 11.546, 11.146, 11.068, 0.25),
    "g": (3.0, 11.398, 10.998, 10.921, 0.25),
    "w1": (3.0, 11.261, 10.861, 10.784, 0.25),
    "w2": (3.0, 11.107, 10.707, 10.630, 0.25),
    "w3": (3.0, 10.970, 10.570, 10.493, 0.25),
}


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


def dnv_curve(name: str) -> SNCurve:
    """By its name in a case. The knee lies at 1e7 cycles in air and 1e6 in seawater; free corrosion has one slope."""
    _, weld_class, environment = name.split("-", 2)
    slope, in_air, cathodic, corroding, _ = _DNV[weld_class]
    intercept, knee_cycles, slopes = {
        "air": (in_air, 1e7, (slope, 5.0)),
        "cathodic": (cathodic, 1e6, (slope, 5.0)),
        "free-corrosion": (corroding, 1e7, (3.0, 3.0)),
    }[environment]
    return SNCurve(1e6 * (10**intercept / knee_cycles) ** (1 / slopes[0]), knee_cycles, slopes)


def thickness_factor(thickness: Array | float, fatigue: Fatigue | None = None) -> Array:
    """(t/25 mm)^k on the stress, for a wall thicker than 25 mm; k is 0.2, or the DNV class's. The thickness is in m."""
    is_dnv = fatigue is not None and fatigue.curve != "eurocode"
    exponent = _DNV[fatigue.curve.split("-")[1]][-1] if fatigue and is_dnv else _THICKNESS_EXPONENT
    return np.maximum(np.asarray(thickness) / _REFERENCE_THICKNESS, 1.0) ** exponent


def curve_of(fatigue: Fatigue) -> SNCurve:
    """The chosen curve with its stress concentration and partial factor, but without the `thickness_factor`."""
    if fatigue.detail_category is not None:
        curve = eurocode_curve(fatigue.detail_category, cut_off=fatigue.cut_off)
    else:
        curve = dnv_curve(fatigue.curve)
    return curve.weakened(fatigue.stress_concentration * fatigue.partial_factor)
