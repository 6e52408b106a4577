"""Airfoil polars from AeroDyn airfoil files, windIO turbines and tables, as the keys of `case.rotor.Polar`."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from simcore.arrays import Array
from simcore.case.structure.rotor import MAX_ANGLES, Polar
from simcore.errors import InputError, blaming
from simcore.io.tables.cells import to_number
from simcore.io.tables.table import Column, TextTable, read_table
from simcore.io.tables.workbook import is_workbook, split_sheet
from simcore.io.text import read_text
from simcore.notices import understood, warn

MAX_POLAR_BYTES = 32 * 2**20

_COLUMNS = (
    Column("angle", "deg", ("alpha", "α", "aoa", "angle of attack", "alfa", "迎角", "迎え角", "攻角")),
    Column("lift", "", ("cl", "lift coefficient", "揚力係数")),
    Column("drag", "", ("cd", "drag coefficient", "抗力係数")),
    Column("moment", "", ("cm", "moment coefficient"), required=False, blanks=True),  # usual, and not needed
)
_ROW_COUNT = re.compile(r"^[ \t]*(\S+)[ \t]+NumAlf\b", re.IGNORECASE | re.MULTILINE)
_OLD_TABLE_COUNT = re.compile(r"^[ \t]*(\d+)[ \t]+Number of airfoil tables", re.IGNORECASE | re.MULTILINE)


def read_polar(path: Path, name: str | None = None) -> dict[str, Any]:
    """The polar in a file, whose content tells its format. `name` picks an airfoil from a windIO file."""
    text = "" if is_workbook(path) else read_text(split_sheet(path)[0], MAX_POLAR_BYTES)
    table = None
    with blaming(path):
        if path.suffix.lower() in (".yaml", ".yml") or re.search(r"^airfoils:", text, re.MULTILINE):
            polar = _from_windio(path, name)
        elif _ROW_COUNT.search(text):
            polar = _polar(name or path.stem, *_aerodyn_rows(text, path).T)
        elif _OLD_TABLE_COUNT.search(text):
            polar = _polar(name or path.stem, *_old_aerodyn_rows(text).T)
        else:
            table = _polar_table(path)
            polar = _polar(name or path.stem, table["angle"], table["lift"], table["drag"])
    angles = polar["angle_degrees"]
    totals = f"lift and drag of {polar['name']:.60} at {len(angles)} angles from {angles[0]:.4g}° to {angles[-1]:.4g}°"
    if table is not None:
        table.report(totals)
    else:
        understood(path, totals)
    return polar


def windio_polar(airfoil: Mapping[str, Any], configuration: str | None = None) -> dict[str, Any]:
    """One entry of a windIO `airfoils` list: 1.x (`c_l`, radians) or 2.x (`re_sets`, `cl`, degrees).

    It takes the named configuration or the first, and of its Reynolds numbers the highest, as suits a storm.
    """
    name = str(airfoil.get("name", "airfoil"))
    try:
        polars = airfoil["polars"]
        wanted = str(configuration or polars[0].get("configuration")).lower()
        chosen = [polar for polar in polars if str(polar.get("configuration")).lower() == wanted]
        if not chosen:
            raise InputError(f"airfoil '{name:.80}' has no polar of configuration '{wanted:.80}'. Add it.")
        sets = [entry for polar in chosen for entry in polar.get("re_sets", [polar])]
        table = max(sets, key=lambda entry: float(entry.get("re", 0)))
        in_radians = "c_l" in table
        curves = [table[key] for key in (("c_l", "c_d") if in_radians else ("cl", "cd"))]
        grids = [np.array(curve["grid"], dtype=float) for curve in curves]
        angles = np.union1d(*grids)
        angles = angles[(angles >= max(grid[0] for grid in grids)) & (angles <= min(grid[-1] for grid in grids))]
        if any((np.diff(grid) < 0).any() for grid in grids):
            raise InputError(f"airfoil '{name:.80}' has angles that do not rise. Sort its grid.")
        lift, drag = (np.interp(angles, g, np.array(c["values"], float)) for g, c in zip(grids, curves, strict=True))
    except InputError:
        raise
    except (KeyError, IndexError, TypeError, ValueError, AttributeError):
        raise InputError(
            f"airfoil '{name:.80}' has no usable polar. Give it lift and drag, each a grid and as many values."
        ) from None
    if in_radians and np.abs(angles).max(initial=0) > 6.3:
        raise InputError(
            f"airfoil '{name:.80}' has angles beyond 2π, but windIO 1.x polars are in radians. Convert them."
        )
    return _polar(name, np.degrees(angles) if in_radians else angles, lift, drag)


def _from_windio(path: Path, name: str | None) -> dict[str, Any]:
    from simcore.io.yaml_data import read_yaml

    document = read_yaml(path)
    try:
        airfoils = {str(airfoil["name"]): airfoil for airfoil in document["airfoils"]}
    except (KeyError, TypeError):
        raise InputError(
            "is not a windIO file with a list of named airfoils. Check that it is the right file."
        ) from None
    if name is None and len(airfoils) == 1:
        (name,) = airfoils
    if name not in airfoils:
        problem = "holds several airfoils" if name is None else f"has no airfoil '{name:.80}'"
        raise InputError(f"{problem}. Set the polar's name to one of: {', '.join(airfoils):.1000}.")
    return windio_polar(airfoils[name])


def _numbers(line: str) -> list[float]:
    """The numbers with which a line starts."""
    found = []
    for word in re.split(r"[\s,]+", line.partition("!")[0].strip()):
        if (value := to_number(word, ".")) is None:
            break
        found.append(value)
    return found


def _aerodyn_rows(text: str, path: Path) -> Array:
    """The first table of an AirfoilInfo file, which is the one that AeroDyn uses by default."""
    first, *others = _ROW_COUNT.finditer(text)
    if others:
        warn(f"{path.name} holds {len(others) + 1} tables, and the first is used.")
    start = text.count("\n", 0, first.end()) + 1
    if not re.fullmatch(r"[0-9]{1,6}", first[1]) or not 2 <= int(first[1]) <= MAX_ANGLES:
        raise InputError(f"line {start}: NumAlf is '{first[1]:.40}'. Give the number of rows, 2 to {MAX_ANGLES}.")
    count, rows = int(first[1]), list[list[float]]()
    for number, line in enumerate(text.split("\n")[start:], start + 1):
        if not line.strip() or line.lstrip().startswith(("!", "#", "%")):
            continue
        values = _numbers(line)
        if len(rows) == count:
            if len(values) >= 3:
                raise InputError(f"line {number}: the table goes on after NumAlf = {count} rows. Correct NumAlf.")
            break
        if len(values) < 3 or (rows and len(values) != len(rows[0])):
            raise InputError(
                f"line {number}: '{line.strip():.60}' is not a whole row of angle, lift and drag. Correct it."
            )
        rows.append(values)
    if len(rows) < count:
        raise InputError(f"has {len(rows)} rows, but NumAlf is {count}. The file may be cut short; correct either.")
    return np.array(rows)[:, :3]


def _old_aerodyn_rows(text: str) -> Array:
    """AeroDyn 13 and 14: labelled single values, then rows to the end of the table."""
    header = _OLD_TABLE_COUNT.search(text)
    if header is None or header[1] != "1":
        raise InputError(
            "holds several tables in the AeroDyn 14 layout. Keep one, or save it as CSV: angle, lift, drag."
        )
    start, rows = text.count("\n", 0, header.end()) + 1, list[list[float]]()
    for number, line in enumerate(text.split("\n")[start:], start + 1):
        if len(values := _numbers(line)) >= 3:
            rows.append(values[:3])
        elif rows and line.strip() and line.strip().upper() != "EOT":
            raise InputError(f"line {number}: '{line.strip():.60}' is not a row of angle, lift and drag. Correct it.")
    return np.array(rows).reshape(-1, 3)


def _polar_table(path: Path) -> TextTable:
    table = read_table(path, _COLUMNS, max_rows=MAX_ANGLES)
    angles = table["angle"]
    # An angle beyond one turn in radians can only be in degrees.
    if table.units["angle"] is None and np.abs(angles).max() <= 6.3:
        raise InputError(
            "the angles may be degrees or radians. Name the unit in the header: angle (deg) or angle (rad)."
        )
    return table


def _polar(name: str, angles: Array, lift: Array, drag: Array) -> dict[str, Any]:
    """Sorted by angle, without repeated rows, and validated here so that a fault names its file."""
    rows = np.unique(np.column_stack((angles, lift, drag)), axis=0)
    if (twice := np.diff(rows[:, 0]) == 0).any():
        raise InputError(
            f"the angle {rows[1:][twice][0, 0]:g}° stands twice with different coefficients. Keep one row."
        )
    found = {"name": name[:500], **dict(zip(("angle_degrees", "lift", "drag"), rows.T.tolist(), strict=True))}
    Polar.from_dict(found)
    return found
