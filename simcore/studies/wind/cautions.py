"""What a reader must know about a storm run: assumptions, settings without effect, and ranges left."""

from collections.abc import Iterable

import numpy as np

from simcore.arrays import GRAVITY
from simcore.case.model import Case
from simcore.case.structure.rotor import STAND_IN
from simcore.formulas.weather.gust_response import base_elevation, gust_response
from simcore.loads.aerodynamics import TUBE_DRAG, checked_rotor, tube_diameters
from simcore.loads.airfoils import blade_polars
from simcore.loads.storm import ALONG, HUB, storm_of, wind_of
from simcore.notices import Idle, Implausible, Unsafe, warn
from simcore.results.model import Result
from simcore.simulation.rotor import is_large_rotor
from simcore.structure.rotor_geometry import parked_pitch
from simcore.studies.wind.simulate import Condition

_NOTABLE_OVERHANG = 0.02  # of the wind's peak moment


def warn_of_assumptions(case: Case, yaws: Iterable[float]) -> None:
    """What is assumed or left out in the wind's forces, whether they are simulated or come from a formula."""
    storm, wind = storm_of(case), wind_of(case)
    turbine, rotor = storm.turbine, checked_rotor(storm.turbine)
    if case.tower is not None and case.tower.drag is None:
        warn(f"tower.drag is not given, so {TUBE_DRAG} is assumed, as for a smooth tube in a storm.")
    for name, tube in reversed(case.tubes.items()):
        if not tube.diameter and tube.elevation[-1] > case.foundation.water_depth:
            foot, *_, head = tube_diameters(tube, name)
            warn(
                f"{name}.diameter is not given, so {foot:.3g} to {head:.3g} m is assumed: a thin tube with the given "
                "stiffness and mass. Add the diameter at each station."
            )
    if turbine.nacelle is None:
        warn(Unsafe("turbine.nacelle is not given, so its drag is left out. Add nacelle = { area, side_area, drag }."))
    if rotor.polar is not None and rotor.polar.as_dict() == STAND_IN:
        warn(
            Unsafe(
                "The turbine file names no polars, so a generic airfoil with a broadside drag of "
                f"{rotor.polar.max_drag:g} is assumed. For design, give turbine.rotor.polar or polars."
            )
        )
    is_turned = any(yaw % 180 for yaw in yaws) or turbine.control == "pitch"
    if rotor.drag is not None and (is_turned or rotor.pitch_degrees or any(rotor.twist_degrees)):
        warn(
            Unsafe(
                "The blades have constant coefficients, so pitch and twist have no effect, and yaw only changes the "
                "flow across each blade. For a yawed or feathered rotor, give turbine.rotor.polar in place of drag."
            )
        )
    if wind.profile is not None and (top := storm.hub_height + rotor.radius[-1]) > 1.001 * wind.profile.height[-1]:
        warn(f"wind.profile ends at {wind.profile.height[-1]:g} m, and is extrapolated to the rotor's {top:.4g} m.")


def state_overhang(result: Result, peak: float) -> None:
    """The static moment m g e of an eccentric rotor and nacelle, beside the wind's `peak` moment in N·m."""
    turbine = result.case.turbine
    if turbine is None or not (moment := (turbine.mass or 0.0) * GRAVITY * turbine.eccentricity):
        return
    text = (
        f"The moments leave out the static {abs(moment) / 1e6:.3g} MN·m of the eccentric rotor and nacelle, which is "
        f"{abs(moment) / peak:.1%} of the wind's peak. It tips the nacelle {'nose' if moment < 0 else 'tail'} "
        "down; add it for design."
    )
    if abs(moment) > _NOTABLE_OVERHANG * peak:
        warn(Unsafe(text))
    else:
        result.notes.append(text)


