"""The mass that the tower's top feels within a step, which changes with the pitch although the matrix is factored once.

The tower's matrix holds the rigid rotor. Mode j of a blade couples to the top's five freedoms through bⱼ = Σ m Nᵀφⱼ.
Within a step h it answers with Dⱼ = 1 + hζωⱼ + (hωⱼ)²/4, and so it frees Σ b bᵀ/D of the rigid mass; the free shaft
frees more. The mean F₀ of that over the pitch is taken out of the factored matrix.

The rest, X = F(β) − F₀, is a load X (a − a′) on the change from the last acceleration a′. Leaving it a step late would
feed the tower's higher modes. It is exact without a sweep: if the top would accelerate by a₀ without it, and by G per
unit of load, it is (I − X G)⁻¹ X (a₀ − a′).
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from simcore.arrays import Array
from simcore.case.structure.rotor import Rotor
from simcore.dynamics.newmark import ACCELERATION, CARRIED, INERTIA_TERM, Scheme, State
from simcore.dynamics.rotor.inertia import GIVE, Inertia
from simcore.loads.rotor.tables import lowest_modes
from simcore.numerics.compiled import inlined
from simcore.numerics.lanes import in_lanes, join, load, part, store
from simcore.numerics.vectors import ROW, as_rows, interpolated, row_numbers, whole_part
from simcore.structure.attachments import Attachment
from simcore.structure.matrices import DIRECTIONS
from simcore.structure.rotor_geometry import ROTATIONS, blade_axes, blade_points, carried_by_top, shaft_axis
from simcore.structure.system import System

_PITCHES = 180  # whole degrees, after which the mass repeats
_ROWS = 10  # of the table at each pitch: two for each of the five columns
# Of the rotor's, added to the top's rotations. Turbine files give a nacelle as a point, and once the blades' modes are
# freed, so little inertia would be left that the explicit terms could outweigh it.
_SPARE_INERTIA = 0.002


class TopMass(NamedTuple):
    node: int
    freed: Array  # F₀, [1, column, freedom]
    gains: Array  # the top's acceleration per unit of what is carried to it, [1, column, freedom, lane]
    remainder: Array  # the rows of (I − X G)⁻¹ X, [pitch, column, half]


def freed_masses(rotor: Rotor, inertia: Inertia, hub_rise: float) -> Array:
    """F at each whole degree of pitch from 0° to 180°, [pitch, freedom, freedom]."""
    azimuths, shaft = 2 * np.pi * np.arange(rotor.blades) / rotor.blades, shaft_axis(rotor)
    gives, couplings = inertia.modes[:, GIVE], []
    for pitch in (0.0, 90.0):
        modes = lowest_modes(rotor, len(gives), pitch)
        bent = np.einsum("kax,r,ram->kmrx", blade_axes(rotor, azimuths)[1], modes.mass, modes.shapes)
        points = blade_points(rotor, azimuths, modes.radius, hub_rise)
        turned = np.cross(shaft, points - [-rotor.overhang, 0.0, hub_rise])
        moved = np.concatenate((carried_by_top(points), turned[..., None]), axis=-1)  # with the shaft as the sixth
        couplings.append(np.einsum("kmrx,krxn,m->kmn", bent, moved, np.sqrt(gives)).reshape(-1, 6))
    pitches = np.radians(np.arange(_PITCHES + 1.0))
    pitched = np.tensordot(np.column_stack((np.cos(pitches), np.sin(pitches))), couplings, 1)
    by_modes, turning = pitched.swapaxes(1, 2) @ pitched, np.zeros(5)
    turning[ROTATIONS] = shaft[1], -shaft[0], shaft[2]
    joined = inertia.rotor * turning - by_modes[:, :5, 5]
    spinning = inertia.rotor + inertia.follows * inertia.generator - by_modes[:, 5:, 5:]
    return by_modes[:, :5, :5] + joined[:, :, None] * joined[:, None] / spinning


def with_freed_mass(system: System, freed: Array, rotor_inertia: float) -> System:
    """The system to factor. Rayleigh's mass term acts on the mass that is left."""
    spare = _SPARE_INERTIA * rotor_inertia * np.diag(np.isin(range(5), ROTATIONS))
    return _with_top_mass(system, (spare - freed[:-1].mean(axis=0)).tobytes())


@lru_cache(maxsize=32)
def _with_top_mass(system: System, entries: bytes) -> System:
    mass = np.frombuffer(entries).reshape(5, 5)
    roots = np.repeat(np.sqrt([max(plane.rayleigh[0], 0.0) for plane in system.planes]), (2, 3))
    relief = Attachment(system.chain.nodes - 1, DIRECTIONS, mass, np.outer(roots, roots) * mass, 0 * mass)
    return replace(system, attachments=(*system.attachments, relief))


def top_mass(factored: Sequence[System], scheme: Scheme, freed: Array) -> TopMass:
    """For each lane's factored system. They differ only in their soil, which is too far away to matter to X G."""
    gains, mean = [_gains(system, scheme) for system in factored], freed[:-1].mean(axis=0)
    remainder = np.linalg.solve(np.eye(5) - (freed - mean) @ gains[0], freed - mean).swapaxes(1, 2)
    halves = np.pad(remainder, [(0, 0), (0, 0), (0, 2 * ROW - 5)]).reshape(-1, ROW)
    by_lane = in_lanes([one.T[None] for one in (*gains, gains[-1])[: max(len(gains), 2)]])
    return TopMass(factored[0].chain.nodes - 1, mean[None], by_lane, as_rows(halves))


@lru_cache(maxsize=32)
def _gains(system: System, scheme: Scheme) -> Array:
    """G: the top's block of the inverse of Newmark's matrix, as an acceleration."""
    from scipy.sparse.linalg import splu

    free, top = np.flatnonzero(system.free), (system.chain.nodes - 1) * system.width + np.arange(5)
    matrix = (system.stiffness + scheme.w_u * system.damping + scheme.p_u * system.mass)[free][:, free]
    units = (free[:, None] == top).astype(float)
    return scheme.p_u * units.T @ splu(matrix.tocsc()).solve(units)


@inlined
def times(matrix: Array, pack: Any) -> Any:
    """[1, column, freedom] times the top's five freedoms."""
    total = 0.0 * pack
    for column, value in enumerate((part(pack, 0), part(pack, 1), part(pack, 2), part(pack, 3), part(pack, 4))):
        total += load(matrix, 0, column, pack) * value
    return total


@inlined
def add_remainder(mass: TopMass, state: State, pitch_degrees: Any, last: Any) -> None:
    """Once all the loads have been carried to the top. `last` is its last absolute acceleration."""
    rows, carried = state.rows, load(state.rows, CARRIED, mass.node, last)
    ground = load(rows, ACCELERATION, rows.shape[1] - 1, last)
    change = times(mass.gains, carried) - load(rows, INERTIA_TERM, mass.node, last) + ground - last
    place = pitch_degrees - _PITCHES * whole_part(pitch_degrees / _PITCHES)
    first, fraction = row_numbers(_ROWS * whole_part(place), _ROWS * _PITCHES), (place - whole_part(place),)
    values = part(change, 0), part(change, 1), part(change, 2), part(change, 3), part(change, 4)
    for column, value in enumerate(values):
        head = interpolated(mass.remainder, first, 2 * column, (_ROWS,), fraction)
        tail = interpolated(mass.remainder, first, 2 * column + 1, (_ROWS,), fraction)
        carried += value * join((part(head, 0), part(head, 1), part(head, 2), part(head, 3), part(tail, 0)), last)
    store(rows, CARRIED, mass.node, carried)
