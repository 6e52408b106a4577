"""Annual maxima of wave height and wind speed, and the load effect of each."""

from collections.abc import Iterator
from itertools import pairwise
from os import PathLike, fspath
from typing import Literal, Self

from pydantic import field_validator, model_validator

from simcore.case.base import (
    REQUIRED,
    Count,
    NonNegative,
    Number,
    Positive,
    Section,
    file_key,
    key,
    require_ascending,
    sheet_key,
)
from simcore.notices import Implausible

MAX_RETURN_PERIOD = 1e6
MAX_SAMPLES = 10**11
MAX_CURVE_POINTS = 50_000
MIN_YEARS = 10
MAX_YEARS = 100_000

DistributionName = Literal["weibull", "gumbel", "gev", "lognormal", "normal"]
PARAMETERS = ("shape", "scale", "location", "mean", "std")
_FITTED = "correlation " + " ".join(f"{action}.{name}" for action in ("wave", "wind") for name in PARAMETERS)
_SHAPE_RANGES = {"weibull": (0.2, 1000.0), "lognormal": (1e-4, 2.5), "gev": (-5.0, 0.5)}


class Curve(Section):
    """A load effect given point by point, linear between the points and beyond the ends."""

    value: tuple[Number, ...] = key(
        REQUIRED, "Wave heights in m or wind speeds in m/s, rising.", min_length=2, max_length=MAX_CURVE_POINTS
    )
    effect: tuple[Number, ...] = key(REQUIRED, "The effect at each value; it only rises or only falls.")
    source: str | None = key(None, "Where the points came from; reports repeat it.", max_length=500)

    @model_validator(mode="after")
    def _monotone(self) -> Self:
        if len(self.effect) != len(self.value):
            raise ValueError(f"effect has {len(self.effect)} entries for {len(self.value)} values. Give one each")
        require_ascending("value", self.value)
        direction = 1 if self.effect[-1] >= self.effect[0] else -1
        for value, (before, after) in zip(self.value, pairwise(self.effect), strict=False):
            if direction * (after - before) < 0:
                raise ValueError(f"effect turns back after value {value:g}. It must only rise or only fall")
        return self


class Action(Section):
    """The annual maximum of one action, and its load effect."""

    distribution: DistributionName | None = key(
        None, "weibull, gumbel, gev, lognormal or normal; gumbel by default where maxima are fitted."
    )
    shape: Number | None = key(
        None, "Weibull's k, the GEV's ξ (positive for a heavy tail: minus SciPy's c), or the lognormal's σ of ln x."
    )
    scale: Positive | None = key(None, "Scale in m or m/s; the lognormal's median, the normal's standard deviation.")
    location: Number | None = key(None, "Location in m or m/s; 0 by default for weibull and lognormal.")
    mean: Number | None = key(None, "Mean in m or m/s; with std, in place of the parameters.")
    std: Positive | None = key(None, "Standard deviation in m or m/s, with mean.")
    coefficient: NonNegative | None = key(None, "The effect is coefficient × value^exponent.")
    exponent: Positive | None = key(None, "Exponent of the effect, up to 10: usually 1 for waves, 2 for wind.", le=10)
    curve: Curve | None = key(None, "The effect as {value = [...], effect = [...]}, in place of a power law.")

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.curve and (self.coefficient is not None or self.exponent is not None):
            raise ValueError("has both a curve and a coefficient or exponent. Keep one kind of effect")
        if self.distribution is None and any(getattr(self, name) is not None for name in PARAMETERS):
            raise ValueError("distribution is missing. Add one of: weibull, gumbel, gev, lognormal, normal")
        if (self.mean is None) != (self.std is None):
            raise ValueError("mean and std go together. Give both, or scale and location")
        if self.mean is not None:
            self._check_moments(self.mean)
        if self.shape is not None:
            self._check_shape(self.shape)
        return self

    def _check_moments(self, mean: float) -> None:
        has_lower_bound = self.distribution in ("weibull", "lognormal")
        for name in ("scale", "shape" if has_lower_bound else "location"):
            if getattr(self, name) is not None:
                raise ValueError(f"mean and std already set the {name}. Remove {name}, or them")
        if has_lower_bound and mean <= (self.location or 0.0):
            raise ValueError(f"mean must exceed the location, {self.location or 0.0:g}, which is the lowest value")

    def _check_shape(self, shape: float) -> None:
        if self.distribution not in _SHAPE_RANGES:
            raise ValueError(f"a {self.distribution} distribution has no shape. Remove it")
        if self.distribution == "gev" and shape >= 0.5:
            raise ValueError(
                f"a GEV of shape {shape:g} has no finite variance, so it has no correlation either. "
                "Use a shape below 0.5 (shape is ξ, positive for a heavy tail; SciPy's c is −ξ)"
            )
        low, high = _SHAPE_RANGES[self.distribution]
        if not low <= shape <= high:
            raise ValueError(f"shape is {shape:g}. Give {low:g} to {high:g} for a {self.distribution} distribution")


