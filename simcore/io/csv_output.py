"""Tables as CSV that a spreadsheet opens safely."""

import csv
import io
from typing import Any

import numpy as np

from simcore.results.model import Result, Table


def table_csv(table: Table) -> bytes:
    """SI values at full precision under headers such as `moment [N·m]`. The BOM tells Excel that it is UTF-8."""
    buffer = io.StringIO()
    writer = csv.writer(buffer)
    units = {name: "fraction" if unit == "%" else unit for name, unit in table.units.items()}
    writer.writerow(_cell(f"{name} [{units[name]}]" if units.get(name) else name) for name in table.columns)
    for row in zip(*(values.tolist() for values in table.columns.values()), strict=True):
        writer.writerow(map(_cell, row))
    return buffer.getvalue().encode("utf-8-sig", errors="replace")


def surface_file(result: Result) -> dict[str, bytes]:
    """A site's first motion at the surface, in a form that can be read back as a record."""
    components = result.arrays["surface_acceleration"].values
    names = ["acceleration"] if len(components) == 1 else ["acceleration_x", "acceleration_y"]
    columns = {"time": result.arrays["time"].values.round(9)} | dict(zip(names, components, strict=True))
    return {"surface.csv": table_csv(Table("Surface motion", columns, {"time": "s"} | dict.fromkeys(names, "m/s²")))}


def impedance_file(result: Result) -> dict[str, bytes]:
    """Every pile node's complex springs at every frequency, one row each. A footing has none."""
    if (frequency := result.arrays.get("impedance_frequencies")) is None:
        return {}
    frequencies, depths = np.meshgrid(frequency.values, result.tables["springs"]["depth"], indexing="ij")
    columns, units = {"frequency": frequencies.ravel(), "depth": depths.ravel()}, {"frequency": "Hz", "depth": "m"}
    for name, data in result.arrays.items():
        if name.startswith("impedance_") and data.values.ndim == 2:
            column = name.replace("impedance_", "k")
            columns[column], units[column] = data.values.ravel(), data.unit
    return {"impedance.csv": table_csv(Table("Impedance", columns, units))}


def _cell(value: Any) -> Any:
    if isinstance(value, str) and (value.lstrip().startswith(("=", "+", "-", "@")) or value.startswith(("\t", "\r"))):
        return f"'{value}"  # a spreadsheet would run it as a formula
    return "" if value != value else value
