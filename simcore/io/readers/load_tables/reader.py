"""Read the file of one [[design.loads]] table. It may give many load cases."""

from pathlib import Path
from typing import Any

from simcore.case.base import plain
from simcore.case.loads.tables import MAX_LOAD_TABLES, LoadTable
from simcore.errors import InputError, blaming
from simcore.io.openfast.output import is_output
from simcore.io.openfast.tower_loads import output_load_tables, refuse_output_keys
from simcore.io.readers.load_tables.captions import Stated
from simcore.io.readers.load_tables.extremes import extreme_tables
from simcore.io.readers.load_tables.fatigue import fatigue_tables
from simcore.io.readers.load_tables.rows import Row, read_rows
from simcore.io.references import NamedFile, validated
from simcore.io.tables.table import TextTable
from simcore.io.tables.workbook import split_sheet

Keys = dict[str, Any]


def read_load_tables(file: NamedFile) -> list[Keys]:
    path, keys = file.path, file.keys
    entry = _entry(file)
    keys |= {"kind": entry.kind} if "kind" in keys else {}
    keys |= {"axes": entry.axes} if entry.axes else {}
    if is_output(path):
        tables = output_load_tables(file, entry)
    else:
        refuse_output_keys(file)
        tables = _from_table(file, entry)
    for name in [name for name, value in keys.items() if name in ("axes", "datum", "elevation") or value == "column"]:
        del keys[name]
    if entry.kind != "fatigue":
        keys.setdefault("part_of", entry.name or _distinct_name(file))
    for table in tables:
        table["name"] = (": ".join(filter(None, (entry.name, table["name"]))) or _stem(path))[:200]
        validated(LoadTable, keys | table, path)
    return tables


def _from_table(file: NamedFile, entry: LoadTable) -> list[Keys]:
    with blaming(path := file.path):
        found = read_rows(path, of_fatigue=entry.kind == "fatigue")
        if not found.rows:
            raise InputError("has a header but no rows. Add the values.")
        _place(found.rows, entry)
        tables = (fatigue_tables if entry.kind == "fatigue" else extreme_tables)(found.rows, file.keys, path.name)
        if len(tables) > MAX_LOAD_TABLES:
            raise InputError(f"holds over {MAX_LOAD_TABLES} load cases. Keep those that may govern.")
    report = TextTable(path, [row.line for row in found.rows], None, units=found.units, others=found.unused)
    report.report(_totals(tables, file.keys, len(found.rows)))
    return tables


def _entry(file: NamedFile) -> LoadTable:
    """The keys beside the file, validated before they steer its reading."""
    given = {name: value for name, value in file.keys.items() if not (name.endswith("factor") and value == "column")}
    try:
        return LoadTable.from_dict(given | {"file": file.path.name})
    except InputError as error:
        raise InputError(f"{file.table}: {error.message}") from None


def _place(rows: list[Row], entry: LoadTable) -> None:
    """Count the elevations from the ground or seabed. A file of loads at one height may leave that to the case."""
    for row in rows:
        if entry.elevation:
            if "elevation" in row.stated and (len(entry.elevation) > 1 or row.get("elevation") != entry.elevation[0]):
                raise row.error("the case has both a file and elevation, and the file gives its own. Keep one.")
            height = entry.elevation[0]
        elif (height := row.get("elevation")) is None:
            raise row.error(
                "it has no column 'elevation', and no caption such as 'Height 15.5 m'. Add one; or, if all the loads "
                "act at one height, give that as elevation in [[design.loads]]."
            )
        row.stated = row.stated | {"elevation": Stated(round(height + (entry.datum or 0.0), 9) + 0.0, row.line)}


def _stem(path: Path) -> str:
    file, sheet = split_sheet(path)
    return file.stem if sheet is None else f"{file.stem}, {sheet}"


def _distinct_name(file: NamedFile) -> str:
    """The file's name, with its place in the case where another table might have the same."""
    name, given = file.path.name, plain(file.case["design"]["loads"])
    alike = sum(str(table).count(split_sheet(file.path)[0].name) > 0 for table in given if not _is_typed(table))
    return f"{name:.170} ({file.table})" if alike > 1 else name[:200]


def _is_typed(table: Any) -> bool:
    return isinstance(table, dict) and not (table.get("file") or table.get("part_of"))


def _totals(tables: list[Keys], keys: Keys, rows: int) -> str:
    heights = {height for table in tables for height in table["elevation"]}
    largest = max(abs(moment) for table in tables for moment in table["moment"]) / 1e6
    span = f"from {min(heights):g} to {max(heights):g} m" if len(heights) > 1 else f"at {min(heights):g} m"
    if "counts" in tables[0]:
        return f"a Markov matrix of {rows} rows {span}, largest range {largest:.4g} MN·m"
    if "slope" in keys:
        return f"ranges for m = {keys['slope']:g} and {keys['cycles']:g} cycles {span}, up to {largest:.4g} MN·m"
    return f"{len(tables)} load case{'s' if len(tables) > 1 else ''} {span}, largest moment {largest:.4g} MN·m"
