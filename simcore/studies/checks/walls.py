"""The tube's wall at the sections that are checked: both sides of every node, step, flange and load station."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from simcore.arrays import Array
from simcore.case.design import Design
from simcore.case.structure.tower import LEAST_METAL_MODULUS, Tower, wall_mass
from simcore.errors import InputError
from simcore.formulas.shell import S355_WALLS, cone_shear_radius, s355_yield_strength
from simcore.notices import Idle, Unsafe, warn
from simcore.simulation.builder import ModelBuilder
from simcore.soil.pile import pile_member
from simcore.structure.sections import tube_properties
from simcore.studies.checks.findings import Gap

TOLERANCE = 1e-3  # m
STRENGTH_CHECKS = ("yield", "buckling")
_INSIDE = 1e-7  # m: how far a section lies from a step, so that it is on one side of it
_LEAST_SPANS = 200
_STEEL_MODULI = (1.8e11, 2.3e11)  # Pa
_STRAIGHT = 0.01  # of the radius: a segment that strays further from its chord is no single cone


@dataclass(frozen=True, eq=False)
class Walls:
    """Arrays [section], rising, in SI. Sections that are not of known steel have a strength of NaN."""

    elevation: Array
    radius: Array  # of the mid-surface
    thickness: Array
    cosine: Array  # of the cone's half-angle
    modulus: Array
    strength: Array
    weight: Array  # compression from self-weight
    required: Array  # whether a pass needs its strength
    segment: Array  # counts the lengths between flanges, from 0
    segment_height: Array
    thinnest: Array  # wall of the segment
    weakest: Array  # yield strength of the segment
    shear_radius: Array  # of the cylinder that buckles in shear as the segment does
    stepped: Array  # whether the segment's thickness varies

    @property
    def is_steel(self) -> Array:
        return np.isfinite(self.strength)

    @property
    def shown(self) -> Array:
        """The elevations as a reader expects them, alike on both sides of a step."""
        return self.elevation.round(4) + 0.0


def walls_of(builder: ModelBuilder, design: Design) -> tuple[Walls, list[Gap]]:
    """The wall from the lowest point to the tower top, and the parts of it that cannot be checked."""
    chain, parts = builder.chain, _parts(builder)
    foot, base, top = chain.elevation[[0, chain.tower_base, -1]]
    _require_rings_within(design, foot, top)
    adapters = [  # a steel tube ends in a flange where it meets concrete
        upper.elevation[0]
        for (below, lower), (above, upper) in pairwise(parts)
        if below == above and _is_concrete(lower) != _is_concrete(upper)
    ]
    rings = _distinct([foot, base, top, *adapters, *design.rings], foot, top)
    marks = [*rings, *chain.elevation, *np.linspace(foot, top, _LEAST_SPANS + 1)]
    marks += [at for table in design.loads for at in table.elevation]
    marks += [at for _, tube in parts for at in (*tube.elevation, *_strength_steps(tube))]
    breaks = _distinct(marks, foot, top)
    elevation = np.column_stack((breaks[:-1] + _INSIDE, breaks[1:] - _INSIDE)).ravel()

    radius, thickness, modulus, strength = np.full((4, len(elevation)), np.nan)
    required = np.ones(len(elevation), dtype=bool)
    gaps, joints = [], [tube.elevation[0] for _, tube in parts[1:]]
    for number, (name, tube) in enumerate(parts):
        here = np.searchsorted(joints, elevation) == number
        kind = "concrete" if _is_concrete(tube) else name
        required[here] = is_required = {name, kind}.isdisjoint(design.checked_elsewhere)
        if reason := _why_not_steel(tube):
            remedy = f' Once it is checked by other means, set design.checked_elsewhere = ["{kind}"].' * is_required
            subject = f"{name} from {tube.elevation[0]:g} to {tube.elevation[-1]:g} m"
            gaps.append(Gap(subject, reason + remedy, STRENGTH_CHECKS * is_required, bars_pass=is_required))
            continue
        thickness[here] = np.interp(elevation[here], tube.elevation, tube.thickness)
        radius[here] = (np.interp(elevation[here], tube.elevation, tube.diameter) - thickness[here]) / 2
        given = (name != "tower" and design.support_yield_strength) or design.yield_strength
        strength[here] = _strength(name, tube, elevation[here], thickness[here], given)
        modulus[here] = tube.youngs_modulus

    segment = np.searchsorted(rings, elevation) - 1
    of_segments = [
        _segment(high - low, *(values[segment == number] for values in (elevation, radius, thickness, strength)))
        for number, (low, high) in enumerate(pairwise(rings))
    ]
    slope = (np.diff(radius)[::2] / np.diff(elevation)[::2]).repeat(2)
    weight = np.interp(elevation, chain.elevation.repeat(2)[1:-1], chain.end_compression.ravel())
    local = elevation, radius, thickness, 1 / np.hypot(1, slope), modulus, strength, weight, required
    return Walls(*local, segment, *np.array(of_segments)[segment].T), gaps


def _require_rings_within(design: Design, foot: float, top: float) -> None:
    for flange in design.flanges:
        if not foot - TOLERANCE <= flange <= top + TOLERANCE:
            raise InputError(
                f"design.flanges holds {flange:g} m, outside the structure. Give elevations from {foot:g} to {top:g} m."
            )
    for number, joint in enumerate(design.joints):
        if not max(foot, 0.0) - TOLERANCE <= joint.elevation <= top + TOLERANCE:
            raise InputError(
                f"design.joints[{number}].elevation is {joint.elevation:g} m, outside the tower. Give one from "
                f"{max(foot, 0.0):g} to {top:g} m, counted from the ground or seabed."
            )


def steel_mass(builder: ModelBuilder) -> float:
    """Of the walls of the tower, the substructure and the pile, in kg."""
    return sum(wall_mass(tube) for _, tube in _parts(builder) if _why_not_steel(tube) is None)


def _parts(builder: ModelBuilder) -> list[tuple[str, Tower]]:
    """Each length of one material, from the lowest up, with the name of its tube."""
    case = builder.case
    pile = {"pile": pile_member(case, builder.pile, builder.small_strain)[0]} if builder.pile else {}
    return [(name, part) for name, tube in (pile | case.tubes).items() for part in tube.parts]


def _is_concrete(tube: Tower) -> bool:
    return tube.youngs_modulus <= LEAST_METAL_MODULUS


def _distinct(elevations: list[float], foot: float, top: float) -> Array:
    ordered = np.unique(np.clip(elevations, foot, top))
    return ordered[np.append(True, np.diff(ordered) > 4 * _INSIDE)]


def _strength(name: str, tube: Tower, elevation: Array, thickness: Array, given: float | None) -> Array:
    """That of each can's own steel, or else the `given` one, or else that of S355."""
    # A wall that tapers through the limit of a band has each side's own strength there.
    wall = thickness.reshape(-1, 2).mean(axis=1).repeat(2)
    strength = np.full_like(wall, given) if given else s355_yield_strength(wall)
    steel_of = np.searchsorted(_steel_tops(tube), elevation)
    for number, steel in enumerate(tube.steel):
        if (grade := steel.bands) and (here := steel_of == number).any():
            if wall[here].max() > grade.walls[-1] + 1e-9:
                raise InputError(
                    f"{name}.steel[{number}]: {steel.grade} is known up to a wall of {grade.walls[-1]:g} m, and this "
                    f"one is {wall[here].max():g} m. Give its yield_strength in place of the grade."
                )
            strength[here] = np.array(grade.strengths)[np.searchsorted(grade.walls, wall[here] - 1e-9)]
            if given:
                rank = Unsafe if strength[here].max() > given else Idle
                warn(rank(f"The yield strength in [design] does not hold where {name}.steel gives the steel."))
    return strength


