"""Run time histories, each by the fastest solver that declares it can, and `LANES` at a time."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, Protocol

import numpy as np

from simcore.arrays import Array
from simcore.case.analysis import Analysis
from simcore.dynamics.forces.permanent_set import with_permanent_tilts
from simcore.dynamics.forces.sampled import GroundMotion
from simcore.dynamics.recorders import Keeping, Recording
from simcore.dynamics.ring_down import RingDown, free_vibration_bound
from simcore.dynamics.runs import Response, Run, joined_histories
from simcore.dynamics.solvers.modal_route import ModalRoute
from simcore.dynamics.solvers.through_soil import by_filter, by_fourier
from simcore.dynamics.time_loop import TimeLoop
from simcore.errors import ConvergenceError, InputError
from simcore.numerics.lanes import LANES
from simcore.results.quantities import GAUGES
from simcore.structure.matrices import ROTATION
from simcore.structure.system import Outputs

MAX_STEPS = 10**9  # in one time history
_PEAKS_ALONE = Keeping()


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
        return replace(self.recording.response(lane), load_outputs=self.loop.readings(lane))

    def motion(self, lane: int) -> Array:
        return self.loop.motion(lane)

    def free_vibration_bound(self, lane: int) -> Outputs:
        bound = free_vibration_bound(self.runs[lane].system, self.loop.motion(lane))
        for way, relief in self.loop.footing_relief(lane).items():
            bound[way]["footing_moment"] -= abs(relief)
        return bound


def _by_modes(run: Run, analysis: Analysis, keeping: Keeping) -> Response | None:
    solver = None if keeping.needs_every_step else ModalRoute.offered_for(run, analysis)
    return _solve(solver, [run])[0] if solver else None


# Each solves one run, or returns None if that holds more than it declares. What none of them takes is stepped.
_SOIL_SOLVERS = (by_fourier, by_filter)
_SOLVERS = (_by_modes,)


def time_histories(runs: Sequence[Run], analysis: Analysis, keeping: Keeping = _PEAKS_ALONE) -> list[Response]:
    """The response to each run, on the calling thread. All runs must have the same chain and directions."""

    def first_to_solve(solvers: Sequence[Callable[..., Response | None]], run: Run) -> Response | None:
        return next(filter(None, (solver(run, analysis, keeping) for solver in solvers)), None)

    responses: dict[int, Response] = {}
    alike: dict[tuple, dict[int, Run]] = defaultdict(dict)
    for index, run in enumerate(runs):
        if (response := first_to_solve(_SOIL_SOLVERS, run)) is None:
            run = run.soil.in_time() if run.soil else run
            _require_few_enough_steps(run)
            response = first_to_solve(_SOLVERS, run)
        if response is None:
            alike[run.dt, run.substeps, *(load.batch_key for load in run.loads)][index] = run
        else:
            responses[index] = response
    for group in alike.values():
        longest_first = sorted(group, key=lambda index: -group[index].last_sample)
        for batch in (longest_first[start : start + LANES] for start in range(0, len(group), LANES)):
            responses.update(zip(batch, _step([group[index] for index in batch], analysis, keeping), strict=True))
    for index, run in enumerate(runs):
        if not all(np.isfinite(values).all() for values in responses[index].peaks.values()):
            raise _overflow(run.name)
    return [responses[index] for index in range(len(runs))]


def _require_few_enough_steps(run: Run) -> None:
    if (run.last_sample + (run.ring_down or 0.0) / run.dt) * run.substeps > MAX_STEPS:
        raise InputError(f"{run.name} needs more than the limit of {MAX_STEPS:,} steps. Raise analysis.time_step.")


def _overflow(name: str) -> ConvergenceError:
    return ConvergenceError(
        f"{name}: the response overflowed. Check the units of the loads and the case, or lower analysis.time_step."
    )


def _step(runs: list[Run], analysis: Analysis, keeping: Keeping) -> list[Response]:
    recording = Recording(runs[0].system, keeping)
    solver: Any
    if analysis.geometry == "large-displacement":
        from simcore.dynamics.solvers.large_displacement import LargeDisplacement

        solver = LargeDisplacement(runs, analysis, recording)
    else:
        solver = LinearSolver(runs, analysis, recording)
    solver.chunk = min(solver.chunk, recording.chunk)
    # A steady state has no start of its own, so its histories begin with the first recorded sample.
    has_start = keeping.histories and keeping.heading_degrees is None
    responses = _solve(solver, runs, recording, _first_samples(solver, runs) if has_start else ())
    if not isinstance(solver, LinearSolver):
        return responses
    readings = with_permanent_tilts(solver.loop, [response.load_outputs for response in responses])
    cycles = recording.counters[0].finish() if recording.counters else [None] * len(runs)
    return [replace(one, load_outputs=readings[lane], cycles=cycles[lane]) for lane, one in enumerate(responses)]


def _first_samples(solver: Any, runs: list[Run]) -> list[Outputs]:
    first = [_first_sample(run, solver.motion(lane)) for lane, run in enumerate(runs)]
    for lane, outputs in enumerate(first if isinstance(solver, LinearSolver) else ()):
        for way, relief in solver.loop.footing_relief(lane).items():
            outputs[way]["footing_moment"] -= relief
    return first


def _first_sample(run: Run, motion: Array) -> Outputs:
    u, v, a = motion[:, None]
    for ground in (load.values[0] for load in run.loads if isinstance(load, GroundMotion)):
        a = a + ground @ [run.system.ground_shape(direction) for direction in run.system.directions]
    return run.system.outputs(u, v, a)


def _solve(
    solver: Solver, runs: list[Run], recording: Recording | None = None, first_samples: Sequence[Outputs] = ()
) -> list[Response]:
    """Each lane's peaks are read when its own run is over, so that a longer neighbour cannot add to them."""
    running, responses, now = {lane: RingDown(run) for lane, run in enumerate(runs)}, {}, 0
    sections: list[list[Array]] = [[] for _ in runs]
    histories = [list(first_samples[lane : lane + 1]) for lane in running]
    while running:
        start, now = now, min(now + solver.chunk, *(ending.next_look for ending in running.values()))
        solver.advance(start, now)
        for lane, ending in list(running.items()):
            if recording is not None:
                sections[lane].append(recording.sections(lane, now - start))
                if recording.keeping.histories:
                    histories[lane].append(recording.histories(lane, now - start))
            if now != ending.next_look:
                continue
            response = solver.response(lane)
            if ending.is_over(response, partial(solver.free_vibration_bound, lane)):
                kept = joined_histories(histories[lane], ending.last_rise + 1) if histories[lane] else {}
                response = replace(response, histories=kept, dt=ending.run.dt, step=ending.run.dt / ending.run.substeps)
                responses[lane] = _with_sections(response, recording, sections[lane]) if recording else response
                del running[lane]
                if isinstance(solver, LinearSolver):
                    solver.running[lane] = ""
                    responses[lane] = _with_channels(responses[lane], solver.loop.channels(lane))
    return [responses[lane] for lane in range(len(runs))]


def _with_channels(response: Response, channels: dict[str, Array]) -> Response:
    """A force's output that has a gauge's name has that gauge's peak."""
    peaks = {name: np.abs(channels[name]).max(keepdims=True) for name in GAUGES if name in channels}
    return replace(response, channels=channels, peaks=response.peaks | peaks)


def _with_sections(response: Response, recording: Recording, pieces: list[Array]) -> Response:
    system, forces = recording.system, np.concatenate(pieces)
    at_base = forces[:, 0, [system.index(way)[0, ROTATION] for way in system.directions]].T.astype(np.float32)
    return replace(
        response,
        sections={node: forces[:, recording.nodes.index(node)] for node in recording.keeping.sections},
        base_history=lambda: np.hstack((at_base[:, :1], at_base)),  # the first sample stands for time 0 too
    )
