"""One trial tower under loads that stay as they are: what its checks ask of each can, and what else fails."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from simcore.arrays import Array
from simcore.case.model import Case
from simcore.errors import InputError
from simcore.formulas.shell import S355_WALLS
from simcore.loads.sn_curves import curve_of
from simcore.notices import collect_warnings
from simcore.results.model import Table
from simcore.simulation.fatigue import stress_per_moment
from simcore.structure.matrices import ROTATION
from simcore.studies.checks import CHECKS
from simcore.studies.checks.check import Context, run_checks
from simcore.studies.checks.findings import Findings, label
from simcore.studies.checks.foundation.pile import with_pile_forces
from simcore.studies.checks.walls import TOLERANCE
from simcore.studies.design.doubts import with_highest_loads
from simcore.studies.design.runs import Simulated
from simcore.studies.design.study import assess, context_of
from simcore.workflows.sizing.cans import Cans

# The checks that a can's own wall decides, with the power of the wall by which their utilisation falls, roughly.
POWERS = {"yield": 1.0, "buckling": 1.3, "fatigue": 3.5, "flange": 0.5}
FREQUENCY = "frequency"
_STRONGER_WHEN_THINNER = 0.95  # on the utilisation, where a thinner plate lies in the next band of yield strength
_UNSTABLE = "stability"
_GROWTH_IF_UNSTABLE = 1.5


def for_any_walls(simulated: Simulated, context: Context) -> Simulated:
    """With the sea's damage also as the moment that does it, which stays when the walls change."""
    if (sea := simulated.sea_damage) is None or context.case.sea is None:
        return simulated
    fatigue = context.case.sea.fatigue
    moment = sea["damage"] ** (1 / curve_of(fatigue).slopes[1]) / stress_per_moment(context.chain, fatigue)
    return replace(simulated, sea_damage=replace(sea, columns=sea.columns | {"moment": moment}))


def _with_sea_damage(context: Context) -> Context:
    if (sea := context.sea_damage) is None or context.case.sea is None:
        return context
    fatigue, elevation, known = context.case.sea.fatigue, context.chain.elevation, np.isfinite(sea["moment"])
    moment = np.interp(elevation, sea["elevation"][known], sea["moment"][known])
    damage = (moment * stress_per_moment(context.chain, fatigue)) ** curve_of(fatigue).slopes[1]
    return replace(context, sea_damage=Table(sea.title, {"elevation": elevation, "damage": damage}))


