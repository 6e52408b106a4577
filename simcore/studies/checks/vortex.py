"""Vortex shedding: the fatigue of the finished tower, and advice for the tower that stands without its nacelle."""

import math
from collections.abc import Iterator
from dataclasses import fields, replace
from typing import Any, NamedTuple

import numpy as np

from simcore.arrays import Array
from simcore.case.checks import BARE_DECREMENT
from simcore.case.loads.fatigue import Fatigue
from simcore.case.structure.tower import Damping
from simcore.formulas import vortex
from simcore.formulas.shell import membrane_stresses
from simcore.loads.sn_curves import YEAR, curve_of, thickness_factor
from simcore.loads.wind_profile import highest_speed
from simcore.notices import settled
from simcore.results.model import Table
from simcore.structure.chain import Chain, TopMass
from simcore.structure.matrices import ROTATION, TRANSLATION
from simcore.structure.plane import Plane, build_plane
from simcore.studies.checks.check import Check, Context, Method, Term
from simcore.studies.checks.findings import Findings, Gap
from simcore.studies.checks.junctions import stress_concentration

NAME = "Vortex shedding"
_MODES = 3  # the critical speeds of higher ones lie far beyond any wind
_DAY = 86_400.0  # s


class Shedding(NamedTuple):
    """The resonance of one bending mode."""

    mode: int
    frequency: float  # Hz
    decrement: float
    resonance: vortex.Resonance
    rate: float  # resonant cycles in each second of a long time
    moment_range: Array  # N·m at each section of the wall
    inputs: dict[str, float]  # of the resonance


def finished_sheddings(context: Context) -> list[Shedding]:
    """The modes that the wind can bring to resonance; none where the case gives no wind or no diameter."""
    if (speed := _design_speed(context)) is None or not _is_round(context.chain):
        return []
    # The nacelle turns with the wind, so the tower sways side to side. Parked, it may face any way.
    plane = context.structure.system.plane("side-to-side")
    given, ratios = context.design.vortex.log_decrement, (plane.anchors[0], plane.anchors[-1])
    first, higher = (given or 2 * math.pi * ratio or BARE_DECREMENT for ratio in ratios)
    settled([("design.vortex.design_speed", speed), ("design.vortex.log_decrement", first)])
    return [one for one in _sheddings(context, plane, speed, (first, higher)) if one.resonance.amplitude > 0]


def shedding_damage(context: Context, fatigue: Fatigue) -> Array | None:
    """Miner's damage at each section in the whole life, of the modes that lie within the rule's range."""
    valid = [one for one in finished_sheddings(context) if one.resonance.scruton >= vortex.LEAST_SCRUTON]
    rates = [one.rate / _endurance(context, fatigue, one) for one in valid]
    return fatigue.design_life * YEAR * np.sum(rates, axis=0) if rates else None


def _design_speed(context: Context) -> float | None:
    given, wind, chain = context.design.vortex.design_speed, context.case.wind, context.chain
    if given is not None or wind is None:
        return given
    hub = float(chain.elevation[-1] + chain.top.hub_rise - context.case.foundation.water_depth)
    return highest_speed(wind, hub)


def _is_round(chain: Chain) -> bool:
    return bool(np.isfinite(chain.sections.diameter[chain.ground :]).all())


def _sheddings(
    context: Context, plane: Plane, speed: float | None, decrements: tuple[float, float]
) -> Iterator[Shedding]:
    """The `decrements` are those of the first mode and of the higher ones."""
    chain = plane.chain
    exposed = np.diff(np.maximum(chain.elevation, context.case.foundation.water_depth))
    for number, mode in enumerate(np.flatnonzero(~plane.torsional)[:_MODES]):
        sway = np.abs(plane.shapes[mode, :, TRANSLATION])
        at_ends = np.column_stack((sway[:-1], sway[1:])) * (exposed > 0)[:, None]
        peak, element = at_ends.max(), int(at_ends.max(axis=1).argmax())
        shape, squared = (float(((at_ends / peak) ** power).mean(axis=1) @ exposed) for power in (1, 2))
        decrement = decrements[min(number, 1)]
        frequency, diameter = float(plane.omegas[mode]) / (2 * math.pi), float(chain.sections.diameter[element])
        mass, shape_factor = 1 / (peak**2 * squared), shape / (4 * math.pi * squared)  # of a modal mass of 1 kg
        height = None if number else float(exposed.sum())
        resonance = vortex.resonance(frequency, diameter, mass, decrement, shape_factor, height, speed or math.inf)
        inputs = {"diameter": diameter, "mass": mass, "shape_factor": shape_factor, "design_speed": speed or math.inf}
        moments = plane.section_forces(plane.shapes[mode] * resonance.amplitude / peak)[:, ROTATION]
        rate = vortex.cycles_per_second(frequency, resonance.critical_speed, speed) if speed else math.nan
        moment_range = 2 * np.abs(np.interp(context.walls.elevation, chain.elevation, moments))
        yield Shedding(number + 1, frequency, decrement, resonance, rate, moment_range, inputs)


