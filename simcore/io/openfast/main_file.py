"""An OpenFAST turbine: its ElastoDyn tower, and the other modules that the .fst file's switches name."""

from pathlib import Path

import numpy as np

from simcore.errors import InputError, blaming
from simcore.io.openfast import layouts
from simcore.io.openfast.aerodyn import add_aerodynamics
from simcore.io.openfast.deck import Deck, decks_beside
from simcore.io.openfast.elastodyn_rotor import add_rotor_and_nacelle
from simcore.io.openfast.servodyn import add_controls
from simcore.io.openfast.support import add_support
from simcore.io.turbines.model import Keys, TurbineFile, unsupported
from simcore.io.turbines.tubes import checked, listed, with_masses
from simcore.notices import Idle, Unsafe, understood, warn

_MODULES = {
    "CompElast": ("", "ElastoDyn", "ElastoDyn with BeamDyn"),
    "CompAero": ("", "AeroDyn 14 or AeroDisk", "AeroDyn", "external loads"),
    "CompServo": ("", "ServoDyn"),
    "CompSeaSt": ("", "SeaState"),
    "CompHydro": ("", "HydroDyn"),
    "CompSub": ("", "SubDyn", "ExtPtfm"),
}
_TUNERS = ("FAStTunr(1)", "FAStTunr(2)", "SSStTunr(1)", "SSStTunr(2)")


def is_main(deck: Deck) -> bool:
    return "EDFile" in deck or deck.has_heading("FEATURE SWITCHES")


def is_elastodyn(deck: Deck) -> bool:
    return "TowerHt" in deck or "TwrFile" in deck or deck.has_heading("ROTOR-TEETER")


def read_openfast(deck: Deck, subdyn: Path | None = None) -> TurbineFile:
    """`deck` is an ElastoDyn or .fst file. `subdyn` names the SubDyn file where the case gives one."""
    if any(label in deck for label in ("ADAMSPrep", "AnalMode", "PtfmModel", "TwrRBHt")):
        raise InputError(
            "is a FAST 7 (or older) input file, which simcore does not read: its tower's length and support depend on "
            "a platform file. Convert it to OpenFAST, or give the tower's stations as tower.file.",
            deck.path,
        )
    main = deck if is_main(deck) else _main_file(deck)
    if main is not None:
        _check_switches(main.follow(layouts.MAIN))
    elastodyn = (Deck(deck.file("EDFile")) if main is deck else deck).follow(layouts.ELASTODYN)
    with blaming(elastodyn.path):
        turbine = read_tower(elastodyn)
        add_rotor_and_nacelle(turbine, elastodyn, main)
        add_controls(turbine, elastodyn, main)
        add_support(turbine, elastodyn, main, subdyn)
        add_aerodynamics(turbine, elastodyn, main)
    return turbine


def _main_file(elastodyn: Deck) -> Deck | None:
    """The one .fst file beside an ElastoDyn deck that names it."""
    name = elastodyn.path.name
    mains = decks_beside(elastodyn.path, "EDFile", (".fst",))
    mains = [
        main for main in mains if main.text("EDFile").lower().replace("\\", "/").removeprefix("./") == name.lower()
    ]
    if len(mains) > 1:
        warn(
            Unsafe(
                f"{name} is named by {len(mains)} .fst files, so none is read, nor the water, dampers and blades that "
                f"they lead to. Name one, such as {mains[0].path.name}, as turbine.file."
            )
        )
    return mains[0] if len(mains) == 1 else None


def _check_switches(main: Deck) -> None:
    name = main.path.name
    if main.switch("MHK"):
        raise unsupported("tidal turbine", f"MHK is {main.text('MHK')}", main.path)
    if main.switch("NRotors") > 1:
        raise unsupported("multi-rotor", f"NRotors is {main.text('NRotors')}", main.path)
    if main.switch("CompMooring"):
        raise unsupported("floating", "it has moorings", main.path)
    if main.switch("CompElast") == 3:
        raise main.error("CompElast", "which is Simplified ElastoDyn and has no tower. Give a deck with ElastoDyn.")
    for label, modules in _MODULES.items():
        if main.switch(label) >= len(modules):
            raise main.error(label, f"which simcore does not know. Give 0 to {len(modules) - 1}.")
    if main.switch("CompIce"):
        warn(Unsafe(f"{name}: its ice loads (CompIce) are not modelled."))
    if main.switch("CompSoil"):
        warn(Unsafe(f"{name}: its SoilDyn springs (CompSoil) are not read. The case's [foundation] is the support."))
    if main.switch("MirrorRotor"):
        warn(Idle(f"{name}: MirrorRotor is not read, so the rotor turns clockwise as seen from upwind."))
    used = [modules[main.switch(label)] for label, modules in _MODULES.items() if main.switch(label)]
    understood(main.path, f"switches on {', '.join(used) or 'ElastoDyn'}; wind, air and gravity come from the case")


