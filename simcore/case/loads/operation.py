"""The running rotor: its wind, and what happens to it."""

from collections.abc import Iterator
from os import PathLike
from typing import Any, Literal, Self

from pydantic import field_validator, model_validator

from simcore.case.base import (
    REQUIRED,
    Count,
    Fraction,
    NonNegative,
    Number,
    Positive,
    Section,
    file_key,
    key,
    require_ascending,
    sheet_key,
)
from simcore.notices import Idle, Implausible

TURBULENCE_CLASSES = {"A+": 0.18, "A": 0.16, "B": 0.14, "C": 0.12}  # the reference intensity of each
_LATEST_EVENT = 21_600  # s, the longest record of a sea
_CONTROLLED_BY = ("turbulence", "wind_file", "gust", "stop", "grid_loss")


class ThrustCurve(Section):
    """The rotor's steady thrust against the wind speed, linear between the speeds."""

    file: str | None = file_key(
        "Table of wind_speed, and thrust or thrust_coefficient, in place of the lists.",
        fills="wind_speed thrust thrust_coefficient",
    )
    sheet: str | int | None = sheet_key()
    wind_speed: tuple[NonNegative, ...] = key(
        (), "Wind speeds at the hub in m/s, rising; repeat one for a step.", max_length=2000
    )
    thrust: tuple[NonNegative, ...] = key((), "Thrust along the shaft at each speed, in N.")
    thrust_coefficient: tuple[NonNegative, ...] = key((), "Thrust over ½ρU²πR² at each speed, in place of thrust.")

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.file is not None:  # the file fills the lists in
            return self
        if not self.wind_speed or bool(self.thrust) == bool(self.thrust_coefficient):
            raise ValueError("a thrust curve needs a file, or wind_speed and one of thrust and thrust_coefficient")
        require_ascending("wind_speed", self.wind_speed, steps=True)
        if any(low == high for low, high in zip(self.wind_speed, self.wind_speed[2:], strict=False)):
            raise ValueError("a wind_speed stands three times. Give it twice for a step: below, then above")
        if (count := len(self.thrust or self.thrust_coefficient)) != len(self.wind_speed):
            raise ValueError(f"the curve has {count} values for {len(self.wind_speed)} wind speeds. Give one each")
        if (largest := max(self.thrust_coefficient, default=0.0)) > 3:
            raise ValueError(f"thrust_coefficient reaches {largest:g}, which no rotor does. Give it as a fraction")
        return self


class WindFile(Section):
    """A field of turbulent wind, which holds its mean profile too. It is read again for each run."""

    file: str = file_key("A TurbSim .bts file.", default=REQUIRED)
    digest: str | None = key(None, "Fingerprint of the field, filled in when the file is read.")


class Gust(Section):
    """The extreme operating gust: a dip, a rise by 0.74 times the amplitude and a dip, over the whole rotor at once."""

    time: NonNegative = key(0.0, "When it starts, in s after the lead-in.", le=_LATEST_EVENT)
    amplitude: Positive = key(REQUIRED, "The gust's magnitude V in m/s.", le=40)
    period: Positive = key(10.5, "How long it lasts, in s.", ge=1, le=600)


class Stop(Section):
    """An emergency stop: the generator's torque drops at once, and the blades feather."""

    time: NonNegative = key(0.0, "When it starts, in s after the lead-in.", le=_LATEST_EVENT)
    pitch_rate_degrees: Positive | None = key(None, "Degrees a second; the controller's fastest by default.", le=57)
    brake_torque: NonNegative = key(0.0, "Torque of the shaft's brake in N·m, on the rotor's side of the gearbox.")


class GridLoss(Section):
    """The generator's torque drops at once. The pitch stays under control until the loss is noticed."""

    time: NonNegative = key(0.0, "When it happens, in s after the lead-in.", le=_LATEST_EVENT)
    delay: NonNegative = key(0.2, "Seconds until the blades start to feather.")
    pitch_rate_degrees: Positive | None = key(None, "Degrees a second; the controller's fastest by default.", le=57)


