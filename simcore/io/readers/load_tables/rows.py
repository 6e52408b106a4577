"""One list of rows from the blocks of a file, each with all that its header, captions and labels say about it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

from simcore.case.loads.tables import INCOMPLETE
from simcore.errors import InputError
from simcore.io.readers.load_tables.blocks import NoHeader, split_blocks, turned
from simcore.io.readers.load_tables.captions import AMBIGUOUS, Stated, names_a_place, scales_the_values, statements_in
from simcore.io.readers.load_tables.headings import COLUMNS, LOAD_UNITS, UNNAMED, Heading, heading
from simcore.io.tables.cells import is_ambiguous, is_number, plain_characters, to_number
from simcore.io.tables.grid import Grid, Note
from simcore.io.tables.headers import Column, split_unit
from simcore.io.tables.lines import read_lines
from simcore.io.tables.notes import statements
from simcore.io.tables.table import MAX_TABLE_BYTES, Match, TextTable, table_of_grid
from simcore.io.tables.units import conversion
from simcore.io.tables.workbook import HIDDEN_ROWS
from simcore.notices import Implausible, Notice, as_notice, collect_warnings, warn

_HARMLESS = re.compile(
    r"(?i)\W*(?:n[or]\W*$|#|id\b|index|row|item|bin\b|class|section|station|node|member|time|seed|wind|v_?hub|"
    r"diameter|thickness|wall|yaw|azimuth|angle|direction|pitch|rpm|[dt] ?[(\[](?:mm|m|s)[)\]])"
)
_A_DURATION = re.compile(r"(?i)\W*(?:time|t ?[(\[]s)")  # beside cycles it may be their weight
_LIKE_A_LOAD = re.compile(r"(?i)moment|force|shear|tor[sq]|^\W*[Δd]?(?-i:[MF][a-zXYZ]{0,3})(?![a-z])")
_REMARKS = re.compile(r"(?i)comment|note|remark|ref|source|section|location|position|description")
_KINDS: dict[str | None, tuple[str]] = {"N": ("force",), "N·m": ("moment",)}  # as in "moments in kNm"
_ASSUMED = {"elevation": "m, assumed"}
_CONTINUED = ("elevation", "factor", "slope", "neq")  # an empty cell repeats the one above, as under a merged cell


@dataclass
class Row:
    line: int
    name: str
    loads: dict[Heading, float]  # in N and N·m, by headings that have no unit
    stated: dict[str, Stated]  # by its cells, or else by the text above it

    def get(self, subject: str) -> Any:
        """None where nothing is stated."""
        value, line = self.stated.get(subject, (None, 0))
        if value == AMBIGUOUS:
            raise InputError(f"line {line} states more than one {subject}. Keep one, or give each row its own.")
        return value

    def error(self, message: str) -> InputError:
        return InputError(f"line {self.line}: {message}")


@dataclass
class Rows:
    rows: list[Row] = field(default_factory=list)
    units: dict[str, str | None] = field(default_factory=dict)  # of each column, as the file wrote it
    unused: dict[str, list[str]] = field(default_factory=dict)


def read_rows(path: Path, *, of_fatigue: bool) -> Rows:
    with collect_warnings() as warnings:
        lines = read_lines(path, MAX_TABLE_BYTES, fill_merged=True)
    for notice in map(as_notice, warnings):  # a further row only adds a load, so it is no reason to doubt a pass
        warn(Notice(str(notice)) if notice.topic == HIDDEN_ROWS else notice)
    try:
        return _rows_of(path, lines, of_fatigue)
    except NoHeader:
        if not (exchanged := turned(lines)):
            raise
    try:
        return _rows_of(path, exchanged, of_fatigue)
    except InputError as error:
        raise InputError(f"with its rows and columns exchanged, {error.message}") from None


def _rows_of(path: Path, lines: list[str], of_fatigue: bool) -> Rows:
    blocks, footnotes = split_blocks(lines, of_fatigue=of_fatigue)
    title, found = blocks[0].grid.notes, Rows()
    stated = _stated_in(footnotes)
    below = stated.pop("elevation", None)
    for subject in ("name", "component", "fatigue"):  # a footnote that mentions these says nothing of the rows
        stated.pop(subject, None)
    seen, of_one_case = {text for _, text in title}, False
    for number, grid in enumerate(block.grid for block in blocks):
        headings = [heading(header, of_fatigue=of_fatigue) if header else None for header in grid.headers]
        own, new = _stated_over(grid, headings), [note for note in grid.notes if note[1] not in seen]
        if not any(one and one.quantity == "elevation" for one in headings):
            _require_heights(new, own, stated, below)
        if number and new and not own:
            own["name"] = Stated(new[-1][1], new[-1][0])
        if of_one_case and "name" in own:
            stated.pop("factor", None)  # it was that of the load case before
        of_one_case = "factor" in own and "name" in own if own.keys() & {"factor", "name"} else of_one_case
        stated = stated | own
        if grid.rows:
            notes = list(dict.fromkeys([*title, *grid.notes, *footnotes]))
            _Block(path, _without_rows_of_heights(replace(grid, notes=notes), headings), headings, stated).add_to(
                found, of_fatigue
            )
    return found


def _without_rows_of_heights(grid: Grid, headings: list[Heading | None]) -> Grid:
    """A row that holds only a height, above one that holds none, is that row's height."""
    columns = [at for at, one in enumerate(headings) if one and one.quantity == "elevation"]
    for at, row in product(columns[:1], range(len(grid.rows) - 2, -1, -1)):
        cells, below = grid.rows[row : row + 2]
        if cells[at] and not below[at] and sum(map(bool, cells)) == 1:
            below[at] = cells[at]
            del grid.rows[row], grid.lines[row]
    return grid


