"""The time series that OpenFAST writes: as text (.out), or packed (.outb) in any of its four layouts."""

import re
from dataclasses import dataclass, field
from difflib import get_close_matches
from pathlib import Path

import numpy as np

from simcore.arrays import Array
from simcore.errors import InputError, blaming
from simcore.io.tables.cells import split_fields, to_number
from simcore.io.text import read_bytes, read_text
from simcore.runtime.memory import announce

MAX_OUTPUT_BYTES = 512 * 2**20

_WITH_TIMES, _WITHOUT_TIMES, _UNPACKED, _WITH_NAME_LENGTH = 1, 2, 3, 4  # the number with which a binary file starts
_TEXT_HEADER = re.compile(
    r"^[ \t]*(Time(?:[ \t]+\S+)+)[ \t]*\n[ \t]*(\((?:s|sec)\)(?:[ \t]*\([^()\n]*\)?|[ \t]+INVALID)+)[ \t]*$",
    re.MULTILINE | re.IGNORECASE,
)
_LONGEST_HEADER = 2**20  # characters
_CUT_SHORT = "The run or the copy was cut short. Get the whole file."


@dataclass(frozen=True, eq=False)
class OutputFile:
    """Channels in the file's own units. A stored number is value × scale + offset."""

    path: Path
    names: list[str]
    units: list[str]
    time: Array
    stored: Array  # [sample, channel]
    scales: Array = field(default_factory=lambda: np.empty(0))
    offsets: Array = field(default_factory=lambda: np.empty(0))

    def __contains__(self, name: str) -> bool:
        return name.lower() in (known.lower() for known in self.names)

    def channel(self, name: str) -> tuple[Array, str]:
        """A channel's values and unit. OpenFAST ignores the case of a name."""
        at = self.position(name)
        if not self.is_valid(name):
            raise InputError(
                f"OpenFAST marks {self.names[at]} as invalid, and wrote zeros. Correct its OutList.", self.path
            )
        values = self.stored[:, at].astype(float)
        if self.scales.size:
            with np.errstate(all="ignore"):
                values = (values - self.offsets[at]) / self.scales[at]
        for row in np.flatnonzero(~np.isfinite(values))[:1]:
            raise InputError(
                f"{self.names[at]} is not a number at {self.time[row]:g} s. The run may have diverged; repeat it.",
                self.path,
            )
        return values, self.units[at]

    def is_valid(self, name: str) -> bool:
        return self.units[self.position(name)].upper() != "INVALID"

    def position(self, name: str) -> int:
        if name not in self:
            raise missing_channel(name, self.names, self.path)
        return [known.lower() for known in self.names].index(name.lower())


def missing_channel(name: str | None, names: list[str], path: Path) -> InputError:
    """The error for a channel that the file lacks, or for a file of several where none was chosen."""
    listed = ", ".join(known[:40] for known in names[:60]) + (f" and {len(names) - 60} more" if names[60:] else "")
    if name is None:
        return InputError(f"has {len(names)} channels. Choose one with --channel: {listed}.", path)
    spelled = {known.lower(): known for known in names}
    close = [spelled[one] for one in get_close_matches(name.lower()[:80], spelled, n=3, cutoff=0.75)]
    hint = f" Did you mean {' or '.join(close)}?" if close else ""
    return InputError(f"has no channel '{name:.80}'.{hint} It has: {listed}.", path)


def is_output(path: Path) -> bool:
    """Whether a file is one of OpenFAST's outputs, by its content."""
    try:
        if not path.is_file():
            return False
        with path.open("rb") as stream:
            start = stream.read(_LONGEST_HEADER)
    except (OSError, ValueError):
        return False
    if _is_binary(start, path):
        return True
    text = start.replace(b"\0", b"").replace(b"\r\n", b"\n").replace(b"\r", b"\n").decode("latin-1")
    header = _TEXT_HEADER.search(text)
    # A sheet that was saved from one may have decimal commas, and is then a table like any other.
    return header is not None and "," not in text[header.end() : header.end() + 2000]


def read_output(path: Path) -> OutputFile:
    """A file that `is_output`."""
    with blaming(path):
        content = read_bytes(path, MAX_OUTPUT_BYTES)
        if _is_binary(content, path):
            output = _unpack(content, path)
        else:
            announce(6 * len(content))  # as bytes, as text, line by line, and as numbers
            output = _parse(read_text(path, MAX_OUTPUT_BYTES), path)
        if len(output.time) < 2:
            raise InputError(f"has fewer than two samples. {_CUT_SHORT}")
        for row in np.flatnonzero(~(np.diff(output.time) > 0))[:1]:
            raise InputError(
                f"its time goes from {output.time[row]:g} to {output.time[row + 1]:g} s. Give one run, as written."
            )
    return output


