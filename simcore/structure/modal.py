"""A system's modes, in the terms that formulas and reports use."""

from typing import Any

import numpy as np

from simcore.arrays import Array
from simcore.results.modes import Modes
from simcore.results.quantities import PROFILE_UNITS
from simcore.structure.eigen import quadratic
from simcore.structure.matrices import DIRECTIONS, ROTATION, TRANSLATION, TWIST, Direction
from simcore.structure.plane import is_torsional
from simcore.structure.quantities import named_quantities
from simcore.structure.rotor import rotor_of
from simcore.structure.rotor_geometry import blade_points
from simcore.structure.system import System

_DRAWN_POINTS = 13  # along a blade


def describe_modes(system: System, direction: Direction) -> Modes:
    """The modes of the part of the system that moves in this direction, as shaking along it excites them."""
    system = system.part(direction)
    chain, (omegas, shapes), kinds = system.chain, system.modes, mode_kinds(system, direction, system.modes[1])
    ground, twist = system.ground_shape(direction), system.index(system.directions[-1])[:, TWIST:].ravel()
    participation, total = shapes @ (system.mass @ ground), float(quadratic(system.mass, ground))

    reach = sum(system.ground_shape(way) for way in system.directions) + np.zeros(system.size)
    reach[system.width * chain.nodes :] = [length for body in system.attachments for length in body.reach]
    motion = shapes * np.where((kinds == "torsion")[:, None], np.isin(np.arange(system.size), twist), reach)
    largest = np.take_along_axis(motion, np.abs(motion).argmax(axis=1)[:, None], axis=1)
    in_plane = (shapes / largest)[:, system.index(direction)]
    nodal_mass = chain.mass + chain.added_mass + chain.damper_mass
    nodal_mass[0] += chain.footing_mass
    return Modes(
        direction=direction,
        elevation=chain.elevation,
        mass=nodal_mass,
        top_mass=chain.top.mass,
        tower_mass=chain.tower_mass,
        total_mass=total,
        periods=2 * np.pi / omegas,
        damping_ratios=np.maximum(system.damping_ratios, 0.0),
        participation=participation * largest[:, 0],
        effective_mass_ratios=participation**2 / total,
        torsional=kinds == "torsion",
        shapes=in_plane[..., TRANSLATION],
        rotations=in_plane[..., ROTATION],
        twists=(shapes / largest)[:, twist] if twist.size else np.zeros_like(in_plane[..., TRANSLATION]),
        responses=_unit_responses(system, direction, participation),
        kinds=kinds,
        **_blade_shapes(system, shapes / largest),
    )


def _blade_shapes(system: System, shapes: Array) -> dict[str, Any]:
    """The fields of `Modes` from which a flexible rotor is drawn."""
    rotor = rotor_of(system.attachments)
    if rotor is None or (blade := rotor.motion.modes) is None:
        return {}
    motion, radius = rotor.motion, np.linspace(blade.radius[0], blade.radius[-1], _DRAWN_POINTS)
    drawn = np.linspace(0, len(motion.azimuths), motion.rotor.blades, endpoint=False).astype(int)
    points = blade_points(motion.rotor, motion.azimuths[drawn], radius, system.chain.elevation[-1] + motion.hub_rise)
    moved = np.einsum("krxn,mn->mkrx", rotor.moved(radius)[drawn], shapes[:, system.freedoms_of(rotor)])
    sways = np.stack([shapes[:, system.index(way)[:, TRANSLATION]] for way in DIRECTIONS], axis=-1)
    return {"blade_points": points, "blade_shapes": moved, "tower_shapes": sways}


def mode_names(system: System, shapes: Array) -> Array:
    """What `mode_kinds` gives, in words that need no direction of shaking."""
    first = system.directions[0]
    other = DIRECTIONS[1 - DIRECTIONS.index(first)]
    names = {"bending": f"tower {first}", "cross bending": f"tower {other}", "torsion": "twist"}
    return np.array([names.get(kind, kind) for kind in mode_kinds(system, first, shapes)])


def mode_kinds(system: System, direction: Direction, shapes: Array) -> Array:
    """Each mode's name: an attachment's where that holds most of the strain energy; else bending, torsion, or
    cross bending in the plane that is not `direction`."""
    on_chain = system.width * system.chain.nodes
    numbers = np.arange(system.size)
    is_twist = np.isin(numbers, system.index(system.directions[-1])[:, TWIST:])
    in_plane = np.isin(numbers, system.index(direction)[:, :TWIST])
    across = (numbers < on_chain) & ~in_plane & ~is_twist
    crosses = quadratic(system.mass, shapes * across) > quadratic(system.mass, shapes * in_plane)
    kinds = np.where(crosses, "cross bending", "bending")
    kinds = np.where(is_torsional(system.mass, shapes * (numbers < on_chain), is_twist), "torsion", kinds)
    private = np.array([kind for body in system.attachments for kind in body.kinds])
    if not private.size:
        return kinds
    names = np.unique(private)
    masks = [np.append(np.zeros(on_chain), private == name) for name in names]
    shares = np.array([quadratic(system.elastic_stiffness, shapes * mask) for mask in masks])
    shares /= quadratic(system.elastic_stiffness, shapes)
    return np.where(shares.sum(axis=0) > 0.5, names[shares.argmax(axis=0)], kinds)


def _unit_responses(system: System, direction: Direction, participation: Array) -> dict[str, Array]:
    """Each quantity in each mode, per unit of spectral acceleration (Ishihara and Takei, Eqs. 7–10)."""
    omegas, shapes = system.modes
    acceleration = participation[:, None] * shapes
    outputs = system.outputs(acceleration / omegas[:, None] ** 2, np.zeros_like(shapes), -acceleration)
    along = outputs[direction] | {name: -outputs[direction][name] for name in ("acceleration", "nacelle_acceleration")}
    responses = named_quantities(system.plane(direction), along) | {n: along[n] for n in PROFILE_UNITS if n in along}
    return responses | {name: np.stack([plane[name] for plane in outputs.values()], axis=-1) for name in system.gauges}
