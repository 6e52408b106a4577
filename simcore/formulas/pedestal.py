"""Pull-out capacity of a plain concrete pedestal.

Sano and Ishihara, "Design formulae on concrete capacity of wind turbines pedestal based on the non-linear FEM
analysis".
"""

import math

from simcore.case.model import Case, needed
from simcore.case.structure.pedestal import Pedestal
from simcore.formulas.base import Formula
from simcore.notices import Unsafe, warn
from simcore.results.modes import Modes

COEFFICIENT, EDGE_EFFECT, RADIUS_EFFECT = 0.48, 0.4, 0.5


def built_in(case: Case) -> list[Formula]:
    return [
        Formula("sano-ishihara", sano_ishihara, "Eq. 12 with b = d, as the text has it. This is the default."),
        Formula(
            "sano-ishihara-radius", sano_ishihara_radius, "Eq. 12 with b = r, which fits the published table better."
        ),
    ]


def sano_ishihara(
    case: Case,
    modes: Modes | None = None,
    *,
    coefficient: float = COEFFICIENT,
    edge_effect: float = EDGE_EFFECT,
    radius_effect: float = RADIUS_EFFECT,
) -> dict[str, float]:
    """M = πr²P_c in N·m, with P_c = 0.48 β_ad β_rd β_d β_n √F_c (a + b) in N/mm, MPa and mm, and b = d.

    r is the tower's radius, d the embedment and a the edge distance; `factors` gives each β. The paper gives no step
    from P_c to a moment; πr² is that of a thin ring whose line load varies as cos φ. It is a mean fit, with no safety
    margin.
    Source: Sano and Ishihara, Eq. 12.
    Range: 18 ≤ F_c ≤ 50 MPa, 0.33 ≤ a/d ≤ 1, 1 ≤ r/d ≤ 2, σ_n/f_n ≤ 0.4 and 1.15 ≤ d ≤ 2 m.
    """
    pedestal = needed(case.pedestal, "[pedestal]")
    return _capacity(pedestal, pedestal.embedment, coefficient, edge_effect, radius_effect)


def sano_ishihara_radius(
    case: Case,
    modes: Modes | None = None,
    *,
    coefficient: float = COEFFICIENT,
    edge_effect: float = EDGE_EFFECT,
    radius_effect: float = RADIUS_EFFECT,
) -> dict[str, float]:
    """M = πr²P_c in N·m, with P_c = 0.48 β_ad β_rd β_d β_n √F_c (a + r) in N/mm, MPa and mm.

    Source: Sano and Ishihara, Eq. 12, with b = r inferred from their Table 5, against their text.
    Range: that of `sano_ishihara`.
    """
    pedestal = needed(case.pedestal, "[pedestal]")
    return _capacity(pedestal, pedestal.tower_radius, coefficient, edge_effect, radius_effect)


def factors(
    pedestal: Pedestal, edge_effect: float = EDGE_EFFECT, radius_effect: float = RADIUS_EFFECT
) -> dict[str, float]:
    """The dimensionless factors for the edge distance, the radius, the size and the preload.

    β_ad = 1 − 0.4 (a/d − 1)², β_rd = 0.5 + 0.5 (r/d − 2)², β_d = √(1/d) ≤ 1.5 with d in m, and β_n = 1 − σ_n/(2 f_n).
    Source: Sano and Ishihara, Eqs. 8–11.
    Range: that of `sano_ishihara`. Outside it the parabola of β_rd would add capacity, so it is held at its ends.
    """
    needed(pedestal.tower_radius or None, "pedestal.tower_radius")
    depth = pedestal.embedment
    radius_ratio = min(max(pedestal.tower_radius / depth, 1.0), 2.0)
    return {
        "beta_ad": 1 - edge_effect * (_effective_edge(pedestal) / depth - 1) ** 2,
        "beta_rd": 1 - radius_effect + radius_effect * (radius_ratio - 2) ** 2,
        "beta_d": min(math.sqrt(1 / depth), 1.5),
        "beta_n": 1 - pedestal.total_preload / pedestal.bearing_capacity / 2,
    }


def warn_outside_range(pedestal: Pedestal) -> list[str]:
    """Returns the quantities that lie outside it, other than an edge distance that counts only in part."""
    depth, edge_ratio = pedestal.embedment, pedestal.edge_distance / pedestal.embedment
    extrapolated = "The formula is extrapolated."
    printed, used = 1 - RADIUS_EFFECT + RADIUS_EFFECT * (pedestal.tower_radius / depth - 2) ** 2, factors(pedestal)
    held = f"β_rd is held at {used['beta_rd']:g}, its value at the end of the range; Eq. 11 would give {printed:.3g}."
    ranges = (
        ("F_c", pedestal.concrete_strength / 1e6, 18, 50, " MPa", extrapolated),
        ("a/d", edge_ratio, 0.33, 1, "", "As published, a counts only up to d." if edge_ratio > 1 else extrapolated),
        ("r/d", pedestal.tower_radius / depth, 1, 2, "", held),
        ("The preload ratio σ_n/f_n", pedestal.total_preload / pedestal.bearing_capacity, 0, 0.4, "", extrapolated),
        ("The embedment d", depth, 1.15, 2, " m", "Sano and Ishihara analysed no other depths."),
    )
    outside = []
    for name, value, low, high, unit, effect in ranges:
        slack = 0.005 if name == "a/d" else 0.0  # The paper rounds its 0.325 to 0.33.
        if not low - slack <= round(value, 9) <= high:
            shown = f"{value:.3g}" if not low <= float(f"{value:.3g}") <= high else f"{value:.10g}"
            warn(Unsafe(f"{name} is {shown}{unit}, outside the formula's range of {low:g} to {high:g}{unit}. {effect}"))
            outside += [] if name == "a/d" and value > high else [name]
    return outside


def _effective_edge(pedestal: Pedestal) -> float:
    """The paper limits a to d."""
    return min(pedestal.edge_distance, pedestal.embedment)


def _capacity(pedestal: Pedestal, inner: float, coefficient: float, *effects: float) -> dict[str, float]:
    stress = coefficient * math.prod(factors(pedestal, *effects).values()) * math.sqrt(pedestal.concrete_strength / 1e6)
    line_load = 1e6 * stress * (_effective_edge(pedestal) + inner)
    return {"moment_capacity": math.pi * pedestal.tower_radius**2 * line_load}
