"""Tables with bins across the top and down the side, such as a site's wave heights by periods."""

import re
from dataclasses import dataclass
from itertools import pairwise, takewhile
from math import isnan, nan
from pathlib import Path
from typing import NamedTuple

import numpy as np

from simcore.arrays import Array
from simcore.errors import InputError, blaming
from simcore.io.tables.cells import decimal_mark, is_number, plain_characters
from simcore.io.tables.grid import MAX_COLUMNS, MAX_TITLE_LINES
from simcore.io.tables.lines import DELIMITERS, is_comment, read_lines, split_header, split_line
from simcore.io.tables.table import MAX_TABLE_BYTES, TextTable
from simcore.notices import Implausible, Unsafe

MAX_BINS = 500

_NUMBER = r"(\d+(?:[.,]\d*)?|\.\d+)(?: ?(?:c?m|ft|s|sec))?"
_SYMBOL = r"(?:[A-Za-z]\w{0,3} ?)?"
_CLOSED = re.compile(rf"[\[\](]? ?{_NUMBER} ?(?:-+|—|~|〜|to|bis|\.\.+|;|, |<=? ?{_SYMBOL}<=?) ?{_NUMBER} ?[\[\])]?")
_INTERVAL = re.compile(r"[\[\](]([\d.]+),([\d.]+)[\[\])]")
_BELOW = re.compile(rf"(?:{_SYMBOL}<=?|below|under|up to|less than|[~〜]) ?{_NUMBER}|{_NUMBER} ?(?:未満|以下|or less)")
_ABOVE = re.compile(
    rf"(?:{_SYMBOL}>=?|above|over|more than) ?{_NUMBER}|{_NUMBER} ?(?:[-+~〜]|<=?|以上|or more|and over)"
)
_DATE = re.compile(r"\d{4}-\d\d-\d\dT00:00:00|\d\d?[-. ]+[A-Za-z]{3}|[A-Za-z]{3}[-. ]+\d\d?|\d\d?月\d\d?日")
_TOTAL = re.compile(
    r"(?i)\W*(?:(?:grand|row|col\w*) )?(?:totals?|tot|sum|summe|all|gesamt|omni|σ|[合小総总]?[計计])\b.*"
)
_STATISTIC = re.compile(r"(?i)\W*(?:ac)?(?:cum|exceed|mean|av[eg]|max|min|st\w*\W*d|%|percent|prob|累[積計]|平均).*")
_REMARKS = re.compile(r"(?i)remarks?|comments?|notes?|備考")
_EMPTY = ("", "-", "--", "—", ".", "·")
_TRACE = ("*", "+")  # for an amount too small to print
_TOTALS_DIFFER = 0.02  # of the whole


class Bin(NamedTuple):
    """A single number has equal ends, and an open end is NaN."""

    low: float
    high: float


@dataclass(frozen=True)
class Matrix:
    table: TextTable  # with the line of each row, for messages
    corner: str  # the words beside the bins of the columns
    over_columns: str  # the words over those bins
    beside_rows: str  # the words under the corner
    titles: str  # every title and footnote, with any unit that a bin's label bears
    rows: list[Bin]
    columns: list[Bin]
    values: Array  # [row, column], with 0 for an empty cell
    in_percent: bool  # whether the cells bear a percent sign


Line = tuple[int, list[str]]  # its number from 1, and its cells
_Row = tuple[int, list[str], list[str]]  # its line, the labels of its bin, and its cells
_Margin = tuple[int, str, list[str]]  # its line, its label, and its cells


def read_matrix(path: Path) -> Matrix | None:
    """None if no line of the file is a row of bins. Margins of totals are compared with the cells, and left out."""
    with blaming(path):
        text = read_lines(path, MAX_TABLE_BYTES)
        filled = [(number, plain_characters(line)) for number, line in enumerate(text, 1) if line.strip(' \t,;"|')]
        for at, (number, line) in enumerate(filled[:MAX_TITLE_LINES]):
            if found := _bins_across(number, line):
                delimiter, start, header = found
                lines = [
                    (number, _cells(line, delimiter)) for number, line in filled[: at + MAX_TITLE_LINES + MAX_BINS]
                ]
                return _Reader(path, lines, at, header, start, by_spaces=not delimiter.strip(" ")).matrix()
    return None


def _cells(line: str, delimiter: str) -> list[str]:
    if is_comment(line):
        return [line]
    if delimiter == " ":
        line = re.sub(r"(?<=\d) (-|to) (?=\d)", "-", line, count=1)
    return split_line(line, delimiter)


