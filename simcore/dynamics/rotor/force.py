"""One step of the controlled rotor, as a force on the tower's top. It needs one evaluation of the air and no sweep.

1. Predict every motion from the last acceleration, and run the controller on the predicted speed.
2. Find the loads on the blades, and balance the rotor for the top's last acceleration.
3. Load the top with the result, less the share of that acceleration which the factored matrix already holds.
4. Within the solve, add what the pitch makes of the top's mass; top_mass.py explains it.
5. After the solve, balance the rotor again for the top's new acceleration.
"""

from typing import Any, NamedTuple

import numpy as np

from simcore.arrays import Array
from simcore.dynamics.newmark import ACCELERATION, DISPLACEMENT, LOAD, VELOCITY, State
from simcore.dynamics.rotor import controller, discon
from simcore.dynamics.rotor.controller import Events, baseline_demands, brake, obey
from simcore.dynamics.rotor.discon import Link, library_demands
from simcore.dynamics.rotor.drag import Drag, find_drag
from simcore.dynamics.rotor.inertia import GENERATOR, ROTOR, Inertia, balance, predict, reaction, root_moment
from simcore.dynamics.rotor.top_mass import TopMass, add_remainder, times
from simcore.loads.rotor.blade_loads import (
    HUB_WIND,
    INDUCED_FLOW,
    PITCH_COS,
    PITCH_SIN,
    THROUGH_FLOW,
    TIP,
    WAKE_RATE,
    Hub,
    Work,
    rotor_loads,
    set_rotor,
)
from simcore.loads.rotor.inflow import Inflow, operating_gust, wind_at
from simcore.loads.rotor.law import Law
from simcore.loads.rotor.tables import RADIUS, Blade
from simcore.numerics.compiled import inlined
from simcore.numerics.lanes import LANES, join, larger, load, part, root, smaller, store, zeros
from simcore.numerics.sparse import accumulate
from simcore.numerics.vectors import cross, dot, number, number_at, turned, vector, vector_at

# With their units. The blade's moments are the first blade's, and then the largest resultant of any.
CHANNELS = {
    "hub_wind": "m/s", "rpm": "rpm", "pitch": "°", "azimuth": "°", "power": "W", "thrust": "N",
    "generator_torque": "N·m", "blade_flap_moment": "N·m", "blade_edge_moment": "N·m", "blade_root_moment": "N·m",
}  # fmt: skip
_WIND, _RPM, _PITCH, _AZIMUTH, _POWER, _THRUST, _TORQUE, _FLAP, _EDGE, _ROOT = range(len(CHANNELS))
# Slots of `RotorForce.vectors`. The last two bound the bending of the blades' tips since time 0.
GROUND_VELOCITY, _GROUND, _DRIVING, TIP_HIGH, TIP_LOW = range(5)
# Slots of `RotorForce.top`: the rotor's load, and the absolute acceleration.
_TOP_LOAD, _TOP_ACCELERATION = range(2)
_ARM, _SHAFT, _APEX = range(3)
_BRAKING_STEPS = 4


class Mounting(NamedTuple):
    """What joins the rotor to the tower. The top's freedoms are x, nodding, y, rolling about −x, and twist."""

    mass: TopMass
    places: Array  # [1, the apex from the top, or the shaft's axis, or the apex from the ground or sea, xyz]
    overhang_moment: float  # of the weight of rotor and nacelle, N·m
    hub_inertia: float
    braked_inertia: float


