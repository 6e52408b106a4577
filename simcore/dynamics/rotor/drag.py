"""The wind's drag on the tower and the nacelle, beside a controlled rotor."""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from simcore.arrays import Array
from simcore.dynamics.forces.wind_coupling import strip_levers
from simcore.dynamics.newmark import LOAD, VELOCITY, State, entries
from simcore.loads.aerodynamics import Strips
from simcore.loads.rotor.blade_loads import table_force
from simcore.loads.rotor.inflow import Inflow, wind_at
from simcore.numerics.compiled import inlined
from simcore.numerics.lanes import lane_array, part, store
from simcore.numerics.sparse import LinearMap, assign, linear_map
from simcore.numerics.vectors import as_rows, number, number_at, vector_at
from simcore.structure.system import System


class Drag(NamedTuple):
    points: Array  # [strip, 1, xyz], from the ground or sea
    table: Array  # the rows of `Strips.table`
    from_motion: LinearMap
    to_loads: LinearMap
    work: Array  # [1, 2 × strip + x or y, 1, lane]: first the strips' velocities, and then their forces


def drag_of(strips: Strips, surface: float, system: System) -> Drag:
    points = (strips.position - [0.0, 0.0, surface])[:, None]
    return Drag(points, *_coupling(strips, system), lane_array(1, 2 * len(strips), 1))


@lru_cache(maxsize=8)
def _coupling(strips: Strips, system: System) -> tuple[Array, LinearMap, LinearMap]:
    levers, places = strip_levers(strips, system), np.arange(2 * len(strips))
    return (
        as_rows(strips.table),
        linear_map([levers.moved.reshape(len(places), -1)], places, entries(system, VELOCITY)[: system.size]),
        linear_map([levers.pushed.reshape(len(places), -1).T], entries(system, LOAD)[: system.size], places),
    )


def steady_drag(strips: Strips, system: System, wind: Array) -> Array:
    """The load on each freedom, under the wind [strip, x or y] in m/s."""
    return np.tensordot(strips.force(wind), strip_levers(strips, system).pushed)


@inlined
def find_drag(drag: Drag, state: State, wind: Inflow, time: float, hub_speed: Any, gust: float, ground: Any) -> None:
    """From the last step's velocities: this damping is so light that it needs no better. `ground` is a velocity."""
    assign(drag.from_motion, state.flat, drag.work, number(0.0))
    for strip in range(len(drag.points)):
        flow = wind_at(wind, vector_at(drag.points, strip, 0), time, hub_speed, gust) - ground
        x = part(flow, 0) - number_at(drag.work, 0, 2 * strip)
        y = part(flow, 1) - number_at(drag.work, 0, 2 * strip + 1)
        ahead, left = table_force(drag.table, strip, x, y)
        store(drag.work, 0, 2 * strip, ahead)
        store(drag.work, 0, 2 * strip + 1, left)
