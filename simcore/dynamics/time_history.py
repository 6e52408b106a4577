"""Run earthquake time histories, `LANES` at a time."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Protocol

import numpy as np

from simcore.arrays import Array
from simcore.case.analysis import Analysis
from simcore.dynamics.modal_route import modal_peaks
from simcore.dynamics.newmark import factor, layout_of, new_state, newmark_scheme, set_state
from simcore.dynamics.reduction import Poles, reduced
from simcore.dynamics.response import Response, Shaking, Tracker
from simcore.dynamics.shaking_kernel import shake
from simcore.errors import ConvergenceError, InputError
from simcore.numerics.lanes import LANES, lane_array

MAX_STEPS = 10**9  # in one time history
_CHUNK_STEPS = 8192  # between returns to Python: this bounds the memory and keeps Ctrl-C prompt


class Integrator(Protocol):
    def advance(self, loads: Array, first_sample: int, tracker: Tracker, keep: bool) -> None: ...


class Linear:
    """Newmark's method on the full chain, for runs that share a step."""

    def __init__(self, runs: Sequence[Shaking], analysis: Analysis) -> None:
        first = runs[0]
        self.runs, self.groups = runs, layout_of(first.planes)
        self.scheme = newmark_scheme(first.dt / first.substeps, analysis.beta, analysis.gamma)
        shared = all(run.planes == first.planes for run in runs)
        self.blocks = factor([first.planes] if shared else [run.planes for run in runs], self.scheme)
        self.state = new_state(first.planes)
        set_state(self.state, self.scheme, 0.0, 0.0, initial_acceleration(runs))

    def advance(self, loads: Array, first_sample: int, tracker: Tracker, keep: bool) -> None:
        shake(self.groups, self.blocks, self.scheme, self.state, loads, self.runs[0].substeps, tracker.arrays, keep)
        for lane, run in enumerate(self.runs):
            if not np.isfinite(self.state[..., lane]).all():
                raise _overflow(run)


def initial_acceleration(runs: Sequence[Shaking]) -> Array:
    """Relative acceleration [node, freedom, lane] of a structure at rest when the ground starts to move."""
    planes = runs[0].planes
    start = np.zeros((len(planes), LANES))
    start[:, : len(runs)] = np.transpose([run.ground[0] for run in runs])
    shapes = [(plane.ground_shape * plane.free)[:, :, None] for plane in planes]
    return np.concatenate([-shape * values for shape, values in zip(shapes, start, strict=True)], axis=1)


def time_histories(runs: Sequence[Shaking], analysis: Analysis, *, histories: bool = False) -> list[Response]:
    """The response to each run, on the calling thread. All runs must have the same chain and directions."""
    found: dict[int, Response] = {}
    sharing_a_step = defaultdict(list)
    for index, run in sorted(enumerate(runs), key=lambda item: -len(item[1].ground)):
        if len(run.ground) * run.substeps > MAX_STEPS:
            raise InputError(f"{run.name} needs more than the limit of {MAX_STEPS:,} steps. Raise analysis.time_step.")
        if not histories and (poles := _poles_for(run, analysis)):
            found[index] = modal_peaks(run, poles)
        else:
            sharing_a_step[run.dt, run.substeps].append(index)
    for group in sharing_a_step.values():
        for batch in (group[start : start + LANES] for start in range(0, len(group), LANES)):
            found.update(zip(batch, _integrate([runs[index] for index in batch], analysis, histories), strict=True))
    for index, run in enumerate(runs):
        if not all(np.isfinite(values).all() for values in found[index].peaks.values()):
            raise _overflow(run)
    return [found[index] for index in range(len(runs))]


def _poles_for(run: Shaking, analysis: Analysis) -> Poles | None:
    """The small model that gives the same peaks faster, where there is one."""
    linear = analysis.geometry != "large-displacement" and (analysis.beta, analysis.gamma) == (0.25, 0.5)
    simple = len(run.planes) == 1 and run.support_forces is None
    return reduced(run.planes[0], run.dt) if analysis.solver == "auto" and linear and simple else None


def _overflow(run: Shaking) -> ConvergenceError:
    return ConvergenceError(f"{run.name}: the response overflowed. Check the units of the record and the case.")


def _method(analysis: Analysis) -> Callable[[Sequence[Shaking], Analysis], Integrator]:
    if analysis.geometry == "large-displacement":
        from simcore.dynamics.large_displacement import LargeDisplacement

        return LargeDisplacement
    return Linear


def _integrate(runs: list[Shaking], analysis: Analysis, keep: bool) -> list[Response]:
    ends = [len(run.ground) - 1 for run in runs]
    chunk = max(1, min(_CHUNK_STEPS // runs[0].substeps, 512 if keep else 2048))
    integrator, tracker = _method(analysis)(runs, analysis), Tracker(runs[0].planes, chunk if keep else 0)
    pieces = [[_at_rest(run, tracker)] if keep else [] for run in runs]
    responses = {}
    # A lane's peaks are read when its own record ends, so a longer neighbour cannot add free vibration to them.
    for start, stop in pairwise(sorted({*range(0, max(ends), chunk), *ends})):
        integrator.advance(_loads(runs, start, stop), start, tracker, keep)
        for lane, end in enumerate(ends):
            if keep and stop <= end:
                pieces[lane].append(tracker.histories(lane, stop - start))
            if stop == end:
                responses[lane] = tracker.response(lane, _joined(pieces[lane]))
    return [responses[lane] for lane in range(len(runs))]


def _loads(runs: list[Shaking], start: int, stop: int) -> Array:
    loaded_nodes = max(0 if run.support_forces is None else run.support_forces.shape[1] for run in runs)
    loads = lane_array(stop - start + 1, 1 + loaded_nodes, len(runs[0].planes))
    for lane, run in enumerate(runs):
        if stop < len(run.ground):
            loads[:, 0, :, lane] = run.ground[start : stop + 1]
            if run.support_forces is not None:
                loads[:, 1 : 1 + run.support_forces.shape[1], :, lane] = run.support_forces[start : stop + 1]
    return loads


def _at_rest(run: Shaking, tracker: Tracker) -> list[dict[str, Array]]:
    """The first sample of a history: only a clamped base moves with the ground yet."""
    sample = tracker.histories(0, 1)
    for plane, quantities, ground in zip(run.planes, sample, run.ground[0], strict=True):
        quantities["acceleration"][0, 0] = ground * plane.supports.clamped
    return sample


def _joined(pieces: list[list[dict[str, Array]]]) -> list[dict[str, Array]]:
    return [
        {name: np.concatenate([piece[name] for piece in plane]) for name in plane[0]}
        for plane in zip(*pieces, strict=True)
    ]
