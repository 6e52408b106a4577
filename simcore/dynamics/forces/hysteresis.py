"""p-y springs as a force in the time loop.

The system is factored once, on the springs' first slopes k₀. The relief g = k₀y − p(y) goes on the right-hand side and
is renewed from the last committed state until the forces balance. That is a descent on a convex energy, so it always
converges, but slowly where steps are long and the first slope is steep. Nesterov's momentum, dropped whenever it leads
uphill, cuts the count of solves to about its square root. In two planes, each element slips on a circle.
"""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np

from simcore.arrays import Array
from simcore.dynamics.forces.sampled import Sampled, Series, between_samples, sample_after, series_of
from simcore.dynamics.newmark import DISPLACEMENT, LOAD, State
from simcore.dynamics.runs import Load
from simcore.dynamics.soil_statics import SpringState, statics_of
from simcore.dynamics.time_loop import LaneLoad, TimeLoop
from simcore.errors import ConvergenceError
from simcore.numerics.compiled import inlined
from simcore.numerics.lanes import (
    add_to_translations,
    any_positive,
    group_count,
    lane_array,
    larger,
    load,
    part,
    root,
    smaller,
    store,
    translations,
    where_positive,
    zeros,
)
from simcore.soil.p_y import Curves
from simcore.structure.system import System

MAX_SWEEPS = 2000
TOLERANCE = 1e-5  # of the largest spring force so far, for the unbalanced force at any node
COLLAPSE = 0.3  # rad of tilt, far beyond small rotations
_LOOP_SAMPLES, _LOOP_STEP = 20_000, 0.01  # s: the least time between the points of a hysteresis loop
_LOOP_DEPTHS = (0.1, 0.3, 0.95)  # of the embedment

# Slots of each node: the free field, y and p in the trial, the committed y, and g as applied, as asked for by this
# trial and the one before, and in the last two steps.
_FIELD, _TRIAL, _FORCE, _COMMITTED, _APPLIED, _ASKED, _ASKED_BEFORE, _LAST, _BEFORE_LAST = range(9)
_IS_RUNNING, _LARGEST_FORCE, _FAILED_AT, _RESIDUAL, _DESCENTS = range(5)  # of each lane; forces are squared
_COMMITTED_SIDE, _LOOP_COUNT = range(2)


@dataclass(frozen=True, eq=False)
class FreeField(Sampled):
    """Displacement in m of the springs' far ends. Columns run over the planes of each node, from the seabed down."""


@dataclass(frozen=True, eq=False)
class YieldingSprings(Load):
    curves: Curves
    field: FreeField | None = None
    name = "p-y springs"
    longest_step = 0.0025

    @property
    def duration(self) -> float:
        return self.field.duration if self.field else 0.0

    @property
    def ends_gently(self) -> bool:
        return self.field.ends_gently if self.field else True

    @property
    def batch_key(self) -> Hashable:
        return self.curves, self.field and self.field.dt

    @classmethod
    def on_lanes(cls, loads: Sequence[Self], system: System) -> "SpringLanes":
        return SpringLanes(loads, system)


