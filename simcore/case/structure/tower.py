"""The tower, or any other tube in the chain, and its damping."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from math import pi
from typing import Literal, Self

from pydantic import model_validator

from simcore.case.base import (
    REQUIRED,
    Count,
    Fraction,
    NonNegative,
    Number,
    Positive,
    Section,
    file_key,
    key,
    require_ascending,
    sheet_key,
)
from simcore.case.structure.steel import Steel
from simcore.notices import Idle, Implausible

MAX_ELEMENTS = 2000
MAX_STATIONS = 2000
MAX_SEGMENTS = 100
LEAST_METAL_MODULUS = 1e11  # Pa: well above any concrete's, and well below any steel's
_SHORTEST = 0.01  # m, of a tube or a segment
_MATERIAL = {"density", "youngs_modulus"}
_MASKED_BY = {"density": "mass_per_length", "youngs_modulus": "bending_stiffness"}

STATION_KEYS = (
    "diameter",
    "thickness",
    "mass_per_length",
    "bending_stiffness",
    "side_bending_stiffness",
    "shear_stiffness",
    "torsional_stiffness",
    "axial_stiffness",
)


class PointMass(Section):
    elevation: Number = key(REQUIRED, "Elevation of a flange, platform or damper, in m.")
    mass: Positive = key(REQUIRED, "Its mass in kg.")
    rotary_inertia: NonNegative = key(0.0, "Its inertia about a horizontal axis, in kg·m².")

    def cautions(self) -> Iterator[str]:
        if self.mass < 50:
            yield Implausible(f"A point mass of {self.mass:g} kg looks like tonnes. Masses are in kg.")


def tube_cautions(diameter: Sequence[float], wall: Sequence[float], modulus: float, density: float) -> Iterator[str]:
    """Values of a tower or a pile that look like other units."""
    if diameter and max(diameter) > 30:
        yield Implausible(f"diameter {max(diameter):g} m looks like millimetres. Lengths are in metres.")
    if wall and max(wall) > 0.25 and modulus > LEAST_METAL_MODULUS:
        yield Implausible(f"thickness {max(wall):g} m of steel looks like millimetres. Lengths are in metres.")
    if modulus < 1e9:
        yield Implausible(f"youngs_modulus {modulus:g} looks like GPa or MPa. Moduli are in Pa (steel: 205e9).")
    if density < 100:
        yield Implausible(f"density {density:g} looks like tonnes per m³. Densities are in kg/m³ (steel: 7850).")


class Segment(Section):
    """A length of a tube with a material or a damping of its own. It starts where the one before it ends."""

    top: Number | None = key(None, "Elevation in m at which it ends, counted as the stations; the top by default.")
    youngs_modulus: Positive | None = key(None, "Young's modulus in Pa; the tower's by default.")
    poisson: NonNegative | None = key(None, "Poisson's ratio, below 0.5; the tower's by default.", lt=0.5)
    density: Positive | None = key(None, "Density in kg/m³; the tower's by default.")
    thickness_scale: Positive | None = key(None, "Factor on its wall thickness; the tower's by default.", le=10)
    damping: Fraction | None = key(None, "Damping ratio of its material, as a fraction; damping.ratios by default.")

    def cautions(self) -> Iterator[str]:
        if self.damping is not None and self.damping >= 0.15:
            yield _percent_caution("A segment's damping", self.damping)


class Tower(Section):
    """A tube given at stations, by diameter and wall or by mass and stiffness per length."""

    file: str | None = file_key(
        "A table of stations or a schedule of cans, in place of the lists.",
        replaces=f"file elevation mass steel {' '.join(STATION_KEYS)}",
    )
    sheet: str | int | None = sheet_key()
    elevation: tuple[Number, ...] = key(
        (), "Stations in m, from the lowest up; repeat one for a step.", max_length=MAX_STATIONS
    )
    base_elevation: Number | None = key(
        None,
        "For the tower alone, the elevation of its base in m. Its stations, point masses and segments then count from "
        "there; the hub, dampers, forces, flanges and load tables still count from the ground or seabed.",
    )
    diameter: tuple[Positive, ...] = key((), "Outer diameter at each station, in m.")
    thickness: tuple[Positive, ...] = key((), "Wall thickness at each station, in m.")
    thickness_scale: Positive = key(1.0, "Factor on every wall thickness, to sweep it; a given mass follows.", le=10)
    mass_per_length: tuple[Positive, ...] = key((), "Mass at each station in kg/m, in place of the tube's own.")
    bending_stiffness: tuple[Positive, ...] = key((), "EI at each station in N·m², in place of the tube's own.")
    side_bending_stiffness: tuple[Positive, ...] = key((), "Side-to-side EI in N·m², where it differs.")
    shear_stiffness: tuple[Positive, ...] = key((), "Shear area × G at each station, in N.")
    torsional_stiffness: tuple[Positive, ...] = key((), "GJ in N·m²: one value, or one at each station.")
    axial_stiffness: tuple[Positive, ...] = key((), "EA at each station, in N.")
    mass: Positive | None = key(None, "Total in kg that the distributed mass is scaled to; point masses come on top.")
    point_masses: tuple[PointMass, ...] = key((), "A list of {elevation, mass}.", max_length=MAX_STATIONS)
    elements: Count = key(40, f"Number of beam elements, 1 to {MAX_ELEMENTS}.", ge=1, le=MAX_ELEMENTS)
    element: Literal["timoshenko", "euler"] = key("timoshenko", "Beam theory: timoshenko or euler.")
    youngs_modulus: Positive = key(205e9, "Young's modulus in Pa.")
    poisson: NonNegative = key(0.3, "Poisson's ratio, below 0.5.", lt=0.5)
    density: Positive = key(7850.0, "Density in kg/m³.")
    segments: tuple[Segment, ...] = key(
        (), "Lengths of other materials, from the base up, each a [[tower.segments]] table.", max_length=MAX_SEGMENTS
    )
    steel: tuple[Steel, ...] = key(
        (), "The steel of its cans from the base up, as a list of {top, grade}, for design.", max_length=MAX_STATIONS
    )
    drag: NonNegative | None = key(None, "Drag coefficient of the tube, for wind.")

    @property
    def resolved(self) -> Self:
        """The tube as it is modelled: its walls scaled, and its elevations counted from the ground or seabed."""
        return self._scaled()._raised()

    def _scaled(self) -> Self:
        if not (self._is_scaled and self.thickness):
            return self
        given = self.parts
        parts = [
            part.model_copy(update={"thickness": tuple(round(t * part.thickness_scale, 12) for t in part.thickness)})
            for part in given
        ]
        lists = {name: sum((getattr(part, name) for part in parts), ()) for name in ("elevation", *STATION_KEYS)}
        mass = self.mass and self.mass * sum(map(wall_mass, parts)) / sum(map(wall_mass, given))
        segments = tuple(one.model_copy(update={"thickness_scale": None}) for one in self.segments)
        return self.model_copy(update=lists | {"mass": mass, "segments": segments, "thickness_scale": 1.0})

    @property
    def _is_scaled(self) -> bool:
        return any(
            scale not in (None, 1) for scale in (self.thickness_scale, *(s.thickness_scale for s in self.segments))
        )

    def _raised(self) -> Self:
        if (rise := self.base_elevation) is None:
            return self

        def raised(at: float) -> float:
            return round(at + rise, 9) + 0.0

        points = tuple(one.model_copy(update={"elevation": raised(one.elevation)}) for one in self.point_masses)
        moved: dict[str, object] = {"elevation": tuple(map(raised, self.elevation)), "point_masses": points}
        for name in ("segments", "steel"):
            lengths = getattr(self, name)
            moved[name] = tuple(
                one if one.top is None else one.model_copy(update={"top": raised(one.top)}) for one in lengths
            )
        return self.model_copy(update=moved | {"base_elevation": None})

    @property
    def boundaries(self) -> tuple[float, ...]:
        """Where one segment meets the next, or the rest of the tube, in m."""
        return tuple(one.top for one in self.segments if one.top is not None and one.top != self.elevation[-1])

    @property
    def segment_damping(self) -> tuple[float | None, ...]:
        """The ratio of each of the `parts`; None where damping.ratios holds."""
        return (*(one.damping for one in self.segments), None)[: len(self.boundaries) + 1]

    @property
    def parts(self) -> list[Self]:
        """The tube cut at its `boundaries`, from the base up: each part's stations and its one material."""
        if not (self.segments and self.elevation):
            return [self]
        materials = [one.model_dump(exclude={"top", "damping"}, exclude_none=True) for one in self.segments]
        spans = pairwise((self.elevation[0], *self.boundaries, self.elevation[-1]))
        whole_tube_only = {"segments": (), "point_masses": (), "mass": None}
        return [
            self.model_copy(update=self.stations_between(*span) | material | whole_tube_only)
            for span, material in zip(spans, [*materials, {}], strict=False)
        ]

    def stations_between(self, low: float, high: float) -> dict[str, tuple[float, ...]]:
        """At a step, each end takes the side that lies within the span."""
        stations = self.elevation
        first, end = bisect_right(stations, low), bisect_left(stations, high)

        def interpolated(values: Sequence[float], at: float, above: int) -> float:
            share = (at - stations[above - 1]) / (stations[above] - stations[above - 1])
            return values[above] if share == 1 else values[above - 1] + share * (values[above] - values[above - 1])

        return {"elevation": (low, *stations[first:end], high)} | {
            name: (interpolated(values, low, first), *values[first:end], interpolated(values, high, end))
            for name in STATION_KEYS
            if (values := getattr(self, name))
        }

    @model_validator(mode="before")
    @classmethod
    def _one_torsional_stiffness_suffices(cls, data: object) -> object:
        if isinstance(data, dict) and isinstance(value := data.get("torsional_stiffness"), int | float):
            stations = data.get("elevation")
            return data | {
                "torsional_stiffness": [value] * (len(stations) if isinstance(stations, list | tuple) else 1)
            }
        return data

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if not self.elevation:  # a file fills the stations in
            return self
        require_ascending("elevation", self.elevation, steps=True)
        if self.elevation[-1] - self.elevation[0] < _SHORTEST:
            raise ValueError("elevation needs at least a base and a higher top, as in [0.0, 67.0]")
        if any(len(list(run)) > 2 for _, run in groupby(self.elevation)):
            raise ValueError("an elevation stands three times. Give it twice for a step: below, then above")
        for name in STATION_KEYS:
            if (count := len(getattr(self, name))) not in (0, len(self.elevation)):
                raise ValueError(f"{name} has {count} values for {len(self.elevation)} elevations. Give one each")
        for at, diameter, wall in zip(self.elevation, self.diameter, self.thickness, strict=False):
            if wall > diameter / 2:
                raise ValueError(
                    f"thickness {wall:g} at elevation {at:g} exceeds the radius {diameter / 2:g}. "
                    f"Give both in metres ({wall:g} mm is {wall / 1000:g})"
                )
        if self.base_elevation is not None and self.elevation[0] != 0:
            raise ValueError(
                f"base_elevation places a tower whose stations start at 0, but they start at {self.elevation[0]:g} m. "
                "Count them from the tower's own base, or remove base_elevation"
            )
        self._check_segments()
        self._check_steel()
        self._check_scale()
        for point in self.point_masses:
            if not self.elevation[0] <= point.elevation <= self.elevation[-1]:
                raise ValueError(
                    f"point_masses has one at elevation {point.elevation:g}. "
                    f"Place it between {self.elevation[0]:g} and {self.elevation[-1]:g} m"
                )
        return self

    def _check_segments(self) -> None:
        low, highest = self.elevation[0], self.elevation[-1]
        datum = "as the stations are" if self.base_elevation is None else "from the tower's own base"
        for number, segment in enumerate(self.segments):
            name, top = f"segments[{number}]", highest if segment.top is None else segment.top
            if low == highest:
                raise ValueError(f"{name} has no room: the one before it reaches the top. Give that one a lower top")
            if not low + _SHORTEST <= top <= highest:
                raise ValueError(
                    f"{name}.top is {top:.9g} m, but it must lie above {low:.9g} m and no higher than {highest:.9g} m. "
                    f"List the segments from the base up, each with the elevation of its top, counted {datum}"
                )
            if 0 < highest - top < _SHORTEST:
                raise ValueError(
                    f"{name}.top is {top:.9g} m, just short of the top. Write {highest!r}, or leave it out"
                )
            for material, mask in _MASKED_BY.items():
                if getattr(segment, material) is not None and getattr(self, mask):
                    raise ValueError(
                        f"{name}.{material} cannot be combined with {mask}, which the stations or their file give "
                        f"and which already holds the material. Remove one of the two; without {mask}, the tube "
                        "needs diameter and thickness"
                    )
            low = top

    def _check_steel(self) -> None:
        low, highest = self.elevation[0], self.elevation[-1]
        for number, steel in enumerate(self.steel):
            top = highest if steel.top is None else steel.top
            if not low < top <= highest + _SHORTEST:
                raise ValueError(
                    f"steel[{number}] ends at {top:.9g} m, but it must end above {low:.9g} m and no higher than "
                    f"{highest:.9g} m. List the steels from the base up, each with its top, counted as the stations are"
                )
            low = top

    def _check_scale(self) -> None:
        if not self._is_scaled:
            return
        if masks := [name for name in STATION_KEYS[2:] if getattr(self, name)]:
            raise ValueError(
                f"thickness_scale cannot be combined with {masks[0]}, which the stations or their file give and which "
                "would not follow the wall. Describe the tube by diameter and thickness alone"
            )
        if not (self.diameter and self.thickness):
            raise ValueError("thickness_scale needs diameter and thickness. Add both, in m at each station")
        for part in self.parts:
            if any(2 * t * part.thickness_scale > d for d, t in zip(part.diameter, part.thickness, strict=True)):
                raise ValueError(f"thickness_scale {part.thickness_scale:g} makes a wall exceed the radius. Lower it")

    def cautions(self) -> Iterator[str]:
        if self.mass_per_length and self.bending_stiffness and (self.thickness or self.model_fields_set & _MATERIAL):
            yield (
                Idle(
                    "mass_per_length and bending_stiffness are given, so thickness, density and youngs_modulus change "
                    "neither mass nor bending; they serve only shear, stretching and stresses."
                )
            )
        if self.shear_stiffness and self.element == "euler":
            yield Idle('shear_stiffness has no effect, because "euler" elements do not shear.')
        if self.elevation and self.elevation[-1] - self.elevation[0] > 400:
            yield Implausible(
                f"elevation reaches {self.elevation[-1]:g} m, which looks like millimetres. Lengths are in metres."
            )
        if abs(self.base_elevation or 0) > 400:
            yield Implausible(
                f"base_elevation {self.base_elevation:g} m looks like millimetres. Lengths are in metres."
            )
        if self.segments and self.elevation:
            yield from self._segment_cautions()
        else:
            yield from tube_cautions(self.diameter, self.thickness, self.youngs_modulus, self.density)
        if self.mass_per_length and max(self.mass_per_length) < 30:
            yield Implausible(
                f"mass_per_length {max(self.mass_per_length):g} looks like tonnes per metre. Give it in kg/m."
            )

    def _segment_cautions(self) -> Iterator[str]:
        """A material that does not suit its wall points to a key left out, or to a top that misses the wall's step."""
        for part in self.parts:
            where = f"In the segment from {part.elevation[0]:g} to {part.elevation[-1]:g} m,"
            modulus, step = f"youngs_modulus {part.youngs_modulus:g} Pa", "that the segment's top is at the wall's step"
            is_metal = part.youngs_modulus > LEAST_METAL_MODULUS
            for caution in tube_cautions(part.diameter, (), part.youngs_modulus, part.density):
                yield Implausible(f"{where} {caution}")
            if is_metal and max(part.thickness, default=0) > 0.15 and not part.bending_stiffness:
                yield Implausible(
                    f"{where} a wall of {max(part.thickness):g} m has the {modulus} of steel. Check both, and {step}."
                )
            if not is_metal and min(part.thickness, default=1) < 0.08 and not part.bending_stiffness:
                yield Implausible(
                    f"{where} a wall of {min(part.thickness):g} m is thin for the {modulus}. Check both, and {step}."
                )
            if is_metal != (part.density > 4000) and not (part.mass_per_length or part.bending_stiffness):
                yield Implausible(
                    f"{where} density {part.density:g} kg/m³ does not suit the {modulus}. A key that a segment leaves "
                    "out takes the tower's value: give both."
                )
        is_covered = len(self.boundaries) < len(self.segments)
        for name in ("youngs_modulus", "poisson", "density", "thickness_scale"):
            if (
                is_covered
                and name in self.model_fields_set
                and all(getattr(s, name) is not None for s in self.segments)
            ):
                yield Idle(f"The tube's own {name} has no effect, because each of its segments gives one.")


