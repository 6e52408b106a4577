"""The axes of the studies' arrays and tables, worked out from their names and shapes.

A stored result holds bare arrays, so their axes are known by pattern, in old files too.
An array that has no pattern, or does not fit it, gets plain names for its axes.
"""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np

from simcore.arrays import Array
from simcore.lazy import Lazy
from simcore.results.model import Result, Table
from simcore.results.modes import Modes


@dataclass(frozen=True, eq=False)
class Axis:
    name: str
    size: int
    values: Array | None = None
    unit: str | None = None  # None for labels and counts

    @classmethod
    def of(cls, name: str, values: Any, unit: str | None = None) -> Self:
        return cls(name, len(values), np.asarray(values), unit)

    def matches(self, other: "Axis") -> bool:
        if self.size != other.size or self.values is None or other.values is None:
            return self.size == other.size and self.values is other.values
        if self.values.dtype.kind == other.values.dtype.kind == "f":
            return np.allclose(self.values, other.values, rtol=1e-12, atol=1e-12)
        return np.array_equal(self.values, other.values)


@dataclass(frozen=True, eq=False)
class Variable:
    name: str
    axes: tuple[Axis, ...]
    values: Any
    unit: str | None
    attributes: Mapping[str, Any] = field(default_factory=dict)
    is_coordinate: bool = False

    def fitted(self) -> Self:
        """The variable itself if its axes fit its shape, and otherwise a copy with numbered axes."""
        shape = np.shape(self.values)
        if tuple(axis.size for axis in self.axes) == shape:
            return self
        return replace(self, axes=tuple(Axis(f"{self.name}_axis_{n}", size) for n, size in enumerate(shape)))


def numbered(name: str, count: int) -> Axis:
    return Axis.of(name, np.arange(1, count + 1))


# The axes of the arrays that several studies have, by a pattern of the name. `Study.axes` adds each study's own.
_AXES = {
    r"profile_.+": "member elevation",
    r"compared_.+": "elevation",
    r"example_.+": "plane example_time",
    r"history_dt": "member",
    r"history_damper_stroke.*": "member history_time damper_stroke_place",
    r"history_blade_root_moment.*": "member history_time blade_root_moment_place",
    r"history_.+": "member history_time elevation",
    r"wave_spectra": "wave period",
    r"site_strains": "site_motion depth",
    r"site_amplification": "soil_state site_frequency",
    r"site_boundaries": "boundary",
    r"loop_[yp]": "loop_time loop_depth plane",
}
_study_named = Lazy("simcore.studies.catalogue:study_named")  # the studies lie above this package
# The arrays that are an axis, and its name.
_COORDINATES = {
    **{name: name for name in ("time", "example_time", "frequency", "wave_height", "wind_speed", "split_wave_effect")},
    "spectrum_periods": "period",
    "periods": "period",
    "damping_ratios": "damping_ratio",
    "site_frequencies": "site_frequency",
    "impedance_frequencies": "impedance_frequency",
    "loop_times": "loop_time",
    "loop_depths": "loop_depth",
}
_LABELS = {
    "direction": ("along", "across"),
    "soil_state": ("small strain", "strain compatible"),
    "xyz": ("x", "y", "z"),
    "tensor_component": ("xx", "yy", "zz", "yz", "zx", "xy"),
}
_FROM_ZERO = ("node", "cell", "corner")  # `cells` holds the numbers of nodes
_ROWS = {"peaks": "member", "records": "member", "waves": "wave", "site_motions": "site_motion"}


def array_variables(result: Result) -> Iterator[Variable]:
    """The result's arrays with their axes. One that is the axis of another stands only as that."""
    variables = [variable for name in result.arrays if name not in _COORDINATES for variable in _unpacked(result, name)]
    yield from variables
    used = {axis.name for variable in variables for axis in variable.axes}
    for name, data in result.arrays.items():
        if name in _COORDINATES and _COORDINATES[name] not in used:
            yield Variable(name, (), data.values, data.unit).fitted()
    if "sample" in used:  # the members' steps differ, so each has times of its own
        axes = next(variable.axes[:2] for variable in variables if "sample" in [a.name for a in variable.axes])
        times = np.outer(result.arrays["history_dt"].values, np.arange(axes[1].size))
        yield Variable("time", axes, times, "s", is_coordinate=True)


