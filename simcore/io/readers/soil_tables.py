"""Read soil logs, strain curves, pile stations and spring tables."""

import re
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from simcore.arrays import GRAVITY, Array
from simcore.case.base import Section
from simcore.case.structure.foundation import SPRING_UNITS, SpringTable
from simcore.case.structure.soil import DARENDELI, MAX_CURVE_POINTS, MAX_SUBLAYERS, Bedrock, Curve, Layer
from simcore.case.structure.tower import MAX_STATIONS
from simcore.errors import InputError
from simcore.io.references import NamedFile, table_of, validated
from simcore.io.tables.headers import optional, simplified
from simcore.io.tables.table import Column, TextTable, read_table
from simcore.io.turbines.cans import weak_grade
from simcore.io.turbines.stations import station_order, tube_columns
from simcore.notices import Idle, Implausible

WATER_DENSITY = 1000.0  # kg/m³
DEPTH_TOLERANCE = 0.051  # m: depths and thicknesses that are rounded to 0.1 m still agree


_optional = partial(optional, blanks=True)
_LOG = (
    _optional(
        "vs",
        "m/s",
        "vs0, shear wave velocity, shear wave speed, s wave velocity, shear velocity, S波速度, せん断波速度, "
        "せん断弾性波速度, 剪切波速, 剪切波速度",
    ),
    _optional("thickness", "m", "layer thickness, h, thick, thk, dz, 層厚, 厚さ, 层厚, 厚度"),
    _optional(
        "top", "m", "top depth, depth top, depth to top, top of layer, depth from, from, 上端深度, 上端, 层顶深度"
    ),
    _optional(
        "bottom",
        "m",
        "bottom depth, depth bottom, depth to bottom, bottom of layer, depth to, to, base, base depth, depth to base, "
        "下端深度, 下端, 层底深度",
    ),
    _optional("depth", "m", "z, depth range, 深度, 深さ", ends="bottom"),
    _optional(
        "density",
        "kg/m3",
        "rho, ρ, ρt, mass density, bulk density, total density, wet density, 密度, 湿潤密度, 単位体積質量, 天然密度",
    ),
    _optional(
        "unit_weight",
        "N/m3",
        "total unit weight, bulk unit weight, wet unit weight, unit wt, gamma, gamma_t, γ, γt, "
        "単位体積重量, 湿潤単位体積重量, 単位重量, 重度",
        needs_unit=True,
    ),
    _optional("saturated_unit_weight", "N/m3", "γsat, ρsat, saturated density, 飽和単位体積重量", needs_unit=True),
    _optional(
        "submerged_unit_weight",
        "N/m3",
        "effective unit weight, buoyant unit weight, submerged density, unit weight', γ', gamma', γsub, ρ', rho', "
        "水中単位体積重量, 有効単位体積重量, 浮重度",
        needs_unit=True,
    ),
    _optional("vp", "m/s", "p wave velocity, p wave speed, P波速度"),
    _optional("poisson", "", "nu, ν, nu', ν', poisson ratio, poissons ratio, ポアソン比, 泊松比"),
    _optional("damping", "", "damping ratio, h, xi, ξ, zeta, ζ, 減衰定数, 減衰比, 減衰, 阻尼比"),
    _optional("reference_strain", "", "ref strain, gamma_r, gamma_ref, gamma0.5, γ0.5, γr, 基準ひずみ, 規準ひずみ"),
    _optional("max_damping", "", "maximum damping, hmax, dmax, 最大減衰定数"),
    Column("curve", aliases=("curves",), required=False, text=True),
    # As text, since a log with measured speeds may hold any entry here, such as 50/12cm or NP.
    optional("spt_n", None, "n, spt, n value, spt n value, blow count, N値, 标贯击数", text=True),
    Column("soil_class", required=False, text=True),
    _optional("fines", "", "fines content, 細粒分含有率"),
    optional("plasticity_index", None, "pi, ip, 塑性指数", text=True),
    optional("ocr", None, "overconsolidation ratio, 過圧密比", text=True),
    optional("borehole", None, "boring, borehole id, hole, bh, 孔番, 钻孔", text=True),
    optional(
        "name",
        None,
        "layer, soil, soil type, material, description, 土質, 土質名, 土質区分, 地層, 地層名, 土层, 土层名称",
        text=True,
    ),
)
_MATERIAL_KEYS = (
    "name",
    "density",
    "vs",
    "vp",
    "poisson",
    "damping",
    "reference_strain",
    "max_damping",
    "curve",
    "fines",
)
_ROCK_NAME = re.compile(r"(?i)bed ?rock|half[- ]?space|基盤")


