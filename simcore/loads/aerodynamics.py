"""The tower, nacelle and blades as strips that each feel a quasi-steady force.

Axes turn with the nacelle: x runs level towards the rotor's lee, y to its left, z up. A strip feels only the flow
(p, q) in its own cross-section. Its force is quadratic in that flow, so one table round the diamond |p| + |q| = 1
holds all of it, and looking it up needs neither an angle nor a root.
"""

from dataclasses import dataclass, fields
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from simcore.arrays import Array
from simcore.case.model import Case, needed
from simcore.case.structure.foundation import Monopile
from simcore.case.structure.rotor import Nacelle, Rotor
from simcore.case.structure.tower import Tower
from simcore.case.structure.turbine import Turbine
from simcore.errors import InputError
from simcore.loads.airfoils import blade_coefficients, blade_polars
from simcore.structure.rotor_geometry import blade_axes, blade_points, parked_azimuths, parked_pitch

QUADRANT_CELLS = 360
TUBE_DRAG = 0.6  # where the case gives none
_SLICES = 12  # Each strip is the sum of this many slices.

_PLACES = np.linspace(0, 4, 4 * QUADRANT_CELLS + 1)
_Q = np.where(_PLACES <= 2, _PLACES - 1, 3 - _PLACES)
_P = np.where(_PLACES <= 2, 1, -1) * (1 - np.abs(_Q))
_DRAG_FORCE = np.hypot(_P, _Q)[:, None] * np.column_stack((_P, _Q))  # |w| w
_LIFT_FORCE = np.hypot(_P, _Q)[:, None] * np.column_stack((-_Q, _P))
INFLOW_DEGREES = np.degrees(np.arctan2(_Q, _P))  # at each place round the diamond
_HORIZONTAL = np.eye(3)[:2]


@dataclass(frozen=True, eq=False)
class Strips:
    """The hub comes first, then the blades, then the tube from the lowest strip up."""

    position: Array  # [strip, xyz] in m, with z an elevation
    axes: Array  # [strip, p or q, xyz]
    table: Array  # [strip, place round the diamond, p or q]: N per (m/s)²
    span: Array  # [strip, 2]: the elevations between which a strip of the tube lies; NaN on the rotor and nacelle
    radius: Array  # [strip]: m from the rotor centre, blade after blade; NaN off the blades

    def __len__(self) -> int:
        return len(self.position)

    @property
    def on_tube(self) -> Array:
        return ~np.isnan(self.span[:, 0])

    @property
    def on_blade(self) -> Array:
        return ~np.isnan(self.radius)

    def force(self, flow: Array) -> Array:
        """Force (N) for a relative flow (m/s), both as [..., strip, p or q]."""
        p, q = flow[..., 0], flow[..., 1]
        size = np.abs(p) + np.abs(q) + 1e-30
        place = QUADRANT_CELLS * np.where(p >= 0, 1 + q / size, 3 - q / size)
        cell, strip = np.minimum(place.astype(int), 4 * QUADRANT_CELLS - 1), np.arange(len(self))
        low, high = self.table[strip, cell], self.table[strip, cell + 1]
        return size[..., None] ** 2 * (low + (place - cell)[..., None] * (high - low))

    def slopes(self, flow: Array, step: Array) -> Array:
        """∂force/∂flow as [..., strip, force axis, flow axis], over ± `step` (m/s at each strip)."""
        nudges = [step[:, None] * axis for axis in np.eye(2)]
        changes = [self.force(flow + nudge) - self.force(flow - nudge) for nudge in nudges]
        return np.stack(changes, axis=-1) / (2 * step[:, None, None])


class Outline(NamedTuple):
    """What the wind needs to know of the support structure. Lengths are elevations in m."""

    stations: tuple[float, ...]
    drag_widths: tuple[float, ...]  # drag coefficient × diameter
    surface: float
    hub: float


def checked_rotor(turbine: Turbine) -> Rotor:
    example = "rotor = { radius = [1.5, 40.0], chord = [3.0, 0.8], drag = 1.3 }"
    rotor = needed(turbine.rotor, "turbine.rotor", f"Wind needs the blades; add them under [turbine], as in {example}.")
    for name in ("radius", "chord"):
        needed(getattr(rotor, name) or None, f"turbine.rotor.{name}", f"Give it in m at each station, as in {example}.")
    if rotor.drag is None and not blade_polars(rotor):
        raise InputError(
            'turbine.rotor has no lift or drag. Add polar = "FILE" (AeroDyn, windIO or CSV), polars along the blade, '
            "polar = { max_drag = 1.4 } for a generic airfoil, or a constant drag."
        )
    return rotor


def outline_of(case: Case) -> Outline:
    """The tower, with the substructure and the pile where they stand clear of the ground and the water."""
    tower, pile, surface = needed(case.tower, "[tower]").resolved, case.foundation, case.foundation.water_depth
    top = needed(tower.elevation or None, "tower.elevation")[-1]
    tower_drag = TUBE_DRAG if tower.drag is None else tower.drag
    elevations, widths = list[float](), list[float]()
    for name, tube in case.tubes.items():
        if tube.elevation and tube.elevation[-1] > surface:
            elevations += tube.elevation
            widths += [(tower_drag if tube.drag is None else tube.drag) * value for value in tube_diameters(tube, name)]
    if isinstance(pile, Monopile) and elevations and elevations[0] > surface:
        places = np.linspace(surface, elevations[0], _SLICES)
        stations = pile.elevation if len(pile.diameter) > 1 else (0.0,)
        widths = [*(tower_drag * np.interp(places, stations, pile.diameter)).tolist(), *widths]
        elevations = [*places.tolist(), *elevations]
    return Outline(tuple(elevations), tuple(widths), surface, needed(case.turbine, "[turbine]").hub_height or top)


