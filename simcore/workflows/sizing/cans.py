"""The tower as a stack of cans, each rolled from one plate, and the plates that they may have."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Self

import numpy as np

from simcore.arrays import Array
from simcore.case.model import Case, needed
from simcore.case.structure.tower import LEAST_METAL_MODULUS, STATION_KEYS, Tower, wall_mass
from simcore.errors import InputError
from simcore.formulas.shell import S355_WALLS
from simcore.studies.checks.flange import thickest_wall

MAX_CANS = 200
CAN_LENGTH = 3.0  # m, about the width of a plate
_LONGEST_CAN = 4.0  # m: a length of the case's own up to this is one can already
_SHORTEST_CAN = 1.0  # m: stations that lie closer only shape a can
_USUAL_STEP, _THINNEST = 0.004, 0.008  # m
_TOLERANCE = 1e-3  # m


@dataclass(frozen=True, eq=False)
class Cans:
    """The steel of the tower, from the base up. Any concrete between the cans stays as it is."""

    tower: Tower  # as it is modelled, and before sizing
    bottom: Array  # m
    top: Array

    @classmethod
    def of(cls, case: Case, length: float | None) -> Self:
        tower = needed(case.tower, "[tower]").resolved
        if masks := [name for name in STATION_KEYS[2:] if getattr(tower, name)]:
            raise InputError(
                f"tower.{masks[0]} would not follow the walls, so they cannot be sized. Describe the tower by diameter "
                "and thickness alone."
            )
        needed((tower.diameter and tower.thickness) or None, "tower.thickness", "Add diameter and thickness, in m.")
        rings = case.design.rings if case.design else ()
        steel = [part for part in tower.parts if part.youngs_modulus > LEAST_METAL_MODULUS]
        spans = [span for part in steel for span in pairwise(_seams(part, rings, length))]
        if not 0 < len(spans) <= MAX_CANS:
            remedy = "Raise --can-length." if spans else "Only steel is sized."
            raise InputError(f"the tower has {len(spans)} cans of steel, and 1 to {MAX_CANS} can be sized. {remedy}")
        return cls(tower, *np.array(spans).T)

    def __len__(self) -> int:
        return len(self.bottom)

    @property
    def middle(self) -> Array:
        return (self.bottom + self.top) / 2

    @property
    def starting_walls(self) -> Array:
        return np.interp(self.middle, self.tower.elevation, self.tower.thickness)

    @property
    def starting_mass(self) -> float:
        return sum(wall_mass(part) for part in self.tower.parts if part.youngs_modulus > LEAST_METAL_MODULUS)

    def diameter_at(self, elevation: Array) -> Array:
        return np.interp(elevation, self.tower.elevation, self.tower.diameter)

    def masses(self, walls: Array) -> Array:
        """Of each can's shell, in kg."""
        density = np.array([part.density for part in self.tower.parts])
        density = density[np.searchsorted(self.tower.boundaries, self.middle)]
        diameter = self.diameter_at(np.linspace(self.bottom, self.top, 33)[1::2]).mean(axis=0)
        return density * math.pi * (diameter - walls) * walls * (self.top - self.bottom)

    def tower_with(self, walls: Array) -> Tower:
        """With a step at every seam, so that each can has stations of its own."""
        pieces = {}
        for low, high, wall in zip(self.bottom.tolist(), self.top.tolist(), walls.tolist(), strict=True):
            stations = self.tower.stations_between(low, high)
            pieces[low] = stations | {"thickness": (wall,) * len(stations["elevation"])}
        for part in (part for part in self.tower.parts if part.youngs_modulus <= LEAST_METAL_MODULUS):
            pieces[part.elevation[0]] = self.tower.stations_between(part.elevation[0], part.elevation[-1])
        ordered = [pieces[low] for low in sorted(pieces)]
        lists: dict[str, Any] = {name: tuple(round(v, 9) for one in ordered for v in one[name]) for name in ordered[0]}
        sized = self.tower.model_copy(update=lists)
        if self.tower.mass is None:
            return sized
        before, after = (sum(map(wall_mass, tower.parts)) for tower in (self.tower, sized))
        return sized.model_copy(update={"mass": round(self.tower.mass * after / before, 1)})


