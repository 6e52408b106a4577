"""The rotor and nacelle of a windIO file: their masses, and what the wind sees of the blades."""

from pathlib import Path

import numpy as np

from simcore.arrays import Array
from simcore.case.rotor import Rotor
from simcore.io.polars import windio_polar
from simcore.io.turbines.model import Body, Keys, Shaft, TurbineFile, for_wind
from simcore.io.turbines.tree import Node
from simcore.io.turbines.tubes import listed
from simcore.notices import warn


def add_bodies(turbine: TurbineFile, root: Node) -> None:
    """Only stated masses count. windIO also holds inputs for sizing programs, which are not evaluated here."""
    parts = root.get("components")
    hub = parts.get("hub.elastic_properties", "hub.elastic_properties_mb")
    nacelle = parts.get("drivetrain.elastic_properties", "nacelle.elastic_properties_mb")
    blade = parts.get("blade").get(
        "structure.elastic_properties.inertia_matrix",
        "elastic_properties.inertia_matrix",
        "elastic_properties_mb.six_x_six.inertia_matrix",
    )
    turbine.lacking += [name for name, part in (("nacelle", nacelle), ("hub", hub)) if not _mass(part) > 0]
    turbine.lacking += [] if blade else ["blade"]
    if turbine.lacking:
        return
    drivetrain = parts.get("drivetrain.outer_shape", "nacelle.drivetrain", "nacelle")
    downwind = 1 if str(root.get("assembly.rotor_orientation").value).lower() == "downwind" else -1
    tilt = _radians(drivetrain.get("uptilt", "uptilt_angle").number(), root)
    shaft = Shaft(downwind * abs(drivetrain.get("overhang").number()), turbine.hub_rise or 0.0, downwind * tilt)
    (along, _, _), (spin, tumble, _) = _location(hub), _inertia(hub)
    turbine.bodies += [_upright(nacelle), shaft.carrying(_mass(hub), along, spin, tumble)]
    turbine.bodies += [_blade(root, blade, shaft, downwind)] * _blade_count(root)
    if yaw := parts.get("yaw.elastic_properties"):
        turbine.bodies.append(_upright(yaw))
    elif nacelle.get("yaw_mass"):
        turbine.bodies.append(Body(nacelle.get("yaw_mass").number()))
    else:
        warn(f"{turbine.path.name} gives no yaw system. If its nacelle mass leaves that out, set turbine.mass.")


def _radians(angle: float, root: Node) -> float:
    return float(np.radians(angle)) if _in_degrees(root) else angle


def _in_degrees(root: Node) -> bool:
    """2.x gives angles in degrees and 1.x in radians. The layout tells them apart, since 1.x states no version."""
    return not root.get("components.tower.outer_shape_bem", "components.blade.outer_shape_bem")


def _mass(part: Node) -> float:
    mass = part.get("mass", "system_mass")
    if mass.number(0.0) < 0:
        raise mass.fault("positive")
    return mass.number(0.0)


def _location(part: Node) -> Array:
    return np.append(part.get("location", "system_center_mass").numbers(), [0.0, 0.0])[:3]


def _inertia(part: Node) -> Array:
    inertia = part.get("inertia", "system_inertia")
    if (inertia.numbers(3)[:3] < 0).any():
        raise inertia.fault("positive in its first three entries")
    return inertia.numbers()[:3]


def _upright(part: Node) -> Body:
    """windIO lists the tensor's entries as xx, yy, zz, xy, xz, yz."""
    x, y, z = _location(part)
    xx, yy, zz = _inertia(part)
    xy, xz, yz = np.append(part.get("inertia", "system_inertia").numbers(), [0.0] * 3)[3:6]
    return Body(_mass(part), x, y, z, np.array([[xx, xy, xz], [xy, yy, yz], [xz, yz, zz]]))


def _blade_count(root: Node) -> int:
    count = root.get("assembly.number_of_blades")
    if count.number(3.0) not in range(1, 13):
        raise count.fault("a whole number from 1 to 12")
    return int(count.number(3.0))


def _blade_axis(root: Node, name: str, grid: Array) -> Array:
    axis = root.get("components.blade").get("reference_axis", "outer_shape_bem.reference_axis")
    return np.interp(grid, *axis.get(name).curve())


def _blade(root: Node, matrix: Node, shaft: Shaft, downwind: int) -> Body:
    if matrix.get("mass"):
        grid, mass = matrix.curve("mass")
    else:  # 1.x lists the upper triangle of a 6 × 6 matrix at each station
        firsts = [float(row.numbers()[0]) for row in matrix.get("values").items()]
        grid, mass = Node({"grid": matrix.get("grid").value, "values": firsts}, matrix.path).curve()
    hub = root.get("components.hub")
    cone = downwind * _radians(hub.get("cone_angle").number(), root)
    bend, span = _blade_axis(root, "x", grid), _blade_axis(root, "z", grid)
    reach = hub.get("diameter").number() / 2 + span
    length = np.append(0.0, np.cumsum(np.hypot(np.diff(span), np.diff(bend))))
    cos, sin = np.cos(cone), np.sin(cone)
    return shaft.blade(length, mass, reach * cos - bend * sin, reach * sin + bend * cos)


def rotor_keys(root: Node, path: Path) -> Keys:
    """The keys of `[turbine.rotor]`, or none if the file has no blade shape."""
    shape = root.get("components.blade").get("outer_shape", "outer_shape_bem")
    if not shape.get("chord"):
        return {}
    grid, chord = shape.get("chord").curve()
    twist = np.interp(grid, *shape.get("twist").curve())
    lists = {
        "radius": _radius(root, grid),
        "chord": chord,
        "twist_degrees": twist if _in_degrees(root) else np.degrees(twist),
    }
    rotor = {"blades": _blade_count(root), **listed(lists)}
    Rotor.from_dict(rotor)
    if root.get("airfoils") and shape.get("airfoils", "airfoil_position"):
        rotor |= for_wind(lambda: _polars(root, shape), "the polars", path)
    return rotor


def _radius(root: Node, grid: Array) -> Array:
    return root.get("components.hub.diameter").number() / 2 + _blade_axis(root, "z", grid)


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
