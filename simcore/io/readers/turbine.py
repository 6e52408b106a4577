"""Fill in a case from its tables of stations, and then from its turbine file, which they override."""

import re
from pathlib import Path
from typing import Any

import numpy as np

from simcore.errors import InputError
from simcore.io.openfast.deck import Deck
from simcore.io.openfast.main_file import is_elastodyn, is_main, read_openfast
from simcore.io.openfast.subdyn import read_subdyn
from simcore.io.references import NamedFile, table_of
from simcore.io.tables.table import MAX_TABLE_BYTES
from simcore.io.tables.workbook import is_workbook, split_sheet
from simcore.io.text import read_text
from simcore.io.turbines.model import TOLERANCE, Body, Keys, TurbineFile
from simcore.io.turbines.placing import place_tubes
from simcore.io.turbines.rotor_keys import rotor_keys
from simcore.io.turbines.stations import read_stations
from simcore.io.turbines.tubes import overridden
from simcore.io.turbines.windio import read_windio
from simcore.io.yaml_data import MAX_YAML_BYTES
from simcore.notices import Unsafe, warn

NEGLIGIBLE_OFFSET = 0.05  # m
NEGLIGIBLE_PRODUCT = 0.01  # of √(Ixx Iyy) or √(Iyy Izz). These products couple the two planes, which costs speed.
_MOMENTS = ("roll_inertia", "rotary_inertia", "yaw_inertia")
_PRODUCTS = {"roll_nodding_inertia": (0, 1), "roll_yaw_inertia": (0, 2), "nodding_yaw_inertia": (1, 2)}
_DECK = re.compile(
    r"\s(TowerHt|TwrFile|EDFile|NJoints|NTwInpSt|NBlInpSt|kp_total|NumBlNds)\s|- (FEATURE SWITCHES|ROTOR-TEETER) ",
    re.IGNORECASE,
)


def read_tube(file: NamedFile) -> Keys:
    text = "" if is_workbook(file.path) else read_text(split_sheet(file.path)[0], MAX_TABLE_BYTES)
    if not re.search(r"\s(NJoints|NTwInpSt|TwrFile)\s|\ncomponents:", text):
        return overridden(read_stations(file.path), file.keys, file.table, file.path.name)
    if file.table == "substructure" and (table_of(file.case, "turbine") or {}).get("file") is not None:
        return {"file": file.path}  # a SubDyn file, which is read with its turbine
    raise InputError(
        f"is not a table of stations, which {file.table}.file needs. Name the turbine as turbine.file.", file.path
    )


def read_turbine(path: Path, subdyn: Path | None = None) -> TurbineFile:
    """A windIO file or an OpenFAST deck. `subdyn` is a SubDyn file that the case names, for the latter."""
    text = read_text(path, MAX_YAML_BYTES)
    is_deck = _DECK.search(text)
    if re.search(r"""(?m)(^|[{,]) {0,8}["']?components["']? ?:""", text) or (
        not is_deck and path.suffix.lower() in (".yaml", ".yml")
    ):
        if subdyn is not None:
            raise InputError("substructure.file names a SubDyn file, which needs an ElastoDyn deck as turbine.file.")
        return read_windio(path)
    if not is_deck:
        raise InputError(
            "is neither a windIO turbine nor an OpenFAST deck. Name one of those; a CSV of stations is tower.file.",
            path,
        )
    deck = Deck(path)
    if not is_main(deck) and not is_elastodyn(deck):
        if "NReact" in deck:
            read_subdyn(deck)  # a lattice or floating structure is refused as such
        raise InputError("is one part of an OpenFAST deck. Name the main ElastoDyn file, or the .fst file.", path)
    return read_openfast(deck, subdyn)


def fill_from_turbine(file: NamedFile) -> Keys:
    """The turbine's keys. The file also fills in the tubes, the foundation, the damping and the dampers."""
    data, given = file.case, file.keys
    _refuse_what_would_override(data, given)
    turbine = read_turbine(file.path, (table_of(data, "substructure") or {}).pop("file", None))
    top = place_tubes(turbine, data)
    data["turbine"] = _rigid_body(turbine, given, top) | {"control": turbine.control or "pitch"} | given
    _add_rotor_and_nacelle(turbine, given, data["turbine"])
    _park(turbine, given, data)
    _add_dampers(turbine, data)
    damping = table_of(data, "damping") or {}
    if turbine.damping and "ratios" not in damping and not {"fore_aft", "side_to_side"} <= damping.keys():
        data["damping"] = turbine.damping | damping
        _warn_of_damping(turbine, data["turbine"]["mass"])
    return data["turbine"]


