"""Lift and drag coefficients of a blade at any radius and angle of attack. Angles that a polar lacks give NaN."""

import numpy as np

from simcore.arrays import Array
from simcore.case.structure.rotor import Polar, Rotor

_LIFT_SLOPE = 6.0  # per radian
_STALL, _STALL_WIDTH = np.radians(14.0), np.radians(3.0)
_LEAST_DRAG = 0.01
_REVERSED_LIFT = 0.7  # of the attached lift, with the trailing edge into the wind
RUNNING_CAMBER = 0.45  # a usual turbine airfoil's lift at no angle of attack, which sets a running rotor's thrust


def generic_airfoil(angle_degrees: Array, max_drag: float, camber: float = 0.0) -> tuple[Array, Array]:
    """Lift and drag of a stand-in: attached flow that blends, around 14°, into a flat plate's.

    Attached: C_L = 6α + camber. Separated: a normal force C_N = C_max sin α/(0.56 + 0.44 |sin α|).
    Source: assumed for simcore. The coefficients are dimensionless, and α is in radians in the equations.
    Range: any angle of attack. It is no substitute for a blade's measured polars.
    """
    angle = np.radians(angle_degrees)
    to_chord = (angle + np.pi / 2) % np.pi - np.pi / 2
    attached = 1 / (1 + np.exp((np.abs(to_chord) - _STALL) / _STALL_WIDTH))
    normal = max_drag * np.sin(angle) / (0.56 + 0.44 * np.abs(np.sin(angle)))
    lift = (_LIFT_SLOPE * to_chord + camber) * np.where(np.cos(angle) < 0, _REVERSED_LIFT, 1.0)
    drag = _LEAST_DRAG * np.cos(angle) ** 2 + (1 - attached) * normal * np.sin(angle)
    return attached * lift + (1 - attached) * normal * np.cos(angle), drag


def is_full_circle(polar: Polar) -> bool:
    """Whether any gap between the last angle and the first is no wider than the table's own steps, and at most 15°."""
    if polar.max_drag is not None:
        return True
    angles = polar.angle_degrees
    return bool(360 - (angles[-1] - angles[0]) <= min(np.diff(angles).max(), 15.0) + 1e-6)


def polar_coefficients(polar: Polar, angle_degrees: Array, camber: float = 0.0) -> Array:
    """[lift or drag, angle]. Only a generic airfoil takes the `camber`."""
    if polar.max_drag is not None:
        return np.array(generic_airfoil(angle_degrees, polar.max_drag, camber))
    known, table = np.array(polar.angle_degrees), np.array([polar.lift, polar.drag])
    if is_full_circle(polar) and known[-1] < known[0] + 360:
        known, table = np.append(known, known[0] + 360), np.column_stack((table, table[:, 0]))
    wrapped = known[0] + (angle_degrees - known[0]) % 360
    return np.array([np.interp(wrapped, known, values, right=np.nan) for values in table])


def blade_polars(rotor: Rotor) -> tuple[Polar, ...]:
    return rotor.polars if rotor.polar is None else (rotor.polar,)


def blade_coefficients(rotor: Rotor, radius: float, angle_degrees: Array, camber: float = 0.0) -> Array:
    """[lift or drag, angle], blended linearly between the polars on either side of `radius`."""
    if rotor.drag is not None:
        return np.outer([rotor.lift or 0.0, rotor.drag], np.ones_like(angle_degrees))
    polars = blade_polars(rotor)
    place = float(np.interp(radius, [polar.radius or 0.0 for polar in polars], np.arange(len(polars))))
    inner, share = int(place), place % 1
    lower = polar_coefficients(polars[inner], angle_degrees, camber)
    if not share:
        return lower
    return (1 - share) * lower + share * polar_coefficients(polars[inner + 1], angle_degrees, camber)
