"""What a turbine file holds, in the file's own elevations: 0 is the ground or the mean sea level."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from simcore.arrays import Array
from simcore.errors import InputError
from simcore.notices import warn

Keys = dict[str, Any]  # a table of a case
TOLERANCE = 0.01  # m: elevations this close are the same


@dataclass(frozen=True)
class Body:
    """A rigid part on the tower top. From the top, x points downwind, y to the left and z up."""

    mass: float
    x: float = 0.0
    y: float = 0.0
    z: float = 0.0
    inertia: Array = field(default_factory=lambda: np.zeros((3, 3)))  # the tensor about its own centre


@dataclass(frozen=True)
class Shaft:
    """The rotor apex, and the slope of the shaft in rad, positive where it rises downwind."""

    x: float
    z: float
    slope: float
    y: float = 0.0

    def carrying(self, mass: float, along: float, spin: float, tumble: float) -> Body:
        """A body of revolution `along` m downwind of the apex, with inertias about the shaft and across it."""
        axis = np.array([np.cos(self.slope), 0.0, np.sin(self.slope)])
        inertia = tumble * np.eye(3) + (spin - tumble) * np.outer(axis, axis)
        return Body(mass, self.x + along * axis[0], self.y, self.z + along * axis[2], inertia)


@dataclass(frozen=True)
class Blade:
    """One blade at its stations, with the file's adjustment factors applied. Values are linear between stations."""

    span: Array  # m from the root, along the pitch axis
    prebend: Array  # m downwind of the pitch axis
    mass_per_length: Array  # kg/m
    flap_stiffness: Array | None  # N·m², or None where the file gives no stiffness
    edge_stiffness: Array | None
    twist_degrees: Array | None  # of the axes of those two, towards feather
    cone_degrees: float  # positive downwind
    tip_mass: float = 0.0  # kg

    def __post_init__(self) -> None:
        density = self.mass_per_length
        if (density < 0).any() or (np.diff(self.span) < 0).any() or not np.trapezoid(density, self.span) > 0:
            raise InputError("the blade's stations must rise and its mass must be positive. Correct them.")

    def bodies(self, shaft: Shaft, hub_radius: float) -> list[Body]:
        """The blade and its tip mass spread evenly round the shaft, which is exact for a rotor of three or more."""
        length = np.append(0.0, np.cumsum(np.hypot(np.diff(self.span), np.diff(self.prebend))))
        fine = np.union1d(length, np.linspace(0.0, length[-1], 2001))
        density, reach, bend = (
            np.interp(fine, length, v) for v in (self.mass_per_length, hub_radius + self.span, self.prebend)
        )
        cos, sin = np.cos(np.radians(self.cone_degrees)), np.sin(np.radians(self.cone_degrees))
        radius, along = reach * cos - bend * sin, reach * sin + bend * cos
        mass = float(np.trapezoid(density, fine))
        centre = float(np.trapezoid(density * along, fine)) / mass
        spin, tip_spin = float(np.trapezoid(density * radius**2, fine)), self.tip_mass * radius[-1] ** 2
        return [
            shaft.carrying(mass, centre, spin, spin / 2 + float(np.trapezoid(density * (along - centre) ** 2, fine))),
            shaft.carrying(self.tip_mass, along[-1], tip_spin, tip_spin / 2),
        ]


@dataclass(frozen=True)
class RotorStructure:
    """The blades and the drivetrain, with ElastoDyn's signs whatever the file. None marks what it does not give."""

    blades: tuple[Blade, ...]  # empty where the file gives no blade mass
    hub_radius: float  # m from the apex to a blade's root
    tilt_degrees: float  # positive where the shaft rises downwind, so negative for an upwind rotor
    overhang: float  # m along the shaft from the tower axis to the apex, negative upwind
    shaft_height: float  # m above the tower top, at the tower axis
    shaft_offset: float = 0.0  # m to the left of the tower axis
    drivetrain_stiffness: float | None = None  # N·m/rad, on the low-speed shaft
    drivetrain_damping: float | None = None  # N·m·s/rad
    generator_inertia: float | None = None  # kg·m² about the high-speed shaft
    gear_ratio: float | None = None
    hub_inertia: float | None = None  # kg·m² about the shaft
    rpm: float | None = None  # ElastoDyn's initial speed, or windIO's rated one

    @property
    def shaft(self) -> Shaft:
        tilt = float(np.radians(self.tilt_degrees))
        apex = self.overhang * np.cos(tilt), self.shaft_height + self.overhang * np.sin(tilt)
        return Shaft(*apex, tilt, self.shaft_offset)

    def blade_bodies(self) -> list[Body]:
        return [body for blade in self.blades for body in blade.bodies(self.shaft, self.hub_radius)]


@dataclass
class TurbineFile:
    path: Path
    tower: Keys
    hub_rise: float | None = None  # of the hub above the tower top
    bodies: list[Body] = field(default_factory=list)  # all that the tower top carries, except the blades
    structure: RotorStructure | None = None
    lacking: list[str] = field(default_factory=list)  # the parts whose mass the file does not give
    pile: Keys | None = None  # from its tip to the tower base
    fixity: float | None = None  # the elevation at which the file clamps the pile
    water_depth: float | None = None  # of the seabed below the datum
    water_level: float | None = 0.0  # above the datum; None where the file has no water
    unread_support: str = ""  # what the tower stands on, where that is neither a pile nor a clamp
    footing: Keys | None = None  # the mass and inertia of that support, if it is on land
    damping: Keys = field(default_factory=dict)
    modal_tower_mass: float = 0.0  # of the bare tower in its first mode, if `damping` refers to that
    dampers: list[Keys] = field(default_factory=list)
    rotor: Keys = field(default_factory=dict)
    nacelle: Keys | None = None
    control: str | None = None  # None where the file does not tell
    parked_pitch_degrees: float | None = None

    def top_body(self) -> Body:
        """The rotor and nacelle as one rigid body."""
        return combined(self.bodies + (self.structure.blade_bodies() if self.structure else []))


def combined(bodies: list[Body]) -> Body:
    """One rigid body, by the parallel-axis theorem: I = Σ (I_own + m (r·r 1 − r rᵀ)), with r from the mass centre."""
    masses, places = np.array([body.mass for body in bodies]), np.array([(b.x, b.y, b.z) for b in bodies])
    x, y, z = centre = masses @ places / masses.sum()
    spread = (masses * (places - centre).T) @ (places - centre)
    inertia = np.sum([body.inertia for body in bodies], axis=0) + np.trace(spread) * np.eye(3) - spread
    return Body(float(masses.sum()), x, y, z, inertia)


def unsupported(kind: str, evidence: str, path: Path | None = None) -> InputError:
    return InputError(
        f"describes a {kind} structure ({evidence}), which simcore does not model. "
        "Use a wind turbine on a single tube: on land, or on a monopile.",
        path,
    )


def for_wind(read: Callable[[], Keys], what: str, path: Path) -> Keys:
    """Aerodynamic data, or nothing if it is faulty: only the wind study needs it, and that asks for what it lacks."""
    try:
        return read()
    except InputError as error:
        warn(f"{path.name}: {what} could not be read, which matters only for wind. {error.message}")
        return {}


def condensed(bending: Array, coupling: Array, axial: Array) -> Array:
    """EI about the elastic centre, from a 6 × 6 stiffness matrix about another axis: K44 − K34²/K33, or so for K55."""
    return bending - np.divide(coupling**2, axial, out=np.zeros_like(bending), where=axial > 0)
