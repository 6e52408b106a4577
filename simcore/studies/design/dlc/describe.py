"""What a design's result says of its class: each load case, the life's fatigue and energy, and the conditions."""

import json
from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

import numpy as np

from simcore.arrays import Array
from simcore.loads.rotor.steady import controlled_rotor
from simcore.loads.sn_curves import YEAR
from simcore.results.model import Data, Estimate, Quantity, Result, Table
from simcore.studies.checks.check import Context
from simcore.studies.checks.fatigue import joined_damage
from simcore.studies.checks.findings import Findings, label
from simcore.studies.compare import estimate
from simcore.studies.design.dlc.exports import bolt_matrices, extreme_matrix, fatigue_exports, with_lacks
from simcore.studies.design.dlc.lifetime import Lifetime
from simcore.studies.design.dlc.loads import EXTRAPOLATED, ClassLoads
from simcore.studies.design.dlc.plan import Plan, Planned
from simcore.studies.design.dlc.records import ANGLES, ERROR_SLOPES, SLOPE
from simcore.studies.design.dlc.standard import DLCS

_LOAD_EXPORTS = {"extreme_matrix": "extreme"} | dict.fromkeys(
    ("equivalent_loads", "markov", "markov_at_foundation", "markov_at_bolts"), "fatigue"
)
EXPORTS = (*_LOAD_EXPORTS, "conditions")
_SOURCE = (
    "Turbine classes and load cases: IEC 61400-1:2005, as TurbSim, WEIS and wetb code them. Classes A+ and T, and the "
    "statistic of each load case, are from memory."
)
_EXTRAPOLATION_SOURCE = (
    "Naess, Gaidai and Karpa, Estimation of extreme values by the average conditional exceedance rate method."
)
_SPEEDS = ("mean_speed", "extreme_speed", "one_year_speed")


def add_class(result: Result, loads: ClassLoads, context: Context, findings: Findings) -> None:
    plan, lifetime = loads.plan, loads.lifetime(context.walls, context.fatigue_curve)
    result.summary["load_cases"] = list(dict.fromkeys([*_names(loads), *(one.name for one in context.load_cases)]))
    result.summary["climate"] = asdict(plan.climate)
    result.summary["sources"] += [_SOURCE, *([_EXTRAPOLATION_SOURCE] if loads.exceedance is not None else [])]
    tables = {}
    if loads.ultimate:
        tables["class"] = _class_table(loads, context, findings)
        result.tables["extreme_matrix"] = extreme_matrix(loads, context, findings)
    life = _energy(result, loads)
    if lifetime is not None:
        life = _add_fatigue(result, loads, lifetime, findings) | life
        _add_separate_damages(result, loads, lifetime, context)
    result.summary["lifetime"] = {"design_life": lifetime and lifetime.fatigue.design_life} | life
    tables["lifetime"] = _lifetime_table(life, plan)
    units = dict.fromkeys(_SPEEDS, "m/s") | {"air_density": "kg/m³"}
    tables["climate"] = Table.from_rows("Climate at the hub", [asdict(plan.climate)], units=units)
    if loads.planned:
        note = "Each runs again as simcore COMMAND CASE --seed SEED --samples RECORDS, with each setting after --set."
        result.tables["conditions"] = Table.from_rows("Conditions", list(map(_as_command, loads.planned)), note=note)
    if loads.exceedance is not None:
        result.arrays["exceeded_moment"], result.arrays["exceedances"] = (
            Data(loads.exceedance[0], "N·m"),
            Data(loads.exceedance[1]),
        )
    exports = _take_exports(result, context, findings)
    leading = {name: table for name, table in result.tables.items() if table.headline}
    result.tables = {"checks": leading["checks"]} | tables | result.tables | exports
    result.summary["exports"] = list(exports)
    result.notes += _notes(plan)


def _take_exports(result: Result, context: Context, findings: Findings) -> dict[str, Table]:
    exports = {name: result.tables.pop(name) for name in EXPORTS if name in result.tables}
    for name in exports.keys() & _LOAD_EXPORTS.keys():
        exports[name] = with_lacks(exports[name], _LOAD_EXPORTS[name], context, findings)
    return exports


def _names(loads: ClassLoads) -> list[str]:
    """Of the conditions and the extrapolation, in the order of their numbers."""
    names = [EXTRAPOLATED] if EXTRAPOLATED in loads.ultimate else []
    kept = [one for one in loads.planned if one.part == "together" and one.dlc in loads.plan.numbers]
    return names + [one.condition.name for one in kept]