def _stress_range(context: Context, shedding: Shedding) -> Array:
    walls, none = context.walls, np.zeros_like(shedding.moment_range)
    _, bending, _ = membrane_stresses(walls.radius, walls.thickness, none, shedding.moment_range, none, none)
    return bending / walls.cosine


def _endurance(context: Context, fatigue: Fatigue, shedding: Shedding) -> Array:
    stress = _stress_range(context, shedding) * thickness_factor(context.walls.thickness, fatigue)
    return curve_of(fatigue).endurance(stress * stress_concentration(context.walls))


def _check_shedding(context: Context) -> Findings:
    findings, fatigue = Findings(), context.fatigue_curve
    if not _is_round(context.chain) or not context.walls.is_steel.any():
        findings.gaps.append(Gap("vortex shedding", "It needs the diameter at every height, and a wall of steel."))
        return findings
    _add_erection_advice(findings, context, fatigue)
    sheddings = finished_sheddings(context)
    if _design_speed(context) is None or fatigue is None:
        lack = "design.fatigue" if fatigue is None else "[wind] or design.vortex.design_speed"
        findings.gaps.append(Gap("vortex shedding", f"Its damage needs the site's wind and an S-N curve. Add {lack}."))
        return findings
    for one in (one for one in sheddings if one.resonance.scruton < vortex.LEAST_SCRUTON):
        reason = (
            f"Mode {one.mode} has a Scruton number of {one.resonance.scruton:.2g}. Under 5 the rule may give far too "
            "little. Add damping, and give it as design.vortex.log_decrement."
        )
        spoilt = (
            ("vortex_shedding", "fatigue") if context.of_kind("fatigue") or context.sea_damage else ("vortex_shedding",)
        )
        findings.gaps.append(Gap("vortex-shedding", reason, spoilt, bars_pass=True))
    if (damage := shedding_damage(context, fatigue)) is not None:
        at = int(np.nanargmax(damage))
        valid = [one for one in sheddings if one.resonance.scruton >= vortex.LEAST_SCRUTON]
        worst = max(valid, key=lambda one: one.rate / _endurance(context, fatigue, one)[at])
        values = {"demand": damage[at], "resistance": 1.0, "frequency": worst.frequency} | worst.resonance._asdict()
        values |= {"log_decrement": worst.decrement, "stress_range": _stress_range(context, worst)[at]}
        values["cycles"] = worst.rate * fatigue.design_life * YEAR
        values |= worst.inputs | _damage_working(context, fatigue, worst, at)
        values["other_damage"] = max(damage[at] - values["cycles"] / values["endurance"], 0.0) if valid[1:] else 0
        speed = worst.resonance.critical_speed
        detail = f"Miner's damage {damage[at]:.3g} against 1, most from mode {worst.mode} at {speed:.1f} m/s"
        findings.add("vortex_shedding", damage[at], NAME, context.walls.elevation[at], detail, values=values)
        note = "The check of fatigue adds this damage to its own."
        findings.tables["vortex_shedding"] = _table("Vortex shedding", [_row(context, one) for one in valid], note)
    return findings


def _damage_working(context: Context, fatigue: Fatigue, shedding: Shedding, at: int) -> dict[str, float]:
    curve, walls = curve_of(fatigue), context.walls
    raiser = float(thickness_factor(walls.thickness[at], fatigue) * stress_concentration(walls)[at])
    is_above_knee = raiser * _stress_range(context, shedding)[at] >= curve.knee
    return {
        "life": fatigue.design_life * YEAR,
        "raiser": raiser,
        "knee": curve.knee,
        "knee_cycles": curve.knee_cycles,
        "slope": curve.slopes[0 if is_above_knee else 1],
        "endurance": _endurance(context, fatigue, shedding)[at],
    }


