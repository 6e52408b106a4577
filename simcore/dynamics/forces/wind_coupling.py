"""How the strips of a storm push on the structure and move with it."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.sparse import csr_array

from simcore.arrays import Array
from simcore.loads.aerodynamics import Strips
from simcore.loads.galloping import Stability, stability
from simcore.loads.storm import Storm
from simcore.structure.chain import Chain, lumped
from simcore.structure.matrices import ROTATION, TRANSLATION, TWIST
from simcore.structure.rotor import rotor_of
from simcore.structure.system import System
from simcore.structure.tridiagonal import Tridiagonal


@dataclass(frozen=True, eq=False)
class Levers:
    """Each is [strip, p or q, freedom] of a system with both planes."""

    pushed: Array  # the load on each freedom per unit of a strip's force
    moved: Array  # a strip's velocity per unit of each freedom's
    shares: Array  # [strip, node]: the part of each strip that a node takes
    bends: Array  # [strip]: whether it lies on a flexible blade

    def dashpots(self, strengths: Array, slopes: Array, system: System) -> csr_array:
        """A dashpot of these `strengths` (N·s/m) on each strip, lumped at the nodes and in each plane.

        A flexible blade is so light that a dashpot which is too strong would act as mass, so it takes its `slopes`.
        """
        lumped_on = (self.shares != 0) & ~self.bends[:, None]
        weights = np.divide(strengths[:, None], self.shares, out=np.zeros_like(self.shares), where=lumped_on)
        on_blades = self.moved[self.bends]
        total = csr_array(np.tensordot(on_blades, slopes[self.bends] @ on_blades, ([0, 1], [0, 1])))
        for index in map(system.index, system.directions):
            blocks = np.einsum("sn,sanf,sang->nfg", weights, self.moved[..., index], self.moved[..., index])
            total += Tridiagonal.of_nodes(blocks).sparse(index, system.size)
        return total


@lru_cache(maxsize=8)
def strip_levers(strips: Strips, system: System) -> Levers:
    """The nacelle and rigid blades move with the top node. Only a tower that twists takes a torque."""
    chain = system.chain
    shares = np.zeros((len(strips), chain.nodes))
    shares[~strips.on_tube, -1] = 1.0
    shares[strips.on_tube] = [_nodal_shares(chain, *span) for span in strips.span[strips.on_tube]]
    arm = np.where(strips.on_tube[:, None], 0.0, strips.position - [0.0, 0.0, chain.elevation[-1]])
    hub_arm = np.where(strips.on_tube[:, None], 0.0, [0.0, 0.0, chain.top.hub_rise])
    pushed, moved = np.zeros((2, len(strips), 2, system.size))
    for axis, inertia in enumerate((chain.top.nodding_inertia, chain.top.roll_inertia)):
        index = system.index(system.directions[axis])
        # A rotor given no inertia is a point mass. Its blades follow the hub, since the wind would else flap them.
        for levers, offset in ((pushed, arm), (moved, arm if inertia else hub_arm)):
            turning = strips.axes[..., axis] * offset[:, 2:] - strips.axes[..., 2] * offset[:, axis, None]
            levers[..., index[:, TRANSLATION]] = strips.axes[..., axis, None] * shares[:, None]
            levers[..., index[:, ROTATION]] = turning[..., None] * shares[:, None]
    if (twist := system.index(system.directions[-1])[-1, TWIST:]).size:
        pushed[..., twist] = np.cross(arm[:, None], strips.axes)[..., 2:]
        moved[..., twist] = pushed[..., twist] * bool(chain.top.yaw_inertia)
    bends = np.zeros(len(strips), dtype=bool)
    if (rotor := rotor_of(system.attachments)) is not None and rotor.motion.modes is not None:
        bends, freedoms = strips.on_blade, system.freedoms_of(rotor)
        across = rotor.motion.across(rotor.moved(strips.radius[bends].reshape(rotor.motion.rotor.blades, -1)[0]))
        for levers in (pushed, moved):
            levers[np.ix_(bends, np.arange(2), freedoms)] = across.reshape(-1, 2, len(freedoms))
    return Levers(pushed, moved, shares, bends)


def _nodal_shares(chain: Chain, low: float, high: float) -> Array:
    """A uniform load between two elevations, spread over the nodes so that their moments are exact."""
    ends = np.clip(chain.elevation, low, high)
    covered = np.diff(ends) / (high - low)
    upward = covered * (((ends[:-1] + ends[1:]) / 2 - chain.elevation[:-1]) / chain.lengths - 0.5)
    return lumped(covered) + np.insert(upward, 0, 0.0) - np.append(upward, 0.0)


def beam_stability(storm: Storm, system: System) -> Stability:
    """The stability of all the computed modes of both planes together."""
    levers, (omegas, shapes) = strip_levers(storm.strips, system), system.modes
    pushed, moved = (np.moveaxis(lever @ shapes.T, -1, 0) for lever in (levers.pushed, levers.moved))
    return stability(storm, omegas, shapes @ (system.damping @ shapes.T), pushed, moved)
