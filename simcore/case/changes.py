"""Change a case's tables by dotted keys. A run, a sweep and `Case.replace` all do it here, so a key means one thing."""

import re
from collections.abc import Mapping
from os import PathLike
from typing import Any

from simcore.errors import InputError
from simcore.notices import Unsafe


def under(table: str, names: str) -> tuple[str, ...]:
    return tuple(f"{table}.{name}" for name in names.split())


_TUBE = (
    "file elevation mass diameter thickness mass_per_length bending_stiffness side_bending_stiffness shear_stiffness "
    "torsional_stiffness axial_stiffness"
)
SPECTRUM_KEYS = (
    "spectrum soil_type zone_factor ground_acceleration ground_type spectrum_type sds_g sd1_g long_period alpha_max "
    "characteristic_period rare on_rock periods accelerations file"
)
_MARGINAL = "shape scale location mean std"
_MODELLING = ("elements", "element", "drag")
_OVERRIDES = (*under("turbine", "mass hub_height rotary_inertia"), *under("tower", _TUBE))

# What a key stands in for. The case's own values would otherwise win over it, or contradict it. # is an item's number.
REPLACES = {
    "tower.file": under("tower", _TUBE),
    "substructure.file": under("substructure", _TUBE),
    "soil.file": ("soil.layers",),
    "soil.layers": under("soil", "file sheet"),
    "soil.curves.#.file": under("soil.curves.#", "strain modulus_ratio damping damping_strain"),
    "foundation.file": under("foundation", "elevation diameter thickness"),
    "foundation.table.file": under("foundation.table", "depth stiffness damping ka ca kb cb kr cr"),
    "earthquake.file": under("earthquake", SPECTRUM_KEYS),
    "forces.#.file": under("forces.#", "dt force moment torque"),
    "turbine.rotor.polar.file": under("turbine.rotor", "polar polars drag"),
    "turbine.rotor.polars.#.file": under("turbine.rotor.polars.#", "angle_degrees lift drag max_drag"),
    "wind.profile.file": under("wind", "profile basic_speed hub_speed shear_exponent intensity terrain sweep_terrains"),
    "sea.scatter.file": under("sea.scatter", "significant_height peak_period probability gamma heading_degrees"),
    "foundation.p_y.#.file": under("foundation.p_y.#", "depth y p"),
    "turbine.rotor.blade.file": under(
        "turbine.rotor.blade",
        "radius mass_per_length flap_stiffness edge_stiffness twist_degrees length mass flap_frequency edge_frequency",
    ),
    "operation.thrust_curve.file": under("operation.thrust_curve", "wind_speed thrust thrust_coefficient"),
    "design.loads.#.file": under("design.loads.#", "elevation axial moment shear torsion"),
    "wind.basic_speed": ("wind.hub_speed",),
    "wind.hub_speed": ("wind.basic_speed",),
    "wind.yaw_degrees": ("wind.sweep_yaw_degrees",),
    "wind.terrain": ("wind.sweep_terrains",),
    "combination.maxima.file": (
        *under("combination", "maxima.wave maxima.wind correlation"),
        *under("combination.wave", _MARGINAL),
        *under("combination.wind", _MARGINAL),
    ),
}
_ITEM = re.compile(r"(?<=\.)-?\d+(?=\.|$)")
_FROM_THE_GROUND = (
    *under("turbine", "hub_height mass_height"),
    "dampers",
    "forces",
    *under("design", "flanges loads"),
)
_OF_EVERY_FOUNDATION = ("type", "water_depth")


