"""The rotor and nacelle of a windIO file: their masses, and what the wind sees of the blades."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from simcore.arrays import Array
from simcore.case.structure.rotor import Rotor
from simcore.errors import InputError
from simcore.io.polars import windio_polar
from simcore.io.turbines.model import Blade, Body, Keys, RotorStructure, TurbineFile, condensed, for_wind
from simcore.io.turbines.tubes import listed
from simcore.io.yaml_data import Node
from simcore.notices import Implausible, Unsafe, warn

_DRIVETRAINS = ("drivetrain.outer_shape", "nacelle.drivetrain", "nacelle.outer_shape_bem", "nacelle", "drivetrain")
_TRIANGLE = {"mass": 0, "K33": 11, "K34": 12, "K35": 13, "K44": 15, "K55": 18}  # places in 1.x's rows of 21


def add_bodies(turbine: TurbineFile, root: Node) -> None:
    """Only stated masses count. windIO also holds inputs for sizing programs, which are not evaluated here."""
    parts = root.get("components")
    hub = _elastic(parts, "hub") or parts.get("hub")
    nacelle = _elastic(parts, "drivetrain", "nacelle", "nacelle.drivetrain")
    blade = parts.get("blade").get(
        "structure.elastic_properties",
        "elastic_properties.six_x_six",
        "elastic_properties_mb.six_x_six",
        "elastic_properties",
    )
    turbine.lacking += [name for name, part in (("nacelle", nacelle), ("hub", hub)) if not _mass(part) > 0]
    if not blade.get("inertia_matrix"):
        turbine.lacking.append("blade")
        return
    try:
        turbine.structure = _structure(root, blade, nacelle, turbine.hub_rise or 0.0)
    except InputError as error:
        if not turbine.lacking:
            raise
        turbine.lacking.append(f"blade ({error.message})")
    if turbine.lacking or turbine.structure is None:
        return
    (spin, tumble, _), along = np.diag(_tensor(_inertia(hub))), _location(hub)[0]
    turbine.bodies.append(turbine.structure.shaft.carrying(_mass(hub), along, spin, tumble))
    turbine.structure = replace(turbine.structure, hub_inertia=float(spin))
    turbine.bodies.append(_nacelle(nacelle, turbine))
    if yaw := _elastic(parts, "yaw", "drivetrain.yaw", "nacelle.yaw"):
        turbine.bodies.append(_body(yaw))
    elif yaw := nacelle.get("yaw_mass") or parts.get("yaw.yaw_system_mass_user"):
        turbine.bodies.append(Body(yaw.number()))
    else:
        warn(f"{turbine.path.name} gives no yaw system. If its nacelle mass leaves that out, set turbine.mass.")


def drivetrain_value(root: Node, *names: str) -> Node:
    """A dimension of the drivetrain, wherever this version of the format keeps it."""
    return root.get("components").get(*(f"{place}.{name}" for place in _DRIVETRAINS for name in names))


def _hub_value(root: Node, name: str) -> Node:
    return root.get("components.hub").get(name, f"outer_shape_bem.{name}", f"outer_shape.{name}")


def _elastic(parts: Node, *places: str) -> Node:
    """The first of these parts' elastic properties that states a mass."""
    nodes = [parts.get(f"{place}.elastic_properties{suffix}") for place in places for suffix in ("", "_mb")]
    return next((node for node in nodes if _mass(node) > 0 or (node and "yaw" in places)), Node(None))


def _degrees(angle: Array | float, root: Node) -> Array:
    """2.x gives angles in degrees and 1.x in radians."""
    return np.asarray(angle) if _is_version_2(root) else np.degrees(angle)


def _is_version_2(root: Node) -> bool:
    """The layout tells, since 1.x states no version."""
    return not root.get("components.tower.outer_shape_bem", "components.blade.outer_shape_bem")


def _mass(part: Node) -> float:
    mass = part.get("mass", "system_mass", "above_yaw_mass", "hub_system_mass_user")
    if mass.number(0.0) < 0:
        raise mass.fault("positive")
    return mass.number(0.0)


def _centre(part: Node) -> Node:
    return part.get("location", "system_center_mass", "center_mass")


def _inertia(part: Node) -> Node:
    return part.get("inertia", "system_inertia")


def _location(part: Node) -> Array:
    centre = _centre(part)
    given = centre.numbers() if isinstance(centre.value, list) else [centre.number(0.0)]
    return np.append(given, [0.0, 0.0])[:3]


