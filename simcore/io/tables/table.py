"""Tables with named columns, from text or a workbook. docs/tables.md gives the rules.

table = read_table(path, [
    Column("thickness", "m", ("h", "layer thickness")),     # mm, ft... are converted to m
    Column("damping", "", required=False, blanks=True),     # a ratio: % is divided by 100; empty cells are NaN
    Column("angle", "deg", ("alpha",), needs_unit=True),    # refused unless the file states a unit
    Column("name", text=True, required=False),
])
table["thickness"]                  # an array of floats (of str for a text column)
"damping" in table                  # False if an optional column is absent or wholly empty
table.units["angle"]                # the unit as the file wrote it, or None
table.report("4 layers, 25 m deep") # the line that tells the user what was understood
raise table.error(3, "thickness must be positive. Correct it.")     # names the file and the line of row 3
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

import numpy as np

from simcore.arrays import Array
from simcore.errors import InputError, blaming
from simcore.io.tables.cells import decimal_mark, is_ambiguous, is_number, plain_characters, to_number
from simcore.io.tables.grid import MAX_COLUMNS, Grid, Note, parse_grid
from simcore.io.tables.headers import Column, match_header, split_unit
from simcore.io.tables.lines import read_lines
from simcore.io.tables.notes import units_from_notes
from simcore.io.tables.units import conversion
from simcore.notices import Implausible, understood, warn

__all__ = ["Column", "TextTable", "read_table"]

MAX_TABLE_BYTES = 32 * 2**20
MAX_ROWS = 200_000

Match = tuple[Column, str | None]  # a column, and the unit in its header

_BLANKS = ("", "-", "--", "–", "—", "―", "－", "n/a", "N/A", "NA")
_SUMMARY = re.compile(
    r"(?i)\W*(?:(?:grand |sub-? ?|weighted )?(?:totals?|sum|summe|average|avg|vs ?30)\b.*|Σ|[合小総总]?[計计]|平均値?|"
    r"(?:mean|median|max(?:imum)?|min(?:imum)?|st(?:andar)?d\.? ?(?:dev\w*)?|最[大小])(?: ?values?|値)?\W*)"
)
_WITH_UNIT = re.compile(r"([-+]?[\d.,]{1,30}(?:[eE][-+]?\d{1,3})?) ?([^\d\s.,+-].{0,20})")
_RANGE = re.compile(r"(?:>=?|≥)\s*(.+)|(-?[\d.,]+)\s*(?:\+|以深|(?:[~〜—-]|to)\s*(.*))")


@dataclass
class TextTable:
    path: Path
    lines: list[int]  # of each row, from 1
    mark: str | None  # the decimal mark, where the cells prove it
    columns: dict[str, Array] = field(default_factory=dict)
    units: dict[str, str | None] = field(default_factory=dict)
    others: dict[str, list[str]] = field(default_factory=dict)  # the columns that nobody asked for, by header
    headers: dict[str, str] = field(default_factory=dict)  # of each column, as written but for the unit
    assumed: dict[str, str] = field(default_factory=dict)  # the unit of a column for which the file states none
    header_line: int = 1
    notes: list[Note] = field(default_factory=list)  # titles, comments and footnotes
    summaries: list[Note] = field(default_factory=list)  # the labels of skipped rows such as Total

    def __getitem__(self, name: str) -> Array:
        return self.columns[name]

    def __contains__(self, name: str) -> bool:
        return name in self.columns

    def __len__(self) -> int:
        return len(self.lines)

    def error(self, row: int, message: str) -> InputError:
        """An error about a row, counted from 0."""
        return InputError(f"line {self.lines[row]}: {message}", self.path)

    def warn(self, message: str) -> None:
        """A warning that names the file, and keeps its rank."""
        warn(type(message)(f"{self.path.name}: {message}"))

    def warn_of_others(self, known: Sequence[Column]) -> None:
        if self.others:
            unused = ", ".join(f"'{header:.40}'" for header in list(self.others)[:20])
            subject = f"columns {unused} are" if len(self.others) > 1 else f"column {unused} is"
            self.warn(f"the {subject} not used. The known columns are: {', '.join(column.name for column in known)}.")

    def number(self, cell: str) -> float | None:
        """A cell's value, or None if it is not a number."""
        if is_ambiguous(cell) and (self.mark or ".") not in cell:
            if self.mark is None:
                raise InputError(
                    f"'{cell}' may hold a decimal comma or a thousands separator. Write it with a decimal point, "
                    "or without the separator.",
                    self.path,
                )
            self.warn(f"'{'.' if self.mark == ',' else ','}' was read as a thousands separator.")
        return to_number(cell, self.mark or ".")

    def report(self, totals: str) -> None:
        """State what was understood: the reader's `totals`, the lines that hold them, and each column's unit."""
        units = {name: unit or self.assumed.get(name) for name, unit in self.units.items()}
        columns = ", ".join(f"{name} [{unit}]" if unit else name for name, unit in units.items())
        unused = f"; not used: {', '.join(name[:40] for name in self.others):.200}" if self.others else ""
        understood(self.path, f"{totals} (lines {self.lines[0]}–{self.lines[-1]}); {columns}{unused}")


