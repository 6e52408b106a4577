"""A case as tables of display text. They are read from the schema, so a new table or key needs nothing here."""

import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from pathlib import PurePath
from typing import Any, Literal, get_args, get_origin

from simcore.case.base import Section, nested_types
from simcore.case.catalogue import key_meaning, key_unit
from simcore.case.model import TITLE_BLOCK, Case
from simcore.case.structure.foundation import Monopile
from simcore.report.format import TextTable, display_unit, label
from simcore.results.model import Result
from simcore.studies.catalogue import study_named

ASSUMED = "\N{NO-BREAK SPACE}†"  # ends the text of a value that the user did not give
KEY_HEADER = ["key", "value", "unit", "meaning"]

_MOST_ROWS = 120  # of stations or layers
_MOST_IN_A_CELL = 8
_MOST_TOLD_APART = 12  # repeated tables that hold lists; more share one table, a row each
_SAMPLED = ("polar", "polars", "forces")  # their lists are summarised unless they fit a cell
_ABSCISSAE = ("elevation", "depth", "radius")
_SHOWN_ELSEWHERE = ("name", "assumed", *TITLE_BLOCK)


@dataclass(frozen=True)
class _Entry:
    name: str
    value: Any
    unit: str
    meaning: str
    assumed: bool


def unused_tables(result: Result) -> list[str]:
    """The case's own tables that have no effect on this result."""
    ignored = (*study_named(result.study).ignores, *result.summary.get("unused", ()))
    return [name for name, value in result.case if name in ignored and value]


def input_tables(case: Case, unused: Collection[str] = ()) -> list[TextTable]:
    """Every value outside the `unused` tables, with defaults marked by `ASSUMED` and long lists summarised."""
    tables: list[TextTable] = []
    for entry in _entries(case, "", assumed=False):
        # The default foundation and analysis say nothing where there is no structure.
        is_shown = entry.name not in (*_SHOWN_ELSEWHERE, *unused) and (case.tower or not entry.assumed)
        if is_shown and _holds_tables(entry.value):
            tables += _tables(entry.value, entry.name, entry.assumed)
    return tables


def _entries(section: Section, path: str, assumed: bool) -> Iterator[_Entry]:
    for name, field in type(section).model_fields.items():
        value, description = getattr(section, name), field.description or ""
        if name == "dashpots" and isinstance(section, Monopile) and section.springs == "p-y":
            value = value if section.has_p_y_dashpots else "none"  # the schema's default is that of francis
        is_default = assumed or name not in section.model_fields_set or value is None
        is_absent = value in (None, (), {}, "") and "by default" not in description
        if not (field.exclude or is_absent or (is_default and _is_for_another_choice(section, description))):
            dotted = f"{path}.{name}"
            yield _Entry(name, value, key_unit(dotted, field), key_meaning(dotted, field), is_default)


def _is_for_another_choice(section: Section, description: str) -> bool:
    """Whether a key is described as "For eurocode8: …" in a table that chose something else."""
    if (owner := re.match(r"For ([\w -]+?)s?:", description)) is None:
        return False
    word = owner[1].replace(" ", "-").lower()
    for name, field in type(section).model_fields.items():
        literals = [kind for kind in nested_types(field.annotation) if get_origin(kind) is Literal]
        offered = f", or {word} " in (field.description or "")  # by a key that takes any name, as a layer's curve
        if offered or any(str(choice).startswith(word) for kind in literals for choice in get_args(kind)):
            return not (str(getattr(section, name)).startswith(word) or getattr(section, "compare", False))
    return False


def _holds_tables(value: Any) -> bool:
    return isinstance(value[0] if isinstance(value, tuple) and value else value, Section)


def _tables(value: Any, path: str, assumed: bool) -> Iterator[TextTable]:
    if isinstance(value, Section):
        yield from _section_tables(value, path, assumed)
        return
    rows = [list(_entries(item, path, assumed)) for item in value[:_MOST_ROWS]]
    nested = any(_holds_tables(entry.value) for row in rows for entry in row)
    listed = not path.endswith(_SAMPLED) and any(_columns(row, path) for row in rows)
    if nested or (listed and len(value) <= _MOST_TOLD_APART):
        for number, item in enumerate(value, 1):
            yield from _section_tables(item, f"{path} {number}", assumed)
    else:
        yield _row_each(rows, path, len(value))


