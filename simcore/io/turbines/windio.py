"""windIO turbine files, in the 1.x and 2.x layouts."""

from pathlib import Path

import numpy as np

from simcore.arrays import Array
from simcore.errors import InputError, blaming
from simcore.io.turbines.model import TOLERANCE, Keys, TurbineFile, for_wind, unsupported
from simcore.io.turbines.tubes import Wall, at_stations, checked, common_stations, listed, walled_tube
from simcore.io.turbines.windio_rotor import add_bodies, drivetrain_value, rotor_keys
from simcore.io.yaml_data import Node, read_yaml
from simcore.notices import Unsafe, understood, warn

MAX_WALLS = 20
_UNSUPPORTED = {"floating_platform": "floating", "mooring": "floating", "jacket": "lattice"}
_STIFFNESS_ENTRIES = {"bending_stiffness": "K55", "side_bending_stiffness": "K44", "torsional_stiffness": "K66"}
_UNREAD = ("ring_stiffeners", "longitudinal_stiffeners", "bulkhead", "ballasts", "lumped_mass", "monopile_mass_user")


def read_windio(path: Path) -> TurbineFile:
    root = Node(read_yaml(path))
    components = root.get("components")
    with blaming(path):
        for name, kind in _UNSUPPORTED.items():
            if components.get(name):
                raise unsupported(kind, f"components.{name}")
        if str(root.get("assembly.marine_hydro").value).lower() == "true":
            raise unsupported("tidal turbine", "assembly.marine_hydro")
        if not components.get("tower"):
            raise InputError("has no components.tower. Give a windIO turbine file that describes its tower.")
        turbine = TurbineFile(path, _tube(components.get("tower"), root, path), control="pitch")
        if mass := components.get("tower.tower_mass_user").number(0.0):
            turbine.tower = checked(turbine.tower | {"mass": mass}, "components.tower")
        if pile := components.get("monopile"):
            turbine.pile = _pile(pile, root, path)
            if depth := root.get("environment.water_depth"):
                turbine.water_depth = abs(depth.number()) or None
        _reach_hub(turbine, root)
        add_bodies(turbine, root)
        turbine.rotor = for_wind(lambda: rotor_keys(root, path), "the blade's shape", path)
    if (dampers := root.get("TMDs", "tmds", "components.TMDs", "components.tmds")).value:
        warn(Unsafe(f"{path.name}: its {dampers.path} are not read. Give them as [[dampers]] in the case."))
    understood(path, _summary(turbine))
    return turbine


def _summary(turbine: TurbineFile) -> str:
    tubes = [("tower", turbine.tower), ("monopile", turbine.pile)]
    parts = [f"{name} from {t['elevation'][0]:g} to {t['elevation'][-1]:g} m" for name, t in tubes if t is not None]
    if turbine.water_depth:
        parts.append(f"water {turbine.water_depth:g} m deep")
    if turbine.lacking:
        parts.append(f"no mass for {', '.join(turbine.lacking)}")
    else:
        parts.append(f"rotor and nacelle {turbine.top_body().mass:,.0f} kg")
    if turbine.rotor:
        parts.append(f"blades to a radius of {turbine.rotor['radius'][-1]:.5g} m")
    return "; ".join(parts)


