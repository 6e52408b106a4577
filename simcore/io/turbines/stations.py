"""A tube's stations from a table."""

import re
from pathlib import Path

import numpy as np

from simcore.arrays import Array
from simcore.case.structure.tower import MAX_STATIONS, STATION_KEYS
from simcore.errors import InputError, blaming
from simcore.io.tables.headers import aliases, optional, simplified
from simcore.io.tables.table import Column, TextTable, read_table
from simcore.io.turbines.cans import (
    CAN_COLUMNS,
    LIST_STATIONS,
    LONGEST_SECTION,
    STEEL_COLUMNS,
    find_grades,
    lists_cans,
    read_cans,
    steel_of,
)
from simcore.io.turbines.model import Keys
from simcore.io.turbines.tubes import checked, listed
from simcore.notices import Implausible

_HEIGHTS = ("height", "h", "höhe", "高さ", "高度")  # above the ground in some tables, and of one section in others
_SECTION = re.compile(r"(?i)section|segment|\bcans?\b|course|セクション|節|段")


def tube_columns(*, required: bool) -> tuple[Column, ...]:
    """Elevation and a label, with a diameter and a wall that are `required` or not."""
    diameters = "d, od, do, outer diameter, outside diameter, external diameter, outer dia, diam, dia, 外径, 直径"
    walls = "t, tw, wall, wall thickness, shell thickness, plate thickness, thk, wall thk, wanddicke, 板厚, 肉厚, 壁厚"
    return (
        optional("elevation", "m", f"z, level, elev, el, height above ground, 標高, 标高, {', '.join(_HEIGHTS)}"),
        Column("diameter", "m", aliases(diameters), required=required),
        Column("thickness", "m", aliases(walls), required=required),
        Column(
            "name",
            None,
            aliases("location, section, station, note, notes, comment, can, can no, no, course, shell, part, 番号"),
            required=False,
            text=True,
        ),
    )


_POINT_MASS = optional("point_mass", "kg", "lumped mass, flange mass, point masses", blanks=True)
_OF_CANS = (*tube_columns(required=False), _POINT_MASS, *CAN_COLUMNS, *STEEL_COLUMNS)
_COLUMNS = (
    *tube_columns(required=False),
    optional("mass_per_length", "kg/m", "mass per unit length, mass density, linear density, TMassDen"),
    optional("bending_stiffness", "N·m2", "EI, fore-aft stiffness, EI fore-aft, flexural rigidity, TwFAStif"),
    optional("side_bending_stiffness", "N·m2", "side-side stiffness, side-to-side stiffness, EI side, TwSSStif"),
    optional("shear_stiffness", "N", "GA, kGA, GAs"),
    optional("torsional_stiffness", "N·m2", "GJ, TwGJStif"),
    optional("axial_stiffness", "N", "EA, TwEAStif"),
    _POINT_MASS,
    Column("mass", "kg/m", required=False, needs_unit=True),  # without its unit it could be either kind
    *STEEL_COLUMNS,
)


def read_stations(path: Path) -> Keys:
    """The lists of a `[tower]` table, from stations or cans. The rows may run from the base up or from the top down."""
    are_cans = lists_cans(path, _OF_CANS)
    columns = _OF_CANS if are_cans else _COLUMNS
    table = read_table(path, columns, others="ignore", max_rows=MAX_STATIONS, fill_merged=True)
    find_grades(table)
    table.warn_of_others(columns)
    with blaming(path):
        return checked(read_cans(table), "cans") if are_cans else checked(_stations(table), "stations")


def _stations(table: TextTable) -> Keys:
    path = table.path
    order = station_order(table)
    if "mass" in table and "mass_per_length" in table:
        raise InputError("has both mass and mass_per_length. Keep one.", path)
    columns = {key: table[key] for key in ("elevation", *STATION_KEYS) if key in table}
    columns |= {"mass_per_length": table["mass"]} if "mass" in table else {}
    if table.others and not ({"diameter", "thickness"} <= set(columns) or "bending_stiffness" in columns):
        missing = "thickness" if "diameter" in columns else "diameter"
        raise InputError(f"has no column '{missing}' (not known: {', '.join(table.others):.200}). Rename one.", path)
    _require_positive(table, columns)
    tube = listed({key: values[::order] for key, values in columns.items()})
    if "point_mass" in table:
        points = zip(table["elevation"].tolist(), table["point_mass"].tolist(), strict=True)
        tube["point_masses"] = [{"elevation": at, "mass": mass} for at, mass in points if mass > 0]
    return tube | _steel_between(table, np.arange(len(table))[::order])


def _require_positive(table: TextTable, columns: dict[str, Array]) -> None:
    for row in range(len(table)):
        if bad := [key for key in STATION_KEYS if key in columns and columns[key][row] <= 0]:
            raise table.error(row, f"{bad[0]} must be positive. Correct it.")
        if "point_mass" in table and table["point_mass"][row] < 0:
            raise table.error(row, "point_mass cannot be negative. Correct it.")


def _steel_between(table: TextTable, rows: Array) -> Keys:
    """A station's steel may be meant for the length above it or below it, so it may change only at a step."""
    elevation = table["elevation"][rows]
    if not steel_of(table, rows, elevation):
        return {}
    is_top = np.append(False, np.diff(elevation) > 0)
    steels = [steel_of(table, rows[ends], elevation[is_top]) for ends in (is_top, np.roll(is_top, -1))]
    if steels[0] != steels[1]:
        raise InputError("its steel changes between two stations. Repeat that elevation, with each side's steel.")
    return steels[0]


def station_order(table: TextTable) -> int:
    """1 if the rows run from the base up and -1 if from the top down, once it is clear that they are stations."""
    if "elevation" not in table:
        headers = ", ".join([*table.headers.values(), *table.others])
        remedy = LIST_STATIONS if re.search(r"(?i)length|height|top|from|長", headers) else "Add it."
        raise InputError(f"has no column 'elevation' (it has: {headers:.300}). {remedy}", table.path)
    elevation, header = table["elevation"], table.headers["elevation"]
    lowest, highest = float(elevation.min()), float(elevation.max())
    order = -1 if elevation[0] > elevation[-1] else 1
    unsorted = [row for row in range(1, len(table)) if order * (elevation[row] - elevation[row - 1]) < 0]
    by_section = bool(_SECTION.search(" ".join([table.headers.get("name", ""), *table.others])))
    may_be_length = simplified(header).startswith(_HEIGHTS)
    if lowest > 0 and may_be_length and highest <= LONGEST_SECTION and (by_section or unsorted or highest < 2 * lowest):
        raise InputError(
            f"line {table.header_line}: '{header:.40}' looks like the height of each section, not its elevation. "
            f"{LIST_STATIONS} If these are elevations, head the column `elevation`.",
            table.path,
        )
    if unsorted:
        raise table.error(unsorted[0], "the elevation is out of order. Sort the rows.")
    if lowest > 0 and (may_be_length or by_section):
        table.warn(
            Implausible(
                f"line {table.header_line}: '{header:.40}' is read as the elevation of stations, so the tube starts at "
                f"{lowest:g} m. If the rows are sections, add a station for the base."
            )
        )
    table.report(f"{len(table)} stations from {lowest:.5g} to {highest:.5g} m")
    return order
