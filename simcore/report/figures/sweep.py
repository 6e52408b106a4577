from collections.abc import Iterator
from typing import Any

import numpy as np
from rich.cells import cell_len

from simcore.report.format import display_unit, label, shortened
from simcore.report.plotting import BAND, COLOURS, REFERENCE, Plot, log_axis, panels
from simcore.results.model import Result, Table

_MOST_NAMED = 40
_MOST_KEYS = 6
_MOST_VECTOR_POINTS = 1000


def figures(result: Result) -> Iterator[Plot]:
    if (governing := result.summary.get("governing")) is None:
        return
    table, quantity = result.tables["summary"], governing["quantity"]
    divisor, unit = display_unit(table[quantity], table.units.get(quantity, ""))
    values, axis = table[quantity] / divisor, label(quantity, unit)
    lowest_governs = governing["value"] < np.nanmax(table[quantity])
    order = np.argsort(values if lowest_governs else -values, kind="stable")[: np.isfinite(values).sum()]
    yield _ranking(table, quantity, order, divisor, axis)
    candidates = [*result.summary["keys"], *(["first_period"] if quantity != "first_period" else [])]
    if varied := [key for key in candidates if _varies(table, key, order)][:_MOST_KEYS]:
        yield _trends(table, varied, result.summary["keys"], values, order, axis)
    if "formula_errors" in result.tables and len(order) > 1:
        yield _errors(result)


def _make_room(axes: Any, names: list[str]) -> None:
    """Widen the left margin for these labels. Japanese characters are twice as wide as others."""
    box, left = axes.get_position(), min(0.03 + 0.0076 * max(map(cell_len, names)), 0.6)
    axes.set_position((left, box.y0, box.x1 - left, box.height))


def _ranking(table: Table, quantity: str, order: Any, divisor: float, axis: str) -> Plot:
    shown = order[:_MOST_NAMED]
    figure, (axes,) = panels(height=1.5 + 0.2 * len(shown))
    names, rows = [shortened(str(name)) for name in table["name"][shown]], np.arange(len(shown))
    _make_room(axes, names)
    spread = table.columns.get(f"{quantity}_standard_error", np.zeros(len(table)))[shown] / divisor
    colours = [COLOURS[1]] + [COLOURS[0]] * (len(shown) - 1)
    axes.barh(rows, table[quantity][shown] / divisor, 0.7, color=colours, xerr=spread if spread.any() else None)
    if f"{quantity}_largest" in table.columns:
        for statistic, name, marker in (("quantile_85", "85% quantile", "D"), ("largest", "largest sample", "x")):
            marks = table[f"{quantity}_{statistic}"][shown] / divisor
            axes.plot(marks, rows, marker, color=REFERENCE, markersize=3.5, label=name)
        axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=2, borderaxespad=0)
    axes.set(yticks=rows, yticklabels=names, ylim=(len(shown) - 0.4, -0.6), xlabel=axis)
    axes.grid(axis="y", visible=False)
    caption = "The governing case is at the top."
    if quantity == "utilisation":
        axes.axvline(1, color=REFERENCE, linestyle="--", linewidth=1)
        caption += " The dashed line is the limit."
    if spread.any():
        caption += " Lines are one standard error."
    if len(order) > len(shown):
        caption += f" The first {len(shown)} of {len(order):,} cases are shown."
    return Plot(f"Cases by {label(quantity)}", figure, caption, key="ranking")


def _varies(table: Table, key: str, rows: Any) -> bool:
    if key not in table.columns or table[key].dtype.kind not in "fi":
        return False
    return len(np.unique(table[key][rows][np.isfinite(table[key][rows])])) > 1


def _trends(table: Table, varied: list[str], keys: list[str], values: Any, order: Any, axis: str) -> Plot:
    columns = min(len(varied), 3 if len(varied) != 4 else 2)
    figure, all_axes = panels(columns, -(-len(varied) // columns), height=3.2, sharey=True)
    for axes, key in zip(all_axes, varied, strict=False):
        divisor, unit = display_unit(table[key], table.units.get(key, ""))
        along = table[key] / divisor
        for line in _lines(table, key, keys, order):
            axes.plot(along[line], values[line], color=BAND, zorder=1)
        axes.plot(along[order], values[order], "o", markersize=3.5, rasterized=len(order) > _MOST_VECTOR_POINTS)
        axes.plot(along[order[0]], values[order[0]], "o", color=COLOURS[1], markersize=7)
        if 0 < 30 * np.nanmin(along[order]) < np.nanmax(along[order]):
            log_axis(axes)
        axes.set_xlabel(f"{key} [{unit}]" if "." in key and unit else key if "." in key else label(key, unit))
    for axes in all_axes[::columns]:
        axes.set_ylabel(axis)
    for axes in all_axes[len(varied) :]:
        axes.remove()
    return Plot(
        "Trends", figure, "Each point is a case, and the large one governs. Lines join cases alike in the rest."
    )


def _lines(table: Table, key: str, keys: list[str], rows: Any) -> list[Any]:
    """The sets of cases that differ in this key alone."""
    groups: dict[tuple[str, ...], list[int]] = {}
    for row in rows if key in keys else ():
        groups.setdefault(tuple(str(table[other][row]) for other in keys if other != key), []).append(row)
    lines = [sorted(group, key=table[key].__getitem__) for group in groups.values() if len(group) > 1]
    return lines if len(lines) <= _MOST_NAMED else []


def _errors(result: Result) -> Plot:
    table = result.tables["formula_errors"]
    formulas, quantity = table["formula"].tolist(), str(table["quantity"][0])
    figure, (axes,) = panels(height=1.4 + 0.35 * len(formulas))
    _make_room(axes, [shortened(name) for name in formulas])
    for row, formula in enumerate(formulas):
        by_case = (case["formulas"].get(formula, {}).get(quantity, {}).get("error") for case in result.summary["cases"])
        errors = 100 * np.array([error for error in by_case if error is not None])
        heights = row + np.linspace(-0.25, 0.25, len(errors) + 2)[1:-1]
        axes.plot(errors, heights, "o", markersize=3.5, alpha=0.7, rasterized=len(errors) > _MOST_VECTOR_POINTS)
    axes.axvline(0, color=REFERENCE, linewidth=0.8)
    axes.set(yticks=range(len(formulas)), yticklabels=map(shortened, formulas), ylim=(len(formulas) - 0.5, -0.5))
    axes.set_xlabel(f"error in {label(quantity)} [%]")
    return Plot("Errors of the formulas, case by case", figure, "Points left of zero are below the reference.")
