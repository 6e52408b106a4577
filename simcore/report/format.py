"""Numbers for people. Files and JSON stay in SI; only what is displayed takes a prefix."""

import math
import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from simcore.results.model import REPORTED_QUANTILES, Estimate, Quantity, Result, Table

_PREFIXED = ("N", "Pa", "J", "W")
_PREFIXES = ((1e9, "G"), (1e6, "M"), (1e3, "k"))
_NOISE = 1e-7  # of a table's largest force, moment or stress: anything smaller is the solver's rounding
_RELATIVE_NOISE = 1e-10  # of any other column's largest value
_TINY = 1e-12  # in the unit that is shown
_IN_THE_ROWS_UNIT = ("value", "reference_value", "reference", "start", "published", "shipped", "fitted", "held_out")
_SPELLINGS = {"del": "DEL", "p_y": "p-y"}
_report_units: ContextVar[dict[str, tuple[float, str]] | None] = ContextVar("report_units", default=None)


@dataclass(frozen=True)
class TextTable:
    """A table of display text, for the terminal and the page alike."""

    title: str
    header: list[str]
    rows: list[list[str]]
    numeric: list[bool]
    note: str = ""
    key: str = ""  # the name of the result's table, or the path of the case's


def display_unit(values: Any, unit: str) -> tuple[float, str]:
    """The divisor and the unit in which to show these SI values, such as (1e6, "MN·m").

    Inside `consistent_units`, an SI unit keeps one prefix whatever the values.
    """
    if unit == "%":
        return 0.01, unit
    chosen = _report_units.get()
    if chosen is not None and unit in chosen:
        return chosen[unit]
    if unit.replace("/", "·").split("·")[0] not in _PREFIXED:
        return 1.0, unit
    magnitudes = np.abs(np.asarray(values, dtype=float))
    largest = magnitudes[np.isfinite(magnitudes)].max(initial=0.0)
    prefixes = _PREFIXES if largest >= 1e10 and unit != "Pa" else _PREFIXES[1:]  # moduli share MPa with stresses
    scale = next(((divisor, prefix + unit) for divisor, prefix in prefixes if largest >= divisor), (1.0, unit))
    if chosen is not None and largest:
        chosen[unit] = scale
    return scale


@contextmanager
def consistent_units(result: Result) -> Iterator[None]:
    """Give each SI unit one prefix in all the enclosed tables and plots: that which suits the leading values."""
    estimates = [estimate for by_name in result.formulas.values() for estimate in by_name.values()]
    by_importance = [
        [(quantity.unit, quantity.value) for quantity in result.reference.values()],
        [(estimate.unit, estimate.value) for estimate in estimates],
        *(_columns_with_units(result, headline) for headline in (True, False)),
    ]
    token = _report_units.set({})
    try:
        for group in by_importance:
            for unit in {unit for unit, _ in group}:
                display_unit(np.hstack([values for other, values in group if other == unit]), unit)
        yield
    finally:
        _report_units.reset(token)


def _columns_with_units(result: Result, headline: bool) -> list[tuple[str, Any]]:
    return [
        (table.units[name], values.ravel())
        for table in result.tables.values()
        for name, values in table.columns.items()
        if table.headline == headline and name in table.units and values.dtype.kind == "f"
    ]


def number(value: float | None, digits: int = 4) -> str:
    if value is None or not math.isfinite(value):
        return "–"
    if abs(value) < _TINY:
        return "0"
    return f"{value:,.0f}" if 10**digits - 0.5 <= abs(value) < 1e8 else f"{value:.{digits}g}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"


def with_unit(value: float, unit: str) -> str:
    divisor, shown = display_unit(value, unit)
    return f"{number(value / divisor)} {shown}".strip()


def label(name: str, unit: str = "") -> str:
    name = name.removesuffix("_degrees") if unit == "°" else name
    name = re.sub(r"(?<=_)del$|\bp_y", lambda word: _SPELLINGS[word[0]], name)
    return name.replace("_", " ") + (f" [{unit}]" if unit else "")


def shortened(name: str, length: int = 64) -> str:
    """Both ends of a long name, since cases may differ at either."""
    return name if len(name) <= length else f"{name[: length // 2 - 1]}…{name[-length // 2 :]}"


def text_table(table: Table, max_rows: int, *, thin: bool = False) -> TextTable:
    """Its first rows. With `thin`, a table of numbers alone is a sampled curve, and shows rows from end to end."""
    numeric = [values.dtype.kind in "fiu" for values in table.columns.values()]
    stride = max(math.ceil(len(table) / max_rows), 1) if thin and all(numeric) else 1
    header, cells = [], []
    for name, values in _with_row_units(table, slice(0, stride * max_rows, stride)).items():
        unit, shown = table.units.get(name, ""), values.tolist()
        if values.dtype.kind == "f":
            noise, (divisor, unit) = _noise(table, name), display_unit(table[name], unit)
            cells.append([number(0.0 if abs(value) < noise else value / divisor) for value in shown])
        elif values.dtype.kind == "b":
            cells.append(["yes" if value else "no" for value in shown])
        else:
            cells.append([str(value) for value in shown])
        header.append(label(name, unit))
    kept = f"One in {stride}" if stride > 1 else f"First {max_rows}"
    cut = f" {kept} of {len(table)} rows; the CSV file has them all." if len(table) > max_rows else ""
    return TextTable(table.title, header, [list(row) for row in zip(*cells, strict=True)], numeric, table.note + cut)


def _noise(table: Table, column: str) -> float:
    unit = table.units.get(column, "")
    if column in _IN_THE_ROWS_UNIT and "unit" in table.columns:
        return 0.0
    is_force = unit in ("N", "N·m", "Pa")
    alike = np.hstack(
        [table[name] for name in table.columns if table.units.get(name) == unit] if is_force else [table[column]]
    )
    return (_NOISE if is_force else _RELATIVE_NOISE) * np.abs(alike[np.isfinite(alike)]).max(initial=0.0)