def _is_binary(start: bytes, path: Path) -> bool:
    return start[:2] in (b"\1\0", b"\2\0", b"\3\0", b"\4\0") or (
        path.suffix.lower() == ".outb" and b"Time" not in start
    )


class _Fields:
    """The fields of a little-endian file, in turn."""

    def __init__(self, content: bytes) -> None:
        self.content, self.at = content, 0

    def take(self, kind: str, count: int = 1) -> Array:
        end = self.at + count * np.dtype(kind).itemsize
        if count < 0:
            raise InputError("its header is damaged. Check that OpenFAST wrote it, and get the file again.")
        if end > len(self.content):
            raise InputError(
                f"is truncated: it has {len(self.content):,} bytes, and needs {end:,} or more. {_CUT_SHORT}"
            )
        values, self.at = np.frombuffer(self.content, kind, count, self.at), end
        return values

    def count(self, kind: str = "<i4") -> int:
        return int(self.take(kind)[0])

    def words(self, count: int, length: int) -> list[str]:
        return [word.decode("latin-1").strip() for word in self.take(f"S{length}", count)]


def _unpack(content: bytes, path: Path) -> OutputFile:
    fields = _Fields(content)
    layout = fields.count("<i2")
    length = fields.count("<i2") if layout == _WITH_NAME_LENGTH else 10
    channels, samples = fields.count(), fields.count()
    if layout not in range(_WITH_TIMES, _WITH_NAME_LENGTH + 1) or min(length, channels) < 1:
        raise InputError("does not start as OpenFAST's binary outputs do. Check that it is the right file.")
    first, second = fields.take("<f8", 2)
    scales, offsets = (fields.take("<f4", 0 if layout == _UNPACKED else channels) for _ in range(2))
    fields.take("u1", fields.count())  # the description
    names, units = (fields.words(channels + 1, length)[1:] for _ in range(2))
    packed_times = fields.take("<i4", samples if layout == _WITH_TIMES else 0)
    stored = fields.take("<f8" if layout == _UNPACKED else "<i2", samples * channels).reshape(samples, channels)
    if extra := len(content) - fields.at:
        raise InputError(f"has {extra:,} bytes more than its header announces, so it is damaged. Get the file again.")
    with np.errstate(all="ignore"):
        time = (packed_times - second) / first if layout == _WITH_TIMES else first + second * np.arange(samples)
    return OutputFile(path, names, [unit.strip("()") for unit in units], time, stored, scales, offsets)


def _parse(text: str, path: Path) -> OutputFile:
    header = _TEXT_HEADER.search(text[:_LONGEST_HEADER])
    if header is None:
        raise InputError("has no line of channels over a line of units. Check that OpenFAST wrote it.")
    names = header[1].split()
    units = [unit.strip("() \t") for unit in re.findall(r"\([^()\t]*\)?|INVALID", header[2], re.IGNORECASE)]
    first = text.count("\n", 0, header.end()) + 1  # the number of the line of units
    if len(units) != len(names):
        raise InputError(f"line {first} has {len(units)} units for {len(names)} channels. {_CUT_SHORT}")
    numbered = enumerate(text[header.end() :].split("\n"), first)
    rows = {number: line for number, line in numbered if line.strip()}
    if not text.rstrip(" \t").endswith("\n"):
        _require_whole_last_number(rows)
    numbers = _numbers(rows, len(names))
    return OutputFile(path, names[1:], units[1:], numbers[:, 0], numbers[:, 1:])


def _require_whole_last_number(rows: dict[int, str]) -> None:
    """4.980E+03 is still a number when it is cut to 4.98. Every row has one format, which shows the cut."""
    ends = [line.split()[-1].partition(".")[2] for line in list(rows.values())[-2:]]
    if len(ends) == 2 and len(ends[1]) < len(ends[0]):
        raise InputError(f"is truncated: line {max(rows)} ends in the middle of a number. {_CUT_SHORT}")


def _numbers(rows: dict[int, str], width: int) -> Array:
    """[row, column], with NaN where a cell is no number."""
    try:
        numbers = np.loadtxt(list(rows.values()), ndmin=2, comments=None) if rows else np.empty((0, width))
        if numbers.shape[1] == width:
            return numbers
    except ValueError:
        pass  # The slow way finds the line.
    numbers = np.empty((len(rows), width))
    for row, (number, line) in enumerate(rows.items()):
        if len(cells := split_fields(line)) != width:
            fault = "is truncated: line" if number == max(rows) and len(cells) < width else "line"
            raise InputError(f"{fault} {number} has {len(cells)} values for {width} channels. {_CUT_SHORT}")
        numbers[row] = [_number(cell) for cell in cells]
    return numbers


def _number(cell: str) -> float:
    try:
        return float(cell)
    except ValueError:  # Fortran drops the E before an exponent of three digits.
        value = to_number(re.sub(r"(?<=\d)(?=[+-]\d{3}$)", "E", cell))
        return np.nan if value is None else value
