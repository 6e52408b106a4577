"""One bolt's segment of an L-flange: its ultimate pull, and the force in its preloaded bolt."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from simcore.arrays import Array
from simcore.case.structure.joint import Joint
from simcore.formulas.footing import root_of
from simcore.loads.sn_curves import SNCurve, eurocode_curve

_REMAINING_PRELOAD = 0.9  # of the nominal one, after settling


def segment_pull(moment: Array | float, compression: Array | float, bolts: int, radius: float) -> Array:
    """Z = 2M/(nR) − N/n in N, on the most loaded of n segments of a wall whose middle has the radius R in m.

    Source: statics of a thin tube.
    Range: any load.
    """
    return np.asarray(2 * moment / (bolts * radius) - compression / bolts)


def bolt_resistance(joint: Joint, factor: float) -> float:
    """F_t = 0.9 f_ub A_s/γ_M2 in N.

    Source: EN 1993-1-8, as pyflange 0.14 gives it.
    Range: bolts in tension.
    """
    return 0.9 * joint.bolt_strength * joint.stress_area / factor


def prying_lever(joint: Joint) -> float | None:
    """a′ = a in m up to a/b = 1.25, and then a (1 − (1 − α^β)⁵), with α = t/(a + b) and β = (a/b − 1.25)^0.32 + 0.45.

    Source: the reduced lever of pyflange 0.14.
    Range: a/b ≤ 2.25, and beyond 1.25 also 0.55 − 0.12 a/b ≤ α ≤ 1. Outside it the result is None.
    """
    a, b = joint.bolt_to_edge, joint.bolt_to_wall
    ratio, alpha = round(a / b, 9), joint.thickness / (a + b)
    if ratio <= 1.25:
        return a
    if ratio > 2.25 or not 0.55 - 0.12 * ratio <= alpha <= 1:
        return None
    return a * (1 - (1 - alpha ** ((ratio - 1.25) ** 0.32 + 0.45)) ** 5)


def ultimate_pulls(
    joint: Joint, lever: float, bolt: float, width: float, wall: float, wall_strength: float, flange_strength: float
) -> dict[str, float]:
    """The pull Z in N at which a segment fails, in each of the modes A, B, D and E.

        A   Z = F_t
        B   Z = (F_t a′ + M₃)/(a′ + b)
        D   Z = (f_fl (c − d_h) t²/4 + F_t (d_h + d_w)/8 + M₃)/b
        E   Z = (f_fl c t²/4 + M₃)/(b − (d_h + d_w)/4)

    The hinge M₃ forms in the wall, under the pull, or in the flange, under the shear and s/2 + 0.8 r nearer the bolt.
    The weaker counts.
    Source: the plastic-hinge modes, as pyflange 0.14 gives them.
    Range: that of `prying_lever`, for an L-flange without gaps.

    Args:
        joint: The flange and its bolts.
        lever: a′ in m.
        bolt: F_t in N.
        width: c in m, the segment's width at the middle of the wall.
        wall: s in m.
        wall_strength: The wall's design strength in Pa.
        flange_strength: f_fl in Pa, the flange's.
    """
    thickness, b, bearing = joint.thickness, joint.bolt_to_wall, (joint.hole_diameter + joint.washer_diameter) / 4
    squash, shear = wall_strength * width * wall, flange_strength * width * thickness / math.sqrt(3)
    plastic = flange_strength * width * thickness**2 / 4

    def in_wall(pull: float) -> float:
        return squash * wall / 4 * max(1 - (pull / squash) ** 2, 0.0)

    def in_flange(pull: float) -> float:
        return plastic * math.sqrt(max(1 - (pull / shear) ** 2, 0.0))

    def balanced(moment: float, arm: float, hinge: Callable[[float], float]) -> float:
        if arm <= 0:  # this hinge would lie under the washer, so the mechanism cannot form
            return math.inf
        return root_of(lambda pull: pull * arm - moment - hinge(pull), 0.0, (moment + hinge(0.0)) / arm)

    mechanisms = {
        "B": (bolt * lever, lever + b),
        "D": (plastic * (1 - joint.hole_diameter / width) + bolt * bearing / 2, b),
        "E": (plastic, b - bearing),
    }
    nearer = wall / 2 + 0.8 * joint.fillet_radius
    return {"A": bolt} | {
        mode: min(balanced(moment, arm, in_wall), balanced(moment, arm - nearer, in_flange))
        for mode, (moment, arm) in mechanisms.items()
    }


class SchmidtNeuper(NamedTuple):
    """The bolt's force in N is F = F_V + pZ up to the pull Z₁, straight from there to λZ₂ at Z₂, and then λZ.

    λ = 1 + b/(0.7a), Z₁ = F_V (a − 0.5b)/(a + b) and Z₂ = F_V/(λ(1 − p)).
    Source: Schmidt and Neuper's curve, from memory. The clamped area is that of pyflange 0.14.
    Range: (a + b)/t ≤ 3 and 0 < Z₁ < Z₂, for flanges without gaps.
    """

    preload: float  # F_V
    share: float  # p: the bolt's part of the stiffness of bolt and flanges, which have one length and one modulus
    leverage: float  # λ
    opening: float  # Z₁
    opened: float  # Z₂

    @classmethod
    def of(cls, joint: Joint) -> "SchmidtNeuper | None":
        """None outside the range."""
        a, b, preload = joint.bolt_to_edge, joint.bolt_to_wall, _REMAINING_PRELOAD * joint.nominal_preload
        clamped = (joint.washer_diameter + joint.thickness / 5) ** 2 - joint.hole_diameter**2
        share, leverage = joint.bolt_diameter**2 / (joint.bolt_diameter**2 + clamped), 1 + b / (0.7 * a)
        curve = cls(preload, share, leverage, preload * (a - 0.5 * b) / (a + b), preload / (leverage * (1 - share)))
        return curve if round((a + b) / joint.thickness, 9) <= 3 and 0 < curve.opening < curve.opened else None

    def bolt_force(self, pull: Array) -> Array:
        closed = self.preload + self.share * np.minimum(pull, self.opening)
        rise = self.leverage * self.opened - self.preload - self.share * self.opening
        opening = rise * np.clip((pull - self.opening) / (self.opened - self.opening), 0, 1)
        return closed + opening + self.leverage * np.maximum(pull - self.opened, 0)


def bolt_curve_36(diameter: float) -> SNCurve:
    """Δσ_C = 36 MPa × (0.03/d)^0.25 for d above 0.03 in m. The low category allows for the bolt's bending.

    Source: EN 1993-1-9's category 36*, from memory, without the star's credit.
    Range: stresses from `SchmidtNeuper`.
    """
    return eurocode_curve(36e6 * min(0.03 / diameter, 1.0) ** 0.25)


def bolt_curve_50(diameter: float) -> SNCurve:
    """Δσ_C = 50 MPa × (0.03/d)^0.1 at a knee of 2×10⁶ cycles, with d in m; above 72 mm, also × (0.072/d)^0.25.

    Source: the amendment of IEC 61400-6, as pyflange 0.14 gives it.
    Range: stresses that hold the bolt's bending and the flanges' gaps, and never those of `SchmidtNeuper`.
    """
    return SNCurve(50e6 * min(0.03 / diameter, 1.0) ** 0.1 * min(0.072 / diameter, 1.0) ** 0.25, 2e6)