def _without_noise(reference: dict[str, Quantity]) -> dict[str, Quantity]:
    """As the torsion of a turbine that is symmetric, beside its moments."""
    kept = dict(reference)
    for name, one in reference.items():
        largest = max(abs(other.value) for other in reference.values() if other.unit == one.unit)
        if one.unit and 0 < np.abs(one.values).max() < _RELATIVE_NOISE * largest:
            kept[name] = replace(one, value=0.0, values=0 * one.values, standard_error=None)
    return kept


def _with_row_units(table: Table, rows: slice) -> dict[str, Any]:
    """The columns of these rows. Where a column `unit` gives each row its own, its values take that unit's prefix."""
    columns = {name: values[rows] for name, values in table.columns.items()}
    names = [name for name, values in columns.items() if values.dtype.kind == "f" and name in _IN_THE_ROWS_UNIT]
    if "unit" not in columns or not names or not len(table):
        return columns
    units, numbers = columns["unit"], np.array([columns[name] for name in names])
    scales = {unit: display_unit(numbers[:, units == unit], str(unit)) for unit in dict.fromkeys(units)}
    divisors, shown = map(np.array, zip(*(scales[unit] for unit in units), strict=True))
    return columns | dict(zip(names, numbers / divisors, strict=True)) | {"unit": shown}


def leading_tables(result: Result, max_rows: int, levels: tuple[float, ...] = REPORTED_QUANTILES) -> list[TextTable]:
    """The reference, the formulas and the headline tables. A study's own conclusion is followed by its own tables."""
    compared = [reference_text(result, levels)] if result.reference else []
    compared += [formula_text(result)] if result.formulas else []
    headlines = [text_table(table, max_rows) for table in result.tables.values() if table.headline]
    return headlines + compared if result.summary.get("conclusion") else compared + headlines


def column_blocks(widths: list[int], room: int, gap: int, repeated: int = 1) -> list[list[int]]:
    """The columns of a wide table in blocks that fit the room, each led by the first `repeated` columns."""
    lead = list(range(min(repeated, len(widths))))
    blocks = [list(lead)]
    for at in range(repeated, len(widths)):
        if len(blocks[-1]) > repeated and sum(widths[taken] + gap for taken in blocks[-1]) + widths[at] > room:
            blocks.append(list(lead))
        blocks[-1].append(at)
    return blocks


def reference_text(result: Result, levels: tuple[float, ...] = REPORTED_QUANTILES) -> TextTable:
    """The reference quantities, with scatter and quantiles where there is an ensemble."""
    count = max(quantity.values.size for quantity in result.reference.values())
    header = ["quantity", "value"]
    if count > 1:
        header = ["quantity", "mean", "scatter", *(f"{level:.0%} quantile" for level in levels), "largest"]
    placed = any(quantity.elevation is not None for quantity in result.reference.values())
    header[1:1], rows = ["at [m]"] if placed else [], []
    for name, quantity in _without_noise(result.reference).items():
        divisor, unit = display_unit(quantity.value, quantity.unit)
        row = [label(name, unit), number(quantity.elevation)] if placed else [label(name, unit)]
        row.append(_plus_minus(quantity.value, quantity.standard_error, divisor))
        if quantity.values.size > 1:
            row.append("–" if quantity.scatter is None else f"{quantity.scatter:.0%}")
            row += [_plus_minus(*quantity.quantile(level), divisor) for level in levels]
            row.append(number(quantity.values.max() / divisor))
        rows.append(row + [""] * (len(header) - len(row)))
    title = f"Reference over {count} samples" if count > 1 else "Reference"
    note = "± is one standard error." if any(q.standard_error for q in result.reference.values()) else ""
    return TextTable(title, header, rows, [False] + [True] * (len(header) - 1), note)


def formula_text(result: Result) -> TextTable:
    """Each formula's value and error, with the longer of formulas and quantities running down the page."""
    formulas = list(result.formulas)
    estimates = {name: one for by_name in result.formulas.values() for name, one in by_name.items()}
    scales = {name: display_unit(result.reference.get(name, one).value, one.unit) for name, one in estimates.items()}
    quantities = [label(name, unit) for name, (_, unit) in scales.items()]
    grid = [[_estimate(result.formulas[f].get(name), scales[name][0]) for name in scales] for f in formulas]
    if len(formulas) >= len(quantities):
        header, rows = ["formula", *quantities], [[name, *row] for name, row in zip(formulas, grid, strict=True)]
    else:
        header, rows = ["quantity", *formulas], [list(row) for row in zip(quantities, *grid, strict=True)]
    note = "In brackets: formula / reference − 1; negative is below the reference." if result.reference else ""
    for formula, by_name in result.formulas.items():
        if level := next((estimate.quantile for estimate in by_name.values()), None):
            note += f" {formula} is compared with the {level:.0%} quantile."
    return TextTable("Formulas", header, rows, [False] + [True] * (len(header) - 1), note)


def _plus_minus(value: float, spread: float | None, divisor: float) -> str:
    return number(value / divisor) + (
        f" ± {number(spread / divisor, 2)}" if spread and spread > _RELATIVE_NOISE * abs(value) else ""
    )


def _estimate(estimate: Estimate | None, divisor: float) -> str:
    if estimate is None:
        return ""
    if estimate.error is None:
        return number(estimate.value / divisor)
    spread = f" ±{100 * estimate.standard_error:.1f}" if estimate.standard_error else ""
    return f"{number(estimate.value / divisor)} ({100 * estimate.error:+z.1f}{spread}%)"
