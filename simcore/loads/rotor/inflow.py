"""The undisturbed wind at any point and time: a mean profile, frozen turbulence on a grid, and a gust.

The wind's axes have x along the mean wind, y to its left and z up, from the tower's axis at the ground or sea.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from simcore.arrays import Array
from simcore.numerics.compiled import inlined
from simcore.numerics.lanes import lane_array, larger, part, smaller
from simcore.numerics.vectors import ROW, as_rows, components, interpolated, number_at, row_numbers, vector, whole_part

PROFILE_STEP = 0.5  # m


@dataclass(frozen=True)
class Grid:
    """Where and when turbulence is sampled. It is centred on y = 0, and repeats after its last time."""

    times: int
    dt: float
    columns: int
    dy: float
    levels: int
    dz: float
    bottom: float  # m above the ground or sea

    def empty(self, fields: int) -> Array:
        """[field, time, level, column, u or v or w or nothing], with room for the first time again at the end."""
        return np.zeros((fields, self.times + 1, self.levels, self.columns, ROW), np.float32)


STILL = Grid(1, 1.0, 2, 1.0, 2, 1.0, 0.0)


class Inflow(NamedTuple):
    profile: Array  # the rows of [height]: the mean speed over the hub's
    turbulence: Array  # the rows of `Grid.empty`, in m/s
    first_rows: Array  # [1, 1, 1, lane]: where each lane's field starts
    times: int
    levels: int
    columns: int
    rate: float  # samples a second
    per_length: float  # samples a metre along the wind
    per_width: float
    per_height: float
    bottom: float
    cos: float  # of the yaw
    sin: float


def profile_heights(top: float) -> Array:
    return np.arange(0.0, top + 2 * PROFILE_STEP, PROFILE_STEP)


def inflow(
    profile: Array, yaw_degrees: float, grid: Grid = STILL, fields: Array | None = None, speed: float = 1
) -> Inflow:
    """`profile` is at `profile_heights`. The `fields` drift at `speed`, and spare lanes repeat the last of them."""
    fields, first_rows, yaw = grid.empty(1) if fields is None else fields, lane_array(1, 1, 1), np.radians(yaw_degrees)
    first_rows[:] = np.minimum(np.arange(first_rows.size), len(fields) - 1) * fields[0, ..., 0].size
    return Inflow(
        as_rows(profile[:, None]), fields.reshape(-1, ROW), first_rows, grid.times, grid.levels, grid.columns,
        1 / grid.dt, 1 / (grid.dt * speed), 1 / grid.dy, 1 / grid.dz, float(grid.bottom), np.cos(yaw), np.sin(yaw),
    )  # fmt: skip


@inlined
def _cell(place: Any, count: int) -> tuple[Any, Any]:
    """The interval among `count` points and the fraction of it. Beyond the ends, the end's value holds."""
    inside = smaller(larger(place, 0.0), count - 1.000001)
    cell = whole_part(inside)
    return cell, inside - cell


@inlined
def wind_at(wind: Inflow, point: Any, time: float, hub_speed: Any, gust: float) -> Any:
    """The velocity in m/s at a point, both in the nacelle's axes. `time` counts from the field's start."""
    ahead, left, z = components(point)
    x, y = wind.cos * ahead + wind.sin * left, wind.cos * left - wind.sin * ahead
    height, fraction = _cell(z * (1 / PROFILE_STEP), len(wind.profile))
    mean = interpolated(wind.profile, row_numbers(height, len(wind.profile) - 1), 0, (1,), (fraction,))
    u = hub_speed * part(mean, 0) + gust
    if wind.times == 1:
        return vector(wind.cos * u, wind.sin * u, 0.0)

    drifted = time * wind.rate - x * wind.per_length
    sample, later = _cell(drifted - wind.times * whole_part(drifted * (1 / wind.times)), wind.times + 1)
    column, sideways = _cell(y * wind.per_width + (wind.columns - 1) / 2, wind.columns)
    level, upward = _cell((z - wind.bottom) * wind.per_height, wind.levels)
    place = number_at(wind.first_rows, 0, 0) + (sample * wind.levels + level) * wind.columns + column
    points = wind.levels * wind.columns
    rows = row_numbers(place, len(wind.turbulence) - points - wind.columns - 1)
    along, v, w = components(
        interpolated(wind.turbulence, rows, 0, (points, wind.columns, 1), (later, upward, sideways))
    )
    u += along
    return vector(wind.cos * u - wind.sin * v, wind.sin * u + wind.cos * v, w)


@inlined
def operating_gust(since: float, amplitude: float, period: float) -> float:
    """−0.37 V sin(3πt/T)(1 − cos(2πt/T)) in m/s, at t seconds since its start. Source: IEC 61400-1, 2005."""
    if not 0 < since < period:
        return 0.0
    return -0.37 * amplitude * np.sin(3 * np.pi * since / period) * (1 - np.cos(2 * np.pi * since / period))
