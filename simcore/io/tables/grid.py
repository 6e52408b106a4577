"""The one table parser: it sorts a file's lines into a header, rows of cells, and notes.

The header is the line that names most of the columns that the reader knows. Where no line names any, as in most
records, the rows are the run of numbers in the file, and the header is the line above it if that lines up with them.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import islice

from simcore.errors import InputError
from simcore.io.tables.cells import is_number, is_value
from simcore.io.tables.headers import split_unit
from simcore.io.tables.lines import DELIMITERS, is_comment, likely_delimiter, split_header, split_line, split_numbers
from simcore.io.tables.units import conversion, parse_unit
from simcore.notices import Implausible

MAX_TITLE_LINES = 500
MAX_COLUMNS = 500
MAX_CELLS = 10_000_000
SAMPLE_LINES = 60

Namer = Callable[[str], str | None]  # the column that a header cell names, if the reader knows it
Note = tuple[int, str]  # a line's number from 1, and its text

_UNIT_LABEL = re.compile(r"(?i)^\W*(units?|単位|单位)(\s*:\s*|\W*$)")
_TWO_HEADERS = re.compile(r"[)\]]\s*[,;][^,;(\[]{1,80}[(\[]")  # as one cell, "time [s],M [kNm]" would name the time
_SCALE = re.compile(
    r"(?i)(?:scal(?:e|ing)[ _]factor|multipl(?:ier|y\b.{0,30}\bby)|倍率)\W{0,6}(?!1(?:\.0*)?(?![\d.e]))\d"
)


@dataclass
class Grid:
    delimiter: str
    headers: list[str] = field(default_factory=list)  # each with any unit from a row of units; empty if there are none
    header_lines: list[int] = field(default_factory=list)
    named: bool = False  # whether the reader knows any of the headers
    numeric: list[int] = field(default_factory=list)  # if it does not: the positions of the columns of numbers
    rows: list[list[str]] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)  # of each row, from 1
    notes: list[Note] = field(default_factory=list)  # titles and comments
    warnings: list[str] = field(default_factory=list)

    def holds_values(self, cells: list[str]) -> bool:
        """Whether a line's cells are a row of the numeric columns."""
        values = [cells[at] for at in self.numeric if at < len(cells) and cells[at]]
        return bool(values) and all(map(is_value, values))


def parse_grid(lines: list[str], names: Namer | None, max_rows: int) -> Grid:
    """Sort `lines`, from `read_lines`. `names` tells which column a header cell names; None seeks a run of numbers."""
    top = list(islice((at for at, line in enumerate(lines) if _is_filled(line)), MAX_TITLE_LINES))
    grid = (names and _by_names(lines, top, names)) or _by_numbers(lines, top)
    if grid.headers:
        _stack_header(grid, lines, top, names)
    start = grid.lines.pop() - 1 if grid.lines else max(grid.header_lines, default=len(lines))
    grid.notes = [(at + 1, lines[at][:2000]) for at in top if at < start and at + 1 not in grid.header_lines]
    _read_rows(grid, lines, start, max_rows)
    if grid.named and names:
        _take_numbered_rows(grid, lines, names)
    _report_skipped(grid)
    return grid


def _is_filled(line: str) -> bool:
    return bool(line.strip(' \t,;"|\u3000\xa0\x0c'))


def _by_names(lines: list[str], top: list[int], names: Namer) -> Grid | None:
    """The header is the line that names most columns; then one that lines up with the rows; then one without a #."""
    best, grid = (0, False, False), None
    body_delimiter = likely_delimiter(_sample(lines))
    uncommented = [at for at in top if not is_comment(lines[at]) or re.match(r"#\d", lines[at])]
    for at in top[:200]:
        below = [lines[row][:20_000] for row in uncommented if row > at][:5]
        for score, delimiter, cells in _as_header(lines[at], at in uncommented, below, body_delimiter, names):
            if score > best:
                best, grid = score, Grid(delimiter, cells, [at + 1], named=True)
        if best[0] > 2 and all(best):
            break
    return grid


