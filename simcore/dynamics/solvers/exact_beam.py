"""Out-of-balance forces of a geometrically exact (Total Lagrangian, Simo–Reissner) beam in three dimensions.

A node holds (ux, θx, uy, θy, twist, uz): the freedoms of the two linear planes, then the vertical. Its rotation is the
vector (−θy, θx, twist) = 4 tan(angle/4) × axis, which needs no trigonometry. An element has one integration point;
with L²/12EI added to its shear flexibility, it is exactly the linear element when displacements are small.
"""

from typing import Any, NamedTuple

from simcore.arrays import Array
from simcore.numerics.compiled import inlined, kernel
from simcore.numerics.lanes import add_product, join, layout, load, part, store, zeros

NODE, VECTOR, SINGLE = layout(2, 3, 1), layout(3), layout(1)

# Rows of the variables are the nodes, the elements' strains, then the top mass's displacement. These are their slots.
TRIAL, VALUE, RATE, ACCELERATION, INERTIA_TERM, DAMPING_TERM = range(6)
# Slots of the linear matrices; each tridiagonal one is followed by its blocks for the node below and above.
MASS, DAMPING, SPRINGS = 0, 1, 4
# Slots of an element's constants, in the order of the strains: two shears, extension, two curvatures, twist.
RIGIDITY, VISCOSITY, GEOMETRY = range(3)
# Slots of what each lane sets for its step.
P_U, W_U, GROUND_X, GROUND_Y, WEIGHT = range(5)


class Beam(NamedTuple):
    linear: Array  # [node, slot, block entry(, lane)]
    elements: Array  # [element, slot, 6(, lane)]; GEOMETRY holds the length and its inverse
    free: Array  # [node, 1, 6]
    top_mass: float
    eccentricity: float
    rise: float


@inlined
def vector(x: Any, y: Any, z: Any) -> Any:
    return join((x, y, z), zeros(VECTOR))


@inlined
def dot(a: Any, b: Any) -> Any:
    product = a * b
    return part(product, 0) + part(product, 1) + part(product, 2)


@inlined
def cross(a: Any, b: Any) -> Any:
    a0, a1, a2, b0, b1, b2 = part(a, 0), part(a, 1), part(a, 2), part(b, 0), part(b, 1), part(b, 2)
    return vector(a1 * b2 - a2 * b1, a2 * b0 - a0 * b2, a0 * b1 - a1 * b0)


@inlined
def six(pack: Any) -> Any:
    return part(pack, 0), part(pack, 1), part(pack, 2), part(pack, 3), part(pack, 4), part(pack, 5)


@inlined
def halves(pack: Any) -> tuple[Any, Any]:
    return vector(part(pack, 0), part(pack, 1), part(pack, 2)), vector(part(pack, 3), part(pack, 4), part(pack, 5))


@inlined
def _whole(a: Any, b: Any) -> Any:
    return join((part(a, 0), part(a, 1), part(a, 2), part(b, 0), part(b, 1), part(b, 2)), zeros(NODE))


@inlined
def _on_node(force: Any, moment: Any) -> Any:
    freedoms = (part(force, 0), part(moment, 1), part(force, 1), -part(moment, 0), part(moment, 2), part(force, 2))
    return join(freedoms, zeros(NODE))


@inlined
def _pose(node: Any) -> tuple[Any, Any, Any]:
    """Displacement, and the scalar and vector parts of the rotation's unit quaternion."""
    ux, slope_x, uy, slope_y, twist, uz = six(node)
    rotation = vector(-slope_y, slope_x, twist)
    scale = 8.0 / (16.0 + dot(rotation, rotation))
    return vector(ux, uy, uz), 4.0 * scale - 1.0, scale * rotation


@inlined
def _turn(scalar: Any, axis: Any, factor: Any, v: Any) -> Any:
    """R v − v for a quaternion, with `factor` = 2 / its squared length."""
    swept = cross(axis, v)
    return factor * (scalar * swept + cross(axis, swept))


