"""OpenFAST input files: lines of `value Label - description`, and tables under a row of names."""

import os
import re
from itertools import islice, takewhile
from pathlib import Path
from typing import Self

import numpy as np

from simcore.arrays import Array
from simcore.errors import InputError
from simcore.io.openfast.layouts import Block, Layout, Positions, plain_label, positions
from simcore.io.references import located
from simcore.io.tables.cells import to_number
from simcore.io.text import read_text
from simcore.notices import Implausible, Unsafe, warn

MAX_DECK_BYTES = 4 * 2**20
MAX_TABLE_ROWS = 2000
MAX_NEIGHBOURS = 500

_WORD = re.compile(r""""[^"]*"|'[^']*'|[^\s"']+""")
_LABEL = re.compile(r"[A-Za-z][\w()]*")
_VALUE = re.compile(r"""["']|[+-]?\.?\d|\.?(true|false|t|f|default|unused|none)\.?,?$|\S+\.\w+$""", re.IGNORECASE)


def _unquoted(word: str) -> str:
    return word.rstrip(",").strip("\"'")


def _number(word: str) -> float | None:
    return to_number(word, "," if "," in word else ".")


def leading_numbers(line: str) -> list[float]:
    """The numbers with which a line starts, between spaces or commas."""
    numbers = map(to_number, line.replace(",", " ").split())
    return [number for number in takewhile(lambda number: number is not None, numbers) if number is not None]


