"""A turbine file's rotor as the keys of `[turbine.rotor]`, whose signs are those of an upwind machine's data sheet."""

import numpy as np

from simcore.case.structure import blade as case_blade
from simcore.case.structure.rotor import Rotor
from simcore.errors import InputError
from simcore.io.turbines.model import Blade, Keys, TurbineFile
from simcore.notices import warn

_NOTABLE_PREBEND = 0.01  # of the blade's length


def rotor_keys(turbine: TurbineFile, needs_blade: bool) -> Keys:
    """A blade that is missing or faulty is left out, unless the case `needs_blade`: a rigid rotor can do without."""
    structure, name = turbine.structure, turbine.path.name
    if structure is None:
        return turbine.rotor
    geared = (structure.generator_inertia or 0.0) * (structure.gear_ratio or 1.0) ** 2
    values: Keys = {
        "tilt_degrees": -structure.tilt_degrees,
        "cone_degrees": -np.mean([blade.cone_degrees for blade in structure.blades] or 0.0),
        "overhang": -structure.shaft.x,
        "drivetrain_stiffness": structure.drivetrain_stiffness,
        "drivetrain_damping": structure.drivetrain_damping,
        "hub_inertia": structure.hub_inertia,
        "generator_inertia": geared,
    }
    keys: Keys = {}
    for key, value in values.items():
        try:
            keys |= Rotor.from_dict({key: round(float(value), 6)} if value else {}).as_dict()
        except InputError as error:
            warn(f"{name}: the rotor's {key} of {value:g} is left out. {error.message}")
    if structure.blades:
        keys["blades"] = len(structure.blades)
        try:
            keys["blade"] = _blade_keys(structure.blades[0], structure.hub_radius)
        except InputError as error:
            if needs_blade:
                raise InputError(f"cannot give flexible blades: {error.message}", turbine.path) from None
        if needs_blade:
            _warn_of_simplifications(structure.blades, name)
    return keys | turbine.rotor


def _blade_keys(blade: Blade, hub_radius: float) -> Keys:
    if blade.flap_stiffness is None or blade.edge_stiffness is None:
        raise InputError("its blade has no bending stiffness. Add it there, or give turbine.rotor.blade.")
    lists = {
        "radius": hub_radius + blade.span,
        "mass_per_length": blade.mass_per_length,
        "flap_stiffness": blade.flap_stiffness,
        "edge_stiffness": blade.edge_stiffness,
        "twist_degrees": blade.twist_degrees,
    }
    keys: Keys = {key: values.tolist() for key, values in lists.items() if values is not None}
    keys |= {"tip_mass": blade.tip_mass} if blade.tip_mass else {}
    case_blade.Blade.from_dict(keys)
    return keys


def _warn_of_simplifications(blades: tuple[Blade, ...], name: str) -> None:
    first = blades[0]
    properties = ("mass_per_length", "flap_stiffness", "edge_stiffness", "tip_mass", "cone_degrees")
    if not all(np.array_equal(getattr(first, key), getattr(blade, key)) for blade in blades for key in properties):
        warn(f"{name}: its blades differ, but the first one's mass and stiffness serve for all the flexible blades.")
    if (prebend := np.abs(first.prebend).max()) > _NOTABLE_PREBEND * first.span[-1]:
        warn(f"{name}: the flexible blades are taken as straight, without their prebend of {prebend:.2g} m.")
