"""A storm as a force in the time loop: each strip's force on the flow relative to it.

The force depends on the velocity at the end of the step. Add a dashpot C₀ of about the wind's own strength to the
factored matrix and C₀v to the load; they cancel at convergence. Two solves a step keep Newmark's second order, and
stay stable where a light rotor hangs on a massless rotation.
"""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, NamedTuple, Self

import numpy as np
from numba import uint64

from simcore.arrays import Array
from simcore.dynamics.forces.sampled import sample_after
from simcore.dynamics.forces.wind_coupling import strip_levers
from simcore.dynamics.newmark import LOAD, VELOCITY, State, entries
from simcore.dynamics.runs import Load, in_columns
from simcore.dynamics.time_loop import LaneLoad
from simcore.loads.aerodynamics import Strips
from simcore.loads.storm import ALONG, Storm
from simcore.numerics.compiled import inlined
from simcore.numerics.lanes import LANES, join, lane_array, layout, load, part, store, where_positive, zeros
from simcore.numerics.sparse import LinearMap, accumulate, assign, flattened, linear_map
from simcore.numerics.vectors import as_rows, interpolated, row_numbers, whole_part
from simcore.structure.steady import static_response
from simcore.structure.system import System

RAMP = 5.0  # s over which the gusts fade in, so that the start does not ring the high modes
_PAIR = layout(2)
# Slots of the work array. Each holds two numbers a strip: p and q.
_WIND, _VELOCITY, _FORCE = _SLOTS = range(3)


class _Air(NamedTuple):
    along: Array  # gusts of unit variance [sample, strip × lane], which repeat
    across: Array
    now: Array  # [along or across, strip × lane], at the end of the step
    gusts: Array  # the same numbers as [along or across, strip, 1, lane]
    rate: float  # samples a second
    start: float  # s, when the gusts begin to fade in
    flow: Array  # [strip, mean or per u or per v, p or q]
    table: Array  # `Strips.table` as [strip × direction]: the two forces, and their rises to the next direction
    directions: int
    from_motion: LinearMap  # the strips' velocities, and C₀v
    to_loads: LinearMap
    strips: Array  # [slot, strip, p or q, lane]
    work: Array  # the same numbers, flattened and followed by C₀v

    def begin(self, state: State, time: float) -> None:
        sample, fraction = sample_after(time, self.rate)
        strength = min((time - self.start) / RAMP, 1.0)
        _blend(self.along, sample - 1, strength * (1 - fraction), strength * fraction, self.now[0])
        _blend(self.across, sample - 1, strength * (1 - fraction), strength * fraction, self.now[1])
        one, pair = part(zeros(state.groups), 0), zeros(_PAIR)
        for strip in range(len(self.flow)):
            mean, per_u = load(self.flow, strip, 0, pair), load(self.flow, strip, 1, pair)
            u, v = load(self.gusts, 0, strip, one), load(self.gusts, 1, strip, one)
            store(self.strips, _WIND, strip, mean + per_u * u + load(self.flow, strip, 2, pair) * v)
        _set_forces(self, state, one)

    def add_load(self, state: State, time: float) -> None:
        accumulate(self.to_loads, self.work, state.flat, part(zeros(state.groups), 0))

    def correct(self, state: State, time: float, sweep: int) -> bool:
        if sweep == 0:
            _set_forces(self, state, part(zeros(state.groups), 0))
        return sweep == 0


@inlined
def _blend(samples: Array, after: int, early: float, late: float, values: Array) -> None:
    """The weighted sum of the periodic sample `after` and the one before it."""
    first, second = samples[uint64((after - 1) % len(samples))], samples[uint64(after % len(samples))]
    for at in range(len(values)):
        values[at] = early * first[at] + late * second[at]


@inlined
def _set_forces(air: _Air, state: State, one: Any) -> None:
    """`Strips.force` of the wind less the strip's own velocity."""
    pair = zeros(_PAIR)
    assign(air.from_motion, state.flat, air.work, one)
    for strip in range(len(air.flow)):
        flow = load(air.strips, _WIND, strip, pair) - load(air.strips, _VELOCITY, strip, pair)
        p, q = part(flow, 0), part(flow, 1)
        size = abs(p) + abs(q) + 1e-30
        place = (air.directions - 1) / 4 * where_positive(p, 1.0 + q / size, 3.0 - q / size)
        row = interpolated(air.table, row_numbers(place, air.directions), strip * air.directions, (), ())
        force, rise = join((part(row, 0), part(row, 1)), pair), join((part(row, 2), part(row, 3)), pair)
        store(air.strips, _FORCE, strip, size * size * (force + (place - whole_part(place)) * rise))


