"""Every key of a case, read from the schema so that the list cannot go stale."""

import json
import re
from typing import NamedTuple, get_args

from pydantic.fields import FieldInfo

from simcore.case.base import Fraction, Section, nested_sections, nested_types
from simcore.case.model import Case

_SYMBOL = r"(?:kg|m|s|N|Pa|Hz|radians|rad|W|J|g|rpm|years|hours|degrees)[²³⁴]?"
_UNIT = rf"(?:1/)?{_SYMBOL}(?:[·/]\(?{_SYMBOL}\)?)*(?![\w/·'])"
# As in "Mass in kg", "Stress area, m²." and "Length, 20 to 1200 s".
_UNIT_PHRASE = re.compile(
    rf"(?:,? in |^In |, (?=\S+[.;](?: |$))|, [\d.e-]+ to [\d.e-]+ )(?P<unit>{_UNIT})(?: or (?P<other>{_UNIT}))?"
)
_FRACTION_PHRASE = re.compile(r",? as (?:a fraction|fractions)(?: such as [\d.e-]*\d)?(?=[,.;:])")
_EXAMPLE_PHRASE = re.compile(r", as in (?:\[[^]]*\]|[\d.e-]*\d)")


class Key(NamedTuple):
    key: str
    default: str
    meaning: str


def catalogue() -> dict[str, list[Key]]:
    """Keys by table. A table that repeats the keys of an earlier one is left out."""
    tables: dict[str, list[Key]] = {}
    seen: set[type[Section]] = set()

    def visit(section: type[Section], path: str) -> None:
        seen.add(section)
        fields = {name: field for name, field in section.model_fields.items() if not field.exclude}
        title = f'{path} with type = "{fields["type"].default}"' if "type" in fields else path or "top level"
        tables[title] = [
            Key(name, "required" if field.is_required() else _shown(field.default), field.description or "")
            for name, field in fields.items()
        ]
        for name, field in fields.items():
            for inner in nested_sections(field.annotation):
                if inner not in seen:
                    visit(inner, f"{path}.{name}".lstrip("."))

    visit(Case, "")
    return tables


def key_unit(dotted: str, field: FieldInfo) -> str:
    """The unit of a key's numbers, which its description names. As in a result's tables, "%" marks a fraction."""
    description, kinds = field.description or "", list(nested_types(field.annotation))
    if float not in kinds and int not in kinds:
        return ""
    if dotted.endswith("_degrees"):
        return "°"
    is_fraction = get_args(Fraction)[-1] in (*field.metadata, *kinds) and not dotted.endswith("exponent")
    if is_fraction or dotted.endswith("_strain") or _FRACTION_PHRASE.search(description):
        return "%"
    if dotted.startswith("combination.wind.") and "m/s" in description:  # it shares its keys with the wave
        return "m/s"
    phrase = _UNIT_PHRASE.search(description)
    if phrase is None:
        return ""
    is_open = phrase["other"] and not dotted.startswith("combination.wave.")
    return f"{phrase['unit']} or {phrase['other']}" if is_open else phrase["unit"]


def key_meaning(dotted: str, field: FieldInfo) -> str:
    """A key's description without its unit and example, to stand beside a value that has its unit."""
    unit, text = key_unit(dotted, field), field.description or ""
    # A second unit stays: it belongs to something else that the description mentions.
    text = _UNIT_PHRASE.sub(lambda phrase: "" if unit in (phrase["unit"], phrase["other"]) else phrase[0], text)
    text = _EXAMPLE_PHRASE.sub("", _FRACTION_PHRASE.sub("", text))
    if unit == "%":  # as in "0.02 by default"
        text = re.sub(r"(?<!= )\b0\.\d+", lambda fraction: f"{100 * float(fraction[0]):g}%", text)
    return text.lstrip(": ")


def _shown(default: object) -> str:
    if default is None or default == () or isinstance(default, Section):
        return ""
    return f"{default:g}" if isinstance(default, float) else json.dumps(default)
