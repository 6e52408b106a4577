"""The one time loop. Forces and recorders are tuples of NamedTuples, whose methods are compiled into it.

A force may have any of these methods. `time` is in s at the end of the step.

    begin(state, time)           once a step, before anything is solved; the state holds the last step's motion
    add_load(state, time)        before each solve: add to the LOAD of its `LaneLoad.nodes` and of private freedoms
    adjust_top(state)            within each solve, when every load has been CARRIED to the top node: add to that a load
                                 which is linear in the top's new motion
    correct(state, time, sweep)  after each trial solve: renew the load from the trial motion, and return whether any
                                 lane's changed. A lane that has converged must keep its load, so that it never
                                 depends on its neighbours.
    commit(state, time)          once the step is final

A force may also have outputs of its own, such as a rotor's speed. Its `LaneLoad` names them as `channels`, and it keeps
their latest values in `outputs`. The loop samples them after `commit`.

A recorder has `observe(row, sample, displacement, acceleration, force)`; recorders.py describes the arguments.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from simcore.arrays import Array
from simcore.case.analysis import Analysis
from simcore.dynamics.newmark import (
    ACCELERATION,
    DAMPING_TERM,
    DISPLACEMENT,
    INERTIA_TERM,
    LOAD,
    NACELLE,
    Factored,
    State,
    eliminate,
    eliminate_again,
    factor,
    finish_row,
    footing_force,
    keep_trial,
    newmark_scheme,
    section_force,
    state_at_rest,
    substitute,
    top_force,
)
from simcore.numerics.compiled import hook, inlined, kernel
from simcore.numerics.lanes import FLOOR, LANES, add_product, lane_array, load, part, store, translations, zeros
from simcore.numerics.sparse import assign
from simcore.structure.matrices import ROTATION, Direction
from simcore.structure.system import System

_begin, _add_load, _adjust_top = map(hook, ("begin", "add_load", "adjust_top"))
_correct, _commit = map(hook, ("correct", "commit"))
observe = hook("observe")

_CHUNK_NODE_STEPS = 10**6  # between returns to Python: this bounds the memory and keeps Ctrl-C prompt


class LaneLoad:
    """One kind of load on all the lanes: the side of a force that Python sees."""

    nodes = range(0)  # that it loads, or whose motion it reads
    sweeps = 0  # the most trial solves that it needs in a step
    lead_in = 0.0  # s before time 0 for which it must act
    channels: tuple[str, ...] = ()
    outputs: Array  # [1, channel, 1, lane], if it has channels

    def force(self, start: float, stop: float) -> tuple:
        """The NamedTuple that acts in the kernel between these times."""
        raise NotImplementedError

    def with_dashpots(self, system: System, step: float) -> System:
        """The system to factor. A load may add dashpots C₀ there and C₀v to itself; they cancel at convergence."""
        return system

    def starting_motion(self, system: System, lane: int) -> tuple[Array | float, Array | float]:
        """The displacement and acceleration of each freedom that balance this load when the run starts."""
        return 0.0, 0.0

    def settle(self, loop: "TimeLoop") -> None:
        """Once the loop is built. A load that makes the supports nonlinear moves the static start to equilibrium."""

    def shown(self, recorders: tuple) -> tuple:
        """The recorders, or one that passes on to them each section's forces with this load's own share added."""
        return recorders

    def readings(self, loop: "TimeLoop", lane: int) -> dict[str, Array]:
        """What the load itself has recorded in a lane since time 0."""
        return {}

    def check(self, names: Sequence[str], overflowed: bool) -> None:
        """Raise if the load failed in one of the lanes, which have these names. Finished lanes have an empty name."""


class _Sampler(NamedTuple):
    """Keeps a force's outputs. Each step writes to the next sample, so the step that ends on it has the last word."""

    outputs: Array
    samples: Array  # [sample, channel, 1, lane]
    start: float  # s
    dt: float

    def commit(self, state: State, time: float) -> None:
        sample, one = int((time - self.start) / self.dt - 1e-5), part(zeros(state.groups), 0)
        for channel in range(self.outputs.shape[1]):
            store(self.samples, sample, channel, load(self.outputs, 0, channel, one))


