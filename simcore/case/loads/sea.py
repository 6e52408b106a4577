"""The sea: a spectrum or given wave components, the current, and the scatter table of a site's sea states."""

import math
from collections.abc import Iterator, Mapping
from os import PathLike, fspath
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator

from simcore.case.base import Count, NonNegative, Number, Positive, Section, file_key, key, sheet_key
from simcore.case.loads.fatigue import Fatigue
from simcore.notices import Implausible, Unsafe

MAX_SAMPLES = 100_000
MAX_COMPONENTS = 100_000
MAX_SEA_STATES = 5000
MAX_DURATION = 21_600  # s
DIFFRACTION = "maccamy-fuchs"
_ROUNDING = 0.02  # by which the probabilities of a printed scatter table may miss 1
_SPECTRAL_KEYS = ("significant_height", "peak_period", "gamma", "spectrum", "band_hz")


def _period(value: Any) -> Any:
    if isinstance(value, int | float) and not 1 <= value <= 30:
        raise ValueError(f"is {value:g} s, out of the range of wind waves and swell. Give 1 to 30 s")
    return value


Height = Annotated[Positive, Field(ge=0.001, le=30)]
Period = Annotated[Number, BeforeValidator(_period)]
Heading = Annotated[Number, Field(ge=-360, le=360)]
Gamma = Annotated[Positive, Field(ge=1, le=7)]


def _require_one_each(section: Section, first: str, *others: str) -> None:
    count = len(getattr(section, first))
    for name in others:
        if len(getattr(section, name)) != count:
            raise ValueError(f"{name} has {len(getattr(section, name))} values, but {first} has {count}. Give one each")


class Components(Section):
    """The surface at the pile is Σ amplitude × cos(2π × harmonic × t/repeat_period + phase)."""

    repeat_period: Positive = key(..., "Time in s after which the waves repeat.", le=MAX_DURATION)
    harmonic: tuple[Annotated[Count, Field(ge=1)], ...] = key(
        ..., "Each component's whole number of cycles in the repeat period.", min_length=1, max_length=MAX_COMPONENTS
    )
    amplitude: tuple[NonNegative, ...] = key(..., "Each component's amplitude in m: half its height.")
    phase: tuple[Number, ...] = key((), "Each component's phase in radians; 0 by default.")

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        _require_one_each(self, "harmonic", "amplitude", *(["phase"] if self.phase else []))
        if len(set(self.harmonic)) < len(self.harmonic):
            raise ValueError("harmonic holds a number twice. Give each once")
        shortest = self.repeat_period / max(self.harmonic)
        if shortest < 0.5 or not 1 <= self.dominant_period <= 60:
            raise ValueError(
                f"a period of {shortest if shortest < 0.5 else self.dominant_period:.3g} s is out of range. "
                "repeat_period/harmonic must be 1 to 60 s for the highest component, and 0.5 s or more for all"
            )
        return self

    @property
    def dominant_period(self) -> float:
        """Of the highest component, in s."""
        return self.repeat_period / self.harmonic[self.amplitude.index(max(self.amplitude))]

    def cautions(self) -> Iterator[str]:
        if (largest := max(map(abs, self.phase), default=0)) > 4 * math.pi:
            yield Implausible(f"sea.components.phase reaches {largest:g}, which looks like degrees. Give radians.")


class Scatter(Section):
    """The sea states of a site, and the share of time in each."""

    file: str | None = file_key(
        "A diagram of Hs by Tp or Tz, or a table with a row for each sea state, in place of the lists.",
        fills="significant_height peak_period probability gamma heading_degrees",
    )
    sheet: str | int | None = sheet_key()
    significant_height: tuple[Height, ...] = key((), "Each sea state's Hs in m.", max_length=MAX_SEA_STATES)
    peak_period: tuple[Period, ...] = key((), "Each sea state's Tp in s.")
    probability: tuple[NonNegative, ...] = key((), "Each sea state's share of all time, as a fraction.")
    gamma: tuple[Gamma, ...] = key((), "Each sea state's peak enhancement; from its Hs and Tp by default.")
    heading_degrees: tuple[Heading, ...] = key((), "Each sea state's wave heading; that of [sea] by default.")
    samples: Count = key(8, "Records of each sea state, 1 to 1000.", ge=1, le=1000)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.file is not None:  # The file fills the lists in.
            return self
        if not self.significant_height:
            raise ValueError("needs a file, or lists of significant_height, peak_period and probability")
        optional = [name for name in ("gamma", "heading_degrees") if getattr(self, name)]
        _require_one_each(self, "significant_height", "peak_period", "probability", *optional)
        if not 0 < (total := sum(self.probability)) <= 1 + _ROUNDING:
            raise ValueError(
                f"probability adds up to {total:g}. Give fractions that add up to 1; in a file, head the column "
                "probability [%], hours or count if it holds those"
            )
        return self

    def cautions(self) -> Iterator[str]:
        if self.file is None and (total := sum(self.probability)) < 1 - _ROUNDING:
            yield Unsafe(f"sea.scatter covers {total:.1%} of the time. The rest is taken as calm, and does no damage.")