def _refuse_what_would_override(data: Keys, given: Keys) -> None:
    for name in ("tower", "substructure", "foundation", "damping"):
        if data.get(name) is not None and table_of(data, name) is None:
            raise InputError(f"{name} must be a table. Write [{name}] above its keys.")
    if (table_of(data, "tower") or {}).get("base_elevation") is not None:
        raise InputError("tower.base_elevation cannot be combined with turbine.file, which places it. Remove one.")
    if "source" in data and (table_of(data, "tower") or {}).get("elevation") and given.get("mass") is not None:
        raise InputError(
            "turbine.file was put in the turbine of a loaded case, whose tower and masses would all override it. "
            'Set it on the case, where it replaces them: case.replace({"turbine.file": ...}).'
        )


def _add_rotor_and_nacelle(turbine: TurbineFile, given: Keys, keys: Keys) -> None:
    if (turbine.rotor and given.get("rotor") is None) or table_of(given, "rotor") is not None:
        stated = table_of(given, "rotor") or {}
        if from_file := rotor_keys(turbine, stated.get("flexible") is True and stated.get("blade") is None):
            if given.get("controller") is not None and turbine.structure and turbine.structure.gear_ratio:
                from_file = from_file | {"gearbox_ratio": turbine.structure.gear_ratio}
            keys["rotor"] = _rotor(from_file, stated)
    if turbine.nacelle and (given.get("nacelle") is None or table_of(given, "nacelle") is not None):
        keys["nacelle"] = turbine.nacelle | (table_of(given, "nacelle") or {})


def _park(turbine: TurbineFile, given: Keys, data: Keys) -> None:
    """The deck's pitch holds unless the case gives its own, or another kind of control."""
    name, rotor, pitch = turbine.path.name, table_of(data["turbine"], "rotor"), turbine.parked_pitch_degrees
    if rotor is None or rotor.get("pitch_degrees") is not None or rotor.get("drag") is not None:
        return
    is_parked = data.get("wind") is not None or (rotor.get("flexible") and data.get("operation") is None)
    if pitch is not None and str(given.get("control", turbine.control)).strip().lower() == turbine.control:
        data["turbine"]["rotor"] = rotor | {"pitch_degrees": pitch}
        if "control" not in given and turbine.control == "stall":
            warn(
                f"{name} has no pitch control (PCMode 0), so its blades stay at {pitch:g}° in a storm. If they "
                'feather, give turbine.control = "pitch".'
            )
    elif turbine.control is None and "control" not in given and is_parked:
        warn(
            Unsafe(
                f"{name} comes without ServoDyn's pitch control, so its blades are assumed to feather when parked. "
                'Give turbine.control = "pitch" to confirm that, or "stall".'
            )
        )


def _add_dampers(turbine: TurbineFile, data: Keys) -> None:
    """They keep their place on the tower or in the nacelle, wherever the case puts those."""
    if turbine.dampers and data.get("dampers") is not None:
        warn(f"The case's dampers replace the {len(turbine.dampers)} of {turbine.path.name}.")
    if not turbine.dampers or data.get("dampers") is not None:
        return
    old, new = ([tube["elevation"][0], tube["elevation"][-1]] for tube in (turbine.tower, data["tower"]))
    hub = data["turbine"].get("hub_height")
    highest = hub if isinstance(hub, int | float) and new[1] < hub < 1e30 else new[1]
    data["dampers"] = []
    for damper in turbine.dampers:
        inside = float(np.clip(damper["elevation"], *old))
        wanted = float(np.interp(inside, old, new)) + damper["elevation"] - inside
        elevation = float(np.clip(round(wanted, 6), new[0], highest))
        if abs(elevation - wanted) > TOLERANCE:
            warn(
                f"{turbine.path.name}: a damper at {wanted:g} m is hung at {elevation:g} m, between tower base and hub."
            )
        data["dampers"].append(damper | {"elevation": elevation})


