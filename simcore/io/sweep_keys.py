"""What the case's schema says about a dotted key, and how a cell's text becomes its value."""

import re
import tomllib
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

from simcore.case.base import Section, nested_sections, nested_types
from simcore.case.catalogue import catalogue
from simcore.case.model import Case
from simcore.errors import InputError, suggestion
from simcore.io.references import located
from simcore.io.tables.cells import plain_characters
from simcore.io.tables.units import conversion, parse_unit

BASE = "case"  # not a key of a case: it names the case file that the keys change

NumberReader = Callable[[str], float | None]

_TRUTH = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
_UNIT_IN_DESCRIPTION = re.compile(r"(?:\b[Ii]n |, (?=[\w/·]+[.;]))((?:[A-Za-z]|1/)[\w/·]*)")


@dataclass(frozen=True)
class Key:
    dotted: str
    types: tuple[Any, ...]  # all that its annotation holds
    description: str = ""
    is_list: bool = False

    @property
    def sections(self) -> list[type[Section]]:
        return [kind for kind in self.types if isinstance(kind, type) and issubclass(kind, Section)]

    @property
    def takes_file(self) -> bool:
        """Whether text under this key is a path: `soil.file`, or a record in `earthquake.records`."""
        return self.dotted.endswith(".file") or any("file" in kind.model_fields for kind in self.sections)

    @property
    def takes_numbers(self) -> bool:
        choices = [choice for kind in self.types if get_origin(kind) is Literal for choice in get_args(kind)]
        return float in self.types or int in self.types or any(isinstance(choice, int) for choice in choices)

    @property
    def unit(self) -> str:
        """The first unit that the key's description names; empty for a ratio, a count or text."""
        if not self.takes_numbers:
            return ""
        if "_degrees" in self.dotted:
            return "deg"
        unit = next((word for word in _UNIT_IN_DESCRIPTION.findall(self.description) if parse_unit(word)), "")
        return "m/s" if unit == "m" and self.dotted.startswith("combination.wind.") else unit  # it shares wave's text

    def factor(self, unit: str) -> float:
        """What turns values in `unit` into the key's own."""
        factor = conversion(unit, self.unit)
        if factor is None or (factor != 1 and float not in self.types):
            raise InputError(f"'{unit}' does not suit {self.dotted}. Give it as the case does: {self.description}")
        return factor


def find_key(name: str) -> Key:
    """The key that `tower.thickness`, `soil.layers.0.vs` or `soil.layers[0].vs` names, whatever its case."""
    dotted = re.sub(r"\[(-?\d+)\]", r".\1", plain_characters(str(name))[:200].strip()).lower().replace(" ", "_")
    key = Key(BASE, (str,)) if dotted == BASE else Key("", (Case,))
    for part in () if dotted == BASE else dotted.split("."):
        path = f"{key.dotted}.{part}".lstrip(".")
        if key.is_list:
            if not re.fullmatch(r"0|-?[1-9][0-9]{0,5}", part):
                raise InputError(f"{key.dotted} is a list. Name an item by its number from 0, as in {key.dotted}.0")
            key = Key(path, key.types, key.description)
            continue
        known = [pair for kind in key.sections for pair in kind.model_fields.items() if not pair[1].exclude]
        if not (fields := [field for known_name, field in known if known_name == part]):
            raise InputError(f"'{name!s:.80}' is not a key of a case. {_remedy(key, part, [n for n, _ in known])}")
        types = tuple(kind for field in fields for kind in nested_types(field.annotation))
        key = Key(path, types, fields[0].description or "", any(get_origin(kind) is tuple for kind in types))
    return key


def _remedy(parent: Key, part: str, choices: list[str]) -> str:
    if not choices:
        return f"{parent.dotted} holds no keys of its own."
    if not parent.dotted:
        tables = {title.split()[0]: keys for title, keys in catalogue().items()}
        if homes := [f"{table}.{part}" for table, keys in tables.items() if any(key.key == part for key in keys)]:
            return f"Did you mean {' or '.join(homes[:4])}?"
        if (spelled := part.replace("_", ".", 1)).partition(".")[0] in choices:
            return f"Join the table and its key with a dot, as in {spelled}."
    return suggestion(part, list(dict.fromkeys(choices)))


def read_value(key: Key, text: str, number: NumberReader, factor: float = 1.0) -> Any:
    """A cell as the value of `key`. `none` removes the key; a list stands in brackets or is parted by semicolons."""
    text = text.strip()
    if text.lower() == "none":
        return None
    structured = key.is_list or bool(key.sections)
    if structured and text.startswith(("[", "{")):
        try:
            return _scaled(tomllib.loads(f"value = {text}")["value"], factor)
        except (ValueError, RecursionError):
            if ";" not in text or not key.is_list:
                raise InputError(f"{key.dotted}: '{text:.60}' is not a TOML list or table. Correct it.") from None
    if key.is_list and (";" in text or not key.takes_numbers):
        return [_single(key, item.strip(), number, factor) for item in text.strip("[];").split(";")]
    return _single(key, text, number, factor)


def _single(key: Key, text: str, number: NumberReader, factor: float) -> Any:
    if key.sections:
        return text
    if bool in key.types:
        return _TRUTH.get(text.lower(), text)
    if not key.takes_numbers:
        return text
    if factor == 1 and re.fullmatch(r"[0-9]{1,19}", text):
        return int(text)  # a seed has more digits than a float
    percent = text.endswith("%") and not key.unit
    value = number(text.removesuffix("%") if percent else text)
    if value is None:
        return text  # a named choice, or else validation refuses it
    value = _scaled(value, 0.01 if percent else factor)
    return int(value) if float not in key.types and value.is_integer() else value


def _scaled(value: Any, factor: float) -> Any:
    if factor != 1 and isinstance(value, list):
        return [_scaled(item, factor) for item in value]
    return float(f"{value * factor:.15g}") if factor != 1 and type(value) in (int, float) else value


def anchored(key: Key, value: Any, folder: Path) -> Any:
    """The value with its paths made absolute from `folder`, since the case file may lie elsewhere."""
    return with_paths(key, value, lambda path: str(located(path, folder, key.dotted)))


def with_paths(key: Key, value: Any, convert: Callable[[Any], Any]) -> Any:
    """The value with `convert` applied to each path in it."""

    def walk(item: Any, sections: list[type[Section]], is_path: bool) -> Any:
        if isinstance(item, str | PathLike):
            return convert(item) if is_path else item
        if isinstance(item, list | tuple):
            return [walk(inner, sections, is_path) for inner in item]
        if not isinstance(item, Mapping):
            return item
        found = {}
        for name, inner in item.items():
            fields = [kind.model_fields[name] for kind in sections if name in kind.model_fields]
            below = [kind for field in fields for kind in nested_sections(field.annotation)]
            found[name] = walk(inner, below, name == "file" or any("file" in kind.model_fields for kind in below))
        return found

    return walk(value, key.sections, key.takes_file)
