"""The storm: its mean profile, its turbulence, and the records that are simulated."""

from collections.abc import Iterator, Mapping
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import BeforeValidator, Field, model_validator

from simcore.case.base import (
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
from simcore.notices import Implausible

MAX_SAMPLES = 100_000
MAX_YAWS = 361
MAX_SPEED = 200  # m/s

TerrainName = Literal["I", "II", "III", "IV"]
TERRAIN_NAMES: tuple[TerrainName, ...] = get_args(TerrainName)


def _terrain(value: Any) -> Any:
    if isinstance(value, list | tuple):
        raise ValueError("takes one terrain. List several under sweep_terrains")
    spellings = {text: name for n, name in enumerate(TERRAIN_NAMES) for text in (name, str(n + 1), "ⅠⅡⅢⅣ"[n])}
    if (name := spellings.get(str(value).strip().upper())) is None:
        raise ValueError(f"unknown terrain '{value!s:.40}'. Use one of: {', '.join(TERRAIN_NAMES)}")
    return name


Terrain = Annotated[TerrainName, BeforeValidator(_terrain)]
Yaw = Annotated[Number, Field(ge=-360, le=360)]
Speed = Annotated[Positive, Field(ge=0.1, le=MAX_SPEED)]
Intensity = Annotated[Fraction, Field(ge=0.001)]


class WindProfile(Section):
    """A site's own mean speed and turbulence, as power laws between the heights."""

    file: str | None = file_key(
        "CSV table of height, speed and intensity, in place of the lists.", fills="height speed intensity"
    )
    sheet: str | int | None = sheet_key()
    height: tuple[Positive, ...] = key((), "Heights above the ground or sea surface in m, rising.", max_length=2000)
    speed: tuple[Speed, ...] = key((), "Mean speed at each height, in m/s.")
    intensity: tuple[Intensity, ...] = key((), "Along-wind turbulence intensity at each height, as a fraction.")

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.file is not None:  # The file fills the lists in.
            return self
        if len(self.height) < 2:
            raise ValueError("a profile needs a file, or height, speed and intensity with two or more values each")
        require_ascending("height", self.height)
        for name in ("speed", "intensity"):
            if (count := len(getattr(self, name))) != len(self.height):
                raise ValueError(f"{name} has {count} values for {len(self.height)} heights. Give one each")
        return self


class Wind(Section):
    basic_speed: Speed | None = key(
        None, "Basic speed V0 in m/s (10 minutes, 10 m, terrain II); it needs a terrain.", replaces="hub_speed"
    )
    hub_speed: Speed | None = key(
        None, "Mean speed at the hub in m/s, in place of basic_speed.", replaces="basic_speed"
    )
    terrain: Terrain | None = key(
        None, "Roughness category, from I (sea) to IV (city or rough hills).", replaces="sweep_terrains"
    )
    shear_exponent: Fraction | None = key(None, "Exponent of a site's own power law; 0.11 by default with kaimal.")
    intensity: Intensity | None = key(
        None, "A site's own turbulence intensity at the hub; 0.11 by default with kaimal."
    )
    profile: WindProfile | None = key(
        None,
        "A site's own table of speed and intensity, or the name of its CSV file.",
        replaces="profile basic_speed hub_speed shear_exponent intensity terrain sweep_terrains",
    )
    spectrum: Literal["von-karman", "kaimal"] = key("von-karman", "Spectrum and coherence: von-karman or kaimal (IEC).")
    length_scale: Positive | None = key(
        None, "Along-wind length scale in m; the spectrum's own by default.", ge=1, le=1e4
    )
    lateral_ratio: NonNegative = key(0.8, "Across-wind over along-wind standard deviation.", le=2)
    air_density: Positive = key(1.22, "Density of air in kg/m³.", ge=0.3, le=3)
    yaw_degrees: Yaw | None = key(
        None,
        "Wind direction from the rotor axis, anticlockwise from above: 0, or 90 for a pitch machine, by default.",
        replaces="sweep_yaw_degrees",
    )
    sweep_yaw_degrees: tuple[Yaw, ...] = key((), "Yaw angles to run in turn.", max_length=MAX_YAWS)
    sweep_terrains: tuple[Terrain, ...] = key((), "Terrains to run in turn.", max_length=len(TERRAIN_NAMES))
    samples: Count = key(200, f"Number of records, 1 to {MAX_SAMPLES:,}.", ge=1, le=MAX_SAMPLES)
    duration: Positive = key(600.0, "Length of a record in s, 60 to 10,800.", ge=60, le=10_800)
    lead_in: Positive | None = key(
        None, "Time in s before a record counts; from the damping by default.", ge=10, le=1e4
    )
    sample_step: Positive = key(0.05, "Time between samples of the wind, in s.", ge=0.002, le=0.5)
    tower_points: Count = key(16, "Strips of the tower that each have their own gusts, 4 to 100.", ge=4, le=100)
    blade_points: Count = key(8, "Strips of each blade that have their own gusts, 2 to 40.", ge=2, le=40)
    quantile: Positive = key(0.85, "Quantile of the peaks that random-vibration-design gives, as a fraction.", lt=1)
    fatigue_slope: Positive | None = key(
        None, "Count rainflow cycles, and give damage-equivalent moments for this slope m, 1 to 20.", ge=1, le=20
    )

    @model_validator(mode="before")
    @classmethod
    def _shorthands(cls, data: Any) -> Any:
        if isinstance(data, Mapping) and isinstance(data.get("yaw_degrees"), list | tuple):
            raise ValueError("yaw_degrees takes one angle. List several under sweep_yaw_degrees")
        if isinstance(data, Mapping) and isinstance(data.get("profile"), str):
            return {**data, "profile": {"file": data["profile"]}}
        return data

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        given = {name for name, value in self if value not in (None, ())}
        given |= {"terrain"} if self.sweep_terrains else set()
        clashes = [("basic_speed", "hub_speed"), ("terrain", "shear_exponent"), ("basic_speed", "shear_exponent")]
        clashes += [("profile", other) for other in ("terrain", "shear_exponent", "intensity", "basic_speed")]
        for first, second in clashes:
            if {first, second} <= given:
                raise ValueError(f"{first} and {second} cannot both describe the wind. Remove one")
        for one, several in (("terrain", "sweep_terrains"), ("yaw_degrees", "sweep_yaw_degrees")):
            value, listed = getattr(self, one), getattr(self, several)
            if listed and value is not None and value not in listed:
                raise ValueError(
                    f"{one} = {value} would not run, since {several} lacks it. Add it there, or remove one"
                )
            if len(set(listed)) < len(listed):
                raise ValueError(f"{several} holds a value twice. Give each once")
        return self

    def cautions(self) -> Iterator[str]:
        for name, limit in (("basic_speed", 70), ("hub_speed", 100)):
            if (speed := getattr(self, name) or 0) > limit:
                yield Implausible(f"wind.{name} {speed:g} looks like km/h or a gust. Give the mean speed in m/s.")