def apply_changes(data: dict[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """Set dotted keys in place, tables before their keys. None removes a key.

    Returns the changes to items of lists that are not there yet, as a layer is before soil.file is read.
    """
    for dotted, value in changes.items():
        if value is not None:
            _make_way(data, dotted, value)
    if "tower.mass" not in changes and value_at(data, "tower.mass") and any(map(_changes_steel, changes)):
        _notice(
            data,
            Unsafe("The case's tower.mass holds whatever the walls and lengths. Set it to none to let it follow them."),
        )
    _notice_what_stays(data, changes)
    waiting = {}
    for dotted, value in sorted(changes.items(), key=lambda change: change[0].count(".")):
        if any(value_at(data, path) is None for path, _ in _lists_in(dotted)[:1]):
            waiting[dotted] = value
        else:
            set_key(data, dotted, value)
    return waiting


def value_at(data: Any, dotted: str) -> Any:
    """None where there is none."""
    for part in dotted.split("."):
        if isinstance(data, list) and _ITEM.search(f".{part}"):
            data = data[int(part)] if -len(data) <= int(part) < len(data) else None
        else:
            data = data.get(part) if isinstance(data, dict) else None
    return data


def set_key(data: dict[str, Any], dotted: str, value: Any) -> None:
    """Set `a.b.0.c` in nested dictionaries and lists. None removes a key."""
    for path, index in _lists_in(dotted):
        count = len(items) if isinstance(items := value_at(data, path), list) else 0
        if not -count <= index < count:
            raise InputError(
                f"{dotted}: {path} lists {count} items, numbered from 0. Name one, or give the whole list."
            )
    parent, _, last = dotted.rpartition(".")
    if _stands_for_file(parent) and isinstance(named := value_at(data, parent), str | PathLike):
        set_key(data, parent, {"file": named})
    if value is None and value_at(data, dotted) is None:
        return
    holder: Any = data
    try:
        for part in parent.split(".") if parent else ():
            if isinstance(holder, dict) and holder.get(part) is None:
                holder[part] = {}
            holder = holder[int(part) if isinstance(holder, list) else part]
        if isinstance(holder, list):
            holder[int(last)] = value
        elif value is None:
            del holder[last]
        else:
            holder[last] = value
    except (ValueError, IndexError, TypeError, AttributeError):
        raise InputError(f"'{dotted}' is not a key of this case. Run `simcore keys` for the list.") from None


def _stands_for_file(dotted: str) -> bool:
    """Whether a path may be given in place of this table."""
    return f"{dotted}.file" in REPLACES or re.fullmatch(r"earthquake\.(records|phases)\.-?\d+", dotted) is not None


def _changes_steel(dotted: str) -> bool:
    if dotted.startswith("tower.segments"):
        return not dotted.endswith(("damping", "youngs_modulus", "poisson", "thickness_scale"))
    return f"{dotted}.".startswith(("tower.thickness.", "tower.diameter.", "tower.elevation."))


def _notice_what_stays(data: dict[str, Any], changes: Mapping[str, Any]) -> None:
    """A new base moves the tower, but not the elevations that other tables count from the ground or seabed."""
    base = value_at(data, "tower.base_elevation")
    if (changes.get("tower.base_elevation", base) or 0) == (base or 0):
        return
    kept = [
        name
        for name in _FROM_THE_GROUND
        if value_at(data, name)
        and not any(f"{name}.".startswith(f"{dotted}.") or dotted.startswith(f"{name}.") for dotted in changes)
    ]
    if kept:
        _notice(
            data,
            Unsafe(
                f"The new tower.base_elevation moves the tower, but not {', '.join(kept)}: elevations outside [tower] "
                "count from the ground or seabed. Change them with it."
            ),
        )


def _lists_in(dotted: str) -> list[tuple[str, int]]:
    return [(dotted[: item.start() - 1], int(item[0][:20])) for item in _ITEM.finditer(dotted)]


def _notice(data: dict[str, Any], text: str) -> None:
    data["notices"] = [*data.get("notices", ()), text]


def _make_way(data: dict[str, Any], dotted: str, value: Any) -> None:
    """Remove from the case what this change replaces."""
    if _stands_for_file(dotted) and (isinstance(value, str | PathLike) or value_at(value, "file") is not None):
        dotted += ".file"
    item = next(iter(_ITEM.findall(dotted)), "")
    gone = [name.replace("#", item) for name in REPLACES.get(_ITEM.sub("#", dotted), ())]
    differs = isinstance(value, str | None) and str(value_at(data, dotted)).lower() != str(value).lower()
    if dotted == "turbine.file" and value_at(data, dotted) is None and value_at(data, "tower.elevation") is not None:
        gone = ["turbine", "substructure"]  # the case describes another turbine
        gone += [f"tower.{name}" for name in data["tower"] if name not in _MODELLING]
        if kept := [name for name in ("damping", "dampers") if data.get(name)]:
            _notice(data, f"The case's {' and '.join(kept)} stay, whatever the new turbine.file gives.")
    elif dotted == "turbine.file":
        if kept := [name for name in _OVERRIDES if value_at(data, name) is not None]:
            _notice(data, Unsafe(f"The case's {', '.join(kept)} override the new turbine.file."))
    elif dotted == "earthquake.spectrum" and differs:
        gone = list(under("earthquake", f"{SPECTRUM_KEYS} sheet"))
    elif dotted == "foundation.type" and differs and isinstance(data.get("foundation"), dict):
        gone = [f"foundation.{name}" for name in data["foundation"] if name not in _OF_EVERY_FOUNDATION]
    for name in gone:
        if value_at(data, name) is not None:
            set_key(data, name, None)