class Deck:
    """One input file. Values are looked up by label; a `layout` also finds those whose label is spelt otherwise."""

    def __init__(self, path: Path, layout: Layout | None = None) -> None:
        self.path = path
        self.lines = read_text(path, MAX_DECK_BYTES).split("\n")
        self._values: dict[int, list[str]] = {}
        self._blocks = [Block("")]
        labelled: dict[str, int] = {}
        in_table = False
        for at, line in enumerate(self.lines):
            words = _WORD.findall(line[:2000])
            if not words or words[0].startswith(("!", "#")) or (at < 2 and to_number(words[0]) is None):
                continue  # the first two lines are free text
            if words[0].startswith(("--", "==")):
                self._blocks.append(Block(line[:200]))
                in_table = False
                continue
            values = [words[0], *takewhile(lambda word: word == "," or _VALUE.match(word), words[1:])]
            label = "".join(words[len(values) :][:1]).rstrip(",:")
            if len(values) > 1 and not _VALUE.match(words[0]) and _LABEL.fullmatch(words[0]):
                label, values = words[0], values[1:]  # the newer modules also take the label first
            self._values[at] = [_unquoted(word) for word in values if word != ","]
            if _LABEL.fullmatch(label):
                labelled.setdefault(plain_label(label), at)
            in_table = in_table or not _VALUE.match(values[0])
            if not in_table:
                self._blocks[-1].lines.append(at)
        self._positions = Positions(labelled)
        if layout is not None:
            self.follow(layout)

    def follow(self, layout: Layout) -> Self:
        """Read by position where the labels fail, as OpenFAST does."""
        self._positions = positions(layout, self._positions.lines, self._blocks)
        if moved := self._positions.by_position:
            listing = ", ".join(f"line {at + 1} as {label}" for label, at in islice(moved.items(), 4))
            more = f" and {len(moved) - 4} more" if len(moved) > 4 else ""
            warn(f"{self.path.name}: OpenFAST goes by position, not by label, and so reads {listing}{more}.")
        for at in self._positions.unknown[:5]:
            if self._values[at][0].lower() != "false" and _number(self._values[at][0]) != 0:
                line = " ".join(self.lines[at].split())
                warn(f"{self.path.name}: line {at + 1} is unknown to simcore, and is not read: '{line:.60}'.")
        return self

    def has_heading(self, text: str) -> bool:
        return any(text in block.heading.upper() for block in self._blocks)

    def __contains__(self, label: str) -> bool:
        if (at := self._positions.doubtful.get(plain_label(label))) is not None:
            raise InputError(
                f"has no {label} line, and the lines from {at + 1} on fit no version of the format. Restore its label.",
                self.path,
            )
        return plain_label(label) in self._positions.lines

    def error(self, label: str, problem: str) -> InputError:
        return InputError(f"line {self.line(label) + 1}: {label} is '{self.text(label):.60}', {problem}", self.path)

    def line(self, label: str) -> int:
        """The index of the label's line, counted from 0."""
        if label not in self:
            raise InputError(f"has no {label} line. Add it, or check that this is the right file.", self.path)
        return self._positions.lines[plain_label(label)]

    def words(self, label: str) -> list[str]:
        return self._values[self.line(label)] or [""]

    def text(self, label: str) -> str:
        return self.words(label)[0]

    def number(self, label: str, default: float | None = None, *, lowest: float = -1e30) -> float:
        if default is not None and label not in self:
            if plain_label(label) in self._positions.absent:
                warn(f"{self.path.name} has no {label} line, which OpenFAST needs. It is taken as {default:g}.")
            return default
        value = _number(self.text(label))
        if value is None or not lowest <= value < 1e30:
            raise self.error(label, f"not a number{f' from {lowest:g} up' if lowest > -1e30 else ''}. Correct it.")
        return value

    def stated(self, label: str) -> float | None:
        """A number, or None where the file has no such line or leaves it to another file with "default"."""
        return self.number(label) if label in self and self.text(label).lower() != "default" else None

    def vector(self, label: str) -> Array:
        values = leading_numbers(" ".join(self.words(label)))[:3]
        if len(values) < 3 or max(map(abs, values)) >= 1e30:
            raise self.error(label, "not three numbers. Correct it.")
        return np.array(values)

    def switch(self, label: str) -> int:
        """A switch or a flag as a number, which is 0 where this version of the file has none."""
        if label not in self:
            return 0
        return int(self.flag(label)) if _number(self.text(label)) is None else self.count(label)

    def count(self, label: str) -> int:
        if (value := self.number(label)) not in range(MAX_TABLE_ROWS + 1):
            raise self.error(label, f"not a whole number up to the limit of {MAX_TABLE_ROWS}. Correct it.")
        return int(value)

    def flag(self, label: str) -> bool:
        word = self.text(label).strip(".").lower()
        if word not in ("true", "t", "false", "f"):
            raise self.error(label, "neither True nor False. Correct it.")
        return word.startswith("t")

    def file(self, label: str) -> Path:
        return self.find(self.text(label), label)

    def linked(self, label: str, loss: str, name: str | None = None) -> "Deck | None":
        """A file that the structure can do without. If it cannot be opened, a warning states the `loss`."""
        try:
            return Deck(self.find(name or self.text(label), label))
        except InputError as error:
            cause = error.message.rpartition("', but ")[2]
            warn(Unsafe(f"{self.path.name}: its {label} cannot be read, so {loss}: {cause}"))
            return None

    def files(self, label: str, count: int) -> list[Path]:
        """A list of files, of which only the first line carries the label."""
        lines = islice(filter(str.strip, self.lines[self.line(label) :]), count)
        return [self.find(re.findall(r'"[^"]*"|\S+', line)[0].strip('"'), label) for line in lines]

    def find(self, name: str, label: str) -> Path:
        """A file where the deck says, or else beside the deck, as when decks are gathered into one folder."""
        path = located(name or "(empty)", self.path.parent, f"{self.path.name}: {label}")
        if os.path.exists(path):  # noqa: PTH110 (it never raises)
            return path
        base = re.split(r"[/\\]", name)[-1]
        for folder in (located(name.replace("\\", "/") or ".", self.path.parent, label).parent, self.path.parent):
            for file in neighbours(folder):
                if file.name.lower() == base.lower():
                    if folder.resolve() != path.parent:
                        warn(f"{self.path.name}: {name} is not there, so {file.name} beside the deck is used.")
                    return file
        raise self.error(label, f"but {base:.80} is neither there nor beside the deck. Correct the path.")

    def table(self, count_label: str, *versions: str) -> "DeckTable":
        """The table that follows a count. Each of `versions` lists the columns that OpenFAST reads by position."""
        start, count = self.line(count_label) + 1, self.count(count_label)
        orders = [version.lower().split() for version in versions]
        header: list[str] = []
        rows: list[tuple[int, list[str]]] = []
        for at, line in enumerate(self.lines[start:], start + 1):
            if len(rows) == count:
                break
            if not (words := re.split(r"[!#]", line)[0].replace(", ", " ").split()):
                continue
            words = words[0].split(",") if len(words) == 1 else [word.rstrip(",") for word in words]
            if _number(words[0]) is None:
                if rows:
                    break
                if not _VALUE.match(words[0]) and not words[0].startswith(("(", "[", "--", "==")):
                    header = header or [word.lower() for word in words]
            elif rows or header or (len(words) >= max(len(orders[0]), 2) and None not in map(_number, words)):
                rows.append((at, words))
        if len(rows) < count:
            raise self.error(count_label, f"but its table has {len(rows)} readable rows. Correct one or the other.")
        return DeckTable(self.path, self._columns(header, orders, rows), rows)

    def _columns(self, header: list[str], orders: list[list[str]], rows: list[tuple[int, list[str]]]) -> list[str]:
        """Of the versions that the rows are wide enough for, the one that is most like the header."""
        if not rows or not (fitting := [order for order in orders if len(order) <= len(rows[0][1])]):
            return header
        order = max(fitting, key=lambda order: (sum(map(str.__eq__, order, header)), len(order)))
        if moved := [name for at, name in enumerate(order) if name in header and header.index(name) != at]:
            warn(
                Implausible(
                    f"{self.path.name}: the table at line {rows[0][0]} has {moved[0]} out of place in its header. "
                    f"OpenFAST goes by position, so the columns are read as {' '.join(order)}."
                )
            )
        return order + header[len(order) :]


