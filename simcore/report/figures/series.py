"""A user's own series: the history that does most damage, and the cycles of the whole life."""

from collections.abc import Iterator

import numpy as np

from simcore.report.format import display_unit, label
from simcore.report.plotting import COLOURS, REFERENCE, Plot, panels, thinned
from simcore.results.model import Result


def figures(result: Result) -> Iterator[Plot]:
    time, series, summary = result.arrays["time"].values, result.arrays["series"], result.summary
    divisor, unit = display_unit(series.values, series.unit)
    figure, (axes,) = panels(height=2.6)
    axes.plot(*thinned(time, series.values / divisor), linewidth=0.7)
    axes.set(xlabel="time [s]", ylabel=label(summary["channel"][:40], unit), xlim=time[[0, -1]])
    yield Plot(
        "History", figure, f"{summary['history_of']}, which does the most damage." if summary["series"][1:] else ""
    )
    if len(result.tables["markov"]):
        yield _cycles(result, divisor, unit)


def _cycles(result: Result, divisor: float, unit: str) -> Plot:
    table, summary = result.tables["markov"], result.summary
    order = np.argsort(-table["range"])
    ranges, means, cycles = table["range"][order] / divisor, table["mean"][order] / divisor, table["cycles"][order]
    harm = cycles * (ranges / ranges[0]) ** summary["slope"]
    figure, (spectrum, matrix) = panels(2)
    spectrum.step(np.cumsum(cycles), ranges, where="pre", color=REFERENCE, label="counted")
    equivalent = summary["equivalent_cycles"], summary["lifetime_del"] / divisor
    spectrum.plot(*equivalent, "o", color=COLOURS[1], label=f"equivalent at m = {summary['slope']:g}")
    spectrum.set(xscale="log", xlabel="cycles of this range or more", ylabel=label("range", unit), ylim=(0, None))
    spectrum.xaxis.set_major_formatter("{x:.0e}")
    spectrum.minorticks_off()
    spectrum.legend()
    matrix.scatter(means, ranges, 2 + 150 * harm / harm.max(), COLOURS[0], alpha=0.6, linewidths=0)
    matrix.set(xlabel=label("mean", unit), ylabel=label("range", unit), ylim=(0, None))
    caption = f"In {summary['design_life']:g} years. On the right is the Markov matrix; a dot's area shows its damage."
    return Plot("Rainflow cycles", figure, caption)
