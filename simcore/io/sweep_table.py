"""Read a sweep's table: a row for each case, and a column for each key that changes."""

import re
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from simcore.errors import InputError, blaming
from simcore.io.cases import bundled_models
from simcore.io.references import located
from simcore.io.sweep_keys import BASE, Key, anchored, find_key, read_value
from simcore.io.tables.cells import decimal_mark
from simcore.io.tables.grid import MAX_COLUMNS, Grid, parse_grid
from simcore.io.tables.headers import Column, simplified, split_unit
from simcore.io.tables.lines import is_comment, read_lines, split_header
from simcore.io.tables.notes import units_from_notes
from simcore.io.tables.table import MAX_TABLE_BYTES, TextTable

MAX_CASES = 20_000

_NAMES = ("name", "id", "label", "site", "名前", "名称", "号機")
_NOTE = re.compile(r"(?i)(notes?|comments?|remarks?)([\s._:(].*)?|備考", re.DOTALL)
_TOTAL = re.compile(r"(?i)((grand )?totals?|sum|average|合計|平均):?")
_FOOTNOTE = re.compile(r"(?i)\W*(units?|notes?|単位|注)\s*[:：]|※|all .* in ")
_BLANKS = ("", "-", "–", "—")

Line = tuple[int, list[str]]
KeyAndUnit = tuple[Key, str | None]


@dataclass
class Row:
    """One case of a sweep before it is built: what it changes, or why that cannot be read."""

    name: str = ""
    changes: dict[str, Any] = field(default_factory=dict)
    shown: dict[str, Any] = field(default_factory=dict)  # the same, with paths as they were written
    place: str = ""
    error: str | None = None


def read_rows(path: Path) -> list[Row]:
    """A fault of the header refuses the table; a fault in a row stays with that row."""
    with blaming(path):
        lines = read_lines(path, MAX_TABLE_BYTES)
        grid = parse_grid(lines, _key_named, MAX_CASES)
        if not grid.named:  # refuse the first header by its name, since that suggests the key
            for line in [line for line in lines if line.strip() and not is_comment(line)][:1]:
                _columns(grid.headers or split_header(line, grid.delimiter), [])
            raise InputError("holds no table. Start it with a header such as: name,turbine.mass,soil.file")
        body = _body(grid, lines)
        keys = _with_noted_units(_columns(grid.headers, body), grid)
        columns = {at: (key, key.factor(unit) if unit else 1.0) for at, (key, unit) in keys.items()}
    numeric = [at for at, (key, _) in columns.items() if key.takes_numbers]
    cells = (item for _, row in body for at in numeric if at < len(row) for item in row[at].rstrip("%").split(";"))
    table = TextTable(path, [line for line, _ in body], decimal_mark(cells))
    table.units = {key.dotted: unit or key.unit for key, unit in keys.values()}
    table.others = {header: [] for at, header in enumerate(grid.headers) if header and at not in keys}
    for message in grid.warnings:
        table.warn(message)
    table.report(f"{len(body)} row{'' if len(body) == 1 else 's'}")
    # Spreadsheets write the empty cells at a row's end. Where spaces part the cells, a gap would shift them.
    least = 0 if grid.delimiter.strip(" ") else len(grid.headers)
    return [_row(line, row, columns, range(least, len(grid.headers) + 1), table) for line, row in body]


def _body(grid: Grid, lines: list[str]) -> list[tuple[int, list[str]]]:
    """Each row with its line, without the totals and notes that close the table."""
    body = [(line, _joined_lists(row, grid.delimiter)) for line, row in zip(grid.lines, grid.rows, strict=True)]
    while len(body) > 1 and (label := _closing_label(body[-1][1])):
        number = body.pop()[0]
        grid.notes.append((number, lines[number - 1][:2000]))
        grid.warnings.append(f"line {number} was taken for {label} the rows above, and skipped.")
    if not body:
        raise InputError("has a header but no rows. Add a row for each case.")
    if len(body) > MAX_CASES:
        raise InputError(f"exceeds the limit of {MAX_CASES:,} rows or {MAX_COLUMNS} columns. Split the table.")
    return body


def _closing_label(cells: list[str]) -> str | None:
    first = next(filter(None, cells), "")
    return "a total of" if _TOTAL.fullmatch(first) else "a note on" if _FOOTNOTE.match(first) else None


