"""The rotor as an attachment on the top node: its blades' modes, its shaft, and the air on it while it runs.

The planes already hold the rigid rotor. A blade's point moves by u = N x, where x holds the top node's freedoms, the
blades' modes relative to the hub, and any twist of the shaft. So the attachment adds Σ m NᵀN less its rigid part.

While the rotor runs, a mode of the blade at azimuth ψ is q₀ + q_c cos ψ + q_s sin ψ. The matrices are then constant
for three blades or more (Coleman's transformation), and are found as averages over a turn.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.linalg import block_diag

from simcore.arrays import Array
from simcore.case.structure.rotor import Rotor
from simcore.structure.attachments import Attachment
from simcore.structure.blade_modes import BladeModes, blade_modes
from simcore.structure.matrices import DIRECTIONS
from simcore.structure.plane import Plane
from simcore.structure.rotor_geometry import (
    ROTATIONS,
    TURN,
    blade_axes,
    blade_points,
    carried_by_top,
    parked_azimuths,
    shaft_axis,
    turned_by_top,
)

_TOP = 5  # freedoms of the top node, with twist


class RotorAir(NamedTuple):
    """The air's force on the strips of one running blade, at each azimuth of `TURN`."""

    radius: Array  # [strip], m
    force: Array  # [azimuth, strip, p or q], N
    slopes: Array  # [azimuth, strip, force axis, flow axis], N per m/s


@dataclass(frozen=True, eq=False)
class BladeMotion:
    """N of the module's equation, for a blade at each of `azimuths`."""

    rotor: Rotor
    modes: BladeModes | None  # None for rigid blades
    hub_rise: float
    azimuths: Array
    shares: Array  # [value or rate or second rate in time, azimuth, coordinate]: a blade's part in each coordinate

    @property
    def weight(self) -> float:
        """The blades that each azimuth stands for."""
        return self.rotor.blades / len(self.azimuths)

    @property
    def twists_shaft(self) -> bool:
        return self.rotor.shaft != "locked"

    def modal(self, values: Array, rate: int = 0) -> Array:
        """From [..., mode] of one blade to [azimuth, ..., freedom], or to its first or second `rate` in time."""
        spread = np.einsum("kc,...m->k...cm", self.shares[rate], values)
        spread = spread.reshape(*spread.shape[:-2], -1)
        return np.pad(spread, [(0, 0)] * (spread.ndim - 1) + [(_TOP, int(self.twists_shaft))])

    def bending(self, radius: Array, rate: int = 0) -> Array:
        """The part of N that bends the blade, or that part's `rate` as the blade sees it."""
        shapes = np.zeros((len(radius), 2, 0)) if self.modes is None else self.modes.at(radius)
        return np.einsum("kax,kran->krxn", blade_axes(self.rotor, self.azimuths)[1], self.modal(shapes, rate))

    def __call__(self, radius: Array) -> Array:
        """[azimuth, radius, xyz, freedom]."""
        motion, points = self.bending(radius), blade_points(self.rotor, self.azimuths, radius, self.hub_rise)
        motion[..., :_TOP] = carried_by_top(points)
        if self.twists_shaft:
            motion[..., -1] = np.cross(shaft_axis(self.rotor), points - [-self.rotor.overhang, 0.0, self.hub_rise])
        return motion

    def across(self, motion: Array) -> Array:
        """A motion in the sections' axes, [azimuth, radius, p or q, freedom]."""
        return np.einsum("kax,krxn->kran", blade_axes(self.rotor, self.azimuths)[1], motion)

    def summed(self, masses: Array, left: Array, right: Array) -> Array:
        """Σ m leftᵀ right over all the blades."""
        return self.weight * np.tensordot(left * masses[:, None, None], right, ([0, 1, 2], [0, 1, 2]))


@dataclass(frozen=True, eq=False, kw_only=True)
class RotorAttachment(Attachment):
    motion: BladeMotion
    steady_load: Array  # of the air and the rotation, on its freedoms
    shaft_follows: Array | None = None  # the angle of a free shaft per unit of each freedom

    def moved(self, radius: Array) -> Array:
        """The motion of flexible blades per unit of its freedoms, [blade, radius, xyz, freedom]."""
        return _on_kept_freedoms(self.motion(radius), self.shaft_follows)


