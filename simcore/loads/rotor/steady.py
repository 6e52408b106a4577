"""The turbine of a case in uniform wind: its control law, tuned where the case gives none, and its steady curves."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from simcore.arrays import Array
from simcore.case.loads.operation import Operation
from simcore.case.model import Case, needed
from simcore.case.structure.controller import Controller
from simcore.case.structure.rotor import STAND_IN, Rotor
from simcore.errors import ConvergenceError, InputError
from simcore.loads.aerodynamics import outline_of
from simcore.loads.airfoils import blade_polars, is_full_circle
from simcore.loads.rotor.law import (
    NO_SHAVING,
    SHAVING_STEP,
    Law,
    SteadyState,
    demanded_torque,
    first_root,
    law_from_constants,
    least_pitch,
    steady_state,
)
from simcore.loads.rotor.statics import StaticRotor, in_uniform_wind
from simcore.loads.running_rotor import rotor_air
from simcore.notices import warn
from simcore.structure.blade_modes import blade_modes

_STEADY_KEYS = ("wind_speed", "shear_exponent", "air_density")
_PITCH_NUDGE = np.radians(0.5)
_SPEED_TOLERANCE = 0.05  # between the constants' reference speed and rpm_range


@dataclass(frozen=True, eq=False)
class SteadyCurves:
    """In uniform wind along the axis, from cut-in to cut-out, on a rigid tower."""

    rated_wind: float  # m/s, the least at which the power is rated
    wind: Array  # m/s
    rpm: Array
    pitch_degrees: Array
    power: Array  # W, electrical
    thrust: Array  # N


def controlled_rotor(case: Case) -> Rotor:
    """The case's rotor, if it has all that a controlled one needs."""
    remedy = "Name a turbine.file that holds them, or start from `simcore init nrel-5mw`."
    rotor = needed(case.turbine, "[turbine]").rotor or Rotor()
    if not (rotor.radius and rotor.chord):
        raise InputError(f"turbine.rotor has no radius and chord, and a controlled rotor needs its blades. {remedy}")
    if not (polars := blade_polars(rotor)):
        raise InputError(f"turbine.rotor has no polars, and a controlled rotor needs its lift and drag. {remedy}")
    if polars[0].as_dict() == STAND_IN:
        raise InputError(
            "turbine.file names no polars, and a controlled rotor needs its lift and drag. Name the .fst file of a "
            "deck with AeroDyn, give turbine.rotor.polars, or accept a generic one with polar = { max_drag = 1.45 }."
        )
    if (short := next((polar for polar in polars if not is_full_circle(polar)), None)) is not None:
        raise InputError(
            f"turbine.rotor: a polar covers only {short.angle_degrees[0]:g}° to {short.angle_degrees[-1]:g}°, but the "
            "blades of a controlled rotor meet every angle. Extend it to -180° and 180°."
        )
    if rotor.blades < 3:
        raise InputError(f"turbine.rotor.blades is {rotor.blades}, but a controlled rotor needs three or more.")
    blade_modes(rotor)
    if rotor.radius[-1] >= (height := hub_height(case)):
        raise InputError(
            f"turbine.rotor.radius reaches {rotor.radius[-1]:g} m, but the hub is {height:g} m above the ground or "
            "sea. Give radii, not diameters, in metres."
        )
    return rotor


def hub_height(case: Case) -> float:
    """In m above the ground or sea."""
    outline = outline_of(case)
    return outline.hub - outline.surface


def rotor_inertia(rotor: Rotor) -> float:
    """Of blades and hub about the shaft, in kg·m²."""
    modes = blade_modes(rotor)
    return rotor.hub_inertia + rotor.blades * np.cos(np.radians(rotor.cone_degrees)) ** 2 * float(
        modes.mass @ modes.radius**2
    )


def controller_of(case: Case) -> Controller:
    remedy = "Add it with rated_power, the electrical power in W, and give turbine.rotor.rpm_range."
    return needed(needed(case.turbine, "[turbine]").controller, "[turbine.controller]", remedy)


def steady_curves(case: Case) -> SteadyCurves:
    return _machine_of(case).curves


def rated_wind(case: Case) -> float:
    """The least wind in m/s at which the power is rated."""
    return _machine_of(case).rated_wind


