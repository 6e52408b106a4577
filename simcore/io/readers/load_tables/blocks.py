"""Part a file of loads into blocks: runs of rows, each with its header and the text that stands above it."""

import re
from dataclasses import dataclass, field, replace
from functools import partial

from simcore.errors import InputError
from simcore.io.readers.load_tables import layouts
from simcore.io.readers.load_tables.captions import statements_in
from simcore.io.readers.load_tables.headings import heading
from simcore.io.readers.load_tables.layouts import Cells, Namer
from simcore.io.tables.cells import is_number, is_value
from simcore.io.tables.grid import MAX_COLUMNS, MAX_TITLE_LINES, Grid, Note, parse_grid
from simcore.io.tables.lines import is_comment, split_header, split_line
from simcore.io.tables.table import MAX_ROWS

_FOOTNOTE = re.compile(r"(?i)\W*(?:notes?|sources?|remarks?|see|ref\w*)\b|\*|\d\)")
MAX_BLOCKS = 2000
NO_MOMENT = "has no column 'moment'. Add it with its unit, as in moment [kN·m], or Mx and My."


@dataclass
class Block:
    grid: Grid  # its notes are the text between the block before it and its own rows
    top_row: Cells = field(default_factory=list)  # of a Markov matrix: the means or the ranges of its columns


class NoHeader(InputError):
    """No line names a force or a moment."""


def split_blocks(lines: list[str], *, of_fatigue: bool) -> tuple[list[Block], list[Note]]:
    """The blocks, and the text below the last one."""
    splitter = _Splitter(list(lines), partial(heading, of_fatigue=of_fatigue))
    for at, line in enumerate(lines):
        if line.strip(' \t,;"|\u3000\xa0\x0c'):
            splitter.take(at)
    if not splitter.blocks:
        if splitter.has_header:
            raise InputError("has a header but no rows. Add the values.")
        raise NoHeader(NO_MOMENT)
    splitter.refuse_lost_rows(splitter.blocks[-1].grid)
    return splitter.blocks, splitter.notes(splitter.text)


def turned(lines: list[str]) -> list[str] | None:
    """The lines with rows and columns exchanged, if it is the rows that name the forces."""
    delimiter = _delimiter(lines)
    if len(lines) > MAX_COLUMNS or not delimiter.strip(" "):
        return None
    rows = layouts.transposed([split_line(line, delimiter) for line in lines if line.strip()], heading)
    return ["\t".join(row) for row in rows] if rows else None


