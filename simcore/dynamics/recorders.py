"""What a time loop keeps of the response: peaks and histories.

After each step, a recorder's `observe(row, sample, displacement, acceleration, force)` is shown every row:

- a node's relative displacement and absolute acceleration in each plane, and the forces on its section;
- one row past the top node, the nacelle's acceleration and the forces under the footing;
- in further rows, each gauged place of the attachments, as the displacement.

`sample` is the one that the step's interval starts from if the step ends on the next sample, and else −1.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from simcore.arrays import Array
from simcore.dynamics.rainflow import Rainflow
from simcore.dynamics.runs import Response, without_floor
from simcore.dynamics.time_loop import observe
from simcore.numerics.compiled import inlined
from simcore.numerics.lanes import group_count, join, lane_array, larger, load, part, store
from simcore.structure.matrices import ROTATION, TRANSLATION, TWIST
from simcore.structure.system import Outputs, System

_DISPLACEMENT, _ACCELERATION, _SHEAR, _MOMENT = range(4)
_CHUNK, HISTORY_CHUNK = 4096, 512  # samples


@inlined
def _keep_peak(peaks: Array, row: int, slot: int, value: Any) -> None:
    store(peaks, row, slot, larger(value, load(peaks, row, slot, value)))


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
    """The forces on a few sections at each sample of a stretch of time."""

    first: int  # sample
    places: Array  # of each row in `forces`, or −1
    forces: Array  # [sample, place, freedom, lane]

    def observe(self, row: int, sample: int, displacement: Any, acceleration: Any, force: Any) -> None:
        place = self.places[np.uint64(row)]
        if place >= 0 and self.first <= sample < self.first + self.forces.shape[0]:
            store(self.forces, sample - self.first, place, force)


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


@dataclass(frozen=True, eq=False)
class Keeping:
    """What to keep of a run beyond its peaks."""

    histories: bool = False  # of every node
    sections: tuple[int, ...] = ()  # the nodes whose forces are kept at each sample
    heading_degrees: float | None = None  # turns the axes, so that the plane named fore-aft lies along a load
    counter: Callable[[], Rainflow] | None = None  # for runs of one length

    @property
    def needs_every_step(self) -> bool:
        return bool(self.histories or self.sections or self.counter) or self.heading_degrees is not None


class Recording:
    """A system's recorders, and the translation of what they kept to the names of `System.outputs`."""

    def __init__(self, system: System, keeping: Keeping) -> None:
        self.system, self.keeping, planes = system, keeping, len(system.planes)
        self.chunk = HISTORY_CHUNK if keeping.histories else _CHUNK  # the most samples that it holds
        self.rows = rows = system.chain.nodes + 1 + sum(weights.shape[1] for weights in system.gauges.values())
        self.peaks = Peaks(lane_array(rows, 2, planes), lane_array(rows, 1, system.width), lane_array(rows, 4, 1))
        samples = self.chunk if keeping.histories else 0
        self._history = lane_array(samples, 2 * rows, planes), lane_array(samples, rows, system.width)
        self.nodes = list(dict.fromkeys((system.chain.tower_base, *keeping.sections)))
        self._places, self._sections = np.full(rows, -1), lane_array(self.chunk, len(self.nodes), system.width)
        self._places[self.nodes] = range(len(self.nodes))
        self.counters = (keeping.counter(),) if keeping.counter else ()

    def recorders(self, first_sample: int) -> tuple:
        sections = SectionHistory(first_sample, self._places, self._sections)
        recorders = (self.peaks, History(first_sample, *self._history), sections, *self.counters)
        if self.keeping.heading_degrees is None:
            return recorders
        heading = np.radians(self.keeping.heading_degrees)
        return (TurnedAxes(np.cos(heading), np.sin(heading), recorders),)

    def sections(self, lane: int, samples: int) -> Array:
        """[sample, one of `nodes`, force] in the latest stretch of time."""
        return self._sections[:samples, ..., lane].copy()

    def response(self, lane: int) -> Response:
        """The peaks so far."""
        motions, forces, squares = (values[..., lane] for values in self.peaks)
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
