"""The soil under a spread footing: its bearing capacity, and the rotational stiffness that the maker asks for."""

import math
from collections.abc import Iterator
from itertools import product

from simcore.case.checks import FootingSoil
from simcore.case.design import Factors
from simcore.case.structure.foundation import SwayRocking
from simcore.formulas import bearing
from simcore.formulas.footing import Shape
from simcore.structure.matrices import ROTATION
from simcore.studies.checks.check import Check, Context, Method, Part, Term
from simcore.studies.checks.findings import Findings
from simcore.studies.checks.footing import BaseLoads, factored_base_loads, footing_parts, shapes_of

_FURTHEST = 0.3  # of the width: beyond this eccentricity the soil under the heel may rupture first


def _check_bearing(context: Context) -> Findings:
    findings, footing, soil = Findings(), context.case.foundation, context.design.footing.soil
    if not isinstance(footing, SwayRocking):
        return findings
    if soil is None or not soil.has_strength:
        findings.skip("bearing", "The soil's strength is unknown. Add [design.footing.soil].")
        return findings
    width, factors = footing.width or footing.diameter or 0.0, context.design.factors
    underside = context.chain.elevation[0] - footing.height
    for load_case, loads in factored_base_loads(context, footing):
        trials = [
            trial
            for shape, vertical in product(shapes_of(footing), loads[:2])
            for trial in _trials(soil, factors, shape, width, vertical, loads)
        ]
        utilisation, detail, values = max(trials, key=lambda trial: trial[0])
        eccentricity = max(trial[2]["eccentricity"] for trial in trials)
        if utilisation <= 1 and eccentricity > _FURTHEST * width:
            findings.doubt(
                "bearing",
                f"Under “{load_case.name}” the eccentricity is {eccentricity / width:.2f} of the width. Beyond "
                f"{_FURTHEST} the soil may rupture under the heel, which the rule does not cover. Widen the footing.",
            )
        else:
            error = load_case.sampling_error
            findings.add("bearing", utilisation, load_case.name, underside, detail, error, values=values)
    return findings


def _trials(
    soil: FootingSoil, factors: Factors, shape: Shape, width: float, vertical: float, loads: BaseLoads
) -> Iterator[tuple[float, str, dict[str, float]]]:
    """The utilisation, its words and its working, for each strength that the soil has."""
    eccentricity = loads.moment / vertical if vertical > 0 else math.inf
    working = {"demand": vertical, "resistance": 0.0, "moment": loads.moment, "eccentricity": eccentricity}
    working |= {"width": width, "shear": loads.horizontal, "torsion": loads.torsion, "overburden": soil.overburden}
    if (base := bearing.effective_area(shape, width, eccentricity)) is None:
        yield math.inf, "The load falls outside the base", working
        return
    horizontal = bearing.with_torsion(loads.horizontal, loads.torsion, base.length)
    working |= {"horizontal": horizontal, "effective_area": base.area}
    working |= {"effective_width": base.width, "effective_length": base.length}
    states = {}
    if soil.friction_degrees and soil.effective_unit_weight:
        friction = math.atan(math.tan(math.radians(soil.friction_degrees)) / factors.soil_friction)
        states["drained"] = bearing.drained_capacity(
            base, horizontal / vertical, friction, soil.effective_unit_weight, soil.overburden
        )
        states["drained"] |= {"friction_angle": friction, "unit_weight": soil.effective_unit_weight}
    if soil.undrained_strength:
        strength = soil.undrained_strength / factors.soil_strength
        states["undrained"] = bearing.undrained_capacity(base, horizontal, strength, soil.overburden)
        states["undrained"]["undrained_strength"] = strength
    for state, capacity in states.items():
        values = working | capacity | {"resistance": (resistance := capacity["pressure"] * base.area)}
        if resistance:
            detail = f"Vertical force {vertical / 1e6:.3g} against {resistance / 1e6:.3g} MN, {state}"
            yield vertical / resistance, detail, values
        else:
            yield math.inf, f"The effective area slides on the soil, {state}", values