class DeckTable:
    def __init__(self, path: Path, names: list[str], rows: list[tuple[int, list[str]]]) -> None:
        self.path, self.names, self.rows = path, names, rows

    def __contains__(self, name: str) -> bool:
        return name.lower() in self.names

    def __len__(self) -> int:
        return len(self.rows)

    def words(self, name: str) -> list[str]:
        if self.rows and name not in self:
            raise InputError(f"the table at line {self.rows[0][0]} has no column {name}. Restore it.", self.path)
        return ["".join(words[self.names.index(name.lower()) :][:1]) for _, words in self.rows]

    def __getitem__(self, name: str) -> Array:
        values = []
        for (line, _), word in zip(self.rows, self.words(name), strict=True):
            value = _number(word)
            if value is None or abs(value) >= 1e30:
                raise InputError(f"line {line}: {name} is '{word:.40}', not a number. Correct it.", self.path)
            values.append(value)
        return np.array(values)

    def along(self, fraction: str, *names: str) -> list[Array]:
        """The fractions and these columns; a single station stands for a uniform member."""
        fractions = self._fractions(fraction)
        if len(fractions) == 1:
            return [np.array([0.0, 1.0]), *(np.repeat(self[name], 2) for name in names)]
        return [fractions, *(self[name] for name in names)]

    def _fractions(self, name: str) -> Array:
        """Stations as fractions of a length."""
        values = self[name]
        if len(values) == 1 and values[0] == 0:  # a uniform member
            return values
        if len(values) < 2 or abs(values[0]) > 1e-6 or abs(values[-1] - 1) > 1e-6 or (np.diff(values) < 0).any():
            raise InputError(f"{name} must rise from 0 to 1. Correct it, or the number of stations.", self.path)
        return values


def neighbours(folder: Path) -> list[Path]:
    try:
        return sorted(file for file in islice(folder.iterdir(), 20 * MAX_NEIGHBOURS) if not file.name.startswith("."))
    except OSError:
        return []


def decks_beside(path: Path, label: str, suffixes: tuple[str, ...]) -> list[Deck]:
    """The decks in the folder of `path` that have this label."""
    decks = []
    for file in [file for file in neighbours(path.parent) if file.suffix.lower() in suffixes][:MAX_NEIGHBOURS]:
        try:
            if label.lower() in read_text(file, MAX_DECK_BYTES).lower() and label in (deck := Deck(file)):
                decks.append(deck)
        except InputError:
            continue  # not text, or far too large to be a deck
    return decks
