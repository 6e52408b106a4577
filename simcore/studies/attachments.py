"""What a case attaches to its chain."""

from collections.abc import Mapping, Sequence

from simcore.case.damper import Damper
from simcore.case.model import Case, needed
from simcore.dynamics.runs import Load
from simcore.structure.attachments import Attachment, damper_attachments, skew_inertia
from simcore.structure.matrices import Direction
from simcore.structure.plane import Plane
from simcore.structure.system import System


def couples_planes(case: Case) -> bool:
    """Whether motion in one plane drives the other, so that the model needs both."""
    return case.turbine is not None and case.turbine.couples_planes


def attachments_of(
    case: Case, planes: tuple[Plane, ...], dampers: Mapping[Direction, Sequence[Damper]]
) -> tuple[Attachment, ...]:
    hung = [body for plane in planes for body in damper_attachments(dampers[plane.direction], plane)]
    return *hung, *skew_inertia(needed(case.turbine, "[turbine]"), planes[0].chain, planes)


def rotor_loads(case: Case, system: System) -> tuple[Load, ...]:
    """The loads that the rotor brings to every time history."""
    return ()
