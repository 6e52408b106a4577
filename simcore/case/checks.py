"""What the design checks need to know of the soil, the pedestal's bars and the wind's vortices."""

from typing import Annotated, Self

from pydantic import StrictBool, model_validator

from simcore.case.base import REQUIRED, Count, NonNegative, Positive, Section, key
from simcore.case.structure.pedestal import within

BARE_DECREMENT = 0.015  # of a welded tube, from memory

Length = Annotated[Positive, within(0.02, 30, "m", "2.4")]


class FootingSoil(Section):
    """The soil under a footing, with characteristic values. Where it has both strengths, the weaker counts."""

    friction_degrees: Annotated[Positive, within(10, 50, "degrees", "32")] | None = key(
        None, "Drained: the angle of internal friction, in degrees."
    )
    effective_unit_weight: Annotated[Positive, within(1e3, 3e4, "N/m³", "9000")] | None = key(
        None, "Drained: the soil's weight in N/m³, less buoyancy wherever water may rise."
    )
    undrained_strength: Annotated[Positive, within(2e3, 5e6, "Pa", "60e3")] | None = key(
        None, "Undrained: the shear strength in Pa."
    )
    overburden: NonNegative = key(0.0, "Effective pressure of the soil beside the base, at its level, in Pa.", le=1e6)
    shear_modulus: Annotated[Positive, within(5e5, 5e10, "Pa", "50e6")] | None = key(
        None, "For the rotational stiffness: G in Pa at the working strain; by default the model's spring is taken."
    )
    poisson: NonNegative | None = key(None, "Beside shear_modulus: Poisson's ratio.", le=0.5)
    stiff_layer_depth: Positive | None = key(None, "Beside shear_modulus: depth in m of a much stiffer layer.")
    side_contact: NonNegative = key(
        0.0, "Beside shear_modulus: depth in m over which the sides bear on undisturbed soil; 0 for a backfilled slab."
    )

    @model_validator(mode="after")
    def _complete(self) -> Self:
        for first, second in (("friction_degrees", "effective_unit_weight"), ("shear_modulus", "poisson")):
            if (getattr(self, first) is None) != (getattr(self, second) is None):
                raise ValueError(f"{first} and {second} go together. Give both or neither")
        if self.shear_modulus is None and (self.stiff_layer_depth or self.side_contact):
            raise ValueError("stiff_layer_depth and side_contact belong to shear_modulus. Add it, or remove them")
        if not self.has_strength and (self.overburden or self.shear_modulus is None):
            raise ValueError(
                "it has no strength. Add friction_degrees and effective_unit_weight, or undrained_strength"
            )
        return self

    @property
    def has_strength(self) -> bool:
        return bool(self.friction_degrees or self.undrained_strength)


class PileLimits(Section):
    """How far a pile on p-y curves may move at the seabed."""

    deflection: Positive = key(0.1, "Deflection allowed under factored loads, as a fraction of the diameter.", le=0.5)
    tilt_degrees: Positive = key(
        0.25, "Rotation in degrees that may stay after the unfactored extreme, beyond that of installation.", le=5
    )


class BarRing(Section):
    """A ring of vertical ribbed bars beside the anchor bolts."""

    radius: Length = key(REQUIRED, "Radius of the ring in m.")
    bars: Count = key(REQUIRED, "Number of bars around it; a hairpin counts as two.", ge=4, le=20_000)
    diameter: Annotated[Positive, within(0.006, 0.06, "m", "0.025")] = key(REQUIRED, "Diameter of a bar in m.")
    yield_strength: Annotated[Positive, within(2e8, 1e9, "Pa", "500e6")] = key(REQUIRED, "f_yk of the bars, in Pa.")
    anchorage_length: Length = key(REQUIRED, "Length in m by which a bar runs on below the cone of the anchor plate.")
    hooked: StrictBool = key(False, "Whether the bars end in a hook or a loop at the top.")
    cover: NonNegative = key(0.1, "From the pedestal's top down to the bars, in m.", le=2)


class Reinforcement(Section):
    """Bars that take the place of the pedestal's plain concrete."""

    rings: tuple[BarRing, ...] = key(
        REQUIRED, "The rings of bars, each a [[design.reinforcement.rings]] table.", min_length=1, max_length=20
    )
    extrapolate: StrictBool = key(
        False, "Apply the rule to bars over 16 mm or 500 MPa too, on your own judgement; it does not cover them."
    )


class Vortex(Section):
    """Vortex shedding, of the finished tower and of the tower without its nacelle."""

    design_speed: Annotated[Positive, within(10, 100, "m/s", "42.5")] | None = key(
        None, "The 50-year 10-minute mean wind at the hub, in m/s; by default that of [wind], or else the class's."
    )
    log_decrement: Positive | None = key(
        None, "Logarithmic decrement, with that of any damper; by default 2π times the structure's damping ratio.", le=1
    )
    erection_decrement: Positive = key(BARE_DECREMENT, "Logarithmic decrement of the tower without its nacelle.", le=1)
    erection_damage: Positive = key(0.1, "Miner's damage that the tower may take before it has its nacelle.", le=1)
