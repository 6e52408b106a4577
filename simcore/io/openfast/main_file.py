"""An OpenFAST turbine: the .fst file's switches say which modules describe it."""

from pathlib import Path

from simcore.errors import InputError, blaming
from simcore.io.openfast import layouts
from simcore.io.openfast.aerodyn import add_aerodynamics
from simcore.io.openfast.deck import Deck, decks_beside
from simcore.io.openfast.elastodyn_rotor import add_rotor_and_nacelle
from simcore.io.openfast.elastodyn_tower import read_tower
from simcore.io.openfast.servodyn import add_controls
from simcore.io.openfast.support import add_support
from simcore.io.turbines.model import TurbineFile, unsupported
from simcore.notices import Idle, Unsafe, understood, warn

_MODULES = {
    "CompElast": ("", "ElastoDyn", "ElastoDyn with BeamDyn"),
    "CompAero": ("", "AeroDyn 14 or AeroDisk", "AeroDyn", "external loads"),
    "CompServo": ("", "ServoDyn"),
    "CompSeaSt": ("", "SeaState"),
    "CompHydro": ("", "HydroDyn"),
    "CompSub": ("", "SubDyn", "ExtPtfm"),
}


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
