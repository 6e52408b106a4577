"""The storm loop of the linear integrator: forces on the relative flow, and running statistics.

The force depends on the velocity at the end of the step. A dashpot of about the wind's own strength stands in the
factored matrix and is paid back as a load on the latest estimate of that velocity. Two sweeps of this iteration keep
Newmark's second order, and stay stable where a light rotor hangs on a massless rotation.
"""

from typing import Any, NamedTuple

from numba import uint64

from simcore.arrays import Array
from simcore.dynamics.newmark import (
    DAMPING_TERM,
    FROM_ABOVE,
    LOAD,
    PIVOT,
    Scheme,
    eliminate,
    finish_node,
    footing_force,
    section_force,
    top_force,
)
from simcore.dynamics.shaking_kernel import keep_peak
from simcore.numerics.compiled import inlined, kernel
from simcore.numerics.lanes import LANES, add_product, leads, load, part, store, where_positive, zeros

# Slots of the peaks at each node. One row past the top node holds the footing's. Resultants are kept as squares.
ALONG_SHEAR, ALONG_MOMENT, ACROSS_SHEAR, ACROSS_MOMENT, SHEAR_SQUARED, MOMENT_SQUARED, SWAY_SQUARED = range(7)
# Slots of the sums over time of the base moment: x along the wind, y across it.
X, XX, XXX, Y, YY, XY = range(6)
# Slots of the scratch values at each strip.
WIND_P, WIND_Q, PLACE, SIZE_SQUARED, FORCE_P, FORCE_Q = range(6)


class Air(NamedTuple):
    """The strips, and the links that tie each to the nodes under it."""

    flow: Array  # [strip, mean or per u or per v, p or q]
    table: Array  # as `Strips.table`
    first_link: Array  # [strip + 1]
    node: Array  # [link]
    moved: Array  # [link, p or q, freedom]: the strip's velocity per unit of the node's
    pushed: Array  # [link, p or q, freedom]: the load on the node per unit of force
    dashpots: Array  # [node, 1, block]
    cos: float  # of the yaw
    sin: float


class Clock(NamedTuple):
    """Sample 0 is the first that counts. Before it, the periodic record's end serves as the lead-in."""

    substeps: int
    lead_in: int  # samples
    ramp: int  # samples over which the gusts fade in


class Statistics(NamedTuple):
    base: int  # the node whose moments are summed
    peaks: Array  # [node + 1, slot, 1, lane]
    sums: Array  # [1, slot, 1, lane]
    history: Array  # [sample, along or across, 1, lane], or empty


@inlined
def _dot(left: Any, right: Any) -> Any:
    """Over the four bending freedoms."""
    terms = left * right
    return part(terms, 0) + part(terms, 1) + part(terms, 2) + part(terms, 3)


@inlined
def _set_wind(air: Air, gusts: Any, scratch: Array, sample: int, fraction: float, strength: float) -> None:
    along, across = gusts
    before, after = (sample - 1) % along.shape[0], sample % along.shape[0]
    early, late = strength * (1 - fraction), strength * fraction
    for strip in range(air.flow.shape[0]):
        mean_p, u_p, v_p = air.flow[strip, 0, 0], air.flow[strip, 1, 0], air.flow[strip, 2, 0]
        mean_q, u_q, v_q = air.flow[strip, 0, 1], air.flow[strip, 1, 1], air.flow[strip, 2, 1]
        for lane in range(LANES):
            u = early * along[before, strip, lane] + late * along[after, strip, lane]
            v = early * across[before, strip, lane] + late * across[after, strip, lane]
            scratch[strip, WIND_P, 0, lane] = mean_p + u_p * u + v_p * v
            scratch[strip, WIND_Q, 0, lane] = mean_q + u_q * u + v_q * v


@inlined
def _set_forces(air: Air, velocity: Array, scratch: Array, zero: Any) -> None:
    """`Strips.force` of the wind less the strip's own velocity."""
    one, cells = part(zero, 0), air.table.shape[1] - 1
    for strip in range(air.flow.shape[0]):
        p, q = load(scratch, strip, WIND_P, one), load(scratch, strip, WIND_Q, one)
        for link in range(air.first_link[strip], air.first_link[strip + 1]):
            v = load(velocity, air.node[link], 0, zero)
            p -= _dot(load(air.moved, link, 0, zero), v)
            q -= _dot(load(air.moved, link, 1, zero), v)
        size = abs(p) + abs(q) + 1e-30
        ratio = q / size
        store(scratch, strip, PLACE, cells / 4 * where_positive(p, 1.0 + ratio, 3.0 - ratio))
        store(scratch, strip, SIZE_SQUARED, size * size)
    for strip in range(air.flow.shape[0]):
        for lane in range(LANES):
            place, scale = scratch[strip, PLACE, 0, lane], scratch[strip, SIZE_SQUARED, 0, lane]
            cell = uint64(place if place < cells else cells - 1)  # a NaN must not become an address
            high = scale * (place - cell)
            low, following = scale - high, cell + uint64(1)
            scratch[strip, FORCE_P, 0, lane] = low * air.table[strip, cell, 0] + high * air.table[strip, following, 0]
            scratch[strip, FORCE_Q, 0, lane] = low * air.table[strip, cell, 1] + high * air.table[strip, following, 1]


