"""Stand a turbine file's tubes on the ground or the seabed, which is elevation 0 in a case."""

from typing import Any

import numpy as np

from simcore.errors import InputError
from simcore.io.references import table_of
from simcore.io.turbines.model import TOLERANCE, Keys, TurbineFile
from simcore.io.turbines.tubes import between, overridden, raised
from simcore.notices import Implausible, Unsafe, warn

_MATERIAL = ("youngs_modulus", "poisson", "density")


def place_tubes(turbine: TurbineFile, data: dict[str, Any]) -> float:
    """Fill in `tower`, `substructure` and `foundation`; return the elevation of the tower top."""
    foundation = table_of(data, "foundation") or {}
    given = {name: table_of(data, name) or {} for name in ("tower", "substructure")}
    depth = foundation.get("water_depth")
    if depth is not None and (isinstance(depth, bool) or not isinstance(depth, int | float) or not 0 <= depth < 1e4):
        raise InputError(f"foundation.water_depth is {depth!r:.40}. Give the depth in m.")
    source, base = turbine.path.name, turbine.tower["elevation"][0]
    kind = str(foundation.get("type", "fixed")).strip().lower()
    fillable = data.get("foundation") is None or table_of(data, "foundation") is not None
    if turbine.pile is not None:
        seabed, top = _seabed(turbine, turbine.pile, depth), turbine.pile["elevation"][-1]
        rise = seabed + top - base
        if (foot := _foot(turbine, seabed, kind)) < top - TOLERANCE:
            exposed = raised(between(turbine.pile, foot, top, station=-seabed), seabed)
            data["substructure"] = overridden(exposed, given["substructure"], "substructure", source)
            rise = data["substructure"]["elevation"][-1] - base
        if fillable:
            data["foundation"] = _foundation(turbine, turbine.pile, seabed, foundation)
    elif (given_top := _top_of(given["substructure"])) is not None:
        rise = given_top - base
    else:
        rise = _rise_without_pile(turbine, kind, depth)
        if kind == "sway-rocking" and turbine.footing and foundation.get("mass") is None:
            data["foundation"] = turbine.footing | {key: v for key, v in foundation.items() if v is not None}
    data["tower"] = overridden(raised(turbine.tower, rise), given["tower"], "tower", source)
    return float(data["tower"]["elevation"][-1])


def _top_of(tube: Keys) -> float | None:
    stations = tube.get("elevation")
    usable = isinstance(stations, list | tuple) and stations and isinstance(stations[-1], int | float)
    return float(stations[-1]) if usable and abs(stations[-1]) < 1e30 else None  # type: ignore[index]


def _seabed(turbine: TurbineFile, pile: Keys, depth: float | None) -> float:
    """The depth of the seabed below the file's sea level. A case's water depth of 0 only takes the water away."""
    stations, source = pile["elevation"], turbine.path.name
    if abs(stations[-1] - turbine.tower["elevation"][0]) > TOLERANCE:
        raise InputError(
            f"its monopile ends at {stations[-1]:g} m, but its tower starts at {turbine.tower['elevation'][0]:g} m. "
            "Make them meet.",
            turbine.path,
        )
    level = turbine.water_level or 0.0
    seabed = depth - level if depth else turbine.water_depth
    if seabed is None:
        seabed = _seabed_from_stations(turbine, stations)
    elif depth and turbine.water_depth is not None and abs(seabed - turbine.water_depth) > TOLERANCE:
        warn(f"foundation.water_depth moves the seabed of {source} from {turbine.water_depth:g} to {seabed:g} m deep.")
    if not stations[0] - TOLERANCE <= -seabed < stations[-1] + (-TOLERANCE if seabed else TOLERANCE):
        raise InputError(
            f"the monopile of {source} runs from {stations[0]:g} to {stations[-1]:g} m about sea level, so it does not "
            f"stand in a seabed {seabed:g} m deep. Correct foundation.water_depth."
        )
    return float(seabed)


