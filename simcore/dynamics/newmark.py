"""The Newmark-β step for a chain, on `LANES` load histories at once.

With p = u/βh² + v/βh + (1/2β − 1) a and w = γu/βh + (γ/β − 1) v + h (γ/2β − 1) a, a step solves

    (M/βh² + γC/βh + K) u′ = f′ + M p + C w,    a′ = u′/βh² − p,    v′ = γu′/βh − w.

So p and w are the whole state, M is never inverted, and the block-tridiagonal matrix is factored once. A kernel calls
`eliminate` and then `finish_node` from the top node down; earthquake and wind differ only in what they do around them.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from simcore.arrays import Array
from simcore.numerics.compiled import inlined
from simcore.numerics.lanes import LANES, add_product, add_to_leads, lane_array, layout, load, store
from simcore.structure.matrices import nacelle_lever
from simcore.structure.plane import Plane

# Slots of the coefficient blocks at each node.
MASS, DAMPING, DAMPING_BELOW, DAMPING_ABOVE, FROM_BELOW, PIVOT, FROM_ABOVE, FORCE_HERE, FORCE_ABOVE = range(9)
# Slots of the extra row after the top node.
TOP_FORCE_BELOW, TOP_FORCE_HERE, FOOTING_SPRING, FOOTING_DASHPOT, NACELLE = range(5)
# Slots of the state at each node. LOAD holds the applied force before a step and is scratch during it.
INERTIA_TERM, DAMPING_TERM, LOAD = range(3)


class Scheme(NamedTuple):
    """The constants of the module's equations."""

    p_u: float
    p_v: float
    p_a: float
    w_u: float
    w_v: float
    w_a: float


def newmark_scheme(step: float, beta: float, gamma: float) -> Scheme:
    return Scheme(
        1 / (beta * step**2),
        1 / (beta * step),
        1 / (2 * beta) - 1,
        gamma / (beta * step),
        gamma / beta - 1,
        step * (gamma / (2 * beta) - 1),
    )


def layout_of(planes: Sequence[Plane]) -> tuple[tuple[int, ...], ...]:
    return layout(*(plane.freedoms for plane in planes))


def factor(models: Sequence[Sequence[Plane]], scheme: Scheme) -> Array:
    """Coefficient blocks for the planes of each lane. One model is shared by all lanes; spare lanes repeat the last."""
    return stacked_lanes([np.concatenate([_plane_blocks(p, scheme) for p in planes], axis=2) for planes in models])


def stacked_lanes(blocks: list[Array]) -> Array:
    """One array for all lanes to share, or one a lane."""
    if len(blocks) == 1:
        return np.ascontiguousarray(blocks[0])
    stacked = lane_array(*blocks[0].shape)
    stacked[:] = np.stack(blocks + blocks[-1:] * (LANES - len(blocks)), axis=-1)
    return stacked


def new_state(planes: Sequence[Plane]) -> Array:
    """A chain at rest: [node, slot, freedom, lane], with a row of zeros after the top node."""
    return lane_array(planes[0].chain.nodes + 1, 3, sum(plane.freedoms for plane in planes))


def set_state(state: Array, scheme: Scheme, u: Array | float, v: Array | float, a: Array | float) -> None:
    """Start from these values, each [node, freedom, lane] or broadcast to it. They must be in equilibrium."""
    state[:-1, INERTIA_TERM] = scheme.p_u * u + scheme.p_v * v + scheme.p_a * a
    state[:-1, DAMPING_TERM] = scheme.w_u * u + scheme.w_v * v + scheme.w_a * a


