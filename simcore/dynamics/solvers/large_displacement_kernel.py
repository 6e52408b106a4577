"""The time loop of the large-displacement integrator. A lane whose step fails halves it, while the others wait."""

from typing import Any, NamedTuple

from simcore.arrays import Array
from simcore.dynamics.forces.sampled import between_samples
from simcore.dynamics.solvers.exact_beam import (
    ACCELERATION,
    DAMPING_TERM,
    GEOMETRY,
    GROUND_X,
    GROUND_Y,
    INERTIA_TERM,
    NODE,
    P_U,
    RATE,
    RIGIDITY,
    SINGLE,
    TRIAL,
    VALUE,
    W_U,
    Beam,
    six,
)
from simcore.dynamics.solvers.newton import ACTIVE, CONVERGED, STALE, Workspace, iterate
from simcore.dynamics.time_loop import observe
from simcore.numerics.compiled import inlined, kernel
from simcore.numerics.lanes import LANES, add_product, join, load, part, store, translations, where_positive, zeros

SMALLEST_PART = 1 / 1024  # of a step
TOLERANCE = 1e-6
PATIENCE = 4  # inertia keeps an old tangent good, and a new one costs some twenty steps
DONE, SIZE, SPLITS = range(3)  # slots of each lane's progress through a step, and its count of halvings


class Stepping(NamedTuple):
    step: float
    substeps: int
    beta: float
    gamma: float
    rounding: float
    sideways_only: bool  # the one loaded plane is side-to-side
    progress: Array
    rest: Array  # the variables under gravity alone
    footing: Array  # its reactions per unit of the lowest node's displacement, then velocity


class Loads(NamedTuple):
    """At every step, from the present on."""

    ground: Array  # [step, x or y, 1, lane]
    forces: Array  # [step, loaded node, freedom, lane]
    nodes: Array


@kernel
def march_nonlinear(
    groups: Any,
    beam: Beam,
    variables: Array,
    space: Workspace,
    stepping: Stepping,
    loads: Loads,
    recorders: tuple,
    first: int,
) -> tuple[int, float]:
    """Advance from the sample `first`. Returns −1, or the lane that failed and how many samples it had covered."""
    like, single = zeros(groups), zeros(SINGLE)
    for step in range(1, loads.ground.shape[0]):
        lane = _take_step(beam, variables, space, stepping, loads, step)
        if lane >= 0:
            return lane, (step - 1 + stepping.progress[0, DONE, 0, lane]) / stepping.substeps
        sample = first + step // stepping.substeps - 1 if step % stepping.substeps == 0 else -1
        x, y = load(loads.ground, step, 0, single), load(loads.ground, step, 1, single)
        ground = _loaded(x, y, stepping.sideways_only, translations(like))
        _observe_all(like, beam, variables, stepping, ground, recorders, sample)
    return -1, 0.0


@inlined
def _take_step(beam: Beam, variables: Array, space: Workspace, stepping: Stepping, loads: Loads, step: int) -> int:
    progress, status, single = stepping.progress[0, :, 0], space.status[0, :, 0], zeros(SINGLE)
    for lane in range(LANES):
        if progress[SIZE, lane] < 1:  # try a longer part again
            progress[SIZE, lane] *= 2
            status[STALE, lane] = 1.0
        progress[DONE, lane] = 0.0
    while True:
        busy = False
        for lane in range(LANES):
            status[ACTIVE, lane] = progress[DONE, lane] < 1
            busy |= progress[DONE, lane] < 1
        if not busy:
            return -1
        reached = load(stepping.progress, 0, DONE, single) + load(stepping.progress, 0, SIZE, single)
        store(space.setting, 0, GROUND_X, between_samples(loads.ground, step, 0, reached, single))
        store(space.setting, 0, GROUND_Y, between_samples(loads.ground, step, 1, reached, single))
        for slot in range(len(loads.nodes)):
            store(space.applied, loads.nodes[slot], 0, between_samples(loads.forces, step, slot, reached, zeros(NODE)))
        _attempt(beam, variables, space, stepping)
        for lane in range(LANES):
            if status[CONVERGED, lane]:
                progress[DONE, lane] += progress[SIZE, lane]
            elif progress[DONE, lane] < 1:
                if progress[SIZE, lane] <= SMALLEST_PART:
                    return lane
                progress[SIZE, lane] /= 2
                progress[SPLITS, lane] += 1
                status[STALE, lane] = 1.0


