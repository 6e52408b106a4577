"""What a time loop keeps of the response: peaks, histories and statistics.

After each step, a recorder's `observe(row, sample, displacement, acceleration, force)` is shown every row:

- a node's relative displacement and absolute acceleration in each plane, and the forces on its section;
- one row past the top node, the nacelle's acceleration and the forces under the footing;
- in further rows, each gauged place of the attachments, as the displacement.

`sample` is the one that the step's interval starts from if the step ends on the next sample, and else −1.
"""

from typing import Any, NamedTuple

import numpy as np

from simcore.arrays import Array
from simcore.dynamics.runs import Response, without_floor
from simcore.dynamics.time_loop import observe
from simcore.numerics.compiled import inlined
from simcore.numerics.lanes import group_count, join, lane_array, larger, load, part, store
from simcore.structure.matrices import ROTATION, TRANSLATION, TWIST
from simcore.structure.system import Outputs, System

_DISPLACEMENT, _ACCELERATION, _SHEAR, _MOMENT = range(4)
_X, _XX, _XXX, _Y, _YY, _XY = range(6)


@inlined
def _keep_peak(peaks: Array, row: int, slot: int, value: Any) -> None:
    store(peaks, row, slot, larger(value, load(peaks, row, slot, value)))


@inlined
def _add(sums: Array, slot: int, value: Any) -> None:
    store(sums, 0, slot, load(sums, 0, slot, value) + value)


@inlined
def _squared_length(x: Any, y: Any) -> Any:
    return x * x + y * y


class Peaks(NamedTuple):
    """The largest magnitude of every component, and of the resultants where there are two planes."""

    motions: Array  # [row, displacement or acceleration, plane, lane]
    forces: Array  # [row, 1, freedom, lane]
    squared_resultants: Array  # [row, slot, 1, lane]

    def observe(self, row: int, sample: int, displacement: Any, acceleration: Any, force: Any) -> None:
        _keep_peak(self.motions, row, _DISPLACEMENT, abs(displacement))
        _keep_peak(self.motions, row, _ACCELERATION, abs(acceleration))
        _keep_peak(self.forces, row, 0, abs(force))
        if group_count(force) == 2:
            squares = self.squared_resultants
            _keep_peak(squares, row, _DISPLACEMENT, _squared_length(part(displacement, 0), part(displacement, 1)))
            _keep_peak(squares, row, _ACCELERATION, _squared_length(part(acceleration, 0), part(acceleration, 1)))
            _keep_peak(squares, row, _SHEAR, _squared_length(part(force, 0), part(force, 2)))
            _keep_peak(squares, row, _MOMENT, _squared_length(part(force, 1), part(force, 3)))


class History(NamedTuple):
    """Every row at each sample of a stretch of time; nothing if its arrays hold no samples."""

    first: int  # sample
    motions: Array  # [sample, 2 × row + displacement or acceleration, plane, lane]
    forces: Array  # [sample, row, freedom, lane]

    def observe(self, row: int, sample: int, displacement: Any, acceleration: Any, force: Any) -> None:
        if self.first <= sample < self.first + self.forces.shape[0]:
            store(self.motions, sample - self.first, 2 * row + _DISPLACEMENT, displacement)
            store(self.motions, sample - self.first, 2 * row + _ACCELERATION, acceleration)
            store(self.forces, sample - self.first, row, force)


class SectionHistory(NamedTuple):
    """The forces on one section at each sample of a stretch of time; nothing if its array holds no samples."""

    first: int  # sample
    row: int
    forces: Array  # [sample, 1, freedom, lane]

    def observe(self, row: int, sample: int, displacement: Any, acceleration: Any, force: Any) -> None:
        if row == self.row and self.first <= sample < self.first + self.forces.shape[0]:
            store(self.forces, sample - self.first, 0, force)


class MomentStatistics(NamedTuple):
    """Sums over the samples of one section's moments x and y in the two planes, and their history if it has room."""

    row: int
    sums: Array  # [1, slot, 1, lane]
    history: Array  # [sample, plane, 1, lane]

    def observe(self, row: int, sample: int, displacement: Any, acceleration: Any, force: Any) -> None:
        if row == self.row and sample >= 0:
            x, y = part(force, 1), part(force, 3)
            _add(self.sums, _X, x)
            _add(self.sums, _XX, x * x)
            _add(self.sums, _XXX, x * x * x)
            _add(self.sums, _Y, y)
            _add(self.sums, _YY, y * y)
            _add(self.sums, _XY, x * y)
            if sample < self.history.shape[0]:
                store(self.history, sample, 0, x)
                store(self.history, sample, 1, y)

    def statistics(self, samples: int) -> dict[str, Array]:
        """[lane] of the first plane's moment; "across" is the second plane's."""
        means = self.sums[0, :, 0] / samples
        x, y = means[_X], means[_Y]
        std, across_std = (np.sqrt(np.maximum(means[slot] - mean**2, 0.0)) for slot, mean in ((_XX, x), (_YY, y)))
        third, covariance = means[_XXX] - 3 * x * means[_XX] + 2 * x**3, means[_XY] - x * y
        both_vary = (std > 0) & (across_std > 1e-9 * std)
        return {
            "mean": x,
            "std": std,
            "skewness": np.divide(third, std**3, out=np.zeros_like(x), where=std > 0),
            "across_mean": y,
            "across_std": across_std,
            "correlation": np.divide(covariance, std * across_std, out=np.zeros_like(x), where=both_vary),
        }


