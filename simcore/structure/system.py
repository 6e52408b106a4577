"""The whole linear structure, M ü + C u̇ + K u = f: one or both planes of the chain, and their attachments.

Freedoms are numbered node by node from the lowest, fore-aft before side-to-side. Private freedoms come last.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from simcore.arrays import Array
from simcore.structure.attachments import Attachment
from simcore.structure.chain import Chain
from simcore.structure.eigen import lowest_modes, parted_by_damping, quadratic
from simcore.structure.matrices import ROTATION, TRANSLATION, TWIST, Direction, nacelle_lever
from simcore.structure.plane import Plane

Outputs = dict[Direction, dict[str, Array]]


class Blocks(NamedTuple):
    """Matrices cut up for a solver that runs along the chain. Each array's first axis counts the matrices."""

    diagonal: Array  # [node, freedom, freedom]
    upper: Array  # [element, freedom of node i, freedom of node i + 1]; the lower blocks are their transposes
    to_private: Array  # [private freedom, port]
    to_ports: Array  # [port, private freedom]
    private: Array  # [private freedom, private freedom]


@dataclass(frozen=True, eq=False)
class System:
    planes: tuple[Plane, ...]
    attachments: tuple[Attachment, ...] = ()
    added_damping: csr_array | None = None  # dashpots of a load, which must keep to the structure's own pattern

    @property
    def chain(self) -> Chain:
        return self.planes[0].chain

    @cached_property
    def directions(self) -> tuple[Direction, ...]:
        return tuple(plane.direction for plane in self.planes)

    @cached_property
    def width(self) -> int:
        """The freedoms of one node."""
        return sum(plane.freedoms for plane in self.planes)

    @cached_property
    def size(self) -> int:
        return self.width * self.chain.nodes + sum(len(body.kinds) for body in self.attachments)

    def plane(self, direction: Direction) -> Plane:
        return self.planes[self.directions.index(direction)]

    def index(self, direction: Direction) -> Array:
        """The numbers of one plane's freedoms, [node, freedom]."""
        return self._indices[direction]

    @cached_property
    def _indices(self) -> dict[Direction, Array]:
        numbers = np.arange(self.width * self.chain.nodes).reshape(-1, self.width)
        return dict(zip(self.directions, np.split(numbers, [self.planes[0].freedoms], axis=1), strict=False))

    @cached_property
    def attached(self) -> list[Array]:
        """The numbers of each attachment's freedoms: its node's, then its private ones."""
        starts = accumulate((len(body.kinds) for body in self.attachments), initial=self.width * self.chain.nodes)
        return [
            np.concatenate(
                [*(self.index(way)[body.node] for way in body.directions), start + np.arange(len(body.kinds))]
            )
            for body, start in zip(self.attachments, starts, strict=False)
        ]

    @cached_property
    def ports(self) -> Array:
        """The numbers of the freedoms of the nodes that carry attachments, [node, freedom]."""
        nodes = np.unique([body.node for body in self.attachments]).astype(int)
        return np.add.outer(self.width * nodes, np.arange(self.width))

    @cached_property
    def free(self) -> Array:
        free = np.ones(self.size, dtype=bool)
        for plane in self.planes:
            free[self.index(plane.direction)] = plane.free
        return free

    @cached_property
    def mass(self) -> csr_array:
        return self._assembled("mass")

    @cached_property
    def damping(self) -> csr_array:
        return self._assembled("damping") + (0 if self.added_damping is None else self.added_damping)

    @cached_property
    def stiffness(self) -> csr_array:
        return self._assembled("stiffness")

    @cached_property
    def turning_stiffness(self) -> csr_array:
        """The part of the stiffness that a running rotor adds, which is not symmetric."""
        return self._of_attachments("turning_stiffness")

    @cached_property
    def elastic_stiffness(self) -> csr_array:
        """The rest, which is symmetric and gives the undamped modes."""
        return self.stiffness - self.turning_stiffness

    def _assembled(self, name: str) -> csr_array:
        first, *others = (getattr(plane, name).sparse(self.index(plane.direction), self.size) for plane in self.planes)
        return sum([*others, self._of_attachments(name)] if self.attachments else others, first)

    def _of_attachments(self, name: str) -> csr_array:
        total = csr_array((self.size, self.size))
        for body, index in zip(self.attachments, self.attached, strict=True):
            if (matrix := getattr(body, name)) is not None:
                rows, columns = np.nonzero(matrix)
                total += csr_array((matrix[rows, columns], (index[rows], index[columns])), shape=total.shape)
        return total

    def freedoms_of(self, body: Attachment) -> Array:
        """The numbers of one attachment's freedoms."""
        return self.attached[self.attachments.index(body)]

    def ground_shape(self, direction: Direction) -> Array:
        """A unit rigid translation."""
        shape = np.zeros(self.size)
        shape[self.index(direction)[:, TRANSLATION]] = 1.0
        return shape

    @cached_property
    def parts(self) -> tuple["System", ...]:
        """The systems that move independently: each plane with its attachments, unless one of them joins both."""
        if len(self.planes) == 1 or any(len(body.directions) == 2 for body in self.attachments):
            return (self,)
        return tuple(
            System((plane,), tuple(body for body in self.attachments if way in body.directions))
            for plane, way in zip(self.planes, self.directions, strict=True)
        )

    def part(self, direction: Direction) -> "System":
        return next(part for part in self.parts if direction in part.directions)

    @cached_property
    def modes(self) -> tuple[Array, Array]:
        """Undamped circular frequencies and mass-normalised shapes [mode, freedom], rising within each part."""
        if len(self.parts) > 1:
            omegas = np.concatenate([part.modes[0] for part in self.parts])
            return omegas, np.vstack([self._widened(part) for part in self.parts])
        if not self.attachments:
            return self.planes[0].omegas, self.planes[0].shapes.reshape(-1, self.size)
        count = sum(len(plane.omegas) for plane in self.planes) + sum(len(body.kinds) for body in self.attachments)
        omegas, shapes = lowest_modes(self.mass, self.elastic_stiffness, self.free, count)
        return omegas, parted_by_damping(omegas, shapes, self.damping)

    def _widened(self, part: "System") -> Array:
        """A part's mode shapes on all the freedoms."""
        index = np.zeros(part.size, dtype=int)
        index[part.index(part.directions[0])] = self.index(part.directions[0])
        for body, in_part in zip(part.attachments, part.attached, strict=True):
            index[in_part] = self.freedoms_of(body)
        shapes = np.zeros((len(part.modes[0]), self.size))
        shapes[:, index] = part.modes[1]
        return shapes

    @property
    def damping_ratios(self) -> Array:
        """φᵀCφ / (2ω φᵀMφ), dashpots included."""
        return quadratic(self.damping, self.modes[1]) / (2 * self.modes[0])

    @cached_property
    def gauges(self) -> dict[str, Array]:
        """The attachments' outputs: [per displacement or velocity or acceleration, place, plane, freedom]."""
        gauges: dict[str, Array] = {}
        for body, index in zip(self.attachments, self.attached, strict=True):
            for name, weights in body.gauges.items():
                total = gauges.setdefault(name, np.zeros((*weights.shape[:2], len(self.planes), self.size)))
                for column, direction in enumerate(body.directions):
                    total[:, :, self.directions.index(direction), index] += weights[:, :, column]
        return gauges

    def outputs(self, displacement: Array, velocity: Array, acceleration: Array) -> Outputs:
        """Profiles [..., node], footing and nacelle values, and gauges [..., place] in each plane.

        Displacement and velocity are relative to the ground and acceleration is absolute, each as [..., freedom].
        """
        outputs, motion = {}, (displacement, velocity, acceleration)
        for column, plane in enumerate(self.planes):
            u, v, a = (values[..., self.index(plane.direction)] for values in motion)
            forces, (spring, dashpot) = plane.section_forces(u), plane.footing_reactions
            footing = u[..., 0, :] @ spring.T + v[..., 0, :] @ dashpot.T
            outputs[plane.direction] = {
                "shear": forces[..., TRANSLATION],
                "moment": forces[..., ROTATION],
                **({"torque": forces[..., TWIST]} if plane.freedoms == 3 else {}),
                "displacement": u[..., TRANSLATION],
                "acceleration": a[..., TRANSLATION],
                "nacelle_acceleration": a[..., -1, :] @ nacelle_lever(plane.chain, plane.freedoms),
                "footing_shear": footing[..., TRANSLATION],
                "footing_moment": footing[..., ROTATION],
                **{
                    name: sum(values @ per_unit[:, column].T for values, per_unit in zip(motion, weights, strict=True))
                    for name, weights in self.gauges.items()
                },
            }
        return outputs

    @cached_property
    def blocks(self) -> Blocks:
        """K, C and M, with the rows and columns of held freedoms cleared but for a unit stiffness."""
        width, nodes, ports = self.width, self.chain.nodes, self.ports.ravel()
        private = np.arange(width * nodes, self.size)
        bands, border = np.zeros((3, 2, nodes, width, width)), np.zeros((3, *[len(ports) + len(private)] * 2))
        place = np.full(self.size, -1)
        place[[*ports, *private]] = np.arange(border.shape[1])
        for matrix, band, edge in zip((self.stiffness, self.damping, self.mass), bands, border, strict=True):
            entries = matrix.tocoo()
            is_free = self.free[entries.row] & self.free[entries.col]
            row, column, value = entries.row[is_free], entries.col[is_free], entries.data[is_free]
            node, offset = row // width, column // width - row // width  # An offset of 1 is the block above.
            on = (np.maximum(row, column) < width * nodes) & (offset >= 0)
            band[offset[on], node[on], row[on] % width, column[on] % width] = value[on]
            on = np.maximum(row, column) >= width * nodes
            edge[place[row[on]], place[column[on]]] = value[on]
        bands[0, 0] += ~self.free[: width * nodes].reshape(nodes, width, 1) * np.eye(width)
        count = len(ports)
        edges = border[:, count:, :count], border[:, :count, count:], border[:, count:, count:]
        return Blocks(bands[:, 0], bands[:, 1, :-1], *edges)

    def condensed(self, factors: Array) -> Blocks:
        """a K + b C + c M for each row (a, b, c), with the private freedoms condensed into their nodes' blocks.

        `private` holds its inverse D⁻¹, and `to_private` holds D⁻¹ times its own value.
        """
        diagonal, upper, to_private, to_ports, private = (np.tensordot(factors, part, 1) for part in self.blocks)
        inverse = np.linalg.inv(private)
        relief = (to_ports @ inverse @ to_private).reshape(len(factors), *self.ports.shape, *self.ports.shape)
        diagonal[:, self.ports[:, 0] // self.width] -= np.einsum("knanb->knab", relief)
        return Blocks(diagonal, upper, inverse @ to_private, to_ports, inverse)
