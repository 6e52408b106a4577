"""Tubes as the keys of a `[tower]` table: built from walls, cut, moved, and overridden by a case."""

from collections import Counter
from dataclasses import dataclass
from typing import Any

import numpy as np

from simcore.arrays import Array
from simcore.case.structure.tower import MAX_STATIONS, STATION_KEYS, Tower
from simcore.errors import InputError
from simcore.io.turbines.model import Keys
from simcore.notices import Unsafe, warn
from simcore.structure.sections import tube_properties

_STIFFNESSES = tuple(key for key in STATION_KEYS if key.endswith("stiffness"))
_FOLLOWS_FROM = {  # the lists that would otherwise mask an overridden key
    "diameter": ("mass_per_length", *_STIFFNESSES),
    "thickness": ("mass_per_length", *_STIFFNESSES),
    "density": ("mass_per_length",),
    "youngs_modulus": _STIFFNESSES,
}


@dataclass(frozen=True)
class Wall:
    """One layer of a tube; each value is a constant or is given at every station."""

    thickness: Array
    youngs_modulus: Array | float
    poisson: Array | float
    density: Array | float


def walled_tube(elevation: Array, diameter: Array, walls: list[Wall]) -> Keys:
    """A tube of concentric walls, the outermost first. One material stays a plain tube, so that a case can alter it."""
    tube: Keys = {"elevation": elevation, "diameter": diameter, "thickness": sum(wall.thickness for wall in walls)}
    materials = {
        name: np.concatenate([np.atleast_1d(getattr(wall, name)) for wall in walls])
        for name in ("youngs_modulus", "poisson", "density")
    }
    if (materials["youngs_modulus"] <= 0).any() or (materials["poisson"] <= -1).any():
        raise InputError("a wall's material has a Young's or shear modulus that is not positive. Correct it.")
    # A dummy material may have any shear modulus, which only stiffnesses per length can hold.
    if all(np.ptp(values) == 0 for values in materials.values()) and 0 <= materials["poisson"][0] < 0.5:
        return listed(tube) | {name: float(values[0]) for name, values in materials.items()}
    # Stiffness is far from linear along a taper, so the lists need closer stations than the geometry does.
    fine = common_stations(elevation, np.linspace(elevation[0], elevation[-1], 41))
    tube = {name: at_stations(fine, elevation, values) for name, values in tube.items()} | {"elevation": fine}
    outer = tube["diameter"]
    for wall in walls:
        thickness, modulus, poisson, density = (
            at_stations(fine, elevation, value + 0 * elevation) for value in vars(wall).values()
        )
        area, inertia = tube_properties(outer, thickness)
        shear_modulus = modulus / (2 * (1 + poisson))
        for name, share in (
            ("mass_per_length", density * area),
            ("bending_stiffness", modulus * inertia),
            ("axial_stiffness", modulus * area),
            ("shear_stiffness", shear_modulus * area / 2),
            ("torsional_stiffness", shear_modulus * 2 * inertia),
        ):
            tube[name] = tube.get(name, 0) + share
        outer = outer - 2 * thickness
    return listed(tube)


def listed(arrays: Keys) -> Keys:
    return {name: np.asarray(values, dtype=float).tolist() for name, values in arrays.items()}


def checked(tube: Keys, name: str) -> Keys:
    """Validate now, so that a fault is blamed on the file that holds it rather than on the case."""
    try:
        Tower.from_dict(tube)
    except InputError as error:
        raise InputError(f"in its {name}, {error.message}") from None
    return tube


def common_stations(*lists: Array | list[float]) -> Array:
    """Every station of several rising lists, twice where any of them has a step."""
    counts: Counter[float] = Counter()
    for stations in lists:
        counts |= Counter(np.round(stations, 9).tolist())
    return np.array([at for at in sorted(counts) for _ in range(min(counts[at], 2))])


def at_stations(wanted: Array, stations: Array | list[float], values: Array | list[float]) -> Array:
    """Linear interpolation in which a repeated station takes the value below a step, then the one above it."""
    wanted, known, given = np.round(wanted, 9), np.round(stations, 9), np.asarray(values, dtype=float)
    below = np.interp(-wanted, -known[::-1], given[::-1])
    first_of_two = np.append(np.diff(wanted) == 0, True)  # the top has nothing above it either
    return np.where(first_of_two, below, np.interp(wanted, known, given))


def resampled(tube: Keys, stations: Array) -> Keys:
    lists = {key: at_stations(stations, tube["elevation"], tube[key]) for key in STATION_KEYS if key in tube}
    return tube | listed(lists | {"elevation": stations})


def between(tube: Keys, low: float, high: float, station: float | None = None) -> Keys:
    """The part of a tube between two elevations, with one more station if that is given."""
    stations = tube["elevation"]
    if station is not None and np.abs(np.subtract(stations, station)).min() > 1e-3:
        stations = sorted([*stations, station])
    inside = [at for at in stations if low + 1e-6 < at < high - 1e-6]
    points = [point for point in tube.get("point_masses", ()) if low <= point["elevation"] <= high]
    return resampled(tube, np.array([low, *inside, high])) | (
        {"point_masses": points} if "point_masses" in tube else {}
    )