def rotor_attachment(
    rotor: Rotor, planes: Sequence[Plane], pitch_degrees: float, speed: float | None = None, air: RotorAir | None = None
) -> RotorAttachment:
    """A parked rotor, or one that turns at `speed` rad/s, in still air unless `air` is given."""
    chain, modes = planes[0].chain, blade_modes(rotor, pitch_degrees) if rotor.flexible else None
    if speed is None:
        azimuths, shares = parked_azimuths(rotor), np.multiply.outer([1.0, 0.0, 0.0], np.eye(rotor.blades))
    else:
        azimuths, shares = TURN, _whirling_shares(rotor.blades, speed)
    motion = BladeMotion(rotor, modes, chain.top.hub_rise, azimuths, shares)
    size = motion(np.zeros(1)).shape[-1]
    (mass, damping, stiffness, turning), load = np.zeros((4, size, size)), np.zeros(size)
    kinds: tuple[str, ...] = ()
    reach: tuple[float, ...] = ()
    gauges, follows = {}, None
    if modes is not None:
        mass, gauge = _mass(motion, modes), _root_moments(motion, modes)
        kinds = modes.kinds * shares.shape[-1]
        reach = tuple(np.outer(np.abs(shares[0]).max(axis=0), np.linalg.norm(modes.shapes, axis=1).max(axis=0)).flat)
        if rotor.shaft == "free":
            # Nothing but inertia turns it, so its angle follows the other freedoms and is condensed exactly.
            follows, size = -mass[-1, :-1] / mass[-1, -1], size - 1
            mass = _on_kept_freedoms(mass[:-1], follows)
        elif rotor.shaft == "spring":
            kinds, reach = (*kinds, "drivetrain"), (*reach, float(modes.radius[-1]))
        damping, stiffness, turning = _elastic_terms(motion, modes, planes, mass)
        gauges["blade_root_moment"] = _on_kept_freedoms(gauge, follows)
    if modes is not None and speed:
        gyroscopic, stiffening, whirling, load = _rotation_terms(motion, modes, speed)
        damping, stiffness, turning = damping + gyroscopic, stiffness + stiffening, turning + whirling
    elif speed and rotor.blade is not None:
        damping = _rigid_gyroscopic(motion, blade_modes(rotor, pitch_degrees), speed)
    if air is not None:
        moved, drifting = motion.across(motion(air.radius)), motion.across(motion.bending(air.radius, 1))
        resisted, each = air.slopes.swapaxes(-1, -2) @ moved, np.ones(len(air.radius))
        damping, turning = (
            damping + motion.summed(each, resisted, moved),
            turning + motion.summed(each, resisted, drifting),
        )
        load = load + motion.summed(each, moved, air.force[..., None])[:, 0]
    kept = np.delete(np.arange(size), [] if planes[-1].freedoms == 3 else [_TOP - 1])
    mass, damping, stiffness, turning = (matrix[np.ix_(kept, kept)] for matrix in (mass, damping, stiffness, turning))
    return RotorAttachment(
        chain.nodes - 1, DIRECTIONS, mass, damping, stiffness + turning, kinds, reach, gauges,
        turning_stiffness=turning, motion=motion, steady_load=load[kept], shaft_follows=follows,
    )  # fmt: skip


def _whirling_shares(blades: int, speed: float) -> Array:
    """(1, √2 cos ψ, √2 sin ψ)/√blades, which keeps the modes' masses at 1, and its two rates in time."""
    cyclic = [np.sqrt(2) * (1j * speed) ** rate * np.exp(1j * TURN) for rate in range(3)]
    rows = [np.column_stack((np.full(len(TURN), rate == 0), z.real, z.imag)) for rate, z in enumerate(cyclic)]
    return np.array(rows) / np.sqrt(blades)


def _mass(motion: BladeMotion, modes: BladeModes) -> Array:
    """The planes hold the rigid blades averaged over a turn, which differs from the real ones for fewer than three."""
    rotor, moved = motion.rotor, motion(modes.radius)
    mass = motion.summed(modes.mass, moved, moved)
    rigid = carried_by_top(blade_points(rotor, TURN, modes.radius, motion.hub_rise))
    mass[:_TOP, :_TOP] -= np.einsum("r,krxi,krxj->ij", modes.mass * rotor.blades / len(TURN), rigid, rigid)
    if motion.twists_shaft:
        x, _, z = rotor.hub_inertia * shaft_axis(rotor)
        mass[-1, ROTATIONS[1:]] = mass[ROTATIONS[1:], -1] = mass[-1, ROTATIONS[1:]] + [-x, z]
        mass[-1, -1] += rotor.hub_inertia + rotor.generator_inertia * (rotor.shaft == "free")
    scale = np.sqrt(np.append(np.full(_TOP, modes.mass @ modes.radius**2), np.diag(mass)[_TOP:]))
    return np.where(np.abs(mass) > 1e-13 * np.outer(scale, scale), mass, 0.0)  # rounding would cost time in each step


def _on_kept_freedoms(values: Array, shaft_follows: Array | None) -> Array:
    """From [..., freedom] with a free shaft's angle last, to the freedoms without it."""
    return values if shaft_follows is None else values[..., :-1] + values[..., -1:] * shaft_follows


def lent_rayleigh(planes: Sequence[Plane]) -> Array:
    """The Rayleigh factors of blades and a shaft without damping of their own. No concrete segment adds to them."""
    return np.maximum([plane.steel_rayleigh for plane in planes], 0.0).mean(axis=0)