def _section_tables(section: Section, path: str, assumed: bool) -> Iterator[TextTable]:
    entries = list(_entries(section, path, assumed))
    inner = [entry for entry in entries if _holds_tables(entry.value)]
    groups = _columns(entries, path)
    tabled = {entry.name for group in (inner, *groups) for entry in group}
    if rows := [_row(entry) for entry in entries if entry.name not in tabled]:
        yield TextTable(_title(path), KEY_HEADER, rows, [False] * 4)
    for group in groups:
        scales = [_scale(entry.value, entry.unit) for entry in group]
        columns = [
            [_text(value, divisor) for value in entry.value] for entry, (divisor, _) in zip(group, scales, strict=True)
        ]
        header = [label(entry.name, unit) for entry, (_, unit) in zip(group, scales, strict=True)]
        title = f"{_title(path)}, by {label(group[0].name)}"
        yield TextTable(title, header, [list(row) for row in zip(*columns, strict=True)], [True] * len(group))
    for entry in inner:
        yield from _tables(entry.value, f"{path}.{entry.name}", entry.assumed)


def _columns(entries: list[_Entry], path: str) -> list[list[_Entry]]:
    """The lists of numbers that make tables: those that have a value at each point of an earlier one."""
    most = _MOST_IN_A_CELL if path.endswith(_SAMPLED) else _MOST_ROWS
    groups: list[list[_Entry]] = []
    for entry in entries:
        if _is_numbers(entry.value) and 1 < len(entry.value) <= most and not entry.assumed:
            if not (groups and _runs_along(entry, groups[-1][0])):
                groups.append([])
            groups[-1].append(entry)
    return [group for group in groups if len(group) > 1 or len(group[0].value) > _MOST_IN_A_CELL]


def _runs_along(entry: _Entry, first: _Entry) -> bool:
    """Equal lengths are not enough: two flanges have nothing to do with the two ends of a speed range."""
    is_related = first.name in _ABSCISSAE or re.search(r"\b(at each|of each|Each)\b", entry.meaning)
    return len(entry.value) == len(first.value) and bool(is_related)


def _row(entry: _Entry) -> list[str]:
    divisor, unit = _scale(entry.value, entry.unit)
    return [entry.name, _cell(entry, divisor), "" if entry.value in (None, ()) else unit, entry.meaning]


def _row_each(rows: list[list[_Entry]], path: str, count: int) -> TextTable:
    by_name = [{entry.name: entry for entry in row} for row in rows]
    header, columns, numeric = ["no."], [[str(number + 1) for number in range(len(rows))]], [True]
    for name in dict.fromkeys(name for row in by_name for name in row):
        entries = [row[name] for row in by_name if name in row]
        divisor, unit = _scale(tuple(part for entry in entries for part in _numbers(entry.value)), entries[0].unit)
        header.append(label(name, unit))
        columns.append([_cell(row[name], divisor) if name in row else "" for row in by_name])
        numeric.append(all(_is_numbers((entry.value,)) for entry in entries))
    note = f"The first {len(rows)} of {count:,}; results.h5 holds them all." if count > len(rows) else ""
    defaults = {entry.name: entry.meaning for row in rows for entry in row if entry.value in (None, ())}
    note += "".join(f" {label(name)}: {meaning}" for name, meaning in defaults.items())
    return TextTable(_title(path), header, [list(row) for row in zip(*columns, strict=True)], numeric, note)


def _title(path: str) -> str:
    return label(path).replace(".", ": ").capitalize()


def _is_numbers(value: Any) -> bool:
    return isinstance(value, tuple) and bool(value) and {*map(type, value)} <= {int, float}


def _numbers(value: Any) -> tuple[float, ...]:
    if isinstance(value, Mapping):
        value = tuple(value.values())
    values = value if isinstance(value, tuple) else (value,)
    return values if _is_numbers(values) else ()


def _scale(value: Any, unit: str) -> tuple[float, str]:
    return display_unit(_numbers(value), unit)


def _cell(entry: _Entry, divisor: float) -> str:
    if entry.value in (None, ()):
        return "default" + ASSUMED
    # A report is handed on, and the folders of its author's machine are of no use to the reader.
    text = PurePath(entry.value).name if entry.name == "file" else _text(entry.value, divisor)
    return text + ASSUMED if entry.assumed else text


def _text(value: Any, divisor: float) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        shown = value / divisor
        return f"{shown:,.0f}" if 1e5 <= abs(shown) < 1e10 else f"{shown:,.6g}"
    if isinstance(value, Mapping):
        return "; ".join(f"{name}: {_text(item, divisor)}" for name, item in value.items())
    if not isinstance(value, tuple):
        return str(value)
    if len(value) > _MOST_IN_A_CELL and _is_numbers(value):
        return f"{len(value):,} values from {_text(min(value), divisor)} to {_text(max(value), divisor)}"
    parts = [
        f"({_text(item, divisor)})" if isinstance(item, tuple) else _text(item, divisor) for item in value[:_MOST_ROWS]
    ]
    return "; ".join([*parts, f"and {len(value) - len(parts):,} more"] if len(value) > len(parts) else parts)
