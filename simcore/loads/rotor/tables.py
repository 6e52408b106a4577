"""One blade as a chain of strips, with tables of its induction and of its force, so that a step finds no root.

A blade's own axes turn with the pitch: flap (downwind at zero pitch), edge (towards the trailing edge) and span.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from simcore.arrays import Array
from simcore.case.structure.rotor import Rotor
from simcore.loads.aerodynamics import INFLOW_DEGREES, section_forces
from simcore.loads.airfoils import RUNNING_CAMBER, blade_coefficients
from simcore.loads.running_rotor import Annuli, strip_radii
from simcore.numerics.vectors import as_rows
from simcore.structure.blade_modes import BladeModes, blade_modes

LEAST_PITCH, PITCHES = -10, 106  # whole degrees
RATIO_CELLS = 128
RADIUS, MASS, PER_LENGTH, WAKE_SPEED = range(4)  # the columns of `Blade.strips`
_MOST_STRIPS = 60
_INFLOWS = np.radians(np.concatenate(([1e-3], np.arange(0.25, 20, 0.25), np.arange(20, 120, 1.0))))
_ATTACKS = np.arange(-180, 180.1, 0.25)


class Blade(NamedTuple):
    strips: Array  # [strip, column]: m, kg, 1/m of the element inboard of it, and τ₁/τ₂ of its wake
    shapes: Array  # [strip, mode, flap or edge or span]
    stiffness: Array  # [mode], ω² at rest
    induction: Array  # the rows of [strip, pitch, ratio]: the induced p and q over |p| + |q|
    forces: Array  # the rows of [strip, place round the diamond]: edge and flap, in N per (m/s)²
    blades: int  # in the rotor
    cone_cos: float
    cone_sin: float
    first_moment: float  # Σ m r of the strips, kg·m
    mass: float


def lowest_modes(rotor: Rotor, count: int, pitch_degrees: float = 0.0) -> BladeModes:
    modes = blade_modes(rotor, pitch_degrees)
    return BladeModes(modes.radius, modes.mass, modes.omegas[:count], modes.shapes[..., :count], modes.kinds[:count])


def in_blade_axes(values: Array) -> Array:
    """From [..., p or q, mode] at zero pitch to [..., mode, flap or edge or span]."""
    return np.stack((values[..., 1, :], values[..., 0, :], 0 * values[..., 0, :]), axis=-1)


@lru_cache(maxsize=8)
def blade_of(rotor: Rotor, air_density: float, mode_count: int) -> Blade:
    modes, (radius, induction, forces) = lowest_modes(rotor, mode_count), _air_tables(rotor)
    # Each mass goes to the strips on either side, which keeps the blade's mass and its first moment.
    inner = np.clip(np.searchsorted(radius, modes.radius) - 1, 0, len(radius) - 2)
    outward = modes.mass * (modes.radius - radius[inner]) / np.diff(radius)[inner]
    mass = np.bincount(inner, modes.mass - outward, len(radius)) + np.bincount(inner + 1, outward, len(radius))
    strips = np.column_stack(
        (radius, mass, np.append(0.0, 1 / np.diff(radius)), 1 / (0.39 - 0.26 * (radius / radius[-1]) ** 2))
    )
    cone = np.radians(rotor.cone_degrees)
    return Blade(
        strips, in_blade_axes(modes.at(radius)), modes.omegas**2, induction, as_rows(air_density / 2 * forces),
        rotor.blades, np.cos(cone), np.sin(cone), mass @ radius, mass.sum(),
    )  # fmt: skip


def strip_areas(rotor: Rotor, radius: Array) -> Array:
    """In m², by the trapezoidal rule."""
    return np.interp(radius, rotor.radius, rotor.chord) * np.convolve(np.diff(radius), [0.5, 0.5])


@lru_cache(maxsize=8)
def _air_tables(rotor: Rotor) -> tuple[Array, Array, Array]:
    """The strips' radii, their induction, and their force per half the air's density."""
    radius = strip_radii(rotor)
    if len(radius) > _MOST_STRIPS:
        radius = radius[0] + np.ptp(radius) * np.sin(np.linspace(0, np.pi / 2, _MOST_STRIPS // 2))
    twists = np.interp(radius, rotor.radius, rotor.twist_degrees or np.zeros(len(rotor.radius)))
    attacks = np.degrees(_INFLOWS) - LEAST_PITCH - np.arange(PITCHES)[:, None]
    forces, lifts = [], []
    for place, twist, area in zip(radius, twists, strip_areas(rotor, radius), strict=True):
        forces.append(section_forces(*area * blade_coefficients(rotor, place, INFLOW_DEGREES - twist, RUNNING_CAMBER)))
        lifts.append(
            np.interp(attacks, _ATTACKS, blade_coefficients(rotor, place, _ATTACKS - twist, RUNNING_CAMBER)[0])
        )
    return radius, _induction(Annuli(rotor, radius), np.stack(lifts, axis=-1)), np.array(forces)


def _induction(annuli: Annuli, lift: Array) -> Array:
    """The table of equilibrium induction, from the lift coefficient [pitch, inflow angle, strip].

    Each inflow angle φ gives the undisturbed flow (p, q) that leads to it, with no root to find. That is inverted by
    interpolation in the ratio q/(|p| + |q|). Where several angles give one ratio, the least is that of attached flow.
    """
    inflow = _INFLOWS[:, None]
    axial, p = annuli.induction(inflow, lift)
    q = axial * np.sin(inflow)
    size = np.abs(p) + np.abs(q)
    ratios = np.where(p >= 0, q / size, 2 - q / size)
    induced = ((p - np.cos(inflow)) / size, (q - np.sin(inflow)) / size)
    ratios[(p < 0) & (q < 0)] = -1.0
    highest = np.maximum.accumulate(ratios, axis=1)
    is_new = np.diff(highest, axis=1, prepend=-np.inf) > 0
    cells, table = np.linspace(0, 1, RATIO_CELLS + 1), np.zeros((lift.shape[-1], PITCHES, RATIO_CELLS + 1, 2))
    for strip, pitch in np.ndindex(lift.shape[-1], PITCHES):
        kept = is_new[pitch, :, strip]
        known = ratios[pitch, kept, strip]
        for axis, values in enumerate(induced):
            table[strip, pitch, :, axis] = np.interp(cells, known, values[pitch, kept, strip])
    # Below the least ratio that has a solution, the wake takes all the flow through the rotor.
    least = ratios[:, 0].T[..., None]
    table *= np.divide(cells, least, out=np.ones(table.shape[:-1]), where=cells < least)[..., None]
    table[[0, -1]] = np.column_stack((0 * cells, cells))  # The loss is total at the root and the tip.
    return as_rows(table)
