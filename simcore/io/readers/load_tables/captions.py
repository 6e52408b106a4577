"""What the text around a block of loads states: its height, its factor, or the slope and cycles of its ranges."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from simcore.io.readers.load_tables.headings import FACTORED, LOAD_UNITS, UNFACTORED, heading
from simcore.io.tables.cells import plain_characters, to_number
from simcore.io.tables.grid import states_a_scale
from simcore.io.tables.units import conversion

_DECIMAL = r"\d+(?:[.,]\d+)?"
_COUNT = rf"\d{{1,3}}(?:[., ']\d{{3}}){{2,}}|10\^\d+|{_DECIMAL}(?:[eE]\+?\d+| ?[x×·*] ?10\^\d+| ?(?i:million|mio))?"
_LENGTH = r"(?P<unit>[cm]?m|ft)"
_HEIGHT = r"(?i:height|elevation|level|höhe|\bel\b\.?|\bz|\bh|\bat|標高|高さ|标高|高度)|@"
_PLACE = r"(?i:\b(?:top|base|bottom|foot|section|flange|station|node|height|level|elevation|interface|mudline)\b)"
_ELEVATIONS = (  # from the plainest form to the least plain
    rf"(?:{_HEIGHT}) ?(?:[(\[]|in ){_LENGTH}[)\]]?[ :=]*(?P<value>[-+]?{_DECIMAL})",
    rf"(?:{_HEIGHT})(?: above [a-z ]{{1,25}})?[ :=]*(?P<value>[-+]?{_DECIMAL}) ?\[?{_LENGTH}(?![\w/])",
    rf"(?:^|{_PLACE}(?: ?\w{{0,2}}\d)?(?:[:(,]| \(?)) ?(?<!\d )(?P<value>[-+]?{_DECIMAL}) ?{_LENGTH}\W*(?:above .*)?$",
    rf"(?i:height|elevation|\bz) ?[:=] ?(?P<value>[-+]?{_DECIMAL})(?P<unit>)\)?$",
)
_OTHER_LENGTHS = re.compile(r"(?i)\b(?:hub|naben|total|tip|wave|water)[ -]?\w+\D{0,12}[\d.,]+")
_SLOPES = re.compile(
    rf"(?:(?<![\w\[/·])(?<!in )(?<![\dN] )(?:m ?[=:]?|k ?=)|(?i:slope|exponent|wöhler)(?: m| of)?[ =:]*) ?"
    rf"({_DECIMAL}(?:(?:, ?| ?/ ?| and | )\d\d?(?![\d.eE^]| ?(?!and)[^\W\d]| ?[×*·%]))*)"
)
_CYCLES = re.compile(
    rf"(?:(?i:\bn[_ ,]?(?:equ?|ref)\b|\bcycles\b|lastspielzahl)(?:\W|is|of)*|\b[Nn]0? ?= ?)({_COUNT})"
    rf"(?![\d.]| ?(?i:years?|hz|[km]?n\b|m\b))|({_COUNT}) ?(?i:(?:equivalent |load |reference )?(?:cycles|lastspiele))"
)
_SCALED = re.compile(r"(?i)(?<![\w.])(?<!\d )[x×*] ?(?:10[\^⁰¹²³⁴-⁹]|1000|1e\d)|\bin (?:thousands|millions)")
_YEARS = re.compile(
    rf"(?i)(?<![\d.])({_DECIMAL})[ -]?(?:years?|yrs?|jahre?n?)\b(?! (?:return|extreme|storm|gust|wind|wave))|"
    rf"life\w* ?[(\[]y\w*[)\]][ :=]*({_DECIMAL})"
)
PER_YEAR = re.compile(r"(?i)(?:\bper |\b1?/ ?)(?:year|yr|annum)\b|\b(?:annual|yearly) (?:cycles|count|markov|rain)")
_AMPLITUDES = re.compile(r"(?i)half.range|^(?!.*(?:range|peak.to.peak|double|constant.amplitude)).*amplitude")
_FACTOR = re.compile(
    r"(?i)(?:(?:safety|load|partial) factors?|γ_?f?|gamma_?f?|\b(?:psf|plf|sf))(?: of)?[ =:]*(\d[.,]\d+)"
)
_LOAD_CASE = re.compile(r"(?i)(?:\b(?:dlc|lc)|(?<=load case)|(?<=lastfall))[ :]*\d[\w.-]*")
_SYMBOL = re.compile(r"(?i)(?<![a-z])(?:[MF](?:xy|yz|[xyz])[tf]?|torsion|torque|shear|axial)(?![a-z])")
_OF_FATIGUE = re.compile(r"(?i:damage.equivalent|equivalent (?:load|range)|markov|rainflow|fatigue)|\bDELs?\b")
_SUPERSCRIPTS = re.compile("[⁰¹²³⁴-⁹]+")

AMBIGUOUS = "several"  # in place of a value that the text gives more than once


class Stated(NamedTuple):
    value: Any
    line: int


def statements_in(text: str, line: int) -> dict[str, Stated]:
    """By subject: elevation, slope, cycles, years, factor, factored, component, name and a few that are just true."""
    text = " ".join(plain_characters(_SUPERSCRIPTS.sub(r"^\g<0>", text[:2000])).split())
    found: dict[str, set[Any]] = {
        "elevation": _elevations(_OTHER_LENGTHS.sub("", text)),
        "slope": {_number(one) for listed in _SLOPES.findall(text) for one in re.findall(_DECIMAL, listed)},
        "cycles": {_count(before or after) for before, after in _CYCLES.findall(text)},
        "years": {_number(before or after) for before, after in _YEARS.findall(text)},
        "factor": set(map(_number, _FACTOR.findall(text))),
        "factored": {state for state, words in ((False, UNFACTORED), (True, FACTORED)) if words.search(text)},
        "component": set(_components(text)),
        "name": {one.strip(" :.") for one in _LOAD_CASE.findall(text)},
    }
    found["slope"] = {slope for slope in found["slope"] if 2 <= slope <= 20}  # m is also a mass
    if PER_YEAR.search(text):
        found["years"].add(1.0)
    signs = {
        "one_hertz": re.search(r"(?i)(?<![\d.])1(?:\.0+)?[ -]?hz", text),
        "amplitudes": _AMPLITUDES.search(text),
        "equivalent": re.search(r"(?i:equivalent)|\bDELs?\b", text),
        "fatigue": _OF_FATIGUE.search(text) and not re.search(r"(?i)extreme|ultimate|service|\bsee\b|refer", text),
    }
    found |= {subject: {True} for subject, sign in signs.items() if sign}
    return {
        subject: Stated(min(all_) if len(all_) == 1 else AMBIGUOUS, line) for subject, all_ in found.items() if all_
    }


def scales_the_values(text: str) -> bool:
    return states_a_scale(text) or _SCALED.search(text) is not None


def names_a_place(text: str) -> bool:
    return re.search(_PLACE, text) is not None


def _elevations(text: str) -> set[float]:
    for form in _ELEVATIONS:
        if found := list(re.finditer(form, text)):
            return {_number(one["value"]) * (conversion(one["unit"] or "m", "m") or 1.0) for one in found}
    return set()


def _components(text: str) -> Iterator[str]:
    for symbol in _SYMBOL.findall(text):
        if (named := heading(symbol)) and named.quantity in LOAD_UNITS:
            yield named.quantity


def _number(text: str) -> float:
    return to_number(text) or 0.0


def _count(text: str) -> float:
    """From 1e7, 10^7, 2 × 10^8, 10 million or 10,000,000."""
    text = re.sub(r"(?i) ?(?:million|mio)", "e6", text)
    return _number(re.sub(r" ?[x×·*] ?10\^", "e", re.sub(r"^10\^", "1e", text)))
