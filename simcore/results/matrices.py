"""The structure's matrices as plain arrays, for a user's own analysis."""

from dataclasses import dataclass, field

from simcore.arrays import Array
from simcore.lazy import Viewed
from simcore.results.values import Table


@dataclass(frozen=True, eq=False)
class Matrices(Viewed):
    """M ü + C u̇ + K u = f in SI units, as dense arrays on the freedoms that are not held.

    `freedoms` labels the rows and columns: `node` (an index into `Modes.elevation`), its `elevation`, `plane`, `kind`,
    `name` and `unit`. The undamped modes are those of `mass` and `stiffness - turning_stiffness`. Rotations may have no
    mass, so `mass` can be singular.
    """

    mass: Array
    damping: Array
    stiffness: Array
    turning_stiffness: Array  # the unsymmetric part of `stiffness`, which only a running rotor gives
    freedoms: Table
    notes: list[str] = field(default_factory=list)  # what the linear model leaves out
    warnings: list[str] = field(default_factory=list)