def _foot(turbine: TurbineFile, seabed: float, kind: str) -> float:
    """Where the substructure starts: at the seabed, or at a clamp below it that stands for the soil."""
    fixity, source = turbine.fixity, turbine.path.name
    if fixity is None or kind == "monopile":
        return -seabed
    if fixity > -seabed + TOLERANCE:
        warn(
            Unsafe(
                f"{source} holds its pile {fixity + seabed:.4g} m above the seabed, but simcore holds it at the seabed."
            )
        )
    if fixity > min(-seabed, -(turbine.water_depth or 0.0)) - TOLERANCE:
        return -seabed
    if kind != "fixed":
        warn(f"{source}: the case's [foundation] replaces the {-fixity - seabed:.4g} m of pile below the seabed.")
        return -seabed
    warn(
        f"{source}: its pile is clamped {-fixity - seabed:.4g} m below the seabed or ground, with no soil along that "
        'length (apparent fixity). For a pile in soil, give foundation.type = "monopile" and a [soil] table.'
    )
    return fixity


def _seabed_from_stations(turbine: TurbineFile, stations: list[float]) -> float:
    """windIO 2 has no water depth, but its reference turbines give the buried length as one long first segment."""
    lengths = np.diff(stations)
    if len(lengths) < 2 or stations[1] >= 0 or lengths[0] < 2 * lengths[1:].max():
        raise InputError(
            "gives no water depth, so the seabed cannot be placed on its monopile. Add it to the case, in m: "
            '[foundation] type = "fixed", water_depth = ...',
            turbine.path,
        )
    warn(
        f"{turbine.path.name} gives no water depth. The seabed is taken {-stations[1]:g} m deep, where the monopile's "
        "long first segment ends. Confirm it by adding foundation.water_depth."
    )
    return -stations[1]


def _foundation(turbine: TurbineFile, pile: Keys, seabed: float, given: Keys) -> Keys:
    depth = 0.0 if turbine.water_level is None else max(seabed + turbine.water_level, 0.0)
    filled: Keys = {"type": "fixed", "water_depth": depth}
    tip, source = pile["elevation"][0], turbine.path.name
    if str(given.get("type")).strip().lower() == "monopile" and -seabed - tip > TOLERANCE:
        buried = raised(between(pile, tip, -seabed), seabed)
        filled |= {"embedment": -buried["elevation"][0]} | {key: pile[key] for key in _MATERIAL if key in pile}
        if "thickness" in buried and not given.keys() & {"file", "elevation"}:
            filled |= _buried_section(buried, given)
        if "mass_per_length" in buried or buried.get("point_masses"):
            warn(Unsafe(f"{source}: the buried pile takes only its diameter and wall. Check its material and masses."))
    return filled | {key: value for key, value in given.items() if value is not None}


def _buried_section(buried: Keys, given: Keys) -> Keys:
    """One value for what is uniform, and stations for what varies; a longer pile continues the section at the tip."""
    section = {key: buried[key][0] for key in ("diameter", "thickness")}
    if varying := {key: buried[key] for key in section if key not in given and np.ptp(buried[key]) > 0}:
        stations, embedment = buried["elevation"], given.get("embedment")
        if isinstance(embedment, int | float) and -stations[0] < embedment < 1e30:
            stations, varying = [-embedment, *stations], {key: [row[0], *row] for key, row in varying.items()}
        section |= varying | {"elevation": stations}
    return section


def _rise_without_pile(turbine: TurbineFile, kind: str, depth: float | None) -> float:
    base, source = turbine.tower["elevation"][0], turbine.path.name
    if turbine.unread_support and kind == "fixed":
        if turbine.footing is None:
            raise InputError(
                f"{turbine.unread_support}. simcore does not model a floating structure. For a monopile, name the "
                "SubDyn file as substructure.file, or describe [substructure] or [foundation].",
                turbine.path,
            )
        footing = (
            f"; the deck's PtfmMass of {turbine.footing['mass']:,.0f} kg is then its mass" if turbine.footing else ""
        )
        warn(
            Unsafe(
                f"{source} {turbine.unread_support}, so the tower is clamped at its base. For a footing, give "
                f'foundation.type = "sway-rocking" and its springs{footing}.'
            )
        )
    if base < -TOLERANCE:
        if not depth:
            warn(
                Implausible(
                    f"{source}: its tower starts {-base:g} m below the datum, which becomes elevation 0; "
                    "no water is added."
                )
            )
        return -base
    if base > TOLERANCE and kind != "monopile":
        warn(Unsafe(f"{source}: its tower starts at {base:g} m with nothing beneath it, so the support acts there."))
    return (depth or 0.0) if base > TOLERANCE or kind == "monopile" else 0.0
