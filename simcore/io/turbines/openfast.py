"""An OpenFAST turbine: the ElastoDyn deck with its tower and blade files, found directly or through the .fst file."""

from pathlib import Path

import numpy as np

from simcore.arrays import Array
from simcore.errors import InputError, blaming
from simcore.io.turbines.aerodyn import add_aerodynamics
from simcore.io.turbines.deck import Deck, DeckTable, decks_beside
from simcore.io.turbines.model import Body, Keys, Shaft, TurbineFile, unsupported
from simcore.io.turbines.subdyn import read_subdyn
from simcore.io.turbines.tubes import checked, listed
from simcore.notices import warn

_PLATFORM_FREEDOMS = ("PtfmSgDOF", "PtfmSwDOF", "PtfmHvDOF", "PtfmRDOF", "PtfmPDOF", "PtfmYDOF")
_TUNERS = ("FAStTunr(1)", "FAStTunr(2)", "SSStTunr(1)", "SSStTunr(2)")


def read_openfast(deck: Deck, subdyn: Path | None = None) -> TurbineFile:
    """`deck` is an ElastoDyn or .fst file. `subdyn` names the SubDyn file where the case gives one."""
    main, elastodyn = (deck, Deck(deck.file("EDFile"))) if "EDFile" in deck else (_main_file(deck), deck)
    with blaming(elastodyn.path):
        free = any(elastodyn.flag(label) for label in _PLATFORM_FREEDOMS if label in elastodyn)
        _refuse_floating(elastodyn, main, free)
        tower_deck = Deck(elastodyn.file("TwrFile"))
        turbine = TurbineFile(elastodyn.path, _tower(elastodyn, tower_deck), damping=_damping(tower_deck))
        turbine.modal_tower_mass = _modal_mass(turbine.tower, tower_deck)
        _add_bodies(turbine, elastodyn)
        if pile_deck := Deck(subdyn) if subdyn else _subdyn(elastodyn, main, free):
            _add_pile(turbine, pile_deck, elastodyn, main)
        turbine.loose_base = free and turbine.pile is None
        add_aerodynamics(turbine, elastodyn, main)
    return turbine


def _main_file(elastodyn: Deck) -> Deck | None:
    """The one .fst file beside an ElastoDyn deck that names it."""
    mains = decks_beside(elastodyn.path, "EDFile", (".fst",))
    own = [main for main in mains if main.text("EDFile").lower().removeprefix("./") == elastodyn.path.name.lower()]
    return own[0] if len(own) == 1 else None


def _refuse_floating(elastodyn: Deck, main: Deck | None, free: bool) -> None:
    if main is not None and main.number("CompMooring", 0) > 0:
        raise unsupported("floating", "it has moorings", main.path)
    afloat = free or elastodyn.number("TowerBsHt") > 0
    if afloat and elastodyn.number("PtfmMass", 0) > 0 and elastodyn.number("PtfmCMzt", 0) < 0:
        raise unsupported("floating", "a platform with its mass below the water line")


def _along(table: DeckTable, fraction: str, *names: str) -> list[Array]:
    """The fractions and these columns; a single station stands for a uniform member."""
    fractions = table.fractions(fraction)
    if len(fractions) == 1:
        return [np.array([0.0, 1.0]), *(np.repeat(table[name], 2) for name in names)]
    return [fractions, *(table[name] for name in names)]


def _tower(elastodyn: Deck, deck: Deck) -> Keys:
    base, top = elastodyn.number("TowerBsHt"), elastodyn.number("TowerHt")
    if top <= base:
        raise elastodyn.error("TowerHt", "not above TowerBsHt. Correct it.")
    table = deck.table("NTwInpSt", "HtFract")
    fraction, mass, fore_aft, side = _along(table, "HtFract", "TMassDen", "TwFAStif", "TwSSStif")
    fore_aft, side = fore_aft * deck.number("AdjFASt"), side * deck.number("AdjSSSt")
    lists = {
        "elevation": np.round(base + fraction * (top - base), 9),
        "mass_per_length": mass * deck.number("AdjTwMa"),
        "bending_stiffness": fore_aft,
    }
    if not np.array_equal(fore_aft, side):
        lists["side_bending_stiffness"] = side
    for key, name in (("torsional_stiffness", "TwGJStif"), ("axial_stiffness", "TwEAStif")):
        if name in table and (values := _along(table, "HtFract", name)[1]).min() > 0:
            lists[key] = values
    if any(deck.number(label, 1) != 1 for label in _TUNERS):
        warn(f"{deck.path.name}: its modal stiffness tuners are not 1, but a beam model cannot apply them.")
    with blaming(deck.path):
        return checked(listed(lists), "tower")


def _damping(deck: Deck) -> Keys:
    if "TwrFADmp(1)" not in deck:
        return {}
    fore_aft, side = ([deck.number(f"Twr{way}Dmp({mode})", lowest=0) / 100 for mode in (1, 2)] for way in ("FA", "SS"))
    return {"ratios": fore_aft} | ({"side_to_side": side} if side != fore_aft else {})