@kernel
def _attempt(beam: Beam, variables: Array, space: Workspace, stepping: Stepping) -> None:
    """One Newmark step of each active lane's own size. Only lanes that converge commit it."""
    zero, single = zeros(NODE), zeros(SINGLE)
    h, beta, gamma = stepping.step * load(stepping.progress, 0, SIZE, single), stepping.beta, stepping.gamma
    p_u, p_v, w_u = 1 / (beta * h * h), 1 / (beta * h), gamma / (beta * h)
    store(space.setting, 0, P_U, p_u)
    store(space.setting, 0, W_U, w_u)
    # A massless rotation's acceleration is meaningless, so it does not help to predict the step.
    reach = 0.5 * h * h * join((1.0, 0.0, 1.0, 0.0, 0.0, 1.0), zero)
    for row in range(len(variables)):
        x = load(variables, row, VALUE, zero)
        v = load(variables, row, RATE, zero)
        a = load(variables, row, ACCELERATION, zero)
        store(variables, row, INERTIA_TERM, p_u * x + p_v * v + (0.5 / beta - 1) * a)
        store(variables, row, DAMPING_TERM, w_u * x + (gamma / beta - 1) * v + h * (0.5 * gamma / beta - 1) * a)
        store(variables, row, TRIAL, x + h * v + reach * a)
    iterate(beam, variables, space, PATIENCE, TOLERANCE, stepping.rounding)
    converged = load(space.status, 0, CONVERGED, single)
    for row in range(len(variables)):
        x = load(variables, row, TRIAL, zero)
        v, a = w_u * x - load(variables, row, DAMPING_TERM, zero), p_u * x - load(variables, row, INERTIA_TERM, zero)
        store(variables, row, VALUE, where_positive(converged, x, load(variables, row, VALUE, zero)))
        store(variables, row, RATE, where_positive(converged, v, load(variables, row, RATE, zero)))
        store(variables, row, ACCELERATION, where_positive(converged, a, load(variables, row, ACCELERATION, zero)))


@inlined
def _loaded(x: Any, y: Any, sideways_only: bool, like: Any) -> Any:
    return join((y, y), like) if sideways_only else join((x, y), like)


@inlined
def _loaded_forces(forces: Any, sideways_only: bool, like: Any) -> Any:
    shear_y, moment_y, torque = forces[2:]
    return join((shear_y, moment_y, torque, 0.0, 0.0), like) if sideways_only else join(forces, like)


@inlined
def _observe_all(
    like: Any, beam: Beam, variables: Array, stepping: Stepping, ground: Any, recorders: tuple, sample: int
) -> None:
    """Changes from the state under gravity. Forces are elastic, and in the section's own axes."""
    zero, sideways, nodes = zeros(NODE), stepping.sideways_only, len(beam.free)
    for node in range(nodes):
        element, toward_end = (node, 0.5) if node < nodes - 1 else (node - 1, -0.5)
        strain = load(variables, nodes + element, VALUE, zero) - load(stepping.rest, nodes + element, 0, zero)
        shear_x, shear_y, _, about_x, about_y, torque = six(load(beam.elements, element, RIGIDITY, zero) * strain)
        arm = toward_end * part(load(beam.elements, element, GEOMETRY, zero), 0)
        forces = (shear_x, about_y + arm * shear_x, shear_y, arm * shear_y - about_x, torque)
        moved = load(variables, node, VALUE, zero) - load(stepping.rest, node, 0, zero)
        a = load(variables, node, ACCELERATION, zero)
        displacement = _loaded(part(moved, 0), part(moved, 2), sideways, ground)
        acceleration = _loaded(part(a, 0), part(a, 2), sideways, ground) + ground
        observe(recorders, (node, sample, displacement, acceleration, _loaded_forces(forces, sideways, like)))
    moved = load(variables, 0, VALUE, zero) - load(stepping.rest, 0, 0, zero)
    footing = add_product(stepping.footing, 0, 1, load(variables, 0, RATE, zero), zero)
    footing = add_product(stepping.footing, 0, 0, moved, footing)
    a = load(variables, 2 * nodes - 1, ACCELERATION, zero)
    nacelle = _loaded(part(a, 0), part(a, 1), sideways, ground) + ground
    observe(recorders, (nodes, sample, translations(like), nacelle, _loaded_forces(six(footing)[:5], sideways, like)))
