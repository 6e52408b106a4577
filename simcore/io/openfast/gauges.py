"""The forces on the tower's sections in an OpenFAST output: at its base, its gauges and its top."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from simcore.arrays import Array
from simcore.errors import InputError
from simcore.io.openfast import layouts
from simcore.io.openfast.deck import Deck, decks_beside, leading_numbers
from simcore.io.openfast.output import OutputFile
from simcore.io.tables.units import conversion
from simcore.notices import Implausible, understood, warn

COMPONENTS = ("Fx", "Fy", "Fz", "Mx", "My", "Mz")  # x downwind, z up; what the structure above puts on the section
_MAX_GAUGES = 9
_MISFIT = 0.1  # of the tower's height


@dataclass(frozen=True, eq=False)
class Section:
    elevation: float  # m above the ground or seabed
    channels: dict[str, str]  # the name of each of `COMPONENTS`, whether or not the file has it
    forces: dict[str, Array]  # those that it has, in N and N·m


def tower_sections(output: OutputFile, elastodyn: Path | None, water_depth: float) -> list[Section]:
    """Those with any channel, from the lowest up. ElastoDyn counts heights from the water's surface."""
    gauges = {
        number: {part: f"TwHt{number}{part[0]}L{part[1]}t" for part in COMPONENTS}
        for number in range(1, _MAX_GAUGES + 1)
    }
    base = {part: f"TwrBs{part}t" for part in COMPONENTS}
    # The top's channels end in n where their axes turn with the nacelle.
    turning = "YawBrMyp" not in output and "YawBrMyn" in output
    top = {part: f"YawBr{part}{'n' if turning else 'p'}" for part in COMPONENTS}
    top |= {part: name for part in ("Fz", "Mz") for name in (f"YawBr{part}n", f"YawBr{part}p") if name in output}
    gauges = {number: names for number, names in gauges.items() if _has_any(output, names)}
    if not (gauges or _has_any(output, base) or _has_any(output, top)):
        raise InputError(
            "has no loads on the tower. Add TwrBsMxt, TwrBsMyt and the like to ElastoDyn's OutList, and run it again.",
            output.path,
        )
    deck = _elastodyn_of(output.path, elastodyn)
    low, high = deck.number("TowerBsHt"), deck.number("TowerHt")
    places = [(low, base), *((_gauge_height(deck, number), names) for number, names in gauges.items()), (high, top)]
    sections = [
        Section(round(height + water_depth, 6), names, _forces(output, names))
        for height, names in sorted(places, key=lambda place: place[0])
        if _has_any(output, names)
    ]
    understood(
        deck.path, f"the sections of {output.path.name} are at {', '.join(f'{s.elevation:g}' for s in sections)} m"
    )
    _check_heights(sections, high - low, f"{output.path.name}: its loads do not fit the heights in {deck.path.name}")
    return sections


def _has_any(output: OutputFile, names: dict[str, str]) -> bool:
    return any(name in output and output.is_valid(name) for name in names.values())


def _forces(output: OutputFile, names: dict[str, str]) -> dict[str, Array]:
    forces = {}
    for part, name in names.items():
        if name in output:
            values, unit = output.channel(name)
            if (factor := conversion(unit, "N" if part[0] == "F" else "N·m")) is None:
                raise InputError(
                    f"gives {name} in '{unit:.40}', which does not suit it. Restore its unit.", output.path
                )
            forces[part] = factor * values
    return forces


def _elastodyn_of(output: Path, named: Path | None) -> Deck:
    """The named file, or that of the output's own .fst file, or the only one beside it."""
    if named is None and output.with_suffix(".fst").is_file():
        named = output.with_suffix(".fst")
    if named is not None:
        deck = Deck(named)
        return (Deck(deck.file("EDFile")) if "EDFile" in deck else deck).follow(layouts.ELASTODYN)
    decks = decks_beside(output, "TowerHt", (".dat", ".ipt", ".inp", ".txt"))
    labels = ("TowerBsHt", "TowerHt", "TwrNodes", "TwrGagNd")
    towers = {tuple(tuple(deck.words(label)) for label in labels if label in deck) for deck in decks}
    if len(towers) != 1:
        found = f"{decks[0].path.name} and others beside it differ" if decks else "none lies beside it"
        raise InputError(
            f'does not state the heights of its gauges. The ElastoDyn file does, but {found}. Add elastodyn = "FILE".',
            output,
        )
    return decks[0].follow(layouts.ELASTODYN)


def _gauge_height(deck: Deck, number: int) -> float:
    """A gauge is at the middle of its element."""
    low, high, elements = deck.number("TowerBsHt"), deck.number("TowerHt"), deck.count("TwrNodes")
    nodes = leading_numbers(deck.lines[deck.line("TwrGagNd")])[: deck.count("NTwGages")]
    if number > len(nodes) or not 1 <= nodes[number - 1] <= elements:
        raise deck.error("NTwGages", f"but the output has gauge {number}. Name the ElastoDyn file of that run.")
    return low + (nodes[number - 1] - 0.5) * (high - low) / elements


def _check_heights(sections: list[Section], height: float, misfit: str) -> None:
    """The mean moment falls by the mean shear in each metre, which shows the heights of another run's gauges."""
    known = [section for section in sections if {"Fx", "My"} <= section.forces.keys()]
    if len(known) < 2:
        return
    shear, moment = (np.array([section.forces[part].mean() for section in known]) for part in ("Fx", "My"))
    if abs(moment[0]) < known[0].forces["My"].std() or (shear * shear[0] <= 0.25 * shear[0] ** 2).any():
        return
    implied = known[0].elevation + np.cumsum(-np.diff(moment) / ((shear[1:] + shear[:-1]) / 2))
    for section, elevation in zip(known[1:], implied, strict=True):
        if abs(elevation - section.elevation) > _MISFIT * height:
            where = f"{section.channels['My']} suits {elevation:.3g} m, and not {section.elevation:g} m"
            warn(Implausible(f'{misfit}: {where}. Name the file of that run, as elastodyn = "FILE".'))
            return
