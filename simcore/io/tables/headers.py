"""Match a table's header cells to the columns that a reader wants."""

import re
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from functools import lru_cache
from typing import Any

from simcore.io.tables.cells import plain_characters
from simcore.io.tables.units import conversion, parse_unit

_BRACKETED = re.compile(r"(.*?)\s*(?:\[([^\[\]]*)\]|\(((?:[^()]|\([^()]*\))*)\))\W*", re.DOTALL)
_PRIME = re.compile(r"(?<=[^\W\d_])['′´`*](?![^\W\d_]|\*)")
_BEFORE_A_UNIT = re.compile(r"[ _/,:]+(?:in[ _](?=\S))?|(?=[%°])|(?<=[\u4e00-\u9fff])(?=[a-z])")
_NAME_AND_LETTER = re.compile(r"(.{4,}[ ,]|.+[\u3040-\u9fff])[^\W\d_iId\u3040-\u9fff]")  # not inner or dry


@dataclass(frozen=True)
class Column:
    """A column that a reader wants. Names match whatever their case, spaces and punctuation."""

    name: str
    unit: str | None = None  # convert to this unit ("" for a ratio, so that % is divided by 100); None: as written
    aliases: tuple[str, ...] = ()  # where two columns share one, its unit or the other headers decide
    _: KW_ONLY
    required: bool = True
    text: bool = False  # keep the cells as text; several columns for a text column called `name` are joined
    blanks: bool = False  # allow empty cells, which become NaN
    needs_unit: bool = False  # refuse a file that states no unit for it; otherwise it is taken to be `unit`
    ends: str | None = None  # allow ranges such as 0-3, whose ends become the column of this name


def aliases(names: str) -> tuple[str, ...]:
    """A column's other names, from a list parted by commas."""
    return tuple(names.split(", "))


def optional(name: str, unit: str | None, other_names: str, **options: Any) -> Column:
    """A column that a file need not have."""
    return Column(name, unit, aliases(other_names), required=False, **options)


@lru_cache(maxsize=1024)
def simplified(name: str) -> str:
    """A name without its case, spaces and punctuation. A prime stays, since γ′ is not γ."""
    name = plain_characters(name.replace("´", "'")).strip()
    name = name[1:-1] if name[:1] == name[-1:] == "'" else name
    return re.sub(r"[^\w%°′]+|_", "", _PRIME.sub("′", name.replace("*", "")).replace("′s", "s")).casefold()


def split_unit(header: str) -> tuple[str, str | None]:
    """`depth (m)` or `depth [m]` as its name and its unit."""
    header = plain_characters(header[:200].replace("´", "'")).strip("\ufffd \t\n")
    parts = _BRACKETED.fullmatch(header)
    return (parts[1], (parts[2] or parts[3] or "").strip()) if parts else (header, None)


def suits(unit: str | None, column: Column) -> bool:
    return unit is None or column.text or column.unit is None or conversion(unit, column.unit) is not None


def match_header(header: str, columns: Sequence[Column]) -> list[tuple[Column, str | None]]:
    """The columns that a header may name, each with its unit: in brackets, or after the name as in `depth_m`."""
    wanted, (name, unit) = tuple(columns), split_unit(header)
    inner, inner_unit = split_unit(name)
    if named := _named(name, wanted) or _named(inner, wanted):
        if not _named(name, wanted) and inner_unit and parse_unit(inner_unit) and not parse_unit(unit or ""):
            unit = inner_unit  # Sa (g) (5% damping)
        if suited := [(column, unit) for column in named if suits(unit, column)]:
            return suited
        if whole := _named(header[:200], wanted):  # the bracket is part of the name, as in Sa(T)
            return [(column, None) for column in whole]
        is_other_quantity = len(simplified(name)) == 1 and parse_unit(unit or "") and not named[0].required
        return [] if is_other_quantity else [(named[0], unit)]
    if unit is None and (followed := _followed_by_a_unit(name, wanted)):
        return followed
    # A name with a symbol of the author's own, as in `damping D`.
    worded = _NAME_AND_LETTER.fullmatch(name)
    return [(column, unit) for column in _named(worded[1], wanted)] if worded else []


def _followed_by_a_unit(header: str, wanted: tuple[Column, ...]) -> list[tuple[Column, str | None]]:
    for gap in reversed(list(_BEFORE_A_UNIT.finditer(header))):
        rest = header[gap.end() :]
        named = [column for column in _named(header[: gap.start()], wanted) if rest and not column.text]
        named = [column for column in named if (parse_unit(rest) if column.unit is None else suits(rest, column))]
        if named and not rest.isdigit():
            return [(column, rest) for column in named]
    return []


@lru_cache(maxsize=4096)
def _named(name: str, columns: tuple[Column, ...]) -> list[Column]:
    """The columns that have this name, or two names that make it up, as in `thickness H` or `層厚 H`."""
    word, known = simplified(name), spellings(columns)
    if exact := [column for column in columns if simplified(column.name) == word]:
        return exact
    if aliased := [column for column in columns if word in known[column]]:
        return aliased
    parts = [(word[:at], word[at:]) for at in range(1, min(len(word), 40))]
    parts = [(first, second) for first, second in parts if len(first.encode()) > 4 or len(second.encode()) > 4]
    return [column for column in columns if any({first, second} <= known[column] for first, second in parts)]


@lru_cache(maxsize=64)
def spellings(columns: tuple[Column, ...]) -> dict[Column, set[str]]:
    return {column: {simplified(name) for name in (column.name, *column.aliases)} for column in columns}
