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

    def blade(self, span: Array, mass_per_length: Array, radius: Array, along: Array) -> Body:
        """A blade smeared round the shaft, which is exact for a rotor of three or more. Arrays are linear in `span`."""
        if (mass_per_length < 0).any() or (np.diff(span) < 0).any() or not np.trapezoid(mass_per_length, span) > 0:
            raise InputError("the blade's stations must rise and its mass must be positive. Correct them.")
        fine = np.union1d(span, np.linspace(span[0], span[-1], 2001))
        density, radius, along = (np.interp(fine, span, values) for values in (mass_per_length, radius, along))
        mass = float(np.trapezoid(density, fine))
        centre = float(np.trapezoid(density * along, fine)) / mass
        spin = float(np.trapezoid(density * radius**2, fine))
        return self.carrying(mass, centre, spin, spin / 2 + float(np.trapezoid(density * (along - centre) ** 2, fine)))


@dataclass
class TurbineFile:
    path: Path
    tower: Keys
    hub_rise: float | None = None  # of the hub above the tower top
    bodies: list[Body] = field(default_factory=list)
    lacking: list[str] = field(default_factory=list)  # the parts whose mass the file does not give
    pile: Keys | None = None  # from its tip to the tower base
    water_depth: float | None = None
    loose_base: bool = False  # the tower stands on something that the file does not describe
    damping: Keys = field(default_factory=dict)
    modal_tower_mass: float = 0.0  # of the bare tower in its first mode, which `damping` refers to
    rotor: Keys = field(default_factory=dict)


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
        "Use a turbine on a single tube: on land, or on a monopile.",
        path,
    )


def for_wind(read: Callable[[], Keys], what: str, path: Path) -> Keys:
    """Aerodynamic data, or nothing if it is faulty: only the wind study needs it, and that asks for what it lacks."""
    try:
        return read()
    except InputError as error:
        warn(f"{path.name}: {what} could not be read, which matters only for wind. {error.message}")
        return {}
