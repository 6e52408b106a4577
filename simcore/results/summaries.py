"""The keys of each study's `Result.summary` that other packages read. Stored results hold them, so they must stay."""

from collections.abc import Sequence
from typing import Any, NotRequired, TypedDict


class ModesSummary(TypedDict):
    periods: Sequence[float]  # s, of the bending modes
    tower_mass: float  # kg
    campbell: NotRequired[dict[str, Any]]  # rpm_range, and the bands in Hz by name


class SiteSummary(TypedDict):
    max_strain: Sequence[float]  # of each sublayer
    motions: list[str]


class SeismicSummary(TypedDict, total=False):
    example_motion: str
    spring_models: dict[str, Any]  # by name; the last is the reference
    torsion_factor: float


class WindSummary(TypedDict):
    governing: Any  # its terrain and yaw_degrees; None if every condition gallops
    hub_height: NotRequired[float]  # m


class SeaSummary(TypedDict):
    sea: dict[str, Any]  # water_depth in m, and gamma, which is None for given components
    sample_step: float  # s
    first_frequency: float  # Hz
    fatigue: NotRequired[dict[str, float]]  # damage, design_life in years and elevation in m, where it is worst


class OperateSummary(TypedDict):
    sample_step: float  # s
    first_frequency: float  # Hz
    mean_rpm: float
    highest_rpm: float  # the mean of the runs' own


class CombineSummary(TypedDict):
    rules: dict[str, dict[str, Any]]  # by formula: its wave_height, wind_speed, wave_effect and whether it is unsafe
    most_probable: dict[str, float]
    marginals: dict[str, dict[str, Any]]
    correlation: dict[str, float]
    wave_share: NotRequired[float]
    wave_effect_given_total: NotRequired[dict[str, Any]]
    fit: NotRequired[dict[str, Any]]


class PedestalSummary(TypedDict, total=False):
    solid_model: dict[str, Any]
    demand: float  # N·m
    utilisation: dict[str, float]  # by formula, and of the reference


class DesignSummary(TypedDict):
    verdict: str
    utilisation: float | None
    governing: str | None
    checks: dict[str, dict[str, Any]]
