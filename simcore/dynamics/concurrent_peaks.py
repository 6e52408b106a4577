"""The peaks of the section forces, each with the other forces that act at that instant."""

import numpy as np

from simcore.arrays import Array
from simcore.numerics.compiled import kernel

# A section's forces, in the order of its freedoms. The side moment bends the tower as a positive side shear does.
SHEAR, MOMENT, SIDE_SHEAR, SIDE_MOMENT, TORSION = range(5)
# The extremes: the highest of each force, then the lowest of each, then the two resultants.
LOWEST, RESULTANT_SHEAR, RESULTANT_MOMENT, EXTREMES = 5, 10, 11, 12


def concurrent_peaks(forces: Array, blocks: int = 1) -> Array:
    """[block, section, extreme, force] of the history `forces` [sample, section, force], cut into equal blocks."""
    instants = _instants_of_peaks(np.ascontiguousarray(forces), blocks)
    return forces[instants, np.arange(forces.shape[1])[:, None]].astype(float)


def leading_values(rows: Array) -> Array:
    """[..., extreme] of rows [..., extreme, force]: what is highest in each. A lowest force has its sign changed."""
    forces = np.arange(LOWEST)
    shear = np.hypot(rows[..., RESULTANT_SHEAR, SHEAR], rows[..., RESULTANT_SHEAR, SIDE_SHEAR])
    moment = np.hypot(rows[..., RESULTANT_MOMENT, MOMENT], rows[..., RESULTANT_MOMENT, SIDE_MOMENT])
    parts = rows[..., forces, forces], -rows[..., LOWEST + forces, forces], shear[..., None], moment[..., None]
    return np.concatenate(parts, axis=-1)


@kernel
def _instants_of_peaks(forces: Array, blocks: int) -> Array:
    samples, sections = forces.shape[:2]
    instants = np.zeros((blocks, sections, EXTREMES), np.int64)
    for block in range(blocks):
        peaks, when = np.full((sections, EXTREMES), -np.inf), instants[block]
        for sample in range(block * samples // blocks, (block + 1) * samples // blocks):
            for at in range(sections):
                for force in range(LOWEST):
                    value = forces[sample, at, force]
                    if value > peaks[at, force]:
                        peaks[at, force], when[at, force] = value, sample
                    if -value > peaks[at, LOWEST + force]:
                        peaks[at, LOWEST + force], when[at, LOWEST + force] = -value, sample
                for force in (SHEAR, MOMENT):
                    value = forces[sample, at, force] ** 2 + forces[sample, at, SIDE_SHEAR + force] ** 2
                    if value > peaks[at, RESULTANT_SHEAR + force]:
                        peaks[at, RESULTANT_SHEAR + force], when[at, RESULTANT_SHEAR + force] = value, sample
    return instants
