"""Reference, formulas and comparison: the shape that every study returns."""

from dataclasses import dataclass, field
from functools import cache
from os import PathLike
from pathlib import Path
from typing import Any, Self

import numpy as np

from simcore.arrays import Array
from simcore.case.model import Case
from simcore.results.modes import Modes

REPORTED_QUANTILES = (0.15, 0.5, 0.85)


@dataclass(frozen=True, eq=False)
class Quantity:
    """A reference value. For an ensemble, `value` is the mean of `values`, which follow the input order."""

    value: float
    unit: str
    values: Array
    standard_error: float | None = None
    elevation: float | None = None  # m, at which it acts

    @classmethod
    def of_ensemble(cls, values: Array, unit: str, elevation: float | None = None) -> Self:
        values = np.asarray(values, dtype=float)
        error = float(values.std(ddof=1) / np.sqrt(values.size)) if values.size > 1 else None
        return cls(float(values.mean()), unit, values, error, elevation)

    @classmethod
    def single(cls, value: float, unit: str, standard_error: float | None = None) -> Self:
        return cls(float(value), unit, np.array([float(value)]), standard_error)

    @property
    def scatter(self) -> float | None:
        """Coefficient of variation between samples."""
        return float(self.values.std(ddof=1) / abs(self.value)) if self.values.size > 1 and self.value else None

    def quantile(self, level: float) -> tuple[float, float | None]:
        """The sample quantile and its standard error (Maritz and Jarrett: the spread of an order statistic)."""
        from scipy.special import betainc

        ordered, count = np.sort(self.values), self.values.size
        value = float(np.quantile(ordered, level))
        if count < 2:
            return value, None
        rank = level * (count - 1) + 1
        weights = np.diff(betainc(rank, count + 1 - rank, np.arange(count + 1) / count))
        return value, float(np.sqrt(weights @ (ordered - weights @ ordered) ** 2))


@dataclass(frozen=True)
class Estimate:
    """A formula's value. `error` is value / reference − 1, against the statistic that the formula predicts."""

    value: float
    unit: str = ""
    error: float | None = None
    standard_error: float | None = None  # of `error`, from the sampling of the reference
    reference: float | None = None
    quantile: float | None = None  # the statistic; None is the mean


@dataclass(frozen=True, eq=False)
class Table:
    """Columns of equal length, of numbers or text. Each table becomes a CSV file and a section of the report."""

    title: str
    columns: dict[str, Any]
    units: dict[str, str] = field(default_factory=dict)  # SI; "%" marks a fraction that is shown as a percentage
    note: str = ""
    headline: bool = False  # also printed in the terminal

    def __post_init__(self) -> None:
        columns = {name: np.asarray(values) for name, values in self.columns.items()}
        if len({values.shape for values in columns.values()}) > 1:
            raise ValueError(f"the columns of '{self.title}' differ in length")
        object.__setattr__(self, "columns", columns)

    def __getitem__(self, name: str) -> Array:
        return self.columns[name]

    def __len__(self) -> int:
        return len(next(iter(self.columns.values()), ()))


@dataclass(frozen=True, eq=False)
class Data:
    """An array that a plot or a script needs and a table cannot hold."""

    values: Array
    unit: str = ""


@cache
def _versions() -> dict[str, str]:
    from importlib.metadata import version
    from platform import python_version

    from simcore.version import __version__

    return {"simcore": __version__, "python": python_version()} | {n: version(n) for n in ("numpy", "scipy", "numba")}


@dataclass(eq=False)
class Result:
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

    @property
    def seed(self) -> int:
        return self.case.seed

    @property
    def ok(self) -> bool:
        return not self.failures

    def save(self, path: str | PathLike[str]) -> Path:
        """Write the result to an HDF5 file, atomically."""
        from simcore.results.hdf5 import save_result

        return save_result(self, Path(path))

    def to_dict(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        found: dict[str, Any] = {"study": self.study, "name": self.case.name, "seed": self.seed}
        if self.reference or self.formulas:
            found["reference"] = {name: _described(quantity) for name, quantity in self.reference.items()}
            found["formulas"] = {
                formula: {name: vars(estimate) for name, estimate in estimates.items()}
                for formula, estimates in self.formulas.items()
            }
        remarks = {"notes": self.notes, "warnings": self.warnings + self.failures, "failures": self.failures}
        return jsonable(found | self.summary | remarks)


def _described(quantity: Quantity) -> dict[str, Any]:
    found = dict(vars(quantity))
    if quantity.values.size > 1:
        found["scatter"] = quantity.scatter
        found["quantiles"] = {
            f"{level:g}": dict(zip(("value", "standard_error"), quantity.quantile(level), strict=True))
            for level in REPORTED_QUANTILES
        }
    return found


def jsonable(value: Any) -> Any:
    """Plain Python types, with null where JSON has no such number."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, dict):
        return {str(name): jsonable(item) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [jsonable(item) for item in value]
    if isinstance(value, PathLike):
        return str(value)
    return None if isinstance(value, float) and not np.isfinite(value) else value
