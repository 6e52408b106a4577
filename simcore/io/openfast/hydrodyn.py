"""The water of an OpenFAST deck, from its main, SeaState and HydroDyn files."""

import re
from dataclasses import dataclass

from simcore.io.openfast import layouts
from simcore.io.openfast.deck import Deck, leading_numbers
from simcore.notices import Idle, Unsafe, understood, warn
from simcore.structure.chain import WATER_DENSITY

_EXTRAS = {
    "NMGDepths": "marine growth",
    "NFillGroups": "filled members",
    "PotMod": "potential flow",
    "NCoefDpth": "coefficients by depth",
    "NCoefDpthCyl": "coefficients by depth",
    "NCoefMembers": "coefficients by member",
    "NCoefMembersCyl": "coefficients by member",
}
_MATRICES = {"AddF0": "a preload", "AddCLin": "added stiffness", "AddBLin": "added damping", "AddBQuad": "added drag"}


@dataclass(frozen=True)
class Water:
    depth: float | None = None  # of the seabed below the mean sea level, where a file states it
    level: float | None = 0.0  # of the still water above the mean sea level; None where HydroDyn is off


def read_water(main: Deck | None) -> Water:
    """SeaState rules the depth and level, or HydroDyn before there was a SeaState. Either may leave them to `main`."""
    if main is None:
        return Water()
    if "CompHydro" in main and not main.switch("CompHydro"):
        return Water(abs(main.stated("WtrDpth") or 0.0), level=None)
    sea = hydrodyn = None
    if main.switch("CompSeaSt"):
        sea = main.linked("SeaStFile", "its water depth is not known")
    if main.switch("CompHydro"):
        hydrodyn = main.linked("HydroFile", "any depth, marine growth or added stiffness in it is left out")
    decks = [*(deck.follow(layouts.WATER) for deck in (sea, hydrodyn) if deck is not None), main]
    depth, level, density = (
        next((value for deck in decks if (value := deck.stated(label)) is not None), None)
        for label in ("WtrDpth", "MSL2SWL", "WtrDens")
    )
    if depth and (overruled := main.stated("WtrDpth")) and overruled != depth:
        ruling = next(deck for deck in decks if deck.stated("WtrDpth") is not None)
        warn(f"{ruling.path.name} gives WtrDpth {depth:g} m, which overrules the {overruled:g} m of {main.path.name}.")
    if density is not None and abs(density / WATER_DENSITY - 1) > 0.03:
        warn(f"The deck's WtrDens is {density:g} kg/m³, but simcore's water weighs {WATER_DENSITY:g} kg/m³.")
    for deck in decks[:-1]:
        _report(deck)
    return Water(abs(depth) if depth else None, level or 0.0)


def _report(deck: Deck) -> None:
    name = deck.path.name
    extras = [f"{what} ({label})" for label, what in _EXTRAS.items() if deck.switch(label)]
    extras += [f"{what} ({label})" for label, what in _MATRICES.items() if _acts_sideways(deck, label)]
    if (coefficient := _added_mass_coefficient(deck)) != 1:
        extras.append(f"an added-mass coefficient of {coefficient:g} (SimplCa)")
    if extras:
        warn(
            Unsafe(
                f"{name} has {', '.join(extras)}, which simcore does not read. It takes a bare pile that is flooded "
                "to the surface, with an added-mass coefficient of 1."
            )
        )
    if loads := [label for label in ("WaveMod", "CurrMod") if label in deck and deck.text(label) != "0"]:
        warn(Idle(f"{name}: its waves and current ({', '.join(loads)}) are not read. Loads come from the case."))
    stated = [f"{label} {value:g} m" for label in ("WtrDpth", "MSL2SWL") if (value := deck.stated(label)) is not None]
    understood(deck.path, ", ".join(stated) or "no water depth of its own; the pile is taken as flooded")


def _acts_sideways(deck: Deck, label: str) -> bool:
    """Whether a vector or matrix has any entry but that of heave, where decks put a damper for numerical reasons."""
    if label not in deck:
        return False
    first = deck.line(label)
    rows = [leading_numbers(deck.lines[first])]
    for line in deck.lines[first + 1 : first + 6]:
        if re.search(r"\bAdd[FCB]|^\s*--", line):
            break
        rows.append(leading_numbers(line))
    return any(any(row) for at, row in enumerate(rows) if at != 2)


def _added_mass_coefficient(deck: Deck) -> float:
    """The third column of the table of simple coefficients, which has no count to find it by."""
    for at, line in enumerate(deck.lines):
        if re.match(r"\s*(Cyl)?SimplCd\b", line, re.IGNORECASE):
            rows = [numbers for row in deck.lines[at + 1 : at + 3] if len(numbers := leading_numbers(row)) > 2]
            return rows[0][2] if rows else 1.0
    return 1.0
