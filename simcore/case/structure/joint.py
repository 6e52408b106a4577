"""A bolted ring flange between two lengths of the tube."""

import math
from collections.abc import Iterator
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, model_validator

from simcore.case.base import REQUIRED, Count, NonNegative, Number, Positive, Section, key, require_ascending
from simcore.case.structure.pedestal import within
from simcore.errors import suggestion
from simcore.notices import Idle, Implausible

MAX_JOINTS = 100
_THICKEST_S355 = 0.1  # m, for which the yield strength is tabulated
# The coarse pitch by nominal diameter, both in mm.
_PITCHES = {
    12: 1.75, 16: 2, 20: 2.5, 22: 2.5, 24: 3, 27: 3, 30: 3.5, 33: 3.5, 36: 4, 39: 4, 42: 4.5, 45: 4.5, 48: 5, 52: 5,
    56: 5.5, 60: 5.5, 64: 6, 68: 6, 72: 6, 76: 6, 80: 6, 90: 6, 100: 6,
}  # fmt: skip
_GRADES = {"8.8": (640e6, 800e6), "10.9": (900e6, 1000e6), "12.9": (1080e6, 1200e6)}  # yield and ultimate strength


def _thread(value: Any) -> str:
    name, known = str(value).strip().upper(), [f"M{size}" for size in _PITCHES]
    if name not in known:
        raise ValueError(f"unknown bolt '{name:.40}'. {suggestion(name, known)}")
    return name


Dimension = Annotated[Positive, within(0.005, 1, "m", "0.085")]


class Joint(Section):
    """An L-flange on the inside of the wall. It also ends a buckling length."""

    elevation: Number = key(REQUIRED, "Elevation of the joint in m, from the ground or seabed.")
    bolts: Count = key(REQUIRED, "Number of bolts.", ge=8, le=2000)
    bolt: Annotated[str, BeforeValidator(_thread)] = key(REQUIRED, 'Coarse metric thread, "M12" to "M100".')
    bolt_grade: Annotated[Literal["8.8", "10.9", "12.9"], BeforeValidator(str)] = key(
        REQUIRED, 'Property class: "8.8", "10.9" or "12.9".'
    )
    thickness: Dimension = key(REQUIRED, "t: thickness of each of the two flanges, in m.")
    bolt_to_edge: Dimension = key(REQUIRED, "a: from the bolt's axis to the flange's inner edge, in m.")
    bolt_to_wall: Dimension = key(REQUIRED, "b: from the bolt's axis to the middle of the wall, in m.")
    hole_diameter: Dimension = key(REQUIRED, "Diameter of the holes in m.")
    washer_diameter: Dimension = key(REQUIRED, "Outer diameter of the washers in m.")
    fillet_radius: Annotated[NonNegative, within(0, 0.1, "m", "0.01")] = key(
        0.0, "Radius in m of the fillet between flange and wall."
    )
    yield_strength: Annotated[Positive, within(1e8, 2e9, "Pa", "315e6")] | None = key(
        None, "Yield strength of the flange in Pa; by default that of S355 at its thickness, up to 100 mm."
    )
    preload: Positive | None = key(
        None, "Nominal preload of a bolt in N, of which 90% counts; by default 0.7 f_yb A_s."
    )
    pull: tuple[Number, ...] = key(
        (), "For your own curve in place of Schmidt and Neuper's: rising pulls on one segment, in N.", max_length=1000
    )
    bolt_stress: tuple[Positive, ...] = key((), "The bolt's stress in Pa at each pull, with bending and flange gaps.")

    @property
    def bolt_diameter(self) -> float:
        return int(self.bolt[1:]) / 1000

    @property
    def stress_area(self) -> float:
        """A_s = π (d − 0.9382 P)²/4 in m², with the pitch P."""
        return math.pi / 4 * (self.bolt_diameter - 0.9382e-3 * _PITCHES[int(self.bolt[1:])]) ** 2

    @property
    def bolt_strength(self) -> float:
        return _GRADES[self.bolt_grade][1]

    @property
    def nominal_preload(self) -> float:
        return self.preload or 0.7 * _GRADES[self.bolt_grade][0] * self.stress_area

    @model_validator(mode="after")
    def _bolts_fit(self) -> Self:
        hole, washer = self.hole_diameter, self.washer_diameter
        if hole <= self.bolt_diameter:
            raise ValueError(f"an {self.bolt} bolt does not fit a hole of {hole:g} m. Raise hole_diameter")
        if hole > 1.3 * self.bolt_diameter:
            raise ValueError(f"a hole of {hole:g} m is too wide for an {self.bolt} bolt. Check hole_diameter and bolt")
        if washer <= hole:
            raise ValueError(f"a washer of {washer:g} m does not cover a hole of {hole:g} m. Raise washer_diameter")
        if self.bolt_to_edge < washer / 2:
            raise ValueError(f"the washers overhang the flange's edge. Raise bolt_to_edge to {washer / 2:g} m or more")
        if self.yield_strength is None and self.thickness > _THICKEST_S355:
            raise ValueError("a flange over 100 mm thick has no default strength. Add yield_strength, in Pa")
        if self.nominal_preload > (elastic := _GRADES[self.bolt_grade][0] * self.stress_area):
            raise ValueError(f"the preload alone yields the bolt, which takes {elastic:.4g} N. Lower preload")
        return self

    @model_validator(mode="after")
    def _curve_is_whole(self) -> Self:
        if len(self.pull) != len(self.bolt_stress) or len(self.pull) == 1:
            raise ValueError("pull and bolt_stress are one curve. Give two or more values of each, and as many")
        require_ascending("pull", self.pull)
        require_ascending("bolt_stress", self.bolt_stress, steps=True)
        if self.pull and (self.bolt_stress[-1] < 1e7 or self.pull[-1] < 1e4):
            raise ValueError("pull and bolt_stress look like kN or MPa. Give them in N and Pa")
        return self

    def cautions(self) -> Iterator[str]:
        if self.preload and self.preload < 0.02 * self.bolt_strength * self.stress_area:
            yield Implausible(f"design.joints: a preload of {self.preload:g} looks like kN. Give it in N.")
        if self.preload and self.pull:
            yield Idle("design.joints: preload has no effect beside bolt_stress, which holds it.")