def with_masses(tube: Keys, points: list[Keys]) -> Keys:
    """A tube with these point masses added. One that lies beyond an end of the tube is put on that end."""
    low, high = tube["elevation"][0], tube["elevation"][-1]
    added = [point | {"elevation": float(np.clip(point["elevation"], low, high))} for point in points]
    return tube | {"point_masses": [*tube.get("point_masses", ()), *added]} if added else tube


def raised(tube: Keys, rise: float) -> Keys:
    moved = {"elevation": [round(at + rise, 9) + 0.0 for at in tube["elevation"]]}
    if "point_masses" in tube:
        moved["point_masses"] = [p | {"elevation": round(p["elevation"] + rise, 9)} for p in tube["point_masses"]]
    return tube | moved


def overridden(tube: Keys, given: Keys, name: str, source: str) -> Keys:
    """A file's tube under the keys of the case's table `name`, such that each of those keys takes effect."""
    given = {key: value for key, value in given.items() if value is not None and not _is_unset(key, value)}
    lists = {key: _numbers(given[key], f"{name}.{key}") for key in ("elevation", *STATION_KEYS) if key in given}
    if "elevation" in lists:
        if {"diameter", "thickness"} <= set(lists) or {"mass_per_length", "bending_stiffness"} <= set(lists):
            tube = {key: value for key, value in tube.items() if key not in STATION_KEYS}
        tube, lists = _restationed(tube, lists, name)
    stations = np.array(tube["elevation"])
    for key, values in lists.items():
        if len(values) <= 2 != len(stations):  # a constant, or the values at the base and the top
            lists[key] = np.interp(stations, stations[[0, -1]], [values[0], values[-1]]).tolist()
        elif len(values) == 1:
            lists[key] = values * 2
        elif len(values) != len(stations):
            raise InputError(
                f"{name}.{key} has {len(values)} values, but {source} has {len(stations)} stations. Give one each, "
                f"or two for the base and the top, or add {name}.elevation."
            )
    if tube.get("point_masses") and "point_masses" in given:
        total = sum(point["mass"] for point in tube["point_masses"])
        warn(Unsafe(f"{name}.point_masses replaces the {total:,.0f} kg of point masses in {source}."))
    if tube.get("steel") and "steel" in given:
        warn(Unsafe(f"{name}.steel replaces the steel that {source} gives."))
    return _unmasked(tube, given, name, source) | given | lists


def _is_unset(key: str, value: object) -> bool:
    return key != "point_masses" and isinstance(value, list | tuple) and not value


def _numbers(value: Any, key: str) -> list[float]:
    values: list[Any] = list(value) if isinstance(value, list | tuple | np.ndarray) else [value]
    usable = (isinstance(item, int | float) and not isinstance(item, bool) and abs(item) < 1e30 for item in values)
    if not 0 < len(values) <= MAX_STATIONS or not all(usable):
        raise InputError(f"{key} is {value!r:.40}. Give a list of up to {MAX_STATIONS} finite numbers.")
    return [float(item) for item in values]


def _restationed(tube: Keys, lists: Keys, name: str) -> tuple[Keys, Keys]:
    """Stretch the file's tube over the case's elevations, and bring both to the same stations."""
    new, old = lists["elevation"], np.array(tube["elevation"])
    try:
        Tower.from_dict({key: values for key, values in lists.items() if key == "elevation" or len(values) > 2})
    except InputError as error:
        raise InputError(f"{name}: {error.message}") from None

    def stretched(at: Array | float) -> Array:
        return np.round(np.interp(at, old[[0, -1]], [new[0], new[-1]]), 9)

    if "point_masses" in tube:
        ends = (new[0], new[-1])
        points = [p | {"elevation": float(np.clip(stretched(p["elevation"]), *ends))} for p in tube["point_masses"]]
        tube = tube | {"point_masses": points}
    if "steel" in tube:
        places = (old, new) if len(new) == len(old) > 2 else (old[[0, -1]], [new[0], new[-1]])
        tube = tube | {
            "steel": [one | {"top": round(float(np.interp(one["top"], *places)), 9)} for one in tube["steel"]]
        }
    if len(new) == len(old) > 2 or not any(key in tube for key in STATION_KEYS):
        return tube | {"elevation": new}, lists
    stations = common_stations(new, stretched(old))
    whole = {key: values for key, values in lists.items() if len(values) == len(new)}
    return resampled(tube | {"elevation": stretched(old)}, stations), lists | resampled(whole, stations)


def _unmasked(tube: Keys, given: Keys, name: str, source: str) -> Keys:
    has_wall = all(key in tube or key in given for key in ("diameter", "thickness"))
    for key, masks in _FOLLOWS_FROM.items():
        masking = [mask for mask in masks if mask in tube and mask not in given]
        if key in given and masking and has_wall:
            warn(f"{name}.{key} is given, so the tube's own section replaces the {', '.join(masking)} of {source}.")
            tube = {other: value for other, value in tube.items() if other not in masking}
        elif key in given and masking and key != "diameter":  # a diameter alone serves wind and water
            raise InputError(
                f"{name}.{key} would have no effect, since {source} gives mass and stiffness per length. Give both "
                f"{name}.diameter and {name}.thickness; or set {name}.mass or {name}.bending_stiffness instead."
            )
    if "bending_stiffness" in given and "side_bending_stiffness" in tube and "side_bending_stiffness" not in given:
        warn(f"{name}.bending_stiffness acts fore-aft only; side_bending_stiffness still comes from {source}.")
    return tube
