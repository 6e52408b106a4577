"""The bearing capacity of a spread footing on its effective area, and its rotational stiffness."""

import math
from typing import NamedTuple

from simcore.formulas.footing import Shape


class EffectiveArea(NamedTuple):
    """The rectangle whose centre lies under the load, in m."""

    width: float  # B′, the shorter side
    length: float  # L′

    @property
    def area(self) -> float:
        return self.width * self.length


def effective_area(shape: Shape, width: float, eccentricity: float) -> EffectiveArea | None:
    """A circle has A′ = 2 (R² acos(e/R) − e √(R² − e²)) and L′/B′ = √((R + e)/(R − e)), with lengths in m.

    A square has the sides B − 2e_x and B − 2e_y.
    Source: API RP 2GEO, as groundhog 0.15 gives it.
    Range: a load within the base. Outside it the result is None.
    """
    if shape != "circle":
        short = width - eccentricity * (2 if shape == "square" else math.sqrt(2))
        return EffectiveArea(short, width if shape == "square" else short) if short > 0 else None
    radius = width / 2
    if not eccentricity < radius * (1 - 1e-9):
        return None
    area = 2 * (radius**2 * math.acos(eccentricity / radius) - eccentricity * math.sqrt(radius**2 - eccentricity**2))
    length = math.sqrt(area * math.sqrt((radius + eccentricity) / (radius - eccentricity)))
    return EffectiveArea(area / length, length)


def drained_capacity(
    base: EffectiveArea, inclination: float, friction: float, unit_weight: float, overburden: float
) -> dict[str, float]:
    """q = p₀′ (N_q − 1) s_q i_q + γ′ B′ N_γ s_γ i_γ/2 in N/m², as "pressure", with its factors.

    N_q = exp(π tan φ) tan²(45° + φ/2), N_γ = 1.5 (N_q − 1) tan φ, i_q = (1 − 0.5 H/V)⁵, i_γ = (1 − 0.7 H/V)⁵,
    s_q = 1 + i_q (B′/L′) sin φ and s_γ = 1 − 0.4 i_γ B′/L′. `inclination` is H/V, and `friction` is φ in radians.
    N_q − 1 gives the net capacity, which is on the safe side, and the depth factors are left out.
    Source: API RP 2GEO, as groundhog 0.15 gives it.
    Range: uniform soil under a level base and level ground, with e up to 0.3 of the footing's width.
    """
    tangent, aspect = math.tan(friction), base.width / base.length
    n_q = math.exp(math.pi * tangent) * math.tan(math.pi / 4 + friction / 2) ** 2
    n_gamma = 1.5 * (n_q - 1) * tangent
    i_q, i_gamma = (max(1 - slope * inclination, 0.0) ** 5 for slope in (0.5, 0.7))
    s_q, s_gamma = 1 + i_q * aspect * math.sin(friction), 1 - 0.4 * i_gamma * aspect
    pressure = overburden * (n_q - 1) * s_q * i_q + unit_weight * base.width * n_gamma * s_gamma * i_gamma / 2
    factors = {"N_q": n_q, "N_gamma": n_gamma, "i_q": i_q, "i_gamma": i_gamma, "s_q": s_q, "s_gamma": s_gamma}
    return factors | {"pressure": pressure}


def undrained_capacity(base: EffectiveArea, horizontal: float, strength: float, overburden: float) -> dict[str, float]:
    """q = 5.14 s_u (1 + s_c − i_c) + p₀ in N/m², as "pressure", with its factors.

    i_c = (1 − √(1 − H/(A′ s_u)))/2 and s_c = 0.18 (1 − 2 i_c) B′/L′. Beyond H = A′ s_u the base slides, and q is 0.
    Source: API RP 2GEO, as groundhog 0.15 gives it.
    Range: that of `drained_capacity`.
    """
    if (mobilised := horizontal / (base.area * strength)) > 1:
        return {"pressure": 0.0}
    i_c = (1 - math.sqrt(1 - mobilised)) / 2
    s_c = 0.18 * (1 - 2 * i_c) * base.width / base.length
    return {"i_c": i_c, "s_c": s_c, "pressure": (2 + math.pi) * strength * (1 + s_c - i_c) + overburden}


def with_torsion(horizontal: float, torsion: float, length: float) -> float:
    """H′ = 2T/L + √(H² + (2T/L)²) in N: the force that stands for H and the torque T on a base L long.

    Source: DNV/Risø, Guidelines for Design of Wind Turbines, from memory.
    Range: any load.
    """
    couple = 2 * torsion / length
    return couple + math.hypot(horizontal, couple)


def rocking_radius(shape: Shape, width: float) -> float:
    """Of the circle with the base's second moment of area, in m."""
    return width / 2 if shape == "circle" else width / (3 * math.pi) ** 0.25


def rocking_stiffness(
    radius: float, shear_modulus: float, poisson: float, embedment: float = 0.0, stratum: float = math.inf
) -> float | None:
    """K = 8GR³/(3(1 − ν)) × (1 + R/(6H)) (1 + 2D/R) (1 + 0.7 D/H) in N·m/rad, with a stiff layer at the depth H.

    Source: DNV/Risø, Guidelines for Design of Wind Turbines, as a secondary source quotes it.
    Range: D < 2R and D < H/2, from memory, for a base in full contact. Outside it the result is None.
    """
    if embedment >= min(2 * radius, stratum / 2):
        return None
    on_half_space = 8 * shear_modulus * radius**3 / (3 * (1 - poisson))
    return on_half_space * (1 + radius / (6 * stratum)) * (1 + 2 * embedment / radius) * (1 + 0.7 * embedment / stratum)