def _bins_across(number: int, line: str) -> tuple[str, int, list[str]] | None:
    """The delimiter, first column and cells of a line that has words or nothing, and then two bins or more."""
    for delimiter in DELIMITERS:
        cells = split_header(line, delimiter)
        start = next((at for at, cell in enumerate(cells) if _ends(cell) or _DATE.fullmatch(cell)), len(cells))
        run = list(takewhile(lambda cell: _ends(cell) or _DATE.fullmatch(cell), cells[start:]))
        rest = [cell for cell in cells[start + len(run) :] if cell]
        has_corner = start > 0 or (not delimiter.strip(" ") and line[:1].isspace())
        if has_corner and 2 <= len(run) <= MAX_COLUMNS and all(map(_is_margin, rest)):
            if dates := list(filter(_DATE.fullmatch, run)):
                raise _turned_into_a_date(number, dates[0])
            return delimiter, start, cells
        if delimiter.strip(" ") and len(cells) > 2:
            return None
    return None


def _turned_into_a_date(number: int, cell: str) -> InputError:
    return InputError(f"line {number}: a spreadsheet has turned a bin into the date '{cell}'. Write it as 4 to 6.")


def _is_margin(label: str) -> bool:
    return bool(_TOTAL.fullmatch(label) or _STATISTIC.fullmatch(label) or _REMARKS.fullmatch(label))


def _ends(label: str) -> tuple[str, str] | None:
    """The two ends of a bin as they are written; an open one is empty."""
    label = label[:60].replace("≤", "<=").replace("≥", ">=").replace("≦", "<=").replace("≧", ">=")
    if single := re.fullmatch(_NUMBER, label):
        return single[1], single[1]
    if closed := _INTERVAL.fullmatch(label) or _CLOSED.fullmatch(label):
        return closed[1], closed[2]
    if below := _BELOW.fullmatch(label):
        return "", below[1] or below[2]
    return (above[1] or above[2], "") if (above := _ABOVE.fullmatch(label)) else None


