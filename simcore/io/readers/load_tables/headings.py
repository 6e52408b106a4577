"""What the heading of a load table's column says: its quantity, and words such as range, m = 4 or characteristic."""

import re
from functools import lru_cache
from typing import NamedTuple

from simcore.io.tables.cells import plain_characters
from simcore.io.tables.headers import Column, match_header, optional, split_unit

_MOMENTS = {
    "moment": "m, mres, mr, mb, mbt, mbase, bending moment, resultant moment, resultant bending moment, "
    "resulting moment, overturning moment, biegemoment, 曲げモーメント, 弯矩",
    "torsion": "t, mt, torque, torsional moment, torsion moment, torsionsmoment, ねじりモーメント, 扭矩",
    **{f"m{axis}": f"m{axis}t, m{axis}f, twrbsm{axis}t" for axis in ("x", "y", "z", "xy", "yz")},
}
_FORCES = {
    "axial": "n, axial force, normal force, vertical force, compression, normalkraft, 軸力, 轴力",
    "shear": "v, q, fres, fr, fndfr, shear force, resultant shear, resultant shear force, horizontal force, "
    "querkraft, せん断力, 剪力",
    **{f"f{axis}": f"f{axis}t, f{axis}f, twrbsf{axis}t" for axis in ("x", "y", "z", "xy", "yz")},
}
LOAD_UNITS = dict.fromkeys(_MOMENTS, "N·m") | dict.fromkeys(_FORCES, "N")
UNNAMED = "load"  # a column such as "Range" or "m = 4", whose component a caption or the row names

_HEIGHTS = (
    "z, h, level, elev, height, tower height, section height, station height, tower station, height above ground, "
    "höhe, 標高, 高さ, 标高, 高度"
)
_NAMES = "load case, load case name, case, dlc, lc, lc/family, design load case, lastfall, 荷重ケース, 工况"
_COLUMNS = (
    optional("elevation", "m", _HEIGHTS, blanks=True),
    *(optional(name, LOAD_UNITS[name], names, needs_unit=True) for name, names in (_MOMENTS | _FORCES).items()),
    optional("factor", "", "load factor, safety factor, partial factor, psf, plf, sf, lf, γf, gamma_f", blanks=True),
    optional(
        "slope", "", "sn slope, inverse slope, inverse sn slope, wöhler, wöhler slope, wöhler exponent", blanks=True
    ),
    optional("neq", "", "nref, equivalent cycles, reference cycles", blanks=True),
    optional(
        "cycles", "", "count, counts, ni, number of cycles, no of cycles, occurrences, lastspiele, 回数, 循环次数"
    ),
    optional("name", None, _NAMES, text=True),
    optional("unit", None, "units", text=True),
)
COLUMNS: dict[str, Column] = {column.name: column for column in _COLUMNS}
_SAME_AS = {"mxy": "moment", "fxy": "shear", "mz": "torsion", "fz": "axial"}

_SAFETY = r"(?:the )?(?:partial )?(?:(?:load |safety )*factors?|[ps]?[sl]f\b|γ_?f?)"
UNFACTORED = re.compile(
    rf"(?i)\b(?:un-?factored|characteristic|char\b\.?|(?:excl\w*\.?|without|w/o|not includ\w+|no) ?{_SAFETY})|"
    rf"{_SAFETY}.{{0,12}}\b(?:not (?:included|applied)|excluded)|ohne \w*sicherheit\w*|不含安全系数"
)
FACTORED = re.compile(
    rf"(?i)(?<![\w-])(?:factored|(?<!not )(?:incl\w*\.?|with) ?{_SAFETY})|"
    rf"{_SAFETY}.{{0,12}}(?<!not )\b(?:included|applied)|mit \w*sicherheit\w*|(?<!不)含安全系数"
)
_SLOPE = re.compile(r"(?<![^\W_])(?:m|(?i:slope|wöhler|del)) ?[=_]? ?(\d\d?(?:[.,]\d)?)(?!\d)")
_EQUIVALENT_CYCLES = re.compile(r"(?i)\bn_?(?:eq|ref)? ?= ?[\d.]+(?:e\+?\d+|\^\d+)?")  # which captions.py reads
_STATES = (
    (False, UNFACTORED),
    (False, re.compile(r"(?<=[A-Za-z])[,_]E?k\b")),
    (True, FACTORED),
    (True, re.compile(r"(?i:\bdesign\b)|(?<=[A-Za-z])[,_]E?d\b")),
)
_ROLES = {
    "amplitude": r"amplitudes?|ampl\b\.?",
    "range": r"ranges?|peak.to.peak|(?:damage.)?equivalent|del|equ?|schwingbreite",
    "mean": r"means?|mittelwert",
    "max": r"max(?:imum)?\.?",
    "min": r"min(?:imum)?\.?",
}
_FILLERS = re.compile(r"(?i)\b(?:tower|base|bottom|top|foundation|section|loads?|values?|of|extreme|ultimate)\b")
_DESCRIPTION = re.compile(r"(?i)\b(?:axial|normal|vertical|shear|bending|torsion\w*|resultant|moment|force)\b")
_PERIOD = re.compile(r"(?i) ?[(\[]? ?(?:per |1?/ ?|(?:in )?\d+ ?)(?:years?|yrs?)[)\]]?$")  # after a column of cycles
_A_FACTOR = re.compile(r"(?i)(?:partial|safety|load).*factor|factor of safety|^\W*(?:γ|gamma)|sicherheit|安全[係系]数")


