"""Newton iteration on the exact beam. Each lane converges, and renews its tangent, on its own."""

from typing import NamedTuple

import numpy as np

from simcore.arrays import Array
from simcore.dynamics.solvers.exact_beam import NODE, SINGLE, TRIAL, Beam, out_of_balance, six
from simcore.numerics.compiled import inlined, kernel
from simcore.numerics.lanes import (
    LANES,
    add_product,
    join,
    lane_array,
    layout,
    load,
    part,
    store,
    where_positive,
    zeros,
)

MAX_ITERATIONS = 20
_NUDGE = 1e-5  # m or rad, for central differences
_DENSE = layout(6)
_BELOW, _HERE, _ABOVE = range(3)
# Per-lane flags and numbers.
ACTIVE, STALE, CONVERGED, WORK, FIRST_WORK, SQUARED_FORCE, LEAST_SQUARED_FORCE = range(7)


class Workspace(NamedTuple):
    setting: Array
    applied: Array
    residual: Array
    scratch: Array
    factors: Array  # block LU of each lane's tangent
    status: Array


def new_workspace(nodes: int) -> Workspace:
    forces = (lane_array(nodes, 1, 6) for _ in range(3))
    space = Workspace(lane_array(1, 5, 1), *forces, lane_array(nodes, 3, 36), lane_array(1, 7, 1))  # type: ignore[call-arg]
    space.status[0, STALE] = 1.0
    return space


@kernel
def iterate(beam: Beam, variables: Array, space: Workspace, patience: int, tolerance: float, rounding: float) -> None:
    """Bring the TRIAL values of the ACTIVE lanes to equilibrium, and mark those that got there as CONVERGED.

    A lane stops when the work of a correction falls to `tolerance` times the first one's, or to `rounding` (J).
    It keeps its old tangent for `patience` iterations.
    """
    status = space.status[0, :, 0]
    for lane in range(LANES):
        status[CONVERGED, lane] = 0.0
    for iteration in range(MAX_ITERATIONS):
        renew = False
        for lane in range(LANES):
            if status[ACTIVE, lane] and (status[STALE, lane] or iteration >= patience):
                status[STALE, lane], renew = 1.0, True
        if renew:
            _form_tangent(beam, variables, space)
        out_of_balance(beam, variables, space.setting, space.applied, space.residual)
        _correct(variables, space)
        busy = False
        for lane in range(LANES):
            if status[ACTIVE, lane]:
                work = abs(status[WORK, lane])
                if iteration == 0:
                    status[FIRST_WORK, lane] = work
                if iteration == 0 or status[SQUARED_FORCE, lane] < status[LEAST_SQUARED_FORCE, lane]:
                    status[LEAST_SQUARED_FORCE, lane] = status[SQUARED_FORCE, lane]
                if not work < 1e300:
                    status[ACTIVE, lane] = 0.0
                elif work <= max(tolerance * status[FIRST_WORK, lane], rounding):
                    status[ACTIVE, lane], status[CONVERGED, lane] = 0.0, 1.0
                else:
                    busy = True
        if not busy:
            break
    out_of_balance(beam, variables, space.setting, space.applied, space.residual)  # the strains of the last correction


@inlined
def _correct(variables: Array, space: Workspace) -> None:
    zero, dense, single = zeros(NODE), zeros(_DENSE), zeros(SINGLE)
    carried, work, squares = dense, dense, dense
    for node in range(len(space.residual)):
        carried = add_product(space.factors, node, _BELOW, carried, load(space.residual, node, 0, dense))
        store(space.scratch, node, 0, carried)
    active, step = load(space.status, 0, ACTIVE, single), dense
    for node in range(len(space.residual) - 1, -1, -1):
        own = add_product(space.factors, node, _HERE, load(space.scratch, node, 0, dense), dense)
        step = add_product(space.factors, node, _ABOVE, step, own)
        residual = load(space.residual, node, 0, dense)
        work, squares = work + step * residual, squares + residual * residual
        trial = load(variables, node, TRIAL, zero)
        store(variables, node, TRIAL, where_positive(active, trial - join(six(step), zero), trial))
    a, b, c, d, e, f = six(work)
    store(space.status, 0, WORK, a + b + c + d + e + f)
    store(space.status, 0, SQUARED_FORCE, part(squares, 0) + part(squares, 2) + part(squares, 5))


@kernel
def _form_tangent(beam: Beam, variables: Array, space: Workspace) -> None:
    """By central differences, which cannot disagree with the residual. Every third node is nudged at once."""
    nodes, status = len(space.residual), space.status[0, :, 0]
    renewed = [lane for lane in range(LANES) if status[ACTIVE, lane] and status[STALE, lane]]
    saved = np.empty((nodes, LANES))
    for probe in range(18):
        first, freedom = divmod(probe, 6)
        for sign, found in ((1.0, space.residual), (-1.0, space.scratch)):
            for node in range(first, nodes, 3):
                for lane in renewed:
                    saved[node, lane] = variables[node, TRIAL, freedom, lane]
                    variables[node, TRIAL, freedom, lane] += sign * _NUDGE
            out_of_balance(beam, variables, space.setting, space.applied, found)
            for node in range(first, nodes, 3):
                for lane in renewed:
                    variables[node, TRIAL, freedom, lane] = saved[node, lane]
        for node in range(nodes):
            slot = (first - node + 1) % 3
            nudged = node + slot - 1
            moves = 0 <= nudged < nodes and beam.free[nudged, 0, freedom] > 0
            for row in range(6):
                held = 1.0 if slot == _HERE and row == freedom else 0.0
                for lane in renewed:
                    slope = (space.residual[node, 0, row, lane] - space.scratch[node, 0, row, lane]) / (2 * _NUDGE)
                    space.factors[node, slot, 6 * row + freedom, lane] = slope if moves else held
    for lane in renewed:
        _factor(space.factors[:, :, :, lane])
        status[STALE, lane] = 0.0


@kernel
def _factor(blocks: Array) -> None:
    """In place: HERE becomes the inverse pivot P, BELOW becomes −L P(node − 1), and ABOVE becomes −P U."""
    product = np.empty(36)
    for node in range(len(blocks)):
        pivot = blocks[node, _HERE]
        if node > 0:
            _multiply(blocks[node, _BELOW], blocks[node - 1, _ABOVE], product)
            for index in range(36):
                pivot[index] += product[index]
            _multiply(blocks[node, _BELOW], blocks[node - 1, _HERE], product)
            for index in range(36):
                blocks[node, _BELOW, index] = -product[index]
        for column in range(6):  # Gauss–Jordan; the tangent is near enough to positive definite to need no row swaps
            scale, pivot[7 * column] = 1 / pivot[7 * column], 1.0
            for index in range(6):
                pivot[6 * column + index] *= scale
            for row in range(6):
                if row != column:
                    multiple, pivot[6 * row + column] = pivot[6 * row + column], 0.0
                    for index in range(6):
                        pivot[6 * row + index] -= multiple * pivot[6 * column + index]
        _multiply(pivot, blocks[node, _ABOVE], product)
        for index in range(36):
            blocks[node, _ABOVE, index] = -product[index]


@kernel
def _multiply(left: Array, right: Array, product: Array) -> None:
    for index in range(36):
        row, column = divmod(index, 6)
        product[index] = 0.0
        for inner in range(6):
            product[index] += left[6 * row + inner] * right[6 * inner + column]
