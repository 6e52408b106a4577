"""The rotor and nacelle, as one body on the tower top."""

from collections.abc import Iterator
from typing import Literal

import numpy as np

from simcore.case.base import NonNegative, Number, Positive, Section, key
from simcore.case.structure.controller import Controller
from simcore.case.structure.rotor import Nacelle, Rotor
from simcore.notices import Implausible


class Turbine(Section):
    file: str | None = key(None, "A windIO YAML or ElastoDyn deck that fills in the keys not given here.")
    mass: NonNegative | None = key(None, "Mass of rotor and nacelle in kg.")
    hub_height: Positive | None = key(None, "Elevation of the hub in m; the tower top by default.")
    mass_height: Positive | None = key(None, "Elevation of the rotor-nacelle mass centre in m; the hub by default.")
    rotary_inertia: NonNegative = key(0.0, "Inertia in fore-aft nodding about the mass centre, in kg·m².")
    roll_inertia: NonNegative | None = key(
        None, "Inertia in side-to-side rolling about the mass centre, in kg·m²; rotary_inertia by default."
    )
    eccentricity: Number = key(0.0, "Fore-aft distance of the mass centre from the tower axis, in m.")
    yaw_inertia: NonNegative = key(0.0, "Inertia about the vertical through the mass centre, in kg·m².")
    roll_yaw_inertia: Number = key(0.0, "Tensor entry Ixz = −Σ m x z about the mass centre, in kg·m²; x is downwind.")
    roll_nodding_inertia: Number = key(0.0, "Tensor entry Ixy = −Σ m x y, in kg·m²; y is to the left looking downwind.")
    nodding_yaw_inertia: Number = key(0.0, "Tensor entry Iyz = −Σ m y z, in kg·m².")
    control: Literal["stall", "pitch"] | None = key(None, "How the rotor parks in a storm: stall or pitch.")
    nacelle: Nacelle | None = key(None, "The nacelle's area and drag, for wind.")
    rotor: Rotor | None = key(None, "The blades: for wind, for [operation], and to make them flexible.")
    controller: Controller | None = key(None, "Torque and pitch control, for a rotor that produces power.")
    always_twists: bool = key(False, "Set by a study whose load twists any tower.", exclude=True)

    @property
    def is_flexible(self) -> bool:
        return self.rotor is not None and self.rotor.flexible

    @property
    def products_of_inertia(self) -> tuple[float, ...]:
        """Ixy, Ixz and Iyz in kg·m², scaled down if no body could have them beside its three moments of inertia."""
        given = np.array([self.roll_nodding_inertia, self.roll_yaw_inertia, self.nodding_yaw_inertia])
        if not given.any():
            return (0.0, 0.0, 0.0)
        roll = self.rotary_inertia if self.roll_inertia is None else self.roll_inertia
        rows, columns = np.triu_indices(3, 1)
        limits = np.sqrt(np.take([roll, self.rotary_inertia, self.yaw_inertia], [rows, columns]).prod(axis=0))
        correlation = np.zeros((3, 3))
        correlation[columns, rows] = np.divide(given, limits, out=np.zeros(3), where=limits > 0)
        return tuple((given * (limits > 0) / max(1.0, -np.linalg.eigvalsh(correlation)[0])).tolist())

    @property
    def couples_planes(self) -> bool:
        """Whether motion in one plane drives the other."""
        return self.is_flexible or any(self.products_of_inertia[::2])

    @property
    def twists(self) -> bool:
        """Whether horizontal motion twists the tower."""
        is_uneven = bool(self.eccentricity and self.mass) or any(self.products_of_inertia)
        return is_uneven or self.is_flexible or self.always_twists

    def cautions(self) -> Iterator[str]:
        if self.mass and self.mass < 2000:
            yield Implausible(f"turbine.mass {self.mass:g} kg looks like tonnes. Masses are in kg.")
        for name in ("rotary_inertia", "roll_inertia", "yaw_inertia"):
            if 0 < (inertia := getattr(self, name) or 0) < 0.2 * (self.mass or 0):  # a radius of gyration under 0.45 m
                yield Implausible(f"turbine.{name} {inertia:g} kg·m² looks like t·m². Inertias are in kg·m².")
        if self.products_of_inertia != (self.roll_nodding_inertia, self.roll_yaw_inertia, self.nodding_yaw_inertia):
            yield Implausible(
                "turbine.roll_yaw_inertia or another product is too large for rotary_inertia, roll_inertia and "
                "yaw_inertia, so the products were reduced to what a body can have. Give the whole tensor in kg·m²."
            )
        if abs(self.eccentricity) > 20:
            yield Implausible(
                f"turbine.eccentricity {self.eccentricity:g} m looks like millimetres. Lengths are in metres."
            )
