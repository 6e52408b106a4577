"""The rotor's blades and shaft, and what the wind sees of the nacelle."""

from collections.abc import Iterator
from typing import Literal, Self

from pydantic import model_validator

from simcore.case.base import (
    REQUIRED,
    Count,
    NonNegative,
    Number,
    Positive,
    Section,
    file_key,
    key,
    require_ascending,
    sheet_key,
)
from simcore.case.structure.blade import Blade
from simcore.notices import Implausible

MAX_STATIONS = 2000
MAX_ANGLES = 20_000
MAX_POLARS = 200
LARGEST_COEFFICIENT = 10
STAND_IN = {"name": "assumed generic airfoil", "max_drag": 1.45}  # for imported blades that come without polars


class Nacelle(Section):
    area: Positive = key(REQUIRED, "Frontal area in m².")
    drag: NonNegative = key(REQUIRED, "Drag coefficient.", le=LARGEST_COEFFICIENT)
    side_area: Positive | None = key(None, "Area seen from the side, in m²; the frontal area by default.")


class Polar(Section):
    """Lift and drag of one airfoil against the angle of attack, linear between the angles."""

    file: str | None = file_key(
        "An AeroDyn airfoil file, windIO YAML or CSV table, in place of the lists.",
        fills="angle_degrees lift drag max_drag",
    )
    sheet: str | int | None = sheet_key()
    name: str | None = key(None, "The airfoil's name; it picks one from a windIO file.", max_length=500)
    radius: NonNegative | None = key(None, "Where it holds, in m from the rotor centre; only in rotor.polars.")
    angle_degrees: tuple[Number, ...] = key((), "Angles of attack, rising, as -180 to 180.", max_length=MAX_ANGLES)
    lift: tuple[Number, ...] = key((), "Lift coefficient at each angle.")
    drag: tuple[NonNegative, ...] = key((), "Drag coefficient at each angle.")
    max_drag: Positive | None = key(
        None,
        "Broadside drag coefficient of a generic airfoil, in place of a file or lists; 0.5 to 2.5.",
        ge=0.5,
        le=2.5,
    )

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.max_drag is not None:
            if self.file or self.angle_degrees or self.lift or self.drag:
                raise ValueError("max_drag asks for a generic airfoil, but the polar has its own data. Keep one")
            return self
        if self.file is not None:  # the file fills the lists in
            return self
        angles = self.angle_degrees
        if len(angles) < 2:
            raise ValueError("a polar needs a file, max_drag, or two or more each of angle_degrees, lift and drag")
        require_ascending("angle_degrees", angles)
        if angles[-1] - angles[0] > 360.5:
            raise ValueError(f"angle_degrees spans {angles[-1] - angles[0]:g}°. Give at most one turn, as -180 to 180")
        for name, values in (("lift", self.lift), ("drag", self.drag)):
            if len(values) != len(angles):
                raise ValueError(f"{name} has {len(values)} values for {len(angles)} angles. Give one each")
            if (largest := max(map(abs, values))) > LARGEST_COEFFICIENT:
                raise ValueError(f"{name} reaches {largest:g}, which no airfoil does. Give the plain coefficient")
        return self


