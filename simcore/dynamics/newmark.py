"""The Newmark-β step for a system, on `LANES` load histories at once.

With p = u/βh² + v/βh + (1/2β − 1) a and w = γu/βh + (γ/β − 1) v + h (γ/2β − 1) a, a step solves

    (M/βh² + γC/βh + K) u′ = f′ + M p + C w,    a′ = u′/βh² − p,    v′ = γu′/βh − w.

So p and w are the whole state, M is never inverted, and the block-tridiagonal matrix is factored once. The private
freedoms of attachments are condensed exactly into their nodes, and recovered after the chain is solved.
"""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from scipy.linalg import block_diag

from simcore.arrays import Array
from simcore.numerics.compiled import inlined
from simcore.numerics.lanes import add_product, add_to_translations, in_lanes, lane_array, layout, load, store
from simcore.numerics.sparse import LinearMap, flattened, linear_map
from simcore.structure.matrices import nacelle_lever
from simcore.structure.plane import Plane
from simcore.structure.system import Blocks, System

# Slots of the coefficient blocks at each node.
MASS, DAMPING, DAMPING_BELOW, DAMPING_ABOVE, FROM_BELOW, PIVOT, FROM_ABOVE, FORCE_HERE, FORCE_ABOVE = range(9)
# Slots of the extra row after the top node.
TOP_FORCE_BELOW, TOP_FORCE_HERE, FOOTING_SPRING, FOOTING_DASHPOT, NACELLE = range(5)
# Slots of the state: p, w, Mp + Cw, the applied load, the load after elimination, and the relative motion.
INERTIA_TERM, DAMPING_TERM, KNOWN, LOAD, CARRIED, DISPLACEMENT, VELOCITY, ACCELERATION = range(8)


class Scheme(NamedTuple):
    """The constants of the module's equations."""

    p_u: float
    p_v: float
    p_a: float
    w_u: float
    w_v: float
    w_a: float


class Factored(NamedTuple):
    """All that a step needs to know of the system. The four maps read and write the flat state."""

    scheme: Scheme
    blocks: Array  # [node + 1, slot, entry], with a lane axis where each lane has its own system
    condense: LinearMap  # before elimination: what the private freedoms put on their nodes
    couple: LinearMap  # after it: the part of the top node's block that joins the two planes
    recover: LinearMap  # after back substitution: the private displacements
    gauges: LinearMap  # into `State.readings`


class State(NamedTuple):
    """Rows hold the nodes, then the private freedoms. The last row is the ground's.

    It holds the ground's ACCELERATION, and as its LOAD the part of the footing's linear reaction that uplift removes.
    """

    groups: tuple[tuple[int, ...], ...]  # `zeros` turns it into the pack of one node's freedoms
    rows: Array  # [slot, row, freedom, lane]
    flat: Array  # the same numbers, where `entries` gives their indices
    readings: Array  # [1, gauged place, plane, lane]
    flat_readings: Array


def newmark_scheme(step: float, beta: float, gamma: float) -> Scheme:
    inertia = 1 / (beta * step**2), 1 / (beta * step), 1 / (2 * beta) - 1
    return Scheme(*inertia, gamma / (beta * step), gamma / beta - 1, step * (gamma / (2 * beta) - 1))


