"""A table's lines, from text or a workbook, and the cells of one line."""

import csv
import re
from pathlib import Path

from simcore.errors import InputError
from simcore.io.tables.cells import split_fields
from simcore.io.tables.workbook import is_workbook, sheet_lines, split_sheet
from simcore.io.text import read_text

DELIMITERS = ("\t", ";", ",", "|", "  ", " ")  # the last two: wide gaps, and any white space
MAX_LINES = 4_100_000
MAX_WRAPPED_LINES = 60  # that the quoted cells of one row may span

_COMMENT = re.compile(r"""\s*"?(#(?!N/A|DIV/|VALUE!|REF!|NUM!|NAME\?|NULL!)|!|//|%(?![,;\t|])|```)""")
_RULE = re.compile(r"[\s|:+]*[-=_]{3}[-=_\s|:+]*")
_WORD = re.compile(r'"([^"]*)"|(\S+)')


def read_lines(path: Path, max_bytes: int, *, fill_merged: bool = False) -> list[str]:
    """The lines of a text file, or the rows of a sheet. A row that wraps inside quotes stands on its first line."""
    if is_workbook(path):
        return sheet_lines(path, fill_merged=fill_merged)
    file, sheet = split_sheet(path)
    text = read_text(file, max_bytes)
    if sheet is not None:
        raise InputError(f"is not a workbook, so it has no sheet '{sheet:.40}'. Remove that from the path.", file)
    if text.count("\n") > MAX_LINES:
        raise InputError(f"exceeds the limit of {MAX_LINES:,} lines. Shorten it.", file)
    lines = text.split("\n")
    for at in [at for at, line in enumerate(lines) if line.count('"') % 2] if '"' in text else ():
        _unwrap(lines, at)
    return lines


def _unwrap(lines: list[str], at: int) -> None:
    if not lines[at].count('"') % 2 or not re.search(r'(?:^|[,;\t|])\s?"[^"]*$', lines[at].replace('""', "")):
        return
    for end in range(at + 1, min(at + MAX_WRAPPED_LINES, len(lines))):
        if '"' in lines[end] and lines[end].count('"') % 2:
            quoted = "\n".join(lines[at : end + 1]).split('"')[1::2]
            if not any("\n" in cell and re.search(r"[,;\t][-\d.]|\n[-\d.\s]+\n", cell) for cell in quoted):
                lines[at : end + 1] = [" ".join(lines[at : end + 1])] + [""] * (end - at)
            return  # otherwise an open quote would swallow rows


def is_comment(line: str) -> bool:
    return bool(_COMMENT.match(line) or _RULE.fullmatch(line[:400]))


def split_line(line: str, delimiter: str) -> list[str]:
    """One line's cells, without their quotes and padding."""
    if delimiter == "  ":
        return [cell.strip('"') for cell in re.split(r"\s{2,}|\t", line.strip())]
    if delimiter == " ":
        return [quoted or word for quoted, word in _WORD.findall(line.strip().partition(" #")[0])]
    if '"' in line:
        try:
            return [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])]
        except csv.Error:
            return [line]
    return [cell.strip() for cell in line.split(delimiter)]


def split_numbers(line: str, delimiter: str) -> list[str]:
    """The cells of a line of numbers, whose Fortran fields may touch."""
    if delimiter == " ":
        return split_fields(line.replace('"', " ").partition(" #")[0] if " #N" not in line else line)
    return split_line(line, delimiter)


def split_header(line: str, delimiter: str) -> list[str]:
    """The cells of a line that may be a comment. Where spaces part them, a unit in brackets stays with its name."""
    words = split_line(
        re.sub(r"^ *(#+|!+|%+|/+) *", "", line[:20_000]) if is_comment(line) else line[:20_000], delimiter
    )
    if delimiter.strip(" ") or all(re.fullmatch(r"[(\[].*[)\]]|-", word) for word in words):
        return words
    cells: list[str] = []
    for word in words:
        last = cells[-1][:200] if cells else ""
        if cells and (word.startswith(("(", "[")) or sum(map(last.count, "([")) > sum(map(last.count, ")]"))):
            cells[-1] += f" {word}"
        else:
            cells.append(word)
    return cells


def likely_delimiter(sample: list[str]) -> str:
    """The delimiter of some rows that are mostly numbers."""

    def usual(pattern: str) -> bool:
        return 2 * sum(bool(re.search(pattern, line)) for line in sample) > len(sample)

    for delimiter in ";|":
        if usual(re.escape(delimiter)):
            return delimiter
    widths = {line.count("\t") for line in sample[:-1]}
    if usual("\t") and not usual(r"\d +[-+.]?\d+[.,]") and len(widths) < (2 if usual("\t\t") else 3):
        return "\t"
    if not usual(","):
        return " "
    if usual(r'\.\d|"|,(?:[\s+-]|$)|^\s*,|,[\deE+]*,|[^\d\s],'):
        return ","
    # Only digits around one comma: a decimal comma, unless what stands before it counts the rows.
    firsts = [int(start[1]) for line in sample if (start := re.fullmatch(r"\s*(\d{1,12}),-?[1-9]?\d*\s*", line))]
    return "," if len(firsts) == len(sample) > 3 and firsts == sorted(set(firsts)) else " "
