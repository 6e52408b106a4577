"""A spread footing's contact, overturning, sliding and pressure, under unfactored loads."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from simcore.arrays import GRAVITY
from simcore.case.design import FootingLimits
from simcore.case.model import Case
from simcore.case.structure.foundation import SwayRocking
from simcore.formulas.bearing import with_torsion
from simcore.formulas.footing import LIFT_OFF, TIPPING_EDGE, Shape, base_area, contact, eccentricity_at
from simcore.notices import Idle, Unsafe, warn
from simcore.results.model import Table
from simcore.structure.chain import Chain
from simcore.studies.checks.check import ULTIMATE, Check, Context, Method, Part, Term
from simcore.studies.checks.findings import Findings, Gap
from simcore.studies.checks.load_cases import LoadCase

FOOTING_CHECKS = ("contact", "overturning", "sliding", "pressure")
_GROUNDWATER_DENSITY = 1000.0  # kg/m³


class BaseLoads(NamedTuple):
    """At the underside, in N and N·m."""

    least_vertical: float
    greatest_vertical: float
    horizontal: float
    moment: float
    torsion: float


def footing_parts(context: Context) -> list[Part]:
    """It takes the forces at the foot of the structure."""
    footing, at = context.case.foundation, float(context.chain.elevation[0])
    return [Part("footing", at, at)] if isinstance(footing, SwayRocking) and (footing.width or footing.diameter) else []


def _check_footing(context: Context) -> Findings:
    findings, case, limits, chain = Findings(), context.case, context.design.footing, context.chain
    footing = case.foundation
    if not isinstance(footing, SwayRocking):
        if footing.type == "fixed":
            findings.gaps.append(Gap("foundation", "The base is fixed, so the case describes none."))
        if limits.model_fields_set:
            warn(Idle('design.footing has no effect, because foundation.type is not "sway-rocking".'))
        return findings
    width = footing.width or footing.diameter or 0.0
    shapes, reaching = shapes_of(footing), _reaching(context)
    if lack := _why_unchecked(footing, limits, width, reaching):
        checks = (*FOOTING_CHECKS, "bearing") if limits.soil and limits.soil.has_strength else FOOTING_CHECKS
        findings.gaps.append(Gap("footing", lack, checks, bars_pass=bool(width and reaching)))
        return findings
    if not footing.height:
        lever = f"its embedment of {footing.embedment:g} m is taken" if footing.embedment else "it is left out"
        rank = str if footing.embedment else Unsafe
        warn(rank(f"foundation.height is not given, so as the shear's lever arm to the footing's underside {lever}."))
    weight = GRAVITY * (footing.mass + limits.backfill_mass)
    buoyancy, rows = _buoyancy(case, footing, limits, base_area(shapes[0], width)), []
    for load_case in reaching:
        loads = _base_loads(load_case, footing, chain, weight, buoyancy)
        rows.append(_check_load_case(findings, load_case, loads, shapes, width, limits, chain))
    if limits.friction_degrees is None:
        findings.skip("sliding", "The friction under the base is unknown. Add design.footing.friction_degrees.")
    if limits.allowable_pressure is None:
        findings.skip("pressure", "The soil's capacity is unknown. Add design.footing.allowable_pressure.")
    if not any(load_case.kind == "service" for load_case in reaching):
        findings.skip("lift_off", 'There is no service load on the footing. Add a load table with kind = "service".')
    findings.gaps.append(Gap("footing's concrete", "Its reinforcement, settlement and tilt are not checked."))
    units = {"vertical": "N", "horizontal": "N", "moment": "N·m", "contact": "%", "peak_pressure": "Pa"}
    note = (
        f"Unfactored loads at the underside. The vertical force holds {weight / 1e6:.4g} MN of footing and backfill, "
        f"less {buoyancy / 1e6:.4g} MN of buoyancy."
    )
    if footing.width:
        note += " The worse of a side and the diagonal counts."
    findings.tables["footing"] = Table.from_rows("Footing", rows, units=units, note=note)
    return findings


def shapes_of(footing: SwayRocking) -> tuple[Shape, ...]:
    return ("circle",) if footing.diameter else ("square", "square-diagonal")


def _reaching(context: Context) -> list[LoadCase]:
    foot = context.chain.elevation[:1]
    return [one for one in context.ultimate if np.isfinite(one.at(foot, np.ones(1))["moment"][0])]


def factored_base_loads(context: Context, footing: SwayRocking) -> Iterator[tuple[LoadCase, BaseLoads]]:
    """The weight has the favourable factor in the least vertical force, and that of gravity in the greatest."""
    limits, factors, width = context.design.footing, context.design.factors, footing.width or footing.diameter or 0.0
    if _why_unchecked(footing, limits, width, reaching := _reaching(context)):
        return
    weight = GRAVITY * (footing.mass + limits.backfill_mass)
    buoyancy = _buoyancy(context.case, footing, limits, base_area(shapes_of(footing)[0], width))
    for one in reaching:
        least, greatest, *forces = _base_loads(one, footing, context.chain, weight, 0.0)
        horizontal, moment, torsion = (one.factor * force for force in forces)
        moment += (one.gravity_factor - one.factor) * one.static_moment
        heavy = one.gravity_factor if one.kind == "earthquake" else factors.gravity
        vertical = factors.favourable * least - buoyancy, heavy * greatest - buoyancy
        yield one, BaseLoads(*vertical, horizontal, moment, torsion)


def _why_unchecked(footing: SwayRocking, limits: FootingLimits, width: float, reaching: list[LoadCase]) -> str | None:
    if not width:
        return "Its size is unknown. Add foundation.width or foundation.diameter."
    if footing.water_depth and limits.buoyancy is None:
        return "It stands under water. Add design.footing.buoyancy."
    return None if reaching else "No load case gives the forces at the foot of the structure."


def _buoyancy(case: Case, footing: SwayRocking, limits: FootingLimits, area: float) -> float:
    if limits.buoyancy is not None:
        return limits.buoyancy
    water_table = case.soil.water_table if case.soil else None
    head = 0.0 if water_table is None else max(footing.embedment or footing.height, water_table) - water_table
    return _GROUNDWATER_DENSITY * GRAVITY * area * head


def _base_loads(load_case: LoadCase, footing: SwayRocking, chain: Chain, weight: float, buoyancy: float) -> BaseLoads:
    """A table's axial force may hold a factor, so the model's own weight counts where that is less favourable."""
    model_weight = chain.weight_above[:1]
    foot = {name: float(v[0]) for name, v in load_case.at(chain.elevation[:1], model_weight, factored=False).items()}
    shear, moment, lever = foot["shear"], foot["moment"], footing.height or footing.embedment
    if load_case.footing is not None:
        shear, moment = load_case.footing[0], load_case.footing[1] + load_case.static_moment
        lever -= footing.height  # the study has that part already
    least, greatest = sorted((foot["axial"], float(model_weight[0])))
    return BaseLoads(
        least + weight - buoyancy, greatest + weight - buoyancy, shear, moment + shear * lever, foot["torsion"]
    )


def _check_load_case(
    findings: Findings,
    load_case: LoadCase,
    loads: BaseLoads,
    shapes: tuple[Shape, ...],
    width: float,
    limits: FootingLimits,
    chain: Chain,
) -> dict[str, Any]:
    def add(check: str, demand: float, resistance: float, detail: str, **more: float) -> None:
        underside = chain.elevation[0] - chain.footing_height
        values = {"demand": demand, "resistance": resistance, "vertical": vertical, "moment": loads.moment}
        values |= {"width": width} | more
        utilisation = _quotient(demand, resistance)
        findings.add(check, utilisation, load_case.name, underside, detail, load_case.sampling_error, values=values)

    vertical = max(loads.least_vertical, 0.0)
    eccentricity = _quotient(loads.moment, vertical)
    ratio = min(contact(shape, width, vertical, loads.moment).ratio for shape in shapes)
    allowed = min(eccentricity_at(shape, width, limits.least_contact) for shape in shapes)
    arms = f"e = {eccentricity:.2f} against"
    detail = f"{ratio:.0%} in contact, {limits.least_contact:.0%} required: {arms} {allowed:.2f} m"
    add("contact", eccentricity, allowed, detail, contact=ratio, least_contact=limits.least_contact)
    if load_case.kind == "service":
        kern = width * min(LIFT_OFF[shape] for shape in shapes)
        add("lift_off", eccentricity, kern, f"{arms} {kern:.2f} m, at which an edge lifts")

    arm = width * TIPPING_EDGE[shapes[0]]
    overturning = _quotient(arm, eccentricity)
    detail = f"Safety factor {overturning:.2f}, {limits.overturning:g} required"
    add("overturning", limits.overturning * loads.moment, vertical * arm, detail, safety=limits.overturning)

    sliding = math.nan
    if limits.friction_degrees is not None:
        area, angle = base_area(shapes[0], width), math.radians(limits.friction_degrees)
        force, friction = with_torsion(loads.horizontal, loads.torsion, math.sqrt(area)), vertical * math.tan(angle)
        sliding = _quotient(friction, force)
        required = limits.sliding_in_earthquake if load_case.kind == "earthquake" else limits.sliding
        more = {"horizontal": loads.horizontal, "torsion": loads.torsion, "area": area, "friction_angle": angle}
        detail = f"Safety factor {sliding:.2f}, {required:g} required"
        add("sliding", required * force, friction, detail, safety=required, sliding_force=force, **more)

    pressure, pressing = max(
        (contact(shape, width, force, loads.moment).peak_pressure, force) for shape in shapes for force in loads[:2]
    )
    if (allowable := limits.allowable_pressure) is not None:
        detail = f"Edge pressure {pressure / 1e6:.3f} against {allowable / 1e6:.3f} MPa"
        detail = detail if pressure < math.inf else "No pressure can hold the footing"
        area = base_area(shapes[0], width)
        peak_ratio = _quotient(pressure * area, pressing)
        add("pressure", pressure, allowable, detail, vertical=pressing, area=area, peak_ratio=peak_ratio)
    return {
        "load_case": load_case.name,
        "vertical": loads.least_vertical,
        "horizontal": loads.horizontal,
        "moment": loads.moment,
        "contact": ratio,
        "peak_pressure": pressure,
        "overturning_factor": overturning,
        "sliding_factor": sliding,
    }


def _quotient(numerator: float, denominator: float) -> float:
    return numerator / denominator if denominator > 0 else math.inf


_BASE_TERMS = {
    "vertical": Term("V", "N", "Unfactored weight on the soil, less buoyancy"),
    "moment": Term("M", "N·m", "Unfactored moment at the underside"),
    "width": Term("B", "m", "The footing's side or diameter"),
}
_ECCENTRICITY, _AREA = Term("e", "m", "Eccentricity of the load"), Term("A", "m²", "Area of the base")
_SAFETY = Term("F", "", "Safety factor required")
_RIGID_BASE = "Statics of a rigid base without tension. The limits for extreme loads are from memory."
_METHODS = {
    "contact": Method(
        (r"e = M/V \leq e_c",),
        {
            "demand": _ECCENTRICITY,
            "resistance": Term("e_c", "m", "That which leaves the least contact: for half, B/3 or a circle's 0.294 B"),
            **_BASE_TERMS,
            "contact": Term("c", "", "Share of the base in contact"),
            "least_contact": Term("c_0", "", "Share required"),
        },
        _RIGID_BASE,
        from_memory=True,
    ),
    "lift_off": Method(
        (r"e = M/V \leq e_0",),
        {
            "demand": _ECCENTRICITY,
            "resistance": Term("e_0", "m", "That at which an edge lifts: 0.118 B on a diagonal, or a circle's B/8"),
            **_BASE_TERMS,
        },
        "No lift-off in service, as secondary sources cite IEC 61400-6.",
    ),
    "overturning": Method(
        (r"F\,M \leq V\,B/2",),
        {
            "demand": Term(r"F\,M", "N·m", "Overturning moment, times the safety factor"),
            "resistance": Term(r"V\,B/2", "N·m", "Moment of the weight about the edge"),
            **_BASE_TERMS,
            "safety": _SAFETY,
        },
        _RIGID_BASE,
        from_memory=True,
    ),
    "sliding": Method(
        (r"H' = 2T/\sqrt{A} + \sqrt{H^2 + 4T^2/A}", r"F\,H' \leq V \tan\delta"),
        {
            "demand": Term(r"F\,H'", "N", "Sliding force, times the safety factor"),
            "resistance": Term(r"V \tan\delta", "N", "Friction under the base"),
            **_BASE_TERMS,
            "safety": _SAFETY,
            "sliding_force": Term("H'", "N", "Horizontal force with the torsion's share"),
            "horizontal": Term("H", "N", "Unfactored horizontal force"),
            "torsion": Term("T", "N·m", "Unfactored torsion"),
            "area": _AREA,
            "friction_angle": Term(r"\delta", "rad", "Angle of friction under the base"),
        },
        "Coulomb friction, as the programs groundhog and geoeq have it. The torsion's share is from memory.",
        from_memory=True,
    ),
    "pressure": Method(
        (
            r"e = M/V, \quad p = k\,V/A \leq p_a",
            r"\mathrm{In\ full\ contact{:}}\ k = 1 + 8 e/B\ \mathrm{for\ a\ circle,}"
            r"\ 1 + 8.49 e/B\ \mathrm{on\ a\ diagonal}",
            r"\mathrm{Else,\ for\ a\ circle{:}}\ k = \pi (1 - \cos\theta)/S, \quad "
            r"S = \sin\theta - (\sin^3\theta)/3 - \theta\cos\theta",
            r"e/B = (\theta - \sin\theta\cos\theta - \frac{2}{3}\sin^3\theta\cos\theta)/(8 S)",
            r"\mathrm{Else,\ on\ a\ diagonal{:}}\ k = 6 x/(x^3 - 2 y^3), \quad y = \max(x - 1,\ 0)",
            r"\sqrt{2}\,e/B = 1 - x + (x^4 - 2 y^4)/(2 x^3 - 4 y^3)",
        ),
        {
            "demand": Term("p", "Pa", "Pressure at the edge"),
            "resistance": Term("p_a", "Pa", "Allowable pressure"),
            **_BASE_TERMS,
            "area": _AREA,
            "peak_ratio": Term("k", "", "Peak over mean. The extent of contact, θ or x, is that which gives e/B"),
        },
        "Statics of a rigid base without tension.",
    ),
}
CHECKS = tuple(
    Check(name, _check_footing, footing_parts, ("service",) if name == "lift_off" else ULTIMATE, method=method)
    for name, method in _METHODS.items()
)
