"""NREL's baseline control law: its constants on the rotor's side of the gearbox, and the steady states that it holds.

Source: Jonkman, Butterfield, Musial and Scott, "Definition of a 5-MW reference wind turbine for offshore system
development". The torque follows k Ω² between two ramps, and a scheduled PI loop on the pitch holds the rated speed.
"""

from collections.abc import Callable
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from simcore.arrays import Array
from simcore.case.structure.controller import ControllerConstants
from simcore.errors import ConvergenceError
from simcore.loads.rotor.statics import StaticRotor

_HIGHEST_STEADY_PITCH = np.radians(70.0)


class Law(NamedTuple):
    """As `ControllerConstants`, with rotor speeds in rad/s and torques on the rotor's shaft."""

    filter_corner: float
    kp: float
    ki: float
    gain_halving_pitch: float
    min_pitch: float
    max_pitch: float
    max_pitch_rate: float
    reference_speed: float
    cut_in_speed: float
    region2_start_speed: float
    region2_k: float
    rated_speed: float
    rated_mechanical_power: float
    slip: float
    max_torque: float
    max_torque_rate: float
    region3_pitch: float
    constant_power: bool
    efficiency: float
    shaving: Array  # rad that peak shaving adds to the least pitch, at each `SHAVING_STEP` of wind speed from 0


SHAVING_STEP = 0.5  # m/s
NO_SHAVING = np.zeros(2)
# Of an idling rotor: it has no power, and its pitch cannot move.
NO_CONTROL = Law._make([1.0] * len(Law._fields))._replace(
    reference_speed=0.0,
    cut_in_speed=0.0,
    rated_mechanical_power=0.0,
    max_pitch_rate=0.0,
    constant_power=True,
    shaving=NO_SHAVING,
)


class SteadyState(NamedTuple):
    wind: float  # m/s
    speed: float  # rad/s
    pitch: float  # rad
    torque: float  # the generator's, N·m on the rotor's shaft
    thrust: float  # N


def law_from_constants(constants: ControllerConstants, efficiency: float) -> Law:
    values = {name: value for name, value in constants if name in Law._fields}
    return Law(**_geared(values, constants.gearbox_ratio), efficiency=efficiency, shaving=NO_SHAVING)


def constants_of(law: Law, gearbox_ratio: float) -> dict[str, Any]:
    """The keys of `ControllerConstants` that give this law."""
    values = {name: value for name, value in law._asdict().items() if name in ControllerConstants.model_fields}
    return {"gearbox_ratio": gearbox_ratio} | _geared(values, 1 / gearbox_ratio)


def _geared(values: dict[str, Any], ratio: float) -> dict[str, Any]:
    """The constants on a shaft that turns `ratio` times more slowly."""
    powers = {name: -1 for name in values if name.endswith("_speed")}
    powers |= {"kp": 1, "ki": 1, "max_torque": 1, "max_torque_rate": 1, "region2_k": 3}
    return values | {name: float(values[name] * ratio**power) for name, power in powers.items()}


def demanded_torque(law: Law, speed: float, pitching: bool) -> float:
    """In N·m, at the filtered speed in rad/s. Unlike the published law, it never turns a resting rotor backwards."""
    rated = law.rated_mechanical_power / law.rated_speed
    if (pitching and speed > law.cut_in_speed) or speed >= law.rated_speed:
        held = speed if law.constant_power else law.reference_speed
        torque = law.rated_mechanical_power / held
    elif speed < law.region2_start_speed:
        share = max(speed - law.cut_in_speed, 0.0) / (law.region2_start_speed - law.cut_in_speed)
        torque = min(share * law.region2_k * law.region2_start_speed**2, rated)
    else:
        last_ramp = rated * (speed / law.rated_speed * (1 + law.slip) - 1) / law.slip
        torque = min(max(law.region2_k * speed**2, last_ramp), rated)
    return min(torque, law.max_torque)


def least_pitch(law: Law, wind: float) -> float:
    """In rad, at the rotor's mean wind in m/s."""
    place = min(wind / SHAVING_STEP, len(law.shaving) - 1.000001) if wind > 0 else 0.0
    cell = int(place)
    return law.min_pitch + law.shaving[cell] + (place - cell) * (law.shaving[cell + 1] - law.shaving[cell])


def is_pitching(law: Law, wind: float, pitch: float) -> bool:
    """Whether the pitch is far enough above its least for the torque to be the rated one."""
    return pitch - least_pitch(law, wind) >= law.region3_pitch - law.min_pitch


def first_root(excess: Callable[[float], float], places: Array) -> float | None:
    """Where `excess` first rises through zero along `places`; None if it starts above zero or never does."""
    from scipy.optimize import brentq

    if excess(places[0]) > 0:
        return None
    return next((brentq(excess, *ends, xtol=1e-5) for ends in pairwise(places) if excess(ends[1]) > 0), None)


def steady_state(rotor: StaticRotor, law: Law, wind: float) -> SteadyState:
    """The speed and pitch at which the air's torque equals the generator's."""
    floor, speed = least_pitch(law, wind), law.reference_speed

    def spare_torque(speed: float, pitch: float) -> float:
        return rotor.loads(wind, speed, pitch).torque - demanded_torque(law, speed, False)

    # The search runs from feather downwards, because a stalled rotor has too little torque as well.
    pitches = np.linspace(max(min(law.max_pitch, _HIGHEST_STEADY_PITCH), floor), floor, 9)
    if spare_torque(speed, pitches[0]) > 0:
        raise ConvergenceError(
            f"The controller cannot hold the speed at {wind:g} m/s: at a pitch of {np.degrees(pitches[0]):.3g}° the "
            f"air still drives the rotor beyond {speed * 30 / np.pi:.3g} rpm, so there is no load to report. Check "
            "turbine.controller's rated power and max_pitch, and the blades' polars."
        )
    pitch = first_root(lambda pitch: spare_torque(speed, pitch), pitches)
    if pitch is None:
        pitch, speeds = floor, speed * np.linspace(1.0, 0.0, 11)
        speed = first_root(lambda speed: spare_torque(speed, floor), speeds) or 0.0
    return SteadyState(wind, speed, pitch, demanded_torque(law, speed, False), rotor.loads(wind, speed, pitch).thrust)


def idling_state(rotor: StaticRotor, wind: float, pitch: float) -> SteadyState:
    """The first speed, from rest and in either direction, at which the air's torque vanishes."""
    way = np.sign(rotor.loads(wind, 0.0, pitch).torque)
    speeds = way * wind / rotor.rotor.radius[-1] * np.append(0.0, np.geomspace(0.05, 30, 16))
    speed = first_root(lambda speed: -way * rotor.loads(wind, speed, pitch).torque, speeds) or 0.0
    return SteadyState(wind, speed, pitch, 0.0, rotor.loads(wind, speed, pitch).thrust)