def wall_mass(tube: Tower) -> float:
    """In kg, of one material. The area is quadratic between stations, so Simpson's rule is exact."""
    total = 0.0
    for (low, d0, t0), (high, d1, t1) in pairwise(zip(tube.elevation, tube.diameter, tube.thickness, strict=True)):
        total += (high - low) * ((d0 - t0) * t0 + (d0 + d1 - t0 - t1) * (t0 + t1) + (d1 - t1) * t1) / 6
    return pi * tube.density * total


def _percent_caution(name: str, ratio: float) -> str:
    return Implausible(
        f"{name} holds {ratio:g}, which is {ratio:.0%} of critical. If {ratio:g}% was meant, write {ratio / 100:g}."
    )


class Damping(Section):
    """Rayleigh damping of the structure alone, anchored at its first two bending modes."""

    ratios: tuple[Fraction, Fraction] = key(REQUIRED, "Ratios of modes 1 and 2 as fractions, as in [0.005, 0.025].")
    fore_aft: tuple[Fraction, Fraction] | None = key(None, "Ratios for fore-aft motion where they differ.")
    side_to_side: tuple[Fraction, Fraction] | None = key(None, "Ratios for side-to-side motion where they differ.")
    aerodynamic: Fraction = key(0.0, "Ratio that a running rotor adds to the first fore-aft mode, as a hub dashpot.")

    @model_validator(mode="before")
    @classmethod
    def _both_directions_suffice(cls, data: object) -> object:
        if isinstance(data, dict) and "ratios" not in data and "fore_aft" in data and "side_to_side" in data:
            return {**data, "ratios": data["side_to_side"]}
        return data

    def cautions(self) -> Iterator[str]:
        for name in ("ratios", "fore_aft", "side_to_side"):
            if (largest := max(getattr(self, name) or (0.0,))) >= 0.15:
                yield _percent_caution(f"damping.{name}", largest)