def _add_erection_advice(findings: Findings, context: Context, fatigue: Fatigue | None) -> None:
    standing, speed = context.structure.planes[0], _design_speed(context)
    bare = replace(standing.chain, top=TopMass(*[0.0] * len(fields(TopMass))), twists=False)
    undamped = replace(bare.sections, damping_ratio=np.nan * bare.sections.damping_ratio)  # only its modes are needed
    bare = replace(bare, damper_mass=0 * bare.damper_mass, sections=undamped)
    plane = build_plane(bare, standing.supports, Damping(ratios=(0, 0)), "fore-aft", mode_count=2)
    allowed, rows, daily = context.design.vortex.erection_damage, [], np.zeros_like(context.walls.elevation)
    decrement = context.design.vortex.erection_decrement
    for one in _sheddings(context, plane, speed, (decrement, decrement)):
        rows.append(_row(context, one))
        if fatigue is not None:
            endurance = _endurance(context, fatigue, one)
            rows[-1]["hours_in_resonance"] = allowed * np.nanmin(endurance) / one.frequency / 3600
            daily += one.rate * _DAY / endurance
    note = "Advice, which does not bar a pass. The days need the site's wind and an S-N curve."
    advice: dict[str, Any] = {"critical_speeds": [row["critical_speed"] for row in rows], "days": None}
    if fatigue is not None and speed is not None:
        most = float(np.nanmax(daily))
        advice["days"] = days = min(allowed / most if most else math.inf, fatigue.design_life * YEAR / _DAY)
        note = (
            f"Advice, which does not bar a pass. In the site's usual winds the tower may stand for {days:,.3g} days, "
            f"until its damage reaches {allowed:g}; the hours are those of a steady wind at the critical speed."
        )
    advice["within_range"] = all(row["scruton"] >= vortex.LEAST_SCRUTON for row in rows if row["amplitude"])
    if not advice["within_range"]:
        note += " A Scruton number is under 5, so smooth wind can do far more damage: fit strakes or a damper."
    findings.tables["erection"] = _table("Vortex shedding of the tower without its nacelle", rows, note)
    findings.summary["erection"] = advice


def _row(context: Context, shedding: Shedding) -> dict[str, float]:
    resonance = shedding.resonance
    return {
        "mode": shedding.mode,
        "frequency": shedding.frequency,
        "critical_speed": resonance.critical_speed,
        "log_decrement": shedding.decrement,
        "scruton": resonance.scruton,
        "amplitude": resonance.amplitude,
        "stress_range": float(np.nanmax(_stress_range(context, shedding))),
    }


def _table(title: str, rows: list[dict[str, float]], note: str) -> Table:
    units = {"frequency": "Hz", "critical_speed": "m/s", "amplitude": "m", "stress_range": "Pa"}
    return Table.from_rows(title, rows, units=units, note=f"{note} The count of cycles is a rule from memory.")


VORTEX_SHEDDING = Check(
    "vortex_shedding",
    _check_shedding,
    loads=(),
    method=Method(
        equations=(
            r"v_c = \frac{f b}{St}, \quad Sc = \frac{2 \delta m_e}{\rho b^2}",
            r"y = \frac{b K K_w c_{lat}}{St^2 Sc}, \quad St = 0.18, \quad \rho = 1.25\ \mathrm{kg/m^3}",
            r"n = 0.6\,T f x^2 e^{-x^2}, \quad x = \frac{v_c}{0.2 v_m}",
            r"N = N_D \left(\frac{\Delta\sigma_D}{k\,\Delta\sigma}\right)^m, \quad D = n/N + D_0 \leq 1",
        ),
        terms={
            "demand": Term("D", "", "Miner's damage of all modes in the design life"),
            "resistance": Term("D_{max}", "", "Damage allowed"),
            "frequency": Term("f", "Hz", "Frequency of the mode that does most damage"),
            "diameter": Term("b", "m", "Diameter where that mode is largest"),
            "mass": Term("m_e", "kg/m", "Its equivalent mass"),
            "shape_factor": Term("K", "", "Factor for its shape"),
            "design_speed": Term("v_m", "m/s", "Mean wind of the design storm"),
            "critical_speed": Term("v_c", "m/s", "Wind speed at which it resonates"),
            "reynolds": Term("Re", "", "Reynolds number"),
            "log_decrement": Term(r"\delta", "", "Logarithmic decrement"),
            "scruton": Term("Sc", "", "Scruton number"),
            "lateral_coefficient": Term("c_{lat}", "", "Coefficient of the lateral force"),
            "correlation_factor": Term("K_w", "", "Factor for the correlated length"),
            "correlation_length": Term("L/b", "", "That length, in diameters"),
            "amplitude": Term("y", "m", "Largest amplitude"),
            "stress_range": Term(r"\Delta\sigma", "Pa", "Nominal stress range of the mode, swinging by y"),
            "life": Term("T", "s", "Design life"),
            "cycles": Term("n", "", "Cycles in the design life"),
            "raiser": Term("k", "", "Thickness effect and the stress concentration of a cone's junction"),
            "knee": Term(r"\Delta\sigma_D", "Pa", "Knee of the S-N curve, over the case's own factors"),
            "knee_cycles": Term("N_D", "", "Cycles at the knee"),
            "slope": Term("m", "", "Slope of the curve at this range"),
            "endurance": Term("N", "", "Cycles to failure"),
            "other_damage": Term("D_0", "", "Damage of the other modes"),
        },
        source="EN 1991-1-4, Annex E, first approach, as another program gives it. The cycles and St are from memory.",
    ),
)
