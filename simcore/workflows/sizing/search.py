"""The search for the lightest walls under loads that stay as they are.

Each can first takes the wall that its own checks ask for. If the whole tower then fails, as in its frequency, steel is
added where it stiffens most. Last, every can is thinned for as long as the design passes.
"""

from dataclasses import dataclass, field

import numpy as np

from simcore.arrays import Array
from simcore.case.model import Case
from simcore.studies.design.runs import Simulated
from simcore.workflows.sizing.cans import Cans, Plates
from simcore.workflows.sizing.trial import FREQUENCY, Trial

_ROUNDS = 6  # of resizing both ways, which then only goes up
_SCAN = 1.15  # from one stiffened tower to the next
_FINEST = 1.004  # to which that factor is narrowed
_SURE = 1.005  # a can whose stress would exceed its limit by this much after thinning is not tried
_REMEMBERED = 64  # trials


@dataclass(eq=False)
class Search:
    """A design is an array of indices into the plates, one for each can."""

    case: Case
    cans: Cans
    plates: Plates
    simulated: Simulated
    limit: float
    waived: frozenset[str] = frozenset()  # the faults that no walls can mend
    is_tower_alone: bool = False  # whether the foundation's checks are put off
    _trials: dict[bytes, Trial] = field(default_factory=dict, init=False)

    def trial(self, design: Array) -> Trial:
        walls, key = self.plates.thickness[design], design.tobytes()
        if key not in self._trials:
            case = self.case.model_copy(update={"tower": self.cans.tower_with(walls)})
            self._trials[key] = Trial(case, self.cans, walls, self.simulated, self.limit)
        self._trials[key] = self._trials.pop(key)  # the latest to be used is the last to be forgotten
        if len(self._trials) > _REMEMBERED:
            del self._trials[next(iter(self._trials))]
        return self._trials[key]

    def mass(self, design: Array) -> float:
        return float(self.cans.masses(self.plates.thickness[design]).sum())

    def faults(self, design: Array) -> frozenset[str]:
        trial = self.trial(design)
        found = trial.tower_faults - self.waived
        return found if found or self.is_tower_alone else trial.faults - self.waived

    def lightest(self, start: Array) -> Array:
        """From which no can may be thinned. If nothing passes, it is the lightest that has only the `waived` faults."""
        faults = frozenset(fault for fault in self.trial(start).faults if not fault.startswith(FREQUENCY))
        self.waived = faults and faults & self.trial(self.plates.thickest).faults
        light = self.stressed(start)
        if self.waived:  # no pass is in reach, so steel is not spent as a footing's ballast
            self.waived |= faults & self.trial(light).faults
        if not self.faults(design := self._lightest_alone(start, light)):
            return design
        passing = [one for one in (self.stiffened(light), start) if one is not None and not self.faults(one)]
        if not passing:
            self.waived |= self.trial(light).faults
        return self.thinned(min(passing, key=self.mass, default=light))

    def _lightest_alone(self, start: Array, light: Array) -> Array:
        """The foundation is slow to check and seldom holds the walls back, so they are first sized without it."""
        self.is_tower_alone = True
        passing = [one for one in (self.stiffened(light), start) if one is not None and not self.faults(one)]
        design = self.thinned(min(passing, key=self.mass)) if passing else light
        self.is_tower_alone = False
        return design

    def stressed(self, start: Array) -> Array:
        """The lightest design whose cans pass their own checks, or else the one that comes nearest.

        The thinnest wall between two flanges sets the shear buckling of all the cans there, so a thicker one can save
        steel elsewhere.
        """
        best, thickness = self._resized(start, np.zeros(len(start))), self.plates.thickness
        segments = self.trial(best).segments
        for here in (segments == segment for segment in np.unique(segments)):
            rise = 1
            while self._buckles(best)[here].any() and best[here].min() < self.plates.thickest[here].min():
                floor = thickness[[best[segments == one].min() for one in segments]]
                floor[here] = thickness[min(best[here].min() + rise, len(thickness) - 1)]
                if self._rank(other := self._resized(best, floor)) >= self._rank(best):
                    break
                best, rise = other, rise if self._rank(other)[0] == 1 else 2 * rise
        return best

    def _growth(self, design: Array) -> Array:
        return np.max(list(self.trial(design).growth(self.waived).values()), axis=0)

    def _buckles(self, design: Array) -> Array:
        return self.trial(design).growth(self.waived).get("buckling", 0.0) >= self._growth(design)

    def _rank(self, design: Array) -> tuple[float, float]:
        return round(max(self._growth(design).max(), 1.0), 9), self.mass(design)

    def _resized(self, design: Array, floor: Array) -> Array:
        seen: set[bytes] = set()
        while design.tobytes() not in seen and len(seen) < _ROUNDS:
            seen.add(design.tobytes())
            design = self.plates.at_least(np.maximum(self.plates.thickness[design] * self._growth(design), floor))
        return self.thickened(design)

    def thickened(self, design: Array) -> Array:
        """With no can thinner than now, until each passes its own checks or has its thickest plate."""
        while True:
            growth = self._growth(design)
            walls = self.plates.thickness[design]
            grown = self.plates.at_least(np.where(growth > 1, walls * growth + 1e-6, walls))
            if np.array_equal(grown, design):
                return design
            design = grown

    def stiffened(self, light: Array) -> Array | None:
        """The lightest design without faults on a path from `light` to the thickest plates; None if there is none.

        Passing is not monotonic on it, since a frequency can leave one band and enter the next. So wherever the faults
        change, the place is narrowed down before the search goes on.
        """
        walls, shape = self.plates.thickness[light], self.trial(light).stiffening

        def on_path(scale: float) -> Array:
            return self.thickened(self.plates.at_least(np.maximum(walls, scale * shape)))

        low = float((walls / shape).min())
        while found := self.faults(on_path(low)):
            if np.array_equal(on_path(low), self.plates.thickest):
                return None
            high = low * _SCAN
            while self.faults(on_path(high)) != found and high > low * _FINEST:
                middle = (low * high) ** 0.5
                low, high = (middle, high) if self.faults(on_path(middle)) == found else (low, middle)
            low = high
        return on_path(low)

    def thinned(self, design: Array, floor: Array | None = None) -> Array:
        """Until no single can may take the next thinner plate. Those that stiffen least for their mass go first."""
        stuck: set[int] = set()  # since the last change
        while len(stuck) < len(design):
            for can in np.argsort(self.trial(design).stiffening / self.plates.thickness[design]).tolist():
                if can in stuck or (floor is not None and design[can] <= floor[can]) or self.governing(design, can):
                    stuck.add(can)
                else:
                    design, stuck = design - (np.arange(len(design)) == can), set()
        return design

    def governing(self, design: Array, can: int) -> str | None:
        """What keeps this can from the next thinner plate, if anything."""
        trial = self.trial(design)
        if design[can] and trial.least_utilisation(can, self.plates.thickness[design[can] - 1]) > _SURE:
            growth = trial.growth(frozenset({"flange"}))
            return max(growth, key=lambda name: growth[name][can])
        return (
            self.plates.limit_on(design, can)
            or ", ".join(sorted(self.faults(design - (np.arange(len(design)) == can))))
            or None
        )
