"""The support structure as a chain of nodes, from its lowest point to the tower top."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from simcore.arrays import GRAVITY, Array
from simcore.case.model import Case, needed
from simcore.case.structure.tower import Tower
from simcore.errors import InputError
from simcore.structure.rotor_geometry import top_inertia
from simcore.structure.sections import Sections, mesh, tube_sections

WATER_DENSITY = 1025.0  # kg/m³
_JOINT_TOLERANCE = 1e-3  # m


@dataclass(frozen=True)
class TopMass:
    """The rotor and nacelle, rigidly joined to the top node. Inertias are about their own mass centre."""

    mass: float
    rise: float  # of the mass centre above the top node
    hub_rise: float
    eccentricity: float
    nodding_inertia: float
    roll_inertia: float
    yaw_inertia: float
    roll_yaw_inertia: float


@dataclass(frozen=True, eq=False)
class Supports:
    """What ties the chain to the ground, the same in both planes. Columns are translation and rotation."""

    stiffness: Array  # [node, 2]
    damping: Array  # [node, 2]
    link_stiffness: Array  # [element]: shear springs between neighbouring translations
    link_damping: Array
    clamped: bool = False  # the lowest node cannot move

    @classmethod
    def none(cls, nodes: int, *, clamped: bool = False) -> Self:
        return cls(np.zeros((nodes, 2)), np.zeros((nodes, 2)), np.zeros(nodes - 1), np.zeros(nodes - 1), clamped)


@dataclass(frozen=True, eq=False)
class Chain:
    elevation: Array  # [node], rising
    sections: Sections  # element i joins nodes i and i + 1
    mass: Array  # [node]: half of each adjacent element, and point masses
    added_mass: Array  # [node]: water, which moves sideways with the tube but does not weigh on it
    rotary_inertia: Array  # [node]
    polar_inertia: Array  # [node]
    top: TopMass
    tower_base: int
    tower_mass: float
    ground: int  # the node at the ground or seabed; twist is held at and below it
    twists: bool  # whether anything turns the tower about its axis
    damper_mass: Array  # [node]: it weighs on the chain, but moves with freedoms of its own
    footing_mass: float = 0.0
    footing_inertia: float = 0.0
    footing_height: float = 0.0  # from its underside, where its springs act, up to the lowest node
    # Linear results leave out the static moment of an eccentric top mass. Supports that yield or lift must feel it.
    supports_take_overhang: bool = False

    @property
    def nodes(self) -> int:
        return len(self.elevation)

    @property
    def lengths(self) -> Array:
        return np.diff(self.elevation)

    @property
    def overhang_moment(self) -> float:
        """The static fore-aft moment of the eccentric rotor and nacelle (N·m), positive downwind."""
        return GRAVITY * self.top.mass * self.top.eccentricity

    @property
    def missing_moment(self) -> Array:
        """The magnitude of that moment at each node whose simulated moments leave it out, and else 0."""
        is_held = self.supports_take_overhang & (np.arange(self.nodes) < self.ground)
        return np.where(is_held, 0.0, abs(self.overhang_moment))

    @property
    def weight_above(self) -> Array:
        """Self-weight at and above each node (N), without the footing's."""
        return GRAVITY * (self.top.mass + np.cumsum((self.mass + self.damper_mass)[::-1])[::-1])

    @property
    def compression(self) -> Array:
        """Self-weight carried at the middle of each element (N). Soil friction is not credited."""
        return self.weight_above[1:]

    @property
    def end_compression(self) -> Array:
        """Self-weight carried at the lower and upper end of each element (N)."""
        half = GRAVITY * self.sections.mass_per_length * self.lengths / 2
        return self.compression[:, None] + half[:, None] * np.array([1, -1])

    def nearest_node(self, elevation: float, key: str) -> tuple[int, float]:
        """The node that carries something fixed at this elevation, and its height above that node in m."""
        lowest, highest = self.elevation[0], self.elevation[-1] + max(self.top.rise, self.top.hub_rise, 0.0)
        if not lowest - _JOINT_TOLERANCE <= elevation <= highest + _JOINT_TOLERANCE:
            raise InputError(
                f"{key} is {elevation:g} m, outside the structure. Give an elevation from {lowest:g} to {highest:g} m."
            )
        node = int(np.argmin(np.abs(self.elevation - elevation)))
        return node, float(elevation - self.elevation[node])


def marked_elevations(case: Case) -> tuple[float, ...]:
    """Where the mesh needs a node, besides the tubes' own stations and point masses."""
    dampers, forces = [one.elevation for one in case.dampers], [one.elevation for one in case.forces]
    return case.foundation.water_depth, *dampers, *forces


def lumped(per_element: Array) -> Array:
    """Half of each element's total at each of its ends."""
    return (np.append(per_element, 0.0) + np.insert(per_element, 0, 0.0)) / 2


