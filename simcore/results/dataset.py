"""A whole result as an xarray Dataset. docs/notebooks.md lists its names; `axes` knows those of the studies' arrays."""

import re
from typing import TYPE_CHECKING, Any

import numpy as np

from simcore.lazy import optional_library
from simcore.results.axes import Axis, Variable, array_variables, column_unit, numbered, row_axis
from simcore.results.model import Result
from simcore.results.modes import Modes
from simcore.results.quantities import PROFILE_UNITS, QUANTITIES, unit_of
from simcore.results.values import stored_unit

if TYPE_CHECKING:
    import xarray

_ENSEMBLE_TABLES = ("peaks", "records")
_ESTIMATE_FIELDS = ("value", "error", "standard_error", "reference", "quantile")


def to_dataset(result: Result) -> "xarray.Dataset":
    library = optional_library("xarray", "to_xarray()")
    variables = [*_reference(result), *_formulas(result), *array_variables(result)]
    if result.modes is not None:
        variables += _modes(result.modes, "")
    variables += _tables(result, {variable.name for variable in variables})
    names = _Names()
    # The reference quantities take their names first, then the axes, then all else.
    claimed = [names.claim(variable.name) for variable in variables[: len(result.reference)]]
    dimensions = [tuple(map(names.dimension, variable.axes)) for variable in variables]
    claimed += [names.claim(variable.name) for variable in variables[len(claimed) :]]
    data: dict[str, Any] = {}
    coordinates = names.coordinates
    for name, axes, variable in zip(claimed, dimensions, variables, strict=True):
        details = {key: value for key, value in variable.attributes.items() if value not in (None, "")}
        details |= {"long_name": variable.name} if name != variable.name else {}
        (coordinates if variable.is_coordinate else data)[name] = _entry(axes, variable.values, variable.unit, details)
    attributes = {"study": result.study, "case": result.case.name, "seed": str(result.seed)}
    attributes |= {"simcore_version": result.versions.get("simcore", ""), "run_date": result.run_date or ""}
    attributes |= {name: "\n".join(getattr(result, name)) for name in ("notes", "warnings", "failures")}
    return library.Dataset(data, coordinates, {key: value for key, value in attributes.items() if value})


class _Names:
    """Gives out names that netCDF accepts, each once. Axes of one name and the same values are one dimension."""

    def __init__(self) -> None:
        self.taken: set[str] = set()
        self.axes: dict[str, list[tuple[Axis, str]]] = {}
        self.coordinates: dict[str, Any] = {}

    def claim(self, wanted: str) -> str:
        name = stem = re.sub(r"\W+", "_", wanted, flags=re.ASCII)[:200].strip("_") or "unnamed"
        repeat = 1
        while name in self.taken:
            name = f"{stem}_{(repeat := repeat + 1)}"
        self.taken.add(name)
        return name

    def dimension(self, axis: Axis) -> str:
        namesakes = self.axes.setdefault(axis.name, [])
        for known, name in namesakes:
            if known.matches(axis):
                return name
        namesakes.append((axis, name := self.claim(axis.name)))
        if axis.values is not None:
            self.coordinates[name] = _entry((name,), axis.values, axis.unit, {})
        return name


def _entry(dimensions: tuple[str, ...], values: Any, unit: str | None, details: dict[str, Any]) -> tuple[Any, ...]:
    values = np.array(values)  # a copy, so that the result stays as it is
    if values.dtype == object:
        is_numeric = all(item is None or isinstance(item, int | float) for item in values.flat)
        values = values.astype(float if is_numeric else str)
    if values.dtype.kind in "iu" and values.size and np.abs(values).max() >= 2**31:
        values = values.astype(str)  # netCDF 3 has no such integers, and a float would round a seed
    # No unit is stated where none is stored: a column may be a count, or mix quantities, or be in the user's own unit.
    return dimensions, values, ({"units": stored_unit(unit)} if unit and values.dtype.kind in "iuf" else {}) | details


def _reference(result: Result) -> list[Variable]:
    members = [len(result.tables[name]) for name in _ENSEMBLE_TABLES if name in result.tables]
    variables = []
    for name, quantity in result.reference.items():
        details = {key: getattr(quantity, key) for key in ("value", "standard_error", "elevation")}
        if (count := quantity.values.size) > 1 or count in members:
            variables.append(Variable(name, (numbered("member", count),), quantity.values, quantity.unit, details))
        else:
            variables.append(Variable(name, (), quantity.value, quantity.unit, details))
    return variables


