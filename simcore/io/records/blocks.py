"""The runs of samples in a plain record: one, or one for each component where these are stacked."""

import re
from dataclasses import dataclass, field
from itertools import pairwise

from simcore.errors import InputError
from simcore.io.records.channel import MAX_CHANNELS, NUMBER, NotAcceleration, direction, header_number, quantity_of
from simcore.io.records.numbers import bad_cell
from simcore.io.records.titles import directions_in, named_quantity
from simcore.io.tables.cells import decimal_mark, is_number, to_number
from simcore.io.tables.grid import MAX_TITLE_LINES, Grid, Note, header_over
from simcore.io.tables.lines import is_comment, split_line
from simcore.io.tables.units import parse_unit
from simcore.notices import Implausible

FEW = 20  # samples: too few to tell time from motion by their shape
MOST_COMPONENTS = 12  # more runs of equal length than this are pages

_NEW_COMPONENT = re.compile(r"(?i)\b(comp(onent)?|chan(nel)?|ch\d+|direction|record|trace|timeseries)\b|成分")
_WITH_UNIT = re.compile(r"[+-]?[\d.,]{1,30}(?:[eE][+-]?\d{1,3})? ?([a-zA-Z].{0,12})")


@dataclass
class Block:
    headers: list[str]  # of the columns of numbers; empty if there are none
    rows: list[list[str]]  # the cells of those columns; the last rows may be shorter
    lines: list[int]  # of each row, from 1
    mark: str  # the decimal mark
    notes: list[Note]  # its title, and the comments in and below it
    inherited: list[Note]  # the title of the first block, for what a later one does not state
    header_notes: list[Note]  # the header's lines, which may turn out to be a title
    keeps_places: bool  # whether a delimiter marks the place of an empty cell
    gaps: list[int] = field(default_factory=list)  # its empty lines
    interruptions: list[int] = field(default_factory=list)  # its comments and repeated headers
    warnings: list[str] = field(default_factory=list)


def read_blocks(grid: Grid, lines: list[str]) -> list[Block]:
    """Part the grid's rows where a new component starts. Any other text among them is a fault."""
    rows, numbers, texts = _samples(grid, lines)
    _check_other_columns(grid, numbers)
    _check_line_above(grid, lines, rows, numbers)
    mark = _decimal_mark(grid, rows)
    header = [(number, lines[number - 1][:2000]) for number in grid.header_lines]
    title, between = _texts(grid, numbers[0], header, texts)
    starts = _block_starts(rows, numbers, between, mark)
    blocks: list[Block] = []
    for start, stop in pairwise([*starts, len(rows)]):
        top, end = numbers[start - 1] if start else 0, numbers[stop - 1] if stop < len(rows) else len(lines)
        notes = [(number, text) for number, text in between.items() if top < number <= end and text]
        above = [note for note in notes if note[0] < numbers[start]]
        headers = (above and header_over(above[-1][1], grid)) or grid.headers
        block = Block(
            [headers[at] for at in grid.numeric] if headers else [],
            rows[start:stop],
            numbers[start:stop],
            mark,
            notes if start else title + notes,
            title + header if start else [],
            [] if start else header,
            grid.delimiter != " ",
        )
        _note_breaks(block, between)
        _check_text(block, grid, [note for note in texts if block.lines[0] < note[0] <= end and between[note[0]]])
        blocks.append(block)
    return blocks