class Sea(Section):
    significant_height: Height | None = key(None, "Significant wave height Hs of a random sea, in m.")
    peak_period: Period | None = key(None, "Period Tp at the peak of its spectrum, 1 to 30 s.")
    spectrum: Literal["jonswap", "pierson-moskowitz"] | None = key(None, "jonswap by default, or pierson-moskowitz.")
    gamma: Gamma | None = key(None, "JONSWAP's peak enhancement, 1 to 7; from Hs and Tp by default.")
    band_hz: tuple[Positive, Positive] | None = key(
        None, "Lowest and highest wave frequency in Hz; 0.03 to 0.5, widened for short waves and the first mode."
    )
    components: Components | None = key(None, "Given wave components, in place of a spectrum.")
    wave_heading_degrees: Heading | None = key(
        None, "Where the waves travel, anticlockwise from the rotor axis; with the storm by default, or else 0."
    )
    current: Number = key(0.0, "Speed of a uniform current in m/s; negative against its heading.", ge=-10, le=10)
    current_heading_degrees: Heading | None = key(None, "Where the current flows; with the waves by default.")
    inertia: float | Literal["maccamy-fuchs"] = key(
        2.0, "Inertia coefficient Cm, 0 to 5, or maccamy-fuchs for diffraction."
    )
    drag: NonNegative = key(1.0, "Drag coefficient Cd, 0 to 5.", le=5)
    samples: Count | None = key(
        None, f"Number of records, 1 to {MAX_SAMPLES:,}; 200 by default, or 1 of components.", ge=1, le=MAX_SAMPLES
    )
    duration: Positive | None = key(
        None, "Length of a record in s, 60 to 21,600; the storm's by default, or else 600.", ge=60, le=MAX_DURATION
    )
    lead_in: Positive | None = key(
        None, "Time in s before a record counts; from the damping by default.", ge=10, le=100_000
    )
    points: Count | None = key(
        None, "Gauss points between seabed and surface, 4 to 200; 16 or more by default.", ge=4, le=200
    )
    fatigue: Fatigue = key(Fatigue(), "Damage-equivalent loads, and the S-N curve for a scatter table.")
    scatter: Scatter | None = key(None, "The site's sea states, for fatigue damage: a CSV file, or a table.")

    @field_validator("scatter", mode="before")
    @classmethod
    def _file_name_suffices(cls, scatter: object) -> object:
        return {"file": fspath(scatter)} if isinstance(scatter, str | PathLike) else scatter

    @field_validator("inertia", mode="before")
    @classmethod
    def _number_or_diffraction(cls, value: object) -> object:
        is_number = isinstance(value, int | float) and not isinstance(value, bool) and 0 <= value <= 5
        if not is_number and value != DIFFRACTION:
            raise ValueError(f"cannot be {value!r:.40}")
        return value

    @model_validator(mode="before")
    @classmethod
    def _one_kind_of_waves(cls, data: Any) -> Any:
        if isinstance(data, Mapping) and data.get("components") is not None:
            for name in _SPECTRAL_KEYS:
                if data.get(name) is not None:
                    raise ValueError(f"components and {name} cannot both describe the waves. Remove one")
        return data

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        given = [value is not None for value in (self.significant_height, self.peak_period)]
        if not all(given) and (any(given) or not (self.components or self.scatter)):
            raise ValueError("needs significant_height (m) and peak_period (s), or [sea.components]. Add them")
        if self.spectrum == "pierson-moskowitz" and {self.gamma, *(self.scatter.gamma if self.scatter else ())} - {
            1,
            None,
        }:
            raise ValueError("a pierson-moskowitz spectrum has a gamma of 1. Remove gamma, or use jonswap")
        if self.band_hz is not None and not self.band_hz[0] < self.band_hz[1] <= 2:
            raise ValueError("band_hz must rise, and end at 2 Hz or below. Give it in Hz, as in [0.03, 0.5]")
        if not self.inertia and not self.drag:
            raise ValueError("inertia and drag are both 0, so the water would put no load on the pile. Raise one")
        return self

    def cautions(self) -> Iterator[str]:
        if abs(self.current) > 4:
            yield Implausible(f"sea.current {self.current:g} looks like knots or km/h. Give it in m/s.")