def _warn_of_damping(turbine: TurbineFile, top_mass: Any) -> None:
    """ElastoDyn's dashpot is 2ζk/ω with ω of the bare tower, so a top mass M leaves ζ √(m/(m + M)) of modal mass m."""
    (first, second), tower_mass = turbine.damping["ratios"], turbine.modal_tower_mass
    if first > 0 and tower_mass > 0 and isinstance(top_mass, int | float) and 0 < top_mass < 1e30:
        left = first * (tower_mass / (tower_mass + top_mass)) ** 0.5
        warn(
            Unsafe(
                f"The tower file's damping of {first:.2%} is applied to the whole structure. ElastoDyn means it for "
                f"the tower without its top mass, which leaves the first mode only about {left:.2%}, and higher loads. "
                f"Give damping.ratios: [{left:.2g}, {second:g}] to follow ElastoDyn, or [{first:g}, {second:g}] to "
                "keep this."
            )
        )


def _rigid_body(turbine: TurbineFile, given: Keys, top: float) -> Keys:
    """The file's heights follow the tower top, and its mass centre follows the hub, wherever the case puts them."""
    name, lacking = turbine.path.name, ", ".join(turbine.lacking)
    if turbine.hub_rise is None and "hub_height" not in given:
        raise InputError("gives no hub height. Add turbine.hub_height to the case, in m.", turbine.path)
    keys = {} if turbine.hub_rise is None else {"hub_height": round(top + turbine.hub_rise, 6)}
    if lacking and "mass" not in given:
        raise InputError(
            f"gives no mass for: {lacking}. Add turbine.mass to the case: the whole rotor and nacelle, in kg.",
            turbine.path,
        )
    if lacking:
        if "rotary_inertia" not in given:
            warn(
                f"{name} gives no mass for: {lacking}. So turbine.mass acts as a point with no rotary inertia; add "
                "turbine.rotary_inertia in kg·m², which lowers the higher frequencies most."
            )
        return keys
    body, hub = turbine.top_body(), given.get("hub_height")
    mass = given.get("mass")
    if isinstance(mass, int | float) and not 0.8 * body.mass < mass < 1.2 * body.mass and "rotary_inertia" not in given:
        warn(
            f"turbine.mass replaces the {body.mass:,.0f} kg of {name}, whose inertias still apply. Set "
            "turbine.rotary_inertia, roll_inertia and yaw_inertia to change them too."
        )
    if isinstance(hub, int | float) and abs(hub) < 1e30 and turbine.hub_rise is not None:
        centre = max(hub - turbine.hub_rise + body.z, top)
    else:
        centre = top + body.z
    if abs(body.y) > max(NEGLIGIBLE_OFFSET, 0.1 * abs(body.x)):
        warn(
            Unsafe(
                f"{name} puts the mass centre of the rotor and nacelle {abs(body.y):.2f} m to one side of the tower "
                "axis. That offset is left out, so the torsion under fore-aft shaking is too low."
            )
        )
    if turbine.structure and len(turbine.structure.blades) < 3:
        warn(f"{name} has fewer than three blades. Their inertia is averaged over a turn, and the hub does not teeter.")
    values = {"mass": body.mass, "mass_height": centre, "eccentricity": body.x, **_inertias(body, given)}
    return keys | {key: round(float(value), 6) + 0.0 for key, value in values.items()}


def _inertias(body: Body, given: Keys) -> Keys:
    """The tensor as case keys. A product follows its two moments where the case changes them, to stay physical."""
    moments = dict(zip(_MOMENTS, np.diag(body.inertia), strict=True))
    scales = [
        (value / moment) ** 0.5 if isinstance(value := given.get(key), int | float) and 0 <= value < moment else 1.0
        for key, moment in moments.items()
    ]
    products = {}
    for key, (row, column) in _PRODUCTS.items():
        product, largest = body.inertia[row, column], np.sqrt(body.inertia[row, row] * body.inertia[column, column])
        if key == "roll_yaw_inertia" or abs(product) > NEGLIGIBLE_PRODUCT * largest:
            products[key] = product * scales[row] * scales[column]
    return moments | products


def _rotor(from_file: Keys, given: Keys) -> Keys:
    """The case's coefficients replace the file's polars, and its radii the file's stations."""
    dropped = ["polar", "polars"] if any(key in given for key in ("drag", "polar", "polars")) else []
    if isinstance(radius := given.get("radius"), list | tuple) and len(radius) != len(from_file.get("radius", ())):
        dropped += ["chord", "twist_degrees"]
    blade = table_of(given, "blade")
    if blade is not None and "blade" in from_file and blade.keys() <= {"damping", "tip_mass"}:
        given = given | {"blade": from_file["blade"] | blade}
    return {key: value for key, value in from_file.items() if key not in dropped} | given