def _tensor(inertia: Node) -> Array:
    """windIO lists the tensor's entries as xx, yy, zz, xy, xz, yz."""
    xx, yy, zz, xy, xz, yz = np.append(inertia.numbers(3) if inertia else [], [0.0] * 6)[:6]
    if min(xx, yy, zz) < 0:
        raise inertia.fault("positive in its first three entries")
    tensor = np.array([[xx, xy, xz], [xy, yy, yz], [xz, yz, zz]])
    if np.linalg.eigvalsh(tensor)[0] >= -1e-6 * np.trace(tensor):
        return tensor
    if not (yy or zz or xz):  # WISDEM's NREL 5 MW lists the upper triangle row by row
        warn(f"{inertia.path} fits a body only in the order xx, xy, xz, yy, yz, zz, and is read so.")
        return np.diag(np.abs([xx, xy, yz]))
    warn(Implausible(f"{inertia.path} has products of inertia that no body has, and they are left out."))
    return np.diag([xx, yy, zz])


def _body(part: Node) -> Body:
    x, y, z = _location(part)
    return Body(_mass(part), x, y, z, _tensor(_inertia(part)))


def _nacelle(part: Node, turbine: TurbineFile) -> Body:
    body, name = _body(part), turbine.path.name
    if not _centre(part):
        warn(Unsafe(f"{name} gives no mass centre for its nacelle, so it is put on the tower axis at hub height."))
        return Body(body.mass, z=turbine.hub_rise or 0.0, inertia=body.inertia)
    if not _inertia(part):
        arm = _location(part)
        about_top = _tensor(part.get("inertia_tt", "system_inertia_tt"))
        inertia = about_top - body.mass * (arm @ arm * np.eye(3) - np.outer(arm, arm))
        if about_top.any() and (np.linalg.eigvalsh(inertia) >= 0).all():
            return replace(body, inertia=inertia)
        warn(f"{name} gives no inertia for its nacelle, which is therefore a point mass.")
    return body


def _blade_count(root: Node) -> int:
    count = root.get("assembly.number_of_blades")
    if count.number(3.0) not in range(1, 13):
        raise count.fault("a whole number from 1 to 12")
    return int(count.number(3.0))


def _blade_axis(root: Node, name: str) -> Node:
    return root.get("components.blade").get("reference_axis", "outer_shape_bem.reference_axis").get(name)


def _span(root: Node, grid: Array) -> Array:
    """Distances from the root. As in WISDEM, the blade is stretched to `assembly.rotor_diameter`."""
    axis_grid, span = _blade_axis(root, "z").curve()
    wanted, hub = root.get("assembly.rotor_diameter").number(0.0), _hub_value(root, "diameter").number() / 2
    cosine = np.cos(np.radians(_degrees(_hub_value(root, "cone_angle").number(0.0), root)))
    diameter = 2 * (hub + span[-1])
    # Versions differ on whether the diameter is measured along the cone or across it, so either may match.
    if wanted and span[-1] > 0 and min(abs(diameter / wanted - 1), abs(diameter * cosine / wanted - 1)) > 0.002:
        length = wanted / 2 / (cosine if _is_version_2(root) else 1.0) - hub
        if not 0 < length < 1e4:
            raise root.get("assembly.rotor_diameter").fault("in metres, and larger than the hub")
        warn(f"assembly.rotor_diameter is {wanted:g} m, so the blade is scaled from {span[-1]:.4g} to {length:.4g} m.")
        span = span * length / span[-1]
    return np.interp(grid, axis_grid, span)


def _entry(matrix: Node, name: str) -> tuple[Array, Array]:
    """One entry of a 6 × 6 matrix along the blade. 2.x names each, and 1.x lists the upper triangle."""
    if not matrix.get("values"):
        return matrix.curve(name)
    at = _TRIANGLE[name]
    values = [float(row.numbers(at + 1)[at]) for row in matrix.get("values").items()]
    return Node({"grid": matrix.get("grid").value, "values": values}, matrix.path).curve()


def _stiffnesses(matrix: Node, grid: Array) -> tuple[Array | None, Array | None]:
    """Flapwise and edgewise, or None where they are absent or faulty: a rigid rotor needs neither."""

    def entry(name: str) -> Array:
        optional = name.startswith("K3") and not matrix.get(name, "values")
        return np.zeros_like(grid) if optional else np.interp(grid, *_entry(matrix, name))

    try:
        return condensed(entry("K55"), entry("K35"), entry("K33")), condensed(entry("K44"), entry("K34"), entry("K33"))
    except InputError:
        return None, None