def read_soil(file: NamedFile) -> dict[str, Any]:
    layers, bedrock = read_soil_log(file.path)
    if bedrock and file.keys.get("bedrock"):
        raise InputError(f"soil.bedrock is given both in the case and in {file.path.name}. Remove one.")
    return {"layers": layers} | ({"bedrock": bedrock} if bedrock else {})


def read_soil_log(path: Path) -> tuple[list[dict[str, Any]], dict[str, Any] | None]:
    """Layers from the top down, and the bedrock if the last row has no thickness."""
    try:
        table = read_table(path, _LOG, max_rows=MAX_SUBLAYERS + 1)
    except InputError as error:
        if re.search("(thickness|bottom) is '", error.message):
            error.message += " For the bedrock, leave the cell empty."
        raise
    if len(holes := set(table.columns.get("borehole", ())) - {""}) > 1:
        raise InputError(
            f"holds {len(holes)} boreholes ({', '.join(sorted(holes)):.80}). Give each its own table.", path
        )
    if "vs" not in table and "spt_n" not in table:
        present = ", ".join(header[:40] for header in [*table.headers.values(), *table.others][:20])
        raise InputError(f"has no column 'vs' (it has: {present}). Add it, or spt_n to estimate it from.", path)
    table.columns["density"] = _densities(table)
    thickness = _thicknesses(table)
    rows = [_row(table, row) for row in range(len(table))]
    _add_blow_counts(table, rows, thickness)
    _add_plasticity(table, rows)
    for index, row in enumerate(rows):
        if "vp" in row and "poisson" in row and "vs" in row:
            _prefer_poisson(table, index, row)
    rock = None
    if not thickness[-1] > 0 and not thickness[-1] < 0:
        rock = _checked(table, len(rows) - 1, Bedrock, rows.pop(), "it has no thickness, so it is the linear bedrock: ")
    elif _ROCK_NAME.search(rows[-1].get("name", "")):
        table.warn("the last row has a thickness, so it is a layer. Leave that empty for the half-space.")
    for index, row in enumerate(rows):
        if not thickness[index] > 0:
            raise table.error(index, "the layer needs a thickness above 0. Only the bedrock has none; put it last.")
        _checked(table, index, Layer, row | {"thickness": thickness[index]})
    below = "over bedrock" if rock else "with no bedrock row"
    table.report(
        f"{len(rows)} layer{'' if len(rows) == 1 else 's'}, {thickness[: len(rows)].sum():.4g} m deep, {below}"
    )
    return [row | {"thickness": round(float(h), 9)} for row, h in zip(rows, thickness, strict=False)], rock


def _add_blow_counts(table: TextTable, rows: list[dict[str, Any]], thickness: Array) -> None:
    """A row without vs needs its count. Beside vs it serves liquefaction, and an entry such as 50/12cm is left out."""
    for index, row in enumerate(rows):
        blows, kind = (table[name][index] if name in table else "" for name in ("spt_n", "soil_class"))
        if "vs" not in row:
            _add_number(table, index, row, "spt_n")
            row |= {} if kind in ("", "-") else {"soil_class": kind}
        elif thickness[index] > 0 and blows and (count := table.number(blows)) is not None:
            row |= {"spt_n": count} | ({"soil_class": kind} if kind.lower() in ("sand", "clay") else {})
        if "spt_n" not in row or kind.lower() == "clay":
            row.pop("fines", None)  # it corrects the count of sand alone


def _add_plasticity(table: TextTable, rows: list[dict[str, Any]]) -> None:
    """It goes to the rows with Darendeli's curves."""
    wanting = [index for index, row in enumerate(rows) if row.get("curve", "").lower() == DARENDELI]
    for name in (name for name in ("plasticity_index", "ocr") if name in table):
        for index in (index for index in wanting if (name, table[name][index].upper()) != ("plasticity_index", "NP")):
            _add_number(table, index, rows[index], name)
        if not wanting:
            header = table.headers[name]
            table.warn(Idle(f"the column '{header:.40}' is not used, because no row has the curve {DARENDELI}."))
            table.others[header] = list(table.columns.pop(name))
            del table.units[name]


def _add_number(table: TextTable, index: int, row: dict[str, Any], name: str) -> None:
    if name in table and (cell := table[name][index]) not in ("", "-"):
        row[name] = table.number(cell)
        if row[name] is None:
            raise table.error(index, f"{name} is '{cell:.40}', which is not a number. Correct it.")


