"""What self-weight does to the structure: a longer period, an axial force, and stresses."""

from collections.abc import Mapping

import numpy as np

from simcore.arrays import Array
from simcore.structure.chain import Chain
from simcore.structure.eigen import lowest_modes
from simcore.structure.matrices import DIRECTIONS, geometric_stiffness
from simcore.structure.plane import Plane


def gravity_lengthening(plane: Plane) -> float | None:
    """The fraction that P-delta would add to the first period of a plane built without it; None if it would buckle."""
    softened = plane.stiffness + geometric_stiffness(plane.chain, plane.freedoms)
    try:
        omegas, _ = lowest_modes(plane.mass.sparse(), softened.sparse(), plane.free.ravel(), 1)
    except np.linalg.LinAlgError:
        return None
    return float(plane.omegas[0] / omegas[0] - 1)


def axial_force(chain: Chain) -> Array:
    """Compression from self-weight at each node (N), on the same sections as `Plane.section_forces`."""
    ends = chain.end_compression
    return np.append(ends[:, 0], ends[-1, 1])


def peak_stresses(
    chain: Chain, peaks: dict[str, Array], plane_moments: Mapping[str, Array], *, are_whole: bool = False
) -> tuple[Array, Array]:
    """Peak normal and shear stress (Pa) at each node, from peak profiles [..., node]; NaN without a wall thickness.

    σ = N/A + M/W with self-weight N. M holds the static fore-aft moment of an eccentric top mass: it is the lesser of
    two upper bounds, from the peak resultant and from the peak moment in each direction. τ = 2V/A + T/2W for a thin
    tube; the two peaks are added, which is an upper bound too. At a step the weaker side counts. Moments
    that `are_whole` hold the static one already.
    """
    static = 0.0 if are_whole else chain.missing_moment
    fore_aft, sideways = (plane_moments.get(direction, 0.0) for direction in DIRECTIONS)
    moment = np.minimum(np.hypot(fore_aft + static, sideways), peaks["moment"] + static)
    torque = peaks.get("torque", np.zeros_like(moment))
    area, modulus = chain.sections.end_area, chain.sections.end_section_modulus
    at_ends = np.stack([moment[..., :-1], moment[..., 1:]], axis=-1)
    normal = chain.end_compression / area + at_ends / modulus
    shear = 2 * peaks["shear"][..., :-1, None] / area + torque[..., :-1, None] / (2 * modulus)
    return _worse_side(normal), _worse_side(shear)


def _worse_side(ends: Array) -> Array:
    missing = np.full((*ends.shape[:-2], 1), np.nan)
    return np.fmax(np.concatenate((ends[..., 0], missing), axis=-1), np.concatenate((missing, ends[..., 1]), axis=-1))