def _class_table(loads: ClassLoads, context: Context, findings: Findings) -> Table:
    elevation, rows = np.array([loads.plan.stations[loads.base]]), []
    for number, dlc in DLCS.items():
        members = [one for one in context.ultimate if one.load == dlc.name and one.name in loads.ultimate]
        if not members:
            continue
        moments = {one.name: float(one.at(elevation, 0 * elevation)["moment"][0]) for one in members}
        governing = max(members, key=lambda one: moments[one.name])
        worst = max(
            (one for one in findings.utilisations if one.load_case in moments), key=lambda one: one.value, default=None
        )
        row = {"DLC": number, "situation": dlc.title, "factor": governing.factor}
        row |= {"largest_at": governing.name.partition(", ")[2], "base_moment": moments[governing.name]}
        row |= {"sampling_error": governing.sampling_error or None, "utilisation": worst and worst.value}
        rows.append(row | {"check": label(worst.check) if worst else ""})
    note = "The factored moment at the tower's base, and the highest utilisation of any check under each load case."
    units = {"base_moment": "N·m", "sampling_error": "%"}
    return Table.from_rows("Load cases of the class", rows, units=units, note=note, headline=True)


def _energy(result: Result, loads: ClassLoads) -> dict[str, float]:
    """From the turbulent records, or without them from the steady curve. Enters the power curve."""
    states, curves = loads.plan.life.producing, loads.plan.curves
    records = [one.values["mean_power"] for one in loads.bins["together"] if one.dlc == "1.2"]
    speeds, shares = np.array([[one.speed, one.share] for one in states]).reshape(-1, 2).T
    power = steady = np.interp(speeds, curves.wind, curves.power)
    variances = np.nan * speeds
    if is_simulated := len(records) == len(states) > 0:
        power = np.mean(records, axis=1)
        variances = np.var(records, axis=1, ddof=1) / len(records[0]) if len(records[0]) > 1 else variances
    mean = float(shares @ power)
    columns = {"wind_speed": speeds, "share_of_time": shares, "steady_power": steady}
    columns |= {"mean_power": power} if is_simulated else {}
    units = {"wind_speed": "m/s", "share_of_time": "%", "steady_power": "W", "mean_power": "W"}
    result.tables["power_curve"] = Table(
        "Power curve", columns, units, "Electrical power; the mean is that in normal turbulence."
    )
    result.arrays["steady_wind"], result.arrays["steady_power"] = Data(curves.wind, "m/s"), Data(curves.power, "W")
    return {
        "mean_power": mean,
        "mean_power_standard_error": float(np.sqrt(shares**2 @ variances)),
        "annual_energy": mean * YEAR,
        "capacity_factor": mean / float(curves.power.max()),
    }


def _add_fatigue(result: Result, loads: ClassLoads, lifetime: Lifetime, findings: Findings) -> dict[str, float]:
    """Enter the tables of fatigue, and return the life's figures."""
    (stations, stress), base = lifetime.welds, loads.base
    equivalent = float(lifetime.rates[0, base, 0] ** (1 / SLOPE))
    figures = {"base_moment_del": equivalent}
    figures["base_moment_del_standard_error"] = equivalent * lifetime.relative_error(base, 0, SLOPE) / SLOPE
    result.tables |= fatigue_exports(loads, lifetime)
    if (bolts := findings.tables.get("bolt_fatigue")) and "direction_degrees" in bolts.columns:
        result.tables["markov_at_bolts"] = bolt_matrices(loads, lifetime, bolts)
    columns: dict[str, Any] = {
        "load_case": [one.name for one in lifetime.bins],
        "wind_speed": [one.state.speed for one in lifetime.bins],
        "share_of_time": [one.state.share for one in lifetime.bins],
        "base_moment_del": [one.rates[0, base, 0] ** (1 / SLOPE) for one in lifetime.bins],
    }
    note = f"The equivalent moment is fore-aft, at one cycle a second and a slope of {SLOPE:g}."
    if findings.worst("fatigue") and lifetime.damages.any():
        station, damages = lifetime.governing_station, lifetime.damages.sum(axis=0)
        angle = lifetime.worst_angles[station]
        figures |= {"damage": damages[station, angle], "elevation": stations[station]}
        figures["damage_standard_error"] = damages[station, angle] * lifetime.relative_error(
            station, angle, ERROR_SLOPES[1]
        )
        figures["direction_degrees"] = round(float(np.degrees(ANGLES[angle])))
        columns["damage"] = lifetime.damages[:, station, angle]
        columns["damage_share"] = columns["damage"] / damages[station, angle]
        note += f" The damage is that at {stations[station]:g} m, {figures['direction_degrees']:g}° from the wind."
        result.arrays["station_elevation"] = Data(stations, "m")
        result.arrays["around_degrees"] = Data(np.degrees(ANGLES).round())
        result.arrays["damage_around"] = Data(np.where(np.isfinite(stress)[:, None], damages, np.nan))
    units = {"wind_speed": "m/s", "base_moment_del": "N·m", "share_of_time": "%", "damage_share": "%"}
    result.tables["life_bins"] = Table("The life, bin by bin", columns, units, note)
    return figures


