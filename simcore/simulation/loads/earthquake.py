"""The earthquake, which sets the clock of every load that acts with it: a time history for each motion."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from functools import partial
from math import ceil

import numpy as np

from simcore.arrays import Array
from simcore.case.model import Case, needed
from simcore.dynamics.runs import Load, Response
from simcore.errors import InputError
from simcore.loads.matching import LONGEST_MATCHED_PERIOD, WAVE_STEP
from simcore.motion import Record
from simcore.notices import Idle, Unsafe, collect_warnings, warn
from simcore.numerics.lanes import LANES
from simcore.results.values import Data
from simcore.simulation.builder import COUPLED, ModelBuilder, SupportedModel
from simcore.simulation.ground import (
    SiteOutcome,
    mean_soil,
    require_bedrock_motion,
    shared_soil,
    site_failures,
    warn_of_strain,
)
from simcore.simulation.loads.free_field import LONGEST_FIELD_STEP, MotionLoads, load_motion, models_of
from simcore.simulation.loads.source import LoadSource
from simcore.simulation.loads.steps import StepChooser
from simcore.simulation.model import Structure, held_in_storm, structure_of, warn_of_idle_damping
from simcore.simulation.motions import Motion, WaveFit, fit_failures, make_motion, motion_count, wave_fits
from simcore.simulation.peaks import EnsemblePeaks
from simcore.simulation.rotor import warn_of_rigid_rotor
from simcore.structure.matrices import Direction

_LOADED_NODES = 400  # in a batch, whose support forces then take about 120 MB
_FIELD_BYTES = 32  # at its peak, for each driven freedom of a pile and each fine sample
_OVERHANG = 0.015  # eccentricity over height; stretching moves the peaks by 0.3% at 0.005, and by 3–9% at 0.04
FEWEST_ELEMENTS = 20  # base loads are then within 3% of a fine mesh's; with 10, within 13%; with 5, within 29%


@dataclass(eq=False)
class Shaken:
    """What is kept of one motion."""

    name: str
    dt: float
    step: float
    pga: float
    fits: list[WaveFit]
    ground: Array | None  # [sample, plane], kept with the histories
    site: SiteOutcome | None
    compared: dict[str, dict[str, Array]]  # peaks on each model of the springs, if there are several
    example: Callable[[], dict[str, Data]] | None  # its history; only the largest so far keeps it


class Shaking:
    """Runs each of `models_of(builder)`: on the `shared` models, or else on each motion's own soil."""

    def __init__(self, case: Case, also_loaded: Collection[Direction]) -> None:
        self.case, self.earthquake = case, needed(case.earthquake, "[earthquake]")
        self.is_at_rest = bool(case.forces) and not (self.earthquake.wave_count or self.earthquake.records)
        directions = tuple(sorted(also_loaded)) if self.is_at_rest else case.shaking_directions
        self.builder = ModelBuilder(
            held_in_storm(case) if case.wind else case, directions, also_loaded=also_loaded, in_time=True
        )
        self.structure, self.shared, self.earlier = _starting_structure(self.builder)
        self.members = 1 if self.is_at_rest else motion_count(self.earthquake)
        # The mean soil depends on all the motions, so a larger ensemble cannot use the batches of a smaller one.
        self.is_reusable = not (self.shared is not None and case.soil is not None and case.soil.softens)

    def prepare(self, sources: Sequence[LoadSource]) -> None:
        self.steps = StepChooser(self.structure, sources)

    def batch_size(self, histories: bool) -> int:
        """A pile's loads are big. Where thin layers take most of the time, single motions keep the threads busy."""
        builder = self.builder
        if builder.pile is None:
            return LANES
        if histories or COUPLED in models_of(builder) or (not self.shared and builder.model.startswith("thin-layer")):
            return 1
        return int(np.clip(_LOADED_NODES // (builder.chain.ground * len(builder.directions)), 1, LANES))

    @property
    def member_bytes(self) -> int:
        """Of the longest motion's free field along a pile."""
        if self.builder.pile is None or self.builder.profile is None:
            return 0
        fine = max(samples * ceil(dt / LONGEST_FIELD_STEP - 1e-6) for samples, dt in self.lengths())
        return _FIELD_BYTES * fine * (self.builder.chain.ground + 1) * len(self.builder.directions)

    def lengths(self, least_duration: float = 0.0) -> list[tuple[int, float]]:
        """The samples and the step of each kind of motion, with any ring-down that is asked for."""
        earthquake = self.earthquake
        motions = [(min(s.motion.duration, s.duration or 1e30), s.motion.dt) for s in earthquake.records if s.motion]
        if earthquake.wave_count:
            phases = [source.motion.duration for source in earthquake.phases if source.motion]
            motions.append((max([earthquake.envelope.duration, *phases]), WAVE_STEP))
        forces = [((one.samples - 1) * one.dt, one.dt) for one in self.case.forces if one.dt]
        least, after = max([least_duration, *(time for time, _ in forces)]), earthquake.ring_down or 0
        return [(ceil((max(time, least) + after) / dt) + 1, dt) for time, dt in motions or forces] or [(1, 1.0)]

    def motion(self, member: int) -> Motion:
        if not self.is_at_rest:
            return make_motion(self.case, member)
        still = Record("forces", self.steps.finest, np.zeros(2))
        return Motion(still.name, (still,) * len(self.builder.directions))

    def loads(self, motion: Motion, others: tuple[Load, ...]) -> MotionLoads:
        return load_motion(self.builder, motion, others, self.steps.substeps(motion), self.shared)

    def kept(self, motion: Motion, loads: MotionLoads, responses: list[Response]) -> tuple[Response, Shaken]:
        """From the response on each model."""
        builder, response, ground = self.builder, responses[0], loads.ground()
        stride = round(motion.dt / (response.dt or motion.dt))  # a pile is loaded more finely than it is kept
        thinned = {way: {n: v[::stride].copy() for n, v in plane.items()} for way, plane in response.histories.items()}
        compared = zip(models_of(builder), responses, strict=True) if len(responses) > 1 else ()
        return replace(response, histories=thinned), Shaken(
            name=motion.name,
            dt=motion.dt,
            step=response.step or motion.dt,
            pga=float(np.linalg.norm(motion.acceleration, axis=1).max()),
            fits=wave_fits(motion),
            ground=ground if thinned else None,
            site=loads.site,
            compared={model: EnsemblePeaks.of([one]).in_loaded_planes(builder.loaded) for model, one in compared},
            example=partial(_example, builder, motion.dt, ground, needed(response.base_history, "history"), stride),
        )

    def finish(self, shaken: Sequence[Shaken]) -> list[str]:
        """Put the structure on the soil at the ensemble's mean strain, and return what did not converge."""
        builder, sites = self.builder, [one.site for one in shaken if one.site]
        self.models, failures = self.shared or [], fit_failures([fit for one in shaken for fit in one.fits])
        if builder.profile is not None and self.shared is None:
            self.models = builder.supported_models(mean_soil(builder.profile, sites), models_of(builder))
            self.structure = structure_of(builder, self.models[0])
        if self.earthquake.wave_count and self.structure.modes.periods[0] > LONGEST_MATCHED_PERIOD:
            longest = LONGEST_MATCHED_PERIOD
            warn(Unsafe(f"Waves follow the spectrum only up to {longest:g} s, so they miss the first mode."))
        if builder.profile is not None and sites:
            warn_of_strain(builder.profile, sites)
            failures += site_failures(builder.profile, sites) + site_failures(builder.profile, self.earlier)
        return failures


def warn_of_shaken_model(builder: ModelBuilder) -> None:
    case, chain = builder.case, builder.chain
    warn_of_idle_damping(case, builder.modelled)
    overhang = abs(chain.top.eccentricity) / np.ptp(chain.elevation[chain.ground :])
    if overhang > _OVERHANG and "fore-aft" in builder.loaded and case.analysis.geometry != "large-displacement":
        is_linear = not (builder.bed or builder.curves or builder.model == COUPLED)
        is_bare = not (case.dampers or case.couples_planes or case.wind or case.sea)
        remedy = 'Only analysis.geometry = "large-displacement" includes that.'
        warn(
            "Nodding lifts this overhanging rotor and stretches the tower, which can change fore-aft peaks by "
            f"several percent. {remedy if is_linear and is_bare else 'That is left out.'}"
        )
    if (count := chain.nodes - 1 - chain.ground) < FEWEST_ELEMENTS:
        elements = f"{count} beam elements" if count > 1 else "1 beam element"
        warn(Unsafe(f"With {elements}, peaks may be off by over 3%. Raise tower.elements to 40."))
    warn_of_rigid_rotor(case)


def _starting_structure(builder: ModelBuilder) -> tuple[Structure, list[SupportedModel] | None, list[SiteOutcome]]:
    """The structure that sets the time step, the models of all motions if they share one soil, and how it was found."""
    case, models = builder.case, models_of(builder)
    require_bedrock_motion(case)
    if COUPLED in models and case.analysis.geometry == "large-displacement":
        raise InputError(
            f'"{COUPLED}" is linear, so it cannot follow large displacements. Set analysis.geometry = "p-delta", '
            "or use one-dimensional springs without foundation.compare."
        )
    for name in ("time_step", "beta", "gamma") if models == (COUPLED,) else ():
        if name in case.analysis.model_fields_set:
            warn(Idle(f'analysis.{name} has no effect, because "{COUPLED}" is solved in the frequency domain.'))
    earlier: list[SiteOutcome] = []
    column, earthquake = builder.small_strain, needed(case.earthquake, "[earthquake]")
    if builder.profile is not None and (earthquake.wave_count or earthquake.records):
        column, earlier = shared_soil(case, builder.profile)
    if builder.profile is not None and column is None:
        with collect_warnings():  # they would be about a soil that no motion has
            return structure_of(builder, builder.supported_models(builder.small_strain)[0]), None, earlier
    shared = builder.supported_models(column, models)
    return structure_of(builder, shared[0]), shared, earlier


def _example(
    builder: ModelBuilder, dt: float, ground: Array, base_history: Callable[[], Array], stride: int
) -> dict[str, Data]:
    """Each as [loaded plane, sample], at the motion's own step."""
    moments = base_history()[[builder.modelled.index(way) for way in builder.loaded], ::stride]
    shaking = np.zeros_like(moments)
    for column, way in enumerate(builder.directions):
        shaking[builder.loaded.index(way), : len(ground)] = ground[: moments.shape[1], column]
    return {
        "example_time": Data((dt * np.arange(moments.shape[1])).astype(np.float32), "s"),
        "example_ground_acceleration": Data(shaking, "m/s²"),
        "example_base_moment": Data(moments, "N·m"),
    }
