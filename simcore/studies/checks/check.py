"""What a design check is, and what it is given."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from simcore.case.design import Design
from simcore.case.model import Case
from simcore.results.model import Table
from simcore.simulation.model import Structure
from simcore.studies.checks.findings import Findings, Gap
from simcore.studies.checks.load_cases import LoadCase
from simcore.studies.checks.walls import Walls

ULTIMATE = ("extreme", "earthquake", "service")


@dataclass(frozen=True, eq=False)
class Context:
    case: Case
    design: Design
    structure: Structure  # parked, on its small-strain soil
    walls: Walls
    load_cases: Sequence[LoadCase]
    sea_damage: Table | None = None  # along the height

    @property
    def ultimate(self) -> list[LoadCase]:
        return [one for one in self.load_cases if one.kind in ULTIMATE]


@dataclass(frozen=True)
class Check:
    name: str
    run: Callable[[Context], Findings]  # checks that share their working share one run
    loads: tuple[str, ...] = ULTIMATE  # the kinds of load case that it takes
    profile: str = ""  # the label of its utilisation along the height, where it gives one
    required: bool = False  # whether a pass needs it, whatever the case describes
    leaves_out: tuple[Gap, ...] = ()  # what a reader might take it to cover


def run_checks(context: Context, checks: Sequence[Check]) -> Findings:
    return sum((run(context) for run in dict.fromkeys(check.run for check in checks)), Findings())
