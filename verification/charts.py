"""Line charts as data, drawn in the style of simcore's own reports."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from simcore.report.plotting import BAND, COLOURS, REFERENCE, Plot, log_axis, panels

BLACK, GREY = REFERENCE, BAND


@dataclass(frozen=True)
class Line:
    """`x` or `y` may be [line, point], for a bundle. `colour` is a place in the palette, or a colour."""

    label: str
    x: ArrayLike
    y: ArrayLike
    style: str = "-"
    colour: int | str | None = None


@dataclass(frozen=True)
class Panel:
    title: str
    x: str
    y: str
    lines: Sequence[Line]
    log: str = ""  # the logarithmic axes
    downward: bool = False


Chart = Sequence[Panel] | Plot


def draw(chart: Chart) -> Plot:
    if isinstance(chart, Plot):
        return chart
    figure, axes = panels(len(chart), height=3.3)
    for subplot, panel in zip(axes, chart, strict=True):
        _draw_panel(subplot, panel)
    return Plot("", figure)


def _draw_panel(axes: Any, panel: Panel) -> None:
    for index, line in enumerate(panel.lines):
        colour = index if line.colour is None else line.colour
        colour = COLOURS[colour % len(COLOURS)] if isinstance(colour, int) else colour
        x, y = np.transpose(line.x), np.transpose(line.y)
        many = line.style == "."
        drawn = axes.plot(x, y, line.style, color=colour, markersize=1.5 if many else 4, rasterized=many)
        drawn[0].set_label(line.label)
    axes.set(title=panel.title, xlabel=panel.x, ylabel=panel.y)
    for which in panel.log:
        log_axis(axes, which)
    if panel.downward:
        axes.invert_yaxis()
    if any(line.label for line in panel.lines):
        axes.legend(fontsize=8)