def _modal_mass(tower: Keys, deck: Deck) -> float:
    """∫ m φ² dz for the file's first fore-aft shape φ, a polynomial in the height that is 1 at the top."""
    powers, height = np.arange(2, 7), np.linspace(0.0, 1.0, 201)
    shape = height[:, None] ** powers @ [deck.number(f"TwFAM1Sh({power})", 0) for power in powers]
    shape = shape / shape[-1] if abs(shape[-1]) > 0.5 else height**2
    base, top = tower["elevation"][0], tower["elevation"][-1]
    mass = np.interp(base + height * (top - base), tower["elevation"], tower["mass_per_length"])
    return float(np.trapezoid(mass * shape**2, height) * (top - base))


def _add_bodies(turbine: TurbineFile, deck: Deck) -> None:
    tilt, overhang = np.radians(deck.number("ShftTilt")), deck.number("OverHang")
    shaft = Shaft(overhang * np.cos(tilt), deck.number("Twr2Shft") + overhang * np.sin(tilt), tilt)
    turbine.hub_rise = float(shaft.z)
    nacelle, hub = (deck.number(label, 0, lowest=0) for label in ("NacMass", "HubMass"))
    turbine.lacking += [] if nacelle else ["nacelle (NacMass)"]
    turbine.lacking += [] if "HubMass" in deck else ["hub (HubMass)"]
    x, y, z = (deck.number(f"NacCM{axis}n") for axis in "xyz")
    own_yaw = max(deck.number("NacYIner", lowest=0) - nacelle * (x**2 + y**2), 0.0)  # NacYIner is about the yaw axis
    turbine.bodies += [
        Body(nacelle, x, y, z, np.diag([0.0, 0.0, own_yaw])),
        Body(deck.number("YawBrMass", 0, lowest=0)),
        shaft.carrying(hub, deck.number("HubCM"), deck.number("HubIner", lowest=0), 0.0),
    ]
    if deck.count("NumBl") not in (1, 2, 3):
        raise deck.error("NumBl", "not 1, 2 or 3. Correct it.")
    for number in range(1, deck.count("NumBl") + 1):
        try:
            path = deck.file(f"BldFile({number})")
        except InputError as error:
            turbine.lacking.append(f"blades ({error.message.partition('. Correct')[0]})")
            return
        turbine.bodies += _blade(deck, Deck(path), shaft, number)


def _blade(deck: Deck, blade: Deck, shaft: Shaft, number: int) -> list[Body]:
    root, tip = deck.number("HubRad"), deck.number("TipRad")
    fraction, mass = _along(blade.table("NBlInpSt", "BlFract"), "BlFract", "BMassDen")
    reach, cone = root + fraction * (tip - root), np.radians(deck.number(f"PreCone({number})"))
    radius, along = reach * np.cos(cone), reach * np.sin(cone)
    brake = deck.number(f"TipMass({number})", 0, lowest=0)
    with blaming(blade.path):
        return [
            shaft.blade(reach, mass * blade.number("AdjBlMs"), radius, along),
            shaft.carrying(brake, along[-1], brake * radius[-1] ** 2, brake * radius[-1] ** 2 / 2),
        ]


def _subdyn(elastodyn: Deck, main: Deck | None, free: bool) -> Deck | None:
    """The SubDyn file that the .fst file names, or else the one beside an offshore deck."""
    if main is not None:
        return Deck(main.file("SubFile")) if main.number("CompSub", 0) == 1 else None
    if not free and elastodyn.number("TowerBsHt") <= 0:
        return None
    found = decks_beside(elastodyn.path, "NJoints", (".dat", ".inp", ".ipt", ".txt"))
    found = [deck for deck in found if "NReact" in deck]  # HydroDyn has joints too
    twin = elastodyn.path.name.lower().replace("elastodyn", "subdyn")
    found = [deck for deck in found if deck.path.name.lower() == twin] or found
    if len(found) > 1:
        names = ", ".join(deck.path.name for deck in found[:10])
        raise InputError(f"has several SubDyn files beside it ({names}). Name one as substructure.file.")
    return found[0] if found else None


def _add_pile(turbine: TurbineFile, deck: Deck, elastodyn: Deck, main: Deck | None) -> None:
    pile = read_subdyn(deck)
    tip, top = pile["elevation"][0], pile["elevation"][-1]
    if mass := elastodyn.number("PtfmMass", 0, lowest=0):  # the transition piece
        at = float(np.clip(elastodyn.number("PtfmCMzt", top), tip, top))
        piece = {"elevation": at, "mass": mass, "rotary_inertia": elastodyn.number("PtfmPIner", 0, lowest=0)}
        pile["point_masses"] = [*pile.get("point_masses", ()), piece]
    stated = main.number("WtrDpth", 0) if main is not None else 0
    turbine.pile, turbine.water_depth = pile, stated if stated > 0 else max(round(-tip, 3), 0.0)
