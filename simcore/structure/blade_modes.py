"""One blade as a straight Euler beam with lumped masses, clamped at its root, without stretch or torsion.

A section's two axes are p, in the rotor's plane against the rotation, and q, out of that plane and downwind.
"""

from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise

import numpy as np
from scipy.linalg import eigh

from simcore.arrays import Array
from simcore.case.model import needed
from simcore.case.structure.blade import HUB_SHARE, Blade
from simcore.case.structure.rotor import Rotor
from simcore.errors import InputError

MODE_COUNT = 10  # six leave errors of up to 13% in the tower's peaks, and ten under 3%
_FEWEST_ELEMENTS = 30
_TIP_TOLERANCE = 0.03

# The generic blade at each tenth of its length: rounded geometric means of the NREL 5 MW and IEA 15 MW blades.
_GENERIC_MASS = np.array([3.7, 2.1, 1.27, 1.0, 0.92, 0.8, 0.65, 0.47, 0.3, 0.16, 0.03])
_GENERIC_FLAP = np.array([9.8, 3.6, 1.7, 1.0, 0.64, 0.35, 0.17, 0.076, 0.032, 0.012, 0.0003])
_GENERIC_EDGE = np.array([4.7, 2.35, 1.47, 1.0, 0.79, 0.58, 0.35, 0.16, 0.067, 0.028, 0.0016])
_GENERIC_TWIST = np.array([14.5, 13.4, 10.8, 7.9, 5.8, 4.1, 2.6, 1.4, 0.0, -0.6, -0.6])


@dataclass(frozen=True, eq=False)
class BladeModes:
    radius: Array  # [node], m from the rotor's apex, root first
    mass: Array  # [node], kg
    omegas: Array  # [mode], at rest
    shapes: Array  # [node, p or q, mode], mass-normalised
    kinds: tuple[str, ...]  # flap or edge

    def at(self, radius: Array) -> Array:
        """The shapes at these radii, [radius, p or q, mode]."""
        columns = [np.interp(radius, self.radius, column) for column in self.shapes.reshape(len(self.radius), -1).T]
        return np.stack(columns, axis=-1).reshape(len(radius), 2, -1)

    def centrifugal_stiffness(self) -> Array:
        """∫ T φⱼ′·φₗ′ dr per (rad/s)² of rotor speed, with the tension T(r) = ∫ m r dr outboard; [mode, mode]."""
        tension, rise = np.cumsum((self.mass * self.radius)[::-1])[::-1][1:], np.diff(self.shapes, axis=0)
        return np.einsum("e,eaj,eal->jl", tension / np.diff(self.radius), rise, rise)


def blade_modes(rotor: Rotor, pitch_degrees: float = 0.0) -> BladeModes:
    """The lowest modes of the rotor's blade, turned towards feather by the pitch."""
    remedy = (
        "Flexible blades need their mass and stiffness. Name a turbine.file that holds them, give blade = "
        '"TABLE.csv", or scale a generic one: blade = { length = 61.5, mass = 17700.0, flap_frequency = 0.68, '
        "edge_frequency = 1.09 }."
    )
    blade = needed(rotor.blade, "turbine.rotor.blade", remedy)
    if blade.length is not None:
        hub = rotor.radius[-1] - blade.length if rotor.radius else HUB_SHARE * blade.length
        if not 0 <= hub <= 0.3 * blade.length:
            raise InputError(
                f"turbine.rotor.blade.length is {blade.length:g} m, but turbine.rotor.radius ends at "
                f"{rotor.radius[-1]:g} m. Give the tip's radius less the hub's."
            )
        modes = _generic_modes(blade, hub)
    elif rotor.radius and abs(blade.radius[-1] / rotor.radius[-1] - 1) > _TIP_TOLERANCE:
        raise InputError(
            f"turbine.rotor.blade.radius ends at {blade.radius[-1]:g} m, but turbine.rotor.radius at "
            f"{rotor.radius[-1]:g} m. Give both in m from the rotor centre, for the same blade."
        )
    else:
        modes = _modes_of(blade)
    return replace(modes, shapes=_principal_axes(np.radians(pitch_degrees)).T @ modes.shapes)


