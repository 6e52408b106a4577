"""Peak storm loads on a parked turbine as mean + g σ.

The paper is "風力発電設備の風応答評価式の提案" (evaluation formulas for the wind response of wind turbines).
It names no author. M̄ and σ are those of `gust_response`, and νT is the number of up-crossings of the mean in a record.
"""

import math
from collections.abc import Callable

from simcore.case.model import Case, needed
from simcore.errors import InputError
from simcore.formulas.base import Formula
from simcore.formulas.weather.fatigue import storm_formulas
from simcore.formulas.weather.gust_response import (
    SKEWNESS_CONSTANT,
    Fluctuation,
    GustResponse,
    base_elevation,
    gust_response,
)
from simcore.formulas.weather.gust_tables import building_law, gust_table
from simcore.formulas.weather.peak_factors import davenport_peak, gaussian_peak, hermite_peak
from simcore.formulas.weather.sway import BLADE_COUPLING, rayleigh_sway
from simcore.loads.storm import ACROSS, ALONG, storm_of
from simcore.results.modes import Modes


def along_peak(load: Fluctuation, skewness_constant: float = SKEWNESS_CONSTANT, *, mean_maximum: bool = False) -> float:
    """M_D = M̄ + g σ in the unit of the load, N or N·m, with the non-Gaussian peak factor.

    Source: "風力発電設備の風応答評価式の提案", Eqs. 6, 17 and 18.
    Range: a ratio R_D of resonant to background response up to 2.
    """
    factor = hermite_peak(load.crossings, load.skewness(skewness_constant), mean_maximum=mean_maximum)
    return load.mean + factor * load.std


def across_peak(load: Fluctuation) -> float:
    """M_L = |M̄| + g σ in the unit of the load, N or N·m, with Davenport's peak factor.

    Source: derived for simcore, since the paper omits the across-wind terms.
    Range: a Gaussian response to gusts, without vortex shedding.
    """
    return abs(load.mean) + davenport_peak(load.crossings) * load.std


def combined_peak(along: Fluctuation, across: Fluctuation, peak: float) -> float:
    """M_DL = max(√(M_D² + (|M̄_L| + σ_L)²), √(M_L² + (|M̄_D| + σ_D)²)) in N·m, for the along-wind `peak` M_D.

    Source: "風力発電設備の風応答評価式の提案", Eq. 23.
    Range: independent directions. It is low where steady lift makes them rise together.
    """
    along_leads = math.hypot(peak, abs(across.mean) + across.std)
    return max(along_leads, math.hypot(across_peak(across), abs(along.mean) + along.std))


def peak_moment(case: Case, modes: Modes, elevation: float, hub_speed: float | None = None) -> float:
    """The non-Gaussian along-wind peak moment (N·m) about an elevation at or above the ground or seabed.

    `hub_speed` (m/s) scales the case's profile and keeps its turbulence intensity. `modes` may hold one plane or both.
    Raises GallopingError where the total damping is not positive.
    """
    if elevation < min(0.0, base_elevation(case)):
        raise InputError(
            f"elevation {elevation:g} m is in the ground, where the soil carries load too. Give 0 or more."
        )
    if hub_speed is not None:
        if not 0 < hub_speed < math.inf:
            raise InputError(f"the hub speed is {hub_speed:g} m/s. Give a positive one.")
        wind = needed(case.wind, "[wind]").model_copy(update={"hub_speed": float(hub_speed), "basic_speed": None})
        case = case.model_copy(update={"wind": wind})
    return along_peak(gust_response(case, modes).load("moment", elevation))


def _base_moments(case: Case, response: GustResponse, peak_of: Callable[[Fluctuation], float]) -> dict[str, float]:
    along, across = (response.load("moment", base_elevation(case), direction) for direction in (ALONG, ACROSS))
    peak = peak_of(along)
    return {
        "base_moment": peak,
        "base_moment_mean": along.mean,
        "base_moment_std": along.std,
        "resultant_moment": combined_peak(along, across, peak),
    }


def gaussian(case: Case, modes: Modes) -> dict[str, float]:
    """M = M̄ + √(2 ln νT) σ in N·m, the level that a Gaussian load crosses once in a record.

    Source: "風力発電設備の風応答評価式の提案", Eq. 6, and Eq. 13 with no skewness.
    Range: a parked turbine that does not gallop. It is low in strong turbulence, where the load is skewed.
    """
    return _base_moments(case, gust_response(case, modes), lambda m: m.mean + gaussian_peak(m.crossings) * m.std)


def davenport(case: Case, modes: Modes) -> dict[str, float]:
    """M = M̄ + (β + 0.5772/β) σ in N·m with β = √(2 ln νT), the mean maximum of a Gaussian load.

    Source: "風力発電設備の風応答評価式の提案", Eq. 6, with Davenport's peak factor.
    Range: a parked turbine that does not gallop. It is low in strong turbulence, where the load is skewed.
    """
    return _base_moments(case, gust_response(case, modes), lambda m: m.mean + davenport_peak(m.crossings) * m.std)


