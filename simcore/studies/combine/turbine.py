"""Both load effects from a turbine: the seabed moments of the gust factor formula and of the Morison equation."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from simcore.arrays import GRAVITY, Array
from simcore.case.combination import Action, Combination, Morison
from simcore.case.model import Case, needed
from simcore.case.wind import Wind
from simcore.errors import InputError
from simcore.formulas.wind import non_gaussian, peak_moment
from simcore.loads.joint.effect import PowerLaw
from simcore.loads.joint.model import marginal_of
from simcore.loads.morison import LinearWave, pile_load
from simcore.loads.storm import storm_of
from simcore.loads.wind_profile import wind_at
from simcore.notices import Idle, Unsafe, warn
from simcore.results.model import Result, Table
from simcore.results.modes import Modes
from simcore.structure.chain import Chain
from simcore.studies.wind.cautions import state_overhang, warn_of_assumptions
from simcore.studies.wind.study import parked_structure

UNIT = "N·m"
WIND_HEIGHT = 10.0  # m
PERIOD_FACTORS = (11.1, 14.3)  # × √(Hs/g)
_ANCHOR_YEARS = 2.0
_LAW_TOLERANCE = 0.03  # of the sum of both moments


@dataclass(frozen=True, eq=False)
class _Pile:
    chain: Chain
    depth: float
    morison: Morison

    def diameter(self, elevation: Any) -> Array:
        element = np.clip(np.searchsorted(self.chain.elevation, elevation) - 1, 0, self.chain.nodes - 2)
        return self.chain.sections.diameter[element]

    def waves(self, significant: float) -> list[LinearWave]:
        usual = [factor * math.sqrt(significant / GRAVITY) for factor in PERIOD_FACTORS]
        periods = [self.morison.period] if self.morison.period else usual
        return [LinearWave(self.morison.height_ratio * significant, period, self.depth) for period in periods]

    def moment(self, significant: float) -> float:
        given = self.morison
        moments = [
            pile_load(wave, self.diameter, drag=given.drag, inertia=given.inertia, density=given.water_density).moment
            for wave in self.waves(significant)
        ]
        if not all(moment > 0 for moment in moments):
            raise InputError(
                "combination: the waves put no load on the pile. Give it a diameter up to the crest, "
                "and morison.drag or morison.inertia above 0."
            )
        return max(moments)


def derive_effects(result: Result, combination: Combination) -> Combination:
    """Put the derived power laws into the result's case, so that its formulas need no structure."""
    case = _offshore(result.case, combination)
    structure = parked_structure(case)
    pile = _Pile(structure.planes[0].chain, case.foundation.water_depth, combination.morison or Morison())
    height = combination.wind_height or WIND_HEIGHT
    wind_moment, hub_ratio = _wind_moment(result, case, structure.modes, height)

    longest = max(combination.return_period, 10.0)
    periods = sorted({_ANCHOR_YEARS, 5.0, 10.0, longest})
    columns: dict[str, Any] = {"return_period": periods}
    changes: dict[str, Any] = {"combination.unit": UNIT}
    for name, quantity, moment in (("wave", "wave_height", pile.moment), ("wind", "wind_speed", wind_moment)):
        values = np.array([marginal_of(combination, name).return_value(years) for years in periods])
        if values[0] <= 0:
            raise InputError(f"combination.{name} is not positive in half of all years. Check its parameters.")
        moments = np.array([moment(value) for value in values])
        law = _power_law(getattr(combination, name), name, values, moments)
        columns |= {quantity: values, f"{name}_moment": moments, f"{name}_power_law": law(values)}
        changes |= {f"combination.{name}.{key}": value for key, value in vars(law).items()}
        result.summary.setdefault("turbine", {})[name] = vars(law)
    _add_table(result, columns)
    state_overhang(result, float(columns["wind_moment"][-1]))
    _warn_of_across_wind(case, structure.modes, hub_ratio * float(columns["wind_speed"][-1]))
    _state_wave_assumptions(result, pile)
    for caution in _wave_limits_exceeded(
        pile, float(columns["wave_height"][-1]), longest, float(structure.modes.periods[0])
    ):
        warn(Unsafe(caution))
    result.case = case.replace(changes | {"source": case.source})
    return needed(result.case.combination, "[combination]")


def _offshore(case: Case, combination: Combination) -> Case:
    needed(case.tower, "[tower]", "from_turbine needs a turbine: add its tables, or name its case with --turbine.")
    if case.foundation.water_depth <= 0:
        raise InputError("foundation.water_depth is missing, so no waves reach this turbine. Add it, in m.")
    if combination.unit not in ("", UNIT):
        raise InputError(f"combination.unit: effects from a turbine are in {UNIT}. Remove the key.")
    # The speed only fixes the profile's shape here: each moment sets its own.
    return case if case.wind else case.replace({"wind": Wind(terrain="I", hub_speed=50.0), "source": case.source})


