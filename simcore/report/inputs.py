"""A case as tables of display text. They are read from the schema, so a new table or key needs nothing here."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import PurePath
from typing import Any, Literal, NamedTuple, get_args, get_origin

from simcore.case.base import Section, nested_types
from simcore.case.catalogue import key_meaning, key_unit
from simcore.case.loads.tables import LoadTable
from simcore.case.model import TITLE_BLOCK
from simcore.case.structure.foundation import Monopile
from simcore.report.format import TextTable, display_unit, label
from simcore.results.model import Result
from simcore.studies.catalogue import study_named

ASSUMED = "\N{NO-BREAK SPACE}†"  # ends the text of a value that the user did not give
KEY_HEADER = ["key", "value", "unit", "meaning"]

_MOST_ROWS = 120  # of stations or layers
_MOST_LOAD_ROWS = 250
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


class _Run(NamedTuple):
    defaults: Mapping[str, Any]  # by path; None where the key does not apply
    unused: tuple[str, ...]  # keys, each with a dot at its end


@dataclass(frozen=True)
class _Place:
    """Of a table or a key in the case."""

    path: str  # dotted, with the number from 0 of each repeated table
    title: str
    assumed: bool
    run: _Run

    @property
    def key(self) -> str:
        return re.sub(r"\.\d+\b", "", self.path)

    @property
    def is_unused(self) -> bool:
        return f"{self.key}.".startswith(self.run.unused)

    def inner(self, name: str) -> "_Place":
        return replace(self, path=f"{self.path}.{name}".lstrip("."), title=f"{self.title}.{name}")


def unused_tables(result: Result) -> list[str]:
    """The case's own tables that have no effect on this result."""
    ignored = (*study_named(result.study).ignores, *result.summary.get("unused", ()))
    return [name for name, value in result.case if name in ignored and value]


def input_tables(result: Result) -> list[TextTable]:
    """Every value that the run used, with those not given marked by `ASSUMED` and long lists summarised."""
    case, study, tables = result.case, study_named(result.study), list[TextTable]()
    has_reference = bool(result.reference) or not study.without_reference
    unused = (*unused_tables(result), *study.ignores, *study.also_skips(case, has_reference))
    run = _Run(result.defaults_used, tuple(f"{name}." for name in unused))
    for entry in _entries(case, _Place("", "", False, run)):
        # The default foundation and analysis say nothing where there is no structure.
        if entry.name not in _SHOWN_ELSEWHERE and (case.tower or not entry.assumed) and _holds_tables(entry.value):
            tables += _tables(entry.value, _Place(entry.name, entry.name, entry.assumed, run))
    return tables


def _entries(section: Section, place: _Place) -> Iterator[_Entry]:
    for name, field in type(section).model_fields.items():
        value, description, own = getattr(section, name), field.description or "", place.inner(name)
        if name == "dashpots" and isinstance(section, Monopile) and section.springs == "p-y":
            value = value if section.has_p_y_dashpots else "none"  # the schema's default is that of francis
        is_default = place.assumed or name not in section.model_fields_set or value in (None, ())
        is_absent = value in (None, (), {}, "") and "by default" not in description
        if is_default and own.path in place.run.defaults:
            value = place.run.defaults[own.path]
            value, is_absent = tuple(value) if isinstance(value, list) else value, value is None
        is_idle = own.is_unused or (is_default and _is_for_another_choice(section, description))
        if not (field.exclude or is_absent or is_idle):
            yield _Entry(name, value, key_unit(own.key, field), key_meaning(own.key, field), is_default)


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


def _tables(value: Any, place: _Place) -> Iterator[TextTable]:
    if isinstance(value, Section):
        yield from _section_tables(value, place)
        return
    places = [replace(place, path=f"{place.path}.{number}") for number in range(len(value))]
    rows = [list(_entries(item, own)) for item, own in zip(value[:_MOST_ROWS], places, strict=False)]
    nested = any(_holds_tables(entry.value) for row in rows for entry in row)
    listed = not place.key.endswith(_SAMPLED) and any(_columns(row, place.key) for row in rows)
    if isinstance(value[0], LoadTable):
        yield from _load_tables(rows, place, len(value))
    elif nested or (listed and len(value) <= _MOST_TOLD_APART):
        for number, (item, own) in enumerate(zip(value, places, strict=True), 1):
            yield from _section_tables(item, replace(own, title=f"{place.title} {number}"))
    else:
        yield _row_each(rows, place, len(value))