def _plane_blocks(plane: Plane, scheme: Scheme) -> Array:
    nodes, size = plane.free.shape
    effective = (scheme.p_u * plane.mass + scheme.w_u * plane.damping + plane.stiffness).restrained(plane.free, 1.0)
    blocks = np.zeros((nodes + 1, 9, size, size))
    pivot = effective.diagonal[0]
    for node in range(nodes):
        blocks[node, PIVOT] = np.linalg.inv(pivot) * plane.free[node]
        if node + 1 < nodes:
            blocks[node, FROM_ABOVE] = -blocks[node, PIVOT] @ effective.upper[node]
            blocks[node + 1, FROM_BELOW] = blocks[node, FROM_ABOVE].T
            pivot = effective.diagonal[node + 1] + effective.upper[node].T @ blocks[node, FROM_ABOVE]
    damping = plane.damping.restrained(plane.free)
    blocks[:nodes, MASS], blocks[:nodes, DAMPING] = plane.mass.diagonal, damping.diagonal
    blocks[: nodes - 1, DAMPING_ABOVE], blocks[1:nodes, DAMPING_BELOW] = damping.upper, damping.upper.transpose(0, 2, 1)
    blocks[: nodes - 1, FORCE_HERE] = -plane.elements[:, :size, :size]
    blocks[: nodes - 1, FORCE_ABOVE] = -plane.elements[:, :size, size:]
    extra = blocks[nodes]
    extra[TOP_FORCE_BELOW], extra[TOP_FORCE_HERE] = plane.elements[-1, size:, :size], plane.elements[-1, size:, size:]
    extra[FOOTING_SPRING], extra[FOOTING_DASHPOT] = (
        plane.support_stiffness.diagonal[0],
        plane.support_damping.diagonal[0],
    )
    extra[NACELLE, 0] = nacelle_lever(plane.chain, size)
    return blocks.reshape(nodes + 1, 9, size * size)


@inlined
def eliminate(blocks: Array, state: Array, ground: Any, loaded_nodes: int, zero: Any) -> None:
    """The upward sweep, under ground acceleration (one component a plane) and the LOAD of the lowest `loaded_nodes`."""
    below, here, carried = zero, load(state, 0, DAMPING_TERM, zero), zero
    for node in range(state.shape[0] - 1):
        above = load(state, node + 1, DAMPING_TERM, zero)
        force = load(state, node, LOAD, zero) if node < loaded_nodes else zero
        force = add_product(blocks, node, MASS, add_to_leads(load(state, node, INERTIA_TERM, zero), -ground), force)
        force = add_product(blocks, node, DAMPING_BELOW, below, force)
        force = add_product(blocks, node, DAMPING, here, force)
        force = add_product(blocks, node, DAMPING_ABOVE, above, force)
        carried = add_product(blocks, node, FROM_BELOW, carried, force)
        store(state, node, LOAD, carried)
        below, here = here, above


@inlined
def finish_node(blocks: Array, state: Array, scheme: Scheme, node: int, above: Any, zero: Any) -> tuple[Any, Any, Any]:
    """The node's new displacement, velocity and acceleration, given the new displacement above it (zero at the top)."""
    u = add_product(blocks, node, PIVOT, load(state, node, LOAD, zero), zero)
    u = add_product(blocks, node, FROM_ABOVE, above, u)
    inertial, viscous = scheme.p_u * u, scheme.w_u * u
    a = inertial - load(state, node, INERTIA_TERM, zero)
    v = viscous - load(state, node, DAMPING_TERM, zero)
    store(state, node, INERTIA_TERM, inertial + scheme.p_v * v + scheme.p_a * a)
    store(state, node, DAMPING_TERM, viscous + scheme.w_v * v + scheme.w_a * a)
    return u, v, a


@inlined
def section_force(blocks: Array, node: int, here: Any, above: Any, zero: Any) -> Any:
    """Shear, moment and any torque at the foot of the element above `node`, as `Plane.section_forces` gives them."""
    return add_product(blocks, node, FORCE_ABOVE, above, add_product(blocks, node, FORCE_HERE, here, zero))


@inlined
def top_force(blocks: Array, below: Any, top: Any, zero: Any) -> Any:
    """The same at the head of the last element."""
    extra = blocks.shape[0] - 1
    return add_product(blocks, extra, TOP_FORCE_HERE, top, add_product(blocks, extra, TOP_FORCE_BELOW, below, zero))


@inlined
def footing_force(blocks: Array, u: Any, v: Any, zero: Any) -> Any:
    """Spring plus dashpot force and moment at the lowest node."""
    extra = blocks.shape[0] - 1
    return add_product(blocks, extra, FOOTING_DASHPOT, v, add_product(blocks, extra, FOOTING_SPRING, u, zero))
