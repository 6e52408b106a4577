"""Read the tables that the p-y layers of a pile name: one of layers, or one of curves."""

from pathlib import Path
from typing import Any

import numpy as np

from simcore.case.structure.p_y import LAYER_TYPES, MAX_LAYERS, ApiSand, ApiSoftClay, curve_fault
from simcore.errors import InputError
from simcore.io.references import NamedFile
from simcore.io.tables.headers import Column, aliases, optional
from simcore.io.tables.table import TextTable, read_table
from simcore.notices import collect_warnings

_CURVE_COLUMNS = (
    Column("depth", "m", aliases("z, x, depth below seabed, depth below mudline, 深さ, 深度")),
    Column("y", "m", aliases("deflection, displacement, lateral displacement, 変位"), needs_unit=True),
    Column("p", "N/m", aliases("resistance, reaction, soil resistance, soil reaction, 地盤反力"), needs_unit=True),
)


def _optional(name: str, unit: str, other_names: str) -> Column:
    return optional(name, unit, other_names, blanks=True, needs_unit=unit not in ("", "deg"))


_LAYER_COLUMNS = (
    Column("thickness", "m", aliases("h, layer thickness, 層厚")),
    Column("type", None, aliases("model, curve, soil type"), text=True),
    Column("name", None, aliases("layer, description"), text=True, required=False),
    Column("loading", text=True, required=False),
    _optional("effective_unit_weight", "N/m3", "γ′, gamma′, submerged unit weight, buoyant unit weight"),
    _optional("friction_angle_degrees", "deg", "friction angle, φ, φ′, phi, phi′"),
    _optional("subgrade_modulus", "N/m3", "k, initial modulus"),
    _optional("undrained_strength", "Pa", "su, cu, undrained shear strength, su top, undrained strength top"),
    _optional("undrained_strength_bottom", "Pa", "su bottom, cu bottom"),
    _optional("strain_50", "", "ε50, e50, eps50, epsilon50"),
    _optional("j", "", "matlock j"),
)
_KINDS: dict[str, type[ApiSand | ApiSoftClay]] = {"api-sand": ApiSand, "api-soft-clay": ApiSoftClay}


def read_p_y(file: NamedFile) -> dict[str, Any] | list[dict[str, Any]]:
    file.require("type", "table", default="table")
    if not file.keys and _lists_layers(file.path):
        return _layers(read_table(file.path, _LAYER_COLUMNS, max_rows=MAX_LAYERS))
    return {"type": "table"} | _curves(read_table(file.path, _CURVE_COLUMNS))


def _lists_layers(path: Path) -> bool:
    names = (*_LAYER_COLUMNS[:2], *_CURVE_COLUMNS[1:])
    with collect_warnings():  # the table is read again
        table = read_table(path, [Column(one.name, None, one.aliases, required=False, text=True) for one in names])
    return ("thickness" in table or "type" in table) and "p" not in table


def _curves(table: TextTable) -> dict[str, Any]:
    """One point a row. A curve ends where the depth changes, or where y starts again at the boundary of two soils."""
    depth, y, p = (table[column.name] for column in _CURVE_COLUMNS)
    if (negative := np.minimum(depth, np.minimum(y, p)) < 0).any():
        raise table.error(
            int(negative.argmax()), "a value is negative. Give depths downward, and only positive y and p."
        )
    if (rises := np.diff(depth) < 0).any():
        raise table.error(int(rises.argmax()) + 1, "the depth is less than the one before. Sort by depth, then by y.")
    starts = [0]
    for row in range(1, len(table)):
        if depth[row] != depth[row - 1] or y[row] <= y[starts[-1]] < y[row - 1]:
            starts.append(row)
    curves = list(zip(np.split(y, starts[1:]), np.split(p, starts[1:]), strict=True))
    for start, curve in zip(starts, curves, strict=True):
        if fault := curve_fault(curve[0].tolist(), curve[1].tolist(), p.max()):
            raise table.error(start + fault[0], f"the curve at {depth[start]:g} m {fault[1]}.")
    table.report(f"{len(starts)} p-y curves from {depth[0]:g} to {depth[-1]:g} m, up to {p.max():.4g} N/m")
    return {"depth": depth[starts].tolist(), "y": [y.tolist() for y, _ in curves], "p": [p.tolist() for _, p in curves]}


def _layers(table: TextTable) -> list[dict[str, Any]]:
    layers = []
    for row in range(len(table)):
        cells = {name: values[row : row + 1].tolist()[0] for name, values in table.columns.items()}
        layer = {name: cell for name, cell in cells.items() if cell == cell and cell not in ("", "-")}
        layer["type"] = "-".join(layer.get("type", "").lower().replace("_", " ").split())
        if layer["type"] not in _KINDS:
            raise table.error(row, f"type is '{cells['type']:.40}'. Use {' or '.join(LAYER_TYPES[:2])}.")
        if (bottom := layer.pop("undrained_strength_bottom", None)) is not None:
            layer["undrained_strength"] = [layer.get("undrained_strength"), bottom]
        if unused := [name for name in layer if name not in _KINDS[layer["type"]].model_fields]:
            raise table.error(row, f"{layer['type']} has no use for {unused[0]}. Leave that cell empty.")
        try:
            layers.append(_KINDS[layer["type"]].from_dict(layer).as_dict())
        except InputError as error:
            raise table.error(row, error.message) from None
    table.report(f"{len(layers)} p-y layers, {table['thickness'].sum():g} m deep")
    return layers
