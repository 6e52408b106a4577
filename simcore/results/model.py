"""Reference, formulas and comparison: the shape that every study returns."""

from collections.abc import Iterable
from dataclasses import dataclass, field, fields
from datetime import date
from functools import cache
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from simcore.case.model import Case
from simcore.lazy import Lazy, Viewed
from simcore.notices import RANKS, Notice, by_danger
from simcore.results.modes import Modes
from simcore.results.values import Data, Estimate, Quantity, Table, jsonable
from simcore.runtime import folders
from simcore.runtime.code_digest import build
from simcore.version import __version__

if TYPE_CHECKING:
    import xarray

__all__ = ["REPORTED_QUANTILES", "Data", "Estimate", "Quantity", "Result", "Table", "jsonable", "load_result"]

REPORTED_QUANTILES = (0.15, 0.5, 0.85)


@cache
def _versions() -> dict[str, str]:
    from importlib.metadata import version
    from platform import python_version

    return {"simcore": __version__, "python": python_version()} | {n: version(n) for n in ("numpy", "scipy", "numba")}


@dataclass(eq=False)
class Result(Viewed):
    """What a study found. The report is built from this alone, so it can be rebuilt from the saved file."""

    study: str
    case: Case
    reference: dict[str, Quantity] = field(default_factory=dict)
    formulas: dict[str, dict[str, Estimate]] = field(default_factory=dict)
    modes: Modes | None = None
    tables: dict[str, Table] = field(default_factory=dict)
    arrays: dict[str, Data] = field(default_factory=dict)
    summary: dict[str, Any] = field(default_factory=dict)  # further keys of the JSON output
    descriptions: dict[str, str] = field(default_factory=dict)  # of each formula
    notes: list[str] = field(default_factory=list)  # what a reader must know to use the numbers
    warnings: list[str] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)  # what did not converge or pass; any gives exit status 1
    versions: dict[str, str] = field(default_factory=lambda: dict(_versions()))
    build: str | None = field(default_factory=build)  # of the code that made it; files of format version 1 have none
    warning_ranks: dict[str, str] = field(default_factory=dict)  # by warning, the name of its class in `notices`
    run_date: str | None = field(default_factory=lambda: date.today().isoformat())  # None in older files
    defaults_used: dict[str, Any] = field(default_factory=dict)  # by dotted key that the case leaves open

    @property
    def seed(self) -> int:
        return self.case.seed

    @property
    def ok(self) -> bool:
        return not self.failures

    @property
    def ranked_warnings(self) -> list[str]:
        """The warnings, each in the class that ranks its danger."""
        return [RANKS.get(self.warning_ranks.get(text, ""), type(text))(text) for text in self.warnings]

    def add_warnings(self, messages: Iterable[str]) -> None:
        """Add `messages`, and order all warnings by danger. Their ranks are kept, for a sweep to order them by."""
        ranked = [*messages, *self.ranked_warnings]
        self.warning_ranks = {
            str(text): type(text).__name__ for text in reversed(ranked) if type(text) not in (str, Notice)
        }
        self.warnings = by_danger(ranked)

    def save(self, path: str | PathLike[str]) -> Path:
        """Write the result to the HDF5 file `path`, atomically. Only another result is ever replaced."""
        return folders.write_file(Path(path), self.to_bytes(), folders.RESULT)

    def to_bytes(self) -> bytes:
        """The content of that file."""
        return Lazy("simcore.results.hdf5:file_bytes")(**{part.name: getattr(self, part.name) for part in fields(self)})

    def to_xarray(self) -> "xarray.Dataset":
        """A copy of the reference, formulas, arrays, modes and tables, with named axes, coordinates and units.

        It needs the extra `xarray`. Values are in SI units, and ratios are fractions.
        """
        return Lazy("simcore.results.dataset:to_dataset")(self)

    def to_dict(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        keys: dict[str, Any] = {"study": self.study, "name": self.case.name, "seed": self.seed}
        if self.reference or self.formulas:
            keys["reference"] = {name: _described(quantity) for name, quantity in self.reference.items()}
            keys["formulas"] = {
                formula: {name: vars(estimate) for name, estimate in estimates.items()}
                for formula, estimates in self.formulas.items()
            }
        remarks = {"notes": self.notes, "warnings": self.warnings + self.failures, "failures": self.failures}
        return jsonable(keys | self.summary | remarks)


if TYPE_CHECKING:

    class ResultWithModes(Result):
        """A `Result` whose `modes` are never None, so that scripts need not test them."""

        modes: Modes

else:
    ResultWithModes = Result


def load_result(path: str | PathLike[str]) -> Result:
    """Read a stored result back.

    Args:
        path: A results.h5 file, or the folder that holds it.
    """
    return Result(**Lazy("simcore.results.hdf5:read_fields")(Path(path)))


def _described(quantity: Quantity) -> dict[str, Any]:
    keys = dict(vars(quantity))
    if quantity.values.size > 1:
        keys["scatter"] = quantity.scatter
        keys["quantiles"] = {
            f"{level:g}": dict(zip(("value", "standard_error"), quantity.quantile(level), strict=True))
            for level in REPORTED_QUANTILES
        }
    return keys
