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
from simcore.structure.matrices import ROTATION, TRANSLATION
from simcore.structure.system import System
from simcore.structure.tridiagonal import Tridiagonal


@dataclass(frozen=True, eq=False)
class Levers:
    """Each is [strip, p or q, freedom] of a system with both planes."""

    pushed: Array  # the load on each freedom per unit of a strip's force
    moved: Array  # a strip's velocity per unit of each freedom's
    shares: Array  # [strip, node]: the part of each strip that a node takes

    def dashpots(self, strengths: Array, system: System) -> csr_array:
        """A dashpot (N·s/m) on each strip, lumped at the nodes and in each plane."""
        weights = np.divide(strengths[:, None], self.shares, out=np.zeros_like(self.shares), where=self.shares != 0)
        total = csr_array((system.size, system.size))
        for index in map(system.index, system.directions):
            blocks = np.einsum("sn,sanf,sang->nfg", weights, self.moved[..., index], self.moved[..., index])
            total += Tridiagonal.of_nodes(blocks).sparse(index, system.size)
        return total


@lru_cache(maxsize=8)
def strip_levers(strips: Strips, system: System) -> Levers:
    """The rotor and nacelle are rigid on the top node. The wind's moment about the vertical is left out."""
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
    return Levers(pushed, moved, shares)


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
