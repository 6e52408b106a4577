"""Design rules that pick one wave height and one wind speed for the total of a return period.

Each rule is a `*_pair` function of the joint model, and a formula that gives the total effect of that pair.
Equation numbers are those of Nagao, "A study on the combination method of correlated wave and wind actions", 2011.
"""

from collections.abc import Callable
from functools import partial

import numpy as np
from scipy.special import log_ndtr, ndtri_exp

from simcore.case.model import Case, needed
from simcore.formulas.base import Formula
from simcore.loads.joint.correlation import fitted_copula
from simcore.loads.joint.marginal import score_of_period
from simcore.loads.joint.model import JointModel, joint_model
from simcore.results.modes import Modes

Pair = tuple[float, float]  # significant wave height in m, wind speed in m/s

INTERCEPT, SLOPE = 2.904, 1.203  # Eq. 16
COMPANION_PERIOD = 5.0  # years


def nagao_pair(
    model: JointModel, years: float, intercept: float = INTERCEPT, slope: float = SLOPE, *, root: bool = True
) -> Pair:
    """H (m) at the probability q = Φ(E_Z/2) and V (m/s) at √q, with E_Z = (intercept + slope ρ′) β(T)/β(50).

    ρ′ is from Liu and Der Kiureghian's fit where there is one. The scaling by β(T) = −Φ⁻¹(1/T) follows from Eq. 15.
    Source: Nagao, Eqs. 15, 16, 20 and 21.
    Range: 0 ≤ ρ′ ≤ 1.
    """
    fitted = fitted_copula(model.wave, model.wind, model.correlation)
    copula = model.copula if fitted is None else fitted
    score = (intercept + slope * copula) * score_of_period(years) / score_of_period(50.0) / 2
    wind_score = ndtri_exp(log_ndtr(score) / 2) if root else score
    return float(model.wave.value(score)), float(model.wind.value(wind_score))


def dnv_pair(model: JointModel, years: float, companion_period: float = COMPANION_PERIOD) -> Pair:
    """The worse of (H_T, V_5) and (H_5, V_T): DNV-OS-J101 of 2007, as Nagao describes it for T = 50."""
    companion = min(companion_period, years)
    return _worse(model, years, model.wave.return_value(companion), model.wind.return_value(companion))


def iec_pair(model: JointModel, years: float) -> Pair:
    """(H_T, V_T): IEC 61400-3 of 2009 where the joint distribution is unknown, as Nagao describes it for T = 50."""
    return model.wave.return_value(years), model.wind.return_value(years)


def turkstra_pair(model: JointModel, years: float) -> Pair:
    """The worse of one action at T years with the mean annual maximum of the other."""
    return _worse(model, years, model.wave.mean, model.wind.mean)


def iform_pair(model: JointModel, years: float) -> Pair:
    """The largest total on the contour of radius β = −Φ⁻¹(1/T); the smallest where T < 2 makes β negative."""
    beta = score_of_period(years)
    angle, reach = 0.0, np.pi
    for _ in range(3):
        angles = angle + np.linspace(-reach, reach, 361)
        heights, speeds = model.contour(abs(beta), angles)
        best = int(np.argmax(np.sign(beta) * model.total(heights, speeds)))
        angle, reach = angles[best], reach / 180
    return float(heights[best]), float(speeds[best])


def _worse(model: JointModel, years: float, height: float, speed: float) -> Pair:
    pairs = (model.wave.return_value(years), speed), (height, model.wind.return_value(years))
    return max(pairs, key=lambda pair: float(model.total(*pair)))


PAIRS: dict[str, Callable[..., Pair]] = {
    "nagao": nagao_pair,
    "nagao-no-root": partial(nagao_pair, root=False),
    "dnv": dnv_pair,
    "iec": iec_pair,
    "turkstra": turkstra_pair,
    "iform": iform_pair,
}


def _total(case: Case, rule: Callable[..., Pair], *coefficients: float) -> dict[str, float]:
    combination = needed(case.combination, "[combination]")
    model = joint_model(combination)
    return {"total": float(model.total(*rule(model, combination.return_period, *coefficients)))}


