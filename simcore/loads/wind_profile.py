"""Mean speed and turbulence against height above the ground or the sea."""

from typing import NamedTuple

import numpy as np

from simcore.arrays import Array
from simcore.case.loads.wind import Wind, WindProfile
from simcore.case.model import needed
from simcore.errors import InputError


class Roughness(NamedTuple):
    floor: float  # Zb in m: the wind is uniform below it
    gradient_height: float  # ZG in m
    exponent: float


TERRAINS = {
    "I": Roughness(5, 250, 0.10),
    "II": Roughness(5, 350, 0.15),
    "III": Roughness(5, 450, 0.20),
    "IV": Roughness(10, 550, 0.27),
}
IEC_EXPONENT = IEC_INTENSITY = 0.11  # of the turbulent extreme wind model


def wind_at(wind: Wind, heights: Array, hub_height: float) -> tuple[Array, Array]:
    """Mean speed U and along-wind standard deviation I U, in m/s, at each height z in m.

    Terrain I–IV: U = 1.7 V0 (z/ZG)^p and I = 0.1 (z/ZG)^(−p−0.05). A power law: U = U_hub (z/H)^p with a uniform
    standard deviation. `hub_speed` and `intensity` scale whichever profile is given.
    Source: the terrain profiles of Japan's building law, from secondary sources.
    Range: strong wind over flat terrain, for Zb ≤ z ≤ ZG. Outside these heights the wind is uniform.
    """
    z = np.append(heights, hub_height)
    if wind.profile is not None:
        speed, intensity = _tabulated(wind.profile, z)
    elif wind.terrain is not None:
        floor, gradient_height, exponent = TERRAINS[wind.terrain]
        ratio = np.clip(z, floor, gradient_height) / gradient_height
        basic = wind.hub_speed or needed(wind.basic_speed, "wind.basic_speed", "Add it, or hub_speed, in m/s.")
        speed, intensity = 1.7 * basic * ratio**exponent, 0.1 * ratio ** (-exponent - 0.05)
    else:
        speed = (z / hub_height) ** _power_law_exponent(wind)
        intensity = IEC_INTENSITY / speed
    if wind.hub_speed is not None:
        speed = speed * wind.hub_speed / speed[-1]
    if wind.intensity is not None:
        intensity = intensity * wind.intensity / intensity[-1]
    return speed[:-1], (speed * intensity)[:-1]


def _power_law_exponent(wind: Wind) -> float:
    is_described = wind.spectrum == "kaimal" or None not in (wind.shear_exponent, wind.intensity)
    if not is_described or wind.basic_speed is not None:
        raise InputError(
            'wind.terrain is missing. Add "I", "II", "III" or "IV"; or give hub_speed with shear_exponent and '
            'intensity, or with spectrum = "kaimal"; or give a profile.'
        )
    needed(wind.hub_speed, "wind.hub_speed", "Add the mean speed at the hub, in m/s.")
    return IEC_EXPONENT if wind.shear_exponent is None else wind.shear_exponent


def _tabulated(profile: WindProfile, z: Array) -> tuple[Array, Array]:
    """Power laws between the rows, uniform below the first. Above the last, U keeps its trend and σ its value."""
    known = np.log(profile.height)
    speed, intensity = (np.exp(np.interp(np.log(z), known, np.log(v))) for v in (profile.speed, profile.intensity))
    exponent = np.clip(np.log(profile.speed[-1] / profile.speed[-2]) / (known[-1] - known[-2]), 0.0, 0.5)
    growth = np.maximum(z / profile.height[-1], 1.0) ** exponent
    return speed * growth, intensity / growth


def highest_speed(wind: Wind, hub: float) -> float:
    """The mean speed in m/s at a hub this high, in the windiest terrain of any sweep."""
    winds = [wind.model_copy(update={"terrain": terrain}) for terrain in wind.sweep_terrains] or [wind]
    return max(float(wind_at(one, np.array([hub]), hub)[0][0]) for one in winds)
