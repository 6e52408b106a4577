"""Matched waves on a pile whose soil they all share, by the filter route."""

from functools import lru_cache
from math import ceil
from threading import Lock

import numpy as np

from simcore.arrays import Array
from simcore.case.model import needed
from simcore.dynamics.runs import Response
from simcore.dynamics.solvers.filter_route import FilterRoute
from simcore.dynamics.solvers.modal_route import allows_shortcuts
from simcore.simulation.builder import COUPLED, ModelBuilder, SupportedModel
from simcore.simulation.motions import Motion
from simcore.soil.pile import Shaft
from simcore.soil.propagation import relative_transfer
from simcore.soil.site_response import ringing_time
from simcore.structure.matrices import Direction

_WAVE_BLOCK = 2048  # samples; waves of about one length share a filter
_BUILDING = Lock()  # so that threads wait for a filter, and do not each build it


def filtered_responses(builder: ModelBuilder, models: list[SupportedModel], motion: Motion) -> list[Response] | None:
    """On each model under the motion alone; None where the time loop must run. A record may start or end abruptly."""
    case, samples = builder.case, _WAVE_BLOCK * ceil(len(motion.acceleration) / _WAVE_BLOCK)
    is_supported = (
        motion.waves
        and allows_shortcuts(case.analysis)
        and case.analysis.time_step is None
        and needed(case.earthquake, "[earthquake]").ring_down is None
        and not any(model.loads or model.model == COUPLED for model in models)
    )
    if not is_supported:
        return None
    with _BUILDING:
        routes = [_filter_route(one, builder.directions, builder.within, motion.dt, samples) for one in models]
    return [route.response(motion.acceleration) for route in routes if route] if all(routes) else None


@lru_cache(maxsize=8)
def _filter_route(
    model: SupportedModel, shaken: tuple[Direction, ...], within: bool, dt: float, samples: int
) -> FilterRoute | None:
    system, column, springs = model.system, needed(model.column, "[soil]"), needed(model.springs, "foundation.springs")
    depths = Shaft.of(system.chain).depths

    def excitation(omegas: Array) -> tuple[None, Array, Array]:
        ground, relative = relative_transfer(column, omegas, depths, within)
        forces = springs.driving_forces(relative.T[..., None], (1j * omegas * relative).T[..., None])[:, ::-1]
        return None, np.concatenate((forces, 0 * forces), axis=-1), ground

    return FilterRoute.of(system, shaken, excitation, ringing_time(column, within), dt, samples)