def stiffness_on(footing: SwayRocking, soil: FootingSoil | None) -> float | None:
    """Against rocking, in N·m/rad; None where an input is missing or outside the rule's range."""
    width = footing.width or footing.diameter
    if width is None or soil is None or soil.shear_modulus is None or soil.poisson is None:
        return None
    radius, stratum = bearing.rocking_radius(shapes_of(footing)[0], width), soil.stiff_layer_depth or math.inf
    return bearing.rocking_stiffness(radius, soil.shear_modulus, soil.poisson, soil.side_contact, stratum)


def _check_stiffness(context: Context) -> Findings:
    findings, footing, limits = Findings(), context.case.foundation, context.design.footing
    if not isinstance(footing, SwayRocking):
        return findings
    if (least := limits.least_rotational_stiffness) is None:
        reason = "The turbine maker's minimum is unknown. Add design.footing.least_rotational_stiffness."
        findings.skip("rotational_stiffness", reason)
        return findings
    soil, width = limits.soil, footing.width or footing.diameter
    values = {"model_stiffness": float(context.structure.planes[0].supports.stiffness[0, ROTATION])}
    stiffness: float | None
    if soil is None or soil.shear_modulus is None or soil.poisson is None:
        is_given = footing.rocking_stiffness is not None
        stiffness = values["model_stiffness"] * (1.0 if is_given else limits.modulus_ratio)
        values["share"] = stiffness / values["model_stiffness"]
        basis = "foundation.rocking_stiffness" if is_given else f"[soil] at {limits.modulus_ratio:g} of G₀"
    elif width is None:
        findings.doubt("rotational_stiffness", "The footing's size is unknown. Add foundation.width or diameter.")
        return findings
    else:
        radius, basis = bearing.rocking_radius(shapes_of(footing)[0], width), "design.footing.soil"
        stiffness, stratum = stiffness_on(footing, soil), soil.stiff_layer_depth or math.inf
        values |= {"radius": radius, "shear_modulus": soil.shear_modulus, "poisson": soil.poisson}
        values |= {"side_contact": soil.side_contact, "stiff_layer_depth": stratum}
    if stiffness is None:
        reason = "The rule needs a side_contact of under twice the radius, and under half the stiff_layer_depth."
        findings.doubt("rotational_stiffness", reason)
        return findings
    detail = f"{stiffness / 1e9:.4g} GN·m/rad, from {basis}; {least / 1e9:.4g} is required"
    values |= {"demand": least, "resistance": stiffness}
    underside = context.chain.elevation[0] - footing.height
    findings.add("rotational_stiffness", least / stiffness, "Maker's minimum", underside, detail, values=values)
    return findings


def _on_known_soil(context: Context) -> list[Part]:
    soil = context.design.footing.soil
    return footing_parts(context) if soil and soil.has_strength else []