def build_chain(case: Case, pile: tuple[Tower, Array] | None = None) -> Chain:
    """The chain of a case. A `pile`, as a tube and its node elevations, goes beneath the rest."""
    water_depth = case.foundation.water_depth
    members = [] if pile is None else [("foundation", *pile)]
    needed(case.tower, "[tower]")
    for name, tube in case.tubes.items():
        if not tube.elevation:
            raise InputError(f"{name}.elevation is missing. Give the stations in m, as in [0.0, 67.0], or a file.")
        members.append((name, tube, mesh(tube, marked_elevations(case))))
    elevation = members[0][2]
    for name, _, nodes in members[1:]:
        if abs(nodes[0] - elevation[-1]) > _JOINT_TOLERANCE:
            start = "elevation starts at" if getattr(case, name).base_elevation is None else "base_elevation is"
            raise InputError(
                f"{name}.{start} {nodes[0]:g} m, but the tube beneath it ends at {elevation[-1]:g} m. Make them meet."
            )
        elevation = np.concatenate((elevation, nodes[1:]))
    sections = Sections.joined([tube_sections(tube, nodes, name) for name, tube, nodes in members])
    lengths = np.diff(elevation)
    mass = lumped(sections.mass_per_length * lengths)
    inertia = lumped(sections.inertia_per_length * lengths)
    with_inertia = pile is not None if case.analysis.section_inertia is None else case.analysis.section_inertia
    rotary_inertia = inertia * with_inertia
    for point in (point for _, tube, _ in members for point in tube.point_masses):
        node = np.argmin(np.abs(elevation - point.elevation))
        mass[node] += point.mass
        rotary_inertia[node] += point.rotary_inertia
    _, tower, tower_nodes = members[-1]
    base, top = len(elevation) - len(tower_nodes), _top_mass(case, float(elevation[-1]))
    damper_mass = np.zeros_like(mass)
    for damper in case.dampers:
        damper_mass[np.argmin(np.abs(elevation - damper.elevation))] += damper.mass
    return Chain(
        elevation=elevation,
        sections=sections,
        mass=mass,
        added_mass=_water_mass(elevation, sections, water_depth),
        rotary_inertia=rotary_inertia,
        polar_inertia=2 * inertia,
        top=top,
        tower_base=base,
        tower_mass=float(sections.mass_per_length[base:] @ lengths[base:]) + sum(p.mass for p in tower.point_masses),
        ground=0 if pile is None else int(np.argmin(np.abs(elevation))),
        twists=needed(case.turbine, "[turbine]").twists or any(history.torque for history in case.forces),
        damper_mass=damper_mass,
    )


def _water_mass(elevation: Array, sections: Sections, depth: float) -> Array:
    """Displaced plus contained water, for the part of each element between the seabed and the surface."""
    if depth >= elevation[-1] and depth > 0:
        raise InputError(f"foundation.water_depth is {depth:g} m, above the tower top. Give it in metres.")
    if 0 < depth <= elevation[0]:
        raise InputError(
            f"foundation.water_depth is {depth:g} m, but the structure starts at {elevation[0]:g} m. "
            "Add a [substructure] from the seabed (elevation 0), or remove the key."
        )
    wet = np.diff(np.clip(elevation, 0.0, depth))
    if np.isnan(sections.diameter[wet > 0]).any():
        raise InputError("foundation.water_depth needs the diameter of the tube in the water. Add diameter.")
    inner = sections.diameter - 2 * np.nan_to_num(sections.thickness)
    return lumped(np.nan_to_num(WATER_DENSITY * np.pi / 4 * (sections.diameter**2 + inner**2)) * wet)


def _top_mass(case: Case, top: float) -> TopMass:
    turbine = needed(case.turbine, "[turbine]", "Add it with mass, the rotor and nacelle in kg (0 for a bare tower).")
    hub = top if turbine.hub_height is None else turbine.hub_height
    centre = hub if turbine.mass_height is None else turbine.mass_height
    for name, height in (("hub_height", hub), ("mass_height", centre)):
        if not top - _JOINT_TOLERANCE <= height <= top + max(30.0, top / 2):
            note = " tower.base_elevation does not move it." if case.tower and case.tower.base_elevation else ""
            raise InputError(
                f"turbine.{name} is {height:g} m, but the tower top is at {top:g} m. "
                f"Give an elevation in metres from the ground or seabed, at or a little above the top.{note}"
            )
    mass = needed(turbine.mass, "turbine.mass", "Add the mass of rotor and nacelle in kg.")
    inertia = top_inertia(turbine, centre - top, hub - top).tolist()
    return TopMass(
        mass=mass,
        rise=centre - top,
        hub_rise=hub - top,
        eccentricity=turbine.eccentricity,
        nodding_inertia=inertia[1][1],
        roll_inertia=inertia[0][0],
        yaw_inertia=inertia[2][2],
        roll_yaw_inertia=inertia[0][2],
    )
