"""From a maker's components to the four section forces."""

from typing import NamedTuple

import numpy as np

from simcore.arrays import Array
from simcore.errors import InputError
from simcore.io.readers.load_tables.blocks import NO_MOMENT


class Axes(NamedTuple):
    along: str  # the axis that runs along the tower
    across: str  # the other two
    remedy: str


AXES = {
    "gl": Axes("z", "xy", 'If z runs along the tower, as in GL\'s axes, set axes = "gl"'),
    "member": Axes("x", "yz", 'If x runs along the tower, as in Bladed\'s member axes, set axes = "member"'),
}
_BOTH = f"{AXES['member'].remedy} in [[design.loads]]. {AXES['gl'].remedy}."


def section_forces(loads: dict[str, Array], axes: str | None, lines: list[int]) -> dict[str, Array]:
    """The magnitudes of moment, shear and torsion, and the axial force with its sign, in each row."""
    along, across, _ = AXES[axes or "gl"]
    if foreign := [name for name in loads if name[1:] in ("xy", "yz") and name[1:] != across]:
        raise InputError(f"has a column {foreign[0].title()}, but {along} is taken to run along the tower. {_BOTH}")
    if "axial" in loads and f"f{along}" in loads:
        raise InputError(f"has both an axial force and F{along}. Remove one.")
    forces = {
        "moment": _resultant("moment", loads, across, lines),
        "shear": _resultant("shear", loads, across, lines),
        "torsion": _largest([loads[key] for key in ("torsion", f"m{along}") if key in loads]),
        "axial": loads.get("axial", loads.get(f"f{along}")),
    }
    if forces["moment"] is None:
        raise InputError(NO_MOMENT)
    return {name: values for name, values in forces.items() if values is not None}


def _resultant(name: str, loads: dict[str, Array], across: str, lines: list[int]) -> Array | None:
    """The greater of the resultant that is given and that of the components."""
    letter = "m" if name == "moment" else "f"
    parts = [loads[letter + axis] for axis in across if letter + axis in loads]
    given = [loads[key] for key in (name, letter + across) if key in loads]
    if parts and given:
        _check_resultant(name, np.abs(given[0]), parts, lines)
    return _largest([*given, np.linalg.norm(parts, axis=0)] if parts else given)


def _largest(columns: list[Array]) -> Array | None:
    return np.abs(columns).max(axis=0) if columns else None


def _check_resultant(name: str, resultant: Array, parts: list[Array], lines: list[int]) -> None:
    """Each is rounded, so they may differ by about their last digit. The maxima of components need not coincide."""
    values = np.abs([resultant, *parts])
    digits = 10.0 ** np.arange(7, -1, -1)
    last_digit = next((digit for digit in digits if np.allclose(values / digit, np.round(values / digit), 0, 1e-6)), 0)
    for row in np.flatnonzero(np.abs(parts).max(axis=0) > 1.02 * resultant + 1.25 * last_digit)[:1]:
        raise InputError(f"line {lines[row]}: the resultant {name} is less than that of its components. Correct one.")


def refuse_member_axes(loads: dict[str, Array], elevation: Array, *, are_ranges: bool) -> None:
    """Where the case names no axes, refuse loads that look as if x ran along the tower."""
    size = {name: np.abs(values) for name, values in loads.items()}
    has_weight = not are_ranges and {"fx", "fz"} <= loads.keys()
    if has_weight and (size["fx"] > size["fz"]).all() and np.ptp(np.sign(loads["fx"])) == 0:
        raise InputError(f"Fx exceeds Fz in every row, as if it were the tower's weight. {_BOTH}")
    if {"mx", "mz"} <= loads.keys():
        foot, top = (
            {name: size[name][elevation == at].max() for name in size} for at in (elevation.min(), elevation.max())
        )
        is_large = foot["mz"] > max(foot["mx"], 0.3 * foot.get("my", 0))
        grows = foot["mz"] > 2 * top["mz"] and foot["mz"] * top["mx"] > 2 * foot["mx"] * top["mz"]
        alone = not np.ptp(elevation) and not has_weight and foot["mz"] > 2 * np.hypot(foot["mx"], foot.get("my", 0))
        if is_large and (grows or alone):
            raise InputError(f"Mz is large at the foot, as if it were a bending moment and not the torsion. {_BOTH}")
