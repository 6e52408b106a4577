"""A turbine class or a site's own climate, and the choice among the load cases that follow from it."""

import re
from collections.abc import Iterator
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import BeforeValidator, Field, StrictBool, model_validator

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
from simcore.case.loads.sea import Heading, Height, Period
from simcore.notices import Implausible

MAX_SEEDS = 200
MAX_SEA_STATES = 500
ROUNDING = 0.02  # by which the probabilities of a printed table may miss 1
_LEAST_ON_A_SITE = {"turbulence": 0.06, "extreme_turbulence": 0.06, "extreme_speed": 25.0, "air_density": 0.7}

DlcNumber = Literal["1.1", "1.2", "1.3", "2.3", "5.1", "6.1", "6.2", "6.3", "6.4"]
DLC_NUMBERS: tuple[str, ...] = get_args(DlcNumber)

_CLASS = re.compile(r"(?:IEC|CLASS)*(I{1,3}|[123]|)(T?)(A\+|[ABC])(T?)")


def _turbine_class(value: Any) -> Any:
    """In one spelling, such as "IIA+" or "IB T". "TA" is class I with the typhoon's extreme wind."""
    text = re.sub(r"[\s,_/-]", "", str(value).upper()).translate({0x2160: "I", 0x2161: "II", 0x2162: "III"})
    if text == "S":
        return text
    parts = _CLASS.fullmatch(text)
    if parts is None or not (parts[1] or parts[2]):
        raise ValueError(f'{value!r:.40} is no class. Give I, II or III with A+, A, B or C, as in "IIB" or "IA T"')
    wind = "I" * int(parts[1]) if parts[1].isdigit() else parts[1] or "I"
    return wind + parts[3] + (" T" if parts[2] or parts[4] else "")


def _dlc_numbers(value: Any) -> Any:
    listed = value if isinstance(value, list | tuple) else [value]
    return [str(item).upper().removeprefix("DLC").strip() for item in listed]


TurbineClass = Annotated[str, BeforeValidator(_turbine_class)]
DlcNumbers = Annotated[tuple[DlcNumber, ...], BeforeValidator(_dlc_numbers)]
MeanSpeed = Annotated[Positive, Field(ge=0.5, le=60)]
LoadFactor = Annotated[Positive, Field(ge=1, le=10)]
Yaw = Annotated[Number, Field(ge=-360, le=360)]


class SeaStates(Section):
    """The waves that come with each wind speed. A speed may have several rows."""

    file: str | None = file_key(
        "A table of wind speed, Hs, Tp, and any misalignment and probability, in place of the lists.",
        fills="wind_speed significant_height peak_period misalignment_degrees probability",
    )
    sheet: str | int | None = sheet_key()
    wind_speed: tuple[MeanSpeed, ...] = key((), "Each row's mean speed at the hub, in m/s.", max_length=MAX_SEA_STATES)
    significant_height: tuple[Height, ...] = key((), "Each row's Hs in m.")
    peak_period: tuple[Period, ...] = key((), "Each row's Tp in s.")
    misalignment_degrees: tuple[Heading, ...] = key((), "Where each row's waves travel, anticlockwise from its wind.")
    probability: tuple[NonNegative, ...] = key(
        (), "Each row's share of all time; by default the wind's distribution, shared equally within a speed."
    )

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.file is not None:  # The file fills the lists in.
            return self
        if not self.wind_speed:
            raise ValueError(
                "needs a file, or lists of wind_speed, significant_height, peak_period and misalignment_degrees"
            )
        if not self.misalignment_degrees:
            raise ValueError("misalignment_degrees is missing. Give it for each row, with 0 for waves along the wind")
        for name in ("significant_height", "peak_period", "misalignment_degrees", "probability"):
            count = len(getattr(self, name))
            if count != len(self.wind_speed) and (count or name != "probability"):
                raise ValueError(f"{name} has {count} values, but wind_speed has {len(self.wind_speed)}. Give one each")
        if self.probability and abs((total := sum(self.probability)) - 1) > ROUNDING:
            raise ValueError(
                f"probability adds up to {total:g}. Give fractions of all time, with the calm and the storms; in a "
                "file, head the column probability [%] or hours if it holds those. Or leave it out"
            )
        return self


