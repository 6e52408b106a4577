"""Find each table of a case that names a file, and put the file's content in its place.

The case is nested dictionaries here, not yet validated. Keys of the wrong type are left for validation.
"""

from os import PathLike
from pathlib import Path
from typing import Any, get_origin

from simcore.case.base import fields_at, nested_types, plain, stands_for
from simcore.case.model import Case
from simcore.errors import InputError
from simcore.io.references import NamedFile, located, table_of
from simcore.io.tables.workbook import with_sheet
from simcore.lazy import Lazy

# Each reader takes a NamedFile, and returns the keys that the file gives; for a list of tables it may return several.
READERS = {
    "turbine.rotor.blade": "rotor:read_blade",
    "operation.thrust_curve": "rotor:read_thrust_curve",
    "operation.wind_file": "rotor:read_wind_file",
    "combination.maxima": "maxima:read_maxima",
    "foundation.p_y": "p_y:read_p_y",
    "turbine.rotor.polar": "rotor:read_airfoil",
    "turbine.rotor.polars": "rotor:read_airfoil",
    "sea.scatter": "scatter:read_scatter",
    "design.site.sea_states": "scatter:read_sea_states",
    "soil": "soil_tables:read_soil",
    "soil.curves": "soil_tables:read_curve",
    "foundation": "soil_tables:read_pile_stations",
    "foundation.table": "soil_tables:read_spring_table",
    "earthquake": "loads:read_spectrum",
    "wind.profile": "loads:read_profile",
    "tower": "turbine:read_tube",
    "substructure": "turbine:read_tube",
    "turbine": "turbine:fill_from_turbine",  # It fills in only what those above leave open.
    "design.loads": "load_tables.reader:read_load_tables",  # OpenFAST's heights need the turbine's water depth
    "design.bolt_loads": "load_tables.reader:read_load_tables",
    "forces": "loads:read_history",
}


def read_files(data: dict[str, Any], folder: Path) -> None:
    """Change `data` in place, with paths counted from `folder`. Doing it twice changes nothing."""
    for dotted in READERS:
        *parents, name = dotted.split(".")
        holder = data
        for parent in parents:
            holder = table_of(holder, parent) or {}
        if holder.get(name) is None:
            continue
        field, given = fields_at(Case, dotted)[0], holder[name]
        if not any(get_origin(kind) is tuple for kind in nested_types(field.annotation)):
            (holder[name],) = _read(given, dotted, dotted, data, folder)
        elif isinstance(given, list | tuple) or parents:
            items = given if isinstance(given, list | tuple) else [given]
            if all(len(items) <= getattr(limit, "max_length", len(items)) for limit in field.metadata):
                read = (_read(item, dotted, f"{dotted}[{index}]", data, folder) for index, item in enumerate(items))
                holder[name] = [table for tables in read for table in tables]


def _read(given: Any, dotted: str, label: str, data: dict[str, Any], folder: Path) -> list[Any]:
    """The tables that `given` stands for. Within another table, a file's name will do for its own."""
    is_name = "." in dotted and isinstance(given, str | PathLike)
    table = {"file": given} if is_name else table_of({label: given}, label)
    if table is None or table.get("file") is None:
        return [given]
    keys = {name: value for name, value in table.items() if value is not None}
    rule = stands_for(Case, f"{dotted}.file")
    for name in rule.fills if rule else ():
        if name in keys and not (isinstance(listed := plain(keys.pop(name)), list) and not listed):
            raise InputError(f"{label} has both a file and {name}. Keep one.")
    path = with_sheet(located(keys.pop("file"), folder, f"{label}.file"), keys.pop("sheet", None))
    content = Lazy(f"simcore.io.readers.{READERS[dotted]}")(NamedFile(path, keys, label, data, folder))
    return [keys | one for one in (content if isinstance(content, list) else [content])]
