"""Read a rotor's tables: its blade's stations, its thrust curve and its polars."""

from typing import Any

import numpy as np

from simcore.arrays import Array
from simcore.case.base import plain
from simcore.case.loads.operation import ThrustCurve
from simcore.case.structure.blade import HUB_SHARE, Blade
from simcore.errors import InputError
from simcore.io.polars import read_polar
from simcore.io.references import NamedFile, table_of, validated
from simcore.io.tables.headers import optional
from simcore.io.tables.table import Column, TextTable, read_table
from simcore.notices import Implausible, understood, warn

_SPAN_FRACTIONS = (
    "span, blade span, s, BlFract, fraction, blade fraction, "
    "fraction of span, normalised span, normalized span, relative span, "
    "eta, η, s/L, r/L, z/L, x/L"
)
_PLACES = ("radius", "distance", "span_fraction", "radius_fraction")


def read_blade(file: NamedFile) -> dict[str, list[float]]:
    def stiffness(way: str, *symbols: str) -> Column:
        names = (f"ei {way}", f"{way} ei", f"{way}wise stiffness", f"{way}wise ei", f"ei {way}wise", way, *symbols)
        return Column(f"{way}_stiffness", "N·m²", names)

    columns = (
        optional("radius", "m", "r, rotor radius, 半径"),
        optional("distance", "m", "span, blade span, spanwise position, distance from root, BlSpn, s"),
        optional("span_fraction", "", _SPAN_FRACTIONS),
        optional("radius_fraction", "", "r/R, r, relative radius, normalised radius, normalized radius"),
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
    radius = _radii(table, file)
    step = -1 if radius[0] > radius[-1] else 1
    blade = {"radius": radius[::step].tolist()}
    blade |= {column.name: table[column.name][::step].tolist() for column in columns[4:] if column.name in table}
    validated(Blade, blade, file.path)
    mass = np.trapezoid(blade["mass_per_length"], blade["radius"])
    table.report(
        f"{len(table)} blade stations from {blade['radius'][0]:g} to {blade['radius'][-1]:g} m, {mass:,.0f} kg"
    )
    return blade


def _radii(table: TextTable, file: NamedFile) -> Array:
    """The stations in m from the rotor centre, however the table counts them."""
    if (kind := next((name for name in _PLACES if name in table), None)) is None:
        raise InputError("has no column 'radius'. Add it in m from the rotor centre, or a span fraction.", file.path)
    places, length = table[kind], file.keys.pop("length", None)
    if table.units[kind] is None and kind in ("radius", "distance") and abs(places.max() - 1) < 1e-6:
        kind = "radius_fraction" if kind == "radius" and places.min() > 0 else "span_fraction"
        table.warn(f"its stations end at 1 and name no unit, so each is taken as a {kind.replace('_', ' ')}.")
    if length is not None and kind != "span_fraction":
        raise InputError(f"{file.table} has both a file and length, which is only for span fractions. Keep one.")
    if kind == "radius":
        return places
    if kind != "distance" and (abs(places.max() - 1) > 0.01 or (kind == "span_fraction" and abs(places.min()) > 0.01)):
        raise InputError(
            f"its {kind.replace('_', ' ')} runs from {places.min():g} to {places.max():g}. Give the whole blade "
            "up to 1 at its tip, or put % in the header.",
            file.path,
        )
    root, tip = _root_and_tip(table, file, places.max() if kind == "distance" else length)
    return {"distance": root + places, "span_fraction": root + (tip - root) * places, "radius_fraction": tip * places}[
        kind
    ]


def _root_and_tip(table: TextTable, file: NamedFile, length: Any) -> tuple[float, float]:
    """From the rotor's stations; where the blade's length is known, from their tip alone."""
    radius = plain((table_of(table_of(file.case, "turbine") or {}, "rotor") or {}).get("radius"))
    try:
        root, tip = (float(radius[0]), float(radius[-1])) if radius is not None and len(radius) else (0.0, 0.0)
        length = None if length is None else float(length)
    except (TypeError, ValueError, KeyError):
        raise InputError(f"turbine.rotor.radius and {file.table}.length must be numbers. Give them in m.") from None
    if not tip and not length:
        raise InputError(
            f"gives its stations as fractions, but the blade's size is unknown. Add turbine.rotor.radius from the "
            f"root to the tip in m, as in [1.5, 63.0], or {file.table}.length.",
            file.path,
        )
    if not tip and length:
        tip = (1 + HUB_SHARE) * length
        table.warn(f"turbine.rotor.radius is not given, so the blade's root is put at r = {tip - length:.3g} m.")
    root = tip - length if length else root
    if not -1e-6 <= root <= 0.2 * tip:
        raise InputError(
            f"the blade would start {root:g} m from the centre of a rotor of radius {tip:g} m. Start "
            f"turbine.rotor.radius at the root, or give the blade's own length as {file.table}.length.",
            file.path,
        )
    return max(root, 0.0), tip


def read_thrust_curve(file: NamedFile) -> dict[str, list[float]]:
    columns = (
        Column("wind_speed", "m/s", ("wind", "speed", "u", "v", "ws", "hub speed", "風速")),
        Column(
            "thrust",
            "N",
            ("t", "rotor thrust", "thrust force", "スラスト"),
            required=False,
            needs_unit=True,
            blanks=True,
        ),
        Column("thrust_coefficient", "", ("ct", "c t", "スラスト係数"), required=False, blanks=True),
    )
    table = read_table(file.path, columns)
    given = [name for name in ("thrust", "thrust_coefficient") if name in table]
    if not given:
        raise InputError("has no column 'thrust' or 'thrust_coefficient'. Add one, as in: thrust (kN)", file.path)
    if len(given) == 2:
        table.warn("it gives both thrust and thrust_coefficient, and the thrust is used.")
    speeds, values = table["wind_speed"], table[given[0]]
    order = np.arange(len(table))[:: -1 if speeds[0] > speeds[-1] else 1]
    order = order[speeds[order].argsort(kind="stable")]  # The two sides of a step keep their order.
    if not (filled := np.flatnonzero(~np.isnan(values[order]))).size:
        raise table.error(0, f"{given[0]} is empty. Enter a number.")
    order = order[filled[0] : filled[-1] + 1]  # Makers leave the cells below cut-in and above cut-out empty.
    for row in order[np.isnan(values[order])][:1]:
        raise table.error(row, f"{given[0]} is empty between speeds that have one. Enter it, or remove the row.")
    curve = validated(ThrustCurve, {name: table[name][order].tolist() for name in ("wind_speed", given[0])}, file.path)
    table.report(f"{len(order)} wind speeds from {curve['wind_speed'][0]:g} to {curve['wind_speed'][-1]:g} m/s")
    return curve


def read_airfoil(file: NamedFile) -> dict[str, Any]:
    if not isinstance(name := file.keys.get("name"), str | None):
        raise InputError(f"{file.table}.name is {name!r:.40}. Give the airfoil's name in quotes.")
    return read_polar(file.path, name)


def read_wind_file(file: NamedFile) -> dict[str, Any]:
    """A field is too large for a case, which keeps its path and its checksum."""
    from simcore.loads.rotor.turbsim import read_turbsim

    field = read_turbsim(file.path)
    understood(file.path, field.describe())
    operation = file.case["operation"]
    if (given := operation.get("wind_speed")) is None:
        operation["wind_speed"] = field.speed
    elif isinstance(given, int | float) and abs(given - field.speed) > 0.03 * field.speed:
        operation["wind_speed"] = field.speed
        warn(
            Implausible(
                f"operation.wind_speed is {given:g} m/s, but {file.path.name} blows at {field.speed:g} m/s. A file is "
                "never scaled, so its own speed is used."
            )
        )
    return {"file": str(file.path), "digest": field.digest}