class Site(Section):
    """A site's own climate at the hub. Each key takes the place of the class's value."""

    mean_speed: Positive | None = key(None, "Annual mean wind speed in m/s.", ge=2, le=20)
    weibull_shape: Positive = key(2.0, "Shape k of the wind's Weibull distribution; 2 is Rayleigh's.", ge=1, le=5)
    turbulence: Fraction | None = key(None, "I_ref, the mean intensity at 15 m/s, as a fraction.", ge=0.02, le=0.4)
    shear_exponent: Fraction | None = key(None, "Of the wind's power law in production; 0.2, or 0.14 over water.")
    extreme_speed: Positive | None = key(None, "V_ref, the 50-year ten-minute mean in m/s.", ge=15, le=100)
    one_year_speed: Positive | None = key(None, "The one-year mean in m/s; 0.8 V_ref by default.", ge=10, le=100)
    extreme_turbulence: Positive = key(0.11, "Turbulence intensity in those storms, as a fraction.", ge=0.02, le=0.4)
    extreme_shear_exponent: Fraction = key(0.11, "Of the wind's power law in those storms.")
    air_density: Positive = key(1.225, "Density of air in kg/m³.", ge=0.3, le=3)
    sea_states: SeaStates | None = key(None, "Offshore: the waves at each wind speed, or the name of their table.")

    def cautions(self) -> Iterator[str]:
        if (self.extreme_speed or 0) > 65:
            yield Implausible(
                f"design.site.extreme_speed {self.extreme_speed:g} looks like a gust or km/h. Give the mean."
            )
        for name, least in _LEAST_ON_A_SITE.items():
            if (value := getattr(self, name)) is not None and value < least:
                yield Implausible(f"design.site.{name} is {value:g}, but few sites lie below {least:g}. Check it.")


class LoadCases(Section):
    """Which of a class's load cases run, and how fully. Fewer cases, speeds or seconds need a waiver to pass."""

    only: DlcNumbers = key((), 'The load cases to run, as in ["1.2", "1.3"]; all by default.')
    speeds: tuple[MeanSpeed, ...] = key(
        (),
        "Rising mean speeds of production in m/s, about every 2 by default; beside sea_states, of DLC 1.3 only.",
        max_length=100,
    )
    seeds: Count = key(
        6, "Turbulent records of each speed or yaw; an emergency stop takes twice as many.", ge=1, le=MAX_SEEDS
    )
    duration: Positive = key(600.0, "Length of a turbulent record in s.", ge=60, le=3600)
    yaw_error_degrees: Number = key(0.0, "Mean yaw error in production.", ge=-30, le=30)
    normal_factor: LoadFactor = key(1.35, "Partial factor of DLC 1.3, 5.1, 6.1 and 6.3.")
    abnormal_factor: LoadFactor = key(1.1, "Partial factor of DLC 2.3 and 6.2.")
    extrapolated_factor: LoadFactor = key(1.25, "Partial factor of DLC 1.1.")
    compare_separate_damages: StrictBool = key(
        True, "Offshore: run the wind and the waves alone too, for the error of the rule that joins their damages."
    )
    earthquake_stop_time: NonNegative | None = key(
        None, "Time in s at which an earthquake stops the turbine; by default when its strong shaking starts."
    )

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        require_ascending("speeds", self.speeds)
        return self


class Waiver(Section):
    """What a pass need not wait for, and why. The report's conclusion repeats it."""

    reason: str = key(REQUIRED, "Why, such as the report that covers it.", min_length=3, max_length=1000)
    yaw_degrees: tuple[Yaw, ...] = key((), "Yaws at which the parked rotor may be unstable.", max_length=361)
    load_cases: DlcNumbers = key((), "A class's load cases that may be left out, or run less fully.")

    @model_validator(mode="after")
    def _waives_something(self) -> Self:
        if not (self.yaw_degrees or self.load_cases):
            raise ValueError("waives nothing. Add yaw_degrees or load_cases")
        return self

    def covers_yaw(self, yaw: float) -> bool:
        return any(abs((yaw - waived + 180) % 360 - 180) < 1e-6 for waived in self.yaw_degrees)