def read_table(
    path: Path,
    columns: Sequence[Column] = (),
    *,
    others: Literal["warn", "keep", "ignore"] = "warn",
    positional: bool = False,
    max_rows: int = MAX_ROWS,
    fill_merged: bool = False,
) -> TextTable:
    """Read the wanted `columns` of the table at `path`, which may end in `#sheet`.

    Columns that nobody asked for come back as text in `table.others`, with a warning unless `others` is "keep" or
    "ignore". With `positional`, a file that has no header holds the columns in the order given. With
    `fill_merged`, a workbook's cell that is merged over several rows holds in each of them.
    """
    path, wanted = Path(path), tuple(columns)

    def names(header: str) -> str | None:
        return next((column.name for column, _ in match_header(header, wanted)), None)

    with blaming(path):
        lines = read_lines(path, MAX_TABLE_BYTES, fill_merged=fill_merged)
        grid = parse_grid(lines, names if wanted else None, max_rows)
        if not grid.named:
            _supply_header(grid, lines, wanted, positional)
        matches = _match_columns(grid.headers, wanted)
        summaries = _keep_rows(grid, lines, matches)
        table = table_of_grid(path, grid, matches, max_rows, all_numeric=others == "keep")
        table.summaries = summaries
        table.assumed = {column.name: f"{column.unit}, assumed" for column in wanted if column.unit}
        if missing := [column.name for column in wanted if column.required and column.name not in table]:
            present = ", ".join(header[:40] for header in grid.headers[:20] if header)
            raise InputError(f"has no column '{missing[0]}' (it has: {present}). Add it, or correct the header.")
    for message in grid.warnings:
        table.warn(message)
    if others == "warn":
        table.warn_of_others(wanted)
    return table


def table_of_grid(
    path: Path, grid: Grid, matches: list[Match | None], max_rows: int = MAX_ROWS, *, all_numeric: bool = False
) -> TextTable:
    """Convert the cells of rows that all have the header's width. `matches` holds each header's column and unit."""
    if len(grid.rows) > max_rows or len(grid.headers) > MAX_COLUMNS:
        raise InputError(f"exceeds the limit of {max_rows:,} rows or {MAX_COLUMNS} columns. Shorten the table.")
    numeric = [at for at, match in enumerate(matches) if (not match[0].text if match else all_numeric)]
    table = TextTable(path, grid.lines, decimal_mark(row[at] for row in grid.rows for at in numeric))
    table.header_line, table.notes = min(grid.header_lines, default=1), grid.notes
    _fill(table, grid, matches)
    return table


