"""The tower of an ElastoDyn deck."""

import numpy as np

from simcore.errors import InputError, blaming
from simcore.io.openfast import layouts
from simcore.io.openfast.deck import Deck
from simcore.io.turbines.model import Keys, TurbineFile
from simcore.io.turbines.tubes import checked, listed, with_masses
from simcore.notices import Unsafe, understood, warn

_TUNERS = ("FAStTunr(1)", "FAStTunr(2)", "SSStTunr(1)", "SSStTunr(2)")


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
