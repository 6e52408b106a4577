"""The blades' modes, the rotor's turning and the drivetrain, stepped by the trapezoidal rule beside the tower.

Each freedom is kept as a vector of its value, its rate and its acceleration.
"""

from typing import Any, NamedTuple

import numpy as np

from simcore.arrays import Array
from simcore.case.structure.rotor import Rotor
from simcore.loads.rotor.blade_loads import BLADE_FORCE, BLADE_MOMENT, Work, blade_axes_of
from simcore.loads.rotor.steady import rotor_inertia
from simcore.loads.rotor.tables import in_blade_axes, lowest_modes
from simcore.numerics.compiled import inlined
from simcore.numerics.lanes import lane_array, part, store
from simcore.numerics.vectors import components, cross, dot, into, number, number_at, out_of, vector, vector_at

ROTOR, GENERATOR = range(2)  # the slots of `Inertia.angles`
_MASS, _MOMENT = range(2)
_STIFFNESS, _DAMPING, GIVE = range(3)  # the columns of `Inertia.modes`
_STIFFEST_SHAFT = 2.0  # ωh, above which the step cannot follow the shaft's mode and the shaft counts as rigid


class Inertia(NamedTuple):
    step: float
    couplings: Array  # [mode, Σ m φ or Σ m r φ, flap or edge or span]
    modes: Array  # [mode, ω² or 2ζω or 1/(1 + hζω + (hω)²/4)]
    rotor: float  # kg·m² about the shaft
    generator: float  # on the rotor's side of the gearbox
    spring: float  # of the shaft, N·m/rad; 0 if it is rigid
    dashpot: float
    follows: float  # the share of a change in the rotor's acceleration that the generator takes within the step
    gives: float  # the generator's acceleration per unit of torque within the step, if the rotor is held
    root: float  # its radius, m
    root_moments: tuple[float, float]  # Σ m (r − root) and Σ m (r − root) r
    angles: Array  # [1, slot, 3, lane], relative to the nacelle


def inertia_of(rotor: Rotor, mode_count: int, rayleigh: tuple[float, float], step: float) -> Inertia:
    """The blades and the shaft take the tower's `rayleigh` factors, unless they have damping of their own."""
    modes, ratio = lowest_modes(rotor, mode_count), rotor.blade.damping if rotor.blade else None
    squares, arm = modes.omegas**2, modes.mass * (modes.radius - modes.radius[0])
    dashpots = rayleigh[0] + rayleigh[1] * squares if ratio is None else 2 * ratio * modes.omegas
    couplings = np.einsum("kr,rmx->mkx", [modes.mass, modes.mass * modes.radius], in_blade_axes(modes.shapes))
    spring, generator = rotor.drivetrain_stiffness or 0.0, rotor.generator_inertia
    dashpot = rayleigh[1] * spring if rotor.drivetrain_damping is None else rotor.drivetrain_damping
    if 0 < spring * step**2 < _STIFFEST_SHAFT**2 * generator:
        held = step / 2 * dashpot + step**2 / 4 * spring
        shaft = spring, dashpot, held / (generator + held), 1 / (generator + held)
    else:
        shaft = 0.0, 0.0, 1.0, 0.0
    return Inertia(
        step, np.ascontiguousarray(couplings),
        np.column_stack((squares, dashpots, 1 / (1 + step / 2 * dashpots + step**2 / 4 * squares))),
        rotor_inertia(rotor), generator, *shaft, modes.radius[0], (arm.sum(), arm @ modes.radius), lane_array(1, 2, 3),
    )  # fmt: skip


@inlined
def predicted(motion: Any, step: float) -> Any:
    """A value, its rate and its acceleration one step later, if that acceleration holds."""
    value, rate, acceleration = components(motion)
    return vector(value + step * (rate + step / 2 * acceleration), rate + step * acceleration, acceleration)


@inlined
def predict(inertia: Inertia, work: Work) -> None:
    for slot in (ROTOR, GENERATOR):
        store(inertia.angles, 0, slot, predicted(vector_at(inertia.angles, 0, slot), inertia.step))
    for index in range(len(work.modes)):
        for mode in range(len(inertia.modes)):
            store(work.modes, index, mode, predicted(vector_at(work.modes, index, mode), inertia.step))


@inlined
def _accelerate(array: Array, row: int, slot: int, change: Any, step: float) -> None:
    """Change the acceleration at the end of the step, and with it the value and the rate."""
    store(array, row, slot, vector_at(array, row, slot) + change * vector(step * step / 4, step / 2, 1.0))


