"""The stress at a point of concrete: the one-dimensional laws along three axes, coupled by Poisson's ratio.

The axes follow the principal strains until one cracks. That axis then stays fixed, and shear crosses its crack.
"""

import math
from typing import Any

import numpy as np

from simcore.arrays import Array
from simcore.concrete.laws import (
    Concrete,
    along_crack,
    band_strength,
    cohesion,
    cracking_reduction,
    crushing,
    interlock,
    softening,
)
from simcore.concrete.tensors import Tensor, all_below, dot, into_frame, out_of_frame, row
from simcore.numerics.compiled import inlined

LINEAR_COMPRESSION = 0.1  # of F_c; Eq. 1 is within about 1% of a straight line up to here
MISALIGNMENT = 0.01  # rad; axes nearer than this to the principal strains are left as they are

POINT = np.dtype(
    [
        ("nonlinear", "i8"),
        ("integrity", "f8"),  # the lowest secant stiffness share
        ("axes", "f8", (3, 3)),
        ("stress", "f8", 3),
        ("crush", "f8", 3),  # largest compressive strain / peak strain
        ("crush_stiffness", "f8", 3),
        ("plastic", "f8", 3),
        ("band", "f8", 3),  # the element's width across the crack; 0 before cracking
        ("strength", "f8", 3),
        ("crack_stiffness", "f8", 3),
        ("crack_strain", "f8", 3),
        ("opening", "f8", 3),  # the widest so far, in units of G_f/f_t
        ("slip", "f8", 3),  # lasting shear strain between the other two axes
    ]
)


def fresh_points(count: int) -> Array:
    points = np.zeros(count, POINT)
    points["axes"] = np.eye(3)
    points["integrity"] = points["crush_stiffness"] = points["crack_stiffness"] = 1
    return points


@inlined
def elastic_stress(e: Tensor, lame: float, shear: float) -> Tensor:
    pressure, twice = lame * (e[0] + e[1] + e[2]), 2 * shear
    return (
        pressure + twice * e[0],
        pressure + twice * e[1],
        pressure + twice * e[2],
        twice * e[3],
        twice * e[4],
        twice * e[5],
    )


@inlined
def stays_linear(stress: Tensor, strength: float, concrete: Concrete) -> bool:
    return all_below(stress, 1.0, strength) & all_below(
        stress, -1.0, LINEAR_COMPRESSION * concrete.compressive_strength
    )


@inlined
def concrete_stress(strain: Tensor, elastic: Tensor, point: Any, element: Any, concrete: Concrete) -> Tensor:
    """Advance the point's history to this strain and return its stress. Strain steps must be small."""
    local = _follow_principal_strains(strain, point, concrete)
    if not point.nonlinear:
        point.nonlinear = 1
        point.stress[0], point.stress[1], point.stress[2] = into_frame(elastic, point.axes)[:3]
    modulus, poisson = concrete.modulus, concrete.poisson
    before = (point.stress[0] + point.stress[1] + point.stress[2]) * poisson / modulus
    a = _secant(0, local[0] + before, point, element, concrete)
    b = _secant(1, local[1] + before, point, element, concrete)
    c = _secant(2, local[2] + before, point, element, concrete)
    point.integrity = min(a, b, c)
    if point.opening[0] + point.opening[1] + point.opening[2] > 0:
        x, y, z = along_crack(point.opening[0]), along_crack(point.opening[1]), along_crack(point.opening[2])
        least = point.integrity
        a, b, c = min(a, max(least, min(y, z))), min(b, max(least, min(z, x))), min(c, max(least, min(x, y)))
    # Solve ε_i = σ_i/E_i − ν(σ_j + σ_k)/E, so that an opening crack causes no lateral stress.
    weights = (a / (1 + poisson * a), b / (1 + poisson * b), c / (1 + poisson * c))
    free = (local[0] + point.plastic[0], local[1] + point.plastic[1], local[2] + point.plastic[2])
    lateral = poisson * dot(weights, free) / (1 - poisson * (weights[0] + weights[1] + weights[2]))
    for axis in range(3):
        point.stress[axis] = modulus * weights[axis] * (free[axis] + lateral)
    stress = (
        point.stress[0],
        point.stress[1],
        point.stress[2],
        _shear(1, 2, 2 * local[3], point, concrete),
        _shear(2, 0, 2 * local[4], point, concrete),
        _shear(0, 1, 2 * local[5], point, concrete),
    )
    return out_of_frame(stress, point.axes)


