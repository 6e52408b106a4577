"""A monopile's tube and mesh, and the springs on its embedded nodes."""

from dataclasses import dataclass, fields, replace
from itertools import pairwise
from typing import Self

import numpy as np

from simcore.arrays import Array
from simcore.case.model import Case, needed
from simcore.case.structure.foundation import Monopile
from simcore.case.structure.p_y import layer_bottoms
from simcore.case.structure.tower import Tower
from simcore.errors import InputError
from simcore.soil.column import Column
from simcore.structure.chain import Chain, Supports, marked_elevations
from simcore.structure.sections import mesh

_SLIVER = 0.2  # of a sublayer: a boundary this near the tip or a station gets no node of its own
_TOLERANCE = 1e-3  # m


@dataclass(frozen=True, eq=False)
class Shaft:
    """The embedded part of a pile, from the seabed down."""

    depths: Array  # [node]
    diameter: Array  # [element]
    bending_stiffness: Array

    @classmethod
    def of(cls, chain: Chain) -> Self:
        below = slice(chain.ground - 1, None, -1)
        depths = np.abs(chain.elevation[chain.ground :: -1])
        return cls(depths, chain.sections.diameter[below], chain.sections.bending_stiffness[below])

    @property
    def radii(self) -> Array:
        """At each node."""
        return (np.append(self.diameter[0], self.diameter) + np.append(self.diameter, self.diameter[-1])) / 4


@dataclass(frozen=True, eq=False)
class Springs:
    """Per node from the seabed down: horizontal (a), shear to the next node (b, 0 at the tip) and rotational (r)."""

    ka: Array
    ca: Array
    kb: Array
    cb: Array
    kr: Array
    cr: Array

    @classmethod
    def horizontal(cls, ka: Array, ca: Array) -> Self:
        return cls(ka, ca, *np.zeros((4, len(ka))))

    def switched(self, shear: bool, rotational: bool) -> Self:
        return replace(self, kb=self.kb * shear, cb=self.cb * shear, kr=self.kr * rotational, cr=self.cr * rotational)

    def columns(self) -> dict[str, Array]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def on(self, chain: Chain) -> Supports:
        supports, count = Supports.none(chain.nodes), len(self.ka)
        supports.stiffness[:count] = np.stack((self.ka, self.kr), axis=1)[::-1]
        supports.damping[:count] = np.stack((self.ca, self.cr), axis=1)[::-1]
        supports.link_stiffness[: count - 1], supports.link_damping[: count - 1] = self.kb[-2::-1], self.cb[-2::-1]
        return supports

    def driving_forces(self, displacement: Array, velocity: Array) -> Array:
        """K u + C v of the free field [sample, node, plane]: the load of the Penzien model (Kawamoto, Eq. 22)."""
        ka, ca, kb, cb = np.array([self.ka, self.ca, self.kb, self.cb], displacement.dtype)[..., None]
        forces = ka * displacement + ca * velocity
        if kb.any() or cb.any():
            shear = kb[:-1] * np.diff(displacement, axis=1) + cb[:-1] * np.diff(velocity, axis=1)
            forces[:, :-1] -= shear
            forces[:, 1:] += shear
        return forces


def pile_member(case: Case, pile: Monopile, column: Column | None, refinement: int = 1) -> tuple[Tower, Array]:
    """The pile as a tube, and its node elevations. Below the seabed they follow the sublayers and any p-y layers.

    With p-y springs, the embedded elements are `refinement` times shorter than usual.
    """
    name, above = ("substructure", case.substructure) if case.substructure else ("tower", needed(case.tower, "[tower]"))
    top = needed(above.resolved.elevation or None, f"{name}.elevation")[0]
    if top < -_TOLERANCE:
        raise InputError(f"{name}.elevation starts at {top:g} m, below the seabed, where the pile is. Start it at 0.")
    if column is not None and pile.embedment > column.depth + 1e-9:
        raise InputError(
            f"foundation.embedment is {pile.embedment:g} m, but the soil profile ends at {column.depth:g} m. "
            "Add layers down to the pile's tip or below; they may be of rock."
        )
    top = top if top > _TOLERANCE else 0.0
    tube = _tube(pile, -pile.embedment, top)
    marks = [*tube.elevation, *(point.elevation for point in pile.point_masses)]
    depths = _embedded_depths(pile, column, [-at for at in marks if at < 0])
    if pile.springs == "p-y":
        longest = max(min(1.0, min(tube.diameter) / 2, pile.embedment / 25), pile.embedment / 200)
        depths = _subdivided(depths, longest / refinement)
    nodes = 0.0 - depths[::-1]
    if top > 0:
        exposed = tube.model_copy(update={"elevation": (0.0, top), "point_masses": ()})
        nodes = np.append(nodes, mesh(exposed, (*marks, *marked_elevations(case)))[1:])
    return tube, nodes


def _subdivided(depths: Array, longest: float) -> Array:
    pieces = [np.linspace(a, b, 1 + int(np.ceil((b - a) / longest - 1e-3)))[1:] for a, b in pairwise(depths)]
    return np.concatenate((depths[:1], *pieces))


def _tube(pile: Monopile, tip: float, top: float) -> Tower:
    stations = np.array(pile.elevation or (tip, top))
    if stations[-1] < top - _TOLERANCE:
        raise InputError(
            f"foundation.elevation ends at {stations[-1]:g} m, but the pile reaches up to {top:g} m. Add that station."
        )
    inside = (stations > tip + _TOLERANCE) & (stations < top - _TOLERANCE)

    def along(values: tuple[float, ...]) -> list[float]:
        given = np.broadcast_to(values, stations.shape)
        low, high = np.interp([tip + 1e-9, top - 1e-9], stations, given).round(7).tolist()
        return [low, *given[inside].tolist(), high]

    shared = {
        name: getattr(pile, name)
        for name in ("point_masses", "elements", "element", "youngs_modulus", "poisson", "density")
    }
    section = {"diameter": along(pile.diameter), "thickness": along(pile.thickness)}
    try:
        return Tower.from_dict({"elevation": [tip, *stations[inside].tolist(), top], **section, **shared})
    except InputError as error:
        raise InputError(f"foundation: {error.message}") from None


def _embedded_depths(pile: Monopile, column: Column | None, stations: list[float]) -> Array:
    table, length = pile.table, pile.embedment
    if table is not None and table.depth[-1] > length + _TOLERANCE and table.ka:
        raise InputError(f"foundation.table has a spring at {table.depth[-1]:g} m, below the pile's tip. Remove it.")
    even = np.linspace(0, length, int(np.clip(np.ceil(length), 10, 200)) + 1)
    grid = even if column is None else column.boundaries
    spacing = min(float(np.diff(grid).max()), length / 4)
    depths = [0.0, length]
    if pile.springs == "p-y":  # its elements are subdivided afterwards
        stations, grid = [pile.scour or 0.0, *layer_bottoms(pile.p_y), *stations], even[:0] if column is None else grid
    for candidates, gap in (
        (table.depth if table else (), _TOLERANCE),
        (stations, spacing / 20),
        (grid, _SLIVER * spacing),
    ):
        for depth in candidates:
            if depth < length and np.abs(np.subtract(depths, depth)).min() > gap:
                depths.append(float(depth))
    return np.sort(depths)