class Clock(NamedTuple):
    first: int  # the samples from which the steps start, up to `stop`
    stop: int
    dt: float
    substeps: int
    sweeps: int
    loaded: Array  # the rows that are loaded and keep their motion, rising
    is_loaded: Array  # for each node
    recording: bool


class TimeLoop:
    """Newmark's method under any loads, for one system that all lanes share or for one a lane."""

    def __init__(
        self, systems: Sequence[System], loads: Sequence[LaneLoad], dt: float, substeps: int, analysis: Analysis
    ) -> None:
        self.system, self.loads, self.dt, self.substeps = systems[0], loads, dt, substeps
        scheme, factored = newmark_scheme(dt / substeps, analysis.beta, analysis.gamma), list(systems)
        for one in loads:
            factored = [one.with_dashpots(system, dt / substeps) for system in factored]
        self.systems, self.factored_systems = systems, factored
        self.model = factor(tuple(factored[: 1 if len(set(systems)) == 1 else None]), scheme)
        self.state = state_at_rest(self.system)
        nodes, rows = self.system.chain.nodes, self.state.rows.shape[1] - 1
        loaded = [*(node for one in loads for node in one.nodes), *(body.node for body in self.system.attachments)]
        self.loaded = np.unique([*loaded, *range(nodes, rows)]).astype(np.int64), np.isin(np.arange(nodes), loaded)
        self._sampled: dict[LaneLoad, list[Array]] = {one: [] for one in loads if one.channels}
        self.chunk = max(1, _CHUNK_NODE_STEPS // (self.system.chain.nodes * substeps))

        self.values = self.state.rows.reshape(len(self.state.rows), -1, LANES)[:, : self.system.size]
        for lane, system in enumerate(systems):
            for one in loads:
                u, a = one.starting_motion(system, lane)
                self.values[DISPLACEMENT, :, lane] += u
                self.values[ACCELERATION, :, lane] += a
        for one in loads:
            one.settle(self)
        self.restart()

    def restart(self) -> None:
        """Take the `motion` of each lane, which may have been changed in place, as the start of the next step."""
        (u, v, a), scheme = self.values[DISPLACEMENT:], self.model.scheme
        self.values[INERTIA_TERM] = scheme.p_u * u + scheme.p_v * v + scheme.p_a * a
        self.values[DAMPING_TERM] = scheme.w_u * u + scheme.w_v * v + scheme.w_a * a

    def lead_in(self, recorders: tuple) -> None:
        """Run up to time 0, and record nothing."""
        for start in range(-round(max(one.lead_in for one in self.loads) / self.dt), 0, self.chunk):
            self.advance(start, min(start + self.chunk, 0), recorders)

    def advance(self, start: int, stop: int, recorders: tuple) -> None:
        """Step from one sample to a later one."""
        forces = tuple(one.force(start * self.dt, stop * self.dt) for one in self.loads)
        for one, pieces in self._sampled.items():
            samples = lane_array(stop - start, len(one.channels), 1)
            forces += (_Sampler(one.outputs, samples, start * self.dt, self.dt),)
            if start >= 0:
                pieces.append(samples)
        for one in self.loads:
            recorders = one.shown(recorders)
        sweeps = max(one.sweeps for one in self.loads)
        clock = Clock(start, stop, self.dt, self.substeps, sweeps, *self.loaded, start >= 0)
        compiled_loop(self.model, self.state, forces, recorders, clock)

    def motion(self, lane: int) -> Array:
        """[displacement or velocity or acceleration, freedom], relative to the ground, at the latest sample."""
        return self.values[DISPLACEMENT:, :, lane]

    def readings(self, lane: int) -> dict[str, Array]:
        return {name: values for one in self.loads for name, values in one.readings(self, lane).items()}

    def channels(self, lane: int) -> dict[str, Array]:
        """The loads' own outputs at each sample after time 0."""
        return {
            name: np.concatenate([samples[:, channel, 0, lane] for samples in pieces])
            for one, pieces in self._sampled.items()
            for channel, name in enumerate(one.channels)
        }

    def footing_relief(self, lane: int) -> dict[Direction, float]:
        """The moment in each plane by which a lifted footing falls short of its linear spring."""
        relief = self.state.rows[LOAD, -1, :, lane]
        return {way: relief[self.system.index(way)[0, ROTATION]] for way in self.system.directions}

    def overflowed(self, names: Sequence[str]) -> str | None:
        """The name of the first lane whose numbers are no longer finite. Loads that failed raise first."""
        is_finite = np.isfinite(self.values[INERTIA_TERM]).all(axis=0)[: len(names)] | [not name for name in names]
        for one in self.loads:
            one.check(names, not is_finite.all())
        return None if is_finite.all() else names[int(np.argmin(is_finite))]


def march(model: Factored, state: State, forces: tuple, recorders: tuple, clock: Clock) -> None:
    zero, rows = zeros(state.groups), state.rows
    one, ground_row = part(zero, 0), state.rows.shape[1] - 1
    for sample in range(clock.first, clock.stop):
        for substep in range(1, clock.substeps + 1):
            time = (sample + substep / clock.substeps) * clock.dt
            _begin(forces, (state, time))
            ground = translations(load(rows, ACCELERATION, ground_row, zero)) + FLOOR
            for sweep in range(clock.sweeps + 1):
                for row in clock.loaded:
                    store(rows, LOAD, row, zero)
                _add_load(forces, (state, time))
                assign(model.condense, state.flat, state.flat, one)
                if sweep:
                    eliminate_again(model.blocks, rows, clock.is_loaded, zero)
                else:
                    eliminate(model.blocks, rows, ground, clock.is_loaded, clock.sweeps > 0, zero)
                _adjust_top(forces, (state,))
                assign(model.couple, state.flat, state.flat, one)
                if sweep == clock.sweeps:
                    break
                _try_step(model, state, clock.loaded[0], zero)
                if not _correct(forces, (state, time, sweep)):
                    break
            _finish_step(model, state, recorders, clock, sample if substep == clock.substeps else -1, ground, zero)
            _commit(forces, (state, time))


compiled_loop = kernel(march, allocates=False)


@inlined
def _try_step(model: Factored, state: State, lowest: int, zero: Any) -> None:
    nodes, u = model.blocks.shape[0] - 1, zero
    for node in range(nodes - 1, lowest - 1, -1):
        u = substitute(model.blocks, state.rows, node, u, zero)
        keep_trial(state.rows, model.scheme, node, u)
    assign(model.recover, state.flat, state.flat, part(zero, 0))
    for row in range(nodes, state.rows.shape[1] - 1):
        keep_trial(state.rows, model.scheme, row, load(state.rows, DISPLACEMENT, row, zero))


@inlined
def _finish_step(
    model: Factored, state: State, recorders: tuple, clock: Clock, sample: int, ground: Any, zero: Any
) -> None:
    """Back substitution from the top down, with the recorders shown each row as it is solved."""
    blocks, rows, scheme, top = model.blocks, state.rows, model.scheme, model.blocks.shape[0] - 2
    is_last = sample == clock.stop - 1
    top_u = above = substitute(blocks, rows, top, zero, zero)
    v, top_a = finish_row(rows, scheme, top, top_u, is_last | clock.is_loaded[top])
    for node in range(top - 1, -1, -1):
        u = substitute(blocks, rows, node, above, zero)
        v, a = finish_row(rows, scheme, node, u, is_last | clock.is_loaded[np.uint64(node)])
        if clock.recording:
            force = section_force(blocks, node, u, above, zero)
            observe(recorders, (node, sample, translations(u), translations(a) + ground, force))
            if node == top - 1:
                force = top_force(blocks, u, top_u, zero)
                observe(recorders, (top, sample, translations(top_u), translations(top_a) + ground, force))
        above = u
    assign(model.recover, state.flat, state.flat, part(zero, 0))
    for row in range(top + 1, rows.shape[1] - 1):
        finish_row(rows, scheme, row, load(rows, DISPLACEMENT, row, zero), True)
    if clock.recording:
        still, nacelle = translations(zero), translations(add_product(blocks, top + 1, NACELLE, top_a, zero)) + ground
        reaction = footing_force(blocks, above, v, zero) - load(rows, LOAD, rows.shape[1] - 1, zero)
        observe(recorders, (top + 1, sample, still, nacelle, reaction))
        assign(model.gauges, state.flat, state.flat_readings, part(zero, 0))
        for place in range(state.readings.shape[1]):
            observe(recorders, (top + 2 + place, sample, load(state.readings, 0, place, still), still, zero))