def _add_separate_damages(result: Result, loads: ClassLoads, together: Lifetime, context: Context) -> None:
    """Offshore: the rules that join the damage of the wind alone and that of the waves alone, beside the reference."""
    wind, waves = (loads.lifetime(context.walls, context.fatigue_curve, part) for part in ("wind alone", "waves alone"))
    is_whole = wind and waves and len(wind.bins) == len(waves.bins) == len(together.bins)
    if not (wind and waves and is_whole and "damage_around" in result.arrays):
        return
    both, of_wind, of_waves = (one.damages.sum(axis=0).max(axis=1) for one in (together, wind, waves))
    rules: dict[str, Array] = {"quadrature": joined_damage(of_wind, of_waves), "sum": of_wind + of_waves}
    station = together.governing_station
    error = together.relative_error(station, together.worst_angles[station], ERROR_SLOPES[1]) * both[station]
    reference = Quantity(
        both[station], "", both[[station]], None if np.isnan(error) else error, float(together.welds[0][station])
    )
    result.reference["fatigue_damage"] = reference
    for name, damage in rules.items():
        entered: dict[str, Estimate] = {"fatigue_damage": estimate(float(damage[station]), reference)}
        result.formulas[name] = entered
    result.descriptions["quadrature"] = "(D_wind^0.4 + D_waves^0.4)^2.5, which joins a maker's table and sea.scatter."
    result.descriptions["sum"] = "D_wind + D_waves."
    known = both > 0
    columns = {
        "elevation": together.welds[0],
        "together": both,
        "wind_alone": of_wind,
        "waves_alone": of_waves,
    }
    columns = {name: values[known] for name, values in columns.items()}
    columns |= {f"{name}_error": damage[known] / both[known] - 1 for name, damage in rules.items()}
    units = {"elevation": "m"} | {f"{name}_error": "%" for name in rules}
    note = "Miner's damage, each at its own worst point around the tube. The verdict rests on wind and waves together."
    result.tables["separate_damages"] = Table("Wind and waves together, and apart", columns, units, note)


def _lifetime_table(life: dict[str, float], plan: Plan) -> Table:
    units = {"damage": "", "base_moment_del": "N·m", "mean_power": "W"}
    rows = [
        {"figure": name.replace("_del", " DEL").replace("_", " "), "value": life[name], "unit": unit}
        | {"sampling_error": life[f"{name}_standard_error"] / (life[name] or 1.0)}
        for name, unit in units.items()
        if name in life
    ]
    rows.append(rows[-1] | {"figure": "annual energy", "value": life["annual_energy"] / 3.6e9, "unit": "MWh"})
    note = (
        f"The turbine can run for {plan.design.availability:.0%} of the time (design.availability), and else idles. "
        f"The DEL is the fore-aft range at one cycle a second and a slope of {SLOPE:g}."
    )
    return Table.from_rows("Over the life", rows, units={"sampling_error": "%"}, note=note, headline=True)


def _as_command(planned: Planned) -> dict[str, Any]:
    case = planned.condition.case
    command = "operate" if case.operation else "sea" if case.sea else "wind"
    tables = {name: table.as_dict() for name in ("operation", "wind", "sea") if (table := getattr(case, name))}
    settings = [f"{name}={_toml(keys)}" for name, keys in tables.items()] + [
        f"analysis.geometry={case.analysis.geometry}"
    ]
    row = {"load_case": planned.condition.name, "command": command, "seed": str(case.seed)}
    return row | {"records": len(planned.condition.members or ()), "settings": "; ".join(settings)}


def _toml(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{name} = {_toml(item)}" for name, item in value.items() if item is not None) + "}"
    return json.dumps(value)


def _notes(plan: Plan) -> Iterator[str]:
    chosen = plan.design.load_cases
    yield (
        "In the class's load cases, the wind is level and comes from one direction for the whole life, with a yaw "
        f"error of {chosen.yaw_error_degrees:g}° in production. In its storms the rotor is feathered and held."
    )
    if {"1.2", "6.4"}.intersection(plan.numbers):
        yield "Its fatigue is that of bending, without the ranges of shear, torsion and axial force."
    if not controlled_rotor(plan.case).flexible:
        yield "In its storms the blades are rigid, and cannot gallop. See turbine.rotor.flexible."
    if "gravity" not in plan.design.factors.model_fields_set:
        yield "Under each of the class's load cases, the weight takes that load case's factor."
    if plan.site.sea_states is not None:
        yield "In DLC 1.3, 2.3 and 5.1 the waves are the mean ones at that speed, along the wind, with no current."