class _Springs(NamedTuple):
    field: Series  # without samples if every depth moves alike
    initial: Array  # [node from the seabed down]: k₀
    counts: Array  # [node]: elements in use
    elements: Array  # [node × element, stiffness or yield, 1]
    stretch: Array  # [committed or trial in turns, node × element, plane, lane]
    nodes: Array  # [node, slot, plane, lane]
    lanes: Array  # [1, slot, 1, lane]
    counters: Array
    squared_peaks: Array  # [node, y or p, 1, lane]
    loop_nodes: Array
    loop_times: Array  # [sample]
    loops: Array  # [sample, 2 × loop + y or p, plane, lane]

    def begin(self, state: State, time: float) -> None:
        like, nodes, field = translations(zeros(state.groups)), self.nodes, self.field
        sample, fraction = sample_after(time, field.rate)
        for node in range(len(nodes)):
            if len(field.values):
                store(nodes, node, _FIELD, between_samples(field.values, sample - field.first, node, fraction, like))
            store(nodes, node, _APPLIED, 2.0 * load(nodes, node, _LAST, like) - load(nodes, node, _BEFORE_LAST, like))

    def add_load(self, state: State, time: float) -> None:
        zero, nodes = zeros(state.groups), self.nodes
        like = translations(zero)
        for node in range(len(nodes)):
            force = self.initial[node] * load(nodes, node, _FIELD, like) + load(nodes, node, _APPLIED, like)
            row = len(nodes) - 1 - node
            store(state.rows, LOAD, row, add_to_translations(load(state.rows, LOAD, row, zero), force))

    def correct(self, state: State, time: float, sweep: int) -> bool:
        zero, nodes, lanes = zeros(state.groups), self.nodes, self.lanes
        like, one = translations(zero), part(zero, 0)
        residual, descent, largest = one, one, load(lanes, 0, _LARGEST_FORCE, one)
        for node in range(len(nodes)):
            pile = translations(load(state.rows, DISPLACEMENT, len(nodes) - 1 - node, zero))
            y = pile - load(nodes, node, _FIELD, like)
            force = _try_elements(self, node, y - load(nodes, node, _COMMITTED, like), like)
            asked = self.initial[node] * y - force
            unbalanced = asked - load(nodes, node, _APPLIED, like)
            descent += _dot(unbalanced, y - load(nodes, node, _TRIAL, like))
            store(nodes, node, _TRIAL, y)
            store(nodes, node, _ASKED_BEFORE, load(nodes, node, _ASKED, like))
            store(nodes, node, _FORCE, force)
            store(nodes, node, _ASKED, asked)
            residual = larger(residual, _squared(unbalanced))
            largest = larger(largest, _squared(force))
        excess = load(lanes, 0, _IS_RUNNING, one) * (residual - TOLERANCE**2 * largest - 1e-30)
        excess = where_positive(excess, excess, one)
        descents = where_positive(descent, load(lanes, 0, _DESCENTS, one), one) if sweep else one
        store(lanes, 0, _DESCENTS, where_positive(excess, descents + 1.0, one))
        if not any_positive(excess):
            return False
        if sweep == MAX_SWEEPS - 1:
            store(lanes, 0, _RESIDUAL, where_positive(excess, residual, load(lanes, 0, _RESIDUAL, one)))
            _fail(lanes, excess, time)
            return False
        momentum = descents / (descents + 3.0)
        for node in range(len(nodes)):
            asked, applied = load(nodes, node, _ASKED, like), load(nodes, node, _APPLIED, like)
            ahead = asked + momentum * (asked - load(nodes, node, _ASKED_BEFORE, like))
            store(nodes, node, _APPLIED, where_positive(excess, ahead, applied))
        return True

    def commit(self, state: State, time: float) -> None:
        zero, nodes, lanes, peaks = zeros(state.groups), self.nodes, self.lanes, self.squared_peaks
        like, one = translations(zero), part(zero, 0)
        self.counters[_COMMITTED_SIDE] = 1 - self.counters[_COMMITTED_SIDE]
        largest = load(lanes, 0, _LARGEST_FORCE, one)
        for node in range(len(nodes)):
            y, force = load(nodes, node, _TRIAL, like), _squared(load(nodes, node, _FORCE, like))
            store(nodes, node, _COMMITTED, y)
            store(nodes, node, _BEFORE_LAST, load(nodes, node, _LAST, like))
            store(nodes, node, _LAST, load(nodes, node, _ASKED, like))
            largest = larger(largest, force)
            if time > 0:
                store(peaks, node, 0, larger(load(peaks, node, 0, one), _squared(y)))
                store(peaks, node, 1, larger(load(peaks, node, 1, one), force))
        store(lanes, 0, _LARGEST_FORCE, largest)
        seabed = load(state.rows, DISPLACEMENT, len(nodes) - 1, zero)
        tilt = part(seabed, 1) * part(seabed, 1) + part(seabed, 3) * part(seabed, 3)
        _fail(lanes, load(lanes, 0, _IS_RUNNING, one) * (tilt - COLLAPSE**2), time)
        count = self.counters[_LOOP_COUNT]
        if count < len(self.loop_times) and time > (self.loop_times[count - 1] + 0.99 * _LOOP_STEP if count else 0.0):
            self.loop_times[count], self.counters[_LOOP_COUNT] = time, count + 1
            for place in range(len(self.loop_nodes)):
                store(self.loops, count, 2 * place, load(nodes, self.loop_nodes[place], _TRIAL, like))
                store(self.loops, count, 2 * place + 1, load(nodes, self.loop_nodes[place], _FORCE, like))


