"""Peak and damage-equivalent loads in a sea, alone or with a storm or a running rotor.

Every load is followed towards each direction around the pile, and its resultant is the largest of them.
"""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from simcore.arrays import Array
from simcore.case.loads.sea import DIFFRACTION
from simcore.case.model import Case, needed
from simcore.case.structure.rotor import Rotor
from simcore.formulas.base import Formula
from simcore.formulas.weather.fatigue import (
    ABOUT,
    Moments,
    dirlik_range,
    narrow_band_range,
    spectral_moments,
    storm_lines,
)
from simcore.formulas.weather.gust_response import base_elevation, gust_response
from simcore.formulas.weather.peak_factors import davenport_peak
from simcore.formulas.weather.wave_response import ANGLES, Factors, Kind, RandomLoad, WaveResponse
from simcore.formulas.weather.wind import along_peak
from simcore.loads.morison import HEIGHT_RATIO, pile_load
from simcore.loads.rotor.steady import at_fixed_speed
from simcore.loads.running_rotor import rotor_air
from simcore.loads.sea_state import (
    SeaState,
    record_duration,
    sea_of,
    state_of,
    wave_heading,
    with_storm_duration,
)
from simcore.loads.storm import ACROSS, ALONG, storm_of
from simcore.results.modes import Modes
from simcore.structure.chain import WATER_DENSITY

# Fitted to simulations; docs/sea.md gives the cases and the errors on others.
FITTED = Factors(peak=1.0, clustering=1.0, stretching=0.88, drag=1.09)
SPECTRAL_RANGE = {  # in which it was within 5% of every held-out simulation
    "water depth in m": (9.0, 45.0),
    "Hs in m": (0.0, 8.75),
    "Hs/depth": (0.0, 0.35),
    "Tp/√Hs": (3.6, 5.6),
    "Hs/diameter": (0.0, 1.8),
    "current in m/s": (0.0, 1.2),
    "first period in s": (2.4, 6.0),
    "damping ratio": (0.005, 0.03),
}
_READ = ("turbine", "tower", "substructure", "foundation", "sea", "wind", "operation")


class Part(NamedTuple):
    """A load towards each of `ANGLES`."""

    mean: Array
    std: Array
    peak: Array


def _essentials(case: Case) -> Case:
    """What these formulas read, as a key under which their spectra are remembered for a calibration."""
    case = with_storm_duration(case if case.wind else at_fixed_speed(case))
    return Case.model_construct(**{name: getattr(case, name) for name in _READ})


@lru_cache(maxsize=2)
def _wave_response(case: Case, modes: Modes) -> WaveResponse:
    if case.wind is None:
        return WaveResponse(state_of(case, modes), modes)
    gusts = gust_response(case, modes)
    by_wind = np.array([gusts.aerodynamic_damping(way) for way in (ALONG, ACROSS)])
    return WaveResponse(state_of(case, modes), modes, (by_wind @ gusts.storm.directions[:, :2] ** 2).tolist())


@lru_cache(maxsize=2048)
def _loads(case: Case, modes: Modes, kind: Kind, elevation: float) -> tuple[RandomLoad, Part]:
    return _wave_response(case, modes).load(kind, elevation), _air_load(case, modes, kind, elevation)


def _thrust_load(case: Case, modes: Modes, kind: Kind, elevation: float) -> float:
    """The horizontal part of the thrust, at the hub. The rotor's own moments are left out."""
    turbine = needed(case.turbine, "[turbine]")
    rotor, hub = turbine.rotor or Rotor(), turbine.hub_height or float(modes.elevation[-1])
    air = rotor_air(rotor, needed(case.operation, "[operation]"), hub - case.foundation.water_depth)
    horizontal = math.cos(math.radians(rotor.cone_degrees)) * math.cos(math.radians(rotor.tilt_degrees))
    thrust = rotor.blades * horizontal * float(air.force[..., 1].mean(axis=0).sum())
    return thrust * (hub - elevation) if kind == "moment" else thrust


def _air_load(case: Case, modes: Modes, kind: Kind, elevation: float) -> Part:
    """That of the storm, or of the running rotor's steady thrust."""
    calm = np.zeros_like(ANGLES)
    if kind == "displacement" or (case.wind is None and case.operation is None):
        return Part(calm, calm, calm)
    if case.wind is None:
        steady = _thrust_load(case, modes, kind, elevation) * np.cos(ANGLES + math.radians(wave_heading(case)))
        return Part(steady, calm, steady)
    along, across = (gust_response(case, modes).load(kind, elevation, way) for way in (ALONG, ACROSS))
    from_wind = ANGLES + math.radians(wave_heading(case) - storm_of(case).yaw_degrees)
    cos, sin = np.cos(from_wind), np.sin(from_wind)
    mean, along_excess = along.mean * cos + across.mean * sin, along_peak(along, mean_maximum=True) - along.mean
    excess = np.hypot(along_excess * cos, davenport_peak(across.crossings) * across.std * sin)
    return Part(mean, np.hypot(along.std * cos, across.std * sin), mean + excess)