@inlined
def _swept(turning: Any) -> Any:
    """How the point at 1 m along a blade moves as the blade turns, in the blade's own axes."""
    return vector(part(turning, 1), -part(turning, 0), 0.0)


@inlined
def balance(inertia: Inertia, work: Work, shaft: Any, torques: tuple[Any, Any], linear: Any, angular: Any) -> None:
    """Bring the modes and the drivetrain into equilibrium with the apex's `linear` and `angular` acceleration.

    The `torques` are that of the blades' loads, which drives the rotor, and that which resists the generator.
    """
    rotor, generator = vector_at(inertia.angles, 0, ROTOR), vector_at(inertia.angles, 0, GENERATOR)
    carried = inertia.spring * part(rotor - generator, 0) + inertia.dashpot * part(rotor - generator, 1)
    on_generator = carried - torques[1] - inertia.generator * part(generator, 2)
    angular = angular + shaft * part(rotor, 2)
    on_rotor = torques[0] - carried - inertia.rotor * dot(angular, shaft) + inertia.follows * on_generator
    spinning = number(inertia.rotor + inertia.follows * inertia.generator)
    ahead = _swept(into(blade_axes_of(work, 0), shaft))
    for index in range(len(work.modes)):
        axes = blade_axes_of(work, index)
        pushed, swept = into(axes, linear), _swept(into(axes, angular))
        for mode in range(len(inertia.modes)):
            mass, moment = vector_at(inertia.couplings, mode, _MASS), vector_at(inertia.couplings, mode, _MOMENT)
            bent, rate, acceleration = components(vector_at(work.modes, index, mode))
            spare = number_at(work.modal_forces, index, mode) - dot(mass, pushed) - dot(moment, swept) - acceleration
            spare -= inertia.modes[mode, _STIFFNESS] * bent + inertia.modes[mode, _DAMPING] * rate
            _accelerate(work.modes, index, mode, inertia.modes[mode, GIVE] * spare, inertia.step)
            with_shaft = dot(moment, ahead)
            on_rotor -= with_shaft * (acceleration + inertia.modes[mode, GIVE] * spare)
            spinning -= inertia.modes[mode, GIVE] * with_shaft * with_shaft
    change = on_rotor / spinning
    _accelerate(inertia.angles, 0, ROTOR, change, inertia.step)
    _accelerate(inertia.angles, 0, GENERATOR, inertia.follows * change + inertia.gives * on_generator, inertia.step)
    for mode in range(len(inertia.modes)):
        left_behind = -inertia.modes[mode, GIVE] * dot(vector_at(inertia.couplings, mode, _MOMENT), ahead) * change
        for index in range(len(work.modes)):
            _accelerate(work.modes, index, mode, left_behind, inertia.step)


@inlined
def _bending_inertia(inertia: Inertia, work: Work, index: int) -> tuple[Any, Any]:
    """Σ m ẅ and Σ m r ẅ of one blade, in its own axes."""
    force = moment = vector(0.0, 0.0, 0.0)
    for mode in range(len(inertia.modes)):
        acceleration = part(vector_at(work.modes, index, mode), 2)
        force += vector_at(inertia.couplings, mode, _MASS) * acceleration
        moment += vector_at(inertia.couplings, mode, _MOMENT) * acceleration
    return force, moment


@inlined
def reaction(inertia: Inertia, work: Work, shaft: Any) -> tuple[Any, Any]:
    """The force and the moment on the apex from the accelerations of the bending and of the rotor's turning."""
    force, moment = vector(0.0, 0.0, 0.0), -inertia.rotor * part(vector_at(inertia.angles, 0, ROTOR), 2) * shaft
    for index in range(len(work.modes)):
        axes, (its_force, its_moment) = blade_axes_of(work, index), _bending_inertia(inertia, work, index)
        force, moment = force - out_of(axes, its_force), moment + out_of(axes, _swept(its_moment))
    return force, moment


@inlined
def root_moment(inertia: Inertia, work: Work, index: int, shaft: Any, linear: Any, angular: Any) -> Any:
    """The sum of all the loads on one blade about its root: edgewise, flapwise and twisting."""
    axes, (force, moment) = blade_axes_of(work, index), _bending_inertia(inertia, work, index)
    swept = _swept(into(axes, angular + shaft * part(vector_at(inertia.angles, 0, ROTOR), 2)))
    levered = inertia.root * (vector_at(work.blades, index, BLADE_FORCE) - force) + moment
    levered += inertia.root_moments[0] * into(axes, linear) + inertia.root_moments[1] * swept
    return vector_at(work.blades, index, BLADE_MOMENT) - cross(vector(0.0, 0.0, 1.0), levered)
