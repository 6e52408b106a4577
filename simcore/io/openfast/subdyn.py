"""A monopile from an OpenFAST SubDyn file."""

from dataclasses import dataclass

import numpy as np

from simcore.arrays import Array
from simcore.errors import InputError, blaming
from simcore.io.openfast import layouts
from simcore.io.openfast.deck import Deck, DeckTable
from simcore.io.turbines.model import Keys, unsupported
from simcore.io.turbines.tubes import Wall, checked, walled_tube, with_masses
from simcore.notices import Unsafe, understood, warn
from simcore.structure.sections import tube_properties

RIGID = 1000.0  # how much stiffer a rigid link is than the member beside it
_LEAST_DENSITY = 1e-3  # kg/m³, in place of a dummy member's 0
_MEMBERS = "MemberID MJointID1 MJointID2 MPropSetID1 MPropSetID2"
_HELD = ("RctTDXss", "RctTDYss", "RctRDXss", "RctRDYss")
_OTHER_MEMBERS = {"2": "a cable", "4": "a beam of arbitrary section", "5": "a spring", "1r": "a rectangular beam"}
_SECTION = np.dtype([(name, float) for name in ("z", "YoungE", "ShearG", "MatDens", "XsecD", "XsecT")])


@dataclass(frozen=True)
class Pile:
    """SubDyn's members as one pile, with elevations counted from the mean sea level."""

    ends: np.ndarray  # [member from the lowest up, lower or upper end], each a _SECTION
    point_masses: list[Keys]
    fixity: float | None  # the elevation at which it is held; None where springs hold it along its length
    euler: bool
    damping: float  # ratio, or 0

    @property
    def joints(self) -> list[float]:
        return [*self.ends["z"][:, 0].tolist(), float(self.ends["z"][-1, 1])]

    def tube(self, low: float, high: float) -> Keys:
        """The members from joint `low` to joint `high`. If `high` is above the top, a rigid link reaches it."""
        members = self.ends[(self.ends["z"][:, 0] >= low) & (self.ends["z"][:, 1] <= high)]
        if high > self.joints[-1]:
            members = np.vstack([members, _rigid_link(self.ends[-1, 1], self.joints[-1], high, 0.0)])
        rows = members.ravel()
        rows = rows[np.append(True, rows[1:] != rows[:-1])]
        poisson = rows["YoungE"] / (2 * np.maximum(rows["ShearG"], 1.0)) - 1
        density = np.where(rows["MatDens"] == 0, _LEAST_DENSITY, rows["MatDens"])
        tube = walled_tube(rows["z"], rows["XsecD"], [Wall(rows["XsecT"], rows["YoungE"], poisson, density)])
        if self.euler:
            tube = {key: value for key, value in tube.items() if key != "shear_stiffness"} | {"element": "euler"}
        return tube


def read_subdyn(deck: Deck, *, on_soil: bool = False) -> Pile:
    """`on_soil` says that SoilDyn supports the pile, so that it needs no reaction joint."""
    deck.follow(layouts.SUBDYN)
    with blaming(deck.path):
        joints = deck.table("NJoints", "JointID JointXss JointYss JointZss")
        members = deck.table("NMembers", _MEMBERS, f"{_MEMBERS} MType", f"{_MEMBERS} COSMID")
        if deck.count("NReact") == 0 and not on_soil:
            raise unsupported("floating", "no joint is held by the seabed")
        _require_monopile(joints, members)
        ends = _ends(deck, joints, members)
        if "NInterf" in deck:
            heights = _heights(joints, deck.table("NInterf", "IJointID")["IJointID"])
            if (heights < ends["z"].max() - 0.01).any():
                raise InputError(
                    f"joins the tower at {heights.min():g} m, below its top joint. simcore models one chain of tubes; "
                    "make the top joint the only interface joint."
                )
        pile = Pile(
            ends,
            _point_masses(deck, joints),
            fixity=None if on_soil else _fixity(deck, joints),
            euler=deck.number("FEMMod", 3) in (1, 2),
            damping=max(deck.number("JDampings", 0), 0.0) / 100,
        )
        tip, top = pile.joints[0], pile.joints[-1]
        checked(with_masses(pile.tube(tip, top), pile.point_masses), "monopile")
    held = "" if pile.fixity is None else f", held at {pile.fixity:.5g} m"
    masses = sum(point["mass"] for point in pile.point_masses)
    understood(deck.path, f"{len(ends)} members from {tip:.5g} to {top:.5g} m{held}; {masses:,.0f} kg of point masses")
    return pile


def _require_monopile(joints: DeckTable, members: DeckTable) -> None:
    if not len(members) or not len(joints):
        raise InputError("has no members. Give the SubDyn file of a monopile.")
    if max(np.ptp(joints["JointXss"]), np.ptp(joints["JointYss"])) > 0.01:
        raise unsupported("lattice", "a jacket or tripod: its joints are not on one vertical line")
    if other := next((kind for kind in _kinds(members) if kind not in ("1", "1c", "3")), None):
        raise InputError(
            f"has a member of type {other:.20}, {_OTHER_MEMBERS.get(other, 'which is unknown')}. "
            "Only circular beams (type 1 or 1c) and rigid links (type 3) are read."
        )
    if "JointType" in joints and (joints["JointType"] != 1).any():
        raise InputError("has a hinged joint. Only rigid joints (JointType 1) are read.")


def _kinds(members: DeckTable) -> list[str]:
    return [kind.lower() for kind in members.words("MType")] if "MType" in members else ["1"] * len(members)


