"""One-dimensional material laws.

Equation numbers are those of Sano and Ishihara, "Design formulae on concrete capacity of wind turbines pedestal based
on the non-linear FEM analysis".
"""

import math
from typing import NamedTuple

from simcore.numerics.compiled import inlined

HARDENING = 0.01  # a bolt's modulus after yield, as a share of its elastic modulus


class Concrete(NamedTuple):
    """Properties in Pa, and the fracture energy in N/m."""

    modulus: float
    poisson: float
    compressive_strength: float
    tensile_strength: float
    fracture_energy: float
    interlock_strength: float


def interlock_strength(compressive_strength: float) -> float:
    """f_st = 3.83 F_c^(1/3) in MPa. The argument and the result are in Pa.

    Source: Sano and Ishihara, Eq. 5.
    Range: normal concrete; the paper uses 18 to 50 MPa.
    """
    return 3.83e6 * (compressive_strength / 1e6) ** (1 / 3)


@inlined
def crushing(largest: float) -> tuple[float, float]:
    """The stiffness share K₀ and plastic strain ε_p of σ/F_c = 2ωK₀(ε − ε_p), after the `largest` past strain e.

    K₀ = exp(−0.73 e (1 − exp(−1.25 e))) and ε_p = e − (20/7)(1 − exp(−0.35 e)). Strains are positive in compression and
    divided by the peak strain, 2F_c/E.
    Source: Sano and Ishihara, Eq. 1.
    Range: unconfined normal concrete.
    """
    stiffness = math.exp(-0.73 * largest * (1 - math.exp(-1.25 * largest)))
    return stiffness, largest - 20 / 7 * (1 - math.exp(-0.35 * largest))


@inlined
def cracking_reduction(crack_strain: float) -> float:
    """ω of Eq. 1: 1 up to a transverse crack strain of 0.001, falling linearly to 0.6 at 0.005 (assumed)."""
    return min(1.0, max(0.6, 1.1 - 100 * crack_strain))


@inlined
def cohesion(opening: float) -> float:
    """σ/f_t across a crack, for an opening in units of G_f/f_t. It is bilinear: 1/4 at 0.75, nothing at 5, area 1."""
    return max(1 - opening, (5 - opening) / 17, 0.0)


@inlined
def along_crack(opening: float) -> float:
    """The stiffness share left parallel to a crack. It fades over the tail of `cohesion`.

    An inclined crack zigzags through the mesh, and its elements would otherwise go on carrying load across it.
    """
    return min(1.0, 4 * cohesion(opening)) ** 3


@inlined
def softening(strain: float, modulus: float, strength: float, energy: float, band: float) -> float:
    """The stress of a band of this width that holds one crack: it solves strain = σ/E + opening/band."""
    stretch = strain * band * strength / energy
    brittleness = band * strength**2 / (modulus * energy)
    return strength * max((1 - stretch) / (1 - brittleness), (5 - stretch) / (17 - brittleness), 0.0)


@inlined
def band_strength(modulus: float, strength: float, energy: float, band: float) -> float:
    """The tensile strength, lowered in a band so wide that its elastic energy alone would exceed G_f."""
    return min(strength, math.sqrt(0.95 * modulus * energy / band))


@inlined
def interlock(slip: float, opening: float, strength: float) -> float:
    """The size of the shear stress across a crack, τ = f_st β²/(1 + β²) with β = slip/opening (Eq. 5)."""
    return strength * slip**2 / (slip**2 + opening**2 + 1e-300)


@inlined
def bolt(stretch: float, plastic: float, stiffness: float, yield_force: float) -> tuple[float, float]:
    """The force and plastic stretch of a bilinear bolt. It unloads elastically and goes slack in compression."""
    force = stiffness * (stretch - plastic)
    limit = (1 - HARDENING) * yield_force + HARDENING * stiffness * stretch
    if force > limit and force > yield_force:
        return limit, stretch - limit / stiffness
    return max(force, 0.0), plastic
