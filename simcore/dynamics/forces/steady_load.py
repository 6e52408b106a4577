"""A load that never changes, such as a running rotor's thrust. A run starts from the deflection under it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from simcore.arrays import Array
from simcore.dynamics.newmark import LOAD, State, entries
from simcore.dynamics.runs import Load
from simcore.dynamics.time_loop import LaneLoad
from simcore.numerics.lanes import lane_array, load, part, store, zeros
from simcore.structure.steady import static_response
from simcore.structure.system import System


@dataclass(frozen=True, eq=False)
class SteadyLoad(Load):
    forces: Array  # N and N·m on each freedom of the system
    name = "the steady load of [operation], or of an overhang on supports that yield or lift"

    @classmethod
    def on_lanes(cls, loads: Sequence[Self], system: System) -> LaneLoad:
        return _SteadyLanes(np.column_stack([one.forces for one in loads]), system)


class _Steady(NamedTuple):
    values: Array  # [1, column, 1, lane]
    targets: Array  # entries of the flat state

    def add_load(self, state: State, time: float) -> None:
        one = part(zeros(state.groups), 0)
        for column in range(len(self.targets)):
            target = self.targets[column]
            store(state.flat, 0, target, load(state.flat, 0, target, one) + load(self.values, 0, column, one))


class _SteadyLanes(LaneLoad):
    def __init__(self, forces: Array, system: System) -> None:
        self.forces, loaded = forces, np.flatnonzero(forces.any(axis=1))
        nodes = np.minimum(loaded // system.width, system.chain.nodes - 1)
        self.nodes = range(nodes.min(initial=system.chain.nodes - 1), system.chain.nodes)
        self.steady = _Steady(lane_array(1, len(loaded), 1), entries(system, LOAD)[loaded].astype(np.uint64))
        self.steady.values[0, :, 0, : forces.shape[1]] = forces[loaded]

    def force(self, start: float, stop: float) -> _Steady:
        return self.steady

    def starting_motion(self, system: System, lane: int) -> tuple[Array, float]:
        return static_response(system, self.forces[:, lane]), 0.0