def _ends(deck: Deck, joints: DeckTable, members: DeckTable) -> np.ndarray:
    heights = np.column_stack([_heights(joints, members[f"MJointID{end}"]) for end in "12"])
    numbers = np.column_stack([members[f"MPropSetID{end}"] for end in "12"])
    upward, order = np.argsort(heights, axis=1), np.argsort(heights.min(axis=1))
    heights, numbers = (np.take_along_axis(pairs, upward, axis=1)[order] for pairs in (heights, numbers))
    if (np.abs(heights[:-1, 1] - heights[1:, 0]) > 1e-6).any():
        raise InputError("its members overlap or leave a gap. A monopile must be one chain of members.")
    heights[1:, 0] = heights[:-1, 1]
    rigid = (np.array(_kinds(members)) == "3")[order]
    if rigid.all():
        raise InputError("has only rigid links. Give the SubDyn file of a monopile.")
    sections = deck.table("NPropSets", "PropSetID YoungE ShearG MatDens XsecD XsecT")
    ends = np.zeros(heights.shape, _SECTION)
    ends["z"] = heights
    rows = _rows(sections, "PropSetID", numbers[~rigid].ravel()).reshape(-1, 2)
    for name in ("YoungE", "ShearG", "MatDens", "XsecD", "XsecT"):
        ends[name][~rigid] = sections[name][rows]
    ends["XsecT"] = np.where(ends["XsecT"] > 0, ends["XsecT"], ends["XsecD"] / 2)  # SubDyn's mark of a solid section
    if rigid.any():
        links, beams = deck.table("NRigidPropSets", "PropSetID MatDens"), np.flatnonzero(~rigid)
        masses = links["MatDens"][_rows(links, "PropSetID", numbers[rigid, 0])]
        for at, mass in zip(np.flatnonzero(rigid), masses, strict=True):
            beam = beams[np.argmin(np.abs(beams - at))]
            ends[at] = _rigid_link(ends[beam, int(beam < at)], heights[at, 0], heights[at, 1], mass)
    return ends


def _rigid_link(beside: np.ndarray, low: float, high: float, mass_per_length: float) -> np.ndarray:
    """It has the shape of the section beside it, which is what the water and the wind see."""
    link = np.array([beside, beside], _SECTION)
    link["z"] = low, high
    link["YoungE"] *= RIGID
    link["ShearG"] *= RIGID
    link["MatDens"] = mass_per_length / np.maximum(tube_properties(link["XsecD"], link["XsecT"])[0], 1e-9)
    return link


def _fixity(deck: Deck, joints: DeckTable) -> float | None:
    """The highest clamped joint, or else the only reaction joint."""
    reactions = deck.table("NReact", "RJointID RctTDXss RctTDYss RctTDZss RctRDXss RctRDYss RctRDZss")
    heights = _heights(joints, reactions["RJointID"])
    clamped = np.all([np.ones_like(heights), *(reactions[name] for name in _HELD if name in reactions)], axis=0)
    soil_files = any(words[7:] and words[7].strip("\"'") for _, words in reactions.rows)
    if soil_files or not clamped.all():
        warn(Unsafe(f"{deck.path.name}: its soil springs (SSIfile) and free reaction joints are not read. "
                    "The case's [foundation] is the support, and is a clamp by default."))  # fmt: skip
    if len(heights) > 1 and not clamped[np.argmax(heights)]:
        return None
    return float(heights.max())


def _rows(table: DeckTable, name: str, wanted: Array) -> Array:
    """The row of each wanted ID."""
    row_of = {number: row for row, number in enumerate(table[name].tolist())}
    if missing := [number for number in wanted.tolist() if number not in row_of]:
        raise InputError(f"refers to {name} {missing[0]:g}, which its table lacks. Add it.")
    return np.array([row_of[number] for number in wanted.tolist()], dtype=int)


def _heights(joints: DeckTable, numbers: Array) -> Array:
    return joints["JointZss"][_rows(joints, "JointID", numbers)]


def _point_masses(deck: Deck, joints: DeckTable) -> list[Keys]:
    if "NCmass" not in deck:
        return []
    short = "CMJointID JMass JMXX JMYY JMZZ"
    table = deck.table("NCmass", short, f"{short} JMXY JMXZ JMYZ MCGX MCGY MCGZ")
    heights = _heights(joints, table["CMJointID"])
    if "MCGZ" in table and all(table.words("MCGZ")):
        heights = heights + table["MCGZ"]
        if unread := [name for name in ("JMXY", "JMXZ", "JMYZ", "MCGX", "MCGY") if table[name].any()]:
            warn(f"{deck.path.name}: its concentrated masses are put on the axis, without {', '.join(unread)}.")
    if (np.abs(table["JMXX"] - table["JMYY"]) > 0.1 * table["JMYY"] + table["JMass"]).any():  # beyond a 1 m radius
        warn(f"{deck.path.name}: JMYY serves as the inertia of its concentrated masses in both planes, not JMXX.")
    if (table["JMZZ"] > 2.5 * table["JMYY"] + 100 * table["JMass"]).any():  # far more than a ring on the pile has
        warn(f"{deck.path.name}: JMZZ is left out, since point masses have no inertia in twist.")
    if table["JMYY"][table["JMass"] == 0].any():
        warn(f"{deck.path.name}: a concentrated inertia with a JMass of 0 is left out.")
    rows = zip(heights.tolist(), table["JMass"].tolist(), table["JMYY"].tolist(), strict=True)
    return [{"elevation": at, "mass": mass, "rotary_inertia": inertia} for at, mass, inertia in rows if mass]
