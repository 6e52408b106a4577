"""The mass and stiffness of one blade."""

from collections.abc import Iterator
from typing import Self

from pydantic import model_validator

from simcore.case.base import (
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
from simcore.notices import Implausible

MAX_BLADE_STATIONS = 500
HUB_SHARE = 0.03  # of a blade's length, where nothing tells the hub's radius
STATION_KEYS = ("radius", "mass_per_length", "flap_stiffness", "edge_stiffness")
GENERIC_KEYS = ("length", "mass", "flap_frequency", "edge_frequency")


class Blade(Section):
    """Stations along the blade, or else the four figures to which a generic blade is scaled."""

    file: str | None = file_key(
        "Table of the stations by radius or span fraction, in place of the lists.",
        fills="radius mass_per_length flap_stiffness edge_stiffness twist_degrees mass flap_frequency edge_frequency",
        replaces="length",
    )
    sheet: str | int | None = sheet_key()
    radius: tuple[NonNegative, ...] = key(
        (), "Stations from the root to the tip, in m from the rotor centre.", max_length=MAX_BLADE_STATIONS
    )
    mass_per_length: tuple[NonNegative, ...] = key((), "Mass per length at each station, in kg/m.")
    flap_stiffness: tuple[NonNegative, ...] = key((), "Flapwise bending stiffness EI at each station, in N·m².")
    edge_stiffness: tuple[NonNegative, ...] = key((), "Edgewise bending stiffness EI at each station, in N·m².")
    twist_degrees: tuple[Number, ...] = key((), "Twist of the principal axes towards feather; none by default.")
    tip_mass: NonNegative = key(0.0, "A point mass at the tip, in kg.")
    length: Positive | None = key(
        None, "Length from root to tip in m, for a generic blade or a file of span fractions.", le=500
    )
    mass: Positive | None = key(None, "For a generic blade: the mass of one blade, in kg.")
    flap_frequency: Positive | None = key(None, "For a generic blade: first flapwise frequency at rest, in Hz.", le=100)
    edge_frequency: Positive | None = key(None, "For a generic blade: first edgewise frequency at rest, in Hz.", le=100)
    damping: Fraction | None = key(None, "Damping ratio of every blade mode; the tower's Rayleigh damping by default.")

    @property
    def is_generic(self) -> bool:
        return self.length is not None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.file is not None:  # the file fills the lists in
            return self
        listed = [name for name in (*STATION_KEYS, "twist_degrees") if getattr(self, name)]
        scaled = [name for name in GENERIC_KEYS if getattr(self, name)]
        if listed and scaled:
            raise ValueError(f"{scaled[0]} asks for a generic blade, but {listed[0]} gives its stations. Keep one")
        if missing := [name for name in (STATION_KEYS if listed else GENERIC_KEYS) if not getattr(self, name)]:
            raise ValueError(
                f"{missing[0]} is missing. Give a file, or the lists {', '.join(STATION_KEYS)}, "
                f"or for a generic blade {', '.join(GENERIC_KEYS)}"
            )
        if listed:
            self._check_stations(listed)
        elif not 1.05 <= (self.edge_frequency or 0.0) / (self.flap_frequency or 1.0) <= 4:
            raise ValueError("edge_frequency must be 1.05 to 4 times flap_frequency. Check that they are not swapped")
        return self

    def _check_stations(self, listed: list[str]) -> None:
        require_ascending("radius", self.radius, steps=True)
        if self.radius[-1] <= self.radius[0]:
            raise ValueError("radius needs at least a root and a tip, as in [1.5, 63.0]")
        for name in listed:
            if (count := len(getattr(self, name))) != len(self.radius):
                raise ValueError(f"{name} has {count} values for {len(self.radius)} radii. Give one each")
            if name in STATION_KEYS[1:] and min(getattr(self, name)[:-1]) <= 0:
                raise ValueError(f"{name} is 0 before the tip. Give a positive value at each station")

    def cautions(self) -> Iterator[str]:
        if self.radius and not 1 < self.radius[-1] < 500:
            yield Implausible(f"turbine.rotor.blade.radius ends at {self.radius[-1]:g} m. Give it in metres.")
        if self.length and self.mass and self.mass < 0.05 * self.length**2:  # real blades have 3 to 7 kg per m²
            yield Implausible(f"turbine.rotor.blade.mass {self.mass:g} kg looks like tonnes. Masses are in kg.")
