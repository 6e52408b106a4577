"""A lifting footing as a force in the time loop.

The system is factored once, on the full rocking spring K. The relief g = Kθ − M(θ) goes on the right-hand side. The
footing's response to a unit moment is known, so g follows from one trial solve without touching the chain again.
"""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from scipy.sparse.linalg import spsolve

from simcore.arrays import Array
from simcore.dynamics.forces.hysteresis import COLLAPSE
from simcore.dynamics.newmark import DISPLACEMENT, LOAD, State
from simcore.dynamics.runs import Load
from simcore.dynamics.time_loop import LaneLoad, TimeLoop
from simcore.errors import ConvergenceError
from simcore.numerics.compiled import inlined
from simcore.soil.bed import Bed
from simcore.structure.matrices import ROTATION
from simcore.structure.system import System

MAX_SWEEPS = 50
_MAX_ITERATIONS = 100_000  # of the footing alone, which take nanoseconds each
_TOLERANCE = 1e-7  # of the moment at lift-off

# The numbers of each lane. The flexibility and the relief have one for each plane.
_FLEXIBILITY, _RELIEF, _STIFFNESS, _LIFT_OFF, _CONTACT, _LEAST_CONTACT, _PEAK_ROTATION, _FAILED_AT = 0, 2, *range(4, 10)


@dataclass(frozen=True, eq=False)
class Uplift(Load):
    bed: Bed
    name = "foundation.uplift"
    longest_step = 0.0025

    @property
    def batch_key(self) -> Hashable:
        return self.bed

    @classmethod
    def on_lanes(cls, loads: Sequence[Self], system: System) -> LaneLoad:
        return _UpliftLanes(loads[0].bed, len(loads), system)


class _Footing(NamedTuple):
    law: Array  # as `Bed.law`
    is_round: bool
    rotations: Array  # the place of each plane's rotation among a node's freedoms
    lanes: Array  # [lane, number]

    def add_load(self, state: State, time: float) -> None:
        for lane in range(len(self.lanes)):
            for plane in range(len(self.rotations)):
                relief, freedom = self.lanes[lane, _RELIEF + plane], self.rotations[plane]
                state.rows[LOAD, 0, freedom, lane] += relief
                state.rows[LOAD, -1, freedom, lane] = relief

    def correct(self, state: State, time: float, sweep: int) -> bool:
        has_changed = False
        for lane in range(len(self.lanes)):
            if self.lanes[lane, _FAILED_AT] == np.inf:
                x, y = _rotation(self, state, lane)
                iterations = _balance(self.law, self.is_round, self.lanes[lane], x, y)
                if iterations == _MAX_ITERATIONS or (iterations and sweep == MAX_SWEEPS - 1):
                    self.lanes[lane, _FAILED_AT] = time
                has_changed |= iterations > 0
        return has_changed

    def commit(self, state: State, time: float) -> None:
        for lane in range(len(self.lanes) if time > 0 else 0):
            numbers, (x, y) = self.lanes[lane], _rotation(self, state, lane)
            numbers[_LEAST_CONTACT] = min(numbers[_LEAST_CONTACT], numbers[_CONTACT])
            numbers[_PEAK_ROTATION] = max(numbers[_PEAK_ROTATION], np.sqrt(x * x + y * y))


@inlined
def _rotation(footing: _Footing, state: State, lane: int) -> tuple[float, float]:
    x, y = (
        state.rows[DISPLACEMENT, 0, footing.rotations[0], lane],
        state.rows[DISPLACEMENT, 0, footing.rotations[-1], lane],
    )
    return x, y if len(footing.rotations) == 2 else 0.0