def _steel_tops(tube: Tower) -> list[float]:
    return [np.inf if steel.top is None else steel.top for steel in tube.steel]


def _strength_steps(tube: Tower) -> list[float]:
    """Where the steel changes, and where a tapering wall passes from one band of yield strength into the next."""
    limits = {*S355_WALLS, *(limit for steel in tube.steel if steel.bands for limit in steel.bands.walls)}
    return _steel_tops(tube) + [
        low + (high - low) * (limit - lower_wall) / (upper_wall - lower_wall)
        for (low, high), (lower_wall, upper_wall) in zip(
            pairwise(tube.elevation), pairwise(tube.thickness), strict=False
        )
        for limit in limits
        if min(lower_wall, upper_wall) < limit < max(lower_wall, upper_wall)
    ]


def _why_not_steel(tube: Tower) -> str | None:
    if not (tube.diameter and tube.thickness):
        return "It has no diameter and thickness, so its stresses are unknown. Add both."
    if not _STEEL_MODULI[0] <= tube.youngs_modulus <= _STEEL_MODULI[1]:
        return f"Its modulus of {tube.youngs_modulus / 1e6:,.0f} MPa is not steel's, and concrete is not checked."
    if max(tube.thickness) > S355_WALLS[-1]:
        return f"Its wall of {max(tube.thickness):g} m is too thick for a steel shell."
    inertia = tube_properties(np.array(tube.diameter), np.array(tube.thickness))[1]
    if tube.bending_stiffness and (implied := np.median(tube.bending_stiffness / inertia)) < 0.7 * _STEEL_MODULI[0]:
        return f"Its bending_stiffness and wall imply a modulus of {implied / 1e6:,.0f} MPa, which is not steel's."
    return None


def _segment(height: float, elevation: Array, radius: Array, thickness: Array, strength: Array) -> tuple[float, ...]:
    """The fields of `Walls` that belong to one length between flanges."""
    steel = np.isfinite(strength)
    if not steel.any():
        return height, np.nan, np.nan, np.nan, False
    elevation, radius, thickness = elevation[steel], radius[steel], thickness[steel]
    chord = np.interp(elevation, elevation[[0, -1]], radius[[0, -1]])
    is_straight = np.abs(radius - chord).max() <= _STRAIGHT * radius.max()
    small, large = sorted(radius[[0, -1]])
    shear_radius = cone_shear_radius(small, large, height) if is_straight else radius.max()
    return height, thickness.min(), strength[steel].min(), shear_radius, np.ptp(thickness) > 1e-6