def _stated_over(grid: Grid, headings: list[Heading | None]) -> dict[str, Stated]:
    """By a block's captions, by its header's corner, and by a heading such as "cycles per year"."""
    line, cells = grid.header_lines[0], list(zip(grid.headers, headings, strict=True))
    corner = [(line, text) for text, one in cells if not one][:1]
    within = _stated_in([(line, text) for text, one in cells if one and (one.is_load or one.quantity == "cycles")])
    return _stated_in([*grid.notes, *corner]) | {name: within[name] for name in within.keys() & {"years", "cycles"}}


def _stated_in(notes: list[Note]) -> dict[str, Stated]:
    for line, text in notes:
        if scales_the_values(text):
            raise InputError(f"line {line} states a factor on the values: '{text:.60}'. Apply it, and remove the line.")
    return {subject: one for line, text in notes for subject, one in statements_in(text, line).items()}


def _require_heights(
    captions: list[Note], own: dict[str, Stated], before: dict[str, Stated], below: Stated | None
) -> None:
    """Where captions give the heights, one that is not understood must not leave its rows at the height before."""
    remedy = "Put a line such as 'Height 15.5 m' above each block, or add a column 'elevation [m]'."
    if below:
        raise InputError(f"line {below.line} states a height, but no rows follow it. {remedy}")
    for line, text in captions if "elevation" in before and "elevation" not in own else ():
        if names_a_place(text) or not own:
            raise InputError(f"line {line}: '{text:.60}' gives no height for the rows below it. {remedy}")


def _other_columns(path: Path, columns: list[tuple[str, list[str]]]) -> list[tuple[str, list[str]]]:
    """Without the one in which the export of an incomplete design says what it lacks."""
    for lack in (next(filter(None, cells)) for header, cells in columns if header == INCOMPLETE):
        warn(Implausible(f"{path.name} is marked as incomplete: '{lack:.200}'. Use the loads of a complete run."))
    return [(header, cells) for header, cells in columns if header != INCOMPLETE]


