"""What the tower of an OpenFAST deck stands on: a clamp, a footing, or SubDyn's pile under ElastoDyn's platform."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from simcore.errors import InputError
from simcore.io.openfast.deck import Deck, decks_beside
from simcore.io.openfast.hydrodyn import Water, read_water
from simcore.io.openfast.subdyn import Pile, read_subdyn
from simcore.io.turbines.model import TOLERANCE, Keys, TurbineFile, unsupported
from simcore.io.turbines.tubes import with_masses
from simcore.notices import Idle, Unsafe, warn

STUB = 0.05  # an ElastoDyn tower shorter than this part of the height only carries the nacelle
_PLATFORM_FREEDOMS = ("PtfmSgDOF", "PtfmSwDOF", "PtfmHvDOF", "PtfmRDOF", "PtfmPDOF", "PtfmYDOF")
_TOWER_FREEDOMS = ("TwFADOF1", "TwSSDOF1")


def add_support(turbine: TurbineFile, elastodyn: Deck, main: Deck | None, subdyn: Path | None) -> None:
    """`subdyn` is the SubDyn file that the case names, if any."""
    free = any(elastodyn.switch(label) for label in _PLATFORM_FREEDOMS)
    water, base = read_water(main), turbine.tower["elevation"][0]
    on_land = water.level is None and not water.depth and base <= TOLERANCE
    deck = Deck(subdyn) if subdyn else _subdyn(elastodyn, main, free)
    pile = None if deck is None else read_subdyn(deck, on_soil=main is not None and bool(main.switch("CompSoil")))
    lowest = 0.0 if pile is None else min(pile.joints[0], 0.0)
    afloat = (free or base > 0) and not on_land
    if afloat and elastodyn.number("PtfmMass", 0) > 0 and elastodyn.number("PtfmCMzt", 0) < lowest:
        raise unsupported("floating", "a platform with its mass below the water line")
    if pile is not None:
        _add_water(turbine, pile, water)
        _add_pile(turbine, pile, elastodyn, named=main is not None or subdyn is not None)
        if not free:
            warn(f"{elastodyn.path.name} locks its platform (PtfmSgDOF to PtfmYDOF), but simcore lets the pile bend.")
    elif free:
        external = main is not None and main.switch("CompSub") == 2
        turbine.unread_support = (
            "stands on an ExtPtfm superelement (CompSub 2), which simcore does not read"
            if external
            else "lets its platform move, but no SubDyn file was found for it"
        )
        if on_land:
            mass, inertia = (elastodyn.number(label, 0, lowest=0) for label in ("PtfmMass", "PtfmPIner"))
            turbine.footing = {"mass": mass, "rotary_inertia": inertia} if mass else {}
    locked = [label for label in _TOWER_FREEDOMS if label in elastodyn and not elastodyn.switch(label)]
    if locked and turbine.tower["elevation"][0] == base:
        warn(Idle(f"{elastodyn.path.name} switches {' and '.join(locked)} off, but simcore lets the tower bend."))


def _subdyn(elastodyn: Deck, main: Deck | None, free: bool) -> Deck | None:
    """The SubDyn file that the .fst file names, or else the one beside an offshore deck."""
    if main is not None:
        return Deck(main.file("SubFile")) if main.switch("CompSub") == 1 else None
    if not free and elastodyn.number("TowerBsHt") <= 0:
        return None
    decks = decks_beside(elastodyn.path, "NJoints", (".dat", ".inp", ".ipt", ".txt"))
    decks = [deck for deck in decks if "NReact" in deck]  # HydroDyn has joints too
    twin = elastodyn.path.name.lower().replace("elastodyn", "subdyn")
    decks = [deck for deck in decks if deck.path.name.lower() == twin] or decks
    if len(decks) > 1:
        names = ", ".join(deck.path.name for deck in decks[:10])
        raise InputError(f"has several SubDyn files beside it ({names}). Name one as substructure.file.")
    return decks[0] if decks else None


def _add_water(turbine: TurbineFile, pile: Pile, water: Water) -> None:
    tip, top = pile.joints[0], pile.joints[-1]
    turbine.fixity, turbine.water_level = pile.fixity, water.level
    turbine.water_depth = max(round(-tip, 3), 0.0) if water.depth is None else water.depth
    if water.level is None and tip < 0 and (water.depth or top > TOLERANCE):
        warn(
            Unsafe("The deck has HydroDyn off (CompHydro 0), so no water is added. Give foundation.water_depth for it.")
        )
    if water.depth is None and tip < 0 and (top <= TOLERANCE or pile.fixity is None or pile.fixity > tip + TOLERANCE):
        warn(
            f"The deck states no water depth, so the water is taken to reach the pile's tip, {-tip:.4g} m deep. Name "
            "the .fst file, or give foundation.water_depth, which is 0 on land."
        )


def _add_pile(turbine: TurbineFile, pile: Pile, elastodyn: Deck, *, named: bool) -> None:
    """`named` says that this SubDyn file is known to belong to the deck, and was not just found beside it."""
    name, tip, top = elastodyn.path.name, pile.joints[0], pile.joints[-1]
    base, height = turbine.tower["elevation"][0], turbine.tower["elevation"][-1]
    points = [*pile.point_masses, *_platform(turbine, elastodyn, top)]
    joint = top
    if top - TOLERANCE <= base and height - top < STUB * height:
        joint = _tower_base(turbine, pile)
        _take_tower(turbine, pile, joint)
        warn(f"{name} has a tower of only {height - base:.3g} m, so SubDyn's members above {joint:g} m are the tower.")
    elif base > top + TOLERANCE and (named or abs(elastodyn.number("PtfmRefzt", base) - top) <= TOLERANCE):
        joint = base
        warn(f"{name}: its rigid platform joins the pile's top at {top:g} m to the tower's base at {base:g} m.")
    if height / 3 < joint == turbine.tower["elevation"][0]:
        warn(
            f"{name}: SubDyn holds the structure up to {joint:g} m, so the tower's base loads are those at that height."
        )
    highest = turbine.tower["elevation"][-1]
    for point in points:
        if not tip - TOLERANCE <= point["elevation"] <= max(joint, top) + TOLERANCE:
            warn(
                f"{name}: a mass of {point['mass']:,.0f} kg is fixed to the pile, but is centred beyond it, at "
                f"{point['elevation']:g} m. It is put on the tube at {np.clip(point['elevation'], tip, highest):g} m."
            )
    upper = [point for point in points if point["elevation"] > joint + TOLERANCE or joint == tip]
    turbine.tower = with_masses(turbine.tower, upper)
    if joint > tip:
        turbine.pile = with_masses(pile.tube(tip, joint), [point for point in points if point not in upper])


def _platform(turbine: TurbineFile, deck: Deck, top: float) -> list[Keys]:
    """ElastoDyn's platform is the transition piece."""
    mass, roll, pitch, yaw = (deck.number(f"Ptfm{name}", 0, lowest=0) for name in ("Mass", "RIner", "PIner", "YIner"))
    offsets = ("PtfmCMxt", "PtfmCMyt", "PtfmXYIner", "PtfmYZIner", "PtfmXZIner")
    unread = [label for label in offsets if mass and deck.number(label, 0)]
    unread += ["PtfmPIner"] if pitch and not mass else []
    unread += ["PtfmRIner"] if "PtfmRIner" in deck and abs(roll - pitch * bool(mass)) > 0.1 * pitch else []
    unread += ["PtfmYIner"] if yaw and not turbine.lacking and yaw > 0.1 * turbine.top_body().inertia[2, 2] else []
    if unread:
        warn(f"{deck.path.name}: the platform is a point mass on the axis, without {', '.join(unread)}.")
    return [{"elevation": deck.number("PtfmCMzt", top), "mass": mass, "rotary_inertia": pitch}] if mass else []


