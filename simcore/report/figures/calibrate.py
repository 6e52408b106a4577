from collections.abc import Iterator
from typing import Any

import numpy as np

from simcore.report.format import display_unit, label, shortened
from simcore.report.plotting import COLOURS, REFERENCE, Plot, log_axis, panels
from simcore.results.model import Result, Table

_MOST_NAMED = 36  # cases whose names fit under an axis
_MOST_QUANTITIES = 8


def figures(result: Result) -> Iterator[Plot]:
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