def _supply_header(grid: Grid, lines: list[str], columns: Sequence[Column], positional: bool) -> None:
    """Name the columns by position, where the reader allows it and no line is plainly a header."""
    if not grid.rows:
        raise InputError("holds no table that can be read: the format is unknown. Check that it is the right file.")
    above = [(number, lines[number - 1][:2000]) for number in grid.header_lines]
    is_title = not above or grid.delimiter == " " or above[0][1].lstrip().startswith(("#", "!", "%"))
    if positional and is_title and len(grid.numeric) == sum(map(bool, grid.rows[0])) <= len(columns):
        by_position = dict(zip(grid.numeric, (column.name for column in columns), strict=False))
        grid.headers = [by_position.get(at, "") for at in range(grid.numeric[-1] + 1)]
        grid.notes += [(number, f"units: {text}" if text.count("(") > 1 else text) for number, text in above]
        for number, _ in above[:1]:
            taken = ", ".join(by_position.values())
            grid.warnings.append(Implausible(f"line {number} names no known column, so they are taken as: {taken}."))
    elif not grid.headers:
        names = ", ".join(column.name for column in columns if column.required) or "name, value"
        raise InputError(f"has no header that names its columns. Start the table with a line such as: {names}.")


def _match_columns(headers: list[str], columns: Sequence[Column]) -> list[Match | None]:
    """A symbol with two meanings takes the one that no other header has."""
    choices = [match_header(header, columns) for header in headers]
    certain = {choice[0][0] for choice in choices if len(choice) == 1}
    return [next(iter([match for match in choice if match[0] not in certain] or choice), None) for choice in choices]


def _keep_rows(grid: Grid, lines: list[str], matches: list[Match | None]) -> list[Note]:
    """Leave rows of the header's width, without footnotes and summaries. Returns the labels of the summaries."""
    width, rows, summaries = len(grid.headers), list(zip(grid.lines, grid.rows, strict=True)), []
    while len(rows) > 1 and _is_footnote(rows[-1][1], grid):
        number = rows.pop()[0]
        grid.notes.append((number, lines[number - 1][:2000]))
        grid.warnings.append(f"line {number} was taken for a note and not a row: {lines[number - 1].strip():.60}")
    while rows and _SUMMARY.fullmatch(label := _label(rows[-1][1], matches)):
        summaries.append((number := rows.pop()[0], label))
        warning = f"line {number} was taken for a summary ('{label:.40}') of the other rows, and skipped."
        grid.warnings.append(Implausible(warning))
    grid.lines, grid.rows = [], []
    for number, cells in rows:
        label = _label(cells, matches)
        if " " not in label and _SUMMARY.fullmatch(label):
            raise InputError(f"line {number}: '{label}' looks like a summary among the rows. Remove or rename it.")
        if any(cells[width:]) or (len(cells) < width and not grid.delimiter.strip(" ")):
            remedy = (
                "With decimal commas, separate cells by semicolons." if grid.delimiter == "," else "Correct the row."
            )
            raise InputError(f"line {number} has {len(cells)} cells under {width} headers. {remedy}")
        grid.lines.append(number)
        grid.rows.append(cells[:width] + [""] * (width - len(cells)))
    if not grid.rows:
        raise InputError("has a header but no rows. Add the values.")
    return summaries


def _label(cells: list[str], matches: list[Match | None]) -> str:
    """A row's first cell; if that is empty, its first outside the columns of quantities."""
    labels = [cell for cell, match in zip(cells, matches, strict=False) if cell and not (match and match[0].unit)]
    first = next(filter(None, cells), "")
    return (labels[0] if labels and not cells[0] and is_number(first) else first)[:80]


def _is_footnote(cells: list[str], grid: Grid) -> bool:
    filled = [cell for cell in cells if cell]
    if len(grid.headers) == 1 or not filled or re.match(r"[-+.]?\d(?!\))", plain_characters(filled[0])):
        return False
    numbers = sum(bool(re.match(r"[-+.]?\d|#", plain_characters(cell))) for cell in filled[1:])
    is_prose = not grid.delimiter.strip(" ") and len(cells) != len(grid.headers) and 2 * numbers < len(filled)
    return is_prose or not numbers


def _set_aside(table: TextTable, header: str, at: int, cells: list[str]) -> None:
    """Keep a column that nobody asked for. It may state the table's unit, or hold a remark that does."""
    if re.fullmatch(r"(?i)units?|[単单]位", header) and len(set(cells) - {""}) == 1:
        table.notes.append((table.lines[0], f"unit: {max(cells)}"))
        return
    if not header:
        remarks = zip(table.lines, cells, strict=True)
        table.notes += [(line, cell) for line, cell in remarks if cell and not is_number(cell)][:100]
    elif not any(cells) and not is_number(header):
        table.notes.append((table.header_line, header))
    if any(cells):
        table.others[header if header and header not in table.others else f"column {at + 1}"] = cells


