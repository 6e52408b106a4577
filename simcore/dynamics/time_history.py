"""Run time histories, each by the fastest solver that declares it can, and `LANES` at a time."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any, Protocol

import numpy as np

from simcore.arrays import Array
from simcore.case.analysis import Analysis
from simcore.dynamics.forces.permanent_set import with_permanent_tilts
from simcore.dynamics.forces.sampled import GroundMotion
from simcore.dynamics.recorders import Recording
from simcore.dynamics.ring_down import RingDown, free_vibration_bound
from simcore.dynamics.runs import Response, Run, joined_histories
from simcore.dynamics.solvers.modal_route import ModalRoute
from simcore.dynamics.time_loop import TimeLoop
from simcore.errors import ConvergenceError, InputError
from simcore.numerics.lanes import LANES
from simcore.structure.system import Outputs

MAX_STEPS = 10**9  # in one time history
_CHUNK, _HISTORY_CHUNK = 4096, 512  # samples


class Solver(Protocol):
    """Steps a few runs together, one in each lane."""

    chunk: int  # the most samples to advance at once

    def advance(self, start: int, stop: int) -> None: ...

    def response(self, lane: int) -> Response:
        """The peaks so far."""

    def free_vibration_bound(self, lane: int) -> Outputs: ...


class LinearSolver:
    """The time loop, which takes every load and attachment."""

    def __init__(self, runs: Sequence[Run], analysis: Analysis, recording: Recording) -> None:
        self.runs, self.recording, first = runs, recording, runs[0]
        loads = [kind[0].on_lanes(kind, first.system) for kind in zip(*(run.loads for run in runs), strict=True)]
        self.loop = TimeLoop([run.system for run in runs], loads, first.dt, first.substeps, analysis)
        self.loop.lead_in(recording.recorders(0))
        self.chunk, self.running = self.loop.chunk, [run.name or "the run" for run in runs]

    def advance(self, start: int, stop: int) -> None:
        self.loop.advance(start, stop, self.recording.recorders(start))
        if name := self.loop.overflowed(self.running):
            raise _overflow(name)

    def response(self, lane: int) -> Response:
        return replace(self.recording.response(lane), soil=[self.loop.readings(lane)])

    def motion(self, lane: int) -> Array:
        return self.loop.motion(lane)

    def free_vibration_bound(self, lane: int) -> Outputs:
        bound = free_vibration_bound(self.runs[lane].system, self.loop.motion(lane))
        for way, relief in self.loop.footing_relief(lane).items():
            bound[way]["footing_moment"] -= abs(relief)
        return bound


def time_histories(runs: Sequence[Run], analysis: Analysis, *, histories: bool = False) -> list[Response]:
    """The response to each run, on the calling thread. All runs must have the same chain and directions."""
    responses: dict[int, Response] = {}
    alike = defaultdict(list)
    for index, run in sorted(enumerate(runs), key=lambda item: -item[1].last_sample):
        if (run.last_sample + (run.ring_down or 0.0) / run.dt) * run.substeps > MAX_STEPS:
            raise InputError(f"{run.name} needs more than the limit of {MAX_STEPS:,} steps. Raise analysis.time_step.")
        if not histories and (shortcut := ModalRoute.offered_for(run, analysis)):
            (responses[index],) = _solve(shortcut, [run])
        else:
            alike[run.dt, run.substeps, *(load.batch_key for load in run.loads)].append(index)
    for group in alike.values():
        for batch in (group[start : start + LANES] for start in range(0, len(group), LANES)):
            responses.update(zip(batch, _step([runs[index] for index in batch], analysis, histories), strict=True))
    for index, run in enumerate(runs):
        if not all(np.isfinite(values).all() for values in responses[index].peaks.values()):
            raise _overflow(run.name)
    return [responses[index] for index in range(len(runs))]


def _overflow(name: str) -> ConvergenceError:
    return ConvergenceError(f"{name}: the response overflowed. Check the units of the loads and the case.")


def _step(runs: list[Run], analysis: Analysis, histories: bool) -> list[Response]:
    recording = Recording(runs[0].system, _HISTORY_CHUNK * histories, _CHUNK)
    solver: Any
    if analysis.geometry == "large-displacement":
        from simcore.dynamics.solvers.large_displacement import LargeDisplacement

        solver = LargeDisplacement(runs, analysis, recording)
    else:
        solver = LinearSolver(runs, analysis, recording)
    solver.chunk = min(solver.chunk, _HISTORY_CHUNK if histories else _CHUNK)
    responses = _solve(solver, runs, recording, _first_samples(solver, runs) if histories else ())
    if not isinstance(solver, LinearSolver):
        return responses
    readings = with_permanent_tilts(solver.loop, [response.soil[0] for response in responses])
    return [replace(response, soil=[one]) for response, one in zip(responses, readings, strict=True)]


def _first_samples(solver: Any, runs: list[Run]) -> list[list[Outputs]]:
    first = [_first_sample(run, solver.motion(lane)) for lane, run in enumerate(runs)]
    for lane, outputs in enumerate(first if isinstance(solver, LinearSolver) else ()):
        for way, relief in solver.loop.footing_relief(lane).items():
            outputs[way]["footing_moment"] -= relief
    return [[outputs] for outputs in first]


def _first_sample(run: Run, motion: Array) -> Outputs:
    u, v, a = motion[:, None]
    for ground in (load.values[0] for load in run.loads if isinstance(load, GroundMotion)):
        a = a + ground @ [run.system.ground_shape(direction) for direction in run.system.directions]
    return run.system.outputs(u, v, a)


def _solve(
    solver: Solver, runs: list[Run], recording: Recording | None = None, pieces: Sequence[list[Outputs]] = ()
) -> list[Response]:
    """Each lane's peaks are read when its own run is over, so that a longer neighbour cannot add to them."""
    running, responses, now = {lane: RingDown(run) for lane, run in enumerate(runs)}, {}, 0
    at_base: list[list[Array]] = [[] for _ in runs]
    while running:
        start, now = now, min(now + solver.chunk, *(ending.next_look for ending in running.values()))
        solver.advance(start, now)
        for lane, ending in list(running.items()):
            if recording is not None:
                at_base[lane].append(recording.base_moments(lane, now - start))
                if pieces:
                    pieces[lane].append(recording.histories(lane, now - start))
            if now == ending.next_look:
                response = solver.response(lane)
                if ending.is_over(response, partial(solver.free_vibration_bound, lane)):
                    kept = joined_histories(pieces[lane], ending.last_rise + 1) if pieces else {}
                    history = response.base_history or partial(_from_time_zero, at_base[lane])
                    responses[lane] = replace(response, histories=kept, base_history=history)
                    del running[lane]
                    if isinstance(solver, LinearSolver):
                        solver.running[lane] = ""
    return [responses[lane] for lane in range(len(runs))]


def _from_time_zero(pieces: list[Array]) -> Array:
    """Recorders start one sample later, so that sample stands for time 0 too."""
    return np.concatenate([pieces[0][:, :1], *pieces], axis=1)
