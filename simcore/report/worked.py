"""The working of a design check at its governing place, with its equations typeset as MathML."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from html import escape, unescape
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element

from simcore.report.format import display_unit, number
from simcore.results.model import Result

_DIGITS = 5  # A fifth power of these still gives three.
_RESULTS = ("demand", "resistance")
_TOKENS = ("mi", "mn", "mo", "mtext")
_LAYOUTS = ("mrow", "mfrac", "msqrt", "msub", "msup", "msubsup", "munder", "munderover", "mspace")
_PRIMES = ("′", "″")
_ATTRIBUTES = ("mathvariant", "stretchy", "width")


class Line(NamedTuple):
    symbol: str  # MathML
    value: str
    unit: str
    meaning: str


@dataclass(frozen=True)
class Worked:
    """One check, as a reader follows it by hand."""

    title: str
    place: str
    equations: list[str]  # MathML
    source: str
    lines: list[Line]  # the demand and the resistance come last
    outcome: str
    fails: bool


def worked_checks(result: Result) -> dict[str, Worked]:
    """By the check's name. A result of version 0.2 or earlier holds no working."""
    checks = result.summary.get("checks") or {}
    return {name: _worked(name, check) for name, check in checks.items() if check.get("method")}


def _worked(name: str, check: dict[str, Any]) -> Worked:
    method, values = check["method"], check["values"]
    where = "" if check["elevation"] is None else f" at elevation {number(check['elevation'], _DIGITS)} m"
    is_unmarked = method["from_memory"] and "memory" not in method["source"]
    terms = sorted(method["terms"].items(), key=lambda pair: pair[0] in _RESULTS)
    return Worked(
        title=f"Check of {name.replace('_', '-')}",
        place=f"Governed by “{check['load_case']}”{where}. {check['detail']}.",
        equations=[mathml(part, block=True) for equation in method["equations"] for part in _parts(equation)],
        source=method["source"] + (" The rule is from memory." if is_unmarked else ""),
        lines=[_line(key, term, values[key]) for key, term in terms],
        outcome=_outcome(check),
        fails=check["status"] == "fail",
    )


def _parts(equation: str) -> Iterator[str]:
    """Statements that share a line become boxes of their own, which can wrap on a phone."""
    return (part.strip() for part in equation.split(r", \quad"))


def _line(key: str, term: dict[str, str], value: float | None) -> Line:
    shown, unit = _shown(value, term["unit"])
    if unit == "rad" and value is not None and math.isfinite(value):
        unit = f"rad ({number(math.degrees(value))}°)"
    meaning = f"{key.capitalize()}: {term['meaning']}" if key in _RESULTS else term["meaning"]
    return Line(mathml(term["symbol"]), shown, unit, meaning)


def _shown(value: float | None, unit: str) -> tuple[str, str]:
    """A stored result holds None for what was infinite."""
    if value is None or not math.isfinite(value):
        return "∞", unit
    divisor, unit = display_unit(value, unit)
    return number(value / divisor, _DIGITS), unit


def _outcome(check: dict[str, Any]) -> str:
    utilisation, (demand, resistance) = check["utilisation"], map(check["values"].get, _RESULTS)
    quotient = ""
    if demand is not None and resistance and math.isclose(demand / resistance, utilisation, rel_tol=1e-6):
        unit = check["method"]["terms"].get("demand", {}).get("unit", "")
        quotient = f"demand / resistance = {_shown(demand, unit)[0]} / {_shown(resistance, unit)[0]} = "
    return f"Utilisation u = {quotient}{number(utilisation)} {'>' if utilisation > 1 else '≤'} 1: {check['status']}."


@cache
def mathml(latex: str, *, block: bool = False) -> str:
    """Browsers typeset this themselves, and it stays text in a PDF. What cannot be read is shown as it is."""
    from latex2mathml.converter import convert_to_element

    try:
        content = "".join(map(_markup, convert_to_element(latex)))
    except Exception:  # its errors share no base class
        content = f"<mtext>{escape(latex)}</mtext>"
    return f'<math displaystyle="{"true" if block else "false"}">{content}</math>'


def _markup(element: Element) -> str:
    """Only known elements and attributes, since the equations come from a file and the library escapes nothing."""
    tag = element.tag if element.tag in (*_TOKENS, *_LAYOUTS) else "mrow"
    if tag in ("msup", "msubsup") and unescape(element[-1].text or "") in _PRIMES:  # a prime is raised already
        base = "".join(map(_markup, element[:-1]))
        return f"<mrow>{base if tag == 'msup' else f'<msub>{base}</msub>'}{_markup(element[-1])}</mrow>"
    attributes = "".join(f' {name}="{escape(text)}"' for name, text in element.items() if name in _ATTRIBUTES)
    content = escape(unescape(element.text or "")) + "".join(map(_markup, element))
    return f"<{tag}{attributes}>{content}</{tag}>"