@inlined
def _follow_principal_strains(strain: Tensor, point: Any, concrete: Concrete) -> Tensor:
    """Turn the uncracked axes by Jacobi rotations, starting from where they were, and give the strain along them."""
    axes = point.axes
    local = into_frame(strain, axes)
    for _ in range(4):
        turned = False
        for third in range(3):
            i, j = (third + 1) % 3, (third + 2) % 3
            gap, shear = local[i] - local[j], local[3 + third]
            if point.band[i] > 0 or point.band[j] > 0 or abs(shear) <= MISALIGNMENT * abs(gap) + 1e-9:
                continue
            tangent = 2 * shear / (gap + math.copysign(math.sqrt(gap**2 + 4 * shear**2), gap))
            cosine = 1 / math.sqrt(1 + tangent**2)
            for k in range(3):
                first, second = axes[i, k], axes[j, k]
                axes[i, k], axes[j, k] = cosine * (first + tangent * second), cosine * (second - tangent * first)
            local, turned = into_frame(strain, axes), True
        if not turned:
            break
    return local


@inlined
def _secant(axis: int, strain: float, point: Any, element: Any, concrete: Concrete) -> float:
    """Advance one axis and return its secant stiffness as a share of E."""
    modulus = concrete.modulus
    strain -= point.stress[axis] * concrete.poisson / modulus  # This is now the strain of that stress acting alone.
    stretch = strain + point.plastic[axis]
    if stretch <= 0:
        point.crack_strain[axis] = 0.0
        peak = 2 * concrete.compressive_strength / modulus
        if -strain > (point.crush[axis] + 1e-3) * peak:  # Finer steps would only cost exponentials.
            point.crush[axis] = -strain / peak
            point.crush_stiffness[axis], plastic = crushing(point.crush[axis])
            point.plastic[axis] = plastic * peak
        across = max(point.crack_strain[(axis + 1) % 3], point.crack_strain[(axis + 2) % 3])
        return point.crush_stiffness[axis] * cracking_reduction(across)
    if point.band[axis] == 0:
        reduction = min(point.crush_stiffness[0], point.crush_stiffness[1], point.crush_stiffness[2]) ** 3  # R_f
        if modulus * stretch <= reduction * element.strength:
            return 1.0
        normal, across = row(point.axes, axis), element.across
        band = 1 / max(
            abs(dot(normal, row(across, 0))), abs(dot(normal, row(across, 1))), abs(dot(normal, row(across, 2)))
        )
        strength = band_strength(modulus, reduction * concrete.tensile_strength, concrete.fracture_energy, band)
        if modulus * stretch <= strength:
            return 1.0
        point.band[axis], point.strength[axis] = band, strength
    envelope = softening(stretch, modulus, point.strength[axis], concrete.fracture_energy, point.band[axis])
    point.crack_stiffness[axis] = min(point.crack_stiffness[axis], envelope / (modulus * stretch))
    point.crack_strain[axis] = stretch * (1 - point.crack_stiffness[axis])
    width = point.crack_strain[axis] * point.band[axis]
    point.opening[axis] = max(point.opening[axis], width * point.strength[axis] / concrete.fracture_energy)
    return point.crack_stiffness[axis]


@inlined
def _shear(i: int, j: int, strain: float, point: Any, concrete: Concrete) -> float:
    """The shear stress between two axes: elastic, up to what the wider of their cracks can pass on.

    Beyond that the faces slip for good; without this memory, cracks that open and close would create energy.
    Eq. 5 fades with the crack's cohesion, because no reinforcement holds the faces together.
    """
    modulus = concrete.modulus / (2 + 2 * concrete.poisson) * min(point.crush_stiffness[i], point.crush_stiffness[j])
    pair = 3 - i - j
    stress = modulus * (strain - point.slip[pair])
    if point.band[i] == 0 and point.band[j] == 0:
        return stress
    share = cohesion(max(point.opening[i], point.opening[j]))
    limit = share * interlock(strain, max(point.crack_strain[i], point.crack_strain[j]), concrete.interlock_strength)
    if abs(stress) > limit:
        stress = math.copysign(limit, stress)
        point.slip[pair] = strain - stress / modulus
    return stress
