"""Numbers as people and programs write them."""

import math
import re
import unicodedata
from collections.abc import Iterable

CLOCK = re.compile(r"(?:\d{1,4}[-/.]\d\d?[-/.]\d{1,4}[T ])?(\d\d?):(\d\d):(\d\d(?:[.,]\d+)?)(?:Z|[+-]\d\d:?\d\d)?")

_MISSING = re.compile(r"[+-]?(?:nan|inf|infinity|n/?a|null|none|#[A-Z/0]+[!?]?|1\.#\w+|\*{5,12})", re.IGNORECASE)
_SIGN_TOUCHES = re.compile(r"(?<=[\d.])(?=[+-]\d{0,12}[.,]\d)")
_TWO_POINTS = re.compile(r"\.[\deEdD+-]{0,40}\.")
_LAST_FIELD = re.compile(r"\.(\d{1,30})(?:[eEdD][+-](\d{2,3}))?$")
_PLAIN = re.compile(r"[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?", re.ASCII)
_WITHOUT_EXPONENT = re.compile(r"-?\d+(?:\.\d+)?", re.ASCII)
_SHAPE = re.compile(r"[+-]?[.,]?\d[\d.,' ]*(?:[eE][+-]?\d+)?", re.ASCII)
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([.,' ])\d{3}(?:\1\d{3})*(?:(?!\1)([.,])\d*)?")
_TYPOGRAPHY = str.maketrans({"−": "-", "–": "-", "’": "'", "\u200b": "", "\ufeff": ""})


def plain_characters(text: str) -> str:
    """Full-width digits, typographic minus signs and no-break spaces as their ASCII forms."""
    return text if text.isascii() else unicodedata.normalize("NFKC", text).translate(_TYPOGRAPHY)


def _tidy(cell: str) -> str:
    if not cell.isascii() and re.search("[²³¹⁰-⁹]", cell):  # 10² is not 102
        return cell
    return plain_characters(cell).strip().replace("D", "e").replace("d", "e")


def is_number(cell: str) -> bool:
    """Whether a cell is a number under either decimal mark."""
    return to_number(cell, ".") is not None or to_number(cell, ",") is not None


def is_value(cell: str) -> bool:
    """Whether a cell is a number, a time of day, or what a program writes for a missing number."""
    return is_number(cell) or bool(_MISSING.fullmatch(cell) or CLOCK.fullmatch(cell))


def is_ambiguous(cell: str) -> bool:
    """Whether a cell such as 1,234 could hold either a decimal mark or a thousands separator."""
    return _EITHER_WAY.fullmatch(_tidy(cell)) is not None


def decimal_mark(cells: Iterable[str]) -> str | None:
    """The decimal mark that these cells prove, or None where they show neither or both."""
    marks = set()
    for cell in cells:
        if ("." in cell or "," in cell or not cell.isascii()) and not is_ambiguous(cell) and is_number(cell):
            text = _tidy(cell)
            last = max(text.rfind("."), text.rfind(","))
            if last >= 0:
                repeated = text.count(text[last]) > 1
                marks.add({".": ",", ",": "."}[text[last]] if repeated else text[last])
    return marks.pop() if len(marks) == 1 else None


def to_number(cell: str, mark: str = ".") -> float | None:
    """A cell's finite value, or None. `mark` is the decimal mark, which matters only for cells such as 1,234."""
    if len(cell) < 30 and (mark == "." or "." not in cell) and _WITHOUT_EXPONENT.fullmatch(cell):
        return float(cell)  # most cells, and far quicker
    text = _tidy(cell)
    if len(text) > 100 or not _SHAPE.fullmatch(text):
        return None
    if (grouped := _GROUPED.fullmatch(text)) and not (grouped[1] == mark and _EITHER_WAY.fullmatch(text)):
        text = text.replace(grouped[1], "")
    text = text.replace(",", ".")
    return float(text) if _PLAIN.fullmatch(text) and math.isfinite(float(text)) else None


def split_fields(line: str) -> list[str]:
    """The words of a line, with Fortran fields parted where they touch."""
    if not _TWO_POINTS.search(line) and line.count(",") < 2:
        return line.split()
    return [field for word in _SIGN_TOUCHES.sub(" ", line).split() for field in _part_unsigned(word)]


def _part_unsigned(word: str) -> list[str]:
    """Fields that fill their width, as in 100.123456101.654321, all have the decimals of the last one."""
    if word.count(".") < 2 or not (last := _LAST_FIELD.search(word[-40:])):
        return [word]
    exponent = rf"[eEdD][+-]\d{{{len(last[2])}}}" if last[2] else ""
    fields = re.findall(rf"[+-]?\d{{0,12}}\.\d{{{len(last[1])}}}{exponent}", word)
    return fields if "".join(fields) == word and min(map(len, fields[1:]), default=0) >= 6 else [word]
