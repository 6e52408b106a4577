"""Change a case's tables by dotted keys. A run, a sweep and `Case.replace` all do it here, so a key means one thing."""

import re
from collections.abc import Callable, Mapping
from os import PathLike
from typing import Any, NamedTuple

from simcore.errors import InputError
from simcore.notices import Unsafe


class StandsFor(NamedTuple):
    """The keys of the same table that a key takes the place of. A change to it removes them from the case."""

    fills: tuple[str, ...]  # the lists that a file gives, which a case may not give beside it
    replaces: tuple[str, ...]


Declarations = Callable[[str], StandsFor | None]  # by dotted key; None for a key that declares nothing


def under(table: str, names: str) -> tuple[str, ...]:
    return tuple(f"{table}.{name}" for name in names.split())


SPECTRUM_KEYS = (
    "spectrum soil_type zone_factor ground_acceleration ground_type spectrum_type sds_g sd1_g long_period alpha_max "
    "characteristic_period rare on_rock periods accelerations file"
)
_MODELLING = ("elements", "element", "drag")
_ITEM = re.compile(r"(?<=\.)-?\d+(?=\.|$)")
_FROM_THE_GROUND = (
    *under("turbine", "hub_height mass_height"),
    "dampers",
    "forces",
    *under("design", "flanges joints loads bolt_loads"),
)
_OF_EVERY_FOUNDATION = ("type", "water_depth")


def apply_changes(data: dict[str, Any], changes: Mapping[str, Any], declared: Declarations) -> dict[str, Any]:
    """Set dotted keys in place, tables before their keys. None removes a key.

    Returns the changes to items of lists that are not there yet, as a layer is before soil.file is read.
    """
    for dotted, value in changes.items():
        if value is not None:
            _make_way(data, dotted, value, declared)
    if "tower.mass" not in changes and value_at(data, "tower.mass") and any(map(_changes_steel, changes)):
        _notice(
            data,
            Unsafe("The case's tower.mass holds whatever the walls and lengths. Set it to none to let it follow them."),
        )
    _notice_what_stays(data, changes)
    waiting = {}
    for dotted, value in sorted(changes.items(), key=lambda change: change[0].count(".")):
        parent = dotted.rpartition(".")[0]
        if isinstance(named := value_at(data, parent), str | PathLike) and declared(f"{parent}.file"):
            set_key(data, parent, {"file": named})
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


def _make_way(data: dict[str, Any], dotted: str, value: Any, declared: Declarations) -> None:
    """Remove from the case what this change replaces, which would otherwise win over it or contradict it."""
    if declared(f"{dotted}.file") and (isinstance(value, str | PathLike) or value_at(value, "file") is not None):
        dotted += ".file"
    table, _, name = dotted.rpartition(".")
    gone = _replaced(dotted, declared) if not declared(f"{dotted}.file") else []
    if name == "file":
        gone += _replaced(table, declared)
    if isinstance(value, str | None) and str(value_at(data, dotted)).lower() != str(value).lower():
        gone += _of_the_old_kind(data, dotted)
    if dotted == "turbine.file":
        gone += _of_the_old_turbine(data, _replaced("tower.file", declared))
    for name in gone:
        if value_at(data, name) is not None:
            set_key(data, name, None)


def _replaced(dotted: str, declared: Declarations) -> list[str]:
    table, rule = dotted.rpartition(".")[0], declared(dotted)
    return [f"{table}.{name}".lstrip(".") for name in (*rule.fills, *rule.replaces)] if rule else []


def _of_the_old_kind(data: dict[str, Any], dotted: str) -> list[str]:
    """The keys that belong to the spectrum or the type of foundation that is being exchanged."""
    if dotted == "earthquake.spectrum":
        return list(under("earthquake", f"{SPECTRUM_KEYS} sheet"))
    if dotted == "foundation.type" and isinstance(data.get("foundation"), dict):
        return [f"foundation.{name}" for name in data["foundation"] if name not in _OF_EVERY_FOUNDATION]
    return []


def _of_the_old_turbine(data: dict[str, Any], stations: list[str]) -> list[str]:
    """A case without a turbine file describes another turbine. One with a file only overrides it, and still does."""
    if value_at(data, "turbine.file") is None and value_at(data, "tower.elevation") is not None:
        if kept := [name for name in ("damping", "dampers") if data.get(name)]:
            _notice(data, f"The case's {' and '.join(kept)} stay, whatever the new turbine.file gives.")
        return ["turbine", "substructure", *(f"tower.{name}" for name in data["tower"] if name not in _MODELLING)]
    overrides = (*under("turbine", "mass hub_height rotary_inertia"), *stations)
    if kept := [name for name in overrides if value_at(data, name) is not None]:
        _notice(data, Unsafe(f"The case's {', '.join(kept)} override the new turbine.file."))
    return []
