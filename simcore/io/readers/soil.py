"""Read the soil log, curves, pile stations and spring table that a case names."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from simcore.case.structure.soil import MAX_SUBLAYERS
from simcore.errors import InputError
from simcore.io.readers import soil_tables
from simcore.io.references import table_of
from simcore.io.tables.workbook import take_path


def expand(data: dict[str, Any], folder: Path) -> None:
    if (soil := table_of(data, "soil")) is not None:
        _refuse_surface_spectrum(table_of(data, "earthquake") or {})
        _read_into(soil, "soil", folder, _log)
        curves = soil.get("curves")
        for index, curve in enumerate(curves[:MAX_SUBLAYERS] if isinstance(curves, list) else ()):
            if isinstance(curve, dict) and isinstance(curve.get("name"), str):
                _read_into(curve, f"soil.curves[{index}]", folder, partial(soil_tables.read_curve, name=curve["name"]))
    pile = table_of(data, "foundation")
    if pile is not None and str(pile.get("type")).strip().lower() == "monopile":
        _read_into(pile, "foundation", folder, soil_tables.read_pile_stations)
        if isinstance(pile.get("table"), str):
            pile["table"] = {"file": pile["table"]}
        if (table := table_of(pile, "table")) is not None:
            _read_into(table, "foundation.table", folder, soil_tables.read_spring_table)


def _refuse_surface_spectrum(earthquake: dict[str, Any]) -> None:
    """These spectra hold the site's amplification in their numbers, and no key tells which site that is."""
    spectrum = str(earthquake.get("spectrum")).strip().lower()
    if spectrum in ("asce7", "gb50011") and not earthquake.get("on_rock") and earthquake.get("waves") != 0:
        raise InputError(
            f'earthquake.spectrum = "{spectrum}" includes the site, but with [soil] the waves are bedrock motion, so '
            "they would be amplified twice. Give the values for rock and set on_rock = true, or remove [soil]."
        )


def _log(path: Path) -> dict[str, Any]:
    layers, bedrock = soil_tables.read_soil_log(path)
    return {"layers": layers} | ({"bedrock": bedrock} if bedrock else {})


def _read_into(table: dict[str, Any], key: str, folder: Path, read: Callable[[Path], dict[str, Any]]) -> None:
    if table.get("file") is None:
        return
    path = take_path(table, folder, key)
    content = read(path)
    if twice := [name for name in content if name != "name" and table.get(name)]:
        raise InputError(f"{key}.{twice[0]} is given both in the case and in {path.name}. Remove one.")
    table.update(content)