class _Reader:
    def __init__(
        self, path: Path, lines: list[Line], at: int, header: list[str], start: int, *, by_spaces: bool
    ) -> None:
        self.by_spaces, self.above, self.below = by_spaces, lines[:at], lines[at + 1 :]
        self.count = len(list(takewhile(_ends, header[start:])))
        self.margins, self.corner = header[start + self.count :], header[:start]
        self.labels = [[label] for label in header[start : start + self.count]]
        self.start = 1 if by_spaces else start
        parts = [part for _, cells in lines[at:] for cell in cells for part in _ends(cell) or [cell.rstrip(" %")]]
        self.table = TextTable(path, [], decimal_mark(parts), header_line=lines[at][0])
        self.beside: list[str] = []
        self.notes: list[str] = []

    def matrix(self) -> Matrix:
        self._take_further_limits()
        body, footer = self._body()
        rows = [self._bin(number, labels) for number, labels, _ in body]
        columns = [self._bin(self.table.header_line, labels) for labels in self.labels]
        self.table.lines = [number for number, _, _ in body]
        _require_in_order(columns, [self.table.header_line] * len(columns))
        _require_in_order(rows, self.table.lines)
        values = np.array([[self._value(number, cell) for cell in cells[: self.count]] for number, _, cells in body])
        self._check_margins(values, body, footer)
        over = [cell for _, cells in self.above[-2:] for cell in cells[self.start :] if not self.by_spaces]
        titles = [cell for _, cells in self.above for cell in cells] + self.notes
        titles += {unit for _, labels, _ in body for unit in re.findall(r"cm|ft", "".join(labels))}
        titles += re.findall(r"cm|ft", "".join(self.labels[0]))
        in_percent = any("%" in cell for _, _, cells in body for cell in cells[: self.count])
        words = (" ".join(filter(None, cells)) for cells in (self.corner, over, self.beside, titles))
        corner, over_columns, beside_rows, other = words
        return Matrix(self.table, corner, over_columns, beside_rows, other, rows, columns, values, in_percent)

    def _take_further_limits(self) -> None:
        """The columns' lower and upper limits may each have a line, which has no bin of a row before them."""
        while self.below and len(self.labels[0]) < 3:
            lead, labels = self.below[0][1][: self.start], self.below[0][1][self.start :][: self.count]
            if any(map(_ends, lead)) or any(map(_is_margin, lead)) or not is_number("".join(labels[:1])):
                return
            self.beside += lead
            for known, label in zip(self.labels, labels, strict=False):
                known += [label] if _ends(label) else []
            self.below = self.below[1:]

    def _body(self) -> tuple[list[_Row], list[_Margin]]:
        """The rows, and the margins under them."""
        body, footer = list[_Row](), list[_Margin]()
        for number, cells in self.below:
            lead, rest = cells[: self.start], cells[self.start :]
            labels, words = list(filter(_ends, lead)), " ".join(cell for cell in lead if cell and not _ends(cell))
            if _DATE.fullmatch(words):
                raise _turned_into_a_date(number, words)
            if labels and not footer:
                body.append((number, labels, self._filled_up(number, rest)))
                self.beside.append(words)
            elif not labels and self._is_prose(rest):
                (self.notes if body else self.beside).append(" ".join(cells))
            elif body and not labels and (not words or _is_margin(words)):
                footer.append((number, words, rest))
            else:
                raise InputError(
                    f"line {number} is neither a row of this diagram nor its total. Give one diagram to a file or "
                    "sheet, and start each row with its bin, as in 0.5-1.0."
                )
        if not 0 < len(body) <= MAX_BINS:
            raise InputError(f"line {self.table.header_line} heads {len(body)} rows. Give 1 to {MAX_BINS} under it.")
        return body, footer

    def _filled_up(self, number: int, cells: list[str]) -> list[str]:
        if self.by_spaces and len(cells) < self.count:  # Spaces do not show which cells are empty.
            raise InputError(f"line {number} has {len(cells)} cells for {self.count} bins. Write 0 for an empty one.")
        return cells + [""] * (self.count - len(cells))

    def _is_prose(self, cells: list[str]) -> bool:
        numbers = sum(is_number(cell.rstrip(" %")) for cell in cells)
        return not numbers or (self.by_spaces and 2 * numbers < len(cells))

    def _bin(self, number: int, labels: list[str]) -> Bin:
        """Several labels are its limits, with or without its centre."""
        ends = [self.table.number(end) if end else nan for label in labels for end in _ends(label) or ()]
        known = [end for end in ends if end is not None and not isnan(end)]
        if None in ends or (len(labels) == 1 and known != sorted(known)):
            raise InputError(f"line {number}: '{labels[0]:.40}' is no bin. Write its lower limit first, as in 0.5-1.0.")
        return Bin(nan if ends[0] not in known else min(known), nan if ends[-1] not in known else max(known))

    def _value(self, number: int, cell: str) -> float:
        if cell in _EMPTY:
            return 0.0
        if cell in _TRACE:
            self.table.warn(Unsafe(f"cells marked '{cell}' are taken as empty. Enter their amounts."))
            return 0.0
        value = self.table.number(cell.removeprefix("<").removesuffix("%").strip())  # a bound is on the safe side
        if value is None or not 0 <= value < 1e100:
            raise InputError(f"line {number}: '{cell:.40}' is no amount. Enter a number from 0 up, or nothing.")
        return value

    def _check_margins(self, values: Array, body: list[_Row], footer: list[_Margin]) -> None:
        margins = [(f"line {number}", label, cells, values.sum(axis=0)) for number, label, cells in footer]
        for at in range(max(len(cells) for _, _, cells in body) - self.count):
            column = ["".join(cells[self.count + at :][:1]) for _, _, cells in body]
            label = "".join(self.margins[at:][:1])
            margins.append((f"column {self.start + self.count + at + 1}", label, column, values.sum(axis=1)))
        for place, label, cells, sums in margins:
            stated = np.zeros(len(sums))
            for at, cell in enumerate(cells[: len(sums)]):
                stated[at] = self.table.number(cell.rstrip(" %")) or 0.0
            if not (stated.any() and sums.any()) or (label and not _TOTAL.fullmatch(label)):
                continue
            # Shares are compared, since totals are often in percent beside cells of counts.
            if np.abs(stated / stated.sum() - sums / sums.sum()).max() <= _TOTALS_DIFFER:
                continue
            if not label:
                raise InputError(f"{place} has no bin, and does not hold the totals. Give it a bin, or remove it.")
            self.table.warn(Implausible(f"the totals in {place} are not those of the cells. The cells are used."))


def _require_in_order(bins: list[Bin], lines: list[int]) -> None:
    places = [one.high - 1e-9 if isnan(one.low) else one.low + 1e-9 * isnan(one.high) for one in bins]
    for line, (before, after) in zip(lines[1:], pairwise(places), strict=True):
        if (after - before) * (places[1] - places[0]) <= 0:
            raise InputError(f"line {line}: a bin repeats or is out of order. Give one diagram, with sorted bins.")
