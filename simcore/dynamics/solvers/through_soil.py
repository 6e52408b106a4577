"""A pile under a motion of the bedrock, solved in the frequency domain.

Each solver is imported only when it is used, because SciPy's splines are slow to import.
"""

from functools import partial
from math import ceil
from threading import Lock

from simcore.case.analysis import Analysis
from simcore.dynamics.forces.sampled import GroundMotion
from simcore.dynamics.recorders import Keeping
from simcore.dynamics.runs import Response, Run
from simcore.dynamics.solvers.modal_route import allows_shortcuts
from simcore.notices import Unsafe, warn
from simcore.soil.site_response import ringing_time

_DECAYS = 7.0  # time constants of rest after a record, so that under 0.1% of the ringing wraps round to its start
_LONGEST_RINGING = 6000.0  # s
_WAVE_BLOCK = 2048  # samples; waves of about one length share a filter
_BUILDING = Lock()  # so that threads wait for a filter, and do not each build it


def by_fourier(run: Run, analysis: Analysis, keeping: Keeping) -> Response | None:
    """The only solver of the three-dimensional model. It refuses any load but the motion."""
    if (soil := run.soil) is None or soil.impedance is None:
        return None
    from simcore.dynamics.solvers.frequency_response import coupled_root, fourier_response

    rates = [float((run.system.damping_ratios * run.system.modes[0]).min())]
    rates += [-root.real for part in run.system.parts if (root := coupled_root(part, soil.impedance.supports, 0))]
    ringing = max(_DECAYS / max(min(rates), 1e-12), ringing_time(soil.column, soil.within))
    if ringing > 2 * _LONGEST_RINGING:
        warn(Unsafe("A mode has next to no damping, so its ringing wraps round in the 3D model. Raise damping.ratios."))
    excitation = partial(soil.impedance.excitation, soil.column, soil.within)
    return fourier_response(run, excitation, min(ringing, _LONGEST_RINGING), keeping.histories)


def by_filter(run: Run, analysis: Analysis, keeping: Keeping) -> Response | None:
    """The filter takes only a matched wave with no other load, since a record may start or end abruptly."""
    (motion, *others), soil = run.loads, run.soil
    is_default = allows_shortcuts(analysis) and analysis.time_step is None and run.ring_down is None
    is_alone = not others and not keeping.needs_every_step
    if not (soil and soil.is_shared_wave and is_default and is_alone and isinstance(motion, GroundMotion)):
        return None
    from simcore.dynamics.solvers.filter_route import route_through

    samples = _WAVE_BLOCK * ceil(len(motion.values) / _WAVE_BLOCK)
    with _BUILDING:
        route = route_through(run.system, soil.column, soil.springs, soil.shaken, soil.within, run.dt, samples)
    return route.response(motion.values[:, list(map(run.system.directions.index, soil.shaken))]) if route else None
