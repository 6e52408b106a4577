from collections.abc import Iterator

import numpy as np
from rich.cells import cell_len

from simcore.report.plotting import BAND, COLOURS, REFERENCE, Plot, panels
from simcore.results.model import Result

_STYLES = {"passed": (COLOURS[0], "o"), "marginal": (COLOURS[4], "s"), "failed": ("#c62828", "X")}
_ROWS = 30  # checks in one figure


def figures(result: Result) -> Iterator[Plot]:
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
