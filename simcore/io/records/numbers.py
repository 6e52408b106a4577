"""Long runs of numbers, quickly, with a slow second look that names the line of a fault."""

import re
from collections.abc import Sequence

import numpy as np

from simcore.arrays import Array
from simcore.errors import InputError
from simcore.io.records.channel import MAX_SAMPLES, too_long
from simcore.io.tables.cells import is_ambiguous, split_fields, to_number

_BARE_EXPONENT = re.compile(r"([+-]?\d?\.\d{3,20})(-[1-3]\d\d)")


def to_array(cells: Sequence[str], lines: Sequence[int] | Array, mark: str = ".") -> Array:
    """Cells as finite numbers; `lines` holds the line number of each."""
    text = "\n".join(cells)
    if "_" not in text and (mark == "." or "." not in text):
        try:
            values = np.array(text.replace(mark, ".").replace("D", "e").replace("d", "e").split("\n"), dtype=float)
            if len(values) == len(cells) and (np.abs(values) < 1e30).all():
                return values
        except ValueError:
            pass
    return np.array([_value(cell, int(line), mark) for cell, line in zip(cells, lines, strict=True)], dtype=float)


def _value(cell: str, line: int, mark: str) -> float:
    bare = _BARE_EXPONENT.fullmatch(cell)  # Fortran drops the E before a three-digit exponent
    value = to_number(f"{bare[1]}e{bare[2]}" if bare else cell, mark)
    if value is None or abs(value) >= 1e30:
        raise bad_cell(cell, line)
    if mark not in cell and is_ambiguous(cell):
        raise InputError(f"line {line}: '{cell}' has another decimal mark than the rest. Use one mark throughout.")
    return value


def bad_cell(cell: str, line: int) -> InputError:
    if not cell:
        return InputError(f"line {line} lacks a value. Fill the gap; a record cannot skip samples.")
    kind = "NaN, a missing sample" if "nan" in cell.lower() else "not a finite number"
    return InputError(f"line {line}: '{cell:.40}' is {kind}. Correct the value.")


def read_block(lines: list[str], start: int, stop: int | None = None) -> Array:
    """Every number on lines[start:stop], in reading order, up to any closing remark."""
    block = lines[start:stop]
    while block and (not block[-1].strip() or re.match(r"\W{0,40}(end|eof)\b|\s*(```|#\s)", block[-1], re.IGNORECASE)):
        block.pop()
    text = "\n".join(block).replace('"', " ").replace(";", " ")
    mark = "." if "." in text or re.search(r",[\s,+-]|,\d+,", text[:5000]) else ","
    if mark == ".":
        text = text.replace(",", " ")
    cells: list[str] = []
    counts = []
    for line in text.split("\n"):
        fields = [] if line.startswith(("|", "# ")) else split_fields(line)
        cells += fields
        counts.append(len(fields))
        if len(cells) > MAX_SAMPLES + 1000:
            raise too_long()
    return to_array(cells, np.repeat(np.arange(len(counts)) + start + 1, counts), mark)