def _fill(table: TextTable, grid: Grid, matches: list[Match | None]) -> None:
    used = []
    for at, (header, match) in enumerate(zip(grid.headers, matches, strict=True)):
        cells = [row[at] for row in grid.rows]
        if match is None:
            _set_aside(table, header, at, cells)
        elif match[0].required or any(cells):
            used.append((header, *match, cells))
    stated = {
        column: unit or _unit_in(cells)
        for _, column, unit, cells in used
        if column.unit is not None and not column.text
    }
    noted = units_from_notes(table.notes, stated, grid.warnings)
    for header, column, unit, cells in used:
        if unit is None and column in noted:
            unit = noted[column]
        values = {column.name: np.array(cells, dtype=object)} if column.text else _numbers(table, column, unit, cells)
        for name, array in values.items():
            _add(table, name, split_unit(header)[0], unit or stated.get(column), array)


def _unit_in(cells: list[str]) -> str | None:
    """The unit of the first cell such as `35 mm`."""
    quantities = (
        _WITH_UNIT.fullmatch(plain_characters(cell)) for cell in cells if not cell[-1:].isdigit() or "/" in cell
    )
    return next((one[2] for one in quantities if one and conversion(one[2], one[2]) and one[2] != "%"), None)


def _add(table: TextTable, name: str, header: str, unit: str | None, values: Array) -> None:
    if name not in table:
        table.columns[name], table.units[name], table.headers[name] = values, unit, header
    elif name == "name":
        table.columns[name] = np.array([f"{a} {b}".strip() for a, b in zip(table[name], values, strict=True)], object)
    elif values.dtype == object or unit == table.units[name] or not np.allclose(table[name], values, 0.01, 0, True):
        raise InputError(
            f"line {table.header_line} has two columns for '{name}': '{table.headers[name]:.40}' and '{header:.40}'. "
            "Remove or rename one."
        )


def _numbers(table: TextTable, column: Column, unit: str | None, cells: list[str]) -> dict[str, Array]:
    """The column in its own unit; with ranges in it, their starts and their ends."""
    in_cells = _unit_in(cells)
    if unit is None and in_cells is None and column.needs_unit:
        raise InputError(f"column '{column.name}' names no unit. Add it to the header: {column.name} ({column.unit})")
    factor = 1.0 if unit is None or column.unit is None else conversion(unit, column.unit)
    if factor is None:
        raise InputError(
            f"column '{column.name}' has the unit '{unit}', which is unknown or does not suit it. "
            f"Give it {f'in {column.unit}' if column.unit else 'as a fraction or in %'}."
        )

    def value(row: int, cell: str) -> float:
        if column.blanks and cell in _BLANKS:
            return np.nan
        number, scale = table.number(cell), factor
        if number is None and column.unit is not None and (quantity := _WITH_UNIT.fullmatch(plain_characters(cell))):
            scale = conversion(quantity[2], column.unit) or 0.0
            number = table.number(quantity[1]) if scale else None
        elif (
            number and in_cells and unit is None and column.unit and conversion(in_cells, column.unit) not in (1, None)
        ):
            raise table.error(row, f"{column.name} has no unit here, but {in_cells} elsewhere. Put it in the header.")
        if number is None or abs(number) > 1e100:
            problem = f"'{cell:.40}', which is not a finite number" if cell else "empty"
            raise table.error(row, f"{column.name} is {problem}. Enter a number.")
        return number * scale

    ranges = [None if is_number(cell) else _RANGE.fullmatch(plain_characters(cell)) for cell in cells if column.ends]
    if not column.ends or not any(ranges):
        return {column.name: np.array([value(row, cell) for row, cell in enumerate(cells)])}
    starts = [value(row, one[1] or one[2] if one else cells[row]) for row, one in enumerate(ranges)]
    ends = [value(row, one[3] or "") if one else np.nan for row, one in enumerate(ranges)]
    return {column.name: np.array(starts), column.ends: np.array(ends)}