@lru_cache(maxsize=8)
def _force_table(strips: Strips) -> Array:
    return as_rows(np.concatenate((strips.table, np.diff(strips.table, axis=1, append=strips.table[:, -1:])), axis=2))


class _Coupling(NamedTuple):
    """What stays the same for all the records of one storm on one system."""

    damped: System
    deflection: Array  # under the steady wind
    flow: Array
    from_motion: LinearMap
    to_loads: LinearMap
    work_size: int


@lru_cache(maxsize=400)
def _coupling(storm: Storm, system: System) -> _Coupling:
    levers, count = strip_levers(storm.strips, system), 2 * len(storm.strips)
    dashpots = levers.dashpots(_dashpot_strengths(storm), storm.linearised.slopes, system)
    damped, loaded = np.unique(dashpots.nonzero()[0]), np.flatnonzero(levers.pushed.any(axis=(0, 1)))
    loaded, stored = np.union1d(loaded, damped), len(_SLOTS) * count + np.arange(len(damped))
    flow = np.stack((storm.speed[:, None] * storm.projections[ALONG], *(storm.sigma[..., None] * storm.projections)), 1)
    steady = np.tensordot(storm.strips.force(flow[:, 0]), levers.pushed)
    from_motion = linear_map(
        [np.vstack((levers.moved.reshape(count, -1), dashpots[damped].toarray()))],
        np.append(_VELOCITY * count + np.arange(count), stored),
        entries(system, VELOCITY)[: system.size],
    )
    to_loads = linear_map(
        [np.hstack((levers.pushed.reshape(count, -1).T[loaded], loaded[:, None] == damped))],
        entries(system, LOAD)[loaded],
        np.append(_FORCE * count + np.arange(count), stored),
    )
    with_dashpots = replace(
        system, added_damping=dashpots + (0 if system.added_damping is None else system.added_damping)
    )
    return _Coupling(
        with_dashpots, static_response(system, steady), flow, from_motion, to_loads, len(_SLOTS) * count + len(damped)
    )


def _dashpot_strengths(storm: Storm) -> Array:
    """Three quarters of each strip's steepest force per velocity at any angle: near the middle of what gusts bring."""
    angles = np.radians(np.arange(0, 360, 5))
    flow = np.column_stack((np.cos(angles), np.sin(angles)))[:, None] * storm.speed[:, None]
    slopes = np.nan_to_num(storm.strips.slopes(flow, 0.05 * storm.speed))
    return 0.75 * np.linalg.norm(slopes, axis=(2, 3)).max(axis=0)


class _StormLanes(LaneLoad):
    """A record in each lane. It is periodic, so its end serves as the lead-in."""

    sweeps = 1

    def __init__(self, storm: Storm, system: System, gusts: Sequence[Array], lead_in: float) -> None:
        self.storm, coupling, turbulence = storm, _coupling(storm, system), storm.turbulence[ALONG]
        rate, count = turbulence.steps / turbulence.duration, 2 * len(storm.strips)
        self.lead_in, self.nodes = round(lead_in * rate) / rate, range(system.chain.ground, system.chain.nodes)
        work, now = lane_array(coupling.work_size, 1), lane_array(2, len(storm.strips), 1)
        along, across = (records.reshape(len(records), -1) for records in gusts)
        self.air = _Air(
            along, across, now.reshape(2, -1), now, rate, -self.lead_in, np.ascontiguousarray(coupling.flow),
            _force_table(storm.strips), storm.strips.table.shape[1], coupling.from_motion, coupling.to_loads,
            work[: len(_SLOTS) * count].reshape(len(_SLOTS), -1, 2, LANES), flattened(work),
        )  # fmt: skip

    def force(self, start: float, stop: float) -> _Air:
        return self.air

    def with_dashpots(self, system: System, step: float) -> System:
        return _coupling(self.storm, system).damped

    def starting_motion(self, system: System, lane: int) -> tuple[Array, float]:
        return _coupling(self.storm, system).deflection, 0.0

    def check(self, names: Sequence[str], overflowed: bool) -> None:
        if overflowed and np.isnan(self.storm.strips.table).any():
            raise self.storm.uncovered_angles()


@dataclass(frozen=True, eq=False)
class Gusts(Load):
    """One record of a storm."""

    storm: Storm
    records: Sequence[Array]  # of a batch, as `GustField.records` gives them
    column: int
    lead_in: float
    name = "wind"
    dies_out = False

    @property
    def batch_key(self) -> Hashable:
        return self.storm, id(self.records)

    @classmethod
    def on_lanes(cls, loads: Sequence[Self], system: System) -> LaneLoad:
        first, columns = loads[0], [one.column for one in loads]
        return _StormLanes(first.storm, system, [in_columns(part, columns) for part in first.records], first.lead_in)
