"""Pull-out of the pedestal, by the pedestal study's formula."""

import numpy as np

from simcore.case.model import needed
from simcore.case.structure.pedestal import BOLT_KEYS
from simcore.formulas.pedestal import factors, sano_ishihara, warn_outside_range
from simcore.studies.checks.check import Check, Context, Method, Part, Term
from simcore.studies.checks.findings import Findings, Gap
from simcore.studies.pedestal.structure import under_its_structure


def pedestal_parts(context: Context) -> list[Part]:
    at = float(context.chain.elevation[context.chain.tower_base if context.structure.builder.pile else 0])
    is_checked = context.case.pedestal and "pedestal" not in context.design.checked_elsewhere
    return [Part("pedestal", at, at)] if is_checked else []


def _plain_parts(context: Context) -> list[Part]:
    """Bars take the place of the concrete's cone, which leaves this check the bolts."""
    pedestal = context.case.pedestal
    has_bolts = pedestal is not None and bool(pedestal.model_fields_set.intersection(BOLT_KEYS))
    return pedestal_parts(context) if has_bolts or context.design.reinforcement is None else []


def _check_pedestal(context: Context) -> Findings:
    findings, case, design = Findings(), context.case, context.design
    if "pedestal" in design.checked_elsewhere:
        findings.gaps.append(Gap("pedestal", "design.checked_elsewhere names it."))
        return findings
    if case.pedestal is None:
        if case.foundation.type == "sway-rocking":
            findings.gaps.append(Gap("pedestal", "The case describes none. Add [pedestal]."))
        return findings
    case = under_its_structure(case.replace({"pedestal.tower_weight": None}))  # the formula does not take it
    pedestal = needed(case.pedestal, "[pedestal]")
    if not pedestal.tower_radius:
        findings.doubt("pedestal", "Its radius is unknown. Add pedestal.tower_radius.")
        return findings
    if not _plain_parts(context):
        findings.gaps.append(Gap("anchor bolts", "The case describes none. Add pedestal.bolts and bolt_area."))
        return findings
    capacities = {}
    if design.reinforcement is None:
        if outside := warn_outside_range(pedestal):
            remedy = (
                'Give design.reinforcement, or run `simcore pedestal` and set design.checked_elsewhere = ["pedestal"].'
            )
            findings.doubt("pedestal", f"Outside the formula's range: {', '.join(outside)}. {remedy}")
        capacities["concrete"] = sano_ishihara(case)["moment_capacity"], design.factors.pedestal
    if pedestal.model_fields_set.intersection(BOLT_KEYS):
        capacities["bolts"] = pedestal.bolt_yield_moment, design.factors.steel
    part = min(capacities, key=lambda name: capacities[name][0] / capacities[name][1])
    capacity, factor = capacities[part]
    resistance, elevation = capacity / factor, np.array([pedestal_parts(context)[0].low])
    values = {"resistance": resistance, "capacity": capacity, "factor": factor}
    terms = _CONCRETE_TERMS if part == "concrete" else _BOLT_TERMS
    values |= {name: getattr(pedestal, name) for name in ("tower_radius", *terms)}
    if part == "concrete":
        values |= factors(pedestal) | {"preload_ratio": pedestal.total_preload / pedestal.bearing_capacity}
    demands = [(one.name, one.at(elevation, np.zeros(1))["moment"][0], one.sampling_error) for one in context.ultimate]
    demands += [("pedestal.demand", pedestal.demand, 0.0)] if pedestal.demand else []
    for name, moment, error in demands:
        if np.isfinite(moment):
            detail = f"Moment {moment / 1e6:.1f} against {resistance / 1e6:.1f} MN·m of the {part}"
            working = {"demand": moment} | values
            findings.add("pedestal", moment / resistance, name, elevation[0], detail, error, values=working)
    if findings.worst("pedestal") is None:
        findings.skip("pedestal", f"No load case gives the moment at {elevation[0]:g} m.")
    return findings


_BOLT_TERMS = {
    "bolts": Term("n", "", "Number of anchor bolts"),
    "bolt_area": Term("A_s", "m²", "Stress area of a bolt"),
    "bolt_yield_strength": Term("f_y", "Pa", "Yield strength of a bolt"),
}
_CONCRETE_TERMS = {
    "embedment": Term("d", "m", "Depth of the anchor plate"),
    "edge_distance": Term("a", "m", "Distance to the pedestal's edge, which counts up to d"),
    "concrete_strength": Term("f_c", "Pa", "Compressive strength of the concrete"),
}
PEDESTAL = Check(
    "pedestal",
    _check_pedestal,
    _plain_parts,
    method=Method(
        equations=(
            r"M_u = 0.48\,\pi r^2 \beta_{ad}\,\beta_{rd}\,\beta_d\,\beta_n \sqrt{f_c}\,(a + d)"
            r"\ \mathrm{of\ the\ concrete,\ in\ MN,\ m\ and\ MPa}",
            r"\beta_{ad} = 1 - 0.4\,(a/d - 1)^2, \quad \beta_{rd} = 0.5 + 0.5\,(r/d - 2)^2",
            r"\beta_d = \min(1.5,\ \sqrt{1/d}), \quad \beta_n = 1 - p/2",
            r"M_u = n A_s f_y\,r/2\ \mathrm{of\ the\ bolts}, \quad M \leq M_{Rd} = M_u/\gamma",
        ),
        terms={
            "demand": Term("M", "N·m", "Factored moment on the pedestal"),
            "resistance": Term("M_{Rd}", "N·m", "Design capacity"),
            "tower_radius": Term("r", "m", "Radius of the anchor ring"),
            **_CONCRETE_TERMS,
            **_BOLT_TERMS,
            "preload_ratio": Term("p", "", "The bolts' preload over the concrete's bearing capacity"),
            "beta_ad": Term(r"\beta_{ad}", "", "Factor for the edge distance"),
            "beta_rd": Term(r"\beta_{rd}", "", "Factor for the radius, with r/d held within 1 to 2"),
            "beta_d": Term(r"\beta_d", "", "Factor for the size"),
            "beta_n": Term(r"\beta_n", "", "Factor for the preload"),
            "capacity": Term("M_u", "N·m", "Capacity of the concrete, or of the bolts where they govern"),
            "factor": Term(r"\gamma", "", "Partial factor on it"),
        },
        source="Sano and Ishihara's formula, a mean fit. Its partial factor is simcore's assumption.",
    ),
)
