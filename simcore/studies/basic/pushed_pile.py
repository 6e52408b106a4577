"""A pile on p-y springs under one horizontal force, taken statically from load to load."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from simcore.arrays import Array
from simcore.case.model import Case
from simcore.case.structure.foundation import Monopile
from simcore.case.structure.tower import Damping
from simcore.dynamics.soil_statics import SoilStatics, SpringState
from simcore.soil.p_y import SAND_KNOTS, pile_curves
from simcore.soil.pile import Shaft, Springs, pile_member
from simcore.structure.chain import Chain, build_chain
from simcore.structure.plane import Plane, build_plane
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
    shear: Array
    reaction: Array  # N on each node


class PushedPile:
    def __init__(self, case: Case, pile: Monopile, height: float, weight_factor: float = 1.0) -> None:
        self.height = height
        self.chain = _heavier(build_chain(case, pile_member(case, pile, None, _REFINEMENT)), weight_factor)
        self.curves = curves = pile_curves(pile.p_y, Shaft.of(self.chain), 2 * SAND_KNOTS, pile.scour or 0.0)
        supports = Springs.horizontal(curves.initial_stiffness, 0 * curves.depths).on(self.chain)
        gravity = case.analysis.geometry != "linear"
        self.plane = build_plane(
            self.chain, supports, Damping(ratios=(0, 0)), "fore-aft", gravity=gravity, mode_count=1
        )
        self.per_unit_load, self.per_unit_moment = unit_responses(self.plane, height)
        self.statics = SoilStatics(System((self.plane,)), curves)
        self.load, self.state = 0.0, SpringState.unloaded(curves, 1)

    @property
    def capacity(self) -> float:
        """The force in N that the soil holds at most. Self-weight can only lower it."""
        return 1 / self.curves.plastic_utilisation(1.0, self.height)[0]

    def balance(self, load: float, moment: float, start: SpringState) -> tuple[Position, SpringState] | None:
        """Under the force and a further moment, from the springs' state `start`. None if there is no equilibrium."""
        balanced = self.statics.equilibrium(load * self.per_unit_load + moment * self.per_unit_moment, start)
        if balanced is None:
            return None
        nodal, embedded = balanced[0].reshape(self.plane.free.shape), slice(self.chain.ground, None, -1)
        displacement, rotation = nodal[embedded].T
        shear, bending = self.plane.section_forces(nodal)[embedded].T
        reaction = balanced[1].forces(self.curves)[:, 0]
        return Position(float(load), displacement, rotation, bending, shear, reaction), balanced[1]

    def push_to(self, target: float) -> Iterator[Position]:
        """Each position on the way. `load` is short of the target afterwards if the pile gave way."""
        first = step = max(abs(target), abs(self.load)) / _INCREMENTS
        while step >= _FINEST * first:
            load = target if abs(target - self.load) <= 1.001 * step else self.load + np.sign(target - self.load) * step
            if (balanced := self.balance(load, 0.0, self.state)) is None:
                step /= 2
                continue
            self.load, self.state = float(load), balanced[1]
            yield balanced[0]
            if load == target:
                return


def unit_responses(plane: Plane, height: float) -> Array:
    """The linear displacements [2, freedom] under a unit force at this height above the seabed, and a unit moment."""
    chain, loads = plane.chain, np.zeros((2, *plane.free.shape))
    # The force acts on the next node up, or on the top, with the moment that puts it at its own height.
    node = int(np.clip(np.searchsorted(chain.elevation, height), chain.ground + 1, chain.nodes - 1))
    loads[:, node] = (1.0, height - chain.elevation[node]), (0.0, 1.0)
    return static_response(System((plane,)), loads.reshape(2, -1))


def _heavier(chain: Chain, factor: float) -> Chain:
    top = replace(chain.top, mass=factor * chain.top.mass)
    return replace(chain, mass=factor * chain.mass, damper_mass=factor * chain.damper_mass, top=top)
