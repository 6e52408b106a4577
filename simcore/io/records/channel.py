"""What a record file states about one component, before any flag fills in the rest."""

import re
from dataclasses import dataclass, field

from simcore.arrays import Array
from simcore.errors import InputError
from simcore.io.tables.headers import simplified
from simcore.io.tables.units import conversion

MAX_SAMPLES = 2_000_000
MAX_CHANNELS = 200
HEADER_LINES = 200  # how far down a format's own header may start
NUMBER = r"[+-]?(?:\d{1,12}(?:[.,]\d{1,20})?\.?|[.,]\d{1,20})(?:[eEdD][+-]?\d{1,3})?"
SEED_BAND = "[BCDEHLS][GHLNP]"  # the band and the instrument, with which a SEED channel code such as BHZ starts

_DIRECTIONS = {
    "ns": ("ns", "n", "north", "northsouth", "南北"),
    "ew": ("ew", "e", "east", "eastwest", "東西"),
    "ud": (
        "ud",
        "up",
        "u",
        "z",
        "v",
        "vertical",
        "vert",
        "ver",
        "updown",
        "down",
        "dwn",
        "上下",
        "上下動",
        "鉛直",
        "竖向",
    ),
}


class NotAcceleration(InputError):
    """A file that is no record of acceleration at all, as opposed to a damaged one."""


@dataclass(eq=False)
class Channel:
    name: str
    values: Array
    unit: str | None
    dt: float | None
    peak: float | None = None  # as the header gives it, in `unit`
    number: int | None = None  # the station's own number for it
    calibrated: bool = True  # a network's own format, whose unit can be trusted however weak the motion
    layout: str = ""  # the format, or how a plain file was taken
    rival_units: str = ""  # where the title states several
    warnings: list[str] = field(default_factory=list)


def direction(name: str) -> str | None:
    """ns, ew or ud, where a channel's name tells."""
    if seed_code := re.fullmatch(rf"(?:.*[._ -]|\d\d)?{SEED_BAND}([NEZ])(?:[._ -]*\d\d?|[._-].*)?", name.upper()):
        name = seed_code[1]
    word = re.sub(r"acc(?:el(?:eration)?)?|comp(?:onent)?|加速度|成分|方向", "", simplified(name))
    word = re.sub(r"^a(?=z$)|(?<=ns|ew|ud)[12]$", "", word)
    return next((known for known, spellings in _DIRECTIONS.items() if word in spellings), None)


def find_line(
    lines: list[str], pattern: str, start: int = 0, span: int = HEADER_LINES
) -> tuple[int, re.Match[str]] | None:
    """The index of the first line near `start` that begins with `pattern`, and the match."""
    compiled = re.compile(rf"[\s\"]*(?:{pattern})", re.IGNORECASE)
    for at, line in enumerate(lines[start : start + span], start):
        if found := compiled.match(line[:300]):
            return at, found
    return None


def header_number(text: str) -> float:
    return float(text.lower().replace(",", ".").replace("d", "e").rstrip("."))


def wrong_quantity(quantity: str) -> NotAcceleration:
    return NotAcceleration(
        f"holds {quantity.lower():.60}, not acceleration. Give the acceleration file of this record."
    )


def quantity_of(unit: str) -> str | None:
    """The motion that a unit measures."""
    kinds = (("acceleration", "m/s2"), ("velocity", "m/s"), ("displacement", "m"))
    return next((quantity for quantity, si in kinds if conversion(unit, si)), None)


def acceleration_unit(unit: str) -> str | None:
    """A header's unit if it is one of acceleration, and None if it is unknown."""
    quantity = quantity_of(unit)
    if quantity not in ("acceleration", None):
        raise wrong_quantity(f"{quantity} ({unit})")
    return unit if quantity else None


def require_count(found: int, stated: float) -> None:
    if stated > MAX_SAMPLES:
        raise too_long()
    if found < stated:
        raise InputError(
            f"is shorter than its header says: it holds {found} of {stated:.0f} samples. Fetch the whole file again."
        )


def counted(values: Array, stated: int, warnings: list[str]) -> Array:
    """The samples that a header announces; some programs pad the last line."""
    require_count(len(values), stated)
    if values[stated:].any():
        if len(values) > stated + 10:
            raise InputError(f"holds {len(values)} samples, but its header says {stated}. Correct the header.")
        warnings.append(f"the header says {stated} samples, so the {len(values) - stated} after them are left out.")
    return values[:stated]


def too_long() -> InputError:
    return InputError(f"exceeds the limit of {MAX_SAMPLES:,} samples. Cut the record to its strong part.")
