"""The tilt that a pile keeps on yielded soil, once its swing has died out and every load is off.

The tilt at the end of a run still holds the swing, and the cycles that follow undo part of the slip. So each run goes
on in free vibration under its steady load, with coarse steps whose numerical damping brings it to rest.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from simcore.arrays import Array
from simcore.case.analysis import Analysis
from simcore.dynamics.forces.hysteresis import SpringLanes, YieldingSprings
from simcore.dynamics.forces.steady_load import SteadyLoad
from simcore.dynamics.soil_statics import SpringState, statics_of
from simcore.dynamics.time_loop import TimeLoop
from simcore.soil.p_y import Curves
from simcore.structure.matrices import ROTATION
from simcore.structure.system import System

_STATE = ("motion", "steady_load", *SpringState._fields)
_STEPS_PER_PERIOD, _PERIODS = 40, 40
_DAMPED = Analysis(gamma=0.7, beta=0.36)  # damps the first mode by (γ − ½) ωh/2 = 1.6%, which leaves 2% of its swing


def with_permanent_tilts(loop: TimeLoop, readings: Sequence[dict[str, Array]]) -> Sequence[dict[str, Array]]:
    """The last readings of each lane, in which the state of any p-y springs gives way to the `permanent_tilt`.

    That is the resultant rotation at the seabed in rad, or NaN if the pile falls over before it comes to rest.
    """
    for springs in (one for one in loop.loads if isinstance(one, SpringLanes)):
        readings = [
            {name: values for name, values in one.items() if name not in _STATE} | {"permanent_tilt": tilt}
            for one, tilt in zip(readings, _tilts(loop.systems, springs.curves, readings), strict=True)
        ]
    return readings


def _tilts(systems: Sequence[System], curves: Curves, readings: Sequence[Mapping[str, Array]]) -> Array:
    first = systems[0]
    # The lanes differ only in their dashpots. Rounding keeps the step the same whichever of them comes first.
    period = float(f"{2 * np.pi / first.modes[0].min():.3g}")
    steady = SteadyLoad.on_lanes([SteadyLoad(one["steady_load"]) for one in readings], first)
    springs = SpringLanes([YieldingSprings(curves)] * len(systems), first)
    loop = TimeLoop(systems, [springs, steady], period / _STEPS_PER_PERIOD, 1, _DAMPED)
    for lane, one in enumerate(readings):
        loop.motion(lane)[:2] = one["motion"][:2]  # the old accelerations hold modes that these steps cannot follow
        springs.set_state(lane, SpringState(one["deflection"], one["stretch"]))
    loop.restart()
    loop.advance(0, _STEPS_PER_PERIOD * _PERIODS, ())
    tilts = np.full(len(systems), np.nan)
    rotations = [first.index(way)[first.chain.ground, ROTATION] for way in first.directions]
    for lane, system in enumerate(systems):
        if not springs.failure(lane) and (
            rest := statics_of(system, curves).equilibrium(np.zeros(first.size), springs.state(lane))
        ):
            tilts[lane] = np.linalg.norm(rest[0][rotations])
    return tilts