def _as_header(
    line: str, is_plain: bool, below: list[str], body_delimiter: str, names: Namer
) -> Iterator[tuple[tuple[int, bool, bool], str, list[str]]]:
    """Each way to read a line as a header: its score, the delimiter of the rows, and its cells."""
    for delimiter in DELIMITERS:
        cells = split_header(line, delimiter)
        if not (named := _count_names(cells, names)) or (len(cells) == 1 and _TWO_HEADERS.search(line[:2000])):
            continue
        # The rows may be parted otherwise than the header, as under names of several words or in a comment.
        choices = [body_delimiter] if len(cells) == 1 and is_comment(line) else [delimiter, body_delimiter]
        fitting = _delimiters_that_fit(choices, below, len(cells))
        # Prose in a title may hold the names too, but it does not line up with the rows.
        is_prose = not delimiter.strip(" ") and 2 * named <= len(cells) and is_comment(line)
        is_ragged = delimiter.strip(" ") and (len(cells) > 1 or not below) and (named > 1 or is_plain)
        if (fitting and not is_prose) or is_ragged:
            yield (named, bool(fitting), is_plain), [*fitting, delimiter][0], cells
        if len(cells) > 1 and is_plain and {len(split_line(row, delimiter)) for row in below} == {len(cells)}:
            return  # spaces would only part the words of its names


def _count_names(cells: list[str], names: Namer) -> int:
    if len(cells) > MAX_COLUMNS or any(map(is_number, cells)):
        return 0
    return len({names(cell) for cell in cells if cell} - {None})


def _delimiters_that_fit(choices: list[str], rows: list[str], width: int) -> list[str]:
    """Those that part some row into `width` cells. Spaces count only where nothing fits more rows."""
    fits = {one: sum(len(split_line(row, one)) == width for row in rows) for one in choices}
    return [one for one in choices if fits[one] and (one.strip(" ") or fits[one] == max(fits.values()))]


