"""The formulas alone at the yaws and terrains that were not simulated, so that one run shows what it leaves out."""

from typing import Any

import numpy as np

from simcore.case.loads.wind import TERRAIN_NAMES
from simcore.case.model import Case
from simcore.errors import InputError
from simcore.formulas.weather.gust_response import GallopingError
from simcore.formulas.weather.wind import non_gaussian, peak_formulas
from simcore.loads.storm import storm_of, wind_of
from simcore.notices import Unsafe, Unstable, collect_warnings
from simcore.results.model import Result, Table
from simcore.results.modes import Modes

YAW_STEP = 15
_NOTABLY_HIGHER = 1.03


def add_outlook(result: Result, modes: Modes) -> None:
    wind = wind_of(result.case)
    with collect_warnings():  # they would be about conditions that nobody asked for
        if len(wind.sweep_yaw_degrees) < 2:
            result.tables["formula_by_yaw"] = table = _by_yaw(result.case, modes)
            result.warnings += _yaw_warnings(table, result.formulas["non-gaussian"]["resultant_moment"].value)
        if result.reference and wind.terrain is not None and len(wind.sweep_terrains) < 2:
            result.tables["formulas_by_terrain"] = _by_terrain(result.case, modes)


def _with(case: Case, **changes: Any) -> Case:
    return case.model_copy(update={"wind": wind_of(case).model_copy(update=changes)})


def _by_yaw(case: Case, modes: Modes) -> Table:
    yaws = np.union1d(np.arange(-180.0, 181.0, YAW_STEP), [storm_of(case).yaw_degrees])
    along, resultant, galloping = np.full(len(yaws), np.nan), np.full(len(yaws), np.nan), np.zeros(len(yaws), bool)
    for row, yaw in enumerate(yaws.tolist()):
        try:
            peaks = non_gaussian(_with(case, yaw_degrees=yaw), modes)
            along[row], resultant[row] = peaks["base_moment"], peaks["resultant_moment"]
        except GallopingError:
            galloping[row] = True
        except InputError:  # the polar ends before this yaw
            continue
    columns = {"yaw_degrees": yaws, "base_moment": along, "resultant_moment": resultant, "galloping": galloping}
    return Table("The non-Gaussian formula at other yaws", columns, {"base_moment": "N·m", "resultant_moment": "N·m"})


def _by_terrain(case: Case, modes: Modes) -> Table:
    formulas = peak_formulas(case)
    columns: dict[str, Any] = {formula.name: np.full(len(TERRAIN_NAMES), np.nan) for formula in formulas}
    for row, terrain in enumerate(TERRAIN_NAMES):
        try:
            for formula in formulas:
                columns[formula.name][row] = formula(_with(case, terrain=terrain), modes)["base_moment"]
        except (GallopingError, InputError):
            continue
    note = "Along-wind peak base moment; none where the tower gallops or the polar ends."
    return Table(
        "The formulas in other terrains", {"terrain": TERRAIN_NAMES} | columns, dict.fromkeys(columns, "N·m"), note
    )


def _yaw_warnings(table: Table, here: float) -> list[str]:
    findings, worst = [], int(np.nanargmax(table["resultant_moment"]))
    if (peak := table["resultant_moment"][worst]) > _NOTABLY_HIGHER * here > 0:
        findings.append(f"a resultant {peak / here - 1:.0%} higher at a yaw of {table['yaw_degrees'][worst]:g}°")
    if table["galloping"].any():
        findings.append("galloping at " + ", ".join(f"{yaw:g}°" for yaw in table["yaw_degrees"][table["galloping"]]))
    remedy = f"Simulate every yaw with --yaw -180:180:{YAW_STEP}."
    danger = Unstable if table["galloping"].any() else Unsafe
    return [danger(f"At other yaws the formulas find {', and '.join(findings)}. {remedy}")] if findings else []
