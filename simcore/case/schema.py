"""A JSON Schema of case files, with which editors complete and check them.

It describes a file as the user writes it, shorthands included. Pydantic's own schema describes the case after its
files are read, and would refuse most real ones. Rules that join several keys are left to validation.
"""

import re
from collections.abc import Iterable, Sequence
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BeforeValidator
from pydantic.fields import FieldInfo

from simcore.case.base import Fraction, Section, nested_sections, plain
from simcore.case.loads.wind import Terrain
from simcore.case.model import Case, Label
from simcore.case.structure.p_y import PYTable
from simcore.version import __version__

Schema = dict[str, Any]

_TYPES = {str: "string", bool: "boolean", int: "integer", float: "number"}
_LIMITS = {"gt": "exclusiveMinimum", "ge": "minimum", "lt": "exclusiveMaximum", "le": "maximum"}
_FILE_NAME = {"type": "string", "description": "A file name, relative to the case file."}

_MAY_BE_A_COLUMN = {"LoadTable.factor", "LoadTable.included_factor"}
_MAY_BE_ONE_VALUE = {"Tower.torsional_stiffness"}
# Required keys that another key or the turbine file can supply.
_SUPPLIED_ELSEWHERE = {
    *("Layer.vs", "Damping.ratios", "Nacelle.area", "Nacelle.drag", "Operation.wind_speed"),
    *("Fixed.type", "SwayRocking.mass", "Monopile.embedment"),
}


def case_schema() -> dict[str, Any]:
    """The JSON Schema (draft 7) of a case file, as a dictionary for `json.dump` or for a validator."""
    return {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": f"A case of simcore {__version__}",
        **_table(Case),
    }


def _table(section: type[Section]) -> Schema:
    fields = {name: field for name, field in section.model_fields.items() if not field.exclude}
    keys = {name: _key(section, name, field) for name, field in fields.items()}
    schema: Schema = {"type": "object", "properties": keys, "additionalProperties": False}
    required = [
        name
        for name, field in fields.items()
        if (field.is_required() or name == "type") and f"{section.__name__}.{name}" not in _SUPPLIED_ELSEWHERE
    ]
    if section is PYTable:  # a p-y file tells its own type
        return schema | {"anyOf": [{"required": required}, {"required": ["file"]}]}
    return schema | ({"required": required} if required else {})


def _key(section: type[Section], name: str, field: FieldInfo) -> Schema:
    schema = _value(field.annotation, field.metadata)
    if section is not Case and any("file" in kind.model_fields for kind in nested_sections(field.annotation)):
        # A file's name may stand for its table, and one item for a list.
        schema = _either([schema, _FILE_NAME])
        for listed in [option for option in schema["anyOf"] if "items" in option]:
            listed["items"] = _either([listed["items"], _FILE_NAME])
            schema = _either([listed, listed["items"]])
    if f"{section.__name__}.{name}" in _MAY_BE_A_COLUMN:
        schema = _either([schema, {"enum": ["column"]}])
    if f"{section.__name__}.{name}" in _MAY_BE_ONE_VALUE:
        schema = _either([schema, schema["items"]])
    has_default = not field.is_required() and field.default not in (None, ()) and not isinstance(field.default, Section)
    return {"description": field.description, **schema} | ({"default": plain(field.default)} if has_default else {})


def _value(annotation: Any, metadata: Sequence[Any] = ()) -> Schema:
    """`metadata` are the limits and validators that go with the annotation."""
    origin, inner = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        own = [item for part in inner[1:] for item in (part.metadata if isinstance(part, FieldInfo) else [part])]
        return _value(inner[0], [*own, *metadata])
    if origin in (Union, UnionType):
        return _either(_value(kind, metadata) for kind in inner if kind is not NoneType)
    if origin is Literal:
        numerals = [*range(1, 5), *"ⅠⅡⅢⅣ"] if _has_validator_of(Terrain, metadata) else []
        return _choice(inner, numerals)
    if origin is tuple:
        return _list(inner, metadata)
    if issubclass(annotation, Section):
        return _table(annotation)
    if annotation is str:
        kind = ["string", "integer"] if _has_validator_of(Label, metadata) else "string"
        return {"type": kind} | _limits(metadata, {"min_length": "minLength", "max_length": "maxLength"})
    below_one = {"exclusiveMaximum": 1} if _has_validator_of(Fraction, metadata) else {}
    return {"type": _TYPES[annotation]} | below_one | _limits(metadata, _LIMITS)


def _list(entries: tuple[Any, ...], metadata: Sequence[Any]) -> Schema:
    schema: Schema = {"type": "array"} | _limits(metadata, {"min_length": "minItems", "max_length": "maxItems"})
    if entries[-1] is ...:
        schema["items"] = entry = _value(entries[0])
    else:
        schema |= {"items": list(map(_value, entries)), "minItems": len(entries), "maxItems": len(entries)}
        entry = schema["items"][0]
    # A list has a validator of its own in order that one value may stand for it.
    return _either([schema, entry]) if any(isinstance(item, BeforeValidator) for item in metadata) else schema


def _choice(choices: Sequence[Any], other_spellings: Sequence[Any]) -> Schema:
    """Editors complete from the `enum`. The pattern admits any letter case, for which JSON Schema has no flag."""
    spellings = (
        "".join(f"[{c.lower()}{c.upper()}]" if c.isalpha() else re.sub(r"([^\w -])", r"\\\1", c) for c in str(choice))
        for choice in (*choices, *other_spellings)
    )
    numbers = [spelling for spelling in other_spellings if isinstance(spelling, int)]
    return _either([{"enum": [*choices, *numbers]}, {"type": "string", "pattern": rf"^\s*({'|'.join(spellings)})\s*$"}])


def _either(schemas: Iterable[Schema]) -> Schema:
    options = [option for schema in schemas for option in (schema["anyOf"] if set(schema) == {"anyOf"} else [schema])]
    return options[0] if len(options) == 1 else {"anyOf": options}


def _limits(metadata: Sequence[Any], keywords: dict[str, str]) -> Schema:
    return {word: getattr(item, name) for item in metadata for name, word in keywords.items() if hasattr(item, name)}


def _has_validator_of(alias: Any, metadata: Sequence[Any]) -> bool:
    return get_args(alias)[-1] in metadata