@inlined
def _set_loads(air: Air, velocity: Array, scratch: Array, state: Array, zero: Any) -> None:
    one = part(zero, 0)
    for node in range(velocity.shape[0]):
        store(state, node, LOAD, add_product(air.dashpots, node, 0, load(velocity, node, 0, zero), zero))
    for strip in range(air.flow.shape[0]):
        p, q = load(scratch, strip, FORCE_P, one), load(scratch, strip, FORCE_Q, one)
        for link in range(air.first_link[strip], air.first_link[strip + 1]):
            node = air.node[link]
            so_far = load(state, node, LOAD, zero)
            store(state, node, LOAD, so_far + load(air.pushed, link, 0, zero) * p + load(air.pushed, link, 1, zero) * q)


@inlined
def _try_step(blocks: Array, state: Array, scheme: Scheme, velocity: Array, zero: Any) -> None:
    """The velocities that `finish_node` would give, with the state left as it is."""
    above = zero
    for node in range(velocity.shape[0] - 1, -1, -1):
        own = add_product(blocks, node, PIVOT, load(state, node, LOAD, zero), zero)
        above = add_product(blocks, node, FROM_ABOVE, above, own)
        store(velocity, node, 0, scheme.w_u * above - load(state, node, DAMPING_TERM, zero))


@inlined
def _add(sums: Array, slot: int, value: Any) -> None:
    store(sums, 0, slot, load(sums, 0, slot, value) + value)


@inlined
def _observe(kept: Statistics, air: Air, row: int, sample: int, force: Any) -> None:
    """Turn a section's forces into the wind's axes. The sums take them only where `sample` ≥ 0."""
    shear_x = air.cos * part(force, 0) + air.sin * part(force, 2)
    shear_y = air.cos * part(force, 2) - air.sin * part(force, 0)
    x = air.cos * part(force, 1) + air.sin * part(force, 3)
    y = air.cos * part(force, 3) - air.sin * part(force, 1)
    keep_peak(kept.peaks, row, ALONG_SHEAR, shear_x)
    keep_peak(kept.peaks, row, ALONG_MOMENT, x)
    keep_peak(kept.peaks, row, ACROSS_SHEAR, shear_y)
    keep_peak(kept.peaks, row, ACROSS_MOMENT, y)
    keep_peak(kept.peaks, row, SHEAR_SQUARED, shear_x * shear_x + shear_y * shear_y)
    keep_peak(kept.peaks, row, MOMENT_SQUARED, x * x + y * y)
    if row == kept.base and sample >= 0:
        _add(kept.sums, X, x)
        _add(kept.sums, XX, x * x)
        _add(kept.sums, XXX, x * x * x)
        _add(kept.sums, Y, y)
        _add(kept.sums, YY, y * y)
        _add(kept.sums, XY, x * y)
        if sample < kept.history.shape[0]:
            store(kept.history, sample, 0, x)
            store(kept.history, sample, 1, y)


@kernel
def blow(
    groups: Any,
    blocks: Array,
    scheme: Scheme,
    air: Air,
    clock: Clock,
    gusts: tuple[Array, Array],
    work: tuple[Array, Array, Array],
    kept: Statistics,
    samples: tuple[int, int],
) -> None:
    """Advance through a range of samples of `gusts`, each [sample, strip, lane]. `work` carries over between calls."""
    zero = zeros(groups)
    state, velocity, scratch = work
    top = velocity.shape[0] - 1
    for sample in range(samples[0], samples[1]):
        for substep in range(1, clock.substeps + 1):
            fraction = substep / clock.substeps
            _set_wind(air, gusts, scratch, sample, fraction, min((sample + clock.lead_in + fraction) / clock.ramp, 1.0))
            for sweep in range(2):
                _set_forces(air, velocity, scratch, zero)
                _set_loads(air, velocity, scratch, state, zero)
                eliminate(blocks, state, leads(zero), top + 1, zero)
                if sweep == 0:
                    _try_step(blocks, state, scheme, velocity, zero)
            summed = sample if substep == clock.substeps else -1
            above, v = zero, zero
            for node in range(top, -1, -1):
                u, v, _ = finish_node(blocks, state, scheme, node, above, zero)
                store(velocity, node, 0, v)
                if sample >= 0:
                    keep_peak(kept.peaks, node, SWAY_SQUARED, part(u * u, 0) + part(u * u, 2))
                    if node < top:
                        _observe(kept, air, node, summed, section_force(blocks, node, u, above, zero))
                    if node == top - 1:
                        _observe(kept, air, top, summed, top_force(blocks, u, above, zero))
                above = u
            if sample >= 0:
                _observe(kept, air, top + 1, summed, footing_force(blocks, above, v, zero))
