"""The wind of a turbine class or a site, and the share of the time that each speed stands for.

The classes are those of IEC 61400-1:2005, as TurbSim, WEIS and wetb code them. A+ and T are from memory.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from simcore.arrays import Array
from simcore.case.loads.operation import TURBULENCE_CLASSES
from simcore.case.loads.site_climate import Site
from simcore.errors import InputError

REFERENCE_SPEEDS = {"I": 50.0, "II": 42.5, "III": 37.5}  # m/s
TYPHOON_SPEED = 57.0  # m/s
BIN_WIDTH = 2.0  # m/s


@dataclass(frozen=True)
class Climate:
    """At the hub. The fields are the keys of `design.site`."""

    mean_speed: float
    weibull_shape: float
    turbulence: float
    shear_exponent: float
    extreme_speed: float
    one_year_speed: float
    extreme_turbulence: float
    extreme_shear_exponent: float
    air_density: float

    def share_below(self, speeds: Array | float) -> Array:
        """1 − exp(−(U/A)^k), Weibull's distribution, whose scale is A = U_mean/Γ(1 + 1/k)."""
        scale = self.mean_speed / math.gamma(1 + 1 / self.weibull_shape)
        return -np.expm1(-((np.asarray(speeds) / scale) ** self.weibull_shape))

    def shares(self, speeds: Sequence[float], low: float, high: float) -> Array:
        """The share of all time for which each of these rising speeds is the nearest, between `low` and `high`."""
        return np.diff(self.share_below(bin_edges(speeds, low, high)))


def climate_of(turbine_class: str | None, site: Site, *, offshore: bool) -> Climate:
    """The class's values, and over them the site's."""
    values = {"shear_exponent": 0.14 if offshore else 0.2}
    if turbine_class not in (None, "S"):
        name, _, typhoon = str(turbine_class).partition(" ")
        speed = REFERENCE_SPEEDS[name.rstrip("ABC+")]
        values |= {"mean_speed": 0.2 * speed, "turbulence": TURBULENCE_CLASSES[name.lstrip("I")]}
        values["extreme_speed"] = TYPHOON_SPEED if typhoon else speed
    values |= {name: value for name, value in site if value is not None and name != "sea_states"}
    if missing := [name for name in ("mean_speed", "turbulence", "extreme_speed") if name not in values]:
        raise InputError(
            f'design.site lacks {" and ".join(missing)}. Add that, or a design.turbine_class such as "IIB".'
        )
    climate = Climate(**{"one_year_speed": 0.8 * values["extreme_speed"]} | values)
    if not climate.mean_speed < climate.one_year_speed <= climate.extreme_speed:
        raise InputError("design.site: the mean, one-year and extreme speeds must rise in that order. Correct them.")
    return climate


def bin_centres(low: float, high: float, width: float = BIN_WIDTH) -> list[float]:
    """Of the equal bins, no wider than `width`, that fill the range."""
    count = max(math.ceil((high - low) / width - 1e-9), 1)
    return np.round(low + (high - low) * (np.arange(count) + 0.5) / count, 2).tolist()


def bin_edges(speeds: Sequence[float], low: float, high: float) -> Array:
    return np.concatenate(([low], np.add(speeds[1:], speeds[:-1]) / 2, [high]))