def _unpacked(result: Result, name: str) -> list[Variable]:
    values, unit = result.arrays[name].values, result.arrays[name].unit
    if unit.startswith("Hz, ") and values.shape[1:] == (2,):  # a spectrum beside its frequencies
        frequency = Axis.of(f"{name}_frequency", values[:, 0], "Hz")
        return [Variable(name, (frequency,), values[:, 1], unit.removeprefix("Hz, "))]
    if unit.startswith("years; ") and values.shape[:-1] == (3,):  # a probability plot
        action, unit = name.partition("_")[0], unit.removeprefix("years; ")
        years = (Axis.of("return_period", values[0], "years"),)
        return [
            Variable(f"{action}_{kind}", years, values[row], unit) for row, kind in ((1, "observed"), (2, "fitted"))
        ]
    if name == "coherence_distance" and values.size == 1:
        return [Variable(name, (), values.item(), unit)]
    if name == "split_density" and (effect := result.arrays.get("split_wave_effect")) and effect.unit:
        unit = f"1/({effect.unit})"
    patterns: dict[str, str] = _study_named(result.study).axes | _AXES
    kinds = next((axes.split() for pattern, axes in patterns.items() if re.fullmatch(pattern, name)), [])
    axes = tuple(_axis(result, kind, size) for kind, size in zip(kinds, values.shape, strict=False))
    label = f"{name}_history" if name in result.reference else name
    return [Variable(label, axes, values, unit, is_coordinate=name == "envelope_elevation").fitted()]


def _axis(result: Result, kind: str, size: int) -> Axis:
    """The axis of this kind, or one without coordinates if the result lacks them."""
    for name, data in result.arrays.items():
        if _COORDINATES.get(name) == kind:
            return Axis.of(kind, data.values, data.unit)
    if kind in _LABELS:
        return Axis.of(kind, _LABELS[kind][:size])
    if kind in _FROM_ZERO:
        return Axis.of(kind, np.arange(size))
    if kind not in _DERIVED:
        return numbered(kind, size)
    try:
        return _DERIVED[kind](result, size)
    except KeyError:
        return Axis(kind, size)


def _modes_of(result: Result) -> Modes:
    if result.modes is None:
        raise KeyError("modes")
    return result.modes


def _history_time(result: Result, size: int) -> Axis:
    steps = result.arrays["history_dt"].values
    if np.ptp(steps):
        return Axis("sample", size)
    start = result.summary.get("history_start", result.summary.get("sample_step", 0.0))  # older seas state only that
    return Axis.of("time", start + steps[0] * np.arange(size), "s")


_DERIVED: dict[str, Callable[[Result, int], Axis]] = {
    "elevation": lambda result, _: Axis.of("elevation", _modes_of(result).elevation, "m"),
    "plane": lambda result, size: Axis.of(
        "plane", ("fore-aft", "side-to-side") if size == 2 else [_modes_of(result).direction]
    ),
    "depth": lambda result, _: Axis.of("depth", result.tables["site"]["depth"], "m"),
    "pile_depth": lambda result, _: Axis.of("pile_depth", result.summary["depth"], "m"),
    "record_time": lambda result, size: Axis.of("time", result.summary["dt"] * np.arange(size), "s"),
    "sea_time": lambda result, size: Axis.of("time", result.summary["sample_step"] * np.arange(1, size + 1), "s"),
    "history_time": _history_time,
}


def column_unit(table: Table, column: str) -> str | None:
    """Columns that are not in SI units say so in their names."""
    return table.units.get(column) or {"degrees": "degree", "rpm": "rpm"}.get(column.rpartition("_")[2])


def row_axis(result: Result, name: str) -> tuple[Axis, str | None]:
    """The axis along a table's rows, and the column that it stands for, if any."""
    table = result.tables[name]
    if name in _ROWS:
        return numbered(_ROWS[name], len(table)), "record"
    column = next((place for place in ("elevation", "depth") if place in table.columns), next(iter(table.columns)))
    values = table[column]
    is_number = values.dtype.kind in "iuf"
    if values.ndim != 1 or values.dtype == object or len(table.columns) == 1 or len(np.unique(values)) < len(table):
        return Axis(f"{name}_row", len(table)), None
    if is_number and (len(table) == 1 or not (np.all(np.diff(values) > 0) or np.all(np.diff(values) < 0))):
        return Axis(f"{name}_row", len(table)), None
    axis = Axis.of(f"{name}_{column}", values, column_unit(table, column))
    shared = {"elevation": ["elevation"], "depth": ["depth", "pile_depth"]}.get(column, [])
    return next((known for kind in shared if (known := _axis(result, kind, len(table))).matches(axis)), axis), column