def parts(case: Case, modes: Modes, kind: Kind = "moment", elevation: float = 0.0) -> tuple[Part, Part]:
    """The load of the waves alone, at the damping that the air gives them, and that of the air alone."""
    waves, air = _loads(_essentials(case), modes, kind, elevation)
    return Part(waves.mean, waves.std, waves.peak(0.0, 0.0, FITTED)), air


def _places(case: Case, modes: Modes) -> dict[str, tuple[Kind, float]]:
    places: dict[str, tuple[Kind, float]] = {
        "seabed_moment": ("moment", 0.0),
        "seabed_shear": ("shear", 0.0),
        "base_moment": ("moment", max(base_elevation(case), 0.0)),
    }
    is_in_air = case.wind is not None or case.operation is not None
    return places if is_in_air else places | {"top_displacement": ("displacement", float(modes.elevation[-1]))}


def static_wave(state: SeaState, height_ratio: float = HEIGHT_RATIO) -> dict[str, float]:
    """The seabed loads of the worst design wave on a rigid pile."""
    inertia = None if state.sea.inertia == DIFFRACTION else float(state.sea.inertia)
    loads = [
        pile_load(
            wave, state.diameter, drag=state.sea.drag, inertia=inertia, density=WATER_DENSITY, current=state.current
        )
        for wave in state.design_waves(height_ratio)
    ]
    return {"seabed_moment": max(load.moment for load in loads), "seabed_shear": max(load.shear for load in loads)}


def design_wave(
    case: Case, modes: Modes, *, height_ratio: float = HEIGHT_RATIO, factor: float = 1.0
) -> dict[str, float]:
    """M = max over the cycle of ∫ f z dz in N·m, for one linear wave of H = 1.86 Hs on a rigid pile.

    Its period is the worse of 11.1 and 14.3 √(Hs/g). Given components make one wave of their whole range, at the period
    of the highest. The peak of any storm or running rotor is added in full, as a vector.
    Source: the usual static design wave, with the Morison equation of `pile_load`.
    Range: a first period far below the waves', and a record of about 1,000 waves.
    """
    loads, places = static_wave(state_of(case, modes), height_ratio), _places(case, modes)
    air = {name: _loads(_essentials(case), modes, *places[name])[1] for name in loads}
    return {
        name: float((factor * load * np.abs(np.cos(ANGLES)) + air[name].peak).max()) for name, load in loads.items()
    }


def spectral(
    case: Case,
    modes: Modes,
    *,
    peak_factor: float = FITTED.peak,
    clustering: float = FITTED.clustering,
    stretching: float = FITTED.stretching,
    drag: float = FITTED.drag,
    wind_factor: float = 1.0,
) -> dict[str, float]:
    """P = max over θ of [g σ sin θ (1 + s η/d) + D(g cos θ)] in N·m, N or m, with η = g σ_η cos θ.

    σ is the standard deviation of the inertia load with every mode's resonance, s its growth as the surface rises, D
    the static drag up to the surface and g Davenport's peak factor for clustered crossings. A storm of mean μ and peak
    W joins it as Σμ + √((P − μ)² + (W − μ)²).
    Source: derived for simcore, with its factors fitted to its simulations; see `wave_response`.
    Range: a random sea within `SPECTRAL_RANGE`, on linear supports. Only the seabed moment was fitted.
    """
    values = {}
    for name, place in _places(case, modes).items():
        waves, air = _loads(_essentials(case), modes, *place)
        excess = waves.peak(air.mean, air.std, Factors(peak_factor, clustering, stretching, drag)) - waves.mean
        values[name] = float((waves.mean + air.mean + np.hypot(excess, wind_factor * (air.peak - air.mean))).max())
        if name == "seabed_moment":
            values["seabed_moment_std"] = math.hypot(waves.std[0], air.std[0])
    return values


def outside_spectral_range(case: Case, modes: Modes) -> list[str]:
    """The measures of this random sea and structure that lie outside `SPECTRAL_RANGE`, in words."""
    state = state_of(case, modes)
    height, width = state.significant_height, float(state.diameter(np.array(state.depth)))
    of_sea = state.depth, height, height / state.depth, state.peak_period / height**0.5, height / width
    others = abs(state.sea.current), 1 / modes.first_frequency, modes.damping_ratios[np.argmax(modes.is_bending)]
    return [
        f"{name} is {value:.3g} ({low:g} to {high:g})"
        for (name, (low, high)), value in zip(SPECTRAL_RANGE.items(), (*of_sea, *others), strict=True)
        if not 0.99 * low <= value <= 1.01 * high
    ]


def _combined(case: Case, modes: Modes, rule: Callable[[Part, Part], Array]) -> dict[str, float]:
    return {name: float(rule(*parts(case, modes, *place)).max()) for name, place in _places(case, modes).items()}


