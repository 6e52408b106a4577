"""The reference: a time history for each motion, streamed a few at a time so that memory stays flat."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from simcore.arrays import Array
from simcore.case.model import needed
from simcore.dynamics.response import Response, Shaking
from simcore.dynamics.time_history import time_histories
from simcore.numerics.lanes import LANES
from simcore.parallel import thread_stream
from simcore.studies.foundations import COUPLED, Foundation, Seated
from simcore.studies.ground import SiteOutcome
from simcore.studies.motions import Motion, WaveFit, make_motion, motion_count, wave_fits
from simcore.studies.seismic.loading import Loaded, load_motion, models_of
from simcore.studies.seismic.steps import StepChooser
from simcore.studies.support import Structure

_LOADED_NODES = 400  # in a batch, whose support forces then take about 120 MB


@dataclass(frozen=True, eq=False)
class Outcome:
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


def simulate(
    foundation: Foundation, structure: Structure, shared: list[Seated] | None, *, histories: bool = False
) -> list[Outcome]:
    """Run each of `models_of(foundation)`: on the `shared` seats, or else on each motion's own soil."""
    case, models = foundation.case, models_of(foundation)
    members = range(motion_count(needed(case.earthquake, "[earthquake]")))
    steps = StepChooser(case, structure.modes)

    def run_batch(indices: Sequence[int]) -> list[Outcome]:
        motions = [make_motion(case, index) for index in indices]
        counts = [steps.substeps(motion) for motion in motions]
        loaded = [load_motion(foundation, m, n, shared, histories) for m, n in zip(motions, counts, strict=True)]
        stepped = [run for one in loaded for run in one.runs if isinstance(run, Shaking)]
        responses = iter(time_histories(stepped, case.analysis, histories=histories))
        found = [[next(responses) if isinstance(run, Shaking) else run for run in one.runs] for one in loaded]
        return [_outcome(*each, models, histories) for each in zip(motions, loaded, found, strict=True)]

    size = _batch_size(foundation, shared is None, histories)
    batches = [members[start : start + size] for start in range(0, len(members), size)]
    return [outcome for batch in thread_stream(run_batch, batches, "Time histories") for outcome in batch]


def _batch_size(foundation: Foundation, own_soil: bool, histories: bool) -> int:
    """Where thin layers take most of the time, single motions keep the threads evenly busy. A pile's loads are big."""
    if foundation.pile is None:
        return LANES
    if histories or COUPLED in models_of(foundation) or (own_soil and foundation.model.startswith("thin-layer")):
        return 1
    return int(np.clip(_LOADED_NODES // (foundation.chain.ground * len(foundation.directions)), 1, LANES))


def _outcome(motion: Motion, loaded: Loaded, found: list[Response], models: Sequence[str], histories: bool) -> Outcome:
    own, response, step = loaded.runs[0], found[0], motion.dt
    if isinstance(own, Shaking):
        step = own.dt / own.substeps
        if (stride := round(motion.dt / own.dt)) > 1:  # a pile is loaded more finely than its motion is sampled
            kept = [{name: series[::stride].copy() for name, series in one.items()} for one in response.plane_histories]
            response = replace(response, plane_histories=kept)
    return Outcome(
        name=motion.name,
        dt=motion.dt,
        step=step,
        pga=float(np.linalg.norm(motion.acceleration, axis=1).max()),
        response=response,
        fits=wave_fits(motion),
        ground=loaded.ground if histories else None,
        site=loaded.site,
        compared={model: one.peaks for model, one in zip(models, found, strict=True)},
    )
