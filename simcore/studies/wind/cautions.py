"""What a reader must know about a storm run: its assumptions, and the ranges that its formulas have left."""

import numpy as np

from simcore.formulas.weather.gust_response import Fluctuation, base_elevation, gust_response
from simcore.loads.aerodynamics import checked_rotor
from simcore.loads.airfoils import blade_polars
from simcore.loads.storm import ALONG, HUB, wind_of
from simcore.notices import Unsafe, warn
from simcore.results.model import Result
from simcore.simulation.rotor import is_large_rotor
from simcore.structure.rotor_geometry import parked_pitch
from simcore.studies.wind.attitude import Attitude


def warn_of_ranges(result: Result, governing: Attitude) -> None:
    """Where the governing condition lies outside what the formulas were made for."""
    reference, load = result.reference, warn_of_formula_ranges(result, governing)
    if abs(miss := load.std / (reference["base_moment_std"].value or np.nan) - 1) > 0.1 + 3 * _spread(result):
        warn(f"The formulas' linearised standard deviation is {miss:+.0%} off the simulated one. Use the reference.")
    resultant = result.formulas["non-gaussian"]["resultant_moment"]
    if (resultant.error or 0.0) < -0.1 - 2 * _spread(result):
        warn(
            Unsafe(
                f"The non-Gaussian formula's resultant is {resultant.error:+.0%} off the simulated one. "
                "Use the reference."
            )
        )
    correlation = governing.quantity("correlation").value * np.sign(governing.quantity("across_moment_mean").value)
    if correlation > 0.3 and reference["across_moment"].value > 0.3 * reference["base_moment"].value:
        warn(Unsafe(f"Steady lift correlates the two directions ({correlation:.2f}), so Eq. 23's resultant runs low."))


def warn_of_formula_ranges(result: Result, governing: Attitude) -> Fluctuation:
    """The part that needs no reference. Returns the base moment as the gust factor formulas see it."""
    assert result.modes is not None
    load = gust_response(result.case, result.modes).load("moment", base_elevation(result.case))
    if load.resonance_ratio > 2:
        warn(f"Resonance is {load.resonance_ratio:.1f} times the background. Above 2, the peak factors are unsure.")
    if "gust-table" in result.formulas and not _is_table_attitude(governing):
        warn(
            Unsafe(
                "gust-table assumes a stall rotor head-on or a feathered rotor side-on, which this yaw or pitch is not."
            )
        )
    return load


def _spread(result: Result) -> float:
    """Relative standard error of a simulated σ or peak; one record's is about 10%."""
    return 0.1 / np.sqrt(result.reference["base_moment_std"].values.size)


def _is_table_attitude(attitude: Attitude) -> bool:
    turbine, rotor = attitude.storm.turbine, checked_rotor(attitude.storm.turbine)
    angle = 90.0 if turbine.control == "pitch" else 0.0
    yaw = 90 - abs(attitude.storm.yaw_degrees % 180 - 90)
    if rotor.drag is not None:  # the constant stands for the attitude
        return yaw <= 15
    return abs(yaw - angle) <= 15 and abs(parked_pitch(turbine, rotor) - angle) <= 15


def notes_on(attitude: Attitude) -> list[str]:
    storm, wind = attitude.storm, wind_of(attitude.case)
    rotor = checked_rotor(storm.turbine)
    pitch = "" if rotor.drag is not None else f", pitch {parked_pitch(storm.turbine, rotor):g}°"
    notes = [
        f"Parked at {attitude.name}{pitch}: {storm.speed[HUB]:.1f} m/s at the hub with "
        f"{storm.sigma[ALONG, HUB] / storm.speed[HUB]:.1%} turbulence, in records of {wind.duration:g} s.",
        "Loads are from wind alone, without safety factors, and along the wind unless named across or resultant.",
    ]
    if any(polar.max_drag for polar in blade_polars(rotor)):
        notes.append("The blades use a generic airfoil, which is an assumption. Give their own polars for design.")
    if rotor.flexible:
        notes.append(
            "The blades bend in the reference, in random-vibration and in the galloping check; "
            "the modes and the gust factor formulas are rigid."
        )
    elif is_large_rotor(attitude.case):
        notes.append(
            "The blades are rigid, which moves a large rotor's storm peaks by about 2% and hides any galloping of the "
            "blades. Set turbine.rotor.flexible = true to include them."
        )
    if attitude.case.analysis.geometry == "p-delta":
        notes.append(
            "The reference holds the moment of the displaced weight; the gust factors' mean and background do not."
        )
    if attitude.case.dampers:
        notes.append(
            "The modes and the gust factor formulas are those of the structure without its dampers, at the damping "
            "that gives the same variance under white noise."
        )
    if wind.terrain is None:
        notes.append("gust-table and building-law are tabulated by terrain, so they are left out.")
    return notes