def warn_of_inputs(case: Case, conditions: list[Condition], first_frequency: float) -> None:
    wind = wind_of(case)
    warn_of_assumptions(case, (one.storm.yaw_degrees for one in conditions))
    if conditions[0].storm.turbine.control is None and wind.terrain is not None:
        warn(Idle('turbine.control is not given, so gust-table is left out. Add "stall" or "pitch".'))
    if case.analysis.gamma > 0.5:
        warn(
            Unsafe("analysis.gamma above 0.5 adds numerical damping, which lowers the resonant load. Use 0.5 for wind.")
        )
    if first_frequency * wind.sample_step > 0.1:
        warn(
            Unsafe(
                f"Wind sampled every {wind.sample_step:g} s under-excites the {first_frequency:.3g} Hz mode. "
                f"Set wind.sample_step to {max(0.05 / first_frequency, 0.002):.2g} or less."
            )
        )


def warn_of_ranges(result: Result, governing: Condition) -> None:
    """Where the governing condition lies outside what the formulas or the simulation were made for."""
    assert result.modes is not None
    wind, storm, reference = wind_of(result.case), governing.storm, result.reference
    load = gust_response(result.case, result.modes).load("moment", base_elevation(result.case))
    if load.resonance_ratio > 2:
        warn(f"Resonance is {load.resonance_ratio:.1f} times the background. Above 2, the peak factors are unsure.")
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
    if "gust-table" in result.formulas and not _is_table_attitude(governing):
        warn(
            Unsafe(
                "gust-table assumes a stall rotor head-on or a feathered rotor side-on, which this yaw or pitch is not."
            )
        )
    if (memory := 1 / governing.stability.decay_rate) > wind.duration / 2:
        warn(
            Unsafe(
                f"The least damped mode takes {memory:,.0f} s to decay, which biases its response. Raise wind.duration."
            )
        )
    elif governing.lead_in < memory:
        warn(Unsafe(f"wind.lead_in is too short for the response to build up. Give {1.5 * memory:.0f} s or more."))
    if (sway := reference["top_displacement"].value) > 0.05 * storm.hub_height:
        warn(
            Implausible(
                f"The top moves {sway:.3g} m, which is beyond small displacements. Check the units and the stiffness."
            )
        )


def _spread(result: Result) -> float:
    """Relative standard error of a simulated σ or peak; one record's is about 10%."""
    return 0.1 / np.sqrt(result.reference["base_moment_std"].values.size)


def _is_table_attitude(condition: Condition) -> bool:
    turbine, rotor = condition.storm.turbine, checked_rotor(condition.storm.turbine)
    angle = 90.0 if turbine.control == "pitch" else 0.0
    yaw = 90 - abs(condition.storm.yaw_degrees % 180 - 90)
    if rotor.drag is not None:  # the constant stands for the attitude
        return yaw <= 15
    return abs(yaw - angle) <= 15 and abs(parked_pitch(turbine, rotor) - angle) <= 15


def notes_on(condition: Condition) -> list[str]:
    storm, wind = condition.storm, wind_of(condition.case)
    rotor = checked_rotor(storm.turbine)
    pitch = "" if rotor.drag is not None else f", pitch {parked_pitch(storm.turbine, rotor):g}°"
    notes = [
        f"Parked at {condition.name}{pitch}: {storm.speed[HUB]:.1f} m/s at the hub with "
        f"{storm.sigma[ALONG, HUB] / storm.speed[HUB]:.1%} turbulence, in records of {wind.duration:g} s.",
        "Loads are from wind alone, without safety factors, and along the wind unless named across or resultant.",
    ]
    if any(polar.max_drag for polar in blade_polars(rotor)):
        notes.append("The blades use a generic airfoil, which is an assumption. Give their own polars for design.")
    if rotor.flexible:
        notes.append("The blades bend in the reference and in the galloping check; the modes and formulas are rigid.")
    elif is_large_rotor(condition.case):
        notes.append(
            "The blades are rigid, which moves a large rotor's storm peaks by about 2% and hides any galloping of the "
            "blades. Set turbine.rotor.flexible = true to include them."
        )
    if condition.case.analysis.geometry == "p-delta":
        notes.append(
            "The reference holds the moment of the displaced weight; the formulas' mean and background do not."
        )
    if condition.case.dampers:
        notes.append(
            "The modes and formulas are those of the structure without its dampers, at the damping that gives the same "
            "variance under white noise."
        )
    if wind.terrain is None:
        notes.append("gust-table and building-law are tabulated by terrain, so they are left out.")
    return notes