def _densities(table: TextTable) -> Array:
    """Total densities, from whichever column a row fills. Where it fills several, they must agree."""
    if "saturated_unit_weight" in table and {"density", "unit_weight"} & set(table.columns):
        table.warn(
            f"line {table.header_line}: '{table.headers['saturated_unit_weight']}' is not used beside the total."
        )
    elif "saturated_unit_weight" in table:
        table.columns["unit_weight"] = table["saturated_unit_weight"]
    if not {"density", "unit_weight", "submerged_unit_weight"} & set(table.columns):
        unused = f" (not known: {', '.join(table.others):.200})" if table.others else ""
        raise InputError(
            f"has no column 'density'{unused}. Add it, as in density (kg/m3), or unit_weight (kN/m3).", table.path
        )
    absent = np.full(len(table), np.nan)
    density = table.columns.get("density", absent)
    weighed, submerged = (
        table.columns.get(name, absent) / GRAVITY for name in ("unit_weight", "submerged_unit_weight")
    )
    for row in np.flatnonzero(np.abs(density - weighed) > 0.05 * weighed)[:1]:
        problem = f"density is {density[row]:.4g} kg/m³, but the unit weight gives {weighed[row]:.4g}"
        raise table.error(row, f"{problem}. Correct one, or keep only the total density.")
    density = np.where(np.isnan(density), weighed, density)
    # Above the water table, the effective unit weight is the total one.
    misfit = np.minimum(np.abs(density - submerged), np.abs(density - submerged - WATER_DENSITY))
    for row in np.flatnonzero(misfit > 0.1 * density)[:1]:
        raise table.error(row, "the submerged unit weight is not the total one less that of water. Correct one.")
    for row in np.flatnonzero(np.isnan(density) & (submerged > 1500))[:1]:
        raise table.error(row, "the effective unit weight is too high for soil under water. Give the total one.")
    if (np.isnan(density) & ~np.isnan(submerged)).any():
        table.warn(
            f"line {table.header_line}: '{table.headers['submerged_unit_weight']}' is a submerged weight. Waves move "
            "the pore water too, so 9.81 kN/m³ is added to give the total density."
        )
    for row in np.flatnonzero((density > 100) & (density < 1100))[:1]:
        table.warn(Implausible(f"line {table.lines[row]}: {density[row]:.4g} kg/m³ looks submerged. Give the total."))
    return np.where(np.isnan(density), submerged + WATER_DENSITY, density)


def _thicknesses(table: TextTable) -> Array:
    """From the thickness column, or from depths; every column of depths must agree with the result."""
    depths = {name: table[name] for name in ("top", "bottom", "depth") if name in table}
    depths = {name: np.abs(column) if not (column > 0).any() else column for name, column in depths.items()}  # GL-3
    _settle_h(table, depths)
    if "thickness" in table:
        thickness = table["thickness"]
    elif "bottom" in depths:
        thickness = np.diff(depths["bottom"], prepend=0.0)
    elif "top" in depths or ("depth" in depths and depths["depth"][0] == 0):
        thickness = np.diff(depths["top" if "top" in depths else "depth"], append=np.nan)
    elif "depth" in depths:
        thickness = np.diff(depths["depth"], prepend=0.0)
        table.warn("depth was taken as the bottom of each layer, since it does not start at 0.")
    else:
        raise InputError("has no column 'thickness'. Add it, or the depth of each layer's top or bottom.", table.path)
    for name, column in depths.items():
        expected = _expected_depths(name, column, thickness)
        for row in np.flatnonzero(np.abs(column - expected) > DEPTH_TOLERANCE)[:1]:
            raise table.error(
                row,
                f"{name} is {column[row]:g} m, but the layers add up to {expected[row]:g} m there. "
                "List them from depth 0 down, without gaps.",
            )
    return thickness


def _expected_depths(name: str, column: Array, thickness: Array) -> Array:
    """A column that is just called depth may give the top, the middle or the bottom of each layer."""
    bottoms = np.cumsum(np.where(thickness == 0, np.nan, thickness))
    tops = np.append(0.0, bottoms[:-1])
    choices = {"top": [tops], "bottom": [bottoms]}.get(name, [bottoms, tops, (tops + bottoms) / 2])
    if name == "depth" and len(column) > 1 and column[1] < column[0]:  # z as an elevation
        choices += [column[0] - tops, column[0] + thickness[0] - bottoms]
    return min(choices, key=lambda depths: np.count_nonzero(np.abs(column - depths) > DEPTH_TOLERANCE))


