"""A load case: section forces along the height with their factors, from a table or from a study."""

from dataclasses import dataclass, field

import numpy as np

from simcore.arrays import Array
from simcore.case.design import FORCES, LoadTable
from simcore.studies.checks.walls import TOLERANCE


@dataclass(frozen=True, eq=False)
class LoadCase:
    """Forces are unfactored, in N and N·m, and linear between `elevation`s."""

    name: str
    kind: str  # extreme, service, earthquake or fatigue
    basis: str  # the statistic and the ensemble, in words
    factor: float
    gravity_factor: float
    elevation: Array
    forces: dict[str, Array] = field(default_factory=dict)  # self-weight is added unless they have an axial force
    static_moment: float = 0.0  # of the eccentric rotor and nacelle, where the forces lack it
    footing: tuple[float, float] | None = None  # shear and moment on the soil, where a study gives them
    sampling_error: float = 0.0  # relative standard error
    table: LoadTable | None = None  # that it was read from

    def at(self, elevation: Array, weight: Array, *, factored: bool = True) -> dict[str, Array]:
        """The four section forces where the model has this self-weight. They are NaN where the case gives none."""
        factor, gravity = (self.factor, self.gravity_factor) if factored else (1.0, 1.0)
        reached = (elevation >= self.elevation[0] - TOLERANCE) & (elevation <= self.elevation[-1] + TOLERANCE)
        forces = {"axial": gravity * weight, "shear": 0 * weight, "torsion": 0 * weight}
        forces |= {name: factor * np.abs(np.interp(elevation, self.elevation, v)) for name, v in self.forces.items()}
        forces["moment"] += gravity * self.static_moment
        return {name: np.where(reached, forces[name], np.nan) for name in FORCES}
