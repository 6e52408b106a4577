"""Pull-out of the pedestal, by the pedestal study's formula."""

import numpy as np

from simcore.case.model import needed
from simcore.case.structure.pedestal import BOLT_KEYS
from simcore.formulas.pedestal import sano_ishihara, warn_outside_range
from simcore.studies.checks.check import Check, Context
from simcore.studies.checks.findings import Findings, Gap
from simcore.studies.pedestal.structure import under_its_structure


def _check_pedestal(context: Context) -> Findings:
    findings, case, design, chain = Findings(), context.case, context.design, context.structure.builder.chain
    if case.pedestal is None:
        if case.foundation.type == "sway-rocking":
            findings.gaps.append(Gap("pedestal", "The case describes none. Add [pedestal]."))
        return findings
    case = under_its_structure(case)
    pedestal = needed(case.pedestal, "[pedestal]")
    if not pedestal.tower_radius:
        findings.skip("pedestal", "Its radius is unknown. Add pedestal.tower_radius.")
        return findings
    warn_outside_range(pedestal)
    capacities = {"concrete": sano_ishihara(case)["moment_capacity"] / design.factors.pedestal}
    if pedestal.model_fields_set.intersection(BOLT_KEYS):
        capacities["bolts"] = pedestal.bolt_yield_moment / design.factors.steel
    part = min(capacities, key=lambda name: capacities[name])
    elevation = chain.elevation[[chain.tower_base if case.foundation.type == "monopile" else 0]]
    demands = [(one.name, one.at(elevation, np.zeros(1))["moment"][0], one.sampling_error) for one in context.ultimate]
    demands += [("pedestal.demand", pedestal.demand, 0.0)] if pedestal.demand else []
    for name, moment, error in demands:
        if np.isfinite(moment):
            detail = f"Moment {moment / 1e6:.1f} against {capacities[part] / 1e6:.1f} MN·m of the {part}"
            findings.add("pedestal", moment / capacities[part], name, elevation[0], detail, error)
    if findings.worst("pedestal") is None:
        findings.skip("pedestal", f"No load case gives the moment at {elevation[0]:g} m.")
    return findings


PEDESTAL = Check("pedestal", _check_pedestal)
