"""What the tower top of an ElastoDyn deck carries: nacelle, hub, tail, and blades of its own or from BeamDyn."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np

from simcore.arrays import Array
from simcore.errors import InputError, blaming
from simcore.io.openfast import layouts
from simcore.io.openfast.deck import Deck, leading_numbers
from simcore.io.turbines.model import Blade, Body, RotorStructure, TurbineFile, condensed
from simcore.notices import Idle, Unsafe, understood, warn

_BLADE_COLUMNS = "BlFract StrcTwst BMassDen FlpStff EdgStff"  # before OpenFAST 5, the pitch axis stands second
_DRIVETRAIN = {
    "drivetrain_stiffness": "DTTorSpr",
    "drivetrain_damping": "DTTorDmp",
    "generator_inertia": "GenIner",
    "gear_ratio": "GBRatio",
    "hub_inertia": "HubIner",
    "rpm": "RotSpeed",
}
_STATION = [1] + [6] * 12  # the numbers on each line: the place, then the stiffness and mass matrices


def add_rotor_and_nacelle(turbine: TurbineFile, deck: Deck, main: Deck | None) -> None:
    if (count := deck.count("NumBl")) not in (1, 2, 3):
        raise deck.error("NumBl", "not 1, 2 or 3. Correct it.")
    nacelle, hub, bearing = (deck.number(label, 0, lowest=0) for label in ("NacMass", "HubMass", "YawBrMass"))
    turbine.lacking += [] if nacelle else ["nacelle (NacMass)"]
    turbine.lacking += [] if "HubMass" in deck else ["hub (HubMass)"]
    shaft_offset = _add_furling(turbine, deck) if deck.switch("Furling") else 0.0
    turbine.structure = structure = RotorStructure(
        blades=_blades(turbine, deck, main, count),
        hub_radius=deck.number("HubRad"),
        tilt_degrees=deck.number("ShftTilt"),
        overhang=deck.number("OverHang") - (deck.number("UndSling", 0) if count == 2 else 0.0),
        shaft_height=deck.number("Twr2Shft"),
        shaft_offset=shaft_offset,
        **{name: deck.stated(label) for name, label in _DRIVETRAIN.items()},
    )
    turbine.hub_rise = float(structure.shaft.z)
    x, y, z = (deck.number(f"NacCM{axis}n") for axis in "xyz")
    yaw_inertia = max(deck.number("NacYIner", lowest=0) - nacelle * (x**2 + y**2), 0.0)  # given about the yaw axis
    teeter_inertia = deck.number("HubIner_Teeter", 0, lowest=0) if count == 2 else 0.0
    turbine.bodies += [
        Body(nacelle, x, y, z, np.diag([0.0, 0.0, yaw_inertia])),
        Body(bearing),
        structure.shaft.carrying(hub, deck.number("HubCM"), deck.number("HubIner", lowest=0), teeter_inertia / 2),
    ]
    blades = structure.blade_bodies()
    spin = sum(body.inertia[0, 0] for body in blades)
    if blades and (structure.generator_inertia or 0) > 0.02 * spin:
        warn(f"{deck.path.name}: GenIner is left out of the rolling inertia. Add it to turbine.roll_inertia.")
    if deck.number("NacYaw", 0):
        warn(Idle(f"{deck.path.name}: NacYaw is not read. Fore-aft is along the shaft, and [wind] gives the yaw."))
    understood(
        deck.path,
        f"nacelle {nacelle:,.0f} kg, hub {hub:,.0f} kg, yaw bearing {bearing:,.0f} kg, {len(structure.blades)} blades "
        f"{sum(body.mass for body in blades):,.0f} kg; hub at {deck.number('TowerHt') + turbine.hub_rise:.5g} m",
    )


def _blades(turbine: TurbineFile, deck: Deck, main: Deck | None, count: int) -> tuple[Blade, ...]:
    """From BeamDyn where the .fst file switches it on, and otherwise from ElastoDyn's blade files."""
    sources: list[tuple[Deck, str, Callable[[Path], Blade]]] = [(deck, "BldFile", lambda path: _blade(path, deck))]
    if main is not None and main.switch("CompElast") == 2:
        sources.insert(0, (main, "BDBldFile", read_beamdyn))
    problems: list[str] = []
    for owner, label, read in sources:
        try:
            paths = [owner.file(f"{label}({number})") for number in range(1, count + 1)]
        except InputError as error:
            module = "BeamDyn's file in " if owner is main else ""
            problems.append(f"{module}{owner.path.name}, {error.message.partition('. Correct')[0]}")
            continue
        if problems:
            warn(f"The blades come from ElastoDyn's files, in place of {problems[0]}.")
        by_path = {path: read(path) for path in dict.fromkeys(paths)}
        blades = tuple(
            replace(
                by_path[path],
                cone_degrees=deck.number(f"PreCone({number})"),
                tip_mass=deck.number(f"TipMass({number})", 0, lowest=0),
            )
            for number, path in enumerate(paths, 1)
        )
        masses = [np.trapezoid(blade.mass_per_length, blade.span) + blade.tip_mass for blade in blades]
        if np.ptp(masses) > 0.01 * max(masses):
            warn(f"{deck.path.name}: its blades differ in mass. Their sum is used, without the rotor's imbalance.")
        return blades
    turbine.lacking.append(f"blades ({problems[0]})")
    return ()