def _sample(lines: list[str]) -> list[str]:
    """Lines from the second half of the file, which no title reaches."""
    used = [line for line in lines if _is_filled(line)]
    body = used[len(used) // 2 :]
    spread = [line[:5000] for line in body[:: max(len(body) // SAMPLE_LINES, 1)]]
    for choice in (spread, [line[:5000] for line in used[:SAMPLE_LINES]]):
        if sample := [line for line in choice if re.search(r"\d", line) and not is_comment(line)]:
            return sample
    return []


def _by_numbers(lines: list[str], top: list[int]) -> Grid:
    """The grid's first line number is that of the first row; it has none if the file holds no run of numbers."""
    sample = _sample(lines)
    grid = Grid(likely_delimiter(sample))
    rows = [row for line in sample if any(map(is_value, (row := split_numbers(line, grid.delimiter))[:MAX_COLUMNS]))]
    votes = Counter(at for row in rows for at, cell in enumerate(row) if is_value(cell))
    if grid.delimiter != " " or 2 * votes.total() >= sum(map(len, rows)):  # otherwise it is prose
        grid.numeric = sorted(at for at, count in votes.items() if 2 * count >= len(rows))
    run = _first_rows(grid, lines, top) if grid.numeric else []
    if not run:
        return grid
    grid.lines = [run[0] + 1]
    if grid.delimiter != " " and len(run) > 3:  # a column that ends before the middle of the file
        early = [
            {at for at, cell in enumerate(split_numbers(lines[row], grid.delimiter)) if is_number(cell)} for row in run
        ]
        grid.numeric = sorted({*grid.numeric, *set.intersection(*early)})
    title = [at for at in top if at < run[0] and re.search(r"\w", lines[at])]
    while len(title) > 1 and _is_labelled_row(split_line(lines[title[-1]][:5000], grid.delimiter), grid):
        title.pop()
    for at in title[-1:]:
        grid.headers = header_over(lines[at], grid)
        grid.header_lines = [at + 1] if grid.headers else []
    return grid


def _is_labelled_row(cells: list[str], grid: Grid) -> bool:
    """Whether a line such as `max,1.2,0.8` stands between the header and the rows."""
    is_summary = re.fullmatch(r"(?i)(max|min|mean|peak|最[大小]|平均)\w{0,4}\.?", "".join(cells[:1]))
    return bool(is_summary) and len(cells) == grid.numeric[-1] + 1 > 1 and all(map(is_number, cells[1:]))


def _first_rows(grid: Grid, lines: list[str], top: list[int]) -> list[int]:
    """The indexes of the first few rows. Up to three lines of numbers with more text below belong to the title."""
    run: list[int] = []
    interrupted = False
    for at in (at for at in top if not is_comment(lines[at])):
        cells = split_numbers(lines[at][:5000], grid.delimiter)
        goes_on_in_words = grid.delimiter == " " and not all(map(is_value, cells[grid.numeric[-1] + 1 :][:1]))
        if grid.holds_values(cells) and (run or not goes_on_in_words):
            run, interrupted = [at] if interrupted else [*run, at], False
        elif run and (
            re.match(r"\W*\d", lines[at]) or (re.search(r"\d[.,]\d", lines[at]) and len(lines[at].split()) < 3)
        ):
            break  # a damaged row, which the reader will name
        else:
            interrupted = True
        if len(run) > 3:
            break
    return run


def header_over(line: str, grid: Grid) -> list[str]:
    """A line's cells if they are words, one over each column of numbers."""
    for delimiter in dict.fromkeys((grid.delimiter, "\t", "  ", " ", ",", ";")):
        cells = split_header(line, delimiter)
        if not (delimiter == grid.delimiter != " " and len(cells) > grid.numeric[-1]):
            if len(cells) != len(grid.numeric):
                continue
            placed = dict(zip(grid.numeric, cells, strict=True))
            cells = [placed.get(at, "") for at in range(grid.numeric[-1] + 1)]
        words = [cells[at] for at in grid.numeric if cells[at]]
        if len(words) >= max(len(grid.numeric) - 1, 1):
            return [] if any(is_number(word) or "=" in word or word in ("in", "of") for word in words) else cells
    return []


def _stack_header(grid: Grid, lines: list[str], top: list[int], names: Namer | None) -> None:
    """Fold the rows of units or symbols that stand next to the header into it."""
    anchor = top.index(grid.header_lines[0] - 1)
    worded = [at for at in top if re.search(r"[\w%°]|-\W*[,;\t]", lines[at])]
    above = [at for at in worded if at < top[anchor]][::-1]
    if not grid.named:  # the line above the numbers may itself be the row of units
        if above and _are_units(grid.headers, grid.headers, None) and (upper := header_over(lines[above[0]], grid)):
            upper += [""] * (len(grid.headers) - len(upper))
            units, grid.headers = grid.headers, upper
            _add_units(grid, units, top[anchor])
            grid.header_lines = [above[0] + 1, top[anchor] + 1]
        return
    for neighbours in ([at for at in worded if at > top[anchor]][:3], above[:2]):
        for at in neighbours:
            if not _fold_into_header(grid, lines[at], at, names, is_below=at > top[anchor]):
                break


def _fold_into_header(grid: Grid, line: str, at: int, names: Namer | None, *, is_below: bool) -> bool:
    """Take a line of units or symbols into the header. False if it is no such line."""
    cells = split_header(line, grid.delimiter)
    if line.startswith("%") and len(cells) == len(grid.headers) - 1:
        cells.insert(0, "%")  # a unit, and not a comment
    cells = [_UNIT_LABEL.sub("", cell) for cell in cells]
    is_row = is_below and not is_comment(line)
    aligned = len(cells) == len(grid.headers) or (is_row and grid.delimiter.strip(" "))
    if any(map(is_number, cells)) or any(cells[len(grid.headers) :]):
        return False
    are_names = _are_names(cells, grid, names)
    if not (are_names or _are_units(cells, grid.headers, names)) or not (aligned or is_row):
        return False
    if not aligned:
        raise InputError(f"line {at + 1}: the units do not line up with the header. Write - for none.")
    if is_row and not any(cell.strip("-–—") for cell in cells) and "(" not in "".join(grid.headers):
        grid.warnings.append(f"line {at + 1} holds only dashes, and was taken for a row of units.")
    _add_units(grid, _without_names(grid, cells, names, symbols=are_names), at)
    grid.header_lines.append(at + 1)
    return True


def _are_units(cells: list[str], headers: list[str], names: Namer | None) -> bool:
    """Whether most cells are units. A cell under `name` is a row's label, even if it is as short as T or M."""
    pairs = [(cell, header) for cell, header in zip(cells, headers, strict=False) if cell]
    if names and any(names(header) == "name" and re.search(r"\w", cell) for cell, header in pairs):
        return False
    if names and any(cell.lower() == "none" or re.match(r"\[[^a-zA-Z]*\d|\{", cell) for cell, _ in pairs):
        return False  # values of a sweep
    known = sum(parse_unit(cell) is not None or cell.startswith(("(", "[")) for cell, _ in pairs)
    return bool(pairs) and 2 * known >= len(pairs) + (names is None)


def _are_names(cells: list[str], grid: Grid, names: Namer | None) -> bool:
    """Whether a line names the same columns again, or divides them, as "bottom" and "top" do under "diameter"."""
    pairs = [(names(cell), names(header)) for cell, header in zip(cells, grid.headers, strict=False) if cell and names]
    again = sum(name is not None and name == other for name, other in pairs)
    is_repeated = again > 1 or (again == 1 and all(name for name, _ in pairs) and len(pairs) > 1)
    return is_repeated or bool(names and _are_parts(cells, grid.headers, names))


def _are_parts(cells: list[str], headers: list[str], names: Namer) -> bool:
    if all(headers) or any(parse_unit(cell) for cell in cells if cell):
        return False
    parts, group = [], ""
    for header, cell in zip(headers, cells, strict=False):
        group = split_unit(header)[0] or group
        parts += [names(f"{group} {cell}")] if cell else []
    return all(parts) and len(set(parts)) == len(parts) > 1


def _add_units(grid: Grid, units: list[str], at: int) -> None:
    for column, (header, cell) in enumerate(zip(grid.headers, units, strict=False)):
        unit, stated = re.sub(r"^[(\[](.*)[)\]]$", r"\1", cell), split_unit(header)[1]
        factor = conversion(unit, stated) if stated else None
        if unit and (stated is None or (factor is None and unit.strip("-"))):
            grid.headers[column] = f"{header} [{unit}]"
        elif factor and unit.strip("-") and abs(factor - 1) > 1e-9:
            raise InputError(f"line {at + 1} gives '{header:.40}' the unit '{unit:.20}' as well. Keep one unit.")


def _without_names(grid: Grid, cells: list[str], names: Namer | None, *, symbols: bool) -> list[str]:
    """Move a line's names into the header, and leave its units. With `symbols`, t and h are names."""
    units, group = list(cells), ""
    for column, (header, cell) in enumerate(zip(grid.headers, cells, strict=False)):
        group = header or group  # as in "Depth (ft)" over both "from" and "to"
        if names and cell and (symbols or (names(cell) and not parse_unit(cell))):
            (upper, unit), (lower, lower_unit) = split_unit(group), split_unit(cell)
            name = next(
                (one for one in (f"{upper} {lower}", upper if header else "", lower) if names(one)), header or lower
            )
            grid.headers[column] = f"{name} [{unit}]" if unit and name != header and (header or name != lower) else name
            units[column] = lower_unit or ""
    return units


def _read_rows(grid: Grid, lines: list[str], start: int, max_rows: int) -> None:
    split, size = split_line if grid.named else split_numbers, 0
    for number, line in enumerate(islice(lines, start, None), start + 1):
        if not line.lstrip(" -")[:1].isdigit() and (not _is_filled(line) or is_comment(line)):
            if _is_filled(line):
                grid.notes.append((number, line[:2000]))
            continue
        if grid.named and '"' in line and re.search(rf'(?:^|[{grid.delimiter}])"[^"]*$', line) and line.count('"') % 2:
            raise InputError(f"line {number} has an unclosed quote. Correct it.")
        if grid.delimiter == " " and " # " in line:
            grid.notes.append((number, line.partition(" # ")[2][:2000]))
        grid.rows.append(cells := split(line, grid.delimiter))
        grid.lines.append(number)
        if (size := size + len(cells)) > MAX_CELLS or len(grid.rows) > max_rows + MAX_TITLE_LINES:
            raise InputError(f"exceeds the limit of {max_rows:,} rows or {MAX_CELLS:,} cells. Shorten or split it.")


def _take_numbered_rows(grid: Grid, lines: list[str], names: Namer) -> None:
    """A line that starts `#1,` is a row with that label, unless the first column holds bare numbers."""
    rows = dict(zip(grid.lines, grid.rows, strict=True))
    bare = [is_number(row[0]) for row in grid.rows]
    are_numbered = bool(bare) and all(bare)
    for number, text in grid.notes if names(grid.headers[0]) == "name" or not any(bare) else ():
        cells = split_line(lines[number - 1], grid.delimiter)
        lines_up = len(cells) > 1 and (grid.delimiter.strip(" ") or len(cells) == len(grid.headers))
        if number > max(grid.header_lines) and re.match(r'\s*"?#\d', text) and lines_up:
            rows[number] = cells
            if are_numbered and len(grid.warnings) < 10:
                grid.warnings.append(f"line {number} starts with #, but was read as a row with that label.")
    grid.notes = [(number, text) for number, text in grid.notes if not (number in rows and is_comment(text))]
    header = [split_line(lines[number - 1], grid.delimiter) for number in grid.header_lines]
    for number in [number for number, cells in rows.items() if cells in header][:1]:
        grid.warnings.append(Implausible(f"line {number} repeats the header; the rows after it join the same table."))
    grid.lines = sorted(number for number, cells in rows.items() if cells not in header)
    grid.rows = [rows[number] for number in grid.lines]


def states_a_scale(text: str) -> bool:
    """Whether a note says that the values are to be multiplied by something."""
    return _SCALE.search(text) is not None


def _report_skipped(grid: Grid) -> None:
    """Warn of titles and comments that look like rows, or that state a factor."""
    row_like = []
    for number, text in grid.notes:
        if _is_row_like(grid, number, split_header(text, grid.delimiter)):
            row_like.append((number, text))
        elif states_a_scale(text) and len(grid.warnings) < 10:
            grid.warnings.append(
                Implausible(f"line {number} states a factor, which is not applied: {text.strip():.60}")
            )
    if row_like:
        number, text = row_like[0]
        more = f" So were lines {', '.join(str(line) for line, _ in row_like[1:11])}." if row_like[1:] else ""
        shown = (
            f"line {number} looks like a row, but was taken for a title or comment and skipped: '{text.strip():.60}'."
        )
        grid.warnings.append(Implausible(shown + more))


def _is_row_like(grid: Grid, number: int, cells: list[str]) -> bool:
    numbers, filled = sum(is_number(cell.rstrip("%")) and cell[-1] != "," for cell in cells), sum(map(bool, cells))
    width = len(grid.headers) if grid.named else max(map(len, grid.rows[:5]), default=0)
    if numbers == filled or len(cells) != width:
        return numbers > 0 and numbers >= filled - (filled > 2 and grid.named)
    if grid.headers and grid.delimiter.strip(" ") and number > max(grid.header_lines):
        return numbers > 0 or (grid.named and filled == width > 1)
    return numbers > 1 and 2 * numbers > filled