def with_default_wind(case: Case) -> Case:
    """The case with a controlled rotor. If it names no wind for one, that is normal turbulence of class B, with the
    standard's shear unless it has its own; and without `[operation]`, at the rated wind."""
    operation = case.operation
    if operation is not None and operation.is_controlled:
        return case
    keys = operation.as_dict() if operation else {"wind_speed": round(rated_wind(case), 1)}
    operation = Operation.from_dict({"shear_exponent": 0.2} | keys | {"turbulence": "B"})
    missing = "operation.turbulence" if case.operation else "[operation]"
    warn(
        f"{missing} is not given, so normal turbulence of class B is assumed, at {operation.wind_speed:g} m/s with a "
        f"shear exponent of {operation.shear_exponent:g}. Give the site's own, or turbulence = 0.0 for a steady wind."
    )
    return case.model_copy(update={"operation": operation})


def at_fixed_speed(case: Case) -> Case:
    """For a linear model: the rotor in the steady state of its controller at the mean wind.

    An idling rotor is parked instead. So is one in so light a wind that momentum theory has no slopes to give.
    """
    operation = case.operation
    if operation is None or operation.has_fixed_speed:
        return case
    rotor = controlled_rotor(case)
    pitch = operation.pitch_or(90.0)
    if not operation.idling:
        machine = _machine_of(case)
        state = steady_state(machine.static, machine.law, operation.wind_speed)
        keys = {name: value for name, value in operation.as_dict().items() if name in _STEADY_KEYS}
        pitch = float(np.degrees(state.pitch))
        fixed = Operation.from_dict(keys | {"rpm": max(state.speed * 30 / np.pi, 0.1), "pitch_degrees": pitch})
        try:
            rotor_air(rotor, fixed, machine.static.hub_height)
            return case.model_copy(update={"operation": fixed})
        except ConvergenceError:
            warn(f"At {operation.wind_speed:g} m/s the wake has no linear model, so the modes are for a still rotor.")
    turbine = needed(case.turbine, "[turbine]").model_copy(
        update={"rotor": rotor.model_copy(update={"pitch_degrees": pitch})}
    )
    return case.model_copy(update={"operation": None, "turbine": turbine})


def control_law(case: Case, tower_frequency: float) -> Law:
    """The case's constants, or else a law that is tuned for a tower of this first frequency in Hz."""
    machine = _machine_of(case)
    return machine.law if machine.controller.constants else machine.with_gains(2 * np.pi * tower_frequency)


def _machine_of(case: Case) -> "_Machine":
    density = (case.operation or Operation(wind_speed=1.0)).air_density
    return _machine(controlled_rotor(case), controller_of(case), density, hub_height(case))


@lru_cache(maxsize=16)
def _machine(rotor: Rotor, controller: Controller, air_density: float, height: float) -> "_Machine":
    return _Machine(in_uniform_wind(rotor, air_density, height), controller)


