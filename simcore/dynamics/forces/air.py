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
from simcore.loads.storm import ALONG, Storm
from simcore.numerics.compiled import inlined
from simcore.numerics.lanes import LANES, lane_array, load, part, store, where_positive, zeros
from simcore.numerics.sparse import LinearMap, accumulate, assign, flattened, linear_map
from simcore.structure.steady import static_response
from simcore.structure.system import System

RAMP = 5.0  # s over which the gusts fade in, so that the start does not ring the high modes
# Slots of the work array. Each holds two numbers a strip: p and q, or the table's place and scale.
_WIND, _VELOCITY, _LOOKUP, _FORCE = range(4)


class _Air(NamedTuple):
    along: Array  # gusts of unit variance [sample, strip, lane], which repeat
    across: Array
    rate: float  # samples a second
    start: float  # s, when the gusts begin to fade in
    flow: Array  # [strip, mean or per u or per v, p or q]
    table: Array  # as `Strips.table`
    from_motion: LinearMap  # the strips' velocities, and C₀v
    to_loads: LinearMap
    strips: Array  # [slot, 2 × strip + p or q, 1, lane]
    work: Array  # the same numbers, flattened and followed by C₀v

    def begin(self, state: State, time: float) -> None:
        sample, fraction = sample_after(time, self.rate)
        before, after = uint64((sample - 2) % len(self.along)), uint64((sample - 1) % len(self.along))
        strength = min((time - self.start) / RAMP, 1.0)
        early, late, flow = strength * (1 - fraction), strength * fraction, self.flow
        for strip in range(flow.shape[0]):
            mean_p, u_p, v_p = flow[strip, 0, 0], flow[strip, 1, 0], flow[strip, 2, 0]
            mean_q, u_q, v_q = flow[strip, 0, 1], flow[strip, 1, 1], flow[strip, 2, 1]
            for lane in range(LANES):
                u = early * self.along[before, strip, lane] + late * self.along[after, strip, lane]
                v = early * self.across[before, strip, lane] + late * self.across[after, strip, lane]
                self.strips[_WIND, uint64(2 * strip), 0, lane] = mean_p + u_p * u + v_p * v
                self.strips[_WIND, uint64(2 * strip + 1), 0, lane] = mean_q + u_q * u + v_q * v
        _set_forces(self, state, part(zeros(state.groups), 0))

    def add_load(self, state: State, time: float) -> None:
        accumulate(self.to_loads, self.work, state.flat, part(zeros(state.groups), 0))

    def correct(self, state: State, time: float, sweep: int) -> bool:
        if sweep == 0:
            _set_forces(self, state, part(zeros(state.groups), 0))
        return sweep == 0


@inlined
def _set_forces(air: _Air, state: State, one: Any) -> None:
    """`Strips.force` of the wind less the strip's own velocity."""
    strips, table, cells = air.strips, air.table, air.table.shape[1] - 1
    assign(air.from_motion, state.flat, air.work, one)
    for at in range(0, strips.shape[1], 2):
        p = load(strips, _WIND, at, one) - load(strips, _VELOCITY, at, one)
        q = load(strips, _WIND, at + 1, one) - load(strips, _VELOCITY, at + 1, one)
        size = abs(p) + abs(q) + 1e-30
        ratio = q / size
        store(strips, _LOOKUP, at, cells / 4 * where_positive(p, 1.0 + ratio, 3.0 - ratio))
        store(strips, _LOOKUP, at + 1, size * size)
    for strip in range(uint64(table.shape[0])):
        p, q = uint64(2) * strip, uint64(2) * strip + uint64(1)
        for lane in range(LANES):
            place, scale = strips[_LOOKUP, p, 0, lane], strips[_LOOKUP, q, 0, lane]
            cell = uint64(place if place < cells else cells - 1)  # a NaN must not become an address
            high = scale * (place - cell)
            low, following = scale - high, cell + uint64(1)
            strips[_FORCE, p, 0, lane] = low * table[strip, cell, 0] + high * table[strip, following, 0]
            strips[_FORCE, q, 0, lane] = low * table[strip, cell, 1] + high * table[strip, following, 1]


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
    loaded, stored = np.union1d(loaded, damped), 4 * count + np.arange(len(damped))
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
        with_dashpots, static_response(system, steady), flow, from_motion, to_loads, 4 * count + len(damped)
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
        work = lane_array(coupling.work_size, 1)
        maps, strips = (coupling.from_motion, coupling.to_loads), work[: 4 * count].reshape(4, count, 1, LANES)
        along, across = gusts
        self.air = _Air(
            along, across, rate, -self.lead_in, coupling.flow, storm.strips.table, *maps, strips, flattened(work)
        )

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