BEARING = Check(
    "bearing",
    _check_bearing,
    parts=_on_known_soil,
    method=Method(
        equations=(
            r"e = M/V, \quad H' = 2T/L' + \sqrt{H^2 + (2T/L')^2}, \quad V \leq q\,A'",
            r"\mathrm{Circle{:}}\ A' = \frac{B^2}{2} \arccos\frac{2e}{B} - e\sqrt{B^2 - 4e^2}, \quad "
            r"L'/B' = \sqrt{(B + 2e)/(B - 2e)}",
            r"\mathrm{Square{:}}\ A' = B\,(B - 2e)\ \mathrm{or}\ (B - \sqrt{2}\,e)^2",
            r"\mathrm{Drained{:}}\ q = p_0 (N_q - 1)\, s_q i_q + \gamma' B' N_\gamma s_\gamma i_\gamma/2",
            r"N_q = \exp(\pi\tan\phi) \tan^2(\pi/4 + \phi/2), \quad N_\gamma = 1.5\,(N_q - 1)\tan\phi",
            r"i_q = (1 - 0.5 H'/V)^5, \quad i_\gamma = (1 - 0.7 H'/V)^5",
            r"s_q = 1 + i_q (B'/L') \sin\phi, \quad s_\gamma = 1 - 0.4\,i_\gamma B'/L'",
            r"\mathrm{Undrained{:}}\ q = 5.14\, s_u (1 + s_c - i_c) + p_0",
            r"i_c = (1 - \sqrt{1 - H'/(A' s_u)})/2, \quad s_c = 0.18\,(1 - 2 i_c) B'/L'",
        ),
        terms={
            "demand": Term("V", "N", "Vertical force, with the weight's less favourable factor"),
            "resistance": Term("qA'", "N", "Bearing capacity"),
            "moment": Term("M", "N·m", "Factored moment at the underside"),
            "shear": Term("H", "N", "Factored horizontal force"),
            "torsion": Term("T", "N·m", "Factored torsion"),
            "width": Term("B", "m", "The footing's side or diameter"),
            "overburden": Term("p_0", "Pa", "Effective pressure beside the base"),
            "unit_weight": Term(r"\gamma'", "N/m³", "Effective unit weight of the soil"),
            "friction_angle": Term(r"\phi", "rad", "Angle of friction, with the partial factor on its tangent"),
            "undrained_strength": Term("s_u", "Pa", "Undrained strength, over its partial factor"),
            "horizontal": Term("H'", "N", "Factored horizontal force, with the torsion's share"),
            "eccentricity": Term("e", "m", "Eccentricity"),
            "effective_area": Term("A'", "m²", "Effective area"),
            "effective_width": Term("B'", "m", "Its width"),
            "effective_length": Term("L'", "m", "Its length"),
            "pressure": Term("q", "Pa", "Pressure that the factored soil bears"),
            "N_q": Term("N_q", "", "Bearing factor of the overburden"),
            "N_gamma": Term(r"N_\gamma", "", "Bearing factor of the soil's weight"),
        }
        | {
            f"{factor}_{name}": Term(f"{factor}_{symbol}", "", f"{meaning} factor of {term}")
            for name, symbol, term in (
                ("q", "q", "the overburden"),
                ("gamma", r"\gamma", "the soil's weight"),
                ("c", "c", "the cohesion"),
            )
            for factor, meaning in (("i", "Inclination"), ("s", "Shape"))
        },
        source="API RP 2GEO, as groundhog 0.15 gives it. The partial factors and the torsion's share are from memory.",
    ),
)
ROTATIONAL_STIFFNESS = Check(
    "rotational_stiffness",
    _check_stiffness,
    loads=(),
    method=Method(
        equations=(
            r"K = \frac{8 G R^3}{3 (1 - \nu)} (1 + \frac{R}{6H}) (1 + \frac{2D}{R}) (1 + \frac{0.7D}{H})",
            r"\mathrm{or}\ K = s\,K_0, \quad K \geq K_{min}",
        ),
        terms={
            "demand": Term("K_{min}", "N·m/rad", "The turbine maker's minimum"),
            "resistance": Term("K", "N·m/rad", "Stiffness in full contact"),
            "model_stiffness": Term("K_0", "N·m/rad", "The model's rocking spring"),
            "share": Term("s", "", "The share of it that counts at the working strain"),
            "poisson": Term(r"\nu", "", "Poisson's ratio of the soil"),
            "side_contact": Term("D", "m", "Depth over which the sides bear on the soil"),
            "stiff_layer_depth": Term("H", "m", "Depth of a stiff layer"),
            "radius": Term("R", "m", "Radius of the circle with the base's second moment"),
            "shear_modulus": Term("G", "Pa", "Shear modulus at the working strain"),
        },
        source="DNV/Risø, Guidelines for Design of Wind Turbines, from a secondary source. Its range and the default "
        "share of G₀ are from memory.",
    ),
)
CHECKS = (BEARING, ROTATIONAL_STIFFNESS)