def read_tower(elastodyn: Deck) -> TurbineFile:
    """A turbine that has only its tower so far."""
    base, top = elastodyn.number("TowerBsHt"), elastodyn.number("TowerHt")
    if top <= base:
        raise elastodyn.error("TowerHt", "not above TowerBsHt. Correct it.")
    deck = Deck(elastodyn.file("TwrFile"), layouts.TOWER)
    with blaming(deck.path):
        points = _point_masses(deck, base, top)
        tower = checked(with_masses(_stations(deck, base, top), points), "tower")
    if tuned := [label for label in _TUNERS if deck.number(label, 1) != 1]:
        warn(
            Unsafe(
                f"{deck.path.name}: its modal stiffness tuners are not 1 ({', '.join(tuned)}), but a beam model cannot "
                "apply them. Use AdjFASt and AdjSSSt to scale the stiffness."
            )
        )
    mass = np.trapezoid(tower["mass_per_length"], tower["elevation"])
    extra = f", and {len(points)} point masses of {sum(point['mass'] for point in points):,.0f} kg" if points else ""
    understood(deck.path, f"{len(tower['elevation'])} tower stations from {base:g} to {top:g} m, {mass:,.0f} kg{extra}")
    return TurbineFile(elastodyn.path, tower, damping=_damping(deck), modal_tower_mass=_modal_mass(tower, deck))


def _stations(deck: Deck, base: float, top: float) -> Keys:
    table = deck.table("NTwInpSt", "HtFract TMassDen TwFAStif TwSSStif")
    fraction, mass, fore_aft, side = table.along("HtFract", "TMassDen", "TwFAStif", "TwSSStif")
    fore_aft, side = fore_aft * deck.number("AdjFASt"), side * deck.number("AdjSSSt")
    lists = {
        "elevation": np.round(base + fraction * (top - base), 9),
        "mass_per_length": mass * deck.number("AdjTwMa"),
        "bending_stiffness": fore_aft,
    }
    if not np.array_equal(fore_aft, side):
        lists["side_bending_stiffness"] = side
    for key, name in (("torsional_stiffness", "TwGJStif"), ("axial_stiffness", "TwEAStif")):
        if name in table and (values := table.along("HtFract", name)[1]).min() > 0:
            lists[key] = values
    return listed(lists)


def _point_masses(deck: Deck, base: float, top: float) -> list[Keys]:
    if "NTwCMass" not in deck:
        return []
    table = deck.table("NTwCMass", "TwCMassHtFract TwCMass")
    rows = list(zip(table["TwCMassHtFract"].tolist(), table["TwCMass"].tolist(), strict=True))
    if not all(0 <= fraction <= 1 for fraction, _ in rows):
        raise InputError("TwCMassHtFract must be a fraction of the tower's length, from 0 to 1. Correct it.")
    return [{"elevation": round(base + fraction * (top - base), 9), "mass": mass} for fraction, mass in rows if mass]


def _damping(deck: Deck) -> Keys:
    if "TwrFADmp(1)" not in deck:
        return {}
    fore_aft, side = ([deck.number(f"Twr{way}Dmp({mode})", lowest=0) / 100 for mode in (1, 2)] for way in ("FA", "SS"))
    return {"ratios": fore_aft} | ({"side_to_side": side} if side != fore_aft else {})


def _modal_mass(tower: Keys, deck: Deck) -> float:
    """∫ m φ² dz + Σ M φ² for the file's first fore-aft shape φ, a polynomial in the height that is 1 at the top."""
    powers, fraction = np.arange(2, 7), np.linspace(0.0, 1.0, 201)
    shape = fraction[:, None] ** powers @ [deck.number(f"TwFAM1Sh({power})", 0) for power in powers]
    shape = shape / shape[-1] if abs(shape[-1]) > 0.5 else fraction**2
    height = np.interp(fraction, [0, 1], [tower["elevation"][0], tower["elevation"][-1]])
    mass = np.interp(height, tower["elevation"], tower["mass_per_length"])
    points = sum(p["mass"] * np.interp(p["elevation"], height, shape) ** 2 for p in tower.get("point_masses", ()))
    return float(np.trapezoid(mass * shape**2, height) + points)
