from collections.abc import Iterator

import numpy as np

from simcore.report.figures.yielding import curves_plot
from simcore.report.format import display_unit, label, with_unit
from simcore.report.plotting import COLOURS, REFERENCE, Plot, panels
from simcore.results.model import Result


def figures(result: Result) -> Iterator[Plot]:
    yield _load_plot(result)
    if len(result.tables["pile_profiles"]):
        yield _profile_plot(result)
    yield curves_plot(result)


def _load_plot(result: Result) -> Plot:
    path, asked, capacity = result.tables["load_deflection"], result.tables["pushover"], result.summary["capacity"]
    figure, axes = panels(2, sharey=True)
    divisor, unit = display_unit(path["load"], "N")
    for panel, name in zip(axes, ("seabed_displacement", "seabed_rotation"), strict=True):
        panel.plot(path[name], path["load"] / divisor, color=COLOURS[0])
        panel.plot(asked[name], asked["load"] / divisor, "o", color=REFERENCE, markersize=4)
        for sign in (sign for sign in (1, -1) if (sign * path["load"]).max() > 0.6 * capacity):
            panel.axhline(sign * capacity / divisor, color=COLOURS[1], linestyle="--", linewidth=1)
        panel.set_xlabel(label(name, path.units[name]))
    axes[0].set_ylabel(label("load", unit))
    caption = f"Dots are the listed loads. The soil's capacity, dashed if in view, is {with_unit(capacity, 'N')}."
    return Plot("Load against deflection", figure, caption)


def _profile_plot(result: Result) -> Plot:
    table = result.tables["pile_profiles"]
    figure, axes = panels(4, height=4.0, sharey=True)
    for panel, name in zip(axes, ("deflection", "moment", "p", "capacity_used"), strict=True):
        divisor, unit = display_unit(table[name], table.units[name])
        for number in np.unique(np.linspace(1, table["number"][-1], len(COLOURS) - 2).round()):
            rows = table["number"] == number
            title = f"{number:.0f}: {with_unit(table['load'][rows][0], 'N')}" if name == "deflection" else None
            panel.plot(table[name][rows] / divisor, table["depth"][rows], label=title)
        panel.set_xlabel(label(name, unit))
    axes[0].set(ylabel="depth [m]", ylim=(table["depth"].max(), 0))
    figure.legend(loc="upper center", ncols=6, borderaxespad=0.2)
    return Plot("The pile in the soil", figure, "Each line is one of the listed loads, by its number.")
