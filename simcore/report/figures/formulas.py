"""Figures of a calibration and of a check."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from rich.cells import cell_len

from simcore.report.format import display_unit, label, shortened
from simcore.report.plotting import BAND, COLOURS, REFERENCE, Plot, log_axis, panels
from simcore.results.model import Result, Table

_MOST_NAMED = 36  # cases whose names fit under an axis
_MOST_QUANTITIES = 8
_STYLES = {"passed": (COLOURS[0], "o"), "marginal": (COLOURS[4], "s"), "failed": ("#c62828", "X")}
_ROWS = 30  # checks in one figure


def calibrate_figures(result: Result) -> Iterator[Plot]:
    for name, described in result.summary["fits"].items():
        points = result.tables[f"points_{name}"]
        for quantity in described["quantities"][:_MOST_QUANTITIES]:
            yield _fit_plot(name, described, points, quantity)
    if "lognormal" in result.tables:
        yield _lognormal_plot(result.tables["lognormal"])


def _fit_plot(name: str, described: dict[str, Any], points: Table, quantity: str) -> Plot:
    figure, (against, errors) = panels(2, height=4.2, width_ratios=(2, 3))
    rows = points["quantity"] == quantity
    reference, many = points["reference"][rows], rows.sum() > 100
    divisor, unit = display_unit(reference, str(points["unit"][rows][0]))
    along = points["period"][rows] if "period" in points.columns else np.arange(1, rows.sum() + 1)
    # Shipped coefficients are the fitted ones, so the published formula is what there is to compare with.
    before = "published" if "published" in points.columns else described["origin"]
    styles = {
        before: {"marker": "x", "color": COLOURS[1], "markeredgewidth": 0.8},
        "fitted": {"marker": "o", "color": COLOURS[0], "markeredgewidth": 0},
        "held_out": {"marker": "o", "color": REFERENCE, "fillstyle": "none", "markeredgewidth": 0.6},
    }
    if before == "start" and np.abs(points["start_error"][rows]).max() > 3:
        del styles[before]  # a rough guess would flatten everything else
    for series, style in styles.items():
        style |= {"linestyle": "none", "markersize": 2.5 if many else 5, "label": label(series), "rasterized": many}
        errors.plot(along, 100 * points[f"{series}_error"][rows], **style)
        against.plot(reference / divisor, points[series][rows] / divisor, **style)
    low, high = min(against.dataLim.min), max(against.dataLim.max)
    against.plot([low, high], [low, high], color=REFERENCE, linewidth=0.8, zorder=0)
    against.set(xlabel=label("reference", unit), ylabel=label("formula", unit))
    if 0 < 10 * low < high:
        log_axis(against, "x")
        log_axis(against, "y")
    against.legend(loc="upper left")
    errors.axhline(0, color=REFERENCE, linewidth=0.8, zorder=0)
    errors.set_ylabel("error [%]")
    if "period" in points.columns:
        errors.set_xlabel("period [s]")
        log_axis(errors)
    elif len(along) <= _MOST_NAMED:
        errors.set_xticks(along, [shortened(case, 24) for case in points["case"][rows]], rotation=90, fontsize=7)
        figure.subplots_adjust(bottom=0.39)
    else:
        errors.set_xlabel("case, in the order of the table of points")
    title = f"{name}: {label(quantity)} against the reference"
    return Plot(title, figure, f"Fitted to {described['aim']}.", key=f"fit_{name}_{quantity}")


def _lognormal_plot(table: Table) -> Plot:
    figure, (spread, error) = panels(2, height=3.4)
    for damping in np.unique(table["damping"]):
        rows = table["damping"] == damping
        spread.plot(table["period"][rows], table["log_std"][rows], ".", label=f"{100 * damping:g}%")
        error.plot(table["period"][rows], 100 * table["quantile_85_error"][rows], ".")
    spread.set(xlabel="period [s]", ylabel="standard deviation of ln Sa", ylim=(0, None))
    error.set(xlabel="period [s]", ylabel="error of the 85% quantile [%]")
    log_axis(spread)
    log_axis(error)
    figure.legend(loc="upper center", ncols=8, borderaxespad=0.2)
    return Plot("The lognormal fit in each band, by damping ratio", figure)


def check_figures(result: Result) -> Iterator[Plot]:
    names = result.tables["checks"]["check"].tolist()
    for start in range(0, len(names), _ROWS):
        yield _errors_plot(result, names[start : start + _ROWS])


def _errors_plot(result: Result, names: list[str]) -> Plot:
    table = result.tables["verdicts"]
    figure, (axes,) = panels(height=max(1.3 + 0.42 * len(names), 3.0))
    labels = [name if len(name) < 56 else name[:54] + "…" for name in names]
    figure.subplots_adjust(left=min(0.03 + 0.0068 * max(map(cell_len, labels)), 0.6))
    errors, places = 100 * table["error"], np.full(len(table), np.nan)
    for row, name in enumerate(names):
        members = table["check"] == name
        places[members] = row + (np.linspace(-0.28, 0.28, members.sum()) if members.sum() > 1 else 0.0)
    shown = np.isfinite(places + errors)
    limits = 100 * np.array([table["lowest"], table["highest"]])
    reach = np.concatenate([errors[shown], limits[:, np.isfinite(places)].ravel(), [-1.0, 1.0]])
    ends = np.array([np.nanmin(reach), np.nanmax(reach)])
    ends += 0.06 * np.ptp(ends) * np.array([-1, 1])
    for row, name in enumerate(names):
        of_check = limits[:, table["check"] == name]
        if np.isfinite(of_check).any():
            low, high = np.where(np.isnan(widest := np.fmax.reduce(of_check, axis=1)), ends, widest)
            axes.barh(row, high - low, 0.8, low, color=BAND, linewidth=0)
    for outcome, (colour, marker) in _STYLES.items():
        if (rows := shown & (table["outcome"] == outcome)).any():
            spread = 100 * np.abs(table["allowance"][rows])
            style = {"color": colour, "markersize": 3.5, "elinewidth": 0.7, "rasterized": len(table) > 1000}
            axes.errorbar(errors[rows], places[rows], xerr=spread, fmt=marker, label=outcome, **style)
    axes.axvline(0, color=REFERENCE, linewidth=0.8)
    axes.set_yticks(range(len(names)), labels)
    axes.set(xlabel="formula / reference − 1 [%]", xlim=ends, ylim=(len(names) - 0.5, -0.5))
    axes.grid(visible=False, axis="y")
    if shown.any():
        figure.legend(loc="upper right", ncols=3, borderaxespad=0.2)
    return Plot("Errors against their limits", figure, "Grey is what is allowed; bars are the allowance for sampling.")
