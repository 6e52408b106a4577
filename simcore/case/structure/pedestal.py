"""The pedestal: a plain concrete cylinder in which a ring of bolts holds the tower down to an anchor plate."""

import math
from collections.abc import Iterator
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, StrictBool, model_validator

from simcore.case.base import REQUIRED, Count, Fraction, NonNegative, Positive, Section, key
from simcore.notices import Idle, Implausible

MAX_HEIGHT = 4  # embedments

# Keys that the formula never reads.
SOLID_MODEL_KEYS = (
    "edge_from",
    "height",
    "tower_weight",
    "load_height",
    "elastic_modulus",
    "tensile_strength",
    "fracture_energy",
    "anchor_plate_thickness",
    "anchor_plate_bonded",
    "base_plate_width",
    "refinement",
    "loading_rate",
    "max_rotation",
)
BOLT_KEYS = ("bolts", "bolt_area", "bolt_yield_strength")


def within(low: float, high: float, unit: str, example: str) -> Any:
    """A positive number whose bounds catch a slip of units."""

    def check(value: Any) -> Any:
        if type(value) in (int, float) and not low <= value <= high:
            raise ValueError(f"is {value:g}, outside {low:g} to {high:g} {unit}. Give it in {unit}, as in {example}")
        return value

    return BeforeValidator(check)


Length = Annotated[Positive, within(0.02, 30, "m", "1.26")]
Width = Annotated[Positive, within(0.005, 3, "m", "0.31")]
Strength = Annotated[Positive, within(5e6, 200e6, "Pa", "30e6")]