def entries(system: System, slot: int) -> Array:
    """Where the flat state keeps a slot of each freedom. The last `width` entries belong to the ground's row."""
    count = (-(-system.size // system.width) + 1) * system.width
    return slot * count + np.arange(count)


def state_at_rest(system: System) -> State:
    rows = lane_array(ACCELERATION + 1, len(entries(system, 0)) // system.width, system.width)
    readings = lane_array(1, sum(weights.shape[1] for weights in system.gauges.values()), len(system.planes))
    return State(layout_of(system), rows, flattened(rows), readings, flattened(readings))


def layout_of(system: System) -> tuple[tuple[int, ...], ...]:
    return layout(*(plane.freedoms for plane in system.planes))


@lru_cache(maxsize=32)
def factor(systems: tuple[System, ...], scheme: Scheme) -> Factored:
    """For one system that all lanes share, or for one a lane."""
    first, blocks, maps = systems[0], [], []
    for system in systems:
        effective = Blocks(*(part[0] for part in system.condensed(np.array([[1.0, scheme.w_u, scheme.p_u]]))))
        chain, coupling = _chain_blocks(system, effective)
        blocks.append(chain)
        maps.append(_attachment_matrices(system, effective, coupling))
    stacked = (
        linear_map(matrices, *ends) for matrices, ends in zip(zip(*maps, strict=True), _map_ends(first), strict=True)
    )
    return Factored(scheme, in_lanes(blocks), *stacked)


def _within_planes(system: System) -> Array:
    """Which entries of a node's block the kernel's products hold."""
    return block_diag(*(np.ones((plane.freedoms,) * 2, bool) for plane in system.planes))


def _chain_blocks(system: System, effective: Blocks) -> tuple[Array, Array]:
    """The coefficient blocks, and the matrix that makes up for what they leave out of the top node's pivot."""
    nodes, width, kept = system.chain.nodes, system.width, _within_planes(system)
    free, blocks = system.free[: nodes * width].reshape(nodes, width), np.zeros((nodes + 1, 9, width, width))
    pivot = effective.diagonal[0]
    for node in range(nodes):
        blocks[node, PIVOT] = np.linalg.inv(pivot * kept) * free[node]
        if node + 1 < nodes:
            blocks[node, FROM_ABOVE] = -blocks[node, PIVOT] @ effective.upper[node]
            blocks[node + 1, FROM_BELOW] = blocks[node, FROM_ABOVE].T
            pivot = effective.diagonal[node + 1] + effective.upper[node].T @ blocks[node, FROM_ABOVE]
    coupling = (pivot * kept) @ np.linalg.inv(pivot) if (pivot * ~kept).any() else np.zeros_like(pivot)

    (_, damping, mass), between = system.blocks.diagonal, system.blocks.upper[1]
    blocks[:nodes, MASS], blocks[:nodes, DAMPING] = mass, damping
    blocks[: nodes - 1, DAMPING_ABOVE], blocks[1:nodes, DAMPING_BELOW] = between, between.transpose(0, 2, 1)
    for plane in system.planes:
        first = system.index(plane.direction)[0, 0]
        _add_force_blocks(blocks[..., first : first + plane.freedoms, first : first + plane.freedoms], plane)
    return blocks[..., kept], coupling


def _add_force_blocks(blocks: Array, plane: Plane) -> None:
    size, extra = plane.freedoms, blocks[-1]
    blocks[:-2, FORCE_HERE] = -plane.elements[:, :size, :size]
    blocks[:-2, FORCE_ABOVE] = -plane.elements[:, :size, size:]
    extra[TOP_FORCE_BELOW], extra[TOP_FORCE_HERE] = plane.elements[-1, size:, :size], plane.elements[-1, size:, size:]
    extra[FOOTING_SPRING], extra[FOOTING_DASHPOT] = plane.footing_reactions
    extra[NACELLE, 0] = nacelle_lever(plane.chain, size)


def _attached_freedoms(system: System) -> tuple[Array, Array]:
    return system.ports.ravel(), np.arange(system.chain.nodes * system.width, system.size)


def _map_ends(system: System) -> list[tuple[Array, Array]]:
    """The targets and sources of each map of `Factored`, in the order of `_attachment_matrices`."""
    (ports, private), width = _attached_freedoms(system), system.width
    attached, top = np.append(ports, private), (system.chain.nodes - 1) * width + np.arange(width)

    def at(*pairs: tuple[int, Array]) -> Array:
        return np.concatenate([entries(system, slot)[freedoms] for slot, freedoms in pairs])

    ground, unknowns = (ACCELERATION, np.arange(-width, 0)), ((CARRIED, private), (LOAD, ports))
    readings = np.arange(sum(weights[0, ..., 0].size for weights in system.gauges.values()))
    return [
        (at(*unknowns), at((INERTIA_TERM, attached), (DAMPING_TERM, attached), ground, (LOAD, private), *unknowns)),
        (at((DISPLACEMENT, top), (CARRIED, top)), at((CARRIED, top), (DISPLACEMENT, top))),
        (at((DISPLACEMENT, private)), at((CARRIED, private), (DISPLACEMENT, ports))),
        (readings, at(*((slot, attached) for slot in (DISPLACEMENT, VELOCITY, ACCELERATION)), ground)),
    ]


def _attachment_matrices(system: System, effective: Blocks, coupling: Array) -> list[Array]:
    (ports, private), width, parts = _attached_freedoms(system), system.width, system.blocks
    count, attached = len(private), np.append(ports, private)
    ground = np.zeros((len(attached), width))  # a rigid translation, per unit of the ground row's entries
    for direction in system.directions:
        ground[:, system.index(direction)[0, 0]] = system.ground_shape(direction)[attached]

    # Rows of M and C that the chain's blocks leave out: the private freedoms', then the rest of the ports'.
    across = parts.diagonal[:, system.ports[:, 0] // width] * ~_within_planes(system)
    across = np.einsum("knab,nm->knamb", across, np.eye(len(system.ports))).reshape(3, len(ports), len(ports))
    _, damping, mass = np.block([[parts.to_private, parts.private], [across, parts.to_ports]])
    known = np.hstack((mass, damping, -mass @ ground))
    condense = np.block(
        [
            [effective.private @ known[:count], effective.private, np.zeros((count, len(attached)))],
            [known[count:], np.zeros((len(ports), count)), -effective.to_ports, np.eye(len(ports))],
        ]
    )
    gauges = [weights[..., attached].reshape(3, -1, len(attached)) for weights in system.gauges.values()]
    by_motion = np.concatenate([np.zeros((3, 0, len(attached))), *gauges], axis=1)
    return [
        condense,
        block_diag(coupling, np.eye(width) * coupling.any()),
        np.hstack((np.eye(count), -effective.to_private)),
        np.hstack((*by_motion, by_motion[2] @ ground)),
    ]


@inlined
def eliminate(blocks: Array, rows: Array, ground: Any, is_loaded: Array, may_repeat: bool, zero: Any) -> None:
    """The upward sweep, under ground acceleration (one component a plane) and the LOAD of the loaded nodes."""
    below, here, carried = zero, load(rows, DAMPING_TERM, 0, zero), zero
    for node in range(blocks.shape[0] - 1):
        above = load(rows, DAMPING_TERM, node + 1, zero)
        known = add_product(
            blocks, node, MASS, add_to_translations(load(rows, INERTIA_TERM, node, zero), -ground), zero
        )
        known = add_product(blocks, node, DAMPING_BELOW, below, known)
        known = add_product(blocks, node, DAMPING, here, known)
        known = add_product(blocks, node, DAMPING_ABOVE, above, known)
        if may_repeat:
            store(rows, KNOWN, node, known)
        carried = _carry(blocks, rows, node, known, is_loaded, carried)
        below, here = here, above


@inlined
def eliminate_again(blocks: Array, rows: Array, is_loaded: Array, zero: Any) -> None:
    """The same step's sweep under another LOAD. An unchanged one gives the same numbers to the last bit."""
    carried = zero
    for node in range(blocks.shape[0] - 1):
        carried = _carry(blocks, rows, node, load(rows, KNOWN, node, zero), is_loaded, carried)


@inlined
def _carry(blocks: Array, rows: Array, node: int, known: Any, is_loaded: Array, from_below: Any) -> Any:
    force = known + load(rows, LOAD, node, known) if is_loaded[np.uint64(node)] else known
    carried = add_product(blocks, node, FROM_BELOW, from_below, force)
    store(rows, CARRIED, node, carried)
    return carried


@inlined
def substitute(blocks: Array, rows: Array, node: int, above: Any, zero: Any) -> Any:
    """The node's new displacement, given that of the node above it (zero at the top)."""
    held_above = add_product(blocks, node, PIVOT, load(rows, CARRIED, node, zero), zero)
    return add_product(blocks, node, FROM_ABOVE, above, held_above)


@inlined
def keep_trial(rows: Array, scheme: Scheme, row: int, u: Any) -> None:
    """Store the displacement and velocity that a row would have, and leave p and w as they are."""
    store(rows, DISPLACEMENT, row, u)
    store(rows, VELOCITY, row, scheme.w_u * u - load(rows, DAMPING_TERM, row, u))


@inlined
def finish_row(rows: Array, scheme: Scheme, row: int, u: Any, keeps_motion: bool) -> tuple[Any, Any]:
    """End the step with the displacement `u`, and return the row's velocity and acceleration."""
    inertial, viscous = scheme.p_u * u, scheme.w_u * u
    a = inertial - load(rows, INERTIA_TERM, row, u)
    v = viscous - load(rows, DAMPING_TERM, row, u)
    store(rows, INERTIA_TERM, row, inertial + scheme.p_v * v + scheme.p_a * a)
    store(rows, DAMPING_TERM, row, viscous + scheme.w_v * v + scheme.w_a * a)
    if keeps_motion:
        store(rows, DISPLACEMENT, row, u)
        store(rows, VELOCITY, row, v)
        store(rows, ACCELERATION, row, a)
    return v, a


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
    """Spring plus dashpot force and moment under the footing."""
    extra = blocks.shape[0] - 1
    return add_product(blocks, extra, FOOTING_DASHPOT, v, add_product(blocks, extra, FOOTING_SPRING, u, zero))
