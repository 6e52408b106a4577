"""What may act in the same run as an earthquake, or alone: the user's force histories, and the storm."""

from collections.abc import Iterator

import numpy as np

from simcore.case.loads.forces import COMPONENTS
from simcore.case.model import Case, needed
from simcore.dynamics.forces.sampled import NodalForces
from simcore.dynamics.runs import Load
from simcore.errors import InputError
from simcore.notices import Unsafe, warn
from simcore.structure.matrices import DIRECTIONS, ROTATION, TRANSLATION, TWIST, Direction
from simcore.structure.system import System


def loaded_directions(case: Case) -> set[Direction]:
    """The planes that these loads act in. Twist belongs to the side-to-side one."""
    if case.earthquake is not None and case.earthquake.with_wind:
        return set(DIRECTIONS)
    bent = {history.direction for history in case.forces if history.force or history.moment}
    return bent | {DIRECTIONS[1] for history in case.forces if history.torque}


class OtherLoads:
    def __init__(self, case: Case, system: System) -> None:
        self.forces, self.gusts = tuple(_force_histories(case, system)), None
        if needed(case.earthquake, "[earthquake]").with_wind:
            from simcore.studies.wind.simulate import gusts_beside_earthquake

            self.gusts = gusts_beside_earthquake(case, system)

    def of_member(self, index: int) -> tuple[Load, ...]:
        """Every member has the same forces, and gusts of its own."""
        return (*self.forces, self.gusts(index)) if self.gusts else self.forces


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
            columns.setdefault(freedoms[freedom], []).append(values)
            if freedom == TRANSLATION and rise:
                columns.setdefault(freedoms[ROTATION], []).append(rise * values)
            if abs(values[-1]) > 0.05 * np.abs(values).max():
                warn(
                    Unsafe(
                        f"The {name} of forces[{index}] is released suddenly at its end, from {values[-1]:.3g} "
                        f"{'N' if freedom == TRANSLATION else 'N·m'}. If it goes on in reality, lengthen the history."
                    )
                )
    for dt, columns in by_step.items():
        table = np.zeros((max(len(values) for parts in columns.values() for values in parts), len(columns)))
        for column, parts in zip(table.T, columns.values(), strict=True):
            for values in parts:
                column[: len(values)] += values
        yield NodalForces(dt, table, np.array(list(columns)))