def _wind_moment(result: Result, case: Case, modes: Modes, height: float) -> tuple[Callable[[float], float], float]:
    """The seabed moment as a function of the speed at `height`, and the hub's speed over that speed."""
    wind = needed(case.wind, "[wind]")
    if wind.sweep_terrains:
        raise InputError("wind.sweep_terrains: a load combination is for one site. Give one terrain.")
    hub_height = storm_of(case).hub_height
    speeds, sigmas = wind_at(wind, np.array([height, hub_height]), hub_height)
    hub_ratio = float(speeds[1] / speeds[0])
    cases = _at_each_yaw(case)
    yaws = [storm_of(yawed_case).yaw_degrees for yawed_case in cases]
    terrain = f"terrain {wind.terrain}" if wind.terrain else "the case's profile"
    yawed = f"at a yaw of {yaws[0]:g}°" if len(yaws) == 1 else f"at the worst of {len(yaws)} yaw angles"
    result.notes.append(
        f"Wind effect: the along-wind peak moment at the seabed by the non-Gaussian gust factor, parked {yawed}. "
        f"V is taken at {height:g} m above the sea; by {terrain} the hub has {hub_ratio:.3f} V and a turbulence "
        f"intensity of {sigmas[1] / speeds[1]:.3f}. The speed in [wind] is not used, and across-wind load is left out."
    )
    warn_of_assumptions(case, yaws)
    return lambda speed: max(peak_moment(yawed_case, modes, 0.0, hub_ratio * speed) for yawed_case in cases), hub_ratio


def _at_each_yaw(case: Case, **changes: Any) -> list[Case]:
    wind = needed(case.wind, "[wind]")
    yaws = wind.sweep_yaw_degrees or (storm_of(case).yaw_degrees,)
    return [case.model_copy(update={"wind": wind.model_copy(update=changes | {"yaw_degrees": yaw})}) for yaw in yaws]


def _warn_of_across_wind(case: Case, modes: Modes, hub_speed: float) -> None:
    cases = _at_each_yaw(case, hub_speed=hub_speed, basic_speed=None)
    loads = [non_gaussian(yawed, modes) for yawed in cases]
    excess = max(load["resultant_moment"] for load in loads) / max(load["base_moment"] for load in loads) - 1
    if excess > 0.1:
        warn(
            Unsafe(
                f"Across-wind load is left out, but would raise the wind's moment at the tower base by {excess:.0%}. "
                "Check the resultant with `simcore wind`."
            )
        )


def _power_law(action: Action, name: str, values: Array, moments: Array) -> PowerLaw:
    """Through the last moment, and through the first too unless the case holds the exponent."""
    if action.curve is not None:
        raise InputError(f"combination.{name}.curve and from_turbine both give the effect. Remove one.")
    exponent = action.exponent or math.log(moments[-1] / moments[0]) / math.log(values[-1] / values[0])
    law = PowerLaw(float(moments[-1] / values[-1] ** exponent), exponent)
    if action.coefficient is not None and not math.isclose(action.coefficient, law.coefficient, rel_tol=1e-6):
        warn(Idle(f"combination.{name}.coefficient, {action.coefficient:g}, is replaced by the one from the turbine."))
    return law


def _add_table(result: Result, columns: dict[str, Any]) -> None:
    units = dict.fromkeys(columns, UNIT) | {"return_period": "years", "wave_height": "m", "wind_speed": "m/s"}
    note = "Each action alone. The combination uses the power laws, and adds the two peaks in one direction."
    result.tables["turbine"] = Table("Seabed moments from the turbine", columns, units, note, headline=True)
    total = columns["wave_moment"][-1] + columns["wind_moment"][-1]
    for name in ("wave", "wind"):
        if (misfit := np.abs(columns[f"{name}_power_law"] - columns[f"{name}_moment"]).max() / total) > _LAW_TOLERANCE:
            warn(
                f"The {name} moment strays from its power law by {misfit:.0%} of the total. "
                f"Leave combination.{name}.exponent to be fitted, or give the moments as a curve."
            )


def _state_wave_assumptions(result: Result, pile: _Pile) -> None:
    given = pile.morison
    usual = "{:g} or {:g} √(Hs/g), whichever is worse".format(*PERIOD_FACTORS)
    period = f"{given.period:g} s" if given.period else usual
    result.notes.append(
        f"Wave effect: the largest seabed moment of one linear wave of height {given.height_ratio:g} Hs and period "
        f"{period}, in {pile.depth:g} m of water, by the Morison equation with drag {given.drag:g} and inertia "
        f"{given.inertia:g} up to the moving surface (Wheeler's stretching). The pile is rigid; there is no current, "
        "surge, marine growth or slamming."
    )


def _wave_limits_exceeded(pile: _Pile, significant: float, years: float, natural_period: float) -> Iterator[str]:
    shortest, *_ = waves = pile.waves(significant)
    subject = f"The {years:,.10g}-year design wave"
    limit = min(wave.breaking_height for wave in waves)
    if shortest.height > limit:
        yield (
            f"{subject}, {shortest.height:.1f} m high, breaks: the limit at {pile.depth:g} m depth is {limit:.1f} "
            "m. Its height is not reduced and slamming is left out, so the wave moment is only a rough guide."
        )
    elif (ursell := waves[-1].height * waves[-1].length ** 2 / pile.depth**3) > 26:
        yield f"{subject} has an Ursell number of {ursell:.0f}. Above 26, a linear wave understates the crest's load."
    if (slenderness := float(pile.diameter(pile.depth)) / shortest.length) > 0.2:
        yield (
            f"The pile is {slenderness:.2f} of a wave length across. Above 0.2, diffraction matters; it is left out."
        )
    if natural_period > 0.3 * shortest.period:  # One mode's steady response is then 10% above the static one.
        yield (
            f"{subject} has a period of {shortest.period:.1f} s and the structure one of {natural_period:.1f} s. "
            "Its dynamic response to the waves is left out, and may add to the moment."
        )
