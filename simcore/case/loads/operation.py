"""The running rotor in steady wind."""

from collections.abc import Iterator
from typing import Self

from pydantic import model_validator

from simcore.case.base import (
    REQUIRED,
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


class Operation(Section):
    """The rotor runs in steady wind along its axis, at a fixed speed and pitch: no controller and no turbulence."""

    wind_speed: Positive = key(REQUIRED, "Steady wind speed at the hub in m/s.", ge=0.5, le=60)
    rpm: Positive | None = key(None, "Rotor speed in revolutions a minute.", ge=0.1, le=2000)
    pitch_degrees: Number = key(0.0, "Blade pitch towards feather while running.", ge=-30, le=90)
    shear_exponent: Fraction = key(0.0, "Exponent of the wind's power law over the rotor; 0 is uniform wind.")
    air_density: Positive = key(1.225, "Density of air in kg/m³.", ge=0.3, le=3)
    thrust_curve: ThrustCurve | None = key(
        None, "Thrust against wind speed, or the name of its table, in place of blade-element momentum."
    )

    @model_validator(mode="before")
    @classmethod
    def _file_name_suffices(cls, data: object) -> object:
        if isinstance(data, dict) and isinstance(data.get("thrust_curve"), str):
            return {**data, "thrust_curve": {"file": data["thrust_curve"]}}
        return data

    @model_validator(mode="after")
    def _has_speed(self) -> Self:
        if self.rpm is None and self.thrust_curve is None:
            raise ValueError("rpm is missing. Give the rotor's speed in revolutions a minute, or a thrust_curve")
        return self

    def cautions(self) -> Iterator[str]:
        curve = self.thrust_curve
        if curve is not None and self.shear_exponent:
            yield Idle("operation.shear_exponent has no effect, because the thrust comes from a curve.")
        if curve is not None and curve.thrust and "air_density" in self.model_fields_set:
            yield Idle("operation.air_density has no effect, because the curve gives the thrust itself.")
        if curve is not None and 0 < max(curve.thrust, default=0.0) < 5000:
            yield Implausible(f"operation.thrust_curve reaches only {max(curve.thrust):g} N, which looks like kN.")