def _settle_h(table: TextTable, depths: dict[str, Array]) -> None:
    """A bare h is a thickness in some logs and the damping ratio in others."""
    if simplified(table.headers.get("thickness", "")) != "h" or table.units["thickness"] or "damping" in table:
        return
    h = table["thickness"]
    misfits = (np.abs(column - _expected_depths(name, column, h)) > DEPTH_TOLERANCE for name, column in depths.items())
    is_damping = any(misfit.any() for misfit in misfits) and not (h >= 0.5).any()
    if is_damping:
        table.columns["damping"], table.units["damping"] = table.columns.pop("thickness"), table.units.pop("thickness")
    if is_damping or not depths:
        meaning = "the damping ratio, since the depths give the layers" if is_damping else "the thickness in m"
        table.warn(Implausible(f"line {table.header_line}: h was taken as {meaning}. Name it damping or thickness."))


def _prefer_poisson(table: TextTable, index: int, row: dict[str, Any]) -> None:
    vp, vs = row.pop("vp"), row["vs"]
    table.warn("where both are given, poisson is used and vp is not.")
    implied = (vp**2 - 2 * vs**2) / (2 * (vp**2 - vs**2)) if vp > abs(vs) else -1.0
    if abs(implied - row["poisson"]) > 0.02:
        problem = f"vp gives a Poisson's ratio of {implied:.3f}, but {row['poisson']:g} is used"
        table.warn(Implausible(f"line {table.lines[index]}: {problem}."))


def _row(table: TextTable, row: int) -> dict[str, Any]:
    cells = {name: table[name][row] for name in _MATERIAL_KEYS if name in table}
    values = {name: cell[:200] if isinstance(cell, str) else float(cell) for name, cell in cells.items()}
    return {name: value for name, value in values.items() if value == value and value not in ("", "-")}


def _checked(table: TextTable, row: int, kind: type[Section], values: dict[str, Any], lead: str = "") -> dict[str, Any]:
    try:
        kind.from_dict(values)
    except InputError as error:
        raise table.error(
            row, f"{lead}{error.message} A unit in the header, such as (t/m3) or (%), is converted."
        ) from None
    return values


def read_curve(file: NamedFile) -> dict[str, Any]:
    """A curve; an empty cell leaves that strain out of the modulus or the damping."""
    columns = (
        Column("strain", "", ("shear strain", "gamma", "γ", "ひずみ", "せん断ひずみ")),
        Column("modulus_ratio", "", ("G/G0", "G/Gmax", "modulus reduction", "剛性比", "せん断剛性比"), blanks=True),
        Column("damping", "", ("damping ratio", "h", "d", "減衰定数", "減衰比"), blanks=True),
    )
    table = read_table(file.path, columns, max_rows=MAX_CURVE_POINTS)
    table.report(f"{len(table)} strains up to {100 * table['strain'].max():.3g}%")
    curve: dict[str, Any] = {"name": file.keys["name"]} if "name" in file.keys else {}
    for along, values in (("strain", "modulus_ratio"), ("damping_strain", "damping")):
        given = ~np.isnan(table[values])
        curve |= {along: table["strain"][given].tolist(), values: table[values][given].tolist()}
    return validated(Curve, curve, file.path)


def read_spring_table(file: NamedFile) -> dict[str, Any]:
    columns = [
        Column("depth", "m", ("z", "深度")),
        Column("stiffness", "N/m2", ("k", "kh"), required=False),
        Column("damping", "N·s/m2", ("c", "ch"), required=False),
        *(Column(name, unit, required=False) for name, unit in SPRING_UNITS.items()),
    ]
    table = read_table(file.path, columns, max_rows=MAX_STATIONS)
    if simplified(table.headers.get("stiffness", "")) == "kh" and table.units["stiffness"] is None:
        problem = "kh is read as stiffness per length of pile, in N/m². Multiply a subgrade modulus by the diameter"
        table.warn(Implausible(f"line {table.header_line}: {problem}."))
    table.report(f"springs at {len(table)} depths down to {table['depth'].max():.4g} m")
    return validated(SpringTable, {name: values.tolist() for name, values in table.columns.items()}, file.path)


def read_pile_stations(file: NamedFile) -> dict[str, Any]:
    file.require("type", "monopile", default="fixed")
    table = read_table(file.path, tube_columns(required=True), max_rows=MAX_STATIONS)
    order, design = station_order(table), table_of(file.case, "design") or {}
    texts = [text for cells in (*table.others.values(), [text for _, text in table.notes]) for text in cells]
    if (grade := weak_grade(texts)) and not (design.get("support_yield_strength") or design.get("yield_strength")):
        table.warn(Implausible(f"it names {grade}, but a pile is checked as S355. Give design.support_yield_strength."))
    return {name: table[name][::order].tolist() for name in ("elevation", "diameter", "thickness")}