def _row(line: int, cells: list[str], columns: dict[int, tuple[Key, float]], widths: range, table: TextTable) -> Row:
    row = Row(place=f"{table.path.name}, line {line}")
    given = [(*columns[at], cell) for at, cell in enumerate(cells) if at in columns and cell not in _BLANKS]
    row.name = next((cell for key, _, cell in given if key.dotted == "name"), "")
    try:
        if any(cells[widths[-1] :]) or len(cells) < widths[0]:
            raise InputError(f"has {len(cells)} cells under {widths[-1]} headers. Quote cells that hold a delimiter.")
        for key, factor, cell in given:
            if key.dotted == BASE:
                row.shown[BASE], row.changes[BASE] = cell, base_case(cell, table.path.parent)
            elif key.dotted != "name":
                row.shown[key.dotted] = value = read_value(key, cell, table.number, factor)
                row.changes[key.dotted] = anchored(key, value, table.path.parent)
    except InputError as error:
        row.error = error.message
    return row


def base_case(name: str, folder: Path) -> str:
    """A case file in `folder`, or else a bundled name."""
    path = located(name, folder, BASE)
    return name if name.lower() in bundled_models() and not path.is_file() else str(path)


def _key_named(cell: str) -> str | None:
    """A misspelt key in a known table counts, so that it is refused by its name."""
    name = split_unit(cell)[0]
    if simplified(name) in _NAMES:
        return "name"
    if not re.search(r"[,;|\t]|\.\S*\s+\w", name):
        with suppress(InputError):
            return name if find_key(name.partition(".")[0]) else None
    return None


def _joined_lists(cells: list[str], delimiter: str) -> list[str]:
    """Rejoin a list or table that was typed without quotes around it."""
    joined, depth = list[str](), 0
    for cell in cells:
        if depth > 0:
            joined[-1] += delimiter + cell
        else:
            joined.append(cell)
        if depth > 0 or cell.startswith(("[", "{")):
            depth = max(0, depth + sum(map(cell.count, "[{")) - sum(map(cell.count, "]}")))
    return cells if depth else joined


def _with_noted_units(keys: dict[int, KeyAndUnit], grid: Grid) -> dict[int, KeyAndUnit]:
    """Add the units that titles and comments state."""
    columns = {
        at: Column(key.dotted, key.unit, tuple(part for part in key.dotted.split(".") if not part.isdigit())[-1:])
        for at, (key, _) in keys.items()
        if float in key.types
    }
    noted = units_from_notes(grid.notes, {column: keys[at][1] for at, column in columns.items()}, grid.warnings)
    return keys | {at: (keys[at][0], noted[column]) for at, column in columns.items() if column in noted}


def _columns(headers: list[str], body: list[Line]) -> dict[int, KeyAndUnit]:
    """Each column's key and the unit in its header, by position."""
    columns: dict[int, KeyAndUnit] = {}
    for at, header in enumerate(headers):
        cells = [row[at] for _, row in body if at < len(row) and row[at] not in _BLANKS]
        if _NOTE.fullmatch(header) or not (split_unit(header)[0] or cells):
            continue
        try:
            columns[at] = _column(header, cells)
        except InputError as error:
            raise InputError(f"column {at + 1}: {error.message} A column headed `note` is left alone.") from None
        if [key.dotted for key, _ in columns.values()].count(dotted := columns[at][0].dotted) > 1:
            raise InputError(f"has two columns for {dotted}. Remove one, or head it `note`.")
    return columns


def _column(header: str, cells: list[str]) -> KeyAndUnit:
    name, unit = split_unit(re.sub(r"(?<=\w)\[(-?\d+)\]", r".\1", header))
    key = find_key("name" if simplified(name) in _NAMES else name)
    bare = [cell for cell in cells if not cell.startswith("{") and cell.lower() != "none"]
    if key.sections and not key.is_list and bare:
        if not key.takes_file or not all(Path(cell).suffix[1:2].isalpha() for cell in bare):
            raise InputError(
                f"{key.dotted} is a whole table, so it cannot be '{bare[0]:.40}'. Head the column with one of its "
                "keys, or with `name` if it names the cases."
            )
        key = find_key(f"{key.dotted}.file")
    return key, None if unit in _BLANKS else unit