class _Block:
    """The cells of one block, converted."""

    def __init__(self, path: Path, grid: Grid, headings: list[Heading | None], stated: dict[str, Stated]) -> None:
        self.grid, self.stated = grid, stated
        columns = [list(map(_spaced, cells)) for cells in zip(*grid.rows, strict=True)]
        used = list(zip(grid.headers, headings, columns, strict=True))
        self.loads = {one.label: one for _, one, cells in used if one and one.is_load and any(cells)}
        texts = [(one.quantity, cells) for _, one, cells in used if one]
        self.names = [_continued(cells) for quantity, cells in texts if quantity == "name"]
        self.unit_cells = dict(texts).get("unit")
        self.others = _other_columns(path, [(header, cells) for header, one, cells in used if not one and any(cells)])
        self.labels = [(header, _continued(cells)) for header, cells in self.others if not _are_numbers(cells)]
        self.table = _converted(
            path, grid, [one if one and (one.label in self.loads or not one.is_load) else None for one in headings]
        )

    def add_to(self, found: Rows, of_fatigue: bool) -> None:
        self._check_other_columns(of_fatigue)
        numbers = {name: self._down(name) for name in (*_CONTINUED, "cycles") if name in self.table}
        labels_state: dict[str, dict[str, Stated]] = {}
        for at, line in enumerate(self.table.lines):
            text = ", ".join(cells[at] for cells in (*self.names, *(cells for _, cells in self.labels)))
            if text not in labels_state:
                labels_state[text] = _of_labels(text, line, of_fatigue)
            own = {subject: Stated(float(values[at]), line) for subject, values in numbers.items()}
            own["count"] = own.pop("cycles", Stated(None, line))
            own |= {"cycles": own.pop("neq")} if "neq" in own else {}
            row = Row(line, self._name(at, of_fatigue), {}, self.stated | labels_state[text] | own)
            row.loads = dict(self._loads(row, at, text))
            found.rows.append(row)
        found.units |= {name: unit or _ASSUMED.get(name) for name, unit in self.table.units.items()}
        found.unused |= {header: [] for header, cells in self.others if header and _are_numbers(cells)}

    def _name(self, at: int, of_fatigue: bool) -> str:
        """From the load case's column, or else the caption, or else such labels as "Mxy max"."""
        caption = self.stated.get("name", Stated("", 0)).value
        labels = [cells[at] for header, cells in self.labels if not (of_fatigue or _REMARKS.search(header))]
        choices = ([cells[at] for cells in self.names], [] if caption == AMBIGUOUS else [caption], labels)
        return next((" ".join(filter(None, words)) for words in choices if any(words)), "")

    def _down(self, name: str) -> list[float]:
        """A column's numbers. A factor belongs to its load case, so it does not run on into the next one."""
        values = self.table[name].tolist()
        for at in np.flatnonzero(np.isnan(values)).tolist():
            is_new_case = name == "factor" and any(cells[at] != cells[at - 1] for cells in self.names)
            if at == 0 or is_new_case:
                raise self.table.error(at, f"{name} is empty. Enter a number.")
            values[at] = values[at - 1]
        return values

    def _loads(self, row: Row, at: int, labels: str) -> Iterator[tuple[Heading, float]]:
        for label, one in self.loads.items():
            value, quantity = float(self.table[label][at]), one.quantity
            if quantity == UNNAMED:
                named = {other.quantity for other in self.loads.values()} - {UNNAMED}
                quantity = named.pop() if len(named) == 1 else row.get("component") or "moment"
                value *= self._scale(
                    row, one, quantity, f"{labels} [{self.unit_cells[at]}]" if self.unit_cells else labels
                )
            yield one._replace(quantity=quantity, unit=None), value

    def _scale(self, row: Row, column: Heading, quantity: str, labels: str) -> float:
        """For a column that names no component, the unit stands in the row, its header or the nearest caption."""
        wanted = LOAD_UNITS[quantity]
        if column.unit and not re.search(r"N", labels) and (factor := conversion(column.unit, wanted)):
            return factor
        notes = [note for note in self.grid.notes if note[0] < row.line][::-1]
        sources = [(row.line, labels), *([(row.line, column.unit)] if column.unit else [*notes, *self.grid.notes])]
        for statement in statements(sources):
            if "N" in statement.unit.upper() and (factor := conversion(statement.unit, wanted)):
                return factor
        raise row.error(f"column '{column.label}' names no unit that suits {quantity}. Add one such as [k{wanted}].")

    def _is_harmless(self, header: str, cells: list[str]) -> bool:
        is_index = not header and any(cells == [str(first + at) for at in range(len(cells))] for first in (0, 1))
        is_running_total = "cycles" in self.table and re.match(r"(?i)(ac)?cum", header)
        return bool(not _are_numbers(cells) or _HARMLESS.match(header) or is_index or is_running_total)

    def _check_other_columns(self, of_fatigue: bool) -> None:
        """A column of numbers that is not understood may hold a load, or in a fatigue table a weight or a count."""
        for header, cells in self.others:
            unit = split_unit(header)[1] or ""
            is_load = "N" in unit.upper() and any(conversion(unit, one) for one in ("N", "N·m"))
            is_weight = of_fatigue and _A_DURATION.match(header) and _are_numbers(cells)
            if not (is_load or is_weight) and self._is_harmless(header, cells):
                continue
            if is_load or of_fatigue or not header or _LIKE_A_LOAD.search(header):
                raise InputError(
                    f"line {self.table.header_line}: the column '{header or 'without a heading':.40}' holds numbers, "
                    "but its meaning is unknown. Remove it, or head it as one of: elevation, load case, factor, axial, "
                    "moment, shear, torsion, Mx to Fz, and for fatigue m, Neq, range, mean, cycles."
                )
            if all(0.9 <= (to_number(cell) or 0) <= 2 for cell in cells):
                self.table.warn(Implausible(f"the column '{header:.40}' may hold load factors. If so, head it factor."))
            else:
                self.table.warn(f"the column '{header:.40}' is not used.")