def _blade(path: Path, elastodyn: Deck) -> Blade:
    deck = Deck(path, layouts.BLADE)
    table = deck.table("NBlInpSt", _BLADE_COLUMNS, _BLADE_COLUMNS.replace(" ", " PitchAxis ", 1))
    fraction, mass = table.along("BlFract", "BMassDen")
    span = fraction * (elastodyn.number("TipRad") - elastodyn.number("HubRad"))
    mass = mass * deck.number("AdjBlMs")
    flap = edge = twist = None
    if all(name in table for name in _BLADE_COLUMNS.split()):
        _, flap, edge, twist = table.along("BlFract", "FlpStff", "EdgStff", "StrcTwst")
        flap, edge = flap * deck.number("AdjFlSt", 1), edge * deck.number("AdjEdSt", 1)
    with blaming(path):
        blade = Blade(span, 0 * span, mass, flap, edge, twist, cone_degrees=0.0)
    understood(path, f"{len(span)} blade stations over {span[-1]:g} m, {np.trapezoid(mass, span):,.0f} kg")
    return blade


def _add_furling(turbine: TurbineFile, elastodyn: Deck) -> float:
    """Add the tail and what furls with the rotor, with the hinges locked. Return the shaft's sideways offset."""
    try:
        path = elastodyn.file("FurlFile")
    except InputError as error:
        turbine.lacking.append(f"tail ({error.message.partition('. Correct')[0]})")
        return 0.0
    deck = Deck(path, layouts.FURLING)
    parts = [_furling_part(deck, *names) for names in (("RFrl", "RFrl"), ("Boom", "TFrl"), ("TFin", None))]
    turbine.bodies += parts
    labels = ("RFrlDOF", "TFrlDOF")
    moving = [label for label in labels if deck.switch(label)]
    moving += [label for label in ("RotFurl", "TailFurl", "ShftSkew") if deck.number(label, 0)]
    if moving:
        warn(
            Unsafe(f"{path.name}: the rotor and tail are locked in line with the nacelle, despite {', '.join(moving)}.")
        )
    understood(path, f"tail boom, fin and furling parts of {sum(part.mass for part in parts):,.1f} kg")
    return deck.number("Yaw2Shft", 0)


def _furling_part(deck: Deck, part: str, hinge: str | None) -> Body:
    """The file gives a part's inertia about its hinge axis."""
    if not (mass := deck.number(f"{part}Mass", lowest=0)):
        return Body(0.0)
    centre, inertia = _point(deck, f"{part}CM"), np.zeros((3, 3))
    if hinge is not None:
        skew, tilt = (np.radians(deck.number(hinge + name)) for name in ("Skew", "Tilt"))
        axis = np.array([np.cos(skew) * np.cos(tilt), np.sin(skew) * np.cos(tilt), np.sin(tilt)])
        arm = np.cross(centre - _point(deck, f"{hinge}Pnt"), axis)
        inertia = max(deck.number(f"{hinge}Iner", lowest=0) - mass * arm @ arm, 0.0) * np.outer(axis, axis)
    return Body(mass, centre[0], centre[1], centre[2], inertia)


def _point(deck: Deck, name: str) -> Array:
    """Older versions give a point on three lines."""
    if f"{name}_n" in deck:
        return deck.vector(f"{name}_n")
    return np.array([deck.number(f"{name}{axis}n") for axis in "xyz"])


def read_beamdyn(path: Path) -> Blade:
    """The blade of a primary BeamDyn file. Its cone and tip mass are ElastoDyn's to give."""
    deck = Deck(path, layouts.BEAMDYN)
    points = deck.table("kp_total", "kp_xr kp_yr kp_zr initial_twist")
    if len(points) < 2:
        raise deck.error("kp_total", "but a blade needs a root and a tip. Correct it.")
    axis = np.column_stack([points[f"kp_{name}r"] for name in "xyz"])
    length = np.append(0.0, np.cumsum(np.linalg.norm(np.diff(axis, axis=0), axis=1)))
    sections = Deck(deck.file("BldFile"), layouts.BEAMDYN_BLADE)
    fraction, stiffness, mass = _sections(sections)
    prebend, span, twist = (
        np.interp(fraction * length[-1], length, values) for values in (axis[:, 0], axis[:, 2], points["initial_twist"])
    )
    edge, flap = (condensed(stiffness[:, at, at], stiffness[:, 2, at], stiffness[:, 2, 2]) for at in (3, 4))
    with blaming(path):
        blade = Blade(span, prebend, mass[:, 0, 0], flap, edge, twist, cone_degrees=0.0)
    understood(path, f"a blade axis of {len(points)} key points, {length[-1]:.5g} m long")
    total = np.trapezoid(blade.mass_per_length, fraction * length[-1])
    understood(sections.path, f"{len(fraction)} blade stations, {total:,.0f} kg")
    return blade


def _sections(deck: Deck) -> tuple[Array, Array, Array]:
    """The fraction of the length, and the 6 × 6 stiffness and mass matrices, at each station."""
    count = deck.count("station_total")
    rows = [numbers for line in deck.lines[deck.line("station_total") + 1 :] if (numbers := leading_numbers(line))]
    widths = [len(row) for row in rows]
    first = next((at for at in range(len(rows)) if widths[at : at + 13] == _STATION), 0)
    if count < 2 or widths[first : first + 13 * count] != _STATION * count:
        raise deck.error(
            "station_total", "but that many places, each with two 6 × 6 matrices, do not follow. Correct it."
        )
    values = np.concatenate(rows[first : first + 13 * count]).reshape(count, 73)
    fraction = values[:, 0]
    if abs(fraction[0]) > 1e-6 or abs(fraction[-1] - 1) > 1e-6 or (np.diff(fraction) < 0).any():
        raise InputError("its stations must rise from 0 to 1. Correct them, or station_total.", deck.path)
    if np.abs(values).max() >= 1e30:
        raise InputError("holds a stiffness or mass of 1e30 or more. Correct it.", deck.path)
    return fraction, values[:, 1:37].reshape(-1, 6, 6), values[:, 37:].reshape(-1, 6, 6)
