"""Rings of vertical bars that carry the tension of a pedestal's anchor bolts past the concrete's cone."""

import math

import numpy as np

from simcore.arrays import Array
from simcore.case.checks import BarRing

LARGEST_BAR = 0.016  # m
STRONGEST_BAR = 500e6  # Pa
REACH = 0.75  # of the embedment: bars further from the anchors do not count
_CONE_SPREAD = 1.5  # of the cone's surface, outward for each metre that it rises
_HOOK = 0.7


def ring_tension(moment: float, compression: float, radius: float) -> float:
    """q = M/(πr²) − N/(2πr) in N/m: the largest tension along a ring of anchors.

    Source: statics of a thin ring whose line load varies as cos φ.
    Range: any load.
    """
    return moment / (math.pi * radius**2) - compression / (2 * math.pi * radius)


def bond_strength(concrete_strength: float, diameter: float) -> float:
    """f_bd = 2.25 η₂ × 0.7 × 0.3 F_c^(2/3)/1.5 in N/mm², returned in Pa; η₂ = (132 − d_s)/100 ≤ 1 with d_s in mm.

    Source: EN 1992-1-1, for ribbed bars in good bond, from memory.
    Range: F_c up to 50 MPa, at which it is held.
    """
    return 1e6 * 2.25 * min(1.32 - 10 * diameter, 1.0) * 0.21 * min(concrete_strength / 1e6, 50) ** (2 / 3) / 1.5


def length_in_cone(ring: BarRing, anchor_radius: float, embedment: float) -> float:
    """l₁ = d − x/1.5 − cover in m, for a bar that lies x from anchors embedded by d.

    Source: the cone of CEN/TS 1992-4-2:2009, from memory.
    Range: x up to 0.75 d.
    """
    return embedment - abs(ring.radius - anchor_radius) / _CONE_SPREAD - ring.cover


def bar_resistances(ring: BarRing, inside: float, bond: float, factor: float) -> dict[str, float]:
    """One bar's resistance in N: A_s f_yk/γ_s in "yield", and l π d_s f_bd/α in bond, inside the cone and beyond it.

    α is 0.7 for a hook at the bar's top, and otherwise 1.
    Source: CEN/TS 1992-4-2:2009, 6.2.8 and 6.2.9.
    Range: f_yk ≤ 500 MPa and d_s ≤ 16 mm, with l₁ of at least 4 d_s for a hook and 10 d_s without.
    """
    per_length = math.pi * ring.diameter * bond
    return {
        "yield": math.pi / 4 * ring.diameter**2 * ring.yield_strength / factor,
        "bond in the cone": inside * per_length / (_HOOK if ring.hooked else 1.0),
        "anchorage beyond the cone": ring.anchorage_length * per_length,
    }


def ring_shares(offsets: Array, areas: Array) -> Array:
    """Each ring's fraction s = A (1/ΣA − x̄ (x − x̄)/ΣA(x − x̄)²) of a tension that acts at the offset x = 0.

    For one ring on each side of the anchors this is the lever rule, so that strong outer bars cannot make up for weak
    inner ones. Rings that all lie on one side share by their areas A.
    Source: statics of elastic bars under a rigid plate.
    Range: any rings. A share is never negative.
    """
    shares = areas / areas.sum()
    if not offsets.min() < 0 < offsets.max():
        return shares
    centre = shares @ offsets
    return np.maximum(shares * (1 - centre * (offsets - centre) / (shares @ (offsets - centre) ** 2)), 0.0)