def _elastic_terms(motion: BladeMotion, modes: BladeModes, planes: Sequence[Plane], mass: Array) -> Array:
    """Damping, stiffness, and the stiffness that a blade's damping becomes in the fixed frame.

    The mass term is scaled by the root of each freedom's factor on either side, so that the damping stays positive
    although the factors of the planes and the blades differ.
    """
    rotor, size, count = motion.rotor, len(mass), motion.shares.shape[-1]
    on_mass = np.maximum([plane.rayleigh[0] for plane in planes], 0.0)
    (lent_on_mass, on_stiffness), ratio = lent_rayleigh(planes), rotor.blade.damping if rotor.blade else None
    blade_on_mass = lent_on_mass if ratio is None else 0.0
    dashpots = on_stiffness * modes.omegas**2 if ratio is None else 2 * ratio * modes.omegas
    roots = np.sqrt(np.append(np.repeat(on_mass, (2, 3)), np.full(size - _TOP, blade_on_mass)))
    terms, bent = np.zeros((3, size, size)), slice(_TOP, _TOP + count * len(dashpots))
    terms[0] = np.outer(roots, roots) * mass
    terms[0, bent, bent] += np.kron(np.eye(count), np.diag(dashpots))
    terms[1, bent, bent] = np.kron(np.eye(count), np.diag(modes.omegas**2))
    terms[2, bent, bent] = np.kron(
        motion.weight * motion.shares[0].T @ motion.shares[1], np.diag(dashpots + blade_on_mass)
    )
    if rotor.shaft == "spring":
        spring, dashpot = rotor.drivetrain_stiffness or 0.0, rotor.drivetrain_damping
        terms[0, -1, -1] += on_stiffness * spring if dashpot is None else dashpot
        terms[1, -1, -1] = spring
    return terms


def _velocity(motion: BladeMotion, radius: Array, speed: float) -> Array:
    """Ω × r, [azimuth, radius, xyz]."""
    along = blade_axes(motion.rotor, motion.azimuths)[0][:, None] * radius[:, None]
    return np.cross(speed * shaft_axis(motion.rotor), along)


def _rigid_gyroscopic(motion: BladeMotion, blade: BladeModes, speed: float) -> Array:
    """The term 2 α̇ × (Ω × r) of `_rotation_terms`, by which nodding twists the tower. Only the blade's mass counts."""
    return motion.summed(blade.mass, motion(blade.radius), 2 * turned_by_top(_velocity(motion, blade.radius, speed)))


def _rotation_terms(motion: BladeMotion, modes: BladeModes, speed: float) -> tuple[Array, Array, Array, Array]:
    """Gyroscopic damping, centrifugal stiffening, the remaining stiffness, and the steady centrifugal load.

    With w the bending and a dot its rate as the blade sees it, a point at r from the apex accelerates by
    N ẍ + 2 α̇ × (Ω × r) + ẅ + 2 Ω × ẇ + Ω × (Ω × w) + Ω × (Ω × r), where α is the hub's rotation.
    """
    rotor, radius, shaft = motion.rotor, modes.radius, shaft_axis(motion.rotor)
    spin = speed * np.cross(shaft, np.eye(3)).T  # Ω × as a matrix
    moved, (bent, rate, second_rate) = motion(radius), (motion.bending(radius, order) for order in range(3))

    def turned(vectors: Array) -> Array:
        """α × vector per unit of each freedom."""
        turning = np.zeros_like(moved)
        turning[..., :_TOP] = turned_by_top(vectors)
        if motion.twists_shaft:
            turning[..., -1] = np.cross(shaft, vectors)
        return turning

    velocity = _velocity(motion, radius, speed)
    inward = velocity @ spin.T
    gyroscopic = motion.summed(modes.mass, moved, 2 * (turned(velocity) + rate + spin @ bent))
    whirling = motion.summed(modes.mass, moved, second_rate + 2 * spin @ rate + spin @ spin @ bent)
    whirling -= motion.summed(modes.mass, turned(inward), bent)  # the centrifugal force acts on the bent blade
    tension = (speed * np.cos(np.radians(rotor.cone_degrees))) ** 2 * modes.centrifugal_stiffness()
    stiffening = block_diag(np.zeros((_TOP, _TOP)), *[tension] * 3, np.zeros((int(motion.twists_shaft),) * 2))
    return gyroscopic, stiffening, whirling, -motion.summed(modes.mass, bent, inward[..., None])[:, 0]


def _root_moments(motion: BladeMotion, modes: BladeModes) -> Array:
    """The gauge of the two bending moments at each blade's root: the modes' elastic moments, and as a static
    correction the inertia of the mass that the modes miss."""
    arm = modes.mass * (modes.radius - modes.radius[0])
    per_mode = np.tensordot(arm, modes.shapes, 1)  # [p or q, mode]
    carried = motion.across(motion(modes.radius) - motion.bending(modes.radius))
    captured = np.einsum("am,r,rbm,krbn->kan", per_mode, modes.mass, modes.shapes, carried, optimize=True)
    elastic = motion.modal(per_mode * modes.omegas**2)
    return np.stack((elastic, 0 * elastic, captured - np.einsum("r,kran->kan", arm, carried)))


def rotor_of(attachments: Sequence[Attachment]) -> RotorAttachment | None:
    return next((body for body in attachments if isinstance(body, RotorAttachment)), None)
