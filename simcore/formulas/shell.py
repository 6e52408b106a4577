"""Membrane stresses, yield and shell buckling of a steel tube.

The buckling rules are those of EN 1993-1-6:2007 as WISDEM and PySS code them. The standard's own text was not read.
"""

from typing import NamedTuple

import numpy as np

from simcore.arrays import Array

QUALITY = {"A": (40.0, 0.75), "B": (25.0, 0.65), "C": (16.0, 0.50)}  # Q and α_τ of each fabrication class
S355_WALLS = (0.016, 0.040, 0.063, 0.080, 0.100, 0.150, 0.200, 0.250)  # m, the thickest of each band
_S355_STRENGTHS = (355e6, 345e6, 335e6, 325e6, 315e6, 295e6, 285e6, 275e6, np.nan)


class Buckling(NamedTuple):
    length_factor: Array  # C_x or C_τ
    critical_stress: Array  # Pa
    slenderness: Array  # λ
    squash_limit: Array | float  # λ₀
    imperfection: Array | float  # α
    reduction: Array  # χ
    resistance: Array  # Pa, before the partial factor


def membrane_stresses(
    radius: Array, wall: Array, axial: Array, moment: Array, shear: Array, torsion: Array
) -> tuple[Array, Array, Array]:
    """The stresses in Pa from compression, from bending and from shear: N/(2πrt), M/(πr²t) and V/(πrt) + T/(2πr²t).

    r is the mid-surface radius and t the wall, in m. Forces are in N and moments in N·m.
    Source: membrane theory of a thin tube.
    Range: r/t above about 10. The outer fibre's bending stress is higher by the fraction t/2r.
    """
    half_area = np.pi * radius * wall
    return axial / (2 * half_area), moment / (half_area * radius), (shear + torsion / (2 * radius)) / half_area


def s355_yield_strength(wall: Array) -> Array:
    """f_y = 355e6 Pa up to a wall of 0.016 m, and less in each thicker band.

    Source: EN 10025-2, from secondary sources.
    Range: walls up to 0.25 m; NaN beyond.
    """
    return np.take(_S355_STRENGTHS, np.searchsorted(S355_WALLS, np.round(wall, 12)))


def meridional_buckling(
    radius: Array,
    wall: Array,
    length: Array,
    modulus: Array,
    strength: Array,
    quality: str,
    end_factor: Array,
    bending_share: Array | float = 0.0,
) -> Buckling:
    """σ_Rk = χ f_y in Pa, from σ_cr = 0.605 E C_x t/r and α = 0.62/(1 + 1.91 (√(r/t)/Q)^1.44).

    Lengths are in m, and `length` runs between flanges. For a cone give r/cos β and the slant length. `end_factor` is
    C_xb. `bending_share` is bending's fraction of the stress, which helps only a long cylinder within its own limits.
    Source: EN 1993-1-6:2007, from secondary sources; the bending share is recalled without one.
    Range: unstiffened steel shells without openings or external pressure.
    """
    slenderness, omega = radius / wall, length / np.sqrt(radius * wall)
    is_long = omega > 0.5 * slenderness
    takes_share = is_long & (slenderness <= 150) & (omega <= 6 * slenderness) & (abs(modulus / strength - 750) <= 250)
    share = np.where(takes_share, bending_share, 0.0)
    long = np.maximum(0.6, 1 + 0.2 / end_factor * (1 - 2 * omega / slenderness)) * (1 - share) + share
    factor = np.where(omega <= 1.7, 1.36 - 1.83 / omega + 2.07 / omega**2, np.where(is_long, long, 1.0))
    critical = 0.605 * modulus * factor / slenderness
    imperfection = 0.62 / (1 + 1.91 * (np.sqrt(slenderness) / QUALITY[quality][0]) ** 1.44)
    return _buckling(factor, critical, strength, 0.2 + 0.1 * share, imperfection)


