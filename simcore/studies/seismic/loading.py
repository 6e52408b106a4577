"""From one motion to the load on the structure: directly, through the soil column, or along a pile."""

from dataclasses import dataclass, replace
from functools import partial
from math import ceil

import numpy as np

from simcore.arrays import Array
from simcore.case.model import needed
from simcore.dynamics.forces.hysteresis import FreeField, YieldingSprings
from simcore.dynamics.forces.sampled import GroundMotion, NodalForces
from simcore.dynamics.runs import Load, Response, Run
from simcore.notices import Unsafe, warn
from simcore.simulation.builder import COMPARED, COUPLED, ModelBuilder, SupportedModel
from simcore.simulation.ground import SiteOutcome, site_response_to
from simcore.simulation.motions import Motion
from simcore.soil.site_response import accelerations_at, free_field, ringing_time
from simcore.structure.matrices import TRANSLATION

_DECAYS = 7.0  # time constants of rest after a record, so that under 0.1% of the ringing wraps round to its start
_LONGEST_RINGING = 6000.0  # s
# Loads are linear between samples. At a record's own step, their kinks would add some 20% to a pile's acceleration.
LONGEST_FIELD_STEP = 0.0025  # s


@dataclass(frozen=True, eq=False)
class MotionLoads:
    runs: list[Run | Response]  # one for each model; those that need no time steps are already solved
    ground: Array  # [sample, shaken direction]: the acceleration that displacements are relative to
    site: SiteOutcome | None = None


def models_of(builder: ModelBuilder) -> tuple[str, ...]:
    """The case's own model of the springs, then any that it is compared with."""
    return tuple(dict.fromkeys((builder.model, *(COMPARED if builder.pile and builder.pile.compare else ()))))


def load_motion(
    builder: ModelBuilder,
    motion: Motion,
    others: tuple[Load, ...],
    substeps: int,
    shared: list[SupportedModel] | None,
    histories: bool,
) -> MotionLoads:
    """The runs of one motion with the `others` loads: on the `shared` models, or else on the motion's own soil."""
    dt, acceleration, ring_down = (
        motion.dt,
        motion.acceleration,
        needed(builder.case.earthquake, "[earthquake]").ring_down,
    )

    def run_on(model: SupportedModel, step: float, ground: Array, *field: Load, substeps: int = substeps) -> Run:
        loads = (GroundMotion(step, _in_planes(builder, ground)), *field, *model.loads, *others)
        end = max([(len(acceleration) - 1) * dt, *(load.duration for load in others)]) + (ring_down or 0.0)
        # A ring-down that is given counts from the end of the record, not from that of the free field.
        left = None if ring_down is None else max(end - max(load.duration for load in loads), 0.0)
        return Run(motion.name, model.system, loads, step, substeps, left)

    if builder.profile is None or not acceleration.any():
        models = shared or builder.supported_models(builder.small_strain, models_of(builder))
        coupled = partial(_coupled_response, within=builder.within, histories=histories)
        runs = [(run_on(model, dt, acceleration), model) for model in models]
        return MotionLoads(
            [coupled(run, model) if model.model == COUPLED else run for run, model in runs], acceleration
        )
    site = site_response_to(builder.case, builder.profile, motion, shared[0].column if shared else None)
    column, depths = site.column, builder.driven_depths
    models = shared or builder.supported_models(column, models_of(builder))
    if builder.pile is None:
        ground = accelerations_at(column, depths, dt, acceleration, builder.within, site.window)[:, 0]
        return MotionLoads([run_on(models[0], dt, ground)], ground, site.outcome)

    if shared and not (others or histories):
        from simcore.studies.seismic.filtered import filtered_responses  # SciPy's splines are slow to import

        if responses := filtered_responses(builder, shared, motion):
            ground = accelerations_at(column, column.boundaries[-1:], dt, acceleration, builder.within, site.window)
            return MotionLoads([*responses], ground[:, 0], site.outcome)

    inner = max(1, substeps // ceil(dt / LONGEST_FIELD_STEP - 1e-6))
    finer = 1 if builder.model == COUPLED and len(models) == 1 else ceil(substeps / inner)
    ground, displacement, velocity = free_field(column, depths, dt, acceleration, builder.within, finer, site.window)
    solved: list[Run | Response] = []
    for model in models:
        if model.model == COUPLED:
            keeps = histories and model is models[0]
            solved.append(_coupled_response(run_on(model, dt, acceleration), model, builder.within, keeps))
            continue
        springs, field = needed(model.springs, "foundation.springs"), []
        if model.curves:  # p-y springs follow the free field themselves, which leaves only their dashpots to drive
            moving = FreeField(dt / finer, _in_planes(builder, displacement).reshape(len(displacement), -1))
            loads = (replace(one, field=moving) if isinstance(one, YieldingSprings) else one for one in model.loads)
            model, springs = replace(model, loads=tuple(loads)), replace(springs, ka=0 * springs.ka)
        if springs.ca.any() or not model.curves:
            forces = springs.driving_forces(displacement, velocity)
            driven = [model.system.index(way)[len(depths) - 1 :: -1, TRANSLATION] for way in builder.directions]
            field = [NodalForces(dt / finer, forces.reshape(len(forces), -1), np.stack(driven, 1).ravel())]
        solved.append(run_on(model, dt / finer, ground, *field, substeps=inner))
    return MotionLoads(solved, ground[::finer].copy(), site.outcome)


def _in_planes(builder: ModelBuilder, shaken: Array) -> Array:
    """From a last axis of shaken directions to one of the model's planes."""
    if builder.modelled == builder.directions:
        return shaken
    values = np.zeros((*shaken.shape[:-1], len(builder.modelled)), shaken.dtype)
    values[..., [builder.modelled.index(way) for way in builder.directions]] = shaken
    return values


def _coupled_response(run: Run, model: SupportedModel, within: bool, histories: bool) -> Response:
    from simcore.dynamics.solvers.frequency_response import coupled_root, fourier_response

    column, impedance = needed(model.column, "[soil]"), needed(model.impedance, "[soil]")
    rates = [float((run.system.damping_ratios * run.system.modes[0]).min())]
    rates += [-root.real for part in run.system.parts if (root := coupled_root(part, impedance.supports, 0))]
    ringing = max(_DECAYS / max(min(rates), 1e-12), ringing_time(column, within))
    if ringing > 2 * _LONGEST_RINGING:
        warn(Unsafe("A mode has next to no damping, so its ringing wraps round in the 3D model. Raise damping.ratios."))
    return fourier_response(
        run, partial(impedance.excitation, column, within), min(ringing, _LONGEST_RINGING), histories
    )