class Heading(NamedTuple):
    quantity: str  # a key of COLUMNS, or UNNAMED
    unit: str | None = None
    role: str = ""  # a key of _ROLES
    slope: float | None = None
    factored: bool | None = None

    @property
    def is_load(self) -> bool:
        return self.quantity in LOAD_UNITS or self.quantity == UNNAMED

    @property
    def label(self) -> str:
        """What tells the column from the others, in words."""
        state = {None: "", True: "factored", False: "unfactored"}[self.factored]
        return " ".join(filter(None, (state, self.quantity, self.role, f"m={self.slope:g}" if self.slope else "")))

    @property
    def meaning(self) -> str:
        """The same for a quantity's name and for its symbol, which may stand one above the other."""
        return self._replace(quantity=_SAME_AS.get(self.quantity, self.quantity)).label


@lru_cache(maxsize=4096)
def heading(text: str, *, of_fatigue: bool = False) -> Heading | None:
    """None for a heading that names nothing known. In a fatigue table, a bare m is the slope and N the cycles."""
    text = plain_characters(text[:200])
    name, unit = split_unit(text)
    if of_fatigue and unit in (None, "", "-") and name in ("m", "n", "N"):
        return Heading("slope" if name == "m" else "cycles")
    if (period := _PERIOD.search(text)) and heading(text[: period.start()], of_fatigue=of_fatigue) == Heading("cycles"):
        return Heading("cycles")
    rest, tags = _without_tags(text, of_fatigue)
    plain = _known(text)
    if plain and (rest == text or not (plain.is_load or plain.quantity == "elevation")):
        return plain
    rest = _tidy(_FILLERS.sub(" ", rest))
    if (found := _known(rest) or _known(_tidy(_DESCRIPTION.sub(" ", rest)))) and found.is_load:
        return tags._replace(quantity=found.quantity, unit=found.unit)
    if not split_unit(rest)[0] and (tags.slope or tags.role in ("range", "amplitude", "mean")):
        return tags._replace(unit=split_unit(rest)[1])
    return Heading("factor") if _A_FACTOR.search(name) and unit in (None, "", "-") else None


def _known(text: str) -> Heading | None:
    return next((Heading(column.name, unit) for column, unit in match_header(text, _COLUMNS)), None)


def _without_tags(text: str, of_fatigue: bool) -> tuple[str, Heading]:
    tags, text = Heading(UNNAMED), _EQUIVALENT_CYCLES.sub(" ", text)
    if slope := _SLOPE.search(text):
        text, tags = text.replace(slope[0], " "), tags._replace(slope=float(slope[1].replace(",", ".")))
    for factored, pattern in _STATES:
        if pattern.search(text) and tags.factored is None:
            text, tags = pattern.sub(" ", text), tags._replace(factored=factored)
    if of_fatigue and "N" in (split_unit(text)[1] or ""):
        text = re.sub(r"(?i)(?:mean )?\blevel\b", "mean", text)
    if of_fatigue and text.lstrip().startswith("Δ"):
        text = f"range {text.lstrip()[1:]}"
    for role, words in _ROLES.items():
        text, count = re.subn(rf"(?i)(?<![^\W_])(?:{words})(?![^\W_])", " ", text)
        if count and not tags.role:
            tags = tags._replace(role=role)
    return text, tags


def _tidy(text: str) -> str:
    """Without the brackets and commas that the words taken out leave behind."""
    return " ".join(re.sub(r"[(\[][\s,;]*[)\]]|[,;:_]", " ", text).split())
