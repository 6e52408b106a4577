"""The sea as a force in the time loop: Morison's equation on the flow relative to the pile.

Each Gauss point keeps its share of the wetted length, and gives its force to the two nodes around it, so no node wets
abruptly. The pile's velocity is predicted as v + h a, which needs no second solve. Added mass is in the chain already.
"""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np
from numba import uint64

from simcore.arrays import Array
from simcore.dynamics.forces.sampled import sample_after
from simcore.dynamics.newmark import ACCELERATION, LOAD, VELOCITY, State
from simcore.dynamics.runs import Load, in_columns
from simcore.dynamics.time_loop import LaneLoad, TimeLoop, observe
from simcore.loads.sea_state import FlowField
from simcore.numerics.compiled import inlined
from simcore.numerics.lanes import (
    add_to_translations,
    any_positive,
    group_count,
    join,
    lane_array,
    larger,
    load,
    part,
    root,
    store,
    translations,
    where_positive,
    zeros,
)
from simcore.structure.chain import WATER_DENSITY
from simcore.structure.system import System

_FADE_SHARE = 0.25  # of the lead-in
_LONGEST_FADE = 200.0  # s
_FOOT, _HEAD = range(2)  # the end of an element that a node is
_BOTTOM, _TOP, _INERTIA, _DRAG, _PER_LENGTH = range(5)


class _Water(NamedTuple):
    flow: Array  # [sample, value × lane], as `FlowField.records` gives it
    flat_now: Array  # [value × lane], at the end of the step
    now: Array  # the same numbers as [1, value, 1, lane]
    rate: float  # samples a second
    start: float  # s, when the load begins to fade in
    fade: float  # s
    step: float  # s
    depth: float
    cos: float  # of the waves' heading
    sin: float
    current_x: float
    current_y: float
    shares: Array  # [point], rising
    weights: Array
    lowest: int  # node; the arrays below count from it
    sections: Array  # [element, bottom or top or ρπD²/4 or ρCdD/2 or 1/length]; the last top is infinite
    velocities: Array  # [1, node, plane, lane], predicted
    end_loads: Array  # [from the element above or below, node, plane, lane]

    def begin(self, state: State, time: float) -> None:
        zero, elements = zeros(state.groups), self.sections.shape[0]
        still = translations(zero)
        for node in range(elements + 1):
            row = self.lowest + node
            predicted = load(state.rows, VELOCITY, row, zero) + self.step * load(state.rows, ACCELERATION, row, zero)
            store(self.velocities, 0, node, translations(predicted))
            store(self.end_loads, _FOOT, node, still)
            store(self.end_loads, _HEAD, node, still)

        _interpolate(self.flow, *sample_after(time, self.rate), self.flat_now)
        one, points, first = part(zero, 0), len(self.shares), uint64(0)
        faded = min(max((time - self.start) / self.fade, 0.0), 1.0)
        strength = faded**3 * (10 - 15 * faded + 6 * faded**2)
        wetted = larger(self.depth + load(self.now, 0, 0, one), 0.0)
        heading, current = join((self.cos, self.sin), still), join((self.current_x, self.current_y), still)
        for point in range(points):
            height, length = self.shares[point] * wetted, strength * self.weights[point] * wetted
            velocity = heading * load(self.now, 0, 1 + point, one) + current
            inertia = heading * load(self.now, 0, 1 + points + point, one)
            while not any_positive(self.sections[first, _TOP] - height):
                first += uint64(1)
            for element in range(first, uint64(elements)):  # The lanes' points may lie in different elements.
                above = height - self.sections[element, _TOP]
                _load_element(self, element, height, where_positive(above, one, length), velocity, inertia)
                if not any_positive(above):
                    break
                length = where_positive(above, length, one)

    def add_load(self, state: State, time: float) -> None:
        zero = zeros(state.groups)
        still = translations(zero)
        for node in range(self.end_loads.shape[1]):
            force = load(self.end_loads, _FOOT, node, still) + load(self.end_loads, _HEAD, node, still)
            row = self.lowest + node
            store(state.rows, LOAD, row, add_to_translations(load(state.rows, LOAD, row, zero), force))


@inlined
def _load_element(water: _Water, element: int, height: Any, length: Any, velocity: Any, inertia: Any) -> None:
    """Share the force on a `length` of pile at this height between the element's two ends."""
    sections, pile, loads, head = water.sections, water.velocities, water.end_loads, element + uint64(1)
    upper = (height - sections[element, _BOTTOM]) * sections[element, _PER_LENGTH]
    lower = 1.0 - upper
    relative = velocity - lower * load(pile, 0, element, velocity) - upper * load(pile, 0, head, velocity)
    x, y = part(relative, 0), part(relative, 1)
    speed = root(x * x + y * y) if group_count(relative) == 2 else abs(x)
    force = length * (sections[element, _INERTIA] * inertia + sections[element, _DRAG] * speed * relative)
    store(loads, _FOOT, element, load(loads, _FOOT, element, force) + lower * force)
    store(loads, _HEAD, head, load(loads, _HEAD, head, force) + upper * force)