def _formulas(result: Result) -> list[Variable]:
    """NaN stands where a formula does not give a quantity."""
    axes, variables = (Axis.of("formula", list(result.formulas)),), []
    for name in dict.fromkeys(name for estimates in result.formulas.values() for name in estimates):
        estimates = [estimates.get(name) for estimates in result.formulas.values()]
        unit = next((estimate.unit for estimate in estimates if estimate and estimate.unit), "")
        for part in _ESTIMATE_FIELDS:
            values = np.array([estimate and getattr(estimate, part) for estimate in estimates], dtype=float)
            if part == "value" or not np.isnan(values).all():
                label = f"{name}_formula_{part}".removesuffix("_value")
                variables.append(Variable(label, axes, values, unit if part in ("value", "reference") else "1"))
    return variables


def _modes(modes: Modes, suffix: str) -> list[Variable]:
    mode, node = numbered(f"mode{suffix}", len(modes.periods)), Axis.of("elevation", modes.elevation, "m")
    blade, point = (0, 0) if modes.blade_points is None else modes.blade_points.shape[:2]
    on_blades = numbered("blade", blade), numbered("blade_point", point), Axis.of("xyz", list("xyz"))
    kinds = np.where(modes.torsional, "torsion", "bending") if modes.kinds is None else modes.kinds
    listed: dict[str, tuple[tuple[Axis, ...], Any, str | None]] = {
        "mode_period": ((mode,), modes.periods, "s"),
        "mode_frequency": ((mode,), modes.frequencies, "Hz"),
        "mode_damping_ratio": ((mode,), modes.damping_ratios, "1"),
        "mode_participation": ((mode,), modes.participation, "1"),
        "mode_effective_mass_ratio": ((mode,), modes.effective_mass_ratios, "1"),
        "mode_kind": ((mode,), kinds, None),
        "mode_site_amplification": ((mode,), modes.site_amplification, "1"),
        "mode_correlation": ((mode, numbered(f"other_mode{suffix}", mode.size)), modes.correlation, "1"),
        "mode_shape": ((mode, node), modes.shapes, "1"),
        "mode_rotation": ((mode, node), modes.rotations, "rad/m"),
        "mode_twist": ((mode, node), modes.twists, "rad/m"),
        "mode_tower_shape": ((mode, node, Axis.of("xy", list("xy"))), modes.tower_shapes, "1"),
        "mode_blade_shape": ((mode, *on_blades), modes.blade_shapes, "1"),
        "blade_position": (on_blades, modes.blade_points, "m"),
        "node_mass": ((node,), modes.mass, "kg"),
        **{name: ((), getattr(modes, name), "kg") for name in ("top_mass", "tower_mass", "total_mass")},
    }
    for name, values in modes.responses.items():
        axes = (mode, node)[: values.ndim]
        if values.ndim == 3:  # a damper's stroke or a blade's root moment
            axes = mode, numbered(f"{name}_place", values.shape[1]), numbered(f"{name}_component", values.shape[2])
        unit = _unit_if_known(name)
        listed[f"mode_response_{name}"] = axes, values, unit and f"({unit})/(m/s²)"
    if modes.steady_names is not None and modes.steady_values is not None:
        for name, value in zip(modes.steady_names, modes.steady_values, strict=True):
            listed[f"steady_{name}"] = (), value, _unit_if_known(name)
    details = {"direction": modes.direction}
    variables = [Variable(name + suffix, *entry, details) for name, entry in listed.items() if entry[1] is not None]
    return variables + ([] if modes.other_plane is None else _modes(modes.other_plane, "_side_to_side"))


def _unit_if_known(name: str) -> str | None:
    return unit_of(name) if name in QUANTITIES or name in PROFILE_UNITS else None


def _tables(result: Result, taken: set[str]) -> list[Variable]:
    """Each column as `<table>_<column>`, but for those that the Dataset holds already."""
    variables = []
    for name, table in result.tables.items():
        if not len(table) or (result.modes is not None and re.fullmatch(r"mode(s|_shapes)(_side_to_side)?", name)):
            continue
        axis, index = row_axis(result, name)
        held = {index, *(result.reference if name in _ENSEMBLE_TABLES else ())}
        columns = [column for column in table.columns if column not in held]
        prefix = f"{name}_table" if any(f"{name}_{column}" in taken for column in columns) else name
        for column in columns:
            unit, details = column_unit(table, column), {"table": table.title}
            variables.append(Variable(f"{prefix}_{column}", (axis,), table[column], unit, details).fitted())
    return variables
