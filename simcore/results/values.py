"""The parts of a result: reference values, formulas' estimates, tables and arrays."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from os import PathLike
from typing import Any, Self

import numpy as np

from simcore.arrays import Array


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

    @classmethod
    def from_rows(cls, title: str, rows: Sequence[Mapping[str, Any]], **details: Any) -> Self:
        """From rows with the same keys, in which None is a missing number. `details` are the other fields."""
        columns = {name: [np.nan if row[name] is None else row[name] for row in rows] for name in rows[0]}
        return cls(title, columns, **details)

    def __getitem__(self, name: str) -> Array:
        return self.columns[name]

    def __len__(self) -> int:
        return len(next(iter(self.columns.values()), ()))


@dataclass(frozen=True, eq=False)
class Data:
    """An array that a plot or a script needs and a table cannot hold."""

    values: Array
    unit: str = ""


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
