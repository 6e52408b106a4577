"""The controller of a variable-speed, pitch-regulated turbine."""

from collections.abc import Iterator
from typing import Self

from pydantic import model_validator

from simcore.case.base import REQUIRED, Fraction, NonNegative, Number, Positive, Section, key
from simcore.notices import Implausible


class ControllerConstants(Section):
    """The constants of NREL's baseline law. Speeds and torques are the generator's; angles are in radians."""

    gearbox_ratio: Positive = key(REQUIRED, "Generator speed over rotor speed; 1 for a direct drive.", le=1000)
    filter_corner: Positive = key(REQUIRED, "Corner of the low-pass filter on the speed, in rad/s.")
    kp: NonNegative = key(REQUIRED, "Proportional gain at zero pitch: pitch over the error in speed, in s.")
    ki: Positive = key(REQUIRED, "Integral gain at zero pitch: pitch over that error's integral, both as radians.")
    gain_halving_pitch: Positive = key(REQUIRED, "The pitch at which the gains have halved, in rad.")
    min_pitch: Number = key(0.0, "Least pitch, in rad.", ge=-0.17, le=0.5)
    max_pitch: Positive = key(1.570796, "Greatest pitch, in rad.", le=1.65)
    max_pitch_rate: Positive = key(REQUIRED, "Fastest pitching, in rad/s.", le=1)
    reference_speed: Positive = key(REQUIRED, "The speed that the pitch holds, in rad/s.")
    cut_in_speed: NonNegative = key(REQUIRED, "The speed below which there is no torque, in rad/s.")
    region2_start_speed: Positive = key(REQUIRED, "The speed from which the torque is region2_k × speed², in rad/s.")
    region2_k: Positive = key(REQUIRED, "Torque over speed² below the rated wind, in N·m·s².")
    rated_speed: Positive = key(REQUIRED, "The speed at which the torque reaches rated power, in rad/s.")
    rated_mechanical_power: Positive = key(REQUIRED, "Rated power on the shaft, in W.")
    slip: Fraction = key(0.1, "The last ramp of torque starts from zero at rated_speed/(1 + slip).", gt=0)
    max_torque: Positive = key(REQUIRED, "Greatest torque, in N·m.")
    max_torque_rate: Positive = key(REQUIRED, "Fastest change of torque, in N·m/s.")
    region3_pitch: Positive = key(0.01745329, "From this pitch in rad, the torque is the rated one.", le=0.5)
    constant_power: bool = key(True, "Above the rated wind, true holds the power and false holds the torque.")

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if not self.cut_in_speed < self.region2_start_speed < self.rated_speed <= self.reference_speed:
            raise ValueError(
                "cut_in_speed, region2_start_speed, rated_speed and reference_speed must rise in this order. "
                "Give each at the generator, in rad/s"
            )
        if not -self.gain_halving_pitch < self.min_pitch < min(self.max_pitch, self.region3_pitch):
            raise ValueError("min_pitch must lie above −gain_halving_pitch, and below region3_pitch and max_pitch")
        return self


class Controller(Section):
    """Torque and pitch control. Without `constants`, it is tuned from `rated_power` and the rotor's `rpm_range`."""

    rated_power: Positive | None = key(None, "Rated electrical power, in W.")
    efficiency: Positive = key(0.95, "Electrical power over the power on the shaft.", ge=0.5, le=1)
    cut_in: Positive = key(3.0, "Lowest wind speed of production, in m/s.", ge=1, le=15)
    cut_out: Positive = key(25.0, "Highest wind speed of production, in m/s.", ge=10, le=45)
    pitch_rate_degrees: Positive = key(8.0, "Fastest pitching of a tuned controller, in degrees a second.", le=57)
    min_pitch_degrees: Number = key(0.0, "Pitch of a tuned controller below the rated wind.", ge=-9, le=20)
    peak_shaving: Fraction | None = key(
        None, "Pitch early, so that the steady thrust stays below this share of its peak, as 0.8.", ge=0.5
    )
    constants: ControllerConstants | None = key(None, "The baseline law's constants, in place of tuning.")

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.rated_power is None and self.constants is None:
            raise ValueError("rated_power is missing. Give the electrical power in W, as 5.0e6, or the law's constants")
        if self.cut_out <= self.cut_in:
            raise ValueError("cut_out must lie above cut_in. Give both as wind speeds in m/s")
        return self

    def cautions(self) -> Iterator[str]:
        if self.rated_power is None:
            return
        if self.rated_power < 20e3:
            yield Implausible(f"turbine.controller.rated_power {self.rated_power:g} W looks like kW or MW. Give W.")
        power = self.constants.rated_mechanical_power * self.efficiency if self.constants else self.rated_power
        if abs(power / self.rated_power - 1) > 0.01:
            yield Implausible(
                f"turbine.controller.rated_power is {self.rated_power:.4g} W, but its constants and efficiency give "
                f"{power:.4g} W. The constants are used."
            )