def shear_buckling(
    radius: Array, wall: Array, length: Array, modulus: Array, strength: Array, quality: str
) -> Buckling:
    """τ_Rk = χ f_y/√3 in Pa, from τ_cr = 0.75 E C_τ (t/r)/√ω and ω = L/√(rt), with lengths in m.

    For a cone give its height, and the radius from `cone_shear_radius`.
    Source: EN 1993-1-6:2007, from secondary sources.
    Range: that of `meridional_buckling`.
    """
    slenderness, omega = radius / wall, length / np.sqrt(radius * wall)
    long = np.where(omega > 8.7 * slenderness, np.sqrt(omega / slenderness) / 3, 1.0)
    factor = np.where(omega < 10, np.sqrt(1 + 42 / omega**3), long)
    critical = 0.75 * modulus * factor / (slenderness * np.sqrt(omega))
    return _buckling(factor, critical, strength / np.sqrt(3), 0.4, QUALITY[quality][1])


def cone_shear_radius(small: float, large: float, height: float) -> float:
    """r_e = (1 + ρ − 1/ρ) r₁ cos β in m, with ρ = √((r₁ + r₂)/2r₁), from the end radii and the height in m.

    Source: EN 1993-1-6:2007, as WISDEM codes it.
    Range: straight cones with a half-angle β up to 65°.
    """
    rho = np.sqrt((small + large) / (2 * small))
    return float((1 + rho - 1 / rho) * small * height / np.hypot(height, large - small))


def junction_concentration(diameter: Array, wall: Array, other_wall: Array, kink: Array) -> Array:
    """SCF = 1 + 0.6 √(D (t + t′)) tan α/t, on the membrane stress in the wall t where the tube's slope changes by α.

    D is the diameter and t′ the wall across the junction, in m; α is in rad.
    Source: DNV-RP-C203's conical transition, from memory. For equal walls, the bending of a cylinder under the ring
    load σ t tan α gives 0.58 in place of 0.6.
    Range: unstiffened junctions with α up to about 30°.
    """
    return 1 + 0.6 * np.sqrt(diameter * (wall + other_wall)) * np.tan(kink) / wall


def buckling_utilisation(normal: Array, shear: Array, normal_reduction: Array, shear_reduction: Array) -> Array:
    """The dimensionless u for which (a/u)^(1.25 + 0.75 χ_x) + (b/u)^(1.75 + 0.25 χ_τ) = 1.

    a and b are the normal and the shear stress over their design resistances. Unlike the sum, u is linear in the load.
    Source: the interaction of EN 1993-1-6:2007, without hoop stress.
    Range: a and b from 0 up.
    """
    largest = np.maximum(normal, shear)
    ratios = np.array([normal, shear]) / np.where(largest > 0, largest, 1.0)
    powers = np.array([1.25 + 0.75 * normal_reduction, 1.75 + 0.25 * shear_reduction])
    divisor = np.ones_like(largest)
    for _ in range(8):  # Newton's method rises to the root of this convex sum, which lies between 1 and 2
        terms = (ratios / divisor) ** powers
        divisor = divisor * (1 + (terms.sum(axis=0) - 1) / np.maximum((powers * terms).sum(axis=0), 1.0))
    return largest * divisor


def _buckling(
    factor: Array, critical: Array, strength: Array, squash_limit: Array | float, imperfection: Array | float
) -> Buckling:
    """χ is 1 up to λ₀, falls linearly to 0.4 at λ_p = √(α/0.4), and is α/λ² beyond."""
    slenderness, plastic_limit = np.sqrt(strength / critical), np.sqrt(imperfection / 0.4)
    plastic = np.minimum(1.0, 1 - 0.6 * (slenderness - squash_limit) / (plastic_limit - squash_limit))
    reduction = np.where(slenderness < plastic_limit, plastic, np.minimum(1.0, imperfection / slenderness**2))
    return Buckling(factor, critical, slenderness, squash_limit, imperfection, reduction, reduction * strength)
