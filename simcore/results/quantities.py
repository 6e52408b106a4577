"""The catalogue of reference quantities: each one's unit, and the place on the structure where it acts."""

from typing import Literal, NamedTuple

Place = Literal["base", "top", "nacelle", "hub", "footing", "seabed"]


class Definition(NamedTuple):
    unit: str
    place: Place | None = None  # None where it is the largest of several places, or has no place
    output: str | None = None  # the output of the beam model that it is read from


PROFILE_UNITS = {"shear": "N", "moment": "N·m", "torque": "N·m", "displacement": "m", "acceleration": "m/s²"}

GAUGES = ("damper_stroke", "blade_root_moment")  # outputs of attachments, each at several places

QUANTITIES = {
    "base_shear": Definition("N", "base", "shear"),
    "base_moment": Definition("N·m", "base", "moment"),
    "top_displacement": Definition("m", "top", "displacement"),
    "top_acceleration": Definition("m/s²", "top", "acceleration"),
    "nacelle_acceleration": Definition("m/s²", "nacelle", "nacelle_acceleration"),
    "torsion": Definition("N·m", "base", "torque"),
    "footing_shear": Definition("N", "footing", "footing_shear"),
    "footing_moment": Definition("N·m", "footing", "footing_moment"),
    "seabed_shear": Definition("N", "seabed", "shear"),
    "seabed_moment": Definition("N·m", "seabed", "moment"),
    "damper_stroke": Definition("m", None, "damper_stroke"),
    "blade_root_moment": Definition("N·m", "hub", "blade_root_moment"),
    "cross_base_moment": Definition("N·m", "base"),
    **{f"base_shear_{way}": Definition("N", "base") for way in ("fore_aft", "side_to_side")},
    **{f"base_moment_{way}": Definition("N·m", "base") for way in ("fore_aft", "side_to_side")},
    "pile_moment": Definition("N·m"),
    "seabed_displacement": Definition("m", "seabed"),
    "permanent_tilt": Definition("rad", "seabed"),
    "contact_ratio": Definition("", "footing"),
    "footing_rotation": Definition("rad", "footing"),
    "normal_stress": Definition("Pa"),
    "shear_stress": Definition("Pa"),
    # Storms and seas
    **{
        f"{way}_moment_{statistic}": Definition("N·m", "base")
        for way in ("base", "across")
        for statistic in ("mean", "std")
    },
    "across_moment": Definition("N·m", "base"),
    "resultant_moment": Definition("N·m", "base"),
    "footing_resultant_moment": Definition("N·m", "footing"),
    "seabed_resultant_moment": Definition("N·m", "seabed"),
    "base_moment_del": Definition("N·m", "base"),
    "seabed_moment_del": Definition("N·m", "seabed"),
    "seabed_moment_mean": Definition("N·m", "seabed"),
    "seabed_moment_std": Definition("N·m", "seabed"),
    "base_moment_side_to_side_del": Definition("N·m", "base"),
    "power": Definition("W"),
    "thrust": Definition("N", "hub"),
    "skewness": Definition("", "base"),
    "correlation": Definition("", "base"),
}


def unit_of(name: str) -> str:
    """The SI unit of a quantity or of a profile along the height."""
    return PROFILE_UNITS[name] if name in PROFILE_UNITS else QUANTITIES[name].unit
