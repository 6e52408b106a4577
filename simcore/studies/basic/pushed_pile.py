"""A pile on p-y springs under one horizontal force, taken statically from load to load."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from simcore.arrays import Array
from simcore.case.model import Case
from simcore.case.structure.foundation import Monopile
from simcore.case.structure.tower import Damping
from simcore.dynamics.soil_statics import SoilStatics, SpringState
from simcore.soil.p_y import SAND_KNOTS, pile_curves
from simcore.soil.pile import Shaft, Springs, pile_member
from simcore.structure.chain import build_chain
from simcore.structure.matrices import ROTATION, TRANSLATION
from simcore.structure.plane import build_plane
from simcore.structure.steady import static_response
from simcore.structure.system import System

_REFINEMENT = 4  # on the mesh of time histories; near capacity, the deflection is sensitive to it
_INCREMENTS = 20  # from zero to the larger of two successive loads
_FINEST = 1e-3  # of an increment, to which the load of a collapse is narrowed


class Position(NamedTuple):
    """Profiles run from the seabed down."""

    load: float
    displacement: Array
    rotation: Array
    moment: Array
    reaction: Array  # N on each node


class PushedPile:
    def __init__(self, case: Case, pile: Monopile, height: float) -> None:
        self.height, self.chain = height, build_chain(case, pile_member(case, pile, None, _REFINEMENT))
        self.curves = curves = pile_curves(pile.p_y, Shaft.of(self.chain), 2 * SAND_KNOTS)
        supports = Springs.horizontal(curves.initial_stiffness, 0 * curves.depths).on(self.chain)
        gravity = case.analysis.geometry != "linear"
        self.plane = build_plane(
            self.chain, supports, Damping(ratios=(0, 0)), "fore-aft", gravity=gravity, mode_count=1
        )
        system, unit_load = System((self.plane,)), np.zeros(self.plane.free.shape)
        # The force acts on the next node up, or on the top, with the moment that puts it at its own height.
        node = int(np.clip(np.searchsorted(self.chain.elevation, height), self.chain.ground + 1, self.chain.nodes - 1))
        unit_load[node] = 1.0, height - self.chain.elevation[node]
        self.per_unit_load, self.statics = static_response(system, unit_load.ravel()), SoilStatics(system, curves)
        self.load, self.state = 0.0, SpringState.unloaded(curves, 1)

    @property
    def capacity(self) -> float:
        """The load in N at which the pile turns as a rigid body, with the soil at capacity on both sides of a pivot.

        H = min over the pivot's depth d of Σ Pᵢ |zᵢ − d| / (height + d). Self-weight can only lower it.
        """
        depths, strengths = self.curves.depths, self.curves.capacity
        pivots = depths[depths + self.height > 0]
        return float(
            min((np.abs(pivots[:, None] - depths) @ strengths / (self.height + pivots)).min(), strengths.sum())
        )

    def push_to(self, target: float) -> Iterator[Position]:
        """Each position on the way. `load` is short of the target afterwards if the pile gave way."""
        first = step = max(abs(target), abs(self.load)) / _INCREMENTS
        while step >= _FINEST * first:
            load = target if abs(target - self.load) <= 1.001 * step else self.load + np.sign(target - self.load) * step
            if (balanced := self.statics.equilibrium(load * self.per_unit_load, self.state)) is None:
                step /= 2
                continue
            self.load, self.state = float(load), balanced[1]
            nodal, embedded = balanced[0].reshape(self.plane.free.shape), slice(self.chain.ground, None, -1)
            moment, reaction = (
                self.plane.section_forces(nodal)[embedded, ROTATION],
                self.state.forces(self.curves)[:, 0],
            )
            yield Position(self.load, nodal[embedded, TRANSLATION], nodal[embedded, ROTATION], moment, reaction)
            if load == target:
                return