def moment_statistics(row: int, history_samples: int = 0) -> MomentStatistics:
    return MomentStatistics(row, lane_array(1, 6, 1), lane_array(history_samples, 2, 1))


@inlined
def _turned(cos: float, sin: float, x: Any, y: Any) -> tuple[Any, Any]:
    return cos * x + sin * y, cos * y - sin * x


class TurnedAxes(NamedTuple):
    """Shows other recorders both planes in axes that are turned about the vertical, such as the wind's."""

    cos: float
    sin: float
    recorders: tuple

    def observe(self, row: int, sample: int, displacement: Any, acceleration: Any, force: Any) -> None:
        u = join(_turned(self.cos, self.sin, part(displacement, 0), part(displacement, 1)), displacement)
        a = join(_turned(self.cos, self.sin, part(acceleration, 0), part(acceleration, 1)), acceleration)
        shear, across_shear = _turned(self.cos, self.sin, part(force, 0), part(force, 2))
        moment, across_moment = _turned(self.cos, self.sin, part(force, 1), part(force, 3))
        turned = join((shear, moment, across_shear, across_moment, part(force, 4)), force)
        observe(self.recorders, (row, sample, u, a, turned))


class Recording:
    """A system's peaks and histories, and their translation to the names of `System.outputs`."""

    def __init__(self, system: System, history_samples: int = 0, base_samples: int = 0) -> None:
        self.system, planes = system, len(system.planes)
        self.rows = rows = system.chain.nodes + 1 + sum(weights.shape[1] for weights in system.gauges.values())
        self.peaks = Peaks(lane_array(rows, 2, planes), lane_array(rows, 1, system.width), lane_array(rows, 4, 1))
        self._history = lane_array(history_samples, 2 * rows, planes), lane_array(history_samples, rows, system.width)
        self._base = lane_array(base_samples, 1, system.width)

    def recorders(self, first_sample: int) -> tuple[Peaks, History, SectionHistory]:
        base = SectionHistory(first_sample, self.system.chain.tower_base, self._base)
        return self.peaks, History(first_sample, *self._history), base

    def base_moments(self, lane: int, samples: int) -> Array:
        """[plane, sample] at the tower's base."""
        moments = [self.system.index(way)[0, ROTATION] for way in self.system.directions]
        return self._base[:samples, 0, moments, lane].T.astype(np.float32)

    def response(self, lanes: int | slice) -> Response:
        """The peaks so far; a slice of lanes gives each array a first axis."""
        motions, forces, squares = (np.moveaxis(values, -1, 0)[lanes] for values in self.peaks)
        by_plane = self._by_plane(motions, forces[..., 0, :])
        peaks = by_plane[self.system.directions[-1]]
        if len(by_plane) == 2:
            peaks = peaks | self._named(*np.split(np.sqrt(squares[..., 0]), 2, axis=-1))
        return Response(peaks, by_plane)

    def histories(self, lane: int, samples: int) -> Outputs:
        motions, forces = (values[:samples, ..., lane] for values in self._history)
        return self._by_plane(motions.reshape(samples, self.rows, 2, -1), forces)

    def _by_plane(self, motions: Array, forces: Array) -> Outputs:
        ways = enumerate(self.system.directions)
        return {way: self._named(motions[..., plane], forces[..., self.system.index(way)[0]]) for plane, way in ways}

    def _named(self, motions: Array, forces: Array) -> dict[str, Array]:
        motions, forces, nodes = without_floor(motions), without_floor(forces), self.system.chain.nodes
        named = {
            "shear": forces[..., :nodes, TRANSLATION],
            "moment": forces[..., :nodes, ROTATION],
            **({"torque": forces[..., :nodes, TWIST]} if forces.shape[-1] == 3 else {}),
            "displacement": motions[..., :nodes, _DISPLACEMENT],
            "acceleration": motions[..., :nodes, _ACCELERATION],
            "nacelle_acceleration": motions[..., nodes, _ACCELERATION],
            "footing_shear": forces[..., nodes, TRANSLATION],
            "footing_moment": forces[..., nodes, ROTATION],
        }
        first = nodes + 1
        for name, weights in self.system.gauges.items():
            named[name] = motions[..., first : first + weights.shape[1], _DISPLACEMENT]
            first += weights.shape[1]
        return named