@inlined
def _balance(law: Array, is_round: bool, numbers: Array, x: float, y: float) -> int:
    """Renew a lane's relief, under which the footing had the rotations x and y. Returns the iterations needed."""
    stiffness, lift_off = numbers[_STIFFNESS], numbers[_LIFT_OFF]
    for iteration in range(_MAX_ITERATIONS):
        size = np.sqrt(x * x + y * y) if is_round else abs(x) + abs(y)
        if not size < COLLAPSE:
            break
        relief_x, relief_y, contact = 0.0, 0.0, 1.0
        if size > lift_off:
            row = abs(y) / (abs(x) + abs(y)) * (law.shape[0] - 1)
            column = np.sqrt(lift_off / size) * (law.shape[1] - 1)
            i, j = min(int(row), law.shape[0] - 2), min(int(column), law.shape[1] - 2)
            factor_x, factor_y, contact = 0.0, 0.0, 0.0
            for corner in range(4):
                near_i, near_j = i + corner // 2, j + corner % 2
                weight = (1 - abs(row - near_i)) * (1 - abs(column - near_j))
                factor_x += weight * law[near_i, near_j, 0]
                factor_y += weight * law[near_i, near_j, 1]
                contact += weight * law[near_i, near_j, 2]
            relief_x = stiffness * x * (1 - factor_x * lift_off / size)
            relief_y = stiffness * y * (1 - factor_y * lift_off / size)
        change_x, change_y = relief_x - numbers[_RELIEF], relief_y - numbers[_RELIEF + 1]
        numbers[_CONTACT] = contact
        # Once it iterates it goes further, so that the next solve of the chain passes at once.
        if abs(change_x) + abs(change_y) <= _TOLERANCE * stiffness * lift_off * (0.1 if iteration else 1.0):
            return iteration
        numbers[_RELIEF], numbers[_RELIEF + 1] = relief_x, relief_y
        x, y = x + numbers[_FLEXIBILITY] * change_x, y + numbers[_FLEXIBILITY + 1] * change_y
    return _MAX_ITERATIONS


class _UpliftLanes(LaneLoad):
    nodes = range(1)
    sweeps = MAX_SWEEPS

    def __init__(self, bed: Bed, count: int, system: System) -> None:
        rotations = np.array([system.index(way)[0, ROTATION] for way in system.directions])
        self.bed, self.footing = bed, _Footing(bed.law, bed.is_round, rotations, np.zeros((count, _FAILED_AT + 1)))
        self.footing.lanes[:, [_LEAST_CONTACT, _FAILED_AT]] = 1.0, np.inf

    def force(self, start: float, stop: float) -> _Footing:
        return self.footing

    def settle(self, loop: TimeLoop) -> None:
        rotations, scheme = self.footing.rotations, loop.model.scheme
        planes = np.arange(len(rotations))
        for lane, (system, numbers) in enumerate(zip(loop.factored_systems, self.footing.lanes, strict=True)):
            numbers[_STIFFNESS] = system.planes[0].supports.stiffness[0, ROTATION]
            numbers[_LIFT_OFF] = self.bed.lift_off_moment / numbers[_STIFFNESS]
            if (displacement := loop.motion(lane)[0]).any():
                influence = self._influence(system, 0.0, 0.0)
                numbers[_FLEXIBILITY + planes] = influence[rotations, planes]
                x, y = np.append(displacement[rotations], 0.0)[:2]
                if _balance.py_func(self.footing.law, self.bed.is_round, numbers, x, y) == _MAX_ITERATIONS:
                    raise ConvergenceError(
                        "The steady load of the wind, rotor or current overturns the footing: there is no static "
                        "equilibrium. Check foundation.mass and the footing's size."
                    )
                displacement += influence @ numbers[_RELIEF + planes]
                loop.state.rows[LOAD, -1, rotations, lane] = numbers[_RELIEF + planes]
            numbers[_FLEXIBILITY + planes] = self._influence(system, scheme.w_u, scheme.p_u)[rotations, planes]

    def _influence(self, system: System, on_damping: float, on_mass: float) -> Array:
        """Displacements [freedom, plane] under a unit moment on the footing."""
        matrix, free = (
            system.stiffness + on_damping * system.damping + on_mass * system.mass,
            np.flatnonzero(system.free),
        )
        influence = np.zeros((system.size, len(system.planes)))
        moments = (free[:, None] == self.footing.rotations).astype(float)
        influence[free] = spsolve(matrix[free][:, free].tocsc(), moments).reshape(len(free), -1)
        return influence

    def readings(self, loop: TimeLoop, lane: int) -> dict[str, Array]:
        numbers = self.footing.lanes[lane]
        return {"contact_ratio": numbers[_LEAST_CONTACT], "footing_rotation": numbers[_PEAK_ROTATION]}

    def check(self, names: Sequence[str], overflowed: bool) -> None:
        for name, time in zip(names, self.footing.lanes[:, _FAILED_AT], strict=False):
            if name and np.isfinite(time):
                raise ConvergenceError(
                    f"{name}: no equilibrium at {time:.3f} s{' (in the lead-in)' if time < 0 else ''}: the footing "
                    "overturns. Check foundation.mass, the footing's size and the units of the loads."
                )
