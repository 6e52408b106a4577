"""A grid of values, and its crossing with the rows of a table."""

import json
import re
from collections.abc import Iterable, Mapping
from decimal import Decimal
from itertools import islice, product
from math import prod
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from simcore.errors import InputError
from simcore.io.sweep_keys import BASE, Key, anchored, find_key, read_value
from simcore.io.sweep_table import MAX_CASES, Row, base_case
from simcore.io.tables.cells import to_number

_LONGEST_MADE_NAME = 100


def parse_grid(flags: Iterable[str]) -> dict[str, list[Any]]:
    """`--grid KEY=A,B,C` and `--grid KEY=START:STOP:STEP` flags."""
    grid: dict[str, list[Any]] = {}
    for flag in flags:
        name, _, text = flag.partition("=")
        if not text.strip():
            raise InputError(f"--grid {flag:.80} has no values. Write KEY=A,B,C or KEY=START:STOP:STEP.")
        key = find_key(name)
        if key.dotted in grid:
            raise InputError(f"--grid names {key.dotted} twice. Give all its values in one, parted by commas.")
        if text.startswith("[") and text.endswith("]") and (not key.is_list or re.match(r"\[\s*\[", text)):
            text = text[1:-1]
        items = [value for item in _items(text) for value in _stepped(key, item)]
        grid[key.dotted] = [read_value(key, item, to_number) for item in items]
    return grid


def _items(text: str) -> list[str]:
    """Split at the commas outside brackets."""
    items, depth = [""], 0
    for character in text:
        depth += (character in "[{") - (character in "]}")
        if character == "," and not depth:
            items.append("")
        else:
            items[-1] += character
    return [item.strip().strip("\"'") for item in items if item.strip()]


def _stepped(key: Key, item: str) -> list[str]:
    if not key.takes_numbers or ":" not in item:
        return [item]
    try:
        start, stop, step = map(Decimal, item.split(":"))
        steps = (stop - start) / step
        if steps >= MAX_CASES:
            raise InputError(f"--grid {key.dotted} exceeds the limit of {MAX_CASES:,} cases. Lengthen the step.")
        if steps >= 0 and steps == int(steps):
            return [f"{start + count * step:f}" for count in range(int(steps) + 1)]
    except InputError:
        raise
    except (ValueError, ArithmeticError):
        pass
    raise InputError(f"--grid {key.dotted}={item:.60}: write START:STOP:STEP, with a step that lands on STOP.")


def crossed(rows: list[Row], grid: Mapping[str, Iterable[Any]]) -> list[Row]:
    """Every row with every combination of the grid's values, each under a name of its own."""
    axes = {(key := find_key(name)).dotted: _axis(key, values) for name, values in grid.items()}
    if (count := len(rows) * prod(map(len, axes.values()))) > MAX_CASES:
        raise InputError(f"the sweep has {count:,} cases, above the limit of {MAX_CASES:,}. Split it.")
    if twice := [dotted for dotted in axes if any(dotted in row.changes for row in rows)]:
        raise InputError(f"{twice[0]} is both a column of the table and in the grid. Keep one of them.")
    _name_rows(rows)
    points = []
    for row in rows:
        for number, point in enumerate(product(*axes.values()), start=1):
            shown = {dotted: value for dotted, (value, _) in zip(axes, point, strict=True)}
            changes = {dotted: value for dotted, (_, value) in zip(axes, point, strict=True)}
            label = _label(shown)
            name = ", ".join(filter(None, (row.name, label if len(label) <= _LONGEST_MADE_NAME else f"point {number}")))
            points.append(Row(name, row.changes | changes, row.shown | shown, row.place, row.error))
    return points


def _axis(key: Key, given: Iterable[Any]) -> list[tuple[Any, Any]]:
    """Each value as it is shown, and as the case takes it."""
    if key.dotted == "name" or isinstance(given, str | Mapping) or not isinstance(given, Iterable):
        raise InputError(f"the grid cannot vary {key.dotted} over {given!r:.40}. Give a case key and a list of values.")
    values = [plain(value) for value in islice(given, MAX_CASES + 1)]
    if not values or len({as_text(value) for value in values}) < len(values):
        raise InputError(f"the grid has {'a value twice' if values else 'no values'} for {key.dotted}. Correct it.")
    return [(value, taken(key, value)) for value in values]


def plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    return [plain(item) for item in value] if isinstance(value, list | tuple) else value


def taken(key: Key, value: Any) -> Any:
    """A value from the command line or from Python, whose paths start at the working folder."""
    if key.dotted == BASE and isinstance(value, str | PathLike):
        return base_case(str(value), Path())
    return anchored(key, value, Path())


def as_text(value: Any) -> str:
    if isinstance(value, list) and value and all(isinstance(item, str | PathLike) for item in value):
        return "; ".join(map(str, value))
    if isinstance(value, float):
        return f"{value:.15g}"
    if isinstance(value, str | PathLike):
        return str(value)
    return "none" if value is None else json.dumps(value, ensure_ascii=False, default=_described)


def _described(value: Any) -> Any:
    return value.model_dump(exclude_unset=True) if hasattr(value, "model_dump") else getattr(value, "name", str(value))


def _label(shown: Mapping[str, Any]) -> str:
    """`mass=1, vs=2`, with the whole key wherever its last word alone would be unclear."""
    ends = [dotted.rpartition(".")[2] for dotted in shown]
    clear = [ends.count(end) == 1 and end != "file" and not end.lstrip("-").isdigit() for end in ends]
    names = [end if short else dotted for end, dotted, short in zip(ends, shown, clear, strict=True)]
    return ", ".join(f"{name}={as_text(value)}" for name, value in zip(names, shown.values(), strict=True))


def _name_rows(rows: list[Row]) -> None:
    places: dict[str, str] = {}
    for number, row in enumerate(rows, start=1):
        row.name = " ".join("".join(c if c.isprintable() else " " for c in row.name).split())[:300]
        if not row.name and row.place:
            row.name = f"row {number}"
        if row.name in places:
            raise InputError(f"{row.place}: the name '{row.name:.60}' is also that of {places[row.name]}. Rename one.")
        places[row.name] = row.place
