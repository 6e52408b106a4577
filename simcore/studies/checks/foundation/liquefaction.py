"""Liquefaction of saturated sand under the case's earthquake."""

from simcore.soil.liquefaction import liquefaction_table, untested_layers, water_table_of, weakest_depths
from simcore.studies.checks.check import Check, Context, Method, Term
from simcore.studies.checks.findings import Findings, Gap


def _check_liquefaction(context: Context) -> Findings:
    findings, soil, water_table = Findings(), context.case.soil, water_table_of(context.case)
    if soil is None or (acceleration := context.surface_acceleration) is None:
        return findings
    if untested := untested_layers(soil, water_table or 0.0):
        subject = f"liquefaction of layer{'s' if len(untested) > 1 else ''} {', '.join(map(str, untested[:10]))}"
        findings.gaps.append(Gap(subject, "There is no blow count. Add spt_n and soil_class."))
    rows, required = weakest_depths(soil, water_table or 0.0, acceleration), soil.liquefaction.safety_factor
    if water_table is None and any(row["safety_factor"] < required for row in rows):
        findings.doubt("liquefaction", "The sand would liquefy if it were saturated. Add soil.water_table.")
        return findings
    for row in rows:
        safety, demand = row["safety_factor"], required * row["cyclic_stress_ratio"]
        if safety < required and soil.layers[int(row["layer"]) - 1].soil_class is None:
            findings.doubt("liquefaction", f"Layer {row['layer']} would liquefy if it were sand. Add its soil_class.")
            continue
        values = {name: value for name, value in row.items() if name != "layer"} | {"acceleration": acceleration}
        values |= {"demand": demand, "resistance": safety * row["cyclic_stress_ratio"], "required": required}
        detail = f"Safety factor {safety:.2f} in layer {row['layer']}, {required:g} required"
        findings.add("liquefaction", required / safety, "Earthquake", -row["depth"], detail, values=values)
    if rows:
        findings.tables["liquefaction"] = liquefaction_table(soil, rows, acceleration)
    return findings


LIQUEFACTION = Check(
    "liquefaction",
    _check_liquefaction,
    loads=(),
    method=Method(
        equations=(
            r"CSR = 0.65\,\frac{\sigma_v}{\sigma_v'}\,\frac{a}{g}\,r_d, \quad F = CRR \cdot MSF \cdot K_\sigma / CSR",
            r"\ln CRR = N/14.1 + (N/126)^2 - (N/23.6)^3 + (N/25.4)^4 - 2.8",
        ),
        terms={
            "demand": Term(r"F_{min} CSR", "", "Cyclic stress ratio, times the safety factor required"),
            "resistance": Term(r"CRR \cdot MSF \cdot K_\sigma", "", "Cyclic resistance ratio at this depth"),
            "required": Term("F_{min}", "", "Safety factor required"),
            "safety_factor": Term("F", "", "Safety factor"),
            "acceleration": Term("a", "m/s²", "Mean peak acceleration at the surface; g is 9.807 m/s²"),
            "depth": Term("z", "m", "Depth"),
            "total_stress": Term(r"\sigma_v", "Pa", "Total vertical stress"),
            "effective_stress": Term(r"\sigma_v'", "Pa", "Effective vertical stress"),
            "corrected_count": Term("N", "", "Blow count, corrected for energy, overburden and fines; up to 37 counts"),
            "stress_reduction": Term("r_d", "", "Reduction of the stress with depth"),
            "cyclic_stress_ratio": Term("CSR", "", "Cyclic stress ratio"),
            "cyclic_resistance_ratio": Term("CRR", "", "Resistance at magnitude 7.5 and one atmosphere"),
            "overburden_factor": Term(r"K_\sigma", "", "Factor for the overburden"),
            "magnitude_factor": Term("MSF", "", "Factor for the magnitude"),
        },
        source="Boulanger and Idriss (2014), as liquepy 0.6.34 gives them. MSF, the corrections of the blow count and "
        "the safety factor are from memory.",
    ),
)
