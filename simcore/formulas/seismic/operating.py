"""Rules that join a running rotor's steady load O with the earthquake's peak E.

E is that of rsm-median on the running turbine's modes, so it holds their aerodynamic damping.
"""

from collections.abc import Callable

import numpy as np

from simcore.arrays import Array
from simcore.case.model import Case, needed
from simcore.formulas.base import Formula
from simcore.formulas.seismic.damping_correction import proposed_correction
from simcore.formulas.seismic.rsm import rsm
from simcore.results.modes import Modes


def _joined(case: Case, modes: Modes, rule: Callable[[float, float], Array | float]) -> dict[str, float]:
    names, values = (needed(array, "[operation]") for array in (modes.steady_names, modes.steady_values))
    steady, earthquake = dict(zip(names, values, strict=True)), rsm(case, modes, proposed_correction)
    return {name: float(rule(steady[name], peak)) for name, peak in earthquake.items() if name in steady}


def operating_sum(
    case: Case, modes: Modes, *, operating_factor: float = 1.0, seismic_factor: float = 1.0
) -> dict[str, float]:
    """R = O + E in N, N·m or m, each part with a factor of 1.

    Source: the usual practice of wind turbine standards. No standard's text was checked, and no compliance is claimed.
    Range: steady wind, and a linear structure. There it is exact but for the error of E and the sign of its peak.
    """
    return _joined(case, modes, lambda steady, peak: operating_factor * steady + seismic_factor * peak)


def operating_srss(
    case: Case, modes: Modes, *, operating_factor: float = 1.0, seismic_factor: float = 1.0
) -> dict[str, float]:
    """R = √(O² + E²) in N, N·m or m, each part with a factor of 1.

    Source: the square root of the sum of squares, as for two independent peaks.
    Range: one part much larger than the other. O is steady and not a peak, so the rule is up to 29% low.
    """
    return _joined(case, modes, lambda steady, peak: np.hypot(operating_factor * steady, seismic_factor * peak))


def operating_reduced_sum(case: Case, modes: Modes, *, factor: float = 0.75) -> dict[str, float]:
    """R = 0.75 (O + E) in N, N·m or m.

    Source: commonly ascribed to ASCE/AWEA RP2011. Its text was not checked, and no compliance is claimed.
    Range: an O that is itself a peak in turbulent wind. With a steady O it is about 25% low.
    """
    return _joined(case, modes, lambda steady, peak: factor * (steady + peak))


RULES = (
    Formula("sum", operating_sum, "The running rotor's steady load plus the earthquake's by rsm-median."),
    Formula("srss", operating_srss, "The root of the sum of their squares."),
    Formula("reduced-sum", operating_reduced_sum, "0.75 × their sum."),
)
