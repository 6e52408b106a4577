"""Loads that are given in advance as samples: the ground's acceleration, and forces on the structure's freedoms."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from math import ceil, floor
from typing import Any, NamedTuple, Self

import numpy as np

from simcore.arrays import Array
from simcore.dynamics.newmark import ACCELERATION, LOAD, State, entries
from simcore.dynamics.runs import Load
from simcore.dynamics.time_loop import LaneLoad
from simcore.numerics.compiled import inlined
from simcore.numerics.lanes import add_to_translations, lane_array, load, part, store, translations, zeros
from simcore.structure.steady import static_response
from simcore.structure.system import System

_GENTLE_END = 2e-3  # of the largest value


@dataclass(frozen=True, eq=False)
class Sampled(Load):
    """Linear between samples, and falling to zero over one step after the last."""

    dt: float
    values: Array  # [sample, column], from time 0

    @property
    def duration(self) -> float:
        return (len(self.values) - 1) * self.dt

    @property
    def ends_gently(self) -> bool:
        return bool(np.abs(self.values[-1]).max() <= _GENTLE_END * np.abs(self.values[::16]).max())

    def samples(self, first: int, stop: int) -> Array:
        """Those in this range, with zeros before the first and after the last."""
        window, within = np.zeros((stop - first, self.values.shape[1])), self.values[max(first, 0) : max(stop, 0)]
        window[max(-first, 0) :][: len(within)] = within
        return window

    def at(self, times: Array) -> Array:
        """[time, column] at rising times."""
        position = times / self.dt
        first, before = floor(position[0]), np.floor(position).astype(int)
        window = self.samples(first, before[-1] + 2)
        return window[before - first] + (position - before)[:, None] * np.diff(window, axis=0)[before - first]


@dataclass(frozen=True, eq=False)
class GroundMotion(Sampled):
    """Acceleration in m/s² under the whole structure, with a column for each plane of the system."""

    name = "ground motion"

    @property
    def batch_key(self) -> Hashable:
        return GroundMotion, self.dt

    @classmethod
    def on_lanes(cls, loads: Sequence[Self], system: System) -> LaneLoad:
        return _GroundLanes(loads)


@dataclass(frozen=True, eq=False)
class NodalForces(Sampled):
    """Forces in N and moments in N·m. What is not `held` of the first sample is reached within the first step."""

    freedoms: Array  # of the system, for each column
    held: Array | float = 0.0  # the values that have acted before time 0, and under which the structure starts at rest
    name = "force histories"

    def samples(self, first: int, stop: int) -> Array:
        window = super().samples(first, stop)
        window[: max(-first, 0)] = self.held
        return window

    @property
    def batch_key(self) -> Hashable:
        return NodalForces, self.dt, self.freedoms.tobytes()

    @classmethod
    def on_lanes(cls, loads: Sequence[Self], system: System) -> LaneLoad:
        return _ForceLanes(loads, system)


class Series(NamedTuple):
    """A stretch of samples for a kernel."""

    values: Array  # [sample, slot, component, lane]
    first: int
    rate: float  # samples a second


def series_of(loads: Sequence[Sampled], start: float, stop: float, slots: int) -> Series:
    dt = loads[0].dt
    first, last = floor(start / dt) - 1, ceil(stop / dt) + 1
    values = lane_array(last + 1 - first, loads[0].values.shape[1])
    for lane, one in enumerate(loads):
        values[..., lane] = one.samples(first, last + 1)
    return Series(values.reshape(len(values), slots, -1, values.shape[-1]), first, 1 / dt)


@inlined
def sample_after(time: float, rate: float) -> tuple[int, float]:
    """The first sample at or after this time, and how far the time has come from the sample before it."""
    sample = int(np.ceil(time * rate - 1e-7))
    return sample, time * rate - (sample - 1)


@inlined
def between_samples(values: Array, sample: int, slot: int, fraction: Any, like: Any) -> Any:
    start = load(values, sample - 1, slot, like)
    return start + fraction * (load(values, sample, slot, like) - start)


class _Ground(NamedTuple):
    series: Series

    def begin(self, state: State, time: float) -> None:
        zero, (sample, fraction) = zeros(state.groups), sample_after(time, self.series.rate)
        ground = between_samples(self.series.values, sample - self.series.first, 0, fraction, translations(zero))
        store(state.rows, ACCELERATION, state.rows.shape[1] - 1, add_to_translations(zero, ground))


class _Forces(NamedTuple):
    series: Series
    targets: Array  # entries of the flat state

    def add_load(self, state: State, time: float) -> None:
        one, (sample, fraction) = part(zeros(state.groups), 0), sample_after(time, self.series.rate)
        for column in range(len(self.targets)):
            force = between_samples(self.series.values, sample - self.series.first, column, fraction, one)
            store(state.flat, 0, self.targets[column], load(state.flat, 0, self.targets[column], one) + force)


class _GroundLanes(LaneLoad):
    def __init__(self, motions: Sequence[GroundMotion]) -> None:
        self.motions = motions

    def force(self, start: float, stop: float) -> _Ground:
        return _Ground(series_of(self.motions, start, stop, 1))

    def starting_motion(self, system: System, lane: int) -> tuple[float, Array]:
        return 0.0, left_behind(system, self.motions[lane].values[0])


def left_behind(system: System, ground: Array) -> Array:
    """The relative acceleration of a structure at rest when the ground starts with this acceleration in each plane."""
    return -(ground @ [system.ground_shape(direction) for direction in system.directions]) * system.free


class _ForceLanes(LaneLoad):
    def __init__(self, histories: Sequence[NodalForces], system: System) -> None:
        self.histories, freedoms = histories, histories[0].freedoms
        self.targets = entries(system, LOAD)[freedoms].astype(np.uint64)
        nodes = np.minimum(freedoms // system.width, system.chain.nodes - 1)
        self.nodes = range(nodes.min(), nodes.max() + 1)

    def force(self, start: float, stop: float) -> _Forces:
        return _Forces(series_of(self.histories, start, stop, len(self.targets)), self.targets)

    def starting_motion(self, system: System, lane: int) -> tuple[Array | float, float]:
        forces = np.zeros(system.size)
        forces[self.histories[lane].freedoms] = self.histories[lane].held
        return static_response(system, forces) if forces.any() else 0.0, 0.0
