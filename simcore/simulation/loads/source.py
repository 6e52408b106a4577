"""What the ensemble driver needs to know of one kind of load."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from math import inf
from typing import Any, TypeVar

from simcore.case.model import Case
from simcore.dynamics.runs import Load, Response, Run
from simcore.results.values import Data
from simcore.simulation.model import Structure
from simcore.structure.matrices import Direction

Made = TypeVar("Made")

SHORTEST_LEAD_IN = 60.0  # s
DECAY_TIMES = 2.0  # for which a storm settles, alone or with a sea


@dataclass(frozen=True)
class Pace:
    """How a steady state is recorded. An earthquake keeps its own clock, and takes only the lead-in from this."""

    members: int
    duration: float  # s
    samples: int
    lead_in: float  # s before the record, in which the response settles
    heading_degrees: float  # of the axis along the load, from the nacelle's
    node: int  # whose moment is described, and must reach the precision that is asked for
    repeats: bool = False  # whether the response itself is periodic, and not a sample of a random one

    @property
    def dt(self) -> float:
        return self.duration / self.samples


class Batch:
    """A few members that run side by side. Conditions that run together share what is made for them."""

    def __init__(self, members: range) -> None:
        self.members = members
        self._made: dict[Hashable, Any] = {}

    def shared(self, key: Hashable, make: Callable[[], Made]) -> Made:
        if key not in self._made:
            self._made[key] = make()
        return self._made[key]


class LoadSource:
    """One kind of load in one condition. Only `of_members` must be written."""

    batch_bytes = 0  # that the loads of a batch take
    shared_bytes = 0  # that it holds for all the batches
    channels = 0  # that it records at each sample
    least_duration = 0.0  # s for which it makes an earthquake's run last
    finest_step = inf  # s between its samples, if an integration step must not skip any
    decay_rate: float | None = None  # ζω in 1/s of the slowest mode, if this load changes it

    def __init__(self, case: Case, structure: Structure) -> None:
        self.case, self.structure = case, structure

    @staticmethod
    def acts_in(case: Case) -> bool:
        """Asked only of a case that has the table under which the load is listed."""
        return True

    @staticmethod
    def directions(case: Case) -> set[Direction]:
        """The planes that it loads. Twist belongs to the side-to-side one."""
        return {"fore-aft"}

    def pace(self, decay_rate: float | None) -> Pace | None:
        """None unless it goes on for ever, as a storm does."""
        return None

    def substeps(self, dt: float) -> int:
        """The integration steps that it needs in `dt` seconds."""
        return 1

    def prepare(self) -> None:
        """Once, before the threads start. Raises if there is no load to report."""

    def of_members(self, batch: Batch, lead_in: float) -> list[tuple[Load, ...]]:
        raise NotImplementedError

    def settings(self, lead_in: float) -> dict[str, float]:
        """By dotted key, what it took where the case may leave it open."""
        return {}

    def warn_of_inputs(self) -> None:
        """What is assumed or out of range in the load itself."""

    def warn_of_pace(self, pace: Pace) -> None:
        """Where the records that it has paced are too short."""

    def example(self, pace: Pace, run: Run, response: Response) -> dict[str, Data]:
        """The history of the first member that it has paced, for a report."""
        return {}
