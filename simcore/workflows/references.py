"""A named result to judge formulas by, as `calibrate` and `check` take it."""

from dataclasses import dataclass
from pathlib import Path

from simcore.case.model import Case
from simcore.results.model import Result, Table


@dataclass(frozen=True, eq=False)
class Reference:
    name: str
    result: Result
    origin: str = "stored"  # or simulated, or published
    file: Path | None = None

    @property
    def case(self) -> Case:
        return self.result.case


@dataclass(frozen=True)
class Gap:
    """A case that was asked for and gives no reference."""

    name: str
    reason: str


@dataclass(frozen=True, eq=False)
class Pending:
    """A case that has yet to be simulated."""

    name: str
    case: Case
    study: str | None = None


Source = Reference | Pending | Gap


def printable(name: str) -> str:
    """A name without the control characters that plots and XML cannot hold."""
    return "".join(character if character.isprintable() else " " for character in name)


def sample_count(result: Result) -> int:
    if "sa" in result.arrays:
        return len(result.arrays["sa"].values)
    return max((quantity.values.size for quantity in result.reference.values()), default=0)


def references_table(references: list[Reference]) -> Table:
    results = [reference.result for reference in references]
    return Table(
        "References",
        {
            "reference": [reference.name for reference in references],
            "study": [result.study for result in results],
            "origin": [reference.origin for reference in references],
            "samples": [sample_count(result) for result in results],
            "seed": [result.seed for result in results],
            "simcore": [result.versions.get("simcore", "") for result in results],
            "warnings": [" ".join(result.warnings) for result in results],
        },
    )
