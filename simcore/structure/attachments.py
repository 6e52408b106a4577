"""Bodies on one node, which may have freedoms of their own: dampers, and the rotor's products of inertia."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from simcore.arrays import Array
from simcore.case.structure.damper import Damper
from simcore.case.structure.turbine import Turbine
from simcore.errors import InputError
from simcore.structure.chain import Chain
from simcore.structure.matrices import DIRECTIONS, Direction
from simcore.structure.plane import Plane


@dataclass(frozen=True, eq=False)
class Attachment:
    """Matrices on the node's freedoms in each of `directions`, then on the attachment's private freedoms.

    Private freedoms are relative to the node, so that the ground moves them only through the mass matrix. Only the
    top node can carry an attachment that joins both planes. A gauge is a named output that is linear in the motion:
    [per displacement or velocity or absolute acceleration, place, direction, freedom].
    """

    node: int
    directions: tuple[Direction, ...]
    mass: Array
    damping: Array
    stiffness: Array
    kinds: tuple[str, ...] = ()  # what a mode is called in which this private freedom holds most of the strain energy
    reach: tuple[float, ...] = ()  # the largest displacement in m that a unit of each private freedom gives
    gauges: dict[str, Array] = field(default_factory=dict)
    turning_stiffness: Array | None = None  # the part of `stiffness`, from rotation, that undamped modes leave out


def den_hartog_tuning(mass_ratio: float) -> tuple[float, float]:
    """The damper's frequency over the mode's, 1/(1 + μ), and its own damping ratio, √(3μ/(8 (1 + μ))).

    μ is the damper's mass over the modal mass at its place; all are pure numbers. The peak of the steady response is
    then √(1 + 2/μ) times the static one. Source: Den Hartog, "Mechanical Vibrations". He refers the dashpot to the
    main system's frequency, and so writes (1 + μ)³. Range: one lightly damped mode, and μ up to about 0.2.
    """
    return 1 / (1 + mass_ratio), float(np.sqrt(3 * mass_ratio / (8 * (1 + mass_ratio))))


def modal_mass_ratios(dampers: Sequence[Damper], plane: Plane) -> Array:
    """Each damper's mass over the first bending mode's modal mass at its place; zero if it cannot move in the plane."""
    shape, ratios = plane.first_bending_mode[1], []
    for index, damper in enumerate(dampers):
        node, lever = _place(damper, index, plane)
        ratios.append(damper.mass * (lever @ shape[node]) ** 2 * damper.moves(plane.direction))
    return np.array(ratios)


def tuned(dampers: Sequence[Damper], plane: Plane) -> list[Damper]:
    """The dampers with what they leave open tuned to the plane's first bending mode. Those that do act as one."""
    ratios, frequency = modal_mass_ratios(dampers, plane), plane.first_bending_mode[0] / (2 * np.pi)
    together = sum(ratio for ratio, damper in zip(ratios, dampers, strict=True) if damper.frequency is None)
    complete = []
    for damper, ratio in zip(dampers, ratios, strict=True):
        tuning, damping = den_hartog_tuning(together if damper.frequency is None else ratio)
        chosen = {"frequency": tuning * frequency, "damping": damping}
        complete.append(damper.model_copy(update={k: v for k, v in chosen.items() if getattr(damper, k) is None}))
    return complete


def damper_attachments(dampers: Sequence[Damper], plane: Plane) -> list[Attachment]:
    """One for each `tuned` damper. Its private freedom is its stroke; across its track it is a fixed mass."""
    attachments = []
    for index, damper in enumerate(dampers):
        node, lever = _place(damper, index, plane)
        strokes = int(damper.moves(plane.direction))
        motion, stroke = (np.append(on_node, np.ones(strokes)) for on_node in (lever, 0 * lever))
        omega, spring = 2 * np.pi * (damper.frequency or 0.0), damper.mass * np.outer(stroke, stroke)
        gauge = np.zeros((3, len(dampers), 1, len(stroke)))
        gauge[0, index, 0] = stroke
        matrices = (
            damper.mass * np.outer(motion, motion),
            2 * (damper.damping or 0.0) * omega * spring,
            omega**2 * spring,
        )
        private = ("damper",) * strokes, (1.0,) * strokes
        attachments.append(Attachment(node, (plane.direction,), *matrices, *private, {"damper_stroke": gauge}))
    return attachments


def _place(damper: Damper, index: int, plane: Plane) -> tuple[int, Array]:
    """The damper's node, and the motion of its support per unit of that node's freedoms."""
    chain, key = plane.chain, f"dampers[{index}].elevation"
    node, rise = chain.nearest_node(damper.elevation, key)
    if node < chain.ground + plane.supports.clamped:
        raise InputError(f"{key} is {damper.elevation:g} m, where the ground holds the structure. Place it higher.")
    return node, np.array([1.0, rise, 0.0])[: plane.freedoms]


def skew_inertia(turbine: Turbine, chain: Chain, planes: Sequence[Plane]) -> list[Attachment]:
    """The rotor's products of inertia that join nodding (about y) to rolling (about −x) and to yaw (about z)."""
    if not any(turbine.products_of_inertia[::2]):
        return []
    mass, (with_rolling, _, with_yaw) = np.zeros((5, 5)), turbine.products_of_inertia
    mass[1, 3:] = mass[3:, 1] = -with_rolling, with_yaw
    damping = np.sqrt(np.prod([max(plane.rayleigh[0], 0.0) for plane in planes])) * mass
    return [Attachment(chain.nodes - 1, DIRECTIONS, mass, damping, 0 * mass)]
