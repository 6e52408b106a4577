"""Fit tables to the width of an A4 sheet, by turning or splitting them."""

from heapq import nlargest
from math import ceil

from rich.cells import cell_len

from simcore.report.format import TextTable, column_blocks

LONGEST_WORD = 28  # characters; a longer one may break anywhere

# Widths are in tenths of a digit of DejaVu Sans, the widest of the usual fonts, at the template's size for print.
_ROOM = 1000
_GAP = 18
_NARROW = str.maketrans("", "", " .,:;()[]-·/ijlftr")  # each about six tenths
_WIDE = str.maketrans("", "", "%±+−mwMW")  # each about fifteen
_BOLD = 1.14
_WRAPPED_TEXT = 160  # what a column of longer text needs
_MOST_TURNED_ROWS = 4
_MOST_REPEATED = 3
_ROWS_OF_A_RUN = 42
_MOST_MEASURED = 10  # of a column's longest cells
_PHONE = 520  # the room on a screen 390 pixels wide
_MOST_STACKED_COLUMNS = 16  # the template has a rule for each
_FEW_ROWS = 12


def fitted(table: TextTable) -> list[TextTable]:
    """The table in one or more parts that fit. A short one is turned; others repeat the columns that name a row."""
    widths = _widths(table)
    if sum(widths) + _GAP * len(widths) <= _ROOM:
        return [table]
    if 0 < len(table.rows) <= _MOST_TURNED_ROWS < len(table.header) // 2:
        header, *rows = (list(cells) for cells in zip(table.header, *table.rows, strict=True))
        numeric = [max(map(len, cells)) <= LONGEST_WORD for cells in table.rows]
        return fitted(TextTable(table.title, header, rows, [False, *numeric], table.note))
    if (naming := _naming_columns(table, widths)) is None:
        rows = [[str(number), *row] for number, row in enumerate(table.rows, 1)]
        return fitted(TextTable(table.title, ["no.", *table.header], rows, [True, *table.numeric], table.note))
    return [
        TextTable(
            table.title,
            [table.header[at] for at in block],
            [[row[at] for at in block] for row in table.rows if any(row[at] for at in block[naming:])],
            [table.numeric[at] for at in block],
            table.note,
        )
        for block in column_blocks(widths, _ROOM - _GAP, _GAP, naming)
    ]


def abreast(table: TextTable) -> list[list[list[str]]]:
    """The rows in runs that stand side by side under their own headings, where one long run would waste pages."""
    count = len(table.rows)
    may_wrap = not all(table.numeric)  # Wrapped text could make a run taller than the sheet.
    if count <= _ROWS_OF_A_RUN or may_wrap or 2 * (sum(_widths(table)) + _GAP * (len(table.header) + 2)) > _ROOM:
        return [table.rows]
    length = ceil(count / ceil(count / _ROWS_OF_A_RUN))
    return [table.rows[start : start + length] for start in range(0, count, length)]


def is_stacked_on_a_phone(table: TextTable) -> bool:
    """Whether each row becomes a block of labelled cells. A long table of numbers scrolls, so as to stay a table."""
    is_wide = sum(_widths(table)) + _GAP * len(table.header) > _PHONE
    is_readable = not all(table.numeric) or len(table.rows) <= _FEW_ROWS
    return is_wide and is_readable and len(table.header) <= _MOST_STACKED_COLUMNS


def _widths(table: TextTable) -> list[int]:
    """Headings and text wrap between words. Numbers never wrap."""
    widths = []
    for numeric, (heading, *cells) in zip(table.numeric, zip(table.header, *table.rows, strict=True), strict=True):
        longest = max(map(_width, nlargest(_MOST_MEASURED, cells, key=len)), default=0)
        words = [word for word in ([] if numeric else " ".join(cells).split(" ")) if len(word) <= LONGEST_WORD]
        title = [round(_BOLD * _width(word[:LONGEST_WORD])) for word in heading.split()]
        widths.append(max([longest if numeric else min(longest, _WRAPPED_TEXT), *title, *map(_width, words)]))
    return widths


def _width(text: str) -> int:
    narrow, wide = (len(text) - len(text.translate(letters)) for letters in (_NARROW, _WIDE))
    return 10 * cell_len(text) - 4 * narrow + 5 * wide


def _naming_columns(table: TextTable, widths: list[int]) -> int | None:
    """How many of the first columns tell the rows apart, if a few do."""
    for count in range(1, _MOST_REPEATED + 1):
        if sum(widths[:count]) < _ROOM / 2 and len({tuple(row[:count]) for row in table.rows}) == len(table.rows):
            return count
    return None
