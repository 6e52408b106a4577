"""The earthquake loop of the linear integrator, with its running peaks."""

from typing import Any

from simcore.arrays import Array
from simcore.dynamics.newmark import (
    LOAD,
    NACELLE,
    Scheme,
    eliminate,
    finish_node,
    footing_force,
    section_force,
    top_force,
)
from simcore.numerics.compiled import inlined, kernel
from simcore.numerics.lanes import (
    FLOOR,
    add_product,
    add_to_leads,
    group_count,
    larger,
    leads,
    load,
    part,
    store,
    zeros,
)

# Slots of the motion arrays, and of the resultants. One row past the top node holds footing and nacelle values.
DISPLACEMENT, ACCELERATION, SHEAR, MOMENT = range(4)


@inlined
def keep_peak(peaks: Array, row: int, slot: int, value: Any) -> None:
    store(peaks, row, slot, larger(abs(value), load(peaks, row, slot, value)))


@inlined
def observe(tracked: Any, row: int, sample: int, displacement: Any, acceleration: Any, force: Any) -> None:
    """Keep a row's peaks, the squares of its resultants if there are two planes, and its history if `sample` ≥ 0."""
    motions, forces, resultants, motion_history, force_history = tracked
    keep_peak(motions, row, DISPLACEMENT, displacement)
    keep_peak(motions, row, ACCELERATION, acceleration)
    keep_peak(forces, row, 0, force)
    if group_count(force) == 2:
        squares = force * force
        keep_peak(resultants, row, DISPLACEMENT, _sum_of_squares(displacement))
        keep_peak(resultants, row, ACCELERATION, _sum_of_squares(acceleration))
        keep_peak(resultants, row, SHEAR, part(squares, 0) + part(squares, 2))
        keep_peak(resultants, row, MOMENT, part(squares, 1) + part(squares, 3))
    if sample >= 0:
        store(motion_history, sample, 2 * row + DISPLACEMENT, displacement)
        store(motion_history, sample, 2 * row + ACCELERATION, acceleration)
        store(force_history, sample, row, force)


@inlined
def _sum_of_squares(pair: Any) -> Any:
    return part(pair, 0) * part(pair, 0) + part(pair, 1) * part(pair, 1)


@inlined
def between_samples(series: Array, sample: int, slot: int, fraction: float, like: Any) -> Any:
    start = load(series, sample - 1, slot, like)
    return start + fraction * (load(series, sample, slot, like) - start)


@kernel
def shake(
    groups: Any, blocks: Array, scheme: Scheme, state: Array, loads: Array, substeps: int, tracked: Any, keep: bool
) -> None:
    """Advance through `loads` [sample, slot, plane, lane], whose first sample is the present.

    Slot 0 is the ground acceleration, and slot 1 + i the force on node i. With `keep`, every later sample is recorded.
    """
    zero = zeros(groups)
    no_motion = leads(zero)
    top, loaded_nodes = state.shape[0] - 2, loads.shape[1] - 1
    for sample in range(1, loads.shape[0]):
        for substep in range(1, substeps + 1):
            fraction = substep / substeps
            kept = sample - 1 if keep and substep == substeps else -1
            ground = between_samples(loads, sample, 0, fraction, no_motion) + FLOOR
            for node in range(loaded_nodes):
                force = between_samples(loads, sample, node + 1, fraction, no_motion)
                store(state, node, LOAD, add_to_leads(zero, force))
            eliminate(blocks, state, ground, loaded_nodes, zero)
            top_u, v, top_a = finish_node(blocks, state, scheme, top, zero, zero)
            above = top_u
            for node in range(top - 1, -1, -1):
                u, v, a = finish_node(blocks, state, scheme, node, above, zero)
                observe(tracked, node, kept, leads(u), leads(a) + ground, section_force(blocks, node, u, above, zero))
                if node == top - 1:
                    observe(tracked, top, kept, leads(top_u), leads(top_a) + ground, top_force(blocks, u, top_u, zero))
                above = u
            nacelle = leads(add_product(blocks, top + 1, NACELLE, top_a, zero)) + ground
            observe(tracked, top + 1, kept, no_motion, nacelle, footing_force(blocks, above, v, zero))
