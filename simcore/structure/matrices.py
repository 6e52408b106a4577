"""Mass and stiffness of one vertical plane of the chain.

A node's freedoms are translation, rotation (du/dz in pure bending) and, where the plane twists, twist.
"""

from typing import Literal

import numpy as np

from simcore.arrays import GRAVITY, Array
from simcore.structure.chain import Chain
from simcore.structure.tridiagonal import Tridiagonal

Direction = Literal["fore-aft", "side-to-side"]
DIRECTIONS: tuple[Direction, Direction] = ("fore-aft", "side-to-side")
TRANSLATION, ROTATION, TWIST = 0, 1, 2

_BAR = np.array([[1.0, -1.0], [-1.0, 1.0]])


def freedoms(chain: Chain, direction: Direction) -> int:
    return 3 if direction == "side-to-side" and chain.twists else 2


def element_stiffness(chain: Chain, direction: Direction) -> Array:
    """Timoshenko elements on (lower node, upper node), exact for end loads; Γ = 12EI/(GA L²) is 0 for Euler."""
    sections, length, size = chain.sections, chain.lengths, freedoms(chain, direction)
    bending = sections.bending_stiffness if direction == "fore-aft" else sections.side_bending_stiffness
    gamma = 12 * bending / (sections.shear_stiffness * length**2)
    one = np.ones_like(length)
    # An element has two deformations: a change of slope, and the mean end rotation against the chord.
    curvature = np.stack([0 * one, -one, 0 * one, one], axis=1)
    sway = np.stack([1 / length, one / 2, -1 / length, one / 2], axis=1)
    flexure = np.einsum("e,ei,ej->eij", bending / length, curvature, curvature)
    flexure += np.einsum("e,ei,ej->eij", 12 * bending / (length * (1 + gamma)), sway, sway)
    matrices = np.zeros((len(length), 2, size, 2, size))
    matrices[:, :, :2, :, :2] = flexure.reshape(-1, 2, 2, 2, 2)
    if size == 3:
        matrices[:, :, TWIST, :, TWIST] = (sections.torsional_stiffness / length)[:, None, None] * _BAR
    return matrices.reshape(-1, 2 * size, 2 * size)


def links(values: Array, size: int) -> Tridiagonal:
    """Springs or dashpots between the translations of neighbouring nodes."""
    matrices = np.zeros((len(values), 2, size, 2, size))
    matrices[:, :, TRANSLATION, :, TRANSLATION] = values[:, None, None] * _BAR
    return Tridiagonal.of_elements(matrices.reshape(-1, 2 * size, 2 * size))


def grounded(values: Array, size: int) -> Tridiagonal:
    """Springs, dashpots or masses on single freedoms, from [node, freedom] values."""
    padded = np.zeros((len(values), size))
    padded[:, : values.shape[1]] = values[:, :size]
    return Tridiagonal.of_nodes(padded[:, :, None] * np.eye(size))


def geometric_stiffness(chain: Chain, size: int) -> Tridiagonal:
    """Softening by self-weight: −N/L across each element, and the top mass leaning on its offset."""
    leaning = np.zeros((chain.nodes, 2))
    leaning[-1, ROTATION] = -GRAVITY * chain.top.mass * chain.top.rise
    return links(-chain.compression / chain.lengths, size) + grounded(leaning, size) + footing_leaning(chain, size)


def footing_leaning(chain: Chain, size: int) -> Tridiagonal:
    """Softening by the weights that lean on the footing's height."""
    leaning = np.zeros((chain.nodes, 2))
    leaning[0, ROTATION] = -(chain.weight_above[0] + GRAVITY * chain.footing_mass / 2) * chain.footing_height
    return grounded(leaning, size)


def lowered(size: int, depth: float) -> Array:
    """The motion of a point rigidly fixed `depth` below a node, per unit of the node's own."""
    return np.eye(size) - depth * np.outer(np.eye(size)[TRANSLATION], np.eye(size)[ROTATION])


def at_underside(matrix: Tridiagonal, depth: float) -> Tridiagonal:
    """The matrix with its lowest node's springs, dashpots or masses moved down by `depth`."""
    diagonal, lever = matrix.diagonal.copy(), lowered(matrix.diagonal.shape[1], depth)
    diagonal[0] = lever.T @ diagonal[0] @ lever
    return Tridiagonal(diagonal, matrix.upper)


def nacelle_lever(chain: Chain, size: int) -> Array:
    """Horizontal motion of the rotor-nacelle mass centre, per unit of each freedom of the top node."""
    return np.array([1.0, chain.top.rise, chain.top.eccentricity])[:size]


def structural_mass(chain: Chain, direction: Direction) -> Tridiagonal:
    """Lumped mass of everything but the footing."""
    size, top = freedoms(chain, direction), chain.top
    nodal = np.stack([chain.mass + chain.added_mass, chain.rotary_inertia, chain.polar_inertia], axis=1)
    # Nodding lifts an eccentric mass, which adds to its inertia about the tower top.
    nodding = top.nodding_inertia + top.mass * top.eccentricity**2
    nodal[-1, 1:] += (nodding if direction == "fore-aft" else top.roll_inertia, top.yaw_inertia)
    mass = grounded(nodal[:, :size], size)
    lever = nacelle_lever(chain, size)
    mass.diagonal[-1] += top.mass * np.outer(lever, lever)
    if size == 3:  # a side-to-side rotation du/dz turns about −x
        mass.diagonal[-1, [ROTATION, TWIST], [TWIST, ROTATION]] -= top.roll_yaw_inertia
    return mass


def footing_mass(chain: Chain, size: int) -> Tridiagonal:
    nodal = np.zeros((chain.nodes, 2))
    nodal[0] = chain.footing_mass, chain.footing_inertia
    return at_underside(grounded(nodal, size), chain.footing_height / 2)
