"""Read the table that wind.profile names."""

from os import PathLike
from pathlib import Path
from typing import Any

from simcore.case.loads.wind import WindProfile
from simcore.errors import InputError, blaming
from simcore.io.references import table_of
from simcore.io.tables.workbook import take_path


def expand(data: dict[str, Any], folder: Path) -> None:
    wind = table_of(data, "wind") or {}
    profile = (
        {"file": wind["profile"]} if isinstance(wind.get("profile"), str | PathLike) else table_of(wind, "profile")
    )
    if profile is not None and profile.get("file") is not None:
        if others := [name for name in profile if name not in ("file", "sheet")]:
            raise InputError(f"wind.profile has both a file and {others[0]}. Keep one.")
        wind["profile"] = _read_profile(take_path(profile, folder, "wind.profile"))


def _read_profile(path: Path) -> dict[str, list[float]]:
    from simcore.io.tables.table import Column, read_table

    columns = (
        Column("height", "m", ("z", "h", "elevation", "height above ground", "高さ", "地上高", "高度")),
        Column(
            "speed",
            "m/s",
            (
                "u",
                "v",
                "velocity",
                "wind velocity",
                "风速",
                "wind speed",
                "mean speed",
                "mean wind speed",
                "風速",
                "平均風速",
            ),
        ),
        Column("intensity", "", ("i", "iu", "ti", "turbulence", "turbulence intensity", "乱れ強度", "乱れ強さ")),
    )
    table = read_table(path, columns)
    table.report(f"{len(table)} heights from {table['height'].min():.4g} to {table['height'].max():.4g} m")
    order = table["height"].argsort()
    profile = {column.name: table[column.name][order].tolist() for column in columns}
    with blaming(path):
        WindProfile.from_dict(profile)
    return profile