def _tower_base(turbine: TurbineFile, pile: Pile) -> float:
    """SubDyn does not mark it. On land it is the ground, and at sea the largest step in the wall above the water."""
    joints = pile.joints
    if not turbine.water_depth:
        return next((at for at in joints[:-1] if at >= -TOLERANCE), joints[0])
    walls, surface = pile.ends["XsecT"], turbine.water_level or 0.0
    steps = dict(zip(joints[1:-1], np.abs(np.log(walls[:-1, 1] / walls[1:, 0])), strict=True))
    dry = [at for at in steps if surface < at < joints[-1] / 3]
    if dry:
        return max(dry, key=lambda at: steps[at] if steps[at] > 0.2 else 0.0)  # the lowest, if none stands out
    return max(at for at in joints[:-1] if at <= max(surface, joints[0]))


def _take_tower(turbine: TurbineFile, pile: Pile, base: float) -> None:
    """ElastoDyn's stub becomes a rigid part of the tower top."""
    stub, top = turbine.tower, pile.joints[-1]
    rise = stub["elevation"][-1] - top
    mass = float(np.trapezoid(stub["mass_per_length"], stub["elevation"]))
    points = [*stub.get("point_masses", ()), *([{"elevation": top, "mass": mass}] if mass >= 50 else [])]
    turbine.tower = with_masses(pile.tube(base, top), points)
    turbine.bodies = [replace(body, z=body.z + rise) for body in turbine.bodies]
    if turbine.structure is not None:
        turbine.structure = replace(turbine.structure, shaft_height=turbine.structure.shaft_height + rise)
        turbine.hub_rise = float(turbine.structure.shaft.z)
    turbine.damping, turbine.modal_tower_mass = {"ratios": [pile.damping] * 2} if pile.damping else {}, 0.0