def _principal_axes(angle: Array | float) -> Array:
    """[..., edge or flap, p or q] of a section that is turned towards feather by this angle in rad."""
    cos, sin = np.cos(angle), np.sin(angle)
    return np.moveaxis(np.array([[cos, sin], [-sin, cos]]), (0, 1), (-2, -1))


def subdivided(stations: Array, longest: float) -> Array:
    """The distinct stations, with each interval cut into equal parts that are no longer than `longest`."""
    distinct = np.unique(stations)
    parts = [np.linspace(a, b, int(np.ceil((b - a) / longest)), endpoint=False) for a, b in pairwise(distinct)]
    return np.append(np.concatenate(parts), distinct[-1])


@lru_cache(maxsize=32)
def _modes_of(blade: Blade) -> BladeModes:
    """From the flexibility Gᵢⱼ = ∫ (rᵢ − r)(rⱼ − r)/EI dr, which stays well conditioned however short an element is."""
    radius = subdivided(np.array(blade.radius), (blade.radius[-1] - blade.radius[0]) / _FEWEST_ELEMENTS)
    lengths, middles = np.diff(radius), (radius[:-1] + radius[1:]) / 2
    density, edge, flap, twist = (
        np.interp(middles, blade.radius, values or np.zeros(len(blade.radius)))
        for values in (blade.mass_per_length, blade.edge_stiffness, blade.flap_stiffness, blade.twist_degrees)
    )
    mass = np.convolve(density * lengths, [0.5, 0.5])
    mass[-1] += blade.tip_mass
    # Two Gauss points an element make the integral exact.
    points = middles + np.outer([-1, 1], lengths / np.sqrt(12))
    arms = np.maximum(radius[:, None, None] - points, 0.0) * np.sqrt(lengths / 2)  # [node, point, element]
    compliance = _principal_axes(np.radians(twist)) / np.sqrt(np.column_stack((edge, flap)))[..., None]
    curvatures = np.einsum("nge,eka->nakge", arms, compliance).reshape(2 * len(radius), -1)
    weighted = np.sqrt(np.repeat(mass, 2))[:, None] * curvatures
    size = len(weighted)
    values, vectors = (x[..., ::-1] for x in eigh(weighted @ weighted.T, subset_by_index=(size - MODE_COUNT, size - 1)))
    strains = weighted.T @ vectors / values
    edge_energy, flap_energy = (strains**2).reshape(2, -1, MODE_COUNT).sum(axis=1)
    shapes = (curvatures @ strains).reshape(len(radius), 2, MODE_COUNT)
    return BladeModes(radius, mass, values**-0.5, shapes, tuple(np.where(edge_energy > flap_energy, "edge", "flap")))


@lru_cache(maxsize=32)
def _generic_modes(blade: Blade, hub_radius: float) -> BladeModes:
    """Twist couples flap with edge, so the two stiffnesses are scaled in turn until both frequencies fit."""
    radius = hub_radius + np.linspace(0.0, needed(blade.length, "length"), len(_GENERIC_MASS))
    density = _GENERIC_MASS * needed(blade.mass, "mass") / np.trapezoid(_GENERIC_MASS, radius)
    wanted = 2 * np.pi * np.array([blade.flap_frequency, blade.edge_frequency], dtype=float)
    scales = wanted**2 * density.mean() * np.ptp(radius) ** 4 / 100
    for _ in range(50):
        modes = _modes_of(
            Blade(
                radius=radius.tolist(),
                mass_per_length=density.tolist(),
                flap_stiffness=(scales[0] * _GENERIC_FLAP).tolist(),
                edge_stiffness=(scales[1] * _GENERIC_EDGE).tolist(),
                twist_degrees=_GENERIC_TWIST.tolist(),
                tip_mass=blade.tip_mass,
            )
        )
        misses = wanted / modes.omegas[[modes.kinds.index("flap"), modes.kinds.index("edge")]]
        if np.abs(misses - 1).max() < 1e-5:
            return modes
        scales = scales * misses**2
    raise InputError("turbine.rotor.blade: no generic blade has these two frequencies. Give the blade's stations.")
