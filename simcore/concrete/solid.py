"""A meshed body, moved towards equilibrium by explicit dynamic relaxation.

Masses are fictitious, in proportion to stiffness, so that the stable time step is 1 and time counts steps.
"""

from dataclasses import dataclass

import numpy as np

from simcore.arrays import Array
from simcore.concrete.cracking import concrete_stress, elastic_stress, fresh_points, stays_linear
from simcore.concrete.grid import Mesh
from simcore.concrete.hexahedron import (
    build_elements,
    displacement_gradient,
    element_modes,
    stiffness_bounds,
    strain_of,
    subtract_resistance,
)
from simcore.concrete.laws import Concrete
from simcore.concrete.plate import LINK, apply_links, balanced_lift, stretch_links
from simcore.numerics.compiled import inlined, kernel

STEEL_MODULUS, STEEL_POISSON = 205e9, 0.3
MASS_PER_STIFFNESS = 0.3  # Central differences are stable above 1/4.
LEAST_HOURGLASS = 1e-4  # A fully cracked element keeps this share of its hourglass stiffness.


@dataclass(frozen=True, eq=False)
class Snapshot:
    """The state of every node and element. Tensors are ordered xx, yy, zz, yz, zx, xy."""

    displacement: Array
    strain: Array
    stress: Array
    crack_width: Array  # of each element's widest crack
    crack_normal: Array
    crushed: Array  # past the peak of the compression law
    links: Array


class Solid:
    """Concrete, with elastic `steel` elements, `fixed` (nodes, 3) directions and `links` to a rigid plate.

    Set `loads` for nodal forces, `rollers` for the unit normal of any node that slides on a skew plane, and
    `plate_weight` to let the plate rise until the links carry that force.
    """

    def __init__(
        self, mesh: Mesh, concrete: Concrete, fixed: Array, links: Array | None = None, steel: Array | None = None
    ) -> None:
        self.mesh, self.concrete = mesh, concrete
        self.links = np.zeros(0, LINK) if links is None else links
        self.steel = np.zeros(len(mesh.cells), dtype=bool) if steel is None else steel
        modulus = np.where(self.steel, STEEL_MODULUS, concrete.modulus)
        self.elements = build_elements(
            mesh.nodes, mesh.cells, modulus, np.where(self.steel, STEEL_POISSON, concrete.poisson)
        )
        diagonal = np.sqrt((1 / (self.elements["across"] ** 2).sum(axis=2)).sum(axis=1))
        brittle = np.sqrt(0.5 * concrete.modulus * concrete.fracture_energy / diagonal)  # below any band's strength
        self.elements["strength"] = np.where(self.steel, np.inf, np.minimum(concrete.tensile_strength, brittle))
        self.points = fresh_points(len(mesh.cells))
        springs = self.to_nodes(stiffness_bounds(self.elements))
        springs += np.bincount(self.links["node"], self.links["stiffness"], len(springs))
        self.mass = MASS_PER_STIFFNESS * springs
        self._mobility = ~fixed / self.mass[:, None]
        self.displacement, self.velocity, self.loads, self.rollers, self.unbalanced = np.zeros((5, len(springs), 3))
        self.plate_weight: float | None = None
        self.shear_per_load = 0.0
        self.plate_motion = self.lift = self.load = 0.0
        self.steps = 0
        self._fields = np.zeros((len(mesh.cells), 2, 6))

    def to_nodes(self, values: Array) -> Array:
        """The sum at each node of a value per element corner."""
        return np.bincount(self.mesh.cells.ravel(), np.repeat(values, 8), len(self.mesh.nodes))

    def advance(self, steps: int, damping: float, rate: float = 0.0) -> None:
        """Move the plate by `rate` in each step. `damping` is the share of velocity lost in a step."""
        weight = np.nan if self.plate_weight is None else self.plate_weight
        body = (self.elements, self.points, Concrete(*map(float, self.concrete)), self._fields)
        nodes = (self.displacement, self.velocity, self.loads, self.rollers, self._mobility, self.unbalanced)
        plate = (self.plate_motion, self.lift, float(rate), float(weight), float(self.shear_per_load))
        self.plate_motion, self.lift, self.load = _advance(steps, float(damping), *body, *nodes, self.links, *plate)
        self.steps += steps

    @property
    def kinetic_energy(self) -> float:
        return float(np.einsum("n,nk,nk->", self.mass, self.velocity, self.velocity)) / 2

    @property
    def strain_energy(self) -> float:
        """What the elements would give back on unloading along their secants; the links are left out."""
        products = self._fields[:, 0] * self._fields[:, 1]
        return float(self.elements["volume"] @ products @ [1, 1, 1, 2, 2, 2]) / 2

    def snapshot(self) -> Snapshot:
        widths = self.points["crack_strain"] * self.points["band"]
        widest = np.arange(len(widths)), widths.argmax(axis=1)
        strain, stress = self._fields.transpose(1, 0, 2).copy()
        normal = self.points["axes"][widest] * (widths[widest] > 0)[:, None]
        crushed = self.points["crush"].max(axis=1) > 1
        return Snapshot(self.displacement.copy(), strain, stress, widths[widest], normal, crushed, self.links.copy())


@inlined
def _resist(
    elements: Array, points: Array, concrete: Concrete, u: Array, force: Array, fields: Array, keep: bool
) -> None:
    for index in range(len(elements)):
        element, point = elements[index], points[index]
        modes = element_modes(element, u)
        gradient = displacement_gradient(element, modes)
        strain = strain_of(gradient)
        stress, share = elastic_stress(strain, element.lame, element.shear), 1.0
        if element.strength < np.inf and (point.nonlinear or not stays_linear(stress, element.strength, concrete)):
            stress = concrete_stress(strain, stress, point, element, concrete)
            share = max(point.integrity, LEAST_HOURGLASS)
        subtract_resistance(element, modes, gradient, stress, share, force)
        if keep:
            for k in range(6):
                fields[index, 0, k], fields[index, 1, k] = strain[k], stress[k]


@kernel
def _advance(
    steps: int,
    damping: float,
    elements: Array,
    points: Array,
    concrete: Concrete,
    fields: Array,
    u: Array,
    v: Array,
    loads: Array,
    rollers: Array,
    mobility: Array,
    force: Array,
    links: Array,
    plate_motion: float,
    lift: float,
    rate: float,
    weight: float,
    shear_per_load: float,
) -> tuple[float, float, float]:
    load = 0.0
    for step in range(steps):
        for node in range(len(u)):
            reaction = force[node, 0] * rollers[node, 0] + force[node, 1] * rollers[node, 1]
            reaction += force[node, 2] * rollers[node, 2]
            for k in range(3):
                unbalanced = force[node, k] - reaction * rollers[node, k]
                v[node, k] = (1 - damping) * v[node, k] + mobility[node, k] * unbalanced
                u[node, k] += v[node, k]
                force[node, k] = loads[node, k]
        plate_motion += rate
        if not np.isnan(weight):
            lift = balanced_lift(links, u, lift, plate_motion, weight)
        stretch_links(links, u, lift, plate_motion, True)
        load = apply_links(links, shear_per_load, force)
        _resist(elements, points, concrete, u, force, fields, step == steps - 1)
    return plate_motion, lift, load
