"""Rewrite the layouts whose header is not one line of names, so that the table parser can read them."""

import re
from collections.abc import Callable
from itertools import pairwise, zip_longest

from simcore.errors import InputError
from simcore.io.readers.load_tables.headings import Heading
from simcore.io.tables.cells import is_number, to_number
from simcore.io.tables.headers import split_unit
from simcore.io.tables.units import parse_unit

Cells = list[str]
Namer = Callable[[str], Heading | None]

_CORNER = re.compile(r"(?i)(?=.*\b(?:range|amplitude))(?=.*\bmean)")
_SLOPE_WORD = re.compile(r"(?:^|[\\/ ])m(?: ?\[-\]| ?=)?$|(?i:slope|wöhler)")
_INTERVAL = re.compile(r"(-?[\d.]+?) ?(?:to|\.\.+|[-–…]) ?(-?\d[\d.]*)")
_TOTAL = re.compile(r"(?i)(?:sum|total|Σ)\W*$")


def joined_header(upper: Cells, lower: Cells, named: Namer) -> Cells | None:
    """One header from a row of groups, such as "Design" or "My", and the row of names or slopes below it."""
    if 2 * sum(parse_unit(cell) is not None for cell in lower if cell) >= sum(map(bool, lower)):
        return None  # a row of units, which the table parser folds in itself
    cells, group = [], ""
    for above, below in zip_longest(upper, lower, fillvalue=""):
        group = above or group
        cells.append(_under_group(group, below, named) or _either(above, below, named))
    known, *before = (_known(row, named) for row in (cells, upper, lower))
    has_loads = any(named(cell) for cell in lower if cell) and any(one.is_load for one in known)
    is_better = all(len(known) > len(other) or _with_units(known) > _with_units(other) for other in before)
    return cells if has_loads and is_better and not any(map(is_number, upper)) else None


def _under_group(group: str, below: str, named: Namer) -> str | None:
    """The heading of a load, from "My" over "m = 4" or from "Moments [kNm]" over "Mx"."""
    own, (name, unit) = named(below), split_unit(group)
    if not group or not below or (own and not own.is_load):
        return None
    ending = f" [{unit}]" if unit and parse_unit(unit) and not (own and own.unit) else ""
    choices = (f"{name if ending else group} {below}{ending}", f"{below}{ending}")
    return next((text for text in choices if (one := named(text)) and one.is_load), None)


def _known(cells: Cells, named: Namer) -> list[Heading]:
    return list({one.meaning: one for cell in cells if cell and (one := named(cell))}.values())


def _with_units(headings: list[Heading]) -> int:
    return sum(one.is_load and one.unit is not None for one in headings)


def _either(above: str, below: str, named: Namer) -> str:
    if above and below and parse_unit(below):
        return f"{above} [{below.strip('()[]')}]"
    return above if not below or (above and named(above) and not named(below)) else below


def with_named_slopes(cells: Cells, above: Cells) -> Cells | None:
    """A header whose columns are headed by bare slopes, as in `height \\ m, 3, 4, 5`."""
    slopes = [to_number(cell) or 0.0 for cell in cells if is_number(cell)]
    are_slopes = len(slopes) > 1 and slopes[0] >= 3 and slopes[-1] <= 16 and all(a < b for a, b in pairwise(slopes))
    if not are_slopes or is_number(cells[0]) or not any(map(_SLOPE_WORD.search, (*cells, *above))):
        return None
    first = re.sub(r" ?\\.*", "", cells[0])
    return [first, *(f"m={to_number(cell):g}" if is_number(cell) else cell for cell in cells[1:])]


def matrix_headers(cells: Cells, above: Cells) -> Cells | None:
    """For the top row of a Markov matrix: the headings of its rows, of its columns, and of its cells."""
    corner, *values = list(filter(None, cells)) or [""]
    if not values or not all(is_number(_outer(cell)) or _TOTAL.match(cell) for cell in values):
        return None
    across = next(filter(None, above[1:]), "")
    if not _CORNER.match(corner) and not _CORNER.match(f"{corner} {across}"):
        return None
    names = corner.split("\\") if _CORNER.match(corner) else [corner, across]
    if len(names) != 2:
        raise InputError(f"'{corner:.40}' leaves open which are the rows. Write Range \\ Mean [kN·m], rows first.")
    unit = split_unit(names[1])[1] or split_unit(names[0])[1]
    return [*(f"{name} [{unit}]" if unit and not split_unit(name)[1] else name for name in names), "cycles"]


def matrix_rows(top: Cells, cells: Cells) -> list[Cells]:
    """A row of a Markov matrix as one row for each cell, under `matrix_headers`. An empty cell has no cycles."""
    first = next(at for at, cell in enumerate(top) if cell)
    pairs = list(zip_longest(top, cells, fillvalue=""))[first + 1 :]
    pairs = [(across, count) for across, count in pairs if count.strip("-") and not _TOTAL.match(across)]
    return [[_outer(cells[first]), _outer(across), count] for across, count in pairs if not _TOTAL.match(cells[first])]


def _outer(cell: str) -> str:
    """Of a bin such as `5 to 10`, the end that is further from zero."""
    ends = _INTERVAL.fullmatch(cell)
    return max(ends.groups(), key=lambda end: abs(to_number(end) or 0.0)) if ends else cell


def transposed(rows: list[Cells], named: Namer) -> list[Cells] | None:
    """A table with a row for each force and a column for each load case, the other way round, below its title."""
    start = next((at for at, row in enumerate(rows) if any(row[1:]) and named(row[0])), len(rows))
    if 0 < start < len(rows) and sum(map(bool, rows[start - 1][1:])) > 1:
        start -= 1
    body = [row for row in rows[start:] if any(row[1:])]
    if sum(bool((one := named(row[0])) and one.is_load) for row in body) < 2:
        return None
    if not any(map(is_number, body[0][1:])) or named(body[0][0]) is None:
        body[0] = ["load case", *("" if re.fullmatch(r"(?i)units?", cell) else cell for cell in body[0][1:])]
    titles = rows[:start] + [row for row in rows[start:] if not any(row[1:])]
    return titles + [list(column) for column in zip_longest(*body, fillvalue="")]
