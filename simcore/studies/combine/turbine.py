"""Both load effects from a turbine: seabed moments by the gust factor and the design wave, or by simulation."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from simcore.arrays import Array
from simcore.case.loads.combination import Action, Combination, Morison
from simcore.case.loads.wind import Wind
from simcore.case.model import Case, needed
from simcore.errors import InputError
from simcore.formulas.weather.wind import non_gaussian, peak_moment
from simcore.loads.joint.effect import PowerLaw
from simcore.loads.joint.model import joint_model, marginal_of
from simcore.loads.joint.quadrature import Total
from simcore.loads.morison import PERIOD_FACTORS, LinearWave, pile_load, usual_waves
from simcore.loads.storm import storm_of
from simcore.loads.wind_profile import wind_at
from simcore.notices import Idle, Unsafe, warn
from simcore.results.model import Result, Table
from simcore.results.modes import Modes
from simcore.simulation.loads.storm import warn_of_assumptions
from simcore.simulation.model import parked_structure
from simcore.structure.chain import Chain
from simcore.studies.combine.dynamic import DynamicResponse
from simcore.studies.describe.structure import state_overhang

UNIT = "N·m"
WIND_HEIGHT = 10.0  # m
_ACTIONS = {"wave": "wave_height", "wind": "wind_speed"}
_STATIC_TOLERANCE = 0.05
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
        usual = usual_waves(significant, self.depth, self.morison.height_ratio)
        return [LinearWave(usual[0].height, self.morison.period, self.depth)] if self.morison.period else usual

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
    structure, morison = parked_structure(case.model_copy(update={"operation": None})), combination.morison or Morison()
    hub_ratio = _hub_ratio(result, case, combination.wind_height or WIND_HEIGHT)
    periods = sorted({_ANCHOR_YEARS, 5.0, 10.0, max(combination.return_period, 10.0)})
    columns: dict[str, Any] = {"return_period": periods}
    for name, quantity in _ACTIONS.items():
        columns[quantity] = np.array([marginal_of(combination, name).return_value(years) for years in periods])
        if columns[quantity][0] <= 0:
            raise InputError(f"combination.{name} is not positive in half of all years. Check its parameters.")
        if getattr(combination, name).curve is not None:
            raise InputError(f"combination.{name}.curve and from_turbine both give the effect. Remove one.")
    response = DynamicResponse(
        _at_each_yaw(case), structure, morison, hub_ratio, case.sea if combination.dynamic else None
    )
    columns |= (_simulated_moments if combination.dynamic else _static_moments)(result, response, columns)

    laws = {
        name: _power_law(getattr(combination, name), columns[quantity], columns[f"{name}_moment"])
        for name, quantity in _ACTIONS.items()
    }
    columns |= {f"{name}_power_law": law(columns[_ACTIONS[name]]) for name, law in laws.items()}
    _add_table(result, columns)
    state_overhang(result, float(columns["wind_moment"][-1]))
    if combination.dynamic:
        laws = _reduced_for_coincidence(result, response, _with_laws(case, laws), laws)
    for name, law in laws.items():
        result.summary.setdefault("turbine", {})[name] = vars(law)
        given = getattr(combination, name).coefficient
        if given is not None and not math.isclose(given, law.coefficient, rel_tol=1e-6):
            warn(Idle(f"combination.{name}.coefficient, {given:g}, is replaced by the one from the turbine."))
    result.case = _with_laws(case, laws)
    return needed(result.case.combination, "[combination]")


def _with_laws(case: Case, laws: dict[str, PowerLaw]) -> Case:
    changes = {f"combination.{name}.{key}": value for name, law in laws.items() for key, value in vars(law).items()}
    return case.replace(changes | {"combination.unit": UNIT, "source": case.source})


def _static_moments(result: Result, response: DynamicResponse, climate: dict[str, Any]) -> dict[str, Array]:
    """The seabed moments at each return period, by the design wave and the gust factor."""
    case, modes, hub_speeds = response.yawed[0], response.structure.modes, response.hub_ratio * climate["wind_speed"]
    pile = _Pile(response.structure.planes[0].chain, case.foundation.water_depth, response.morison)
    waves = np.array([pile.moment(height) for height in climate["wave_height"]])
    wind = np.array([max(peak_moment(yawed, modes, 0.0, speed) for yawed in response.yawed) for speed in hub_speeds])
    result.notes.append(
        "Wind effect: the along-wind peak moment by the non-Gaussian gust factor; across-wind load is left out."
    )
    _warn_of_across_wind(case, modes, float(hub_speeds[-1]))
    _state_wave_assumptions(result, pile)
    for caution in _wave_limits_exceeded(pile, float(climate["wave_height"][-1]), climate["return_period"][-1]):
        warn(Unsafe(caution))
    estimates = np.array([sorted(response.seas(height)) for height in climate["wave_height"]])
    _state_static_error(result, climate["return_period"], waves[:, None] / estimates - 1)
    return {"wave_moment": waves, "wave_spectral": estimates[:, -1], "wind_moment": wind}


def _state_static_error(result: Result, periods: list[float], errors: Array) -> None:
    """`errors` are [return period, peak period], from the highest to the lowest."""

    def span(row: int) -> str:
        return (
            " to ".join(dict.fromkeys(f"{error:+.0%}" for error in errors[row]))
            + f" in the {periods[row]:,.10g}-year sea"
        )

    result.summary["static_wave_error"] = {"return_period": periods, "lowest": errors[:, -1], "highest": errors[:, 0]}
    text = (
        f"The static wave's moment is off by {span(-1)} and by {span(0)}, against the spectral formula's mean "
        "three-hour peak of the flexible structure at the same periods. Adding both peaks in full errs the other way. "
        "--dynamic simulates both."
    )
    if errors.min() < -_STATIC_TOLERANCE:
        warn(Unsafe(text))
    else:
        result.notes.append(text)


def _simulated_moments(result: Result, response: DynamicResponse, climate: dict[str, Any]) -> dict[str, Array]:
    *lower, highest = map(float, climate["wave_height"])
    worst = response.in_waves(highest, warns=True)  # first, since it is the likeliest to be refused
    peaks = {
        "wave": [*map(response.in_waves, lower), worst],
        "wind": list(map(response.in_wind, climate["wind_speed"])),
    }
    errors = " and ".join(f"{(one[-1].standard_error or math.nan) / one[-1].value:.1%}" for one in peaks.values())
    sea, period = response.sea, response.morison.period
    usual = "{:g} or {:g} √(Hs/g), whichever is worse".format(*PERIOD_FACTORS)
    result.notes.append(
        f"Both effects are simulated mean peaks of the resultant, with standard errors of {errors}: "
        f"{worst.values.size} records of {sea.duration:g} s of a random sea, with a peak period of "
        f"{f'{period:g} s' if period else usual}, and {peaks['wind'][-1].values.size} records of the storm. "
        f"Inertia is {sea.inertia}, drag {sea.drag:g} and the current {sea.current:g} m/s. "
        "Any waves given in [sea] are not used."
    )
    if "height_ratio" in response.morison.model_fields_set:
        warn(Idle("combination.morison.height_ratio has no effect: a dynamic run has no design wave."))
    return {f"{name}_moment": np.array([peak.value for peak in values]) for name, values in peaks.items()}


def _reduced_for_coincidence(
    result: Result, response: DynamicResponse, case: Case, laws: dict[str, PowerLaw]
) -> dict[str, PowerLaw]:
    """One factor on both laws leaves the most probable pair where it is, so that is where the factor is measured."""
    combination = needed(case.combination, "[combination]")
    total = Total(joint_model(combination))
    height, speed = total.most_probable(total.quantile(combination.return_period))
    factor = response.coincidence(float(height), float(speed)) if min(height, speed) > 0.01 else 1.0
    result.summary["coincidence"] = factor
    result.notes.append(
        f"The two peaks seldom coincide. In one run at the most probable pair, {height:.3g} m with {speed:.3g} m/s, "
        f"wind and waves together give {factor:.3f} of the sum of their own peaks. Both power laws take that factor."
    )
    return {name: PowerLaw(factor * law.coefficient, law.exponent) for name, law in laws.items()}


def _offshore(case: Case, combination: Combination) -> Case:
    needed(case.tower, "[tower]", "from_turbine needs a turbine: add its tables, or name its case with --turbine.")
    if case.foundation.water_depth <= 0:
        raise InputError("foundation.water_depth is missing, so no waves reach this turbine. Add it, in m.")
    if combination.unit not in ("", UNIT):
        raise InputError(f"combination.unit: effects from a turbine are in {UNIT}. Remove the key.")
    # The speed only fixes the profile's shape here: each moment sets its own.
    return case if case.wind else case.replace({"wind": Wind(terrain="I", hub_speed=50.0), "source": case.source})


def _hub_ratio(result: Result, case: Case, height: float) -> float:
    """The hub's speed over that at `height`."""
    wind = needed(case.wind, "[wind]")
    if wind.sweep_terrains:
        raise InputError("wind.sweep_terrains: a load combination is for one site. Give one terrain.")
    hub_height = storm_of(case).hub_height
    speeds, sigmas = wind_at(wind, np.array([height, hub_height]), hub_height)
    hub_ratio = float(speeds[1] / speeds[0])
    yaws = [storm_of(yawed).yaw_degrees for yawed in _at_each_yaw(case)]
    terrain = f"terrain {wind.terrain}" if wind.terrain else "the case's profile"
    yawed = f"at a yaw of {yaws[0]:g}°" if len(yaws) == 1 else f"at the worst of {len(yaws)} yaw angles"
    result.notes.append(
        f"Effects are moments at the seabed, parked {yawed}. "
        f"V is taken at {height:g} m above the sea; by {terrain} the hub has {hub_ratio:.3f} V and a turbulence "
        f"intensity of {sigmas[1] / speeds[1]:.3f}. The speed in [wind] is not used."
    )
    warn_of_assumptions(case, yaws)
    return hub_ratio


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


def _power_law(action: Action, values: Array, moments: Array) -> PowerLaw:
    """The power law through the last moment, and through the first too unless the case gives the exponent."""
    exponent = action.exponent or math.log(moments[-1] / moments[0]) / math.log(values[-1] / values[0])
    if exponent <= 0:
        raise InputError(
            "combination: a moment from the turbine falls as its action grows, as resonance with short waves can make "
            "it. No power law fits. Give combination.morison.period, or the moments of `simcore sea` as a curve."
        )
    return PowerLaw(float(moments[-1] / values[-1] ** exponent), exponent)


def _add_table(result: Result, columns: dict[str, Any]) -> None:
    order = ("return", "wave", "wind")
    columns = dict(sorted(columns.items(), key=lambda item: order.index(item[0].partition("_")[0])))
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


def _wave_limits_exceeded(pile: _Pile, significant: float, years: float) -> Iterator[str]:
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
