"""The parts of a result: reference values, formulas' estimates, tables and arrays."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from os import PathLike
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from simcore.arrays import Array
from simcore.lazy import Viewed, optional_library

if TYPE_CHECKING:
    import pandas


@dataclass(frozen=True, eq=False)
class Quantity(Viewed):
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
class Table(Viewed):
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

    def to_dataframe(self) -> "pandas.DataFrame":
        """A copy as a pandas DataFrame, in SI units and with ratios as fractions. It needs the extra `pandas`.

        Its `attrs` hold the title, the note, and under "units" the unit of each column that has one.
        """
        frame = optional_library("pandas", "to_dataframe()").DataFrame(self.columns, copy=True)
        units = {name: stored_unit(self.units[name]) for name in self.columns if self.units.get(name)}
        frame.attrs.update(title=self.title, note=self.note, units=units)
        return frame


@dataclass(frozen=True, eq=False)
class Data(Viewed):
    """An array that a plot or a script needs and a table cannot hold. `Result.to_xarray` names its axes."""

    values: Array
    unit: str = ""


def stored_unit(unit: str) -> str:
    """The unit of the numbers themselves: what a report shows in % is stored as a fraction, whose unit is 1."""
    return "1" if unit == "%" else unit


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