class Operation(Section):
    """The rotor runs: under its controller, or at a fixed speed and pitch in steady wind along its axis."""

    wind_speed: Positive = key(REQUIRED, "Mean wind speed at the hub in m/s; a wind_file gives its own.", ge=0.5, le=80)
    rpm: NonNegative | None = key(
        None, "Rotor speed in revolutions a minute. A controlled rotor starts from it, or else steadily.", le=2000
    )
    pitch_degrees: Number = key(
        0.0, "Blade pitch towards feather. A controlled rotor starts from it, or else steadily.", ge=-30, le=90
    )
    shear_exponent: Fraction = key(0.0, "Exponent of the wind's power law over the rotor; 0 is uniform wind.")
    air_density: Positive = key(1.225, "Density of air in kg/m³.", ge=0.3, le=3)
    thrust_curve: ThrustCurve | None = key(
        None, "Thrust against wind speed, or the name of its table, in place of blade-element momentum."
    )
    turbulence: float | Literal["A+", "A", "B", "C"] | None = key(
        None,
        "Kaimal turbulence: an intensity such as 0.14, or a class of normal turbulence, A+, A, B or C.",
        replaces="wind_file",
    )
    wind_file: WindFile | None = key(
        None,
        "The name of a TurbSim .bts file, in place of turbulence; it starts with the lead-in.",
        replaces="turbulence",
    )
    yaw_degrees: Number = key(0.0, "Wind direction from the rotor's axis, anticlockwise from above.", ge=-180, le=180)
    gust: Gust | None = key(None, "An extreme operating gust.")
    stop: Stop | None = key(None, "An emergency stop.")
    grid_loss: GridLoss | None = key(None, "A loss of the grid.")
    idling: bool = key(False, "The rotor turns freely, feathered or at pitch_degrees, and produces nothing.")
    samples: Count | None = key(
        None, "Runs of `operate`: 6 in turbulence by default, and else 1. They differ in turbulence and azimuth.",
        ge=1, le=100_000,
    )  # fmt: skip
    duration: Positive = key(600.0, "Seconds that `operate` records.", ge=1, le=7200)
    lead_in: NonNegative = key(30.0, "Seconds for which a controlled rotor runs before anything counts.", le=1200)
    azimuth_degrees: Number | None = key(
        None, "Angle of the first blade from upright when the lead-in starts; each run has its own by default.",
        ge=-360, le=360,
    )  # fmt: skip
    fatigue_slope: Positive = key(4.0, "Slope m of the S-N curve for the damage-equivalent moments.", ge=1, le=20)
    dynamic_inflow: bool = key(True, "Whether a controlled rotor's wake lags, or is always in equilibrium.")

    @property
    def is_controlled(self) -> bool:
        """Whether it asks for more than a rotor at a fixed speed in steady wind."""
        return self.idling or any(getattr(self, name) is not None for name in _CONTROLLED_BY)

    def pitch_or(self, degrees: float) -> float:
        """A controlled rotor's pitch has no default of its own."""
        return self.pitch_degrees if "pitch_degrees" in self.model_fields_set else degrees

    @property
    def has_fixed_speed(self) -> bool:
        return not self.is_controlled and (self.rpm is not None or self.thrust_curve is not None)

    @property
    def runs_differ(self) -> bool:
        return bool(self.turbulence) or self.azimuth_degrees is None

    @property
    def run_count(self) -> int:
        return (self.samples or (6 if self.turbulence else 1)) if self.runs_differ else 1

    @property
    def event_times(self) -> dict[str, float]:
        events = {"gust": self.gust, "stop": self.stop, "grid_loss": self.grid_loss}
        return {name: event.time for name, event in events.items() if event is not None}

    @field_validator("turbulence", mode="before")
    @classmethod
    def _intensity_or_class(cls, value: Any) -> Any:
        if isinstance(value, str) and value.strip().upper() in TURBULENCE_CLASSES:
            return value.strip().upper()
        if value is not None and (isinstance(value, bool) or not isinstance(value, int | float) or not 0 <= value < 1):
            raise ValueError(f'is {value!r:.40}. Give a fraction, as 0.14 for 14%, or "A+", "A", "B" or "C"')
        return value

    @model_validator(mode="before")
    @classmethod
    def _file_name_suffices(cls, data: object) -> object:
        if not isinstance(data, dict):
            return data
        files = [name for name in ("thrust_curve", "wind_file") if isinstance(data.get(name), str | PathLike)]
        return data | {name: {"file": str(data[name])} for name in files}

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.wind_file is not None and self.turbulence is not None:
            raise ValueError("turbulence and wind_file both give the wind. Keep one")
        if self.rpm is not None and self.rpm < 0.1 and not self.is_controlled:
            raise ValueError("rpm must be 0.1 or more. For a rotor that does not run, remove [operation] or set idling")
        if self.idling and (self.stop or self.grid_loss):
            raise ValueError("an idling rotor cannot stop or lose the grid. Remove idling, or stop and grid_loss")
        if self.thrust_curve is not None and self.is_controlled:
            raise ValueError("a controlled rotor takes its thrust from the blades' polars. Remove thrust_curve")
        return self

    def _of_second_event(self) -> Iterator[str]:
        if (stop := self.stop) is None or (loss := self.grid_loss) is None:
            return
        if stop.time <= loss.time:
            yield Idle("operation.grid_loss has no effect, because the stop comes first.")
        elif stop.time <= loss.time + loss.delay:
            yield Idle("operation.grid_loss.delay and its pitch_rate_degrees have no effect: the stop feathers first.")
        else:
            yield Idle("The lost grid feathers first, so operation.stop only brakes, without its pitch_rate_degrees.")

    def cautions(self) -> Iterator[str]:
        curve = self.thrust_curve
        if self.wind_file is not None and self.shear_exponent:
            yield Idle("operation.shear_exponent has no effect, because wind_file holds the mean profile.")
        if self.turbulence and "shear_exponent" not in self.model_fields_set:
            yield "operation.shear_exponent is not given, so the mean wind is uniform. IEC 61400-1 takes 0.2 on land."
        if isinstance(self.turbulence, float) and self.turbulence > 0.5 and self.wind_speed > 6:
            yield Implausible(
                f"operation.turbulence is {self.turbulence:g}. It is σ over the mean speed, not σ itself."
            )
        yield from self._of_second_event()
        if (self.samples or 1) > 1 and not self.runs_differ:
            yield Idle("operation.samples has no effect: with this wind and azimuth_degrees, every run is the same.")
        if curve is not None and self.shear_exponent:
            yield Idle("operation.shear_exponent has no effect, because the thrust comes from a curve.")
        if curve is not None and curve.thrust and "air_density" in self.model_fields_set:
            yield Idle("operation.air_density has no effect, because the curve gives the thrust itself.")
        if curve is not None and 0 < max(curve.thrust, default=0.0) < 5000:
            yield Implausible(f"operation.thrust_curve reaches only {max(curve.thrust):g} N, which looks like kN.")