def _tube(component: Node, root: Node, path: Path) -> Keys:
    shape = component.get("outer_shape", "outer_shape_bem")
    structure = component.get("structure", "internal_structure_2d_fem")
    axis = component.get("reference_axis", "outer_shape_bem.reference_axis")
    axis_grid, heights = axis.get("z").curve()
    if (np.diff(heights) < 0).any():
        raise axis.get("z").fault("rising")
    if any(np.ptp(axis.get(name).curve()[1]) > 0.01 for name in "xy" if axis.get(name)):
        raise axis.fault("vertical, since simcore models an upright tube")

    def curve(node: Node, key: str = "values") -> tuple[Array, Array]:
        grid, values = node.curve(key)
        return np.interp(grid, axis_grid, heights) if not np.array_equal(grid, axis_grid) else heights, values

    curves = {"diameter": curve(shape.get("outer_diameter"))}
    elastic = structure.get("elastic_properties")
    if structure.get("layers") or not elastic:
        layers = structure.get("layers").items()
        if len(layers) > MAX_WALLS:
            raise structure.get("layers").fault(f"at most {MAX_WALLS} layers")
        thicknesses = [_ended(*curve(layer.get("thickness")), heights) for layer in layers]
        stations = common_stations(heights[[0, -1]], curves["diameter"][0], *(at for at, _ in thicknesses))
        outfitting = structure.get("outfitting_factor").number(1.0)
        walls = []
        for layer, thickness in zip(layers, thicknesses, strict=True):
            material = root.get("materials").named(layer.get("material").value)
            walls.append(_wall(at_stations(stations, *thickness), material, outfitting))
        tube = walled_tube(stations, at_stations(stations, *curves["diameter"]), walls)
    else:
        curves["mass_per_length"] = curve(elastic.get("inertia_matrix"), "mass")
        for key, entry in _STIFFNESS_ENTRIES.items():
            if entry == "K55" or elastic.get(f"stiffness_matrix.{entry}"):
                curves[key] = curve(elastic.get("stiffness_matrix"), entry)
        stations = common_stations(heights[[0, -1]], *(at for at, _ in curves.values()))
        tube = listed({"elevation": stations} | {key: at_stations(stations, *given) for key, given in curves.items()})
    if unread := [name for name in _UNREAD if component.get(name).value or structure.get(name).value]:
        warn(Unsafe(f"{path.name}: {component.path} has {', '.join(unread)}, which simcore does not read."))
    if drag := shape.get("cd", "drag_coefficient"):
        tube |= for_wind(lambda: _mean_drag(drag), drag.path, path)
    return checked(tube, component.path)


def _ended(stations: Array, thickness: Array, heights: Array) -> tuple[Array, Array]:
    """A layer that covers part of the height steps to nothing where it ends."""
    if stations[0] > heights[0] + 1e-3:
        stations, thickness = np.append(stations[0], stations), np.append(0.0, thickness)
    if stations[-1] < heights[-1] - 1e-3:
        stations, thickness = np.append(stations, stations[-1]), np.append(thickness, 0.0)
    return stations, thickness


def _wall(thickness: Array, material: Node, outfitting: float) -> Wall:
    if isinstance(material.get("E").value, list):
        raise material.get("E").fault("one number: a tube's material must be isotropic")
    modulus = material.get("E").number()
    if material.get("nu") or not material.get("G"):
        poisson = material.get("nu").number()
    else:
        poisson = modulus / (2 * max(material.get("G").number(), 1.0)) - 1
    return Wall(thickness, modulus, poisson, material.get("rho").number() * outfitting)


def _mean_drag(drag: Node) -> Keys:
    if isinstance(drag.value, float):
        mean = drag.number()
    else:
        grid, values = drag.curve()
        mean = float(np.trapezoid(values, grid) / np.ptp(grid))
    return {"drag": round(mean, 9)} if 0 < mean < 10 else {}  # a negative value asks other programs to compute it


def _pile(component: Node, root: Node, path: Path) -> Keys:
    pile = _tube(component, root, path)
    if not component.get("transition_piece_mass"):
        warn(f"{path.name} gives no transition piece. If there is one, add it to substructure.point_masses.")
    places = {"gravity_foundation_mass": pile["elevation"][0], "transition_piece_mass": pile["elevation"][-1]}
    masses = {at: component.get(name).number(0.0) for name, at in places.items()}
    if points := [{"elevation": at, "mass": mass} for at, mass in masses.items() if mass]:
        pile["point_masses"] = points
    return checked(pile, component.path)


def _reach_hub(turbine: TurbineFile, root: Node) -> None:
    """As in WISDEM, the tower is stretched so that the hub stands at `assembly.hub_height`."""
    stations = np.array(turbine.tower["elevation"])
    base, top = float(stations[0]), float(stations[-1])
    height, rise = root.get("assembly.hub_height").number(0.0), drivetrain_value(root, "distance_tt_hub")
    if not height or not rise:
        turbine.hub_rise = height - top if height else rise.number() if rise else None
        return
    if abs((wanted := height - rise.number()) - top) > TOLERANCE:
        if wanted <= base:
            raise root.get("assembly.hub_height").fault("above the tower's base by more than distance_tt_hub")
        warn(
            f"{turbine.path.name}: assembly.hub_height is {height:g} m, so the tower is scaled to end at {wanted:g} m "
            f"in place of {top:g} m."
        )
        turbine.tower["elevation"] = np.round(base + (stations - base) * (wanted - base) / (top - base), 9).tolist()
    turbine.hub_rise = height - turbine.tower["elevation"][-1]
