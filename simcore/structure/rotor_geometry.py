"""Where the blades are, and what they weigh on the tower top. From the top, x runs downwind, y to its left, z up."""

import numpy as np

from simcore.arrays import Array
from simcore.case.model import needed
from simcore.case.structure.rotor import Rotor
from simcore.case.structure.turbine import Turbine
from simcore.errors import InputError
from simcore.notices import Implausible, warn
from simcore.structure.blade_modes import blade_modes

TURN = np.radians(np.arange(0.0, 360.0, 30.0))  # the azimuths over which a turning blade is averaged
_ROTATION_AXES = np.array([[0.0, 1.0, 0.0], [-1.0, 0.0, 0.0], [0.0, 0.0, 1.0]])  # nodding, rolling and twist
ROTATIONS = [1, 3, 4]  # their places among the top node's five freedoms
_MOMENTS = ("roll_inertia", "rotary_inertia", "yaw_inertia")


def parked_pitch(turbine: Turbine, rotor: Rotor) -> float:
    """The pitch of the parked blades towards feather, in degrees."""
    if rotor.pitch_degrees is not None:
        return rotor.pitch_degrees
    remedy = 'Add "stall" (blades flat to the wind) or "pitch" (feathered), or give turbine.rotor.pitch_degrees.'
    return 90.0 if needed(turbine.control, "turbine.control", remedy) == "pitch" else 0.0


def parked_azimuths(rotor: Rotor) -> Array:
    """The azimuth of each parked blade, in rad."""
    return np.radians(rotor.azimuth_degrees) + 2 * np.pi * np.arange(rotor.blades) / rotor.blades


def shaft_axis(rotor: Rotor) -> Array:
    """The unit vector downwind along the shaft. The rotor turns about it by the right-hand rule."""
    tilt = np.radians(rotor.tilt_degrees)
    return np.array([np.cos(tilt), 0.0, -np.sin(tilt)])


def blade_axes(rotor: Rotor, azimuths: Array) -> tuple[Array, Array]:
    """Unit vectors along a blade [azimuth, xyz], and across it [azimuth, p or q, xyz]."""
    shaft, left, cone = shaft_axis(rotor), np.eye(3)[1], np.radians(rotor.cone_degrees)
    outward = np.outer(np.cos(azimuths), np.cross(shaft, left)) - np.outer(np.sin(azimuths), left)
    across = np.stack((np.cross(outward, shaft), np.cos(cone) * shaft + np.sin(cone) * outward), axis=1)
    return np.cos(cone) * outward - np.sin(cone) * shaft, across


def blade_points(rotor: Rotor, azimuths: Array, radius: Array, hub_height: float) -> Array:
    """[azimuth, radius, xyz] in m, from the point on the tower's axis that lies `hub_height` below the hub."""
    return [-rotor.overhang, 0.0, hub_height] + blade_axes(rotor, azimuths)[0][:, None] * radius[:, None]


def turned_by_top(vectors: Array) -> Array:
    """α × vector per unit of each of the top node's five freedoms, [..., xyz, freedom]."""
    motion = np.zeros((*vectors.shape, 5))
    motion[..., ROTATIONS] = np.cross(_ROTATION_AXES, vectors[..., None, :]).swapaxes(-1, -2)
    return motion


def carried_by_top(points: Array) -> Array:
    """The motion of points that are fixed to the top node, per unit of its five freedoms, [..., xyz, freedom]."""
    motion = turned_by_top(points)
    motion[..., 0, 0] = motion[..., 1, 2] = 1.0
    return motion


def top_inertia(turbine: Turbine, rise: float, hub_rise: float) -> Array:
    """The tensor of rotor and nacelle about their mass centre, in kg·m². The rises are in m above the tower top.

    Flexible blades are part of it, so it must be at least what they need: else the rest would have negative inertia.
    """
    roll = turbine.rotary_inertia if turbine.roll_inertia is None else turbine.roll_inertia
    tensor = np.diag([roll, turbine.rotary_inertia, turbine.yaw_inertia])
    tensor[0, 2] = tensor[2, 0] = turbine.products_of_inertia[1]
    if turbine.rotor is None or not turbine.rotor.flexible:
        return tensor
    least = _least_inertia(turbine, turbine.rotor, rise, hub_rise)
    if missing := [axis for axis, name in enumerate(_MOMENTS) if not getattr(turbine, name)]:
        tensor[missing, missing] = least[missing, missing]
        values = ", ".join(f"turbine.{_MOMENTS[axis]} = {least[axis, axis]:.3g}" for axis in missing)
        warn(f"The flexible blades, with the rest of turbine.mass as a point, give what the case omits: {values}.")
    tensor[0, 2] = tensor[2, 0] = tensor[0, 2] or least[0, 2]
    spare, axes = np.linalg.eigh(tensor - least)
    raised = tensor - axes * np.minimum(spare, 0.0) @ axes.T
    shortfalls = np.diag(raised) / np.diag(tensor) - 1
    if shortfalls[worst := int(shortfalls.argmax())] > 0.03:
        warn(
            (Implausible if shortfalls[worst] > 0.3 else str)(
                f"turbine.{_MOMENTS[worst]} is less than the flexible blades need, so it was raised from "
                f"{tensor[worst, worst]:.3g} to {raised[worst, worst]:.3g} kg·m². It must include the blades."
            )
        )
    return raised


def _least_inertia(turbine: Turbine, rotor: Rotor, rise: float, hub_rise: float) -> Array:
    """The tensor of the blades averaged over a turn, the hub, and the other mass at the point that balances them."""
    blade, shaft = blade_modes(rotor), shaft_axis(rotor)
    masses = np.tile(blade.mass * rotor.blades / len(TURN), len(TURN))
    points = blade_points(rotor, TURN, blade.radius, hub_rise).reshape(-1, 3) - [turbine.eccentricity, 0.0, rise]
    if (rest := (turbine.mass or 0.0) - masses.sum()) <= 0.02 * masses.sum():
        raise InputError(
            f"the blades weigh {masses.sum():,.0f} kg together, but turbine.mass is {turbine.mass or 0:,.0f} kg. "
            "It must hold the blades, the hub and the nacelle; turbine.rotor.blade describes one blade, in kg."
        )
    spread = (masses * points.T) @ points + np.outer(masses @ points, masses @ points) / rest
    return np.trace(spread) * np.eye(3) - spread + rotor.hub_inertia * np.outer(shaft, shaft)
