"""Natural modes and matrices as plain arrays: all that a formula or a script may know of the structure."""

from dataclasses import dataclass, field

import numpy as np

from simcore.arrays import Array
from simcore.lazy import Viewed
from simcore.results.values import Table


@dataclass(frozen=True, eq=False)
class Modes(Viewed):
    """Modes of one vertical plane, longest period first. Arrays are [mode], [node] or [mode, node], base first.

    Shapes have a largest translation of +1 (a largest twist, for torsional modes). `responses[name][j]` is a quantity
    of the seismic study in mode j, signed, per 1 m/s² of spectral acceleration. Damper strokes and blade-root
    moments are [mode, place, component].
    """

    direction: str
    elevation: Array  # m
    mass: Array  # kg at each node, the rotor and nacelle left out
    top_mass: float  # kg, rotor and nacelle
    tower_mass: float  # kg
    total_mass: float  # kg
    periods: Array  # s
    damping_ratios: Array
    participation: Array
    effective_mass_ratios: Array
    torsional: Array  # True where twist holds most of the kinetic energy
    shapes: Array
    rotations: Array  # rad per unit of shape
    twists: Array  # rad per unit of shape
    responses: dict[str, Array]
    other_plane: "Modes | None" = None  # the side-to-side modes, where both planes are loaded
    site_amplification: Array | None = None  # on soil: the factor from the bedrock spectrum to each mode's own
    correlation: Array | None = None  # [mode, mode]: with attachments, what takes the place of CQC's coefficients
    kinds: Array | None = None  # bending, cross bending (in the other plane), torsion, damper, flap, edge or drivetrain
    # With flexible blades. x runs downwind, y to its left, and z is an elevation.
    blade_points: Array | None = None  # [blade, point, xyz] in m
    blade_shapes: Array | None = None  # [mode, blade, point, xyz]
    tower_shapes: Array | None = None  # [mode, node, x or y]
    # With a running rotor: the quantities that its steady load gives, and their magnitudes in SI.
    steady_names: Array | None = None
    steady_values: Array | None = None

    @property
    def frequencies(self) -> Array:
        return 1 / self.periods

    @property
    def first_bending(self) -> int:
        """The index of the longest mode in which the tower sways in this plane."""
        return int(np.argmax(self.is_bending))

    @property
    def first_frequency(self) -> float:
        """The frequency of the first bending mode, in Hz."""
        return float(self.frequencies[self.first_bending])

    @property
    def is_bending(self) -> Array:
        """True for the modes in which the tower and any dampers sway in this plane."""
        return ~self.torsional if self.kinds is None else np.isin(self.kinds, ("bending", "damper"))

    def count_to_reach(self, mass_ratio: float) -> int:
        """How many modes, from the first, hold this fraction of the mass; all of them if they fall short."""
        reached = np.cumsum(self.effective_mass_ratios) >= mass_ratio
        return int(np.argmax(reached)) + 1 if reached.any() else len(self.periods)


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