class Maxima(Section):
    """Paired annual maxima. Whatever the case leaves out of the distributions and correlation is fitted to them."""

    file: str | None = file_key("CSV table with a row for each year, in place of the lists.", fills="wave wind")
    sheet: str | int | None = sheet_key()
    wave_column: str | None = key(None, "Heading of the file's wave column, where it is not recognised.")
    wind_column: str | None = key(None, "Heading of the file's wind column, where it is not recognised.")
    wave: tuple[Positive, ...] = key((), "Largest significant wave height of each year, in m.", max_length=MAX_YEARS)
    wind: tuple[Positive, ...] = key((), "Largest 10-minute wind speed of each year, in m/s.", max_length=MAX_YEARS)
    resamples: Count = key(1000, "Bootstrap resamples, 100 to 100,000.", ge=100, le=100_000)

    @model_validator(mode="after")
    def _enough(self) -> Self:
        if self.file is not None:  # it fills the lists in
            return self
        if self.wave_column or self.wind_column:
            raise ValueError("wave_column and wind_column name the columns of a file. Add file, or remove them")
        if len(self.wave) != len(self.wind):
            raise ValueError(f"has {len(self.wave)} wave heights and {len(self.wind)} wind speeds. Give them in pairs")
        if len(self.wave) < MIN_YEARS:
            raise ValueError(f"{len(self.wave)} years are too few to fit. Give at least {MIN_YEARS} pairs of maxima")
        for name in ("wave", "wind"):
            if len(set(getattr(self, name))) < 3:
                raise ValueError(f"the {name} maxima have almost no variance. Give at least 3 different values")
        return self

    def cautions(self) -> Iterator[str]:
        if len(self.wave) > 200:
            yield Implausible(
                f"combination.maxima has {len(self.wave)} pairs. Each is taken as the maxima of one whole year."
            )
        for name, values, unit, most in (("wave", self.wave, "m", 30), ("wind", self.wind, "m/s", 90)):
            if max(values, default=0) > most:
                yield Implausible(
                    f"combination.maxima has a {name} value of {max(values):g} {unit}. "
                    "Check the unit, and remove any code for a missing value."
                )


class Morison(Section):
    """The wave load on the pile, where the effects come from the turbine."""

    drag: NonNegative = key(1.0, "Drag coefficient.", le=5)
    inertia: NonNegative = key(2.0, "Inertia coefficient, 1 plus the added mass coefficient.", le=5)
    water_density: Positive = key(1025.0, "Density of the water in kg/m³, 900 to 1300.", ge=900, le=1300)
    height_ratio: Positive = key(1.86, "Height of the design wave over the significant height.", le=3)
    period: Positive | None = key(
        None,
        "Period of the design wave, or a dynamic sea's peak, in s; by default the worse of 11.1 and 14.3 √(Hs/g).",
        ge=1,
        le=60,
    )


class Combination(Section):
    return_period: Number = key(50.0, "Return period of the total in years, above 1 and up to 1e6.")
    correlation: Number | None = key(
        None, "Pearson correlation of the annual maxima of wave height and wind speed, −1 to 1.", ge=-1, le=1
    )
    copula: Literal["exact", "liu-der-kiureghian"] = key(
        "exact", "How the references turn the correlation into the copula's: exact or liu-der-kiureghian."
    )
    wave: Action = key(Action(), "Annual maximum significant wave height, in m, and its effect.")
    wind: Action = key(Action(), "Annual maximum 10-minute wind speed, in m/s, and its effect.")
    unit: str = key("", "Unit of the effects, such as N·m; a label only.", max_length=20)
    samples: Count | None = key(
        None, "Monte Carlo years, up to 1e11; by default 1e6, or 1000 return periods if more.", ge=1, le=MAX_SAMPLES
    )
    maxima: Maxima | None = key(None, "Paired annual maxima to fit: a CSV file, or a table.", replaces=_FITTED)
    from_turbine: bool = key(False, "Derive both effects, as seabed moments, from the case's turbine and [wind].")
    dynamic: bool = key(False, "With from_turbine: simulate both effects, in place of the design wave and gust factor.")
    wind_height: Positive | None = key(
        None, "With from_turbine: height of the wind speeds above the sea, in m; 10 by default.", ge=1, le=500
    )
    morison: Morison | None = key(None, "The wave load, with from_turbine.")

    @field_validator("maxima", mode="before")
    @classmethod
    def _file_name_suffices(cls, maxima: object) -> object:
        return {"file": fspath(maxima)} if isinstance(maxima, str | PathLike) else maxima

    @field_validator("return_period")
    @classmethod
    def _longer_than_a_year(cls, years: float) -> float:
        if years <= 1:
            raise ValueError(f"is {years:g}, but an annual maximum has no return period of 1 year or less")
        if years > MAX_RETURN_PERIOD:
            raise ValueError(f"is {years:g}, beyond the limit")
        return years