def _delimiter(lines: list[str]) -> str:
    """The one that parts most rows into numbers and words. Spaces are the last choice, since names hold them too."""
    numeric = [line[:5000] for line in lines if not is_comment(line) and re.search(r"\d", line)]
    sample = numeric[:: max(len(numeric) // 200, 1)]

    def rows(delimiter: str) -> int:
        parted = (split_line(line, delimiter) for line in sample)
        return sum(len(cells) > 1 and any(map(_is_quantity, cells)) for cells in parted)

    delimiter = next((one for one in "\t;|" if 2 * rows(one) >= max(rows(","), 1)), ",")
    is_only_in_numbers = delimiter == "," and not any(re.search(r"\D,|,\D", line) for line in lines[:MAX_TITLE_LINES])
    return delimiter if rows(delimiter) and not is_only_in_numbers and 4 * rows(delimiter) >= rows(" ") else " "


class _Splitter:
    """Takes the lines in order. Text gathers until a row comes, and then starts a block."""

    def __init__(self, lines: list[str], named: Namer) -> None:
        self.lines, self.named, self.delimiter = lines, named, _delimiter(lines)
        self.blocks: list[Block] = []
        self.text: list[int] = []  # the indexes of the lines since the last row
        self.has_header = False  # among them
        self.matrix: Block | None = None  # whose top row is among them
        self.rows = 0

    def take(self, at: int) -> None:
        line = self.lines[at]
        cells = split_line(line[:20_000], self.delimiter)
        if self._take_header(at, cells):
            self.has_header = True
        elif (self.has_header or self.blocks) and self._is_row(line, cells):
            if self.text:
                self._start_block(at)
            self._add_row(at)
            return
        self.text.append(at)
        if len(self.text) >= MAX_TITLE_LINES and not (self.has_header or self.blocks):
            raise NoHeader(NO_MOMENT)

    def _take_header(self, at: int, cells: Cells) -> bool:
        above = split_line(self.lines[self.text[-1]][:20_000], self.delimiter) if self.text else []
        if not is_number(next(filter(None, cells), "0")) and (headers := layouts.matrix_headers(cells, above)):
            self.matrix = Block(Grid(self.delimiter, headers, [at + 1]), cells)
            return True
        if self.delimiter != " " and not self.blocks and not (self.has_header and _filled(above) >= _filled(cells)):
            cells = self._rewritten(at, layouts.with_named_slopes(cells, above)) or cells
        if self.delimiter != " " and any(map(is_number, cells)):
            return False
        if self.delimiter != " " and above and self._rewritten(at, layouts.joined_header(above, cells, self.named)):
            kept = [cell for cell in above if statements_in(cell, 0).keys() - {"slope", "factored", "component"}]
            self.lines[self.text[-1]] = " ".join(kept)  # a height or a count of cycles may stand beside the groups
        gaps = (" ", "  ") if self.delimiter == " " else (self.delimiter,)
        return any(self._names_loads(split_header(self.lines[at], gap)) for gap in gaps)

    def _rewritten(self, at: int, cells: Cells | None) -> Cells | None:
        if cells:
            self.lines[at] = self.delimiter.join(f'"{cell}"' if self.delimiter in cell else cell for cell in cells)
        return cells

    def _names_loads(self, cells: Cells) -> bool:
        filled = [cell for cell in cells if cell]
        if not 1 < len(filled) <= MAX_COLUMNS or any(map(is_number, filled)):
            return False
        known = [one for cell in filled if (one := self.named(cell))]
        is_prose = 2 * len(known) <= len(filled) if self.delimiter == " " else len(known) < 2
        return any(one.is_load and (one.unit or not is_prose) for one in known)

    def _is_row(self, line: str, cells: Cells) -> bool:
        """Any line with a number in a cell is a row, unless that number completes a caption: `Height, 15.5, m`."""
        if is_comment(line) and not re.match(r'\s*"?#\d', line):
            return False
        words = [cell for cell in cells if cell and not _is_quantity(cell)]
        values = _filled(cells) - len(words)
        if self.delimiter == " " and len(words) > max(values, 2):
            return False
        if values == 1 and words:
            return statements_in(" ".join(cells), 0).keys() <= statements_in(" ".join(words), 0).keys()
        return values > 0

    def _start_block(self, at: int) -> None:
        if len(self.blocks) >= MAX_BLOCKS:
            raise InputError(f"exceeds the limit of {MAX_BLOCKS:,} blocks. Give the rows as one table.")
        if self.matrix:
            block = self.matrix
        elif self.has_header:
            block = Block(self._header_grid(at))
        else:
            block = replace(self.blocks[-1], grid=replace(self.blocks[-1].grid, warnings=[]))
        self.text = [line for line in self.text if line + 1 not in block.grid.header_lines]
        self.refuse_lost_rows(block.grid)
        block.grid = replace(block.grid, rows=[], lines=[], notes=self.notes(self.text))
        self.blocks.append(block)
        self.text, self.has_header, self.matrix = [], False, None

    def _header_grid(self, at: int) -> Grid:
        """The table parser finds the header in the text above a row, and folds the units below it into it."""

        def names(cell: str) -> str | None:
            return one.meaning if (one := self.named(cell)) else None

        grid = parse_grid([""] * self.text[0] + self.lines[self.text[0] : at + 1], names, MAX_ROWS)
        if not grid.named:
            raise InputError(f"line {at + 1} does not line up with the header above it. Part both in the same way.")
        return replace(grid, warnings=[])

    def _add_row(self, at: int) -> None:
        block = self.blocks[-1]
        grid, width = block.grid, len(block.grid.headers)
        if self.lines[at].count('"') % 2:
            raise InputError(f"line {at + 1} has an unclosed quote. Correct it.")
        cells = split_line(self.lines[at], grid.delimiter)
        if grid.delimiter == "  " and len(cells) < width:  # a wide entry may leave only one space
            cells = split_line(self.lines[at], " ")
        if not block.top_row and (any(cells[width:]) or (len(cells) < width and not grid.delimiter.strip(" "))):
            remedy = "With decimal commas, separate cells by semicolons." if grid.delimiter == "," else "Correct it."
            raise InputError(f"line {at + 1} has {len(cells)} cells under {width} headers. {remedy}")
        rows = layouts.matrix_rows(block.top_row, cells) if block.top_row else [(cells + [""] * width)[:width]]
        grid.rows += rows
        grid.lines += [at + 1] * len(rows)
        self.rows += len(rows)
        if self.rows > MAX_ROWS:
            raise InputError(f"exceeds the limit of {MAX_ROWS:,} rows. Keep those that may govern.")

    def refuse_lost_rows(self, grid: Grid) -> None:
        """A row above the header, behind a #, or with words in place of all its numbers would be left out."""
        loads = [at for at, header in enumerate(grid.headers) if (one := self.named(header)) and one.is_load]
        for at in self.text:
            line, cells = self.lines[at].strip(), split_header(self.lines[at], grid.delimiter)
            numbers = sum(map(is_number, cells))
            if numbers >= max(len(loads), 2) and 2 * numbers > _filled(cells):
                raise InputError(
                    f"line {at + 1} looks like a row of loads, but it is a comment or stands above the header: "
                    f"'{line:.60}'. Make it a row, or delete it."
                )
            is_below = (self.blocks or at >= max(grid.header_lines)) and not (is_comment(line) or _FOOTNOTE.match(line))
            lines_up = grid.delimiter.strip(" ") and len(cells) == len(grid.headers) and _filled(cells) > 1
            is_caption = statements_in(" ".join(cells), 0).keys() - {"name", "component"}
            if is_below and lines_up and all(cells[column] for column in loads) and not is_caption:
                raise InputError(
                    f"line {at + 1} has words in place of its loads: '{line:.60}'. Enter numbers, or delete it."
                )

    def notes(self, indexes: list[int]) -> list[Note]:
        """These lines as running text."""
        parted = ((at + 1, split_header(self.lines[at][:2000], self.delimiter)) for at in indexes)
        return [(line, " ".join(filter(None, cells))) for line, cells in parted]


def _filled(cells: Cells) -> int:
    return sum(map(bool, cells))


def _is_quantity(cell: str) -> bool:
    """Whether a cell is a number, an error in its place, or a force or a moment with its unit, as in `1200 kNm`."""
    return is_value(cell) or re.fullmatch(r"[-+]?[\d.,]+(?:[eE][-+]?\d+)? ?[kM]?N\W?m?", cell) is not None
