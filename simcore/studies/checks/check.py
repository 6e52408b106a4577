"""What a design check is, and what it is given."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from simcore.case.design import Design
from simcore.case.loads.fatigue import Fatigue
from simcore.case.model import Case
from simcore.results.model import Table
from simcore.simulation.model import Structure
from simcore.structure.chain import Chain
from simcore.studies.checks.findings import Findings, Gap
from simcore.studies.checks.load_cases import LoadCase
from simcore.studies.checks.walls import Walls

ULTIMATE = ("extreme", "earthquake", "service")
SEA_STATES = "Sea states"  # a kind of load too: it comes as damage along the height, and not as forces


@dataclass(frozen=True, eq=False)
class Context:
    """The structure and its loads."""

    case: Case
    design: Design
    structure: Structure  # parked, on its small-strain soil; its footing's mass holds the backfill
    walls: Walls
    load_cases: Sequence[LoadCase]
    sea_damage: Table | None = None  # along the height
    gaps: Sequence[Gap] = ()  # in the structure and the loads themselves
    surface_acceleration: float | None = None  # m/s²: the mean peak of the earthquake at the top of [soil]

    @property
    def chain(self) -> Chain:
        return self.structure.builder.chain

    @property
    def ultimate(self) -> list[LoadCase]:
        return self.of_kind(*ULTIMATE)

    @property
    def fatigue_curve(self) -> Fatigue | None:
        """That of the girth welds."""
        sea = self.case.sea
        return self.design.fatigue or (sea.fatigue if sea and sea.scatter else None)

    def of_kind(self, *kinds: str) -> list[LoadCase]:
        return [one for one in self.load_cases if one.kind in kinds]


class Part(NamedTuple):
    """A length of the structure whose forces a check needs, or one place in it. Elevations are in m."""

    name: str
    low: float
    high: float
    required: bool = True  # whether a pass waits for it
    checkable: bool = True  # false where the check knows nothing of its strength, and has said so


class Term(NamedTuple):
    symbol: str  # in matplotlib's mathtext, without dollar signs
    unit: str  # SI
    meaning: str


@dataclass(frozen=True)
class Method:
    """What a reader needs to follow a check's `values` by hand."""

    equations: tuple[str, ...] = ()  # in mathtext
    terms: Mapping[str, Term] = field(default_factory=dict)  # by the name of each value
    source: str = ""
    from_memory: bool = False  # whether a rule in it was never compared with its source


@dataclass(frozen=True, eq=False)
class Check:
    """A pass needs every load of the kinds `loads` to reach each of the `parts`."""

    name: str
    run: Callable[[Context], Findings]  # checks that share their working share one run
    parts: Callable[[Context], Sequence[Part]] = lambda _: ()  # none where the case describes no such part
    loads: tuple[str, ...] = ULTIMATE
    profile: str = ""  # the label of its utilisation along the height, where it gives one
    method: Method = field(default_factory=Method)
    required: bool = False  # whether a pass needs it, whatever the case describes
    leaves_out: tuple[Gap, ...] = ()  # what a reader might take it to cover


def run_checks(context: Context, checks: Sequence[Check]) -> Findings:
    return sum((run(context) for run in dict.fromkeys(check.run for check in checks)), Findings())