@inlined
def _interpolate(samples: Array, after: int, x: float, values: Array) -> None:
    """Lagrange's cubic through four periodic samples, at the share x of the way to the sample `after`."""
    count = len(samples)
    a, b = samples[uint64((after - 2) % count)], samples[uint64((after - 1) % count)]
    c, d = samples[uint64(after % count)], samples[uint64((after + 1) % count)]
    on_a, on_b = np.float32(x * (1 - x) * (x - 2) / 6), np.float32((1 - x * x) * (2 - x) / 2)
    on_c, on_d = np.float32(x * (1 + x) * (2 - x) / 2), np.float32(x * (x * x - 1) / 6)
    for at in range(len(values)):
        values[at] = on_a * a[at] + on_b * b[at] + on_c * c[at] + on_d * d[at]


class _WithWaterShear(NamedTuple):
    """Shows other recorders the whole shear at a wetted node: its element's, plus the load lumped at its foot."""

    lowest: int
    end_loads: Array
    recorders: tuple

    def observe(self, row: int, sample: int, displacement: Any, acceleration: Any, force: Any) -> None:
        if uint64(row - self.lowest) < uint64(self.end_loads.shape[1]):
            force = add_to_translations(force, load(self.end_loads, _FOOT, row - self.lowest, displacement))
        observe(self.recorders, (row, sample, displacement, acceleration, force))


class _SeaLanes(LaneLoad):
    """A record in each lane. It is periodic, so its end serves as the lead-in."""

    def __init__(self, field: FlowField, flow: Array, system: System, lead_in: float) -> None:
        """The system holds the fore-aft plane, and the other too unless all the flow is fore-aft."""
        state, chain, self.lead_in = field.state, system.chain, lead_in
        lowest = max(int(np.searchsorted(chain.elevation, 1e-9)) - 1, 0)
        highest = min(int(np.searchsorted(chain.elevation, state.depth + 1.05 * flow[:, 0].max())), chain.nodes - 1)
        self.nodes, wet = range(lowest, highest + 1), slice(lowest, highest)
        width, planes = chain.sections.diameter[wet], len(system.planes)
        per_metre = WATER_DENSITY * np.pi / 4 * width**2, WATER_DENSITY * state.sea.drag / 2 * width
        heading = np.exp(1j * np.radians(state.heading_degrees))
        current = heading * complex(*state.current)
        ends, now = (chain.elevation[wet], np.append(chain.elevation[wet][1:], np.inf)), lane_array(1, flow.shape[1], 1)
        self.water = _Water(
            flow.reshape(len(flow), -1), now.ravel(), now, field.steps / state.repeat_period,
            -lead_in, min(_FADE_SHARE * lead_in, _LONGEST_FADE), 0.0,
            float(state.depth), heading.real, heading.imag, current.real, current.imag, field.shares, field.weights,
            lowest, np.column_stack((*ends, *per_metre, 1 / chain.lengths[wet])),
            lane_array(1, len(self.nodes), planes), lane_array(2, len(self.nodes), planes),
        )  # fmt: skip

    def force(self, start: float, stop: float) -> _Water:
        return self.water

    def settle(self, loop: TimeLoop) -> None:
        self.water = self.water._replace(step=loop.dt / loop.substeps)

    def shown(self, recorders: tuple) -> tuple:
        return (_WithWaterShear(self.water.lowest, self.water.end_loads, recorders),)


@dataclass(frozen=True, eq=False)
class Waves(Load):
    """One record of a sea."""

    field: FlowField
    records: Array  # of a batch, as `FlowField.records` gives them
    column: int
    lead_in: float
    name = "a sea"
    dies_out = False

    @property
    def duration(self) -> float:
        """Given components may have their crest anywhere in their repeat period."""
        return 0.0 if self.field.state.is_random else self.field.state.repeat_period

    @property
    def batch_key(self) -> Hashable:
        return self.field, id(self.records)

    @classmethod
    def on_lanes(cls, loads: Sequence[Self], system: System) -> LaneLoad:
        first = loads[0]
        return _SeaLanes(first.field, in_columns(first.records, [one.column for one in loads]), system, first.lead_in)
