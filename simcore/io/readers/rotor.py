"""Read a rotor's tables: its blade's stations, its thrust curve and its polars."""

from typing import Any

import numpy as np

from simcore.case.loads.operation import ThrustCurve
from simcore.case.structure.blade import Blade
from simcore.errors import InputError
from simcore.io.polars import read_polar
from simcore.io.references import NamedFile, validated
from simcore.io.tables.table import Column, read_table


def read_blade(file: NamedFile) -> dict[str, list[float]]:
    def stiffness(way: str, *symbols: str) -> Column:
        names = (f"ei {way}", f"{way} ei", f"{way}wise stiffness", f"{way}wise ei", f"ei {way}wise", way, *symbols)
        return Column(f"{way}_stiffness", "N·m²", names)

    columns = (
        Column("radius", "m", ("r", "rotor radius", "半径")),
        Column("mass_per_length", "kg/m", ("mass", "m", "bmassden", "mass density", "mass per unit length")),
        stiffness("flap", "flpstff"),
        stiffness("edge", "edgstff"),
        Column("twist_degrees", "deg", ("twist", "structural twist", "strctwst"), required=False),
    )
    table = read_table(file.path, columns)
    if (
        "twist_degrees" in table
        and table.units["twist_degrees"] is None
        and "deg" not in table.headers["twist_degrees"]
    ):
        raise InputError("its twist names no unit. Add it to the header: twist (deg)", file.path)
    step = -1 if table["radius"][0] > table["radius"][-1] else 1
    blade = {column.name: table[column.name][::step].tolist() for column in columns if column.name in table}
    validated(Blade, blade, file.path)
    mass = np.trapezoid(blade["mass_per_length"], blade["radius"])
    table.report(
        f"{len(table)} blade stations from {blade['radius'][0]:g} to {blade['radius'][-1]:g} m, {mass:,.0f} kg"
    )
    return blade


def read_thrust_curve(file: NamedFile) -> dict[str, list[float]]:
    columns = (
        Column("wind_speed", "m/s", ("wind", "speed", "u", "v", "ws", "hub speed", "風速")),
        Column("thrust", "N", ("t", "rotor thrust", "thrust force", "スラスト"), required=False, needs_unit=True),
        Column("thrust_coefficient", "", ("ct", "c t", "スラスト係数"), required=False),
    )
    table = read_table(file.path, columns)
    given = [name for name in ("thrust", "thrust_coefficient") if name in table]
    if not given:
        raise InputError("has no column 'thrust' or 'thrust_coefficient'. Add one, as in: thrust (kN)", file.path)
    if len(given) == 2:
        table.warn("it gives both thrust and thrust_coefficient, and the thrust is used.")
    order = table["wind_speed"].argsort()
    curve = validated(ThrustCurve, {name: table[name][order].tolist() for name in ("wind_speed", given[0])}, file.path)
    table.report(f"{len(table)} wind speeds from {curve['wind_speed'][0]:g} to {curve['wind_speed'][-1]:g} m/s")
    return curve


def read_airfoil(file: NamedFile) -> dict[str, Any]:
    if not isinstance(name := file.keys.get("name"), str | None):
        raise InputError(f"{file.table}.name is {name!r:.40}. Give the airfoil's name in quotes.")
    return read_polar(file.path, name)