@inlined
def _dot(left: Any, right: Any) -> Any:
    return part(left, 0) * part(right, 0) + part(left, 1) * part(right, 1)


@inlined
def _squared(vector: Any) -> Any:
    return _dot(vector, vector)


@inlined
def _fail(lanes: Array, has_failed: Any, time: float) -> None:
    """Stop iterating in the lanes where `has_failed` is positive, and note the time."""
    is_running, failed_at = load(lanes, 0, _IS_RUNNING, has_failed), load(lanes, 0, _FAILED_AT, has_failed)
    store(lanes, 0, _FAILED_AT, where_positive(has_failed, failed_at + time, failed_at))
    store(lanes, 0, _IS_RUNNING, where_positive(has_failed, 0.0 * is_running, is_running))


@inlined
def _slipped(stretch: Any, limit: Any) -> Any:
    if group_count(stretch) == 1:
        return smaller(larger(stretch, -limit), limit)
    squared = _squared(stretch)
    excess = squared - limit * limit
    return where_positive(excess, stretch * (limit / root(squared)), stretch) if any_positive(excess) else stretch


@inlined
def _try_elements(springs: _Springs, node: int, change: Any, zero: Any) -> Any:
    """A node's force after this change of y. The trial stretches go to the side that is not committed."""
    side, force, one = springs.counters[_COMMITTED_SIDE], zero, part(zero, 0)
    first = node * (len(springs.elements) // len(springs.counts))
    for element in range(first, first + springs.counts[node]):
        stretch = _slipped(load(springs.stretch, side, element, zero) + change, load(springs.elements, element, 1, one))
        store(springs.stretch, 1 - side, element, stretch)
        force += load(springs.elements, element, 0, one) * stretch
    return force


class SpringLanes(LaneLoad):
    sweeps = MAX_SWEEPS

    def __init__(self, loads: Sequence[YieldingSprings], system: System) -> None:
        self.curves = curves = loads[0].curves
        self.fields, self.steady = [one.field for one in loads if one.field], np.zeros((len(loads), system.size))
        count, planes = len(curves.depths), len(system.planes)
        self.nodes, loop_nodes = range(count), loop_nodes_of(curves)
        self.springs = _Springs(
            Series(lane_array(0, count, planes), 0, 1.0),
            curves.initial_stiffness,
            np.count_nonzero(curves.stiffness, axis=1),
            np.stack((curves.stiffness, curves.yields), axis=-1).reshape(-1, 2, 1),
            lane_array(2, curves.yields.size, planes),
            lane_array(count, 9, planes),
            lane_array(1, 5, 1),
            np.zeros(2, dtype=np.int64),
            lane_array(count, 2, 1),
            loop_nodes,
            np.zeros(_LOOP_SAMPLES),
            lane_array(_LOOP_SAMPLES, 2 * len(loop_nodes), planes),
        )
        self.springs.lanes[0, _IS_RUNNING, 0, : len(loads)] = 1.0

    def force(self, start: float, stop: float) -> _Springs:
        if not self.fields:
            return self.springs
        return self.springs._replace(field=series_of(self.fields, start, stop, len(self.nodes)))

    def settle(self, loop: TimeLoop) -> None:
        unloaded = SpringState.unloaded(self.curves, len(loop.system.planes))
        for lane, system in enumerate(loop.systems):
            if (linear := loop.motion(lane)[0]).any():
                self.steady[lane] = system.stiffness @ linear
                if (balanced := statics_of(system, self.curves).equilibrium(linear, unloaded)) is None:
                    raise ConvergenceError(
                        "The soil cannot hold the steady load of the wind, rotor or current: there is no static "
                        "equilibrium. `simcore pushover` gives the pile's capacity. Check foundation.p_y and its units."
                    )
                linear[:] = balanced[0]
                self.set_state(lane, balanced[1])

    def state(self, lane: int) -> SpringState:
        stretch = self.springs.stretch[self.springs.counters[_COMMITTED_SIDE], ..., lane]
        deflection = self.springs.nodes[:, _COMMITTED, :, lane]
        return SpringState(deflection.copy(), stretch.reshape(*self.curves.yields.shape, -1).copy())

    def set_state(self, lane: int, state: SpringState) -> None:
        nodes = self.springs.nodes[..., lane]
        self.springs.stretch[..., lane] = state.stretch.reshape(self.curves.yields.size, -1)
        nodes[:, _COMMITTED] = state.deflection
        relief = self.curves.initial_stiffness[:, None] * state.deflection - state.forces(self.curves)
        nodes[:, _LAST] = nodes[:, _BEFORE_LAST] = relief

    def readings(self, loop: TimeLoop, lane: int) -> dict[str, Array]:
        """Peak resultants and loops, with all that `with_permanent_tilts` needs to carry the run on."""
        springs, count = self.springs, self.springs.counters[_LOOP_COUNT]
        deflection, force = np.sqrt(springs.squared_peaks[:, :, 0, lane]).T
        return {
            "peak_deflection": deflection,
            "peak_force": force,
            "loop_times": springs.loop_times[:count].copy(),
            "loops": springs.loops[:count, ..., lane].astype(np.float32),
            "motion": loop.motion(lane).copy(),
            "steady_load": self.steady[lane],
            **self.state(lane)._asdict(),
        }

    def failure(self, lane: int) -> str | None:
        is_running, time, residual = self.springs.lanes[0, [_IS_RUNNING, _FAILED_AT, _RESIDUAL], 0, lane]
        if is_running:
            return None
        when = f"at {time:.3f} s (in the lead-in)" if time < 0 else f"at {time:.3f} s"
        if residual:
            return (
                f"the p-y springs did not converge {when}: {np.sqrt(residual):.3g} N was unbalanced after {MAX_SWEEPS} "
                "solves. Lower analysis.time_step, or give the curves a gentler first slope."
            )
        return (
            f"no equilibrium {when}: the soil gave way and the pile tilted past {np.degrees(COLLAPSE):.0f}°. "
            "`simcore pushover` gives its capacity. Check foundation.p_y and the units of the loads."
        )

    def check(self, names: Sequence[str], overflowed: bool) -> None:
        for lane, name in enumerate(names):
            if name and (failure := self.failure(lane)):
                raise ConvergenceError(f"{name}: {failure}")


def loop_nodes_of(curves: Curves) -> Array:
    """The nodes whose hysteresis loops are kept: two shallow ones and one near the tip, among those that resist."""
    resisting = np.flatnonzero(curves.capacity)
    return np.unique(resisting[np.round(np.multiply(_LOOP_DEPTHS, len(resisting) - 1)).astype(int)])


def without_loops(readings: dict[str, Array]) -> dict[str, Array]:
    """Only the first member of an ensemble keeps its loops, so that memory stays flat."""
    return {name: values for name, values in readings.items() if name not in ("loops", "loop_times")}
