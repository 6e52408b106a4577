"""Read the polar files that turbine.rotor names."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from simcore.case.structure.rotor import MAX_POLARS, Polar
from simcore.errors import InputError
from simcore.io.references import table_of
from simcore.io.tables.workbook import take_path


def expand(data: dict[str, Any], folder: Path) -> None:
    rotor = table_of(table_of(data, "turbine") or {}, "rotor")
    if rotor is None:
        return
    if (polar := rotor.get("polar")) is not None:
        rotor["polar"] = _filled({"file": polar} if isinstance(polar, str | PathLike) else polar, folder, "polar")
    if isinstance(listed := rotor.get("polars"), list | tuple) and len(listed) <= MAX_POLARS:
        rotor["polars"] = [_filled(polar, folder, f"polars[{index}]") for index, polar in enumerate(listed)]


def _filled(polar: Any, folder: Path, name: str) -> Any:
    keys = polar.as_dict() if isinstance(polar, Polar) else polar
    if not isinstance(keys, Mapping) or keys.get("file") is None or not isinstance(keys.get("name") or "", str):
        return polar
    from simcore.io.polars import read_polar

    if given := [key for key in ("angle_degrees", "lift", "drag", "max_drag") if keys.get(key)]:
        raise InputError(f"turbine.rotor.{name} has both a file and {given[0]}. Keep one.")
    keys = dict(keys)
    path = take_path(keys, folder, f"turbine.rotor.{name}")
    return keys | read_polar(path, keys.get("name"))
