"""Gust factors from tables, by terrain and hub height. Each multiplies the mean along-wind moment."""

from collections.abc import Mapping

import numpy as np

from simcore.case.model import Case, needed
from simcore.formulas.weather.gust_response import base_elevation, gust_response
from simcore.formulas.weather.sway import first_sway
from simcore.loads.storm import storm_of
from simcore.notices import warn
from simcore.results.modes import Modes

TABLE_DAMPING = (0.005, 0.008)
BUILDING_LAW = {"I": (2.0, 1.8), "II": (2.2, 2.0), "III": (2.5, 2.1), "IV": (3.1, 2.3)}  # at 10 m and at 40 m


def gust_table(
    case: Case,
    modes: Modes,
    *,
    stall_low_i: float = 2.5,
    stall_low_ii: float = 2.8,
    stall_low_iii: float = 3.2,
    stall_low_iv: float = 3.8,
    stall_high_i: float = 1.8,
    stall_high_ii: float = 2.0,
    stall_high_iii: float = 2.1,
    stall_high_iv: float = 2.3,
    pitch_low_i: float = 2.6,
    pitch_low_ii: float = 2.9,
    pitch_low_iii: float = 3.4,
    pitch_low_iv: float = 4.0,
    pitch_high_i: float = 2.0,
    pitch_high_ii: float = 2.1,
    pitch_high_iii: float = 2.2,
    pitch_high_iv: float = 2.5,
) -> dict[str, float]:
    """M = G M̄ in N·m, with G linear from `low` − α at a hub height of 20 m to `high` at 80 m.

    α = (ξ − 0.5)/3 with the damping ξ in percent, and is not raised beyond ξ = 0.8%. The coefficients are the table's
    entries, by the kind of control and the terrain.
    Source: "風力発電設備の風応答評価式の提案", Table 1 and Eq. 24.
    Range: machines of 100 to 2000 kW with hubs of 24 to 76.5 m and 0.5% to 0.8% damping, in 600 s of the terrain's
    turbulence. Stall rotors stand head-on, and feathered rotors side-on.
    """
    entries = {name: value for name, value in locals().items() if name.startswith(("stall", "pitch"))}
    height, damping = storm_of(case).hub_height, first_sway(modes).damping_ratio
    if not TABLE_DAMPING[0] - 1e-4 <= damping <= TABLE_DAMPING[1] + 1e-4:
        held = " It is evaluated at 0.8%." if damping > TABLE_DAMPING[1] else ""
        warn(f"gust-table holds for 0.5% to 0.8% damping, and the first mode has {damping:.2%}.{held}")
    if height > 80:
        warn(f"gust-table comes from hubs of 24 to 76.5 m, and this one is {height:.4g} m high.")
    return _times_mean(case, modes, table_factor(case, modes, height, entries))


def table_factor(case: Case, modes: Modes, hub_height: float, entries: Mapping[str, float] | None = None) -> float:
    """G at any hub height, from the published entries unless others are given."""
    entries = entries or gust_table.__kwdefaults__ or {}
    control = needed(storm_of(case).turbine.control, "turbine.control", 'Add "stall" or "pitch".')
    low, high = (entries[f"{control}_{end}_{_terrain(case).lower()}"] for end in ("low", "high"))
    alpha = (100 * min(first_sway(modes).damping_ratio, TABLE_DAMPING[1]) - 0.5) / 3
    return float(np.interp(hub_height, (20, 80), (low - alpha, high)))


def building_law(case: Case, modes: Modes) -> dict[str, float]:
    """M = Gf M̄ in N·m, with Gf by terrain, linear in the hub height from 10 m to 40 m and constant outside.

    Source: the gust factor of Japan's building law, from secondary sources.
    Range: buildings with 2% damping. It is low for small turbines.
    """
    return _times_mean(case, modes, law_factor(case, storm_of(case).hub_height))


def law_factor(case: Case, height: float) -> float:
    return float(np.interp(height, (10, 40), BUILDING_LAW[_terrain(case)]))


def _terrain(case: Case) -> str:
    wind = needed(case.wind, "[wind]")
    if wind.intensity is not None or wind.spectrum != "von-karman" or wind.length_scale or wind.duration != 600:
        warn("gust-table and building-law assume 600 s of the terrain's own turbulence, which this case changes.")
    return needed(wind.terrain, "wind.terrain", "A tabulated gust factor needs it: I, II, III or IV.")


def _times_mean(case: Case, modes: Modes, factor: float) -> dict[str, float]:
    mean = gust_response(case, modes).load("moment", base_elevation(case)).mean
    return {"base_moment": factor * mean, "base_moment_mean": mean}