@dataclass(eq=False)
class Trial:
    """Faults are named in words. The foundation's checks are slow, so they wait until the tower itself passes."""

    case: Case  # with these walls
    cans: Cans
    walls: Array  # [can], in m
    simulated: Simulated
    limit: float  # on the utilisation under loads

    @cached_property
    def context(self) -> Context | None:
        """Without the forces in a pile; None for a tower that cannot be built or cannot stand."""
        with collect_warnings():  # those of the tower that is chosen come from its own run
            try:
                return _with_sea_damage(context_of(self.case, self.simulated, briefly=True)[0])
            except InputError:
                return None

    @cached_property
    def _of_tower(self) -> Findings | None:
        if self.context is None:
            return None
        scope: tuple[str, ...] = self.context.design.checks or (*POWERS, FREQUENCY)
        with collect_warnings():
            try:
                found = run_checks(
                    with_highest_loads(self.context), [one for one in CHECKS if one.name in (*POWERS, FREQUENCY)]
                )
            except InputError:  # its bolts no longer fit
                return None
        found.utilisations = [one for one in found.utilisations if one.check in scope]
        return found

    @cached_property
    def tower_faults(self) -> frozenset[str]:
        """The cans' own, and the frequency's."""
        if self._of_tower is None:
            return frozenset({_UNSTABLE})
        own = {label(name) for name, found in self.utilisations.items() if found.max() > self.limit}
        bands = (one.load_case for one in self._of_tower.utilisations if one.check == FREQUENCY and one.value > 1)
        return frozenset(own | {f"{FREQUENCY} ({band})" for band in bands})

    @cached_property
    def faults(self) -> frozenset[str]:
        """All that keeps it from a pass."""
        if self.context is None or self._of_tower is None:
            return self.tower_faults
        with collect_warnings():
            findings, _ = assess(with_pile_forces(self.context))
        of_loads = {check.name for check in CHECKS if check.loads}
        failed = {
            one.check for one in findings.utilisations if one.value > (self.limit if one.check in of_loads else 1)
        }
        named = {label(check) for check in failed - {*POWERS, FREQUENCY}}
        beneath = ~self._within.any(axis=0)
        for check in failed.intersection(findings.profiles):
            if (np.nan_to_num(findings.profiles[check][beneath]) > self.limit).any():
                named.add(f"{label(check)} below the tower")
        if "flange" in failed and "flange" not in self.tower_faults:
            named.add("flange below the tower")
        named |= {f"{gap.subject} (not checked)" for gap in findings.gaps if gap.bars_pass}
        return self.tower_faults | named

    @cached_property
    def _within(self) -> Array:
        """[can, section of the wall]."""
        elevation = self.context.walls.elevation if self.context else np.empty(0)
        return (elevation > self.cans.bottom[:, None]) & (elevation < self.cans.top[:, None])

    @cached_property
    def utilisations(self) -> dict[str, Array]:
        """[can], by each check that a can's own wall decides."""
        found, cans = {name: np.zeros(len(self.cans)) for name in POWERS}, self.cans
        if self._of_tower is None:
            return found
        for name, profile in self._of_tower.profiles.items():
            if name in POWERS and self._of_tower.worst(name):
                found[name] = (np.nan_to_num(profile) * self._within).max(axis=1)
        for one in (one for one in self._of_tower.utilisations if one.check == "flange"):
            gap = np.minimum(abs(cans.bottom - one.elevation), abs(cans.top - one.elevation))
            beside = (gap <= TOLERANCE) & np.isclose(self.walls, one.values["wall"])
            found["flange"][beside] = np.maximum(found["flange"][beside], one.value)
        return found

    def growth(self, waived: frozenset[str]) -> dict[str, Array]:
        """[can], by check: about the factor on its wall at which it would just pass."""
        if self._of_tower is None:
            return {_UNSTABLE: np.full(len(self.cans), _GROWTH_IF_UNSTABLE)}
        names = [name for name in POWERS if name != "flange" or name not in waived]
        return {name: (self.utilisations[name] / self.limit) ** (1 / POWERS[name]) for name in names}

    @property
    def segments(self) -> Array:
        """[can]: the number of its length between flanges."""
        if self.context is None:
            return np.zeros(len(self.cans))
        return self.context.walls.segment[np.searchsorted(self.context.walls.elevation, self.cans.middle)]

    def least_utilisation(self, can: int, thinner: float) -> float:
        """Over the limit, with a thinner wall: its stress rises at least as the wall falls."""
        # The sea's damage is known at the seams, on their thinner side, so a can's may be that of its neighbour.
        own = ("yield", "buckling") if self.simulated.sea_damage else ("yield", "buckling", "fatigue")
        stressed, present = max(self.utilisations[name][can] for name in own), self.walls[can]
        bands = [limit for limit in S355_WALLS if thinner <= limit + 1e-9 < present]
        return float(stressed / self.limit * present / thinner * _STRONGER_WHEN_THINNER ** len(bands))

    @cached_property
    def stiffening(self) -> Array:
        """[can], in proportion to the walls that give the first bending mode most stiffness for their mass.

        A can's flexibility goes as M² L/(r³ t) and its mass as r t L, so the best t goes as M/r².
        """
        if self.context is None:
            return np.ones(len(self.cans))
        plane, middle = self.context.structure.planes[0], self.cans.middle
        moments = np.abs(plane.section_forces(plane.first_bending_mode[1])[:, ROTATION])
        shape = np.interp(middle, plane.chain.elevation, moments) / self.cans.diameter_at(middle) ** 2
        return np.maximum(shape / shape.max(), 0.05)
