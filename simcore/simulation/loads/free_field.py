"""From one motion to the load on the structure: directly, through the soil column, or along a pile."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, partial
from math import ceil

import numpy as np

from simcore.arrays import Array
from simcore.case.model import needed
from simcore.dynamics.forces.hysteresis import FreeField, YieldingSprings
from simcore.dynamics.forces.sampled import GroundMotion, NodalForces
from simcore.dynamics.runs import Load, Run, SoilPath
from simcore.simulation.builder import COMPARED, COUPLED, ModelBuilder, SupportedModel
from simcore.simulation.ground import SiteOutcome, site_response_to
from simcore.simulation.motions import Motion
from simcore.soil.site_response import accelerations_at, free_field
from simcore.structure.matrices import TRANSLATION

# Loads are linear between samples. At a record's own step, their kinks would add some 20% to a pile's acceleration.
LONGEST_FIELD_STEP = 0.0025  # s


@dataclass(frozen=True, eq=False)
class MotionLoads:
    runs: list[Run]  # one for each model
    # Gives [sample, shaken direction] of the acceleration that displacements are relative to, once the runs are solved.
    ground: Callable[[], Array]
    site: SiteOutcome | None = None


def models_of(builder: ModelBuilder) -> tuple[str, ...]:
    """The case's own model of the springs, then any that it is compared with."""
    return tuple(dict.fromkeys((builder.model, *(COMPARED if builder.pile and builder.pile.compare else ()))))


def load_motion(
    builder: ModelBuilder, motion: Motion, others: tuple[Load, ...], substeps: int, shared: list[SupportedModel] | None
) -> MotionLoads:
    """The runs of one motion with the `others` loads: on the `shared` models, or else on the motion's own soil."""
    dt, acceleration, within = motion.dt, motion.acceleration, builder.within
    ring_down = needed(builder.case.earthquake, "[earthquake]").ring_down

    def run_on(model: SupportedModel, step: float, ground: Array, *field: Load, substeps: int = substeps) -> Run:
        loads = (GroundMotion(step, _in_planes(builder, ground)), *field, *model.loads, *others)
        end = max([(len(acceleration) - 1) * dt, *(load.duration for load in others)]) + (ring_down or 0.0)
        # A ring-down that is given counts from the end of the record, not from that of the free field.
        left = None if ring_down is None else max(end - max(load.duration for load in loads), 0.0)
        return Run(motion.name, model.system, loads, step, substeps, left)

    def through_soil(model: SupportedModel, in_time: Callable[[], Run]) -> Run:
        column, springs = needed(model.column, "[soil]"), needed(model.springs, "foundation.springs")
        impedance, is_shared = model.impedance if model.model == COUPLED else None, bool(shared and motion.waves)
        path = SoilPath(column, within, builder.directions, springs, impedance, is_shared, in_time)
        return replace(run_on(model, dt, acceleration), soil=path)

    if builder.profile is None or not acceleration.any():
        models = shared or builder.supported_models(builder.small_strain, models_of(builder))
        direct = [(model, partial(run_on, model, dt, acceleration)) for model in models]
        runs = [through_soil(model, run) if model.model == COUPLED else run() for model, run in direct]
        return MotionLoads(runs, lambda: acceleration)
    site = site_response_to(builder.case, builder.profile, motion, shared[0].column if shared else None)
    column, depths = site.column, builder.driven_depths
    models = shared or builder.supported_models(column, models_of(builder))
    if builder.pile is None:
        ground = accelerations_at(column, depths, dt, acceleration, within, site.window)[:, 0]
        return MotionLoads([run_on(models[0], dt, ground)], lambda: ground, site.outcome)

    inner = max(1, substeps // ceil(dt / LONGEST_FIELD_STEP - 1e-6))
    finer = 1 if builder.model == COUPLED and len(models) == 1 else ceil(substeps / inner)
    field = cache(partial(free_field, column, depths, dt, acceleration, within, finer, site.window))

    def in_time(model: SupportedModel) -> Run:
        ground, displacement, velocity = field()
        model, driving = _driven(builder, model, dt / finer, displacement, velocity)
        return run_on(model, dt / finer, ground, *driving, substeps=inner)

    def bedrock() -> Array:
        if field.cache_info().currsize or builder.model == COUPLED:
            return field()[0][::finer].copy()
        return accelerations_at(column, column.boundaries[-1:], dt, acceleration, within, site.window)[:, 0]

    is_plain = len(models) == 1  # compared models are all stepped, so that they differ only in their springs
    runs = [
        through_soil(model, partial(in_time, model)) if is_plain or model.model == COUPLED else in_time(model)
        for model in models
    ]
    return MotionLoads(runs, bedrock, site.outcome)


def _driven(
    builder: ModelBuilder, model: SupportedModel, step: float, displacement: Array, velocity: Array
) -> tuple[SupportedModel, list[Load]]:
    """The model and its further loads, where the far ends of a pile's springs move with the free field."""
    springs = needed(model.springs, "foundation.springs")
    if model.curves:  # p-y springs follow the free field themselves, which leaves only their dashpots to drive
        moving = FreeField(step, _in_planes(builder, displacement).reshape(len(displacement), -1))
        loads = (replace(one, field=moving) if isinstance(one, YieldingSprings) else one for one in model.loads)
        model, springs = replace(model, loads=tuple(loads)), replace(springs, ka=0 * springs.ka)
        if not springs.ca.any():
            return model, []
    forces, seabed = springs.driving_forces(displacement, velocity), len(builder.driven_depths) - 1
    driven = [model.system.index(way)[seabed::-1, TRANSLATION] for way in builder.directions]
    return model, [NodalForces(step, forces.reshape(len(forces), -1), np.stack(driven, 1).ravel())]


def _in_planes(builder: ModelBuilder, shaken: Array) -> Array:
    """From a last axis of shaken directions to one of the model's planes."""
    if builder.modelled == builder.directions:
        return shaken
    values = np.zeros((*shaken.shape[:-1], len(builder.modelled)), shaken.dtype)
    values[..., [builder.modelled.index(way) for way in builder.directions]] = shaken
    return values