def non_gaussian(case: Case, modes: Modes, *, skewness_constant: float = SKEWNESS_CONSTANT) -> dict[str, float]:
    """M = M̄ + κ [β + h₃ (β² − 1)] σ in N·m, the proposal of 風力発電設備の風応答評価式の提案.

    h₃ = α₃/6, with the skewness α₃ of `Fluctuation.skewness`. `hermite_peak` gives κ and β.
    Source: "風力発電設備の風応答評価式の提案", Eqs. 6, 17 and 18.
    Range: a parked turbine that does not gallop, with a ratio R_D of resonant to background response up to 2.
    """
    response = gust_response(case, modes)
    skewness = response.load("moment", base_elevation(case)).skewness(skewness_constant)
    return _base_moments(case, response, lambda m: along_peak(m, skewness_constant)) | {"skewness": skewness}


def mean_maximum(case: Case, modes: Modes, *, skewness_constant: float = SKEWNESS_CONSTANT) -> dict[str, float]:
    """M = M̄ + [g + 0.5772 κ (1/β + 2h₃)] σ in N·m, with the g of `non_gaussian`.

    It is the mean of the records' maxima, in place of the level that is crossed once.
    Source: "風力発電設備の風応答評価式の提案", Eqs. 6, 17 and 18; the added term is derived for simcore.
    Range: that of `non_gaussian`.
    """
    return _base_moments(
        case, gust_response(case, modes), lambda m: along_peak(m, skewness_constant, mean_maximum=True)
    )


def rigid_hermite(case: Case, modes: Modes) -> dict[str, float]:
    """M = M̄ + κ [β + h₃ (β² − 1) + h₄ (β³ − 3β)] σ in N·m, with the skewness and kurtosis of a rigid tower.

    Source: "風力発電設備の風応答評価式の提案", Eqs. 6 and 13–16; the kurtosis is derived for simcore.
    Range: a stiff parked turbine. It is high where resonance matters.
    """
    response = gust_response(case, modes)
    skewness, kurtosis = response.load("moment", base_elevation(case)).rigid_moments()
    moments = _base_moments(case, response, lambda m: m.mean + hermite_peak(m.crossings, skewness, kurtosis) * m.std)
    return moments | {"skewness": skewness}


def modified_rayleigh(
    case: Case, modes: Modes, *, blade_coupling: float = BLADE_COUPLING, skewness_constant: float = SKEWNESS_CONSTANT
) -> dict[str, float]:
    """M = M̄ + g σ in N·m as in `non_gaussian`, but with the frequency and mode shape of `rayleigh_sway`.

    Source: "風力発電設備の風応答評価式の提案", Eqs. 6 and 17–22.
    Range: that of `non_gaussian`, for machines of 400 to 2000 kW on a fixed base.
    """
    sways = [rayleigh_sway(case, plane, blade_coupling) for plane in (modes, modes.other_plane or modes)]
    return _base_moments(case, GustResponse(storm_of(case), *sways), lambda m: along_peak(m, skewness_constant))


def built_in(case: Case) -> list[Formula]:
    """The formulas that apply to this case."""
    return peak_formulas(case) + (storm_formulas() if case.wind and case.wind.fatigue_slope else [])


def peak_formulas(case: Case) -> list[Formula]:
    has_terrain = case.wind is not None and case.wind.terrain is not None
    has_control = case.turbine is not None and case.turbine.control is not None
    formulas = [
        Formula("gaussian", gaussian, "Mean + √(2 ln νT) σ, with background, resonance and aerodynamic damping."),
        Formula("davenport", davenport, "The Gaussian peak factor with Davenport's 0.5772/g."),
        Formula("non-gaussian", non_gaussian, "Peak factor from the skewness (Eqs. 17 and 18)."),
        Formula("mean-maximum", mean_maximum, "The non-Gaussian factor, raised to the mean of the records' maxima."),
        Formula("rigid-hermite", rigid_hermite, "Peak factor from a rigid tower's skewness and kurtosis (Eqs. 13–16)."),
    ]
    if case.foundation.type == "fixed":
        about = "The non-Gaussian formula on the modified Rayleigh frequency and mode shape (Eqs. 19–22)."
        formulas.append(Formula("modified-rayleigh", modified_rayleigh, about))
    if has_terrain and has_control:
        formulas.append(Formula("gust-table", gust_table, "Mean × the published simplified gust factor (Table 1)."))
    if has_terrain:
        formulas.append(Formula("building-law", building_law, "Mean × the gust factor of Japan's building law."))
    return formulas