def sum_of_peaks(case: Case, modes: Modes, *, wave_factor: float = 1.0) -> dict[str, float]:
    """P = P_wind + ψ P_wave in N·m or N, with ψ = 1 and the peaks of `spectral` and of the gust factor.

    Source: the plain sum, which takes both peaks to fall at one instant.
    Range: any. It is an upper bound.
    """
    return _combined(case, modes, lambda waves, wind: wind.peak + wave_factor * waves.peak)


def srss(case: Case, modes: Modes, *, correlation: float = 0.0) -> dict[str, float]:
    """P = μ_wind + μ_wave + √(a² + 2ρab + b²) in N·m or N, where a and b are the peaks above the means μ, and ρ = 0.

    Source: the square root of the sum of squares, for independent loads.
    Range: wind and waves that are independent within a record, and whose peak factors are alike.
    """

    def rule(waves: Part, wind: Part) -> Array:
        a, b = wind.peak - wind.mean, waves.peak - waves.mean
        return wind.mean + waves.mean + np.sqrt(np.maximum(a**2 + 2 * correlation * a * b + b**2, 0.0))

    return _combined(case, modes, rule)


def turkstra(case: Case, modes: Modes, *, companion: float = 0.0) -> dict[str, float]:
    """P = max(P_wind + μ_wave + k σ_wave, P_wave + μ_wind + k σ_wind) in N·m or N, with k = 0.

    Source: Turkstra's rule: one load at its peak, and the other at an ordinary value.
    Range: one load that fluctuates much more than the other. Otherwise it is low.
    """

    def rule(waves: Part, wind: Part) -> Array:
        return np.maximum(wind.peak + waves.mean + companion * waves.std, waves.peak + wind.mean + companion * wind.std)

    return _combined(case, modes, rule)


def moment_lines(case: Case, modes: Modes, elevation: float) -> list[tuple[Array, Array]]:
    """Frequencies and variances of the moment along the waves: the waves', then any storm's."""
    case = _essentials(case)
    lines = [_wave_response(case, modes).lines("moment", elevation)]
    if case.wind is not None:
        lines.append(storm_lines(case, modes, elevation, math.radians(wave_heading(case) - storm_of(case).yaw_degrees)))
    return lines


@lru_cache(maxsize=2048)
def _moments(case: Case, modes: Modes, elevation: float) -> Moments:
    return Moments(*np.sum([spectral_moments(*lines) for lines in moment_lines(case, modes, elevation)], axis=0))


def moments_at(case: Case, modes: Modes, elevation: float) -> Moments:
    """Of the spectrum of the moment along the waves, at or above the seabed."""
    return _moments(_essentials(case), modes, elevation)


def cycle_rate(case: Case) -> float:
    """Equivalent cycles a second."""
    cycles = sea_of(case).fatigue.equivalent_cycles
    return 1.0 if cycles is None else cycles / record_duration(case)


def _equivalent(case: Case, modes: Modes, rule: Callable[..., float], factor: float) -> dict[str, float]:
    slope, places = sea_of(case).fatigue.slope, _places(case, modes)
    return {
        f"{name}_del": factor * rule(moments_at(case, modes, places[name][1]), slope, cycle_rate(case))
        for name in ("seabed_moment", "base_moment")
    }


def narrow_band(case: Case, modes: Modes, *, factor: float = 1.0) -> dict[str, float]:
    """Δ = 2√(2m₀) [√(m₂/m₀) Γ(1 + m/2)/n]^(1/m) in N·m, from the moments mₙ of the spectrum of `spectral`.

    Source: Rayleigh's distribution of ranges, as in `narrow_band_range`.
    Range: a random sea. It is high with a storm, whose band is wide.
    """
    return _equivalent(case, modes, narrow_band_range, factor)


def dirlik(case: Case, modes: Modes, *, factor: float = 1.0) -> dict[str, float]:
    """Δ = (Σ n Δᵐ/N_eq)^(1/m) in N·m over Dirlik's distribution of ranges, from the spectrum of `spectral`.

    Source: Dirlik's distribution, as in `dirlik_range`.
    Range: a random sea. It is low where drag governs, since the load is then not Gaussian.
    """
    return _equivalent(case, modes, dirlik_range, factor)


def built_in(case: Case) -> list[Formula]:
    """The formulas that apply to this case."""
    plus = " Plus the storm's peak." if case.wind else " Plus the rotor's thrust." if case.operation else ""
    rules = [
        Formula("sum", sum_of_peaks, "The storm's peak plus that of the waves."),
        Formula("srss", srss, "Both means, plus the root of the summed squares of the peaks above them."),
        Formula("turkstra", turkstra, "One load's peak plus the other's mean."),
    ]
    return [
        Formula("design-wave", design_wave, f"One regular wave on a rigid pile.{plus}"),
        Formula("spectral", spectral, "Spectrum with resonance, and a peak factor with drag and stretching."),
        *(rules if case.wind else ()),
        Formula("narrow-band", narrow_band, ABOUT["narrow-band"]),
        Formula("dirlik", dirlik, ABOUT["dirlik"]),
    ]
