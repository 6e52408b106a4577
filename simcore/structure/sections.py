"""From a tube's stations to the properties of its beam elements."""

from dataclasses import dataclass, fields
from itertools import pairwise
from typing import Self

import numpy as np

from simcore.arrays import Array
from simcore.case.structure.tower import LEAST_METAL_MODULUS, Tower
from simcore.errors import InputError
from simcore.notices import Implausible, warn

# Stations nearer than this part of an element share a node: a sliver of an element only spoils the conditioning.
_SHORTEST_ELEMENT = 0.05


@dataclass(frozen=True, eq=False)
class Sections:
    """Per element, taken at its middle, in SI. Geometry that the case does not give is NaN."""

    diameter: Array
    thickness: Array
    mass_per_length: Array
    inertia_per_length: Array  # about a horizontal axis; the polar inertia is twice this
    bending_stiffness: Array  # fore-aft
    side_bending_stiffness: Array
    shear_stiffness: Array  # infinite for an Euler beam
    torsional_stiffness: Array
    axial_stiffness: Array
    end_area: Array  # [element, lower or upper end], for stresses
    end_section_modulus: Array
    youngs_modulus: Array
    damping_ratio: Array  # of its segment; NaN where damping.ratios holds

    @property
    def is_metal(self) -> Array:
        return self.youngs_modulus > LEAST_METAL_MODULUS

    @property
    def are_all_damped(self) -> bool:
        """Whether the segments leave no element to damping.ratios."""
        return bool(np.isfinite(self.damping_ratio).all())

    @classmethod
    def joined(cls, parts: list[Self]) -> Self:
        return cls(*(np.concatenate([getattr(part, field.name) for part in parts]) for field in fields(cls)))


def tube_properties(diameter: Array, thickness: Array) -> tuple[Array, Array]:
    """Area (m²) and second moment of area (m⁴) of a circular tube of this outer diameter."""
    inner = diameter - 2 * thickness
    return np.pi / 4 * (diameter**2 - inner**2), np.pi / 64 * (diameter**4 - inner**4)


def mesh(tube: Tower, extra: tuple[float, ...] = ()) -> Array:
    """Node elevations: one at each segment's end, station, point mass and `extra`, and otherwise even elements."""
    base, top = tube.elevation[0], tube.elevation[-1]
    gap = _SHORTEST_ELEMENT * (top - base) / max(tube.elements, 40)
    marks = sorted({*tube.elevation, *(point.elevation for point in tube.point_masses), *extra})
    breaks = []
    for low, high in pairwise((base, *tube.boundaries, top)):
        breaks.append(low)
        for at in marks:
            if at - breaks[-1] >= gap and high - at >= gap:
                breaks.append(at)
    lengths = np.diff([*breaks, top])
    counts = np.ones(len(lengths), dtype=int)
    for _ in range(tube.elements - len(lengths)):
        counts[np.argmax(lengths / counts)] += 1
    spans = zip(pairwise([*breaks, top]), counts, strict=True)
    return np.concatenate([np.linspace(low, high, count + 1)[:-1] for (low, high), count in spans] + [[top]])


def tube_sections(tube: Tower, nodes: Array, name: str) -> Sections:
    """Sections of the elements between `nodes`. `name` is the tube's table, for messages."""
    lengths, middles = np.diff(nodes), (nodes[:-1] + nodes[1:]) / 2

    def at(key: str, elevations: Array = middles, otherwise: Array | float = np.nan) -> Array:
        given = getattr(tube, key)
        return np.interp(elevations, tube.elevation, given) if given else np.zeros_like(elevations) + otherwise

    part = np.searchsorted(tube.boundaries, middles)
    modulus, poisson, density = np.array([(p.youngs_modulus, p.poisson, p.density) for p in tube.parts])[part].T
    area, inertia = tube_properties(at("diameter"), at("thickness"))
    mass = at("mass_per_length", otherwise=density * area)
    bending = at("bending_stiffness", otherwise=modulus * inertia)
    if np.isnan(mass).any() or np.isnan(bending).any():
        raise InputError(
            f"{name} has no section. Give diameter and thickness, or mass_per_length and bending_stiffness."
        )
    shear_modulus = modulus / (2 * (1 + poisson))
    shear = at("shear_stiffness", otherwise=np.nan_to_num(shear_modulus * area / 2, nan=np.inf))
    if np.isnan(area).any():  # take it for a thin tube of the given material
        area, inertia = mass / density, bending / modulus
    axial = at("axial_stiffness", otherwise=modulus * area)
    if tube.mass is not None:
        bare = float(mass @ lengths)
        mass = mass * (tube.mass / bare)
        if not 0.4 < tube.mass / bare < 2.5:
            hint = "It looks like tonnes; masses are in kg." if tube.mass < bare / 100 else "Check it and the walls."
            warn(Implausible(f"{name}.mass is {tube.mass:g} kg, but the sections alone weigh {bare:,.0f} kg. {hint}"))
    # Just inside each end, so that a step gives each element its own side.
    ends = middles[:, None] + lengths[:, None] * np.array([-0.5, 0.5]) * (1 - 1e-9)
    end_area, end_inertia = tube_properties(at("diameter", ends), at("thickness", ends))
    return Sections(
        diameter=at("diameter"),
        thickness=at("thickness"),
        mass_per_length=mass,
        inertia_per_length=mass * inertia / area,
        bending_stiffness=bending,
        side_bending_stiffness=at("side_bending_stiffness", otherwise=bending),
        shear_stiffness=np.full_like(shear, np.inf) if tube.element == "euler" else shear,
        torsional_stiffness=at("torsional_stiffness", otherwise=bending / (1 + poisson)),
        axial_stiffness=axial,
        end_area=end_area,
        end_section_modulus=2 * end_inertia / at("diameter", ends),
        youngs_modulus=modulus,
        damping_ratio=np.array(tube.segment_damping, dtype=float)[part],
    )
