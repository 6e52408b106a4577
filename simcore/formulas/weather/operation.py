"""The fore-aft base moment of a turbine that produces power, from the spectrum of the wind."""

from functools import lru_cache

import numpy as np

from simcore.case.model import Case, needed
from simcore.formulas.base import Formula
from simcore.formulas.weather.rotor_response import RotorResponse, rotor_response
from simcore.results.modes import Modes

_LEVELS = 400


def spectral(
    case: Case, modes: Modes, *, gust_factor: float = 1.0, std_factor: float = 1.0, range_factor: float = 1.0
) -> dict[str, float]:
    """The mean, standard deviation, expected peak and equivalent range of the fore-aft base moment in N·m, and the
    mean power in W.

    Slow gusts move the turbine along its steady curves, so the moment is a mixture of Gaussian states i with the
    shares pᵢ. Each holds the linear response of tower, rotor speed and controller to the faster wind at 0P and 3P.
    The peak in T seconds has P(M < m) = exp(−T Σ pᵢ νᵢ exp(−(m − μᵢ)²/2σᵢ²)), and the equivalent range is the mean of
    (8 Γ(1 + m/2)^(2/m) ∫ S f^(2/m) df)^½ over the states in the m-th power, for the slope m and one cycle a second.
    Source: Rice's upcrossings and Lutes and Larsen's single-moment rule, on a linear model made for simcore.
    Range: stationary turbulence at small yaw, under the baseline law; docs/operation.md gives its errors.
    """
    operation, response = needed(case.operation, "[operation]"), _response(_essentials(case), modes)
    shares, means, variances = response.shares, response.means, response.variances
    mean = float(shares @ means)
    values = {"base_moment_mean": mean, "power": float(shares @ response.powers)}
    if not response.is_random:
        return values
    levels = np.linspace(mean, (means + 6 * np.sqrt(variances)).max(), _LEVELS)
    rates = (shares * response.crossing_rates) @ np.exp(-((levels - means[:, None]) ** 2) / (2 * variances[:, None]))
    below = np.exp(-operation.duration * np.maximum.accumulate(rates[::-1])[::-1])
    peak = mean + gust_factor * float(np.trapezoid(1 - below, levels))
    return values | {
        "base_moment": float(np.hypot(peak, shares @ response.side_means)),
        "base_moment_fore_aft": peak,
        "base_moment_std": std_factor * float(np.sqrt(shares @ (variances + (means - mean) ** 2))),
        "base_moment_del": range_factor * response.equivalent_range(operation.fatigue_slope),
    }


def _essentials(case: Case) -> Case:
    """What the formula reads, as a key under which its spectra are remembered for a calibration."""
    read = ("turbine", "tower", "substructure", "foundation", "operation", "analysis")
    return Case.model_construct(**{name: getattr(case, name) for name in read})


@lru_cache(maxsize=256)
def _response(case: Case, modes: Modes) -> RotorResponse:
    return rotor_response(case, modes)


def built_in(case: Case) -> list[Formula]:
    """The formula knows no events, and no idling."""
    if case.operation is not None and (case.operation.event_times or case.operation.idling):
        return []
    return [
        Formula("spectral", spectral, "Steady curves for slow gusts, and a linear tower and controller for fast ones.")
    ]
