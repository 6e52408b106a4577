"""The controller in one lane of a kernel: the baseline law, and the stops that overrule it."""

from typing import NamedTuple

import numpy as np

from simcore.arrays import Array
from simcore.loads.rotor.law import Law, SteadyState, demanded_torque, least_pitch
from simcore.numerics.compiled import inlined

# The slots of a controller's memory. The generator's torque is on the rotor's side of the gearbox, and `RESISTANCE` is
# that with the brake's. `ROTOR_WIND` is the filtered mean flow through the rotor.
PITCH, TORQUE, RESISTANCE, FILTERED_SPEED, INTEGRAL, ROTOR_WIND = range(6)
# What is watched while it produces: its fastest and slowest speed, and the seconds in all and at the fastest pitching.
FASTEST, SLOWEST, PRODUCING, SATURATED = range(6, 10)
SLOTS = 10
FEATHERED = np.pi / 2
_WIND_FILTER = 5.0  # s

_torque, _least_pitch = inlined(demanded_torque), inlined(least_pitch)


class Events(NamedTuple):
    """Times in s, which are infinite for what never happens."""

    torque_lost: float
    feathering: float
    pitch_rate: float  # rad/s
    braking: float
    brake_torque: float  # N·m
    gust: float
    gust_amplitude: float
    gust_period: float


def starting_memory(law: Law, start: SteadyState) -> Array:
    memory, (wind, speed, pitch, torque, _) = np.zeros(SLOTS), start
    memory[[PITCH, FILTERED_SPEED, ROTOR_WIND, FASTEST, SLOWEST]] = pitch, speed, wind, speed, np.inf
    memory[[TORQUE, RESISTANCE]] = torque
    memory[INTEGRAL] = pitch * (1 + max(pitch, law.min_pitch) / law.gain_halving_pitch) / law.ki
    return memory


@inlined
def _within(value: float, low: float, high: float) -> float:
    return min(max(value, low), high)


@inlined
def baseline_demands(law: Law, memory: Array, speed: float, flow: float, step: float) -> tuple[float, float]:
    """The pitch and the torque, from the generator's speed and the mean `flow` through the rotor."""
    memory[FILTERED_SPEED] = speed + np.exp(-step * law.filter_corner) * (memory[FILTERED_SPEED] - speed)
    memory[ROTOR_WIND] += step / _WIND_FILTER * (flow - memory[ROTOR_WIND])
    filtered, last, floor = memory[FILTERED_SPEED], memory[PITCH], _least_pitch(law, memory[ROTOR_WIND])
    torque = _torque(law, filtered, last - floor >= law.region3_pitch - law.min_pitch)
    torque = memory[TORQUE] + _within(torque - memory[TORQUE], -law.max_torque_rate * step, law.max_torque_rate * step)

    gain, error = 1 / (1 + max(last, law.min_pitch) / law.gain_halving_pitch), filtered - law.reference_speed
    memory[INTEGRAL] = _within(
        memory[INTEGRAL] + error * step, floor / (gain * law.ki), law.max_pitch / (gain * law.ki)
    )
    change = _within(gain * (law.kp * error + law.ki * memory[INTEGRAL]), floor, law.max_pitch) - last
    if abs(change) > law.max_pitch_rate * step and memory[TORQUE] > 0:
        memory[SATURATED] += step
    return last + _within(change, -law.max_pitch_rate * step, law.max_pitch_rate * step), torque


@inlined
def obey(events: Events, memory: Array, demands: tuple[float, float], speed: float, time: float, step: float) -> None:
    """Set the pitch and the generator's torque, unless a stop has taken them over."""
    pitch, torque = demands
    if time > events.feathering + 1e-9:
        pitch = min(memory[PITCH] + events.pitch_rate * min(step, time - events.feathering), FEATHERED)
    if time > events.torque_lost + 1e-9:
        torque = 0.0
    else:
        memory[FASTEST], memory[SLOWEST] = max(memory[FASTEST], speed), min(memory[SLOWEST], speed)
        memory[PRODUCING] += step
    memory[PITCH], memory[TORQUE], memory[RESISTANCE] = pitch, torque, torque


@inlined
def brake(events: Events, memory: Array, stopping_torque: float, time: float) -> None:
    """Friction: the brake gives the torque that would stop the generator within a few steps, as far as it can."""
    if time > events.braking + 1e-9:
        memory[RESISTANCE] += _within(stopping_torque, -events.brake_torque, events.brake_torque)
