"""What the checks give: utilisations, and what could not be checked."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from simcore.arrays import Array
from simcore.results.model import Table

LARGEST_UTILISATION = 999.0  # stands for a demand that nothing resists, since JSON has no infinity

UNDER_FULL_LOAD = "under the full load"  # ends the subject of a check that would fail if the loads were higher


def label(check: str) -> str:
    return check.replace("_", "-")


@dataclass(frozen=True)
class Utilisation:
    """Of one check under one load case, where it is highest. Above 1 it fails."""

    check: str
    value: float
    load_case: str
    elevation: float | None  # m
    detail: str  # the demand and the limit, in words
    sampling_error: float = 0.0  # relative standard error of the load
    values: Mapping[str, float] = field(default_factory=dict)  # the working, in SI, with "demand" and "resistance"


@dataclass(frozen=True)
class Gap:
    """Something that was not checked."""

    subject: str
    reason: str
    checks: tuple[str, ...] = ()  # those that it leaves unmade or incomplete
    bars_pass: bool = False
    is_load_case: bool = False  # one that gave no load, so that every check of loads is incomplete
    lacks: str = ""  # the kind of load that is missing in part, so that the checks which take it are incomplete
    is_input: bool = False  # one that is suspect, so that every check is incomplete


@dataclass
class Findings:
    utilisations: list[Utilisation] = field(default_factory=list)
    gaps: list[Gap] = field(default_factory=list)
    tables: dict[str, Table] = field(default_factory=dict)
    profiles: dict[str, Array] = field(default_factory=dict)  # by check: its utilisation at each section of the wall
    sections: list[dict[str, Array]] = field(default_factory=list)  # forces and stresses, by ultimate load case
    summary: dict[str, Any] = field(default_factory=dict)

    def __add__(self, other: "Findings") -> "Findings":
        pairs = zip(vars(self).values(), vars(other).values(), strict=True)
        return Findings(*(mine | theirs if isinstance(mine, dict) else mine + theirs for mine, theirs in pairs))

    def add(
        self,
        check: str,
        value: float,
        load_case: str,
        elevation: float | None,
        detail: str,
        error: float = 0.0,
        *,
        values: Mapping[str, float] | None = None,
    ) -> None:
        value = float(value) if value < LARGEST_UTILISATION else LARGEST_UTILISATION  # NaN fails too
        elevation = None if elevation is None else round(float(elevation), 4) + 0.0
        working = {name: float(number) for name, number in (values or {}).items()}
        self.utilisations.append(Utilisation(check, value, load_case, elevation, detail, error, working))

    def skip(self, check: str, reason: str) -> None:
        """The case does not describe what the check needs, which does not bar a pass."""
        self.gaps.append(Gap(label(check), reason, (check,)))

    def doubt(self, check: str, reason: str) -> None:
        """The check applies, but cannot be made or trusted, which bars a pass."""
        self.gaps.append(Gap(label(check), reason, (check,), bars_pass=True))

    def worst(self, check: str) -> Utilisation | None:
        return max((one for one in self.utilisations if one.check == check), key=lambda one: one.value, default=None)