def nagao(case: Case, modes: Modes | None, *, intercept: float = INTERCEPT, slope: float = SLOPE) -> dict[str, float]:
    """Z = wave effect(H) + wind effect(V), in the unit of the effects, with H at the probability q and V at √q.

    q = Φ(E_Z/2) and E_Z = (2.904 + 1.203 ρ′) β(T)/β(50), so the coefficients are those of the 50-year line at any T.
    Source: Nagao, Eqs. 15, 16, 20 and 21.
    Range: 0 ≤ ρ′ ≤ 1. The paper tries Weibull maxima, T = 50 years and wave:wind ratios of 3:1 to 1:3.
    """
    return _total(case, nagao_pair, intercept, slope)


def nagao_no_root(
    case: Case, modes: Modes | None, *, intercept: float = INTERCEPT, slope: float = SLOPE
) -> dict[str, float]:
    """Z = wave effect(H) + wind effect(V), in the unit of the effects, with both at the probability q of `nagao`.

    Source: Nagao, Eqs. 15–17.
    Range: that of `nagao`. On the paper's nine cases it is 2% to 19% too low.
    """
    return _total(case, PAIRS["nagao-no-root"], intercept, slope)


def dnv(case: Case, modes: Modes | None, *, companion_period: float = COMPANION_PERIOD) -> dict[str, float]:
    """Z = wave effect(H) + wind effect(V), in the unit of the effects, for the worse of (H_T, V_5) and (H_5, V_T).

    Subscripts are return periods in years. The companion's period is never longer than T.
    Source: DNV-OS-J101 of 2007, as Nagao describes it.
    Range: T = 50 years and weakly correlated maxima. On Nagao's cases it is up to 13% too low at ρ = 0.724.
    """
    return _total(case, dnv_pair, companion_period)


def iec(case: Case, modes: Modes | None) -> dict[str, float]:
    """Z = wave effect(H) + wind effect(V), in the unit of the effects, with both at their T-year values.

    Source: IEC 61400-3 of 2009 for an unknown joint distribution, as Nagao describes it for T = 50 years.
    Range: rising effects. It is exact for full correlation, and 3% to 23% high on Nagao's cases.
    """
    return _total(case, iec_pair)


def turkstra(case: Case, modes: Modes | None) -> dict[str, float]:
    """Z = wave effect(H) + wind effect(V), in the unit of the effects, for the worse of (H_T, mean V) and (mean H,
    V_T).

    Source: Turkstra's rule, with the mean annual maximum assumed as the companion value.
    Range: nearly independent maxima, one of which dominates. On Nagao's cases it is 2% to 24% too low.
    """
    return _total(case, turkstra_pair)


def iform(case: Case, modes: Modes | None) -> dict[str, float]:
    """Z = max(wave effect(H) + wind effect(V)), in the unit of the effects, on the environmental contour.

    The normal scores of H and V are u = β cos t and v = ρ′u + √(1 − ρ′²) β sin t, with β = −Φ⁻¹(1/T).
    Source: the inverse first-order reliability method (IFORM), on the Nataf model of Nagao, Eq. 7.
    Range: a line of equal total that is nearly straight in the scores. On Nagao's cases it is up to 4% too low.
    """
    return _total(case, iform_pair)


def built_in(case: Case) -> list[Formula]:
    years = needed(case.combination, "[combination]").return_period
    main, companion = f"{years:,.10g}-year value", f"{min(years, COMPANION_PERIOD):g}-year value"
    return [
        Formula("nagao", nagao, "Nagao's rule as printed, with the square root of Eq. 21 on the wind's probability."),
        Formula("nagao-no-root", nagao_no_root, "Nagao's rule with both actions at the same probability (Eq. 17)."),
        Formula("dnv", dnv, f"The {main} of one action with the {companion} of the other, whichever is worse."),
        Formula("iec", iec, f"The {main}s of both actions together."),
        Formula("turkstra", turkstra, f"The {main} of one action with the mean annual maximum of the other."),
        Formula("iform", iform, "The worst pair on the environmental contour, by inverse FORM."),
    ]
