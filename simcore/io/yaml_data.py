"""YAML as plain data, within limits. It is built from parser events, so tags run no code and depth is bounded."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import yaml

from simcore.arrays import Array
from simcore.errors import InputError, blaming
from simcore.io.references import located
from simcore.io.text import read_text

MAX_YAML_BYTES = 16 * 2**20
MAX_VALUES = 2_000_000  # with every alias expanded
MAX_DEPTH = 60
MAX_INCLUDES = 200
MAX_GRID = 2000  # entries of a list that is read

_NUMBER = re.compile(r"[+-]?(?:[0-9]{1,40}(?:\.[0-9]{0,40})?|\.[0-9]{1,40})(?:[eE][+-]?[0-9]{1,4})?")
_NOT_PRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ufffe\uffff]")


@dataclass(frozen=True)
class Node:
    """A place in a document that knows its own path, so that a missing or faulty value is named."""

    value: Any
    path: str = ""

    def __bool__(self) -> bool:
        return self.value is not None

    def get(self, *spellings: str) -> "Node":
        """The first of these dotted keys that is present; an empty node if none is."""
        for dotted in spellings:
            value = self.value
            for key in dotted.split("."):
                value = value.get(key) if isinstance(value, dict) else None
            if value is not None:
                return Node(value, f"{self.path}.{dotted}".lstrip("."))
        return Node(None, f"{self.path}.{spellings[0]}".lstrip("."))

    def fault(self, wanted: str) -> InputError:
        return InputError(f"{self.path} must be {wanted}. Correct it." if self else f"{self.path} is missing. Add it.")

    def items(self) -> list["Node"]:
        if not isinstance(self.value, list) or not 0 < len(self.value) <= MAX_GRID:
            raise self.fault(f"a list of 1 to {MAX_GRID} entries")
        return [Node(item, f"{self.path}[{at}]") for at, item in enumerate(self.value)]

    def number(self, default: float | None = None) -> float:
        if not self and default is not None:
            return default
        if not isinstance(self.value, float) or not abs(self.value) < 1e30:
            raise self.fault("a finite number")
        return self.value

    def numbers(self, at_least: int = 1) -> Array:
        values = np.array([item.number() for item in self.items()])
        if len(values) < at_least:
            raise self.fault(f"a list of {at_least} or more numbers")
        return values

    def curve(self, key: str = "values") -> tuple[Array, Array]:
        """A windIO `grid` and the values on it."""
        grid, values = self.get("grid").numbers(2), self.get(key).numbers()
        if len(grid) != len(values) or (np.diff(grid) < 0).any() or grid[-1] <= grid[0]:
            raise self.fault(f"a rising grid with as many {key}")
        return grid, values

    def named(self, name: Any) -> "Node":
        """The entry of this list that has this `name`."""
        for item in self.items():
            if isinstance(name, str | float) and item.get("name").value == name:
                return item
        raise InputError(f"{self.path} has no entry named '{name if isinstance(name, str) else '?':.60}'. Add it.")


@dataclass
class _Spent:
    values: int = 0
    includes: int = 0


def read_yaml(path: Path) -> Any:
    """The first document as dictionaries, lists, floats, strings and None. windIO's `!include` is followed."""
    return _read(path, _Spent(), 0)


def _read(path: Path, spent: _Spent, depth: int) -> Any:
    text = _NOT_PRINTABLE.sub(" ", read_text(path, MAX_YAML_BYTES).replace("\xa0", " "))
    with blaming(path):
        try:
            return _build(re.sub(r"(?m)^```.*", "", text), path, spent, depth)
        except yaml.YAMLError as error:
            mark = getattr(error, "problem_mark", None)
            where = f"line {mark.line + 1}: " if mark else ""
            raise InputError(
                f"is not valid YAML ({where}{getattr(error, 'problem', 'bad text')}). Correct it."
            ) from None


def _build(text: str, path: Path, spent: _Spent, depth: int) -> Any:
    value: Any
    anchors: dict[str | None, tuple[Any, int]] = {}
    unfinished: list[tuple[Any, list[Any], int]] = []  # the opening event, the items so far, and the count before them
    for event in yaml.parse(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader)):
        before, anchor = spent.values, getattr(event, "anchor", None)
        if isinstance(event, yaml.CollectionStartEvent):
            unfinished.append((event, [], before))
            if len(unfinished) + depth > MAX_DEPTH:
                raise InputError(f"nests deeper than the limit of {MAX_DEPTH} levels. Check that it is the right file.")
            continue
        if isinstance(event, yaml.CollectionEndEvent):
            opening, items, before = unfinished.pop()
            value, anchor = _mapping(items) if isinstance(event, yaml.MappingEndEvent) else items, opening.anchor
        elif isinstance(event, yaml.AliasEvent):
            if anchor not in anchors:
                raise InputError(f"line {event.start_mark.line + 1}: the alias *{anchor:.40} has no anchor. Add it.")  # type: ignore[union-attr]
            value, size = anchors[anchor]
            spent.values, anchor = spent.values + size, None
        elif isinstance(event, yaml.ScalarEvent):
            value = _included(event.value, path, spent, depth) if event.tag == "!include" else _scalar(event.value)
        else:
            continue
        spent.values += 1
        if spent.values > MAX_VALUES:
            raise InputError(f"exceeds the limit of {MAX_VALUES:,} values once its aliases are expanded. Shorten it.")
        if anchor is not None:
            anchors[anchor] = value, spent.values - before
        if not unfinished:
            return value
        unfinished[-1][1].append(value)
    return None


def _scalar(text: str) -> float | str | None:
    """Numbers as YAML 1.2 reads them, since turbine files write 2e11 without a point."""
    return float(text) if _NUMBER.fullmatch(text) else None if text in ("", "~", "null") else text


def _mapping(items: list[Any]) -> dict[Any, Any]:
    merged: dict[Any, Any] = {}
    own = {}
    for key, value in zip(items[::2], items[1::2], strict=True):
        if key == "<<":
            for source in reversed(value if isinstance(value, list) else [value]):
                merged |= source if isinstance(source, dict) else {}
        elif not isinstance(key, list | dict):
            own[key] = value
    return merged | own


def _included(name: str, path: Path, spent: _Spent, depth: int) -> Any:
    spent.includes += 1
    if spent.includes > MAX_INCLUDES or depth >= MAX_DEPTH // 2:
        raise InputError("includes too many files, or includes itself. Check its !include lines.")
    if not name.lower().endswith((".yaml", ".yml")):
        return name
    return _read(located(name, path.parent, "!include"), spent, depth + 5)
