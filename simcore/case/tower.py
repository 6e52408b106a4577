"""The tower, or any other tube in the chain, and its damping."""

from collections.abc import Iterator, Sequence
from itertools import groupby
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
    key,
    require_ascending,
    sheet_key,
)
from simcore.notices import Idle, Implausible

MAX_ELEMENTS = 2000
MAX_STATIONS = 2000
_MATERIAL = {"density", "youngs_modulus"}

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
    if wall and max(wall) > 0.25 and modulus > 1e11:
        yield Implausible(f"thickness {max(wall):g} m of steel looks like millimetres. Lengths are in metres.")
    if modulus < 1e9:
        yield Implausible(f"youngs_modulus {modulus:g} looks like GPa or MPa. Moduli are in Pa (steel: 205e9).")
    if density < 100:
        yield Implausible(f"density {density:g} looks like tonnes per m³. Densities are in kg/m³ (steel: 7850).")


class Tower(Section):
    """A tube given at stations, by diameter and wall or by mass and stiffness per length."""

    file: str | None = key(None, "CSV table of stations, in place of the lists.")
    sheet: str | int | None = sheet_key()
    elevation: tuple[Number, ...] = key(
        (), "Stations in m, from the lowest up; repeat one for a step.", max_length=MAX_STATIONS
    )
    diameter: tuple[Positive, ...] = key((), "Outer diameter at each station, in m.")
    thickness: tuple[Positive, ...] = key((), "Wall thickness at each station, in m.")
    mass_per_length: tuple[Positive, ...] = key((), "Mass at each station in kg/m, in place of the tube's own.")
    bending_stiffness: tuple[Positive, ...] = key((), "EI at each station in N·m², in place of the tube's own.")
    side_bending_stiffness: tuple[Positive, ...] = key((), "Side-to-side EI in N·m², where it differs.")
    shear_stiffness: tuple[Positive, ...] = key((), "Shear area × G at each station, in N.")
    torsional_stiffness: tuple[Positive, ...] = key((), "GJ at each station, in N·m².")
    axial_stiffness: tuple[Positive, ...] = key((), "EA at each station, in N.")
    mass: Positive | None = key(None, "Total in kg that the distributed mass is scaled to; point masses come on top.")
    point_masses: tuple[PointMass, ...] = key((), "A list of {elevation, mass}.", max_length=MAX_STATIONS)
    elements: Count = key(40, f"Number of beam elements, 1 to {MAX_ELEMENTS}.", ge=1, le=MAX_ELEMENTS)
    element: Literal["timoshenko", "euler"] = key("timoshenko", "Beam theory: timoshenko or euler.")
    youngs_modulus: Positive = key(205e9, "Young's modulus in Pa.")
    poisson: NonNegative = key(0.3, "Poisson's ratio, below 0.5.", lt=0.5)
    density: Positive = key(7850.0, "Density in kg/m³.")
    drag: NonNegative | None = key(None, "Drag coefficient of the tube, for wind.")

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if not self.elevation:  # a file fills the stations in
            return self
        require_ascending("elevation", self.elevation, steps=True)
        if self.elevation[-1] - self.elevation[0] < 0.01:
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
        for point in self.point_masses:
            if not self.elevation[0] <= point.elevation <= self.elevation[-1]:
                raise ValueError(
                    f"point_masses has one at elevation {point.elevation:g}. "
                    f"Place it between {self.elevation[0]:g} and {self.elevation[-1]:g} m"
                )
        return self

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
        yield from tube_cautions(self.diameter, self.thickness, self.youngs_modulus, self.density)
        if self.mass_per_length and max(self.mass_per_length) < 30:
            yield Implausible(
                f"mass_per_length {max(self.mass_per_length):g} looks like tonnes per metre. Give it in kg/m."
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
                yield (
                    Implausible(
                        f"damping.{name} holds {largest:g}, which is {largest:.0%} of critical. "
                        f"If {largest:g}% was meant, write {largest / 100:g}."
                    )
                )
