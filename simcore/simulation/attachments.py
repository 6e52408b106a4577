"""What a case attaches to its chain."""

from collections.abc import Mapping, Sequence

import numpy as np

from simcore.arrays import Array
from simcore.case.model import Case, needed
from simcore.case.structure.damper import Damper
from simcore.case.structure.foundation import Monopile, SwayRocking
from simcore.case.structure.rotor import Rotor
from simcore.dynamics.forces.steady_load import SteadyLoad
from simcore.dynamics.runs import Load
from simcore.errors import InputError
from simcore.loads.running_rotor import rotor_air
from simcore.simulation.conditions import rotor_state
from simcore.structure.attachments import Attachment, damper_attachments, skew_inertia
from simcore.structure.chain import Chain
from simcore.structure.matrices import ROTATION, Direction
from simcore.structure.plane import Plane
from simcore.structure.rotor import RotorAir, rotor_attachment, rotor_of
from simcore.structure.rotor_geometry import parked_pitch
from simcore.structure.steady import static_response
from simcore.structure.system import System


def attachments_of(
    case: Case, planes: tuple[Plane, ...], dampers: Mapping[Direction, Sequence[Damper]]
) -> tuple[Attachment, ...]:
    hung = [body for plane in planes for body in damper_attachments(dampers[plane.direction], plane)]
    turbine = needed(case.turbine, "[turbine]")
    bodies, rotor = (*hung, *skew_inertia(turbine, planes[0].chain, planes)), turbine.rotor or Rotor()
    if rotor_state(case) == "controlled":
        return bodies
    if (operation := case.operation) is not None:
        air, speed = running_air(case, planes[0].chain), (operation.rpm or 0.0) * np.pi / 30
        return *bodies, rotor_attachment(rotor, planes, operation.pitch_degrees, speed, air)
    return (*bodies, rotor_attachment(rotor, planes, parked_pitch(turbine, rotor))) if rotor.flexible else bodies


def air_on_rotor(case: Case, chain: Chain) -> RotorAir:
    operation, rotor = needed(case.operation, "[operation]"), needed(case.turbine, "[turbine]").rotor or Rotor()
    return rotor_air(rotor, operation, float(chain.elevation[-1]) + chain.top.hub_rise - case.foundation.water_depth)


def running_air(case: Case, chain: Chain) -> RotorAir:
    """The air on the running rotor. A thrust curve leaves the damping to `damping.aerodynamic`, if that is given."""
    operation, rotor = needed(case.operation, "[operation]"), needed(case.turbine, "[turbine]").rotor or Rotor()
    if rotor.flexible and rotor.blades < 3:
        raise InputError("[operation] takes flexible blades only if there are three or more. Make the rotor rigid.")
    if rotor.flexible and operation.rpm is None:
        raise InputError("operation.rpm is missing, and flexible blades need it. Give it in revolutions a minute.")
    if rotor.shaft == "free":
        raise InputError('[operation] fixes the speed, so turbine.rotor.shaft cannot be "free". Use "spring".')
    air = air_on_rotor(case, chain)
    if case.damping is None or not case.damping.aerodynamic:
        return air
    if operation.thrust_curve is None:
        raise InputError("damping.aerodynamic would count the damping that [operation] computes twice. Remove one.")
    return air._replace(slopes=0 * air.slopes)


def rotor_loads(case: Case, system: System) -> tuple[Load, ...]:
    """The steady load that the rotor brings to every time history: its thrust, and any weight on the supports."""
    forces = _overhang_on_supports(system)
    if rotor_state(case) == "linearised":
        return (SteadyLoad(forces + steady_forces(system)),)
    return (SteadyLoad(forces),) if forces.any() else ()


def supports_take_overhang(case: Case) -> bool:
    """Whether the eccentric weight must load supports that are not linear. A controlled rotor brings its own weight."""
    support = case.foundation
    if not (case.turbine and case.turbine.eccentricity) or rotor_state(case) == "controlled":
        return False
    if isinstance(support, Monopile):
        return support.springs == "p-y" and not support.compare
    return isinstance(support, SwayRocking) and support.uplift


def _overhang_on_supports(system: System) -> Array:
    """The moment at the ground that turns the supports as far as the eccentric weight does, second order included.

    The sections above are linear, so their results leave it out as on any other support.
    """
    chain = system.chain
    if not (chain.supports_take_overhang and "fore-aft" in system.directions):
        return np.zeros(system.size)
    ground, top = system.index("fore-aft")[[chain.ground, -1], ROTATION]
    at_ground, at_top = np.arange(system.size) == [[ground], [top]]
    turns = static_response(system, np.array([at_ground, at_top], dtype=float))[:, ground]
    return chain.overhang_moment * turns[1] / turns[0] * at_ground


def steady_forces(system: System) -> Array:
    """The running rotor's load on each freedom."""
    forces = np.zeros(system.size)
    if (rotor := rotor_of(system.attachments)) is not None:
        forces[system.freedoms_of(rotor)] = rotor.steady_load
    return forces