class RotorForce(NamedTuple):
    blade: Blade
    wind: Inflow
    work: Work
    inertia: Inertia
    mounting: Mounting
    drag: Drag
    law: Law
    link: Link
    events: Events
    start: float  # s, of the lead-in
    field_start: float  # the time at which the wind's field is at its own time 0
    wake_lags: bool
    memory: Array  # [1, slot, 1, lane], the controller's
    vectors: Array  # [1, slot, 3, lane]
    top: Array  # [1, slot, 5, lane]
    outputs: Array  # [1, channel, 1, lane]

    def begin(self, state: State, time: float) -> None:
        events, since = self.events, time - self.field_start
        gust, hub = operating_gust(time - events.gust, events.gust_amplitude, events.gust_period), _hub(self, state)
        mean_wind, ground = number_at(self.work.given, 0, HUB_WIND), vector_at(self.vectors, 0, GROUND_VELOCITY)
        at_hub = wind_at(self.wind, vector(0.0, 0.0, self.mounting.places[0, _APEX, 2]), since, mean_wind, gust)
        store(self.outputs, 0, _WIND, self.wind.cos * part(at_hub, 0) + self.wind.sin * part(at_hub, 1))
        predict(self.inertia, self.work)
        for lane in range(LANES):
            _control(self, lane, time)
        force, moment, thrust = rotor_loads(self.blade, self.wind, self.work, hub, since, gust)
        store(self.outputs, 0, _THRUST, thrust)
        store(self.vectors, 0, _DRIVING, moment)
        _load_top(self, state, hub, force, moment)
        find_drag(self.drag, state, self.wind, since, mean_wind, gust, ground)

    def add_load(self, state: State, time: float) -> None:
        zero, node = zeros(state.groups), self.mounting.mass.node
        store(state.rows, LOAD, node, load(state.rows, LOAD, node, zero) + load(self.top, 0, _TOP_LOAD, zero))
        accumulate(self.drag.to_loads, self.drag.work, state.flat, number(0.0))

    def adjust_top(self, state: State) -> None:
        pitch = number_at(self.memory, 0, controller.PITCH) * (180 / np.pi)
        add_remainder(self.mounting.mass, state, pitch, load(self.top, 0, _TOP_ACCELERATION, zeros(state.groups)))

    def commit(self, state: State, time: float) -> None:
        zero = zeros(state.groups)
        shaken = load(state.rows, ACCELERATION, state.rows.shape[1] - 1, zero)
        top = load(state.rows, ACCELERATION, self.mounting.mass.node, zero) + shaken
        store(self.top, 0, _TOP_ACCELERATION, top)
        ground = _translation(shaken)
        gained = self.inertia.step / 2 * (ground + vector_at(self.vectors, 0, _GROUND))
        store(self.vectors, 0, GROUND_VELOCITY, vector_at(self.vectors, 0, GROUND_VELOCITY) + gained)
        store(self.vectors, 0, _GROUND, ground)
        _balance(self, top)
        _write_outputs(self, top, time)


@inlined
def _translation(top: Any) -> Any:
    return vector(part(top, 0), part(top, 2), 0.0)


@inlined
def _rotation(top: Any) -> Any:
    return vector(-part(top, 3), part(top, 1), part(top, 4))


@inlined
def _at_apex(mounting: Mounting, top: Any) -> Any:
    """The apex's displacement, velocity or acceleration, from the top's."""
    return _translation(top) + cross(_rotation(top), vector_at(mounting.places, 0, _ARM))


@inlined
def _hub(rotor: RotorForce, state: State) -> Hub:
    """As it is predicted for the end of the step."""
    zero, mounting, step = zeros(state.groups), rotor.mounting, rotor.inertia.step
    gained = step * load(state.rows, ACCELERATION, mounting.mass.node, zero)
    velocity = load(state.rows, VELOCITY, mounting.mass.node, zero) + gained
    moved = load(state.rows, DISPLACEMENT, mounting.mass.node, zero) + step * (velocity - 0.5 * gained)
    ground = vector_at(rotor.vectors, 0, GROUND_VELOCITY) + step * vector_at(rotor.vectors, 0, _GROUND)
    return Hub(
        vector_at(mounting.places, 0, _APEX) + _at_apex(mounting, moved),
        ground + _at_apex(mounting, velocity),
        _rotation(velocity),
        _rotation(moved),
        vector_at(mounting.places, 0, _SHAFT),
    )


@inlined
def _control(rotor: RotorForce, lane: int, time: float) -> None:
    """Run one lane's controller, and set what the blades' loads depend on.

    The wake's time constant is τ₁ = 1.1 R/((1 − 1.3 a) U), with the rotor's mean flow U and mean induction a ≤ 0.5.
    """
    angles, memory, step = rotor.inertia.angles, rotor.memory[0, :, 0, lane], rotor.inertia.step
    azimuth, speed, generator = angles[0, ROTOR, 0, lane], angles[0, ROTOR, 1, lane], angles[0, GENERATOR, 1, lane]
    flow, tip = max(rotor.work.means[0, THROUGH_FLOW, 0, lane], 0.1), rotor.blade.strips[-1, RADIUS]
    if rotor.link.entries[lane]:
        measured = azimuth, speed, generator, memory[controller.PITCH], memory[controller.TORQUE]
        wind = rotor.outputs[0, _WIND, 0, lane]
        demands = library_demands(rotor.link, lane, rotor.law.efficiency, time - rotor.start, wind, measured)
    else:
        demands = baseline_demands(rotor.law, memory, generator, flow, step)
    obey(rotor.events, memory, demands, generator, time, step)
    brake(rotor.events, memory, rotor.mounting.braked_inertia * generator / (_BRAKING_STEPS * step), time)
    set_rotor(rotor.work.given, lane, speed, azimuth, memory[controller.PITCH], speed * tip / flow)
    induction = min(rotor.work.means[0, INDUCED_FLOW, 0, lane] / flow, 0.5)
    rate = step * max((1 - 1.3 * induction) * flow / (1.1 * tip), 0.01)
    rotor.work.given[0, WAKE_RATE, 0, lane] = min(rate, 1.0) if rotor.wake_lags else 1.0