def _structure(root: Node, elastic: Node, nacelle: Node, hub_rise: float) -> RotorStructure:
    downwind = 1 if str(root.get("assembly.rotor_orientation").value).lower() == "downwind" else -1
    grid, mass = _entry(elastic.get("inertia_matrix"), "mass")
    twist = root.get("components.blade").get("outer_shape.twist", "outer_shape_bem.twist")
    try:
        twist_degrees = _degrees(np.interp(grid, *twist.curve()), root)
    except InputError:
        twist_degrees = None  # the reading of the blade's shape reports it
    blade = Blade(
        _span(root, grid),
        np.interp(grid, *_blade_axis(root, "x").curve()),
        mass,
        *_stiffnesses(elastic.get("stiffness_matrix", "stiff_matrix"), grid),
        twist_degrees,
        cone_degrees=downwind * float(_degrees(_hub_value(root, "cone_angle").number(), root)),
    )
    tilt = downwind * float(_degrees(drivetrain_value(root, "uptilt", "uptilt_angle").number(), root))
    reach = downwind * abs(drivetrain_value(root, "overhang").number())  # windIO measures it horizontally
    speed = _stated(root.get("control.rated_rotor_speed", "control.torque.VS_maxspd"))
    generator = drivetrain_value(
        root, "generator.elastic_properties.inertia", "generator.elastic_properties_mb.rotor_inertia"
    )
    return RotorStructure(
        blades=(blade,) * _blade_count(root),
        hub_radius=_hub_value(root, "diameter").number() / 2,
        tilt_degrees=tilt,
        overhang=reach / np.cos(np.radians(tilt)),
        shaft_height=hub_rise - reach * np.tan(np.radians(tilt)),
        drivetrain_stiffness=_stated(nacelle.get("spring_constant")),
        drivetrain_damping=_stated(nacelle.get("damping_coefficient")),
        generator_inertia=_stated(generator),
        gear_ratio=_stated(drivetrain_value(root, "gearbox.gear_ratio", "gear_ratio")),
        rpm=speed if speed is None or _is_version_2(root) else speed * 30 / np.pi,
    )


def _stated(node: Node) -> float | None:
    """A number, or the first of a list."""
    value = node.value[0] if isinstance(node.value, list) and node.value else node.value
    return value if isinstance(value, float) else None


def rotor_keys(root: Node, path: Path) -> Keys:
    """The keys of `[turbine.rotor]`, or none if the file has no blade shape."""
    shape = root.get("components.blade").get("outer_shape", "outer_shape_bem")
    if not shape.get("chord"):
        return {}
    grid, chord = shape.get("chord").curve()
    twist = np.interp(grid, *shape.get("twist").curve())
    lists = {"radius": _radius(root, grid), "chord": chord, "twist_degrees": _degrees(twist, root)}
    rotor = {"blades": _blade_count(root), **listed(lists)}
    Rotor.from_dict(rotor)
    if root.get("airfoils") and shape.get("airfoils", "airfoil_position"):
        rotor |= for_wind(lambda: _polars(root, shape), "the polars", path)
    return rotor


def _radius(root: Node, grid: Array) -> Array:
    return _hub_value(root, "diameter").number() / 2 + _span(root, grid)


def _polars(root: Node, shape: Node) -> Keys:
    if shape.get("airfoils"):
        entries = shape.get("airfoils").items()
        grid = np.array([entry.get("spanwise_position").number() for entry in entries])
        names = [(entry.get("name").value, _main_configuration(entry)) for entry in entries]
    else:
        grid = shape.get("airfoil_position.grid").numbers()
        names = [(label.value, None) for label in shape.get("airfoil_position.labels").items()]
    if len(names) != len(grid) or len(names) > 200:
        raise shape.get("airfoil_position", "airfoils").fault("one label for each of at most 200 positions")
    polars = [
        windio_polar(root.get("airfoils").named(name).value, configuration) | {"radius": radius}
        for (name, configuration), radius in zip(names, _radius(root, grid).tolist(), strict=True)
    ]
    Rotor.from_dict({"polars": polars})
    return {"polars": polars}


def _main_configuration(entry: Node) -> str | None:
    """Where a station blends several configurations, the one of greatest weight."""
    if not entry.get("configuration") or not entry.get("weight"):
        return None
    weighted = zip(entry.get("weight").numbers(), entry.get("configuration").items(), strict=False)
    return str(max(weighted, key=lambda pair: pair[0])[1].value)
