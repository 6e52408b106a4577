"""The reference: a time history for each motion, streamed a few at a time so that memory stays flat."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from simcore.arrays import Array
from simcore.case.model import needed
from simcore.dynamics.forces.hysteresis import without_loops
from simcore.dynamics.runs import Response, Run
from simcore.dynamics.time_history import time_histories
from simcore.motion import Record
from simcore.numerics.lanes import LANES
from simcore.results.quantities import GAUGES
from simcore.runtime.threads import thread_stream, using_workers
from simcore.simulation.builder import COUPLED, ModelBuilder, SupportedModel
from simcore.simulation.ground import SiteOutcome
from simcore.simulation.model import Structure
from simcore.simulation.motions import Motion, WaveFit, make_motion, motion_count, wave_fits
from simcore.structure.matrices import Direction
from simcore.studies.seismic.limits import threads_with_room
from simcore.studies.seismic.loading import MotionLoads, load_motion, models_of
from simcore.studies.seismic.other_loads import OtherLoads
from simcore.studies.seismic.steps import StepChooser

_LOADED_NODES = 400  # in a batch, whose support forces then take about 120 MB


@dataclass(eq=False)
class MotionResponse:
    """What is kept of one time history."""

    name: str
    dt: float
    step: float
    pga: float
    response: Response
    fits: list[WaveFit]
    ground: Array | None  # [sample, plane], kept with the histories
    site: SiteOutcome | None
    compared: dict[str, dict[str, Array]]  # peaks on each model of the springs
    example: Callable[[], tuple[Array, Array]] | None  # gives the ground's acceleration and the base moment


def simulate(structure: Structure, shared: list[SupportedModel] | None, *, histories: bool) -> list[MotionResponse]:
    """Run each of `models_of(builder)`: on the `shared` models, or else on each motion's own soil."""
    builder, case = structure.builder, structure.builder.case
    earthquake, others = needed(case.earthquake, "[earthquake]"), OtherLoads(case, structure.system)
    forces_alone = bool(case.forces) and not (earthquake.wave_count or earthquake.records)
    members, steps = range(1 if forces_alone else motion_count(earthquake)), StepChooser(structure, others.forces)

    def run_batch(indices: Sequence[int]) -> list[MotionResponse]:
        motions = [_ground_at_rest(structure, others) if forces_alone else make_motion(case, n) for n in indices]
        loaded = [
            load_motion(builder, motion, others.of_member(index), steps.substeps(motion), shared, histories)
            for index, motion in zip(indices, motions, strict=True)
        ]
        stepped = [run for loads in loaded for run in loads.runs if isinstance(run, Run)]
        solved = iter(time_histories(stepped, case.analysis, histories=histories))
        responses = [[next(solved) if isinstance(run, Run) else run for run in loads.runs] for loads in loaded]
        for index, of_models in zip(indices, responses, strict=True):
            if index:
                of_models[0] = replace(of_models[0], soil=list(map(without_loops, of_models[0].soil)))
        return [_kept(*member, builder) for member in zip(motions, loaded, responses, strict=True)]

    size = _batch_size(builder, shared is None, histories)
    batches = [members[start : start + size] for start in range(0, len(members), size)]
    on_mean_soil = shared is not None and case.soil is not None and case.soil.softens  # which all the motions set
    outcomes: list[MotionResponse] = []
    largest: list[MotionResponse] = []
    with using_workers(threads_with_room(structure, size, histories)):
        for batch in thread_stream(run_batch, batches, "Time histories", reusable=not on_mean_soil):
            outcomes += batch
            largest = [_keep_one_example([*largest, *batch], builder.chain.tower_base)]
    return outcomes


def _keep_one_example(outcomes: list[MotionResponse], base: int) -> MotionResponse:
    """That with the largest moment at this node. The others let go of their samples."""
    largest = max(outcomes, key=lambda outcome: outcome.response.peaks["moment"][base])
    for outcome in outcomes:
        outcome.example = outcome.example if outcome is largest else None
    return largest


def _ground_at_rest(structure: Structure, others: OtherLoads) -> Motion:
    still = Record("forces", min(forces.dt for forces in others.forces), np.zeros(2))
    return Motion(still.name, (still,) * len(structure.builder.directions))


def _batch_size(builder: ModelBuilder, own_soil: bool, histories: bool) -> int:
    """Where thin layers take most of the time, single motions keep the threads evenly busy. A pile's loads are big."""
    if builder.pile is None:
        return LANES
    if histories or COUPLED in models_of(builder) or (own_soil and builder.model.startswith("thin-layer")):
        return 1
    return int(np.clip(_LOADED_NODES // (builder.chain.ground * len(builder.directions)), 1, LANES))


def _kept(motion: Motion, loads: MotionLoads, responses: list[Response], builder: ModelBuilder) -> MotionResponse:
    run, (response, *_), step, stride = loads.runs[0], responses, motion.dt, 1
    if isinstance(run, Run):
        step, stride = run.dt / run.substeps, round(motion.dt / run.dt)  # a pile is loaded more finely than it is kept
        thinned = {way: {n: v[::stride].copy() for n, v in plane.items()} for way, plane in response.histories.items()}
        response = replace(response, histories=thinned)
    peaks = [_reported_peaks(one, builder.loaded) for one in responses]
    return MotionResponse(
        name=motion.name,
        dt=motion.dt,
        step=step,
        pga=float(np.linalg.norm(motion.acceleration, axis=1).max()),
        response=replace(response, peaks=peaks[0], base_history=None),
        fits=wave_fits(motion),
        ground=loads.ground if response.histories else None,
        site=loads.site,
        compared=dict(zip(models_of(builder), peaks, strict=True)),
        example=partial(_example, builder, loads.ground, needed(response.base_history, "history"), stride),
    )


def _example(
    builder: ModelBuilder, ground: Array, base_history: Callable[[], Array], stride: int
) -> tuple[Array, Array]:
    """Each as [loaded plane, sample], at the motion's own step."""
    moments = base_history()[[builder.modelled.index(way) for way in builder.loaded], ::stride]
    shaking = np.zeros_like(moments)
    for column, way in enumerate(builder.directions):
        shaking[builder.loaded.index(way), : len(ground)] = ground[: moments.shape[1], column]
    return shaking, moments


def _reported_peaks(response: Response, loaded: tuple[Direction, ...]) -> dict[str, Array]:
    """Resultants, unless one plane is loaded and the other only follows it. Gauges stay resultants."""
    if len(loaded) == len(response.plane_peaks):
        return response.peaks
    in_plane = response.plane_peaks[loaded[0]]
    return response.peaks | {name: peak for name, peak in in_plane.items() if name not in GAUGES}