@dataclass(frozen=True, eq=False)
class _Machine:
    static: StaticRotor
    controller: Controller

    @cached_property
    def law(self) -> Law:
        """All that bears on the steady states. A tuned law still lacks its gains."""
        controller, rpm_range = self.controller, self.static.rotor.rpm_range
        law = law_from_constants(controller.constants, controller.efficiency) if controller.constants else self._tuned()
        if rpm_range and abs(law.reference_speed * 30 / np.pi / rpm_range[1] - 1) > _SPEED_TOLERANCE:
            raise InputError(
                f"turbine.controller.constants hold {law.reference_speed * 30 / np.pi:.4g} rpm, but turbine.rotor."
                f"rpm_range ends at {rpm_range[1]:g} rpm. Give the constants' speeds at the generator, in rad/s."
            )
        return law._replace(shaving=self._shaving(law, controller.peak_shaving)) if controller.peak_shaving else law

    @cached_property
    def rated_wind(self) -> float:
        return self._rated_wind(self.law)

    @cached_property
    def curves(self) -> SteadyCurves:
        lowest, highest, rated = self.controller.cut_in, self.controller.cut_out, self.rated_wind
        winds = np.unique(
            [*np.arange(np.ceil(lowest), highest), lowest, highest, round(rated, 2), round(rated, 2) + 0.3]
        )
        winds = winds[(winds >= lowest) & (winds <= highest)]
        _, speed, pitch, torque, thrust = np.transpose([steady_state(self.static, self.law, wind) for wind in winds])
        return SteadyCurves(
            rated, winds, speed * 30 / np.pi, np.degrees(pitch), torque * speed * self.law.efficiency, thrust
        )

    def _rated_wind(self, law: Law) -> float:
        torque, highest = demanded_torque(law, law.reference_speed, True), self.controller.cut_out
        rated = first_root(
            lambda wind: self.static.loads(wind, law.reference_speed, least_pitch(law, wind)).torque - torque,
            np.linspace(1.0, highest, 13),
        )
        if rated is None:
            raise InputError(
                f"the rotor never reaches {law.rated_mechanical_power * law.efficiency:.4g} W at "
                f"{law.reference_speed * 30 / np.pi:.3g} rpm in winds up to {highest:g} m/s, so no controller can hold "
                "that speed. Check turbine.controller.rated_power (W), turbine.rotor.rpm_range and the polars."
            )
        return rated

    def _tuned(self) -> Law:
        """k = Q/Ω² at the best tip-speed ratio, between a ramp from the lowest speed and one to rated power."""
        rotor, controller = self.static.rotor, self.controller
        remedy = "A controller is tuned from it: give the lowest and the rated speed, as in [6.9, 12.1]."
        lowest, reference = np.multiply(needed(rotor.rpm_range, "turbine.rotor.rpm_range", remedy), np.pi / 30).tolist()
        power, pitch = (controller.rated_power or 0.0) / controller.efficiency, np.radians(controller.min_pitch_degrees)
        middle, lowest = (lowest + reference) / 2, min(lowest, 0.85 * reference)
        winds = middle * rotor.radius[-1] / np.arange(4.0, 13.0, 0.125)
        torques = np.array([self.static.loads(wind, middle, pitch).torque for wind in winds])
        return Law(
            filter_corner=self._edge_frequency() / 4, kp=0.0, ki=0.0, gain_halving_pitch=1.0, min_pitch=pitch,
            max_pitch=np.pi / 2, max_pitch_rate=np.radians(controller.pitch_rate_degrees), reference_speed=reference,
            cut_in_speed=lowest, region2_start_speed=min(1.3 * lowest, 0.92 * reference),
            region2_k=torques[np.argmax(torques / winds**3)] / middle**2, rated_speed=0.99 * reference,
            rated_mechanical_power=power, slip=0.1, max_torque=1.1 * power / reference,
            max_torque_rate=0.35 * power / reference, region3_pitch=pitch + np.radians(1.0), constant_power=True,
            efficiency=controller.efficiency, shaving=NO_SHAVING,
        )  # fmt: skip

    def _edge_frequency(self) -> float:
        modes = blade_modes(self.static.rotor)
        return float(modes.omegas[modes.kinds.index("edge")])

    @cached_property
    def _pitch_sensitivity(self) -> tuple[float, float]:
        """s and β_k of −∂Q/∂β = s (1 + β/β_k), from the rated wind to cut-out. The wake is frozen, since in
        equilibrium s nearly vanishes."""
        law = self.law._replace(shaving=NO_SHAVING)
        winds = np.linspace(self._rated_wind(law) + 0.01, self.controller.cut_out, 8)
        states = [steady_state(self.static, law, wind) for wind in winds]

        def torque(state: SteadyState, nudge: float) -> float:
            return self.static.loads(*state[:3], nudged=(state.wind, state.speed, state.pitch + nudge)).torque

        slopes = [(torque(state, -_PITCH_NUDGE) - torque(state, _PITCH_NUDGE)) / (2 * _PITCH_NUDGE) for state in states]
        rise, at_zero = np.polyfit([state.pitch for state in states], slopes, 1).tolist()
        # A rotor near stall at the rated wind has next to no slope there, which would give unbounded gains.
        halving = max(at_zero / rise, np.radians(3.0) - min(law.min_pitch, 0.0)) if rise > 0 else np.pi
        return float(np.mean(slopes) / np.mean([1 + state.pitch / halving for state in states])), float(halving)

    def with_gains(self, tower_omega: float) -> Law:
        """K_p = 1.4 J ω/s and K_i = J ω²/s, with ω so far below the tower's that the pitch does not feed its sway."""
        (slope, halving), rotor = self._pitch_sensitivity, self.static.rotor
        inertia = rotor_inertia(rotor) + rotor.generator_inertia
        omega = min(self.law.reference_speed / 2, 0.3 * tower_omega)
        return self.law._replace(
            kp=1.4 * inertia * omega / slope, ki=inertia * omega**2 / slope, gain_halving_pitch=halving
        )

    def _shaving(self, law: Law, share: float) -> Array:
        """At each wind, the added pitch that brings the thrust down to this share of that at the rated wind."""
        rated, pitches = self._rated_wind(law), law.min_pitch + np.radians(np.arange(45.0, -1.0, -5.0))
        cap = share * self.static.loads(rated, law.reference_speed, law.min_pitch).thrust

        def added(wind: float) -> float:
            speed = law.reference_speed if wind >= rated else steady_state(self.static, law, wind).speed
            pitch = first_root(lambda pitch: self.static.loads(wind, speed, pitch).thrust - cap, pitches)
            return 0.0 if pitch is None else pitch - law.min_pitch

        winds = np.arange(0.0, self.controller.cut_out, SHAVING_STEP)
        return np.array([added(wind) if wind > 0.6 * rated else 0.0 for wind in winds])