def _seams(part: Tower, rings: Sequence[float], length: float | None) -> list[float]:
    """Flanges and steps are seams, as are the other stations that leave room for a can."""
    low, high = part.elevation[0], part.elevation[-1]
    steps = [at for at, following in pairwise(part.elevation) if at == following]
    seams = [low, high]
    for candidates, room in ((steps, _TOLERANCE), (rings, _TOLERANCE), (part.elevation, _SHORTEST_CAN)):
        for at in candidates:
            if low < at < high and np.abs(np.subtract(seams, at)).min() >= room:
                seams.append(at)
    divided = [low]
    for bottom, top in pairwise(sorted(seams)):
        is_can = length is None and top - bottom <= _LONGEST_CAN
        count = 1 if is_can else math.ceil((top - bottom) / (length or CAN_LENGTH) - 1e-6)
        divided += [*np.linspace(bottom, top, count + 1)[1:-1].round(3).tolist(), top]
    return divided


@dataclass(frozen=True, eq=False)
class Plates:
    """The walls that may be chosen. A design is an array of indices into `thickness`, one for each can."""

    thickness: Array  # m, rising
    step: float  # m: the most by which neighbours may differ
    joined: Array  # [can − 1]: whether a can and the next one touch
    thickest: Array  # [can]: the highest index that its flange's bolts and the step allow

    @classmethod
    def of(
        cls, case: Case, cans: Cans, plates: Sequence[float] | None, least: float | None, step: float | None
    ) -> Self:
        stock = np.arange(1, round(1000 * S355_WALLS[-1]) + 1) / 1000 if plates is None else np.unique(plates)
        stock = stock[stock >= (least or (_THINNEST if plates is None else 0.0)) - 1e-9]
        if not len(stock):
            raise InputError(f"no plate is as thick as --least-wall, {least:g} m. Lower it, or list thicker plates.")
        step = round(max(_USUAL_STEP, np.diff(stock).max(initial=0.0)), 9) if step is None else step
        room = np.full(len(cans), np.inf)
        for joint in case.design.joints if case.design else ():
            beside = (cans.bottom - _TOLERANCE <= joint.elevation) & (joint.elevation <= cans.top + _TOLERANCE)
            room[beside] = np.minimum(room[beside], thickest_wall(joint))
        joined, thickest = cans.top[:-1] == cans.bottom[1:], np.searchsorted(stock, room + 1e-9) - 1
        if thickest.min() < 0:
            raise InputError("the thinnest plate is too thick for a joint's washers. List thinner plates.")
        for can, neighbour in _neighbours(joined):
            thickest[can] = min(thickest[can], np.searchsorted(stock, stock[thickest[neighbour]] + step + 1e-9) - 1)
        return cls(stock, step, joined, thickest)

    def at_least(self, walls: Array) -> Array:
        """The lightest design with these walls or thicker ones, as far as there are plates, and no step too high."""
        design = np.minimum(np.searchsorted(self.thickness, walls - 1e-9), self.thickest)
        for can, neighbour in _neighbours(self.joined):
            least = np.searchsorted(self.thickness, self.thickness[design[neighbour]] - self.step - 1e-9)
            design[can] = max(design[can], least)
        return design

    def limit_on(self, design: Array, can: int) -> str | None:
        """What keeps this can from the next thinner plate, other than a check."""
        if design[can] == 0:
            return "thinnest plate"
        neighbours = [
            other for other in (can - 1, can + 1) if 0 <= other < len(design) and self.joined[min(can, other)]
        ]
        highest = self.thickness[design[neighbours]].max(initial=0.0)
        return "step to its neighbour" if highest - self.thickness[design[can] - 1] > self.step + 1e-9 else None


def _neighbours(joined: Array) -> list[tuple[int, int]]:
    """Each can with the one beneath it, going up, and then with the one above it, going down."""
    seams = np.flatnonzero(joined).tolist()
    return [(seam + 1, seam) for seam in seams] + [(seam, seam + 1) for seam in reversed(seams)]