class Rotor(Section):
    """The blades. Their coefficients are constant (`drag`, `lift`), one `polar`, or `polars` along them."""

    blades: Count = key(3, "Number of blades.", ge=1, le=12)
    radius: tuple[NonNegative, ...] = key(
        (), "Stations along a blade, in m from the rotor centre.", max_length=MAX_STATIONS
    )
    chord: tuple[NonNegative, ...] = key((), "Chord at each station, in m.")
    twist_degrees: tuple[Number, ...] = key((), "Twist towards feather at each station; none by default.")
    drag: NonNegative | None = key(
        None, "Constant drag coefficient of the blades, on their chord.", le=LARGEST_COEFFICIENT
    )
    lift: Number | None = key(
        None, "Constant lift coefficient of the blades, beside drag.", ge=-10, le=LARGEST_COEFFICIENT
    )
    polar: Polar | None = key(
        None, "One 360° polar for the whole blade, or the name of its file.", replaces="polar polars drag"
    )
    polars: tuple[Polar, ...] = key(
        (), "Polars along the blade, each with its radius; they are blended between.", max_length=MAX_POLARS
    )
    pitch_degrees: Number | None = key(
        None,
        "Parked pitch towards feather: 0 for a stall machine and 90 for a pitch machine by default.",
        ge=-180,
        le=180,
    )
    azimuth_degrees: Number = key(0.0, "Angle of the first blade from upright, clockwise from upwind.", ge=-360, le=360)
    tilt_degrees: Number = key(0.0, "Tilt of the shaft, positive where its upwind end is higher.", ge=-30, le=30)
    cone_degrees: Number = key(0.0, "Cone of the blades, positive where their tips lean upwind.", ge=-30, le=30)
    overhang: Number = key(0.0, "Level distance of the rotor centre upwind of the tower axis, in m.", ge=-50, le=50)
    flexible: bool = key(False, "Whether the blades bend; that needs blade. They are rigid by default.")
    blade: Blade | None = key(None, "Mass and stiffness of one blade, or the name of their table, for flexible.")
    shaft: Literal["locked", "spring", "free"] = key(
        "locked", "How the shaft holds flexible blades: locked, spring (the drivetrain's) or free."
    )
    drivetrain_stiffness: Positive | None = key(None, "Torsional spring on the rotor's shaft, in N·m/rad.")
    drivetrain_damping: NonNegative | None = key(None, "Its dashpot in N·m·s/rad; Rayleigh damping by default.")
    hub_inertia: NonNegative = key(
        0.0, "Inertia of the hub about the shaft in kg·m², for a controller or an unlocked shaft."
    )
    generator_inertia: NonNegative = key(
        0.0, "Generator's inertia × gear ratio² in kg·m², for a controller or a free shaft."
    )
    gearbox_ratio: Positive | None = key(None, "Generator speed over rotor speed, for a controller.", le=1000)
    rpm_range: tuple[Positive, Positive] | None = key(
        None,
        "Lowest and highest running speed in revolutions a minute, for a controller, the Campbell diagram and design.",
    )

    @model_validator(mode="before")
    @classmethod
    def _file_name_suffices(cls, data: object) -> object:
        if not isinstance(data, dict):
            return data
        return data | {name: {"file": data[name]} for name in ("polar", "blade") if isinstance(data.get(name), str)}

    @model_validator(mode="after")
    def _consistent_shaft(self) -> Self:
        if self.shaft != "locked" and not self.flexible:
            raise ValueError(f'shaft = "{self.shaft}" needs flexible blades. Add flexible = true, or remove shaft')
        if self.shaft == "spring" and self.drivetrain_stiffness is None:
            raise ValueError('shaft = "spring" needs drivetrain_stiffness. Add it in N·m/rad')
        require_ascending("rpm_range", self.rpm_range or (), steps=True)
        return self

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        require_ascending("radius", self.radius, steps=True)
        if self.radius and self.radius[-1] <= self.radius[0]:
            raise ValueError("radius needs at least a root and a tip, as in [1.5, 63.0]")
        for name in ("chord", "twist_degrees"):
            if (count := len(getattr(self, name))) and self.radius and count != len(self.radius):
                raise ValueError(f"{name} has {count} values for {len(self.radius)} radii. Give one each")
        given = [name for name in ("drag", "polar", "polars") if getattr(self, name) not in (None, ())]
        if len(given) > 1:
            raise ValueError(f"{given[0]} and {given[1]} both give the blades' coefficients. Keep one")
        if self.lift is not None and self.drag is None:
            raise ValueError("lift is a constant that goes with drag. Add drag, or remove lift and give a polar")
        if self.polar is not None and self.polar.radius is not None:
            raise ValueError("polar holds for the whole blade. Remove its radius, or list it under polars")
        places = [polar.radius for polar in self.polars if polar.radius is not None]
        if len(places) < len(self.polars):
            raise ValueError('each of polars needs its radius, as in { radius = 12.0, file = "DU40.dat" }')
        require_ascending("the radius of polars", places, steps=True)
        return self

    def cautions(self) -> Iterator[str]:
        if self.chord and max(self.chord) > 15:
            yield Implausible(
                f"turbine.rotor.chord {max(self.chord):g} m looks like millimetres. Lengths are in metres."
            )
        if self.radius and self.radius[-1] <= 1:
            yield Implausible(
                "turbine.rotor.radius ends within 1 m, which looks like a fraction of the span. Give it in metres."
            )