def tube_diameters(tube: Tower, name: str) -> list[float]:
    """As given, or else those of a thin tube with the given stiffness and mass: D = √(8 ρ EI/(E m))."""
    if not tube.diameter and tube.bending_stiffness and tube.mass_per_length:
        ratio = np.divide(tube.bending_stiffness, tube.mass_per_length)
        return np.sqrt(8 * tube.density / tube.youngs_modulus * ratio).tolist()
    return list(needed(tube.diameter or None, f"{name}.diameter", "Wind needs it: give it in m at each station."))


def build_strips(
    turbine: Turbine, outline: Outline, air_density: float, tower_strips: int, blade_strips: int
) -> Strips:
    rotor, hub, surface = checked_rotor(turbine), outline.hub, outline.surface
    if rotor.radius[-1] >= hub - surface:
        raise InputError(
            f"turbine.rotor.radius reaches {rotor.radius[-1]:g} m, but the hub is {hub - surface:g} m above the "
            "ground or sea. Give radii, not diameters, in metres."
        )
    blades = _blades(rotor, 0.0 if rotor.drag is not None else parked_pitch(turbine, rotor), hub, blade_strips)
    strips = _joined(air_density, _nacelle(turbine.nacelle, hub), blades, _tube(outline, tower_strips))
    if not strips.table.any():
        raise InputError("every drag and lift is zero, so the wind gives no load. Set tower.drag or the rotor's.")
    return strips


def strips_without_blades(turbine: Turbine, outline: Outline, air_density: float, tower_strips: int) -> Strips:
    return _joined(air_density, _nacelle(turbine.nacelle, outline.hub), _tube(outline, tower_strips))


def _joined(air_density: float, *parts: Strips) -> Strips:
    joined = {field.name: np.concatenate([getattr(part, field.name) for part in parts]) for field in fields(Strips)}
    return Strips(**joined | {"table": air_density / 2 * joined["table"]})


def section_forces(lift: Array, drag: Array) -> Array:
    """One strip's table [place round the diamond, p or q], from its coefficients at `INFLOW_DEGREES`."""
    return lift[:, None] * _LIFT_FORCE + drag[:, None] * _DRAG_FORCE


def _nacelle(nacelle: Nacelle | None, hub: float) -> Strips:
    """Drag on the area that the flow sees, which runs as an ellipse's from the front to the side."""
    front, side = (nacelle.area, nacelle.side_area or nacelle.area) if nacelle else (0.0, 0.0)
    area = np.hypot(front * _P, side * _Q) / np.hypot(_P, _Q)
    table = (nacelle.drag if nacelle else 0.0) * area[:, None] * _DRAG_FORCE
    return Strips(
        np.array([[0.0, 0.0, hub]]), _HORIZONTAL[None], table[None], np.full((1, 2), np.nan), np.full(1, np.nan)
    )


def _slices(low: float, high: float) -> Array:
    return low + (high - low) * (np.arange(_SLICES) + 0.5) / _SLICES


def _blades(rotor: Rotor, pitch: float, hub: float, count: int) -> Strips:
    """p runs against the direction of rotation and q downwind, so the inflow angle is that of a running blade."""
    radii, tables = [], []
    for low, high in pairwise(np.linspace(rotor.radius[0], rotor.radius[-1], count + 1)):
        places = _slices(low, high)
        areas = np.interp(places, rotor.radius, rotor.chord) * (high - low) / _SLICES
        twists = np.interp(places, rotor.radius, rotor.twist_degrees or np.zeros(len(rotor.radius)))
        slices = [
            blade_coefficients(rotor, *at) for at in zip(places, INFLOW_DEGREES - pitch - twists[:, None], strict=True)
        ]
        tables.append(section_forces(*np.tensordot(areas, slices, axes=1)))
        radii.append(np.average(places, weights=areas + 1e-30))
    azimuths = parked_azimuths(rotor)
    return Strips(
        position=blade_points(rotor, azimuths, np.array(radii), hub).reshape(-1, 3),
        axes=np.repeat(blade_axes(rotor, azimuths)[1], count, axis=0),
        table=np.tile(tables, (rotor.blades, 1, 1)),
        span=np.full((rotor.blades * count, 2), np.nan),
        radius=np.tile(radii, rotor.blades),
    )


def _tube(outline: Outline, count: int) -> Strips:
    elevations, widths, surface, _ = outline
    edges = np.linspace(max(elevations[0], surface), elevations[-1], count + 1)
    places = np.array([_slices(*ends) for ends in pairwise(edges)])
    areas = np.interp(places, elevations, widths).mean(axis=1) * np.diff(edges)
    return Strips(
        position=np.outer(places.mean(axis=1), [0.0, 0.0, 1.0]),
        axes=np.tile(_HORIZONTAL, (count, 1, 1)),
        table=areas[:, None, None] * _DRAG_FORCE,
        span=np.column_stack((edges[:-1], edges[1:])),
        radius=np.full(count, np.nan),
    )