@inlined
def _tridiagonal(linear: Array, node: int, slot: int, below: Any, here: Any, above: Any, total: Any) -> Any:
    total = add_product(linear, node, slot, here, total)
    return add_product(linear, node, slot + 2, above, add_product(linear, node, slot + 1, below, total))


@kernel
def out_of_balance(beam: Beam, variables: Array, setting: Array, applied: Array, residual: Array) -> None:
    """Inertial, damping and internal forces less the applied ones, at the TRIAL values. Trial strains are stored."""
    zero, single = zeros(NODE), zeros(SINGLE)
    nodes = len(residual)
    p_u, w_u = load(setting, 0, P_U, single), load(setting, 0, W_U, single)
    ground_x, ground_y = load(setting, 0, GROUND_X, single), load(setting, 0, GROUND_Y, single)
    weight = load(setting, 0, WEIGHT, single)
    field = join((ground_x, 0.0, ground_y, 0.0, 0.0, weight), zero)

    here = load(variables, 0, TRIAL, zero)
    below, rate_below, rate = zero, zero, w_u * here - load(variables, 0, DAMPING_TERM, zero)
    for node in range(nodes):
        upper = min(node + 1, nodes - 1)  # the top node's block for the one above is zero
        above = load(variables, upper, TRIAL, zero)
        rate_above = w_u * above - load(variables, upper, DAMPING_TERM, zero)
        acceleration = p_u * here - load(variables, node, INERTIA_TERM, zero) + field
        force = add_product(beam.linear, node, MASS, acceleration, -load(applied, node, 0, zero))
        force = _tridiagonal(beam.linear, node, DAMPING, rate_below, rate, rate_above, force)
        store(residual, node, 0, _tridiagonal(beam.linear, node, SPRINGS, below, here, above, force))
        below, here, rate_below, rate = here, above, rate, rate_above

    position, scalar, axis = _pose(load(variables, 0, TRIAL, zero))
    carried = zero
    for element in range(nodes - 1):
        next_position, next_scalar, next_axis = _pose(load(variables, element + 1, TRIAL, zero))
        length, per_length = six(load(beam.elements, element, GEOMETRY, zero))[:2]
        mid_scalar, mid_axis = scalar + next_scalar, axis + next_axis
        factor = 2.0 / (mid_scalar * mid_scalar + dot(mid_axis, mid_axis))
        stretch = per_length * (next_position - position)
        tangent = stretch + vector(0.0, 0.0, 1.0)
        curvature = 2.0 * per_length * (scalar * next_axis - next_scalar * axis - cross(axis, next_axis))
        strain = _whole(stretch + _turn(-mid_scalar, mid_axis, factor, tangent), curvature)
        store(variables, nodes + element, TRIAL, strain)
        # Damping on the strain rates leaves a rigid rotation undamped.
        strain_rate = w_u * strain - load(variables, nodes + element, DAMPING_TERM, zero)
        viscous = load(beam.elements, element, VISCOSITY, zero) * strain_rate
        force, moment = halves(load(beam.elements, element, RIGIDITY, zero) * strain + viscous)
        force += _turn(mid_scalar, mid_axis, factor, force)
        moment += _turn(mid_scalar, mid_axis, factor, moment)
        leverage = 0.5 * length * cross(tangent, force)
        total = load(residual, element, 0, zero) + carried - _on_node(force, moment + leverage)
        store(residual, element, 0, total * load(beam.free, element, 0, zero))
        carried = _on_node(force, moment - leverage)
        position, scalar, axis = next_position, next_scalar, next_axis

    offset = vector(beam.eccentricity, 0.0, beam.rise)
    swing = _turn(scalar, axis, 2.0, offset)
    store(variables, 2 * nodes - 1, TRIAL, _whole(position + swing, zeros(VECTOR)))
    inertia_term = halves(load(variables, 2 * nodes - 1, INERTIA_TERM, zero))[0]
    inertia = beam.top_mass * (p_u * (position + swing) - inertia_term + vector(ground_x, ground_y, weight))
    total = load(residual, nodes - 1, 0, zero) + carried + _on_node(inertia, cross(offset + swing, inertia))
    store(residual, nodes - 1, 0, total)
