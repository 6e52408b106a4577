"""A linear structure as complex modes, with its outputs as numbered columns."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from simcore.arrays import Array
from simcore.structure.quantities import named_quantities, places
from simcore.structure.system import Outputs, System

Key = str | tuple[str, int]  # a quantity, or a profile at a node

_LEAST_DECAY = 1e-4  # 1/s; it keeps an undamped resonance finite


class Columns:
    """Numbers every output of a system. `of[name]` holds the numbers [place, plane]."""

    def __init__(self, system: System) -> None:
        self.system, still = system, np.zeros(system.size)
        self.of: dict[str, Array] = {}
        self.count = 0
        for name, values in system.outputs(still, still, still)[system.directions[-1]].items():
            self.of[name] = self.count + np.arange(values.size * len(system.planes)).reshape(values.size, -1)
            self.count += self.of[name].size

    def flat(self, outputs: Outputs) -> Array:
        """[case, column] from the outputs of any of the planes, with zeros for the others."""
        cases = len(next(iter(outputs.values()))["moment"])
        flat = np.zeros((cases, self.count))
        for direction, plane in outputs.items():
            for name, values in plane.items():
                flat[:, self.of[name][:, self.system.directions.index(direction)]] = values.reshape(cases, -1)
        return flat

    def per_motion(self, part: System, shapes: Array) -> Array:
        """[displacement or velocity or acceleration, shape, column] for shapes of a part of the system."""
        motions = np.kron(np.eye(3)[:, :, None], shapes)
        return self.flat(part.outputs(*motions)).reshape(3, len(shapes), -1)

    def named(self, outputs: Mapping[str, Array]) -> dict[str, Array]:
        """The columns [place, component] of each named quantity, from those of the outputs."""
        found = named_quantities(self.system.planes[-1], {name: numbers.T for name, numbers in outputs.items()})
        return {name: np.atleast_2d(numbers.T) for name, numbers in found.items()}

    def along_the_height(self, outputs: Mapping[str, Array], most: int) -> dict[Key, Array]:
        """The same by (name, node), at about `most` nodes at the most. The named places are among them."""
        count = self.system.chain.nodes
        named = [node % count for node, _ in places(self.system.planes[-1]).values()]
        nodes = np.union1d(np.linspace(0, count - 1, min(most, count)).round().astype(int), named)
        return {(name, int(node)): numbers[node, None] for name, numbers in outputs.items() for node in nodes}


def renumbered(wanted: Mapping[Key, Array]) -> tuple[Array, dict[Key, Array]]:
    """The columns that are wanted, and the same keys with their places among those."""
    used = np.unique(np.concatenate([numbers.ravel() for numbers in wanted.values()]))
    return used, {key: np.searchsorted(used, numbers) for key, numbers in wanted.items()}


def profile_lines(values: Mapping[Key, float], elevation: Array) -> dict[str, Array]:
    """Values by (name, node) as lines over all the nodes."""
    by_name: dict[str, list[tuple[int, float]]] = {}
    for key, value in values.items():
        if isinstance(key, tuple):
            by_name.setdefault(key[0], []).append((key[1], value))
    return {
        name: np.interp(elevation, elevation[[node for node, _ in pairs]], [value for _, value in pairs])
        for name, pairs in by_name.items()
    }


@dataclass(frozen=True, eq=False)
class ComplexModes:
    """Under loads f exp(st), the amounts of the `shapes` are Σₖ vectorsₖ (amountsₖ · f)/(1 − s lagsₖ)."""

    shapes: Array  # [shape, freedom]
    lags: Array  # 1/λ, with both of each conjugate pair; near zero for a shape without mass
    vectors: Array  # [pole, shape]
    amounts: Array  # [pole, freedom]

    @classmethod
    def of(cls, system: System, shapes: Array, added_damping: Array | float = 0.0) -> "ComplexModes":
        """In the space of these `shapes`, between which a load may add a damping matrix."""
        count, scale = len(shapes), 10 * system.modes[0][0]
        flexibility = np.linalg.inv(shapes @ (system.stiffness @ shapes.T))
        mass = flexibility @ shapes @ (system.mass @ shapes.T)
        damping = flexibility @ (shapes @ (system.damping @ shapes.T) + added_damping) + 2 * _LEAST_DECAY * mass
        lags, vectors = np.linalg.eig(np.block([[-damping, -scale * mass], [np.eye(count) / scale, 0 * mass]]))
        amounts = np.linalg.inv(vectors)[:, :count] @ (flexibility @ shapes)
        return cls(shapes, np.where(lags == 0, -1e-30, lags).astype(complex), vectors[:count].T, amounts)

    @property
    def poles(self) -> Array:
        return 1 / self.lags

    def residues(self, per_motion: Array, chosen: Array | slice) -> Array:
        """r [chosen pole, column], where near a pole λ an output is r (amounts · f)/(s − λ)."""
        poles = self.poles[chosen, None]
        displacement, velocity, acceleration = self.vectors[chosen] @ per_motion
        return -poles * (displacement + poles * (velocity + poles * acceleration))


def lowest_shapes(system: System, highest: float) -> Array:
    """The undamped modes up to `highest` rad/s, and at least three for each plane, each of unit strain energy."""
    omegas, shapes = system.modes
    kept = omegas <= max(highest, 1.001 * np.sort(omegas)[: 3 * len(system.planes)][-1])
    return shapes[kept] / omegas[kept, None]


def with_deflections(system: System, shapes: Array, deflections: Array) -> Array:
    """Add what `shapes` of unit strain energy do not hold of these deflections."""
    stiffness = system.elastic_stiffness
    energies = np.sum(deflections * (stiffness @ deflections.T).T, axis=1)
    rest = deflections[energies > 0] / np.sqrt(energies[energies > 0, None])
    for _ in range(2):
        rest = rest - (shapes @ (stiffness @ rest.T)).T @ shapes
    left, mixtures = np.linalg.eigh(rest @ (stiffness @ rest.T))
    kept = left > 1e-9
    return np.vstack((shapes, (mixtures[:, kept] / np.sqrt(left[kept])).T @ rest))