def _decimal_mark(grid: Grid, rows: list[list[str]]) -> str:
    cells = [cell for row in rows[:: max(len(rows) // 100, 1)] for cell in row[:50]]
    if grid.delimiter == "," and "." not in "".join(cells) and any(re.fullmatch(r"0\d+", cell) for cell in cells):
        raise InputError("uses commas both as decimal marks and between columns. Save it with semicolons or tabs.")
    commas = sum("," in cell for cell in cells) > sum("." in cell for cell in cells)
    return decimal_mark(cells) or ("," if commas else ".")


def _note_breaks(block: Block, between: dict[int, str]) -> None:
    """Sort the lines that lie between a block's rows into those of text and the empty ones."""
    for before, after in pairwise(block.lines):
        for number in range(before + 1, after):
            (block.interruptions if number in between else block.gaps).append(number)


def _texts(grid: Grid, first_row: int, header: list[Note], texts: list[Note]) -> tuple[list[Note], dict[int, str]]:
    """The title, and the text below it by line. A line that repeats the title or header, as pages do, is empty."""
    title = [note for note in grid.notes if note[0] < first_row] + _units_beside(grid)
    below, known = [note for note in grid.notes if note[0] >= first_row] + texts, {text for _, text in title + header}
    return title, {number: "" if text in known else text for number, text in sorted(below)}


def _samples(grid: Grid, lines: list[str]) -> tuple[list[list[str]], list[int], list[Note]]:
    """The numeric cells of the rows that hold samples, their lines, and the other rows as text."""
    rows, numbers, texts = list[list[str]](), list[int](), list[Note]()
    width = grid.numeric[-1] + 1 if grid.numeric else 0
    is_dense = width == len(grid.numeric)
    for row, number in zip(grid.rows, grid.lines, strict=True):
        cells = row if is_dense and len(row) <= width else [row[at] for at in grid.numeric if at < len(row)]
        first = cells[0] if cells else ""  # a quick test; every cell is checked later
        if (first[-1:].isdigit() and first[0] in "+-.0123456789" and len(row) <= width) or grid.holds_values(row):
            if len(row) > width and rows and any(map(is_number, row[width:])):
                raise InputError(f"line {number} has more values than the other lines. Correct it, or mark it with #.")
            rows.append(cells if rows or len(row) <= width else [*cells, *filter(is_number, row[width:])])
            numbers.append(number)
        else:
            texts.append((number, lines[number - 1][:2000]))
            if len(texts) > MAX_TITLE_LINES + len(rows) // FEW:
                raise _fault(grid, texts[0])
    if sum(is_number(cell) for row in rows[:2] for cell in row[:9]) < 2 and len(rows) < 2:
        raise NotAcceleration(
            "holds no record: its format is unknown, and it has no column of two or more numbers. "
            "Check that it is the right file."
        )
    return rows, numbers, texts


def _check_other_columns(grid: Grid, numbers: list[int]) -> None:
    """Faults that would otherwise pass for a column of remarks."""
    last = grid.rows[grid.lines.index(numbers[-1])]
    for at in (at for at in range(min(len(last), MAX_CHANNELS)) if at not in grid.numeric):
        cells = [row[at] if at < len(row) else "" for row in grid.rows]
        if all((value := _WITH_UNIT.fullmatch(text)) and parse_unit(value[1]) for text in cells[-3:]):
            raise InputError(f"line {numbers[0]}: '{cells[0]:.40}' has a unit in its cell. Move units to the header.")
        if len({direction(cell) for cell in list(dict.fromkeys(cells))[:50]} - {None}) > 1:
            raise InputError(f"lists several components in column {at + 1}. Give each component its own column.")
        if strays := [number for number, cell in zip(grid.lines, cells, strict=True) if is_number(cell)]:
            grid.warnings.append(f"column {at + 1} holds only a few numbers, as on line {strays[0]}, and is not used.")


def _check_line_above(grid: Grid, lines: list[str], rows: list[list[str]], numbers: list[int]) -> None:
    """A damaged first sample would otherwise pass for the end of the title."""
    above = lines[numbers[0] - 2] if numbers[0] > 1 else ""
    under_header = numbers[0] > 2 and lines[numbers[0] - 3].rstrip().endswith((")", "]"))
    if under_header and len(grid.numeric) == 1 and re.fullmatch(r"[^=:,;#]{0,8}\d\.\d+\S{0,2}", above.strip()):
        grid.warnings.append(f"line {numbers[0] - 1} was taken for part of the title, not a sample: {above.strip()}")
    if len(rows) > 1 and len(grid.numeric) > 1 and not is_comment(above):
        cells = split_line(above[:2000], grid.delimiter)
        values = [header_number(digits[0]) for cell in cells if (digits := re.search(NUMBER, cell))]
        first, second = (to_number(row[0]) or 0.0 for row in rows[:2])
        row_like = values and len(cells) == len(grid.rows[0]) and (is_number(cells[0]) or len(values) == len(rows[0]))
        if row_like and abs(values[0] + second - 2 * first) < 1e-6 * (second - first):  # one step before the first row
            raise _fault(grid, (numbers[0] - 1, above))


def _units_beside(grid: Grid) -> list[Note]:
    """A column that holds a unit, as in `0.02,1.5,gal`."""
    cells = [cell for at, cell in enumerate(grid.rows[0][:MAX_CHANNELS]) if at not in grid.numeric and cell]
    return [(grid.lines[0], f"unit: {cell}") for cell in cells if quantity_of(cell) and cell not in ("G", "M")]


def _block_starts(rows: list[list[str]], numbers: list[int], between: dict[int, str], mark: str) -> list[int]:
    """The first row of each block. Text or an empty line starts one if it names a component, or time starts again."""
    breaks = [at for at in range(1, len(rows)) if numbers[at] > numbers[at - 1] + 1]
    breaks = [at for before, at in pairwise([0, *breaks]) if at - before > 2 or numbers[at] - 1 in between]

    def time(at: int) -> float:
        return to_number(rows[at][0], mark) or 0.0

    head = range(1, min([FEW, len(rows), *breaks[:1]]))
    timed = len(rows[-1]) > 1 and len(head) > 2 and all(time(at) > time(at - 1) for at in head[1:])
    lengths = {stop - start for start, stop in pairwise([0, *breaks, len(rows)])}
    alike = len(lengths) == 1 and min(lengths) >= FEW and len(breaks) < MOST_COMPONENTS
    starts = [0]
    for at in breaks:
        text = " ".join(between.get(number, "") for number in range(numbers[at - 1] + 1, numbers[at]))
        named = bool(text.strip()) and (directions_in(text) or _NEW_COMPONENT.search(text) or named_quantity(text))
        if time(at) < time(at - 1) or (text.strip() and directions_in(text)) if timed else named or alike:
            starts.append(at)
        if len(starts) > MAX_CHANNELS:
            raise InputError(f"exceeds the limit of {MAX_CHANNELS} channels. Split the file.")
    return starts


def _check_text(block: Block, grid: Grid, texts: list[Note]) -> None:
    """Words may follow the samples, but not stand among them."""
    for number, text in texts:
        is_sample = re.match(r"\W*\d", text) or len(grid.numeric) == 1 == len(re.findall(r"\d[.,]\d", text))
        if number < block.lines[-1] or is_sample or len(texts) > 10:
            raise _fault(grid, (number, text))
    for number, text in texts[:1]:
        block.warnings.append(f"the text from line {number} on was skipped: {text.strip():.60}")


def check_continuous(block: Block, *, by_row: bool) -> None:
    """Without times, nothing shows that the samples on both sides of an empty line or a comment belong together."""
    spacings = {after - before for before, after in pairwise(block.lines)}
    if block.gaps and len(spacings) > 1:
        pages = {after - before for before, after in pairwise(block.gaps)}
        if by_row and len(block.gaps) > 1 and (len(pages) > 1 or min(pages) == 1 or len(block.gaps) == 2):
            raise InputError(
                f"line {block.gaps[0]} and {len(block.gaps) - 1} more are empty, so samples may be missing. "
                "Fill the gaps, or delete the lines if nothing is missing."
            )
        block.warnings.append(Implausible(f"line {block.gaps[0]} is empty; the samples around it are joined."))
    for number in block.interruptions[:1]:
        block.warnings.append(Implausible(f"line {number} interrupts the samples, which are joined as one record."))


def _fault(grid: Grid, note: Note) -> InputError:
    cells = split_line(note[1], grid.delimiter)
    return bad_cell(next((cell for cell in cells if cell and not is_number(cell)), ""), note[0])
