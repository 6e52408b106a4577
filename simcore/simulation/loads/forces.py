"""The user's own force histories, which act with an earthquake or on ground at rest."""

from collections.abc import Iterator

import numpy as np

from simcore.arrays import Array
from simcore.case.loads.forces import COMPONENTS, ForceHistory
from simcore.case.model import Case, needed
from simcore.dynamics.forces.sampled import NodalForces
from simcore.dynamics.runs import Load
from simcore.dynamics.step_size import substeps_for_forces
from simcore.errors import InputError
from simcore.notices import Unsafe, warn
from simcore.simulation.loads.source import Batch, LoadSource
from simcore.simulation.model import Structure
from simcore.structure.matrices import DIRECTIONS, ROTATION, TRANSLATION, TWIST, Direction
from simcore.structure.system import System

_ABRUPT = 0.05  # of the largest value


class ForceSource(LoadSource):
    def __init__(self, case: Case, structure: Structure) -> None:
        super().__init__(case, structure)
        self.forces = tuple(_force_histories(case, structure.system))
        self.finest_step = min((one.dt for one in self.forces), default=np.inf)

    @staticmethod
    def acts_in(case: Case) -> bool:
        return case.earthquake is not None

    @staticmethod
    def directions(case: Case) -> set[Direction]:
        bent = {history.direction for history in case.forces if history.force or history.moment}
        return bent | {DIRECTIONS[1] for history in case.forces if history.torque}

    def substeps(self, dt: float) -> int:
        return max(substeps_for_forces(self.structure.system, one, dt, self.case.analysis) for one in self.forces)

    def of_members(self, batch: Batch, lead_in: float) -> list[tuple[Load, ...]]:
        return [self.forces] * len(batch.members)


def _force_histories(case: Case, system: System) -> Iterator[NodalForces]:
    """One load for each step of time, with a column for each freedom that is loaded."""
    by_step: dict[float, dict[int, list]] = {}
    for index, history in enumerate(case.forces):
        node, rise = system.chain.nearest_node(history.elevation, f"forces[{index}].elevation")
        columns = by_step.setdefault(needed(history.dt, "forces.dt"), {})
        for name, freedom in zip(COMPONENTS, (TRANSLATION, ROTATION, TWIST), strict=True):
            if not (values := history.scale * np.array(getattr(history, name))).size:
                continue
            freedoms = system.index(DIRECTIONS[1] if freedom == TWIST else history.direction)[node]
            if not system.free[freedoms[freedom]]:
                raise InputError(
                    f"forces[{index}].elevation is {history.elevation:g} m, where the ground takes the {name} and the "
                    "structure does not feel it. Place it higher."
                )
            held = values[0] if history.start == "static" else 0.0
            columns.setdefault(freedoms[freedom], []).append((values, held))
            if freedom == TRANSLATION and rise:
                columns.setdefault(freedoms[ROTATION], []).append((rise * values, rise * held))
            _warn_of_ends(history, f"{name} of forces[{index}]", values, "N" if freedom == TRANSLATION else "N·m")
    for dt, columns in by_step.items():
        table = np.zeros((max(len(values) for parts in columns.values() for values, _ in parts), len(columns)))
        for column, parts in zip(table.T, columns.values(), strict=True):
            for values, _ in parts:
                column[: len(values)] += values
        before = np.array([sum(held for _, held in parts) for parts in columns.values()])
        if before.any() and case.analysis.geometry == "large-displacement":
            raise InputError('analysis.geometry = "large-displacement" cannot take start = "static". Use "p-delta".')
        yield NodalForces(dt, table, np.array(list(columns)), before)


def _warn_of_ends(history: ForceHistory, subject: str, values: Array, unit: str) -> None:
    abrupt = np.abs(values[[0, -1]]) > _ABRUPT * np.abs(values).max()
    if abrupt[0] and history.start is None:
        warn(
            Unsafe(
                f"The {subject} starts at {values[0]:.3g} {unit}, which acts as a step and can double the response. "
                'Add start = "static" if it was acting already, or start = "sudden" if a step is meant.'
            )
        )
    if abrupt[1]:
        warn(
            Unsafe(
                f"The {subject} is released suddenly at its end, from {values[-1]:.3g} {unit}. If it goes on in "
                "reality, lengthen the history."
            )
        )