@inlined
def _balance(rotor: RotorForce, top: Any) -> None:
    shaft = vector_at(rotor.mounting.places, 0, _SHAFT)
    torques = dot(vector_at(rotor.vectors, 0, _DRIVING), shaft), number_at(rotor.memory, 0, controller.RESISTANCE)
    balance(rotor.inertia, rotor.work, shaft, torques, _at_apex(rotor.mounting, top), _rotation(top))


@inlined
def _load_top(rotor: RotorForce, state: State, hub: Hub, force: Any, moment: Any) -> None:
    mounting, last = rotor.mounting, load(rotor.top, 0, _TOP_ACCELERATION, zeros(state.groups))
    _balance(rotor, last)
    relative_force, relative_moment = reaction(rotor.inertia, rotor.work, hub.shaft)
    spin = part(vector_at(rotor.inertia.angles, 0, ROTOR), 1) * hub.shaft
    arm = vector_at(mounting.places, 0, _ARM)
    # The reaction does not tilt, because the rigid mass that it partly cancels does not.
    moment = turned(moment + cross(arm, force), hub.tilt) + relative_moment + cross(arm, relative_force)
    moment += vector(0.0, mounting.overhang_moment, 0.0) - mounting.hub_inertia * cross(hub.turning, spin)
    force = turned(force, hub.tilt) + relative_force
    on_top = join((part(force, 0), part(moment, 1), part(force, 1), -part(moment, 0), part(moment, 2)), last)
    store(rotor.top, 0, _TOP_LOAD, on_top - times(mounting.mass.freed, last))


@inlined
def _write_outputs(rotor: RotorForce, top: Any, time: float) -> None:
    outputs, work, vectors, swap = rotor.outputs, rotor.work, rotor.vectors, rotor.link.swap
    turning, torque = vector_at(rotor.inertia.angles, 0, ROTOR), number_at(rotor.memory, 0, controller.TORQUE)
    store(outputs, 0, _RPM, part(turning, 1) * (30 / np.pi))
    store(outputs, 0, _AZIMUTH, part(turning, 0) * (180 / np.pi))
    store(outputs, 0, _PITCH, number_at(rotor.memory, 0, controller.PITCH) * (180 / np.pi))
    store(outputs, 0, _POWER, rotor.law.efficiency * torque * part(vector_at(rotor.inertia.angles, 0, GENERATOR), 1))
    store(outputs, 0, _TORQUE, torque)
    largest, shaft, linear = number(0.0), vector_at(rotor.mounting.places, 0, _SHAFT), _at_apex(rotor.mounting, top)
    for index in range(rotor.blade.blades - 1, -1, -1):
        moment = root_moment(rotor.inertia, work, index, shaft, linear, _rotation(top))
        tip = vector_at(work.blades, index, TIP)
        largest = larger(largest, part(moment * moment, 0) + part(moment * moment, 1))
        store(outputs, 0, _EDGE, part(moment, 0))
        store(outputs, 0, _FLAP, part(moment, 1))
        if time > 0:
            store(vectors, 0, TIP_HIGH, larger(vector_at(vectors, 0, TIP_HIGH), tip))
            store(vectors, 0, TIP_LOW, smaller(vector_at(vectors, 0, TIP_LOW), tip))
        for lane in range(LANES if rotor.link.entries[0] and index < 3 else 0):
            cos, sin = work.given[0, PITCH_COS, 0, lane], work.given[0, PITCH_SIN, 0, lane]
            swap[lane, discon.ROOT_MOMENT + index] = cos * outputs[0, _FLAP, 0, lane] - sin * outputs[0, _EDGE, 0, lane]
    store(outputs, 0, _ROOT, root(largest))
    for lane in range(LANES if rotor.link.entries[0] else 0):
        for record, freedom in ((discon.FORE_AFT, 0), (discon.NODDING, 1), (discon.SIDEWAYS, 2)):
            swap[lane, record] = rotor.top[0, _TOP_ACCELERATION, freedom, lane]
