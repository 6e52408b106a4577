"""Units as people spell them in headers: `kN/m3`, `N·m²`, `cm/sec/sec`, `m s-2`, `gal`, `%`."""

import math
import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from simcore.arrays import GRAVITY


class Unit(NamedTuple):
    scale: float  # its size in SI
    powers: tuple[int, ...]  # of metre, kilogram, second and radian


_POUND_FORCE = 0.45359237 * GRAVITY
_SCALES: dict[tuple[int, ...], dict[str, float]] = {
    (0, 0, 0, 0): {"1 fraction ratio decimal dimensionless unitless none": 1, "% percent pct": 0.01},
    (1, 0, 0, 0): {
        "m metre metres meter meters": 1,
        "cm centimetres centimeters": 0.01,
        "mm millimetres millimeters": 0.001,
        "μm um": 1e-6,
        "nm": 1e-9,
        "km": 1000,
        "in inch inches": 0.0254,
        "ft foot feet": 0.3048,
    },
    (0, 1, 0, 0): {"kg": 1, "t tonne tonnes": 1000, "lb lbs lbm": 0.45359237, "slug slugs": _POUND_FORCE / 0.3048},
    (0, 0, 1, 0): {
        "s sec secs second seconds 秒": 1,
        "ms msec millisecond milliseconds": 0.001,
        "min": 60,
        "h hr": 3600,
    },
    (0, 0, -1, 0): {"hz": 1},
    (0, 0, 0, 1): {"rad radian radians": 1, "deg degree degrees ° 度": math.pi / 180},
    (1, 0, -1, 0): {
        "kine": 0.01,
        "kt kts knot knots": 1852 / 3600,
        "mph": 0.44704,
        "kph kmh": 1 / 3.6,
        "mps": 1,
        "fps": 0.3048,
    },
    (1, 0, -2, 0): {
        "g g's gs": GRAVITY,
        "mg": GRAVITY / 1000,
        "%g": GRAVITY / 100,
        "gal gals ガル": 0.01,
        "mgal": 1e-5,
    },
    (1, 1, -2, 0): {
        "n": 1,
        "kn": 1e3,
        "mn": 1e6,
        "gn": 1e9,
        "kgf": GRAVITY,
        "tf tonf": 1000 * GRAVITY,
        "lbf": _POUND_FORCE,
        "kip kips": 1000 * _POUND_FORCE,
    },
    (0, 1, -2, 0): {"plf": _POUND_FORCE / 0.3048, "klf": 1000 * _POUND_FORCE / 0.3048},
    (-1, 1, -2, 0): {
        "pa": 1,
        "kpa": 1e3,
        "mpa": 1e6,
        "gpa": 1e9,
        "psi": _POUND_FORCE / 0.0254**2,
        "ksi": 1000 * _POUND_FORCE / 0.0254**2,
        "psf": _POUND_FORCE / 0.3048**2,
        "ksf": 1000 * _POUND_FORCE / 0.3048**2,
        "tsf": 2000 * _POUND_FORCE / 0.3048**2,
    },
}
_UNITS = {
    name: Unit(scale, powers)
    for powers, scales in _SCALES.items()
    for names, scale in scales.items()
    for name in names.split()
}
_REWRITES = (  # spellings that the grammar below would misread
    (r"(?i)^(?:G\.?L|T\.?P|E\.?L)\.?\s*[-+,]?\s*(?=m$|ft$)", ""),  # a datum, as in GL-m or m bgl
    (r"(?i)(?<=[mt]),?\s*(?:[ab]\.?[gs]\.?[ls]|bsf|bml|msl|lat|(?:above|below) [a-z. ]+)$", ""),
    (r"\bMg(?=/)", "t"),
    (r"\bNm(?![a-z])", "N m"),
    (r"(?i)\b([kmg]?n|kg|t)(mm|m)(?=\^?[23])", r"\1 \2"),
    (r"(?i)\b([kmg]n|n(?=[cm]m)|kgf|tf|kips?|lbf?)(mm|cm|m|ft|in)(?![a-z])", r"\1 \2"),
    (r"(?i)\b([kmg]?n)s(?=/)", r"\1 s"),
    (r"(?i)\bk(?=[-·.]ft|[-·.]in|/ft|/in)", "kip"),
    (r"(?i)^pcf$", "lb/ft3"),
    (r"(?i)^kcf$", "kip/ft3"),
    (r"(?i)^pci$", "lb/in3"),
    (r"(?i)^g/(cm\^?3|cc)$", "t/m3"),
    (r"(?i)^([cm]?m)s(?=\^?-[12])", r"\1 s"),
    (r"(?i)/ss$", "/s2"),
    (r"(?i)[ _]per[ _]", "/"),
    (r"(?i) squared", "2"),
    (r"(?i)^% ?(of )?g$", "%g"),
)
_FACTOR = re.compile(r"([/ .*·⋅・_-]*)((?:[^\W\d_]|[%°'])+|1(?=/|$))(?:\^?(-?[1-9])(?!\d))?")


@lru_cache(maxsize=1024)
def parse_unit(text: str) -> Unit | None:
    """A unit's size and dimension, or None if it is not known. `g` is gravity, and `t` the tonne."""
    text = unicodedata.normalize("NFKC", text[:60]).replace("−", "-").replace("∕", "/").replace("**", "^")
    text = re.sub(r"[()\[\]{}$]", "", text).strip().rstrip(".")
    if text in ("", "-", "--", "–"):
        return _UNITS["1"]
    for pattern, replacement in _REWRITES:
        text = re.sub(pattern, replacement, text)
    text = text.lower()
    scale, powers, position, below = 1.0, [0, 0, 0, 0], 0, False
    while position < len(text):
        found = _FACTOR.match(text, position)
        if found is None or found[2] not in _UNITS:
            return None
        below = below or "/" in found[1]
        power = int(found[3] or 1) * (-1 if below else 1)
        scale *= _UNITS[found[2]].scale ** power
        powers = [total + power * own for total, own in zip(powers, _UNITS[found[2]].powers, strict=True)]
        position = found.end()
    return Unit(scale, tuple(powers))


def conversion(given: str, wanted: str) -> float | None:
    """The factor that turns values in the `given` unit into the `wanted` one; None if there is none.

    Where a force is wanted, t, kg and lb stand for their weight, as in a unit weight in t/m3 or a moment in lb·ft.
    """
    source, target = parse_unit(given), parse_unit(wanted)
    if source and target and source.powers == target.powers:
        return source.scale / target.scale
    if (
        source
        and target
        and source.powers[1:3] == (1, 0)
        and target.powers == (source.powers[0] + 1, 1, -2, source.powers[3])
    ):
        return GRAVITY * source.scale / target.scale
    if given == "kn" and target and target.powers == (1, 0, -1, 0):
        return conversion("knot", wanted)
    if "_" in given or (" " in given.strip() and "/" not in given):  # a name such as density_kg_m3 cannot hold a slash
        head, *tail = re.split(r"[_ ]+", given.strip(" _"))
        return conversion("/".join((head, *tail)), wanted)
    return None