class Pedestal(Section):
    tower_radius: Length = key(
        0.0,
        "r: radius of the tower wall and of the bolt ring's centre line, m; by default the structure's at its foot.",
    )
    embedment: Length = key(REQUIRED, "d: depth from the pedestal's top to the top of the anchor plate, m.")
    edge_distance: Length = key(
        REQUIRED, "a: distance from the tower's edge (see edge_from) to the pedestal's side, m."
    )
    concrete_strength: Strength = key(REQUIRED, "F_c: cylinder strength, Pa.")
    demand: Positive | None = key(None, "Overturning moment to set against the capacity, N·m.")
    demand_source: str | None = key(None, "Where the demand comes from; reports repeat it.", max_length=2000)

    bolt_preload: NonNegative | None = key(None, "Preload of one bolt, N; none by default.")
    preload_ratio: Fraction | None = key(None, "σ_n/f_n: preload over bearing capacity, in place of bolt_preload.")
    bearing_strength: Strength | None = key(None, "Bearing strength over the anchor plate, Pa; F_c by default.")
    bolts: Count = key(128, "Number of bolts in both circles together.", ge=4, le=10_000)
    bolt_area: Annotated[Positive, within(1e-6, 0.05, "m²", "816.7e-6")] = key(816.7e-6, "Stress area of one bolt, m².")
    bolt_yield_strength: Annotated[Positive, within(1e8, 3e9, "Pa", "900e6")] = key(900e6, "Yield stress of bolts, Pa.")
    anchor_plate_width: Width = key(0.31, "Radial width of the anchor plate, m.")
    anchor_plate_thickness: Width = key(0.06, "Thickness of the anchor plate, m.")
    anchor_plate_bonded: StrictBool = key(True, "Whether the anchor plate's underside holds tension.")
    base_plate_width: Width | None = key(None, "Radial width of the base plate, m; the anchor plate's by default.")

    edge_from: Literal["plate", "wall"] = key(
        "plate", "Where edge_distance starts: the outer edge of the base plate, or the tower wall."
    )
    height: Length | None = key(None, "Height above the footing, m; by default 0.15 d lies under the anchor plate.")
    tower_weight: NonNegative | None = key(
        None, "Weight on the base plate, N; by default the structure's, or without one 0.6e6 r²."
    )
    load_height: Annotated[Positive, within(1, 1000, "m", "66")] = key(66.0, "Moment over shear at the tower base, m.")
    elastic_modulus: Annotated[Positive, within(5e9, 100e9, "Pa", "28e9")] | None = key(
        None, "Young's modulus of the concrete, Pa; from F_c by default."
    )
    tensile_strength: Annotated[Positive, within(0.2e6, 20e6, "Pa", "2.2e6")] | None = key(
        None, "Tensile strength, Pa; 0.23 F_c^(2/3) in MPa by default."
    )
    fracture_energy: Annotated[Positive, within(10, 1e5, "N/m", "84")] | None = key(
        None, "G_f, N/m; 10 (20 F_c)^(1/3) with F_c in MPa by default."
    )

    refinement: Positive = key(1.0, "Elements along each direction, as a multiple of the standard mesh.", ge=0.3, le=3)
    loading_rate: Positive = key(1.0, "Speed of loading, as a multiple of the standard.", ge=0.05, le=100)
    max_rotation: Positive = key(0.05, "Rotation of the base plate at which the search for a peak ends, rad.", le=0.2)

    @property
    def total_height(self) -> float:
        return self.height or 1.15 * self.embedment + self.anchor_plate_thickness

    @property
    def footprint(self) -> float:
        """Width of the base plate, m."""
        return self.base_plate_width or self.anchor_plate_width

    @property
    def outer_radius(self) -> float:
        return self.tower_radius + self.edge_distance + (self.footprint / 2 if self.edge_from == "plate" else 0.0)

    @property
    def bearing_capacity(self) -> float:
        """f_n around the whole ring, N."""
        strength = self.bearing_strength or self.concrete_strength
        return strength * self.anchor_plate_width * 2 * math.pi * self.tower_radius

    @property
    def total_preload(self) -> float:
        """σ_n around the whole ring, N."""
        return self.bolts * (self.bolt_preload or 0.0) + self.bearing_capacity * (self.preload_ratio or 0.0)

    @property
    def bolt_yield_moment(self) -> float:
        """n A f_y r/2 in N·m: the first yield of a thin ring of bolts whose forces vary as cos φ, without weight."""
        return self.bolts * self.bolt_area * self.bolt_yield_strength * self.tower_radius / 2

    @property
    def unread_by_formula(self) -> tuple[str, ...]:
        """The keys that leave the formula's capacity as it is."""
        bolts = ("bolt_area", "bolt_yield_strength") if self.bolt_preload else (*BOLT_KEYS, "anchor_plate_width")
        return (*SOLID_MODEL_KEYS, *bolts)

    @model_validator(mode="after")
    def _parts_fit(self) -> Self:
        if not self.tower_radius:  # the study fills it in
            return self
        for plate in ("anchor_plate_width", "base_plate_width"):
            width = getattr(self, plate) or 0.0
            if self.tower_radius < 0.55 * width:
                raise ValueError(
                    f"a plate {width:g} m wide reaches the axis when tower_radius is {self.tower_radius:g} m. "
                    f"Raise tower_radius or lower {plate}"
                )
            if self.outer_radius < self.tower_radius + width / 2 + 0.01:
                raise ValueError(
                    f"a plate {width:g} m wide sticks out of the pedestal when edge_distance is "
                    f"{self.edge_distance:g} m. Raise edge_distance or lower {plate}"
                )
        if self.total_height < 1.01 * (underside := self.embedment + self.anchor_plate_thickness):
            raise ValueError(
                f"the anchor plate's underside, {underside:g} m deep, must lie above the foot of a pedestal "
                f"{self.total_height:g} m high. Raise height, or lower embedment or anchor_plate_thickness"
            )
        if self.height and self.height > MAX_HEIGHT * self.embedment:
            raise ValueError(f"height is over {MAX_HEIGHT} times the embedment: a column, not a pedestal. Lower it")
        if self.bolts * self.bolt_area > math.pi * self.tower_radius * self.anchor_plate_width:
            raise ValueError("the bolts would take up over half of the anchor plate. Lower bolts or bolt_area")
        return self

    @model_validator(mode="after")
    def _preload_can_be_held(self) -> Self:
        if self.bolt_preload is not None and self.preload_ratio is not None:
            raise ValueError("bolt_preload and preload_ratio say the same thing. Keep one of them")
        given = "preload_ratio" if self.preload_ratio else "bolt_preload"
        if self.tower_radius and self.total_preload >= self.bearing_capacity:
            raise ValueError(f"the preload alone crushes the concrete. Lower {given} or raise anchor_plate_width")
        if self.total_preload >= self.bolts * self.bolt_area * self.bolt_yield_strength:
            raise ValueError(f"the preload alone yields the bolts. Lower {given}, or raise bolts or bolt_area")
        if (self.tensile_strength or 0.0) > self.concrete_strength / 3:
            raise ValueError("tensile_strength is over a third of concrete_strength. Lower it")
        return self

    def cautions(self) -> Iterator[str]:
        for name, least, unit in (("demand", 2e5, "N·m"), ("tower_weight", 2e4, "N"), ("bolt_preload", 2e3, "N")):
            if 0 < (value := getattr(self, name) or 0) < least:
                yield Implausible(
                    f"pedestal.{name} is only {value:g} {unit}. Check that it is not in k{unit} or M{unit}."
                )
        if self.bearing_strength and not (self.bolt_preload or self.preload_ratio):
            yield Idle("pedestal.bearing_strength has no effect without a preload.")
