"""Read the tables that turbine.rotor.blade and operation.thrust_curve name."""

from collections.abc import Callable
from os import PathLike
from pathlib import Path
from typing import Any

from simcore.case.loads.operation import ThrustCurve
from simcore.case.structure.blade import Blade
from simcore.errors import InputError, blaming
from simcore.io.references import table_of
from simcore.io.tables.workbook import take_path


def expand(data: dict[str, Any], folder: Path) -> None:
    rotor = table_of(table_of(data, "turbine") or {}, "rotor")
    _fill(rotor or {}, "turbine.rotor.blade", folder, _read_blade, ("damping", "tip_mass"))
    _fill(table_of(data, "operation") or {}, "operation.thrust_curve", folder, _read_thrust_curve, ())


def _fill(
    holder: dict[str, Any], key: str, folder: Path, read: Callable[[Path], dict], beside: tuple[str, ...]
) -> None:
    """`beside` are the keys that may stand beside the file."""
    name = key.rpartition(".")[2]
    keys = {"file": holder[name]} if isinstance(holder.get(name), str | PathLike) else table_of(holder, name)
    if keys is None or keys.get("file") is None:
        return
    if others := [other for other in keys if other not in ("file", "sheet", *beside)]:
        raise InputError(f"{key} has both a file and {others[0]}. Keep one.")
    holder[name] = read(take_path(keys, folder, key)) | {other: keys[other] for other in beside if other in keys}


def _read_blade(path: Path) -> dict[str, list[float]]:
    import numpy as np

    from simcore.io.tables.table import Column, read_table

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
    table = read_table(path, columns)
    if (
        "twist_degrees" in table
        and table.units["twist_degrees"] is None
        and "deg" not in table.headers["twist_degrees"]
    ):
        raise InputError("its twist names no unit. Add it to the header: twist (deg)", path)
    step = -1 if table["radius"][0] > table["radius"][-1] else 1
    blade = {column.name: table[column.name][::step].tolist() for column in columns if column.name in table}
    with blaming(path):
        Blade.from_dict(blade)
    mass = np.trapezoid(blade["mass_per_length"], blade["radius"])
    table.report(
        f"{len(table)} blade stations from {blade['radius'][0]:g} to {blade['radius'][-1]:g} m, {mass:,.0f} kg"
    )
    return blade


def _read_thrust_curve(path: Path) -> dict[str, list[float]]:
    from simcore.io.tables.table import Column, read_table

    columns = (
        Column("wind_speed", "m/s", ("wind", "speed", "u", "v", "ws", "hub speed", "風速")),
        Column("thrust", "N", ("t", "rotor thrust", "thrust force", "スラスト"), required=False, needs_unit=True),
        Column("thrust_coefficient", "", ("ct", "c t", "スラスト係数"), required=False),
    )
    table = read_table(path, columns)
    given = [name for name in ("thrust", "thrust_coefficient") if name in table]
    if not given:
        raise InputError("has no column 'thrust' or 'thrust_coefficient'. Add one, as in: thrust (kN)", path)
    if len(given) == 2:
        table.warn("it gives both thrust and thrust_coefficient, and the thrust is used.")
    order = table["wind_speed"].argsort()
    curve = {name: table[name][order].tolist() for name in ("wind_speed", given[0])}
    with blaming(path):
        ThrustCurve.from_dict(curve)
    table.report(f"{len(table)} wind speeds from {curve['wind_speed'][0]:g} to {curve['wind_speed'][-1]:g} m/s")
    return curve