def _load_tables(tables: list[list[_Entry]], place: _Place, count: int) -> Iterator[TextTable]:
    """One table of their names and factors, then their rows: together, wherever they have the same columns."""
    yield _row_each([[entry for entry in table if not _is_numbers(entry.value)] for table in tables], place, count)
    alike = defaultdict(list)
    for number, table in enumerate(tables, 1):
        if lists := [entry for entry in table if _is_numbers(entry.value)]:
            kind = next((entry.value for entry in table if entry.name == "kind"), "")
            alike[kind, tuple(entry.name for entry in lists)].append((number, lists))
    for (kind, _), members in alike.items():
        yield replace(_load_rows(members, kind), title=f"{_title(place.title)}, {kind}", key=place.key)


def _load_rows(tables: list[tuple[int, list[_Entry]]], kind: str) -> TextTable:
    """Of numbered tables that have the same columns."""
    header, columns = ["no."], [[str(number) for number, lists in tables for _ in lists[0].value]]
    for entries in zip(*(lists for _, lists in tables), strict=True):
        values = tuple(value for entry in entries for value in entry.value)
        divisor, unit = _scale(values, entries[0].unit)
        header.append(label(entries[0].name, unit))
        columns.append([_text(value, divisor) for value in values[:_MOST_LOAD_ROWS]])
    rows, total = list(map(list, zip(*columns, strict=False))), len(columns[0])
    note = f"{'Ranges as' if kind == 'fatigue' else 'As'} given, before the factor. No. is that of the list above."
    note += f" The first {len(rows)} of {total:,} rows; results.h5 holds them all." if len(rows) < total else ""
    return TextTable("", header, rows, [True] * len(header), note)


def _section_tables(section: Section, place: _Place) -> Iterator[TextTable]:
    entries = list(_entries(section, place))
    inner = [entry for entry in entries if _holds_tables(entry.value)]
    groups = _columns(entries, place.key)
    tabled = {entry.name for group in (inner, *groups) for entry in group}
    if rows := [_row(entry) for entry in entries if entry.name not in tabled]:
        yield TextTable(_title(place.title), KEY_HEADER, rows, [False] * 4, key=place.key)
    for group in groups:
        scales = [_scale(entry.value, entry.unit) for entry in group]
        columns = [
            [_text(value, divisor) for value in entry.value] for entry, (divisor, _) in zip(group, scales, strict=True)
        ]
        header = [label(entry.name, unit) for entry, (_, unit) in zip(group, scales, strict=True)]
        title, rows = f"{_title(place.title)}, by {label(group[0].name)}", list(map(list, zip(*columns, strict=True)))
        yield TextTable(title, header, rows, [True] * len(group), key=place.key)
    for entry in inner:
        yield from _tables(entry.value, replace(place.inner(entry.name), assumed=entry.assumed))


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
    return [
        entry.name,
        _cell(entry, divisor),
        unit if _numbers(entry.value) or (isinstance(entry.value, tuple) and entry.value) else "",
        entry.meaning,
    ]


def _row_each(rows: list[list[_Entry]], place: _Place, count: int) -> TextTable:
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
    return TextTable(_title(place.title), header, list(map(list, zip(*columns, strict=True))), numeric, note, place.key)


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
        shown = value / divisor if abs(value) > 1e-15 else 0.0  # as a file's rounding leaves it
        return f"{shown:,.0f}" if 1e5 <= abs(shown) < 1e10 else f"{shown:,.6g}"
    if isinstance(value, Mapping) and list(value) == ["from", "to"]:
        return " to ".join(_text(item, divisor) for item in value.values())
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