def _converted(path: Path, grid: Grid, headings: list[Heading | None]) -> TextTable:
    grid.warnings = []
    if any(one and one.quantity in ("cycles", "neq") and one.unit == "%" for one in headings):
        raise InputError("gives its cycles in percent. Give their numbers in the whole life.")
    table = table_of_grid(path, grid, [_match(one) if one else None for one in headings])
    loads = [at for at, one in enumerate(headings) if one and (one.is_load or one.quantity == "cycles")]
    for line, row in zip(grid.lines, grid.rows, strict=True) if table.mark is None and grid.delimiter != "," else ():
        for cell in (row[at] for at in loads if is_ambiguous(row[at])):
            raise InputError(
                f"line {line}: the point in '{cell}' may part thousands. Remove it if so, or else add a 0."
            )
    for warning in grid.warnings:
        if isinstance(warning, Implausible):
            raise InputError(f"its units are uncertain: {warning} State each column's unit in its header alone.")
    return table


def _match(one: Heading) -> Match | None:
    if one.quantity == UNNAMED:
        return Column(one.label), one.unit
    column = COLUMNS[one.quantity]
    return (
        None
        if column.text
        else (
            replace(column, name=one.label, aliases=(column.name, *column.aliases, *_KINDS.get(column.unit, ()))),
            one.unit,
        )
    )


def _of_labels(text: str, line: int, of_fatigue: bool) -> dict[str, Stated]:
    """A row's own words may give its slope and component, or say whether it is factored."""
    subjects = ("slope", "cycles", "component") if of_fatigue else ("factored",)
    return {subject: one for subject, one in statements_in(text, line).items() if subject in subjects}


def _spaced(cell: str) -> str:
    """With ordinary spaces, so that a no-break space does not make two load cases of one."""
    return " ".join(plain_characters(cell).split())


def _are_numbers(cells: list[str]) -> bool:
    return 2 * sum(map(is_number, cells)) > sum(map(bool, cells))


def _continued(cells: list[str]) -> list[str]:
    """An empty label continues the one above, as under a merged cell."""
    filled = [""]
    for cell in cells:
        filled.append(cell or filled[-1])
    return filled[1:]
