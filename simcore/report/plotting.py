"""The look that all figures share. Pyplot is avoided: it is slow to import and unsafe under threads."""

import io
import re
from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import Any

import matplotlib
import numpy as np
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler
from matplotlib.ticker import FuncFormatter, LogLocator, NullLocator, ScalarFormatter
from matplotlib.transforms import offset_copy

from simcore.arrays import Array
from simcore.report.legibility import lift_legends, reveal_hidden_lines

COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#6b4c9a", "#8c6d31")  # colour-blind safe
REFERENCE = "#222222"
BAND = "#d3d9df"

_STYLE: dict[Any, Any] = {
    "axes.grid": True,
    "axes.prop_cycle": cycler(color=COLOURS),
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlesize": 10,
    "axes.titley": 1.0,  # A fixed place spares measuring every label.
    "font.size": 9,
    "grid.color": "#e4e4e4",
    "axes.axisbelow": True,
    "legend.frameon": False,
    "lines.linewidth": 1.4,
    "svg.fonttype": "none",  # The browser draws the text, so Japanese names need no font here.
    "svg.hashsalt": "simcore",
    "text.parse_math": False,  # Users' names may hold dollar signs.
    "axes.formatter.limits": (-5, 5),  # Six-digit ticks would run together.
    "axes.formatter.use_mathtext": False,
    "xtick.bottom": False,  # The grid marks the ticks.
    "ytick.left": False,
    "xtick.major.size": 0,
    "ytick.major.size": 0,
    "xtick.major.pad": 5,
    "ytick.major.pad": 5,
}


@dataclass(frozen=True)
class Plot:
    """A finished figure. Making one lifts its legends off the curves and widens any line that another would hide."""

    title: str
    figure: Figure
    caption: str = ""
    key: str = ""  # its name in `simcore.figures`: the title in snake case, unless given because the title varies

    def __post_init__(self) -> None:
        object.__setattr__(self, "key", self.key or re.sub(r"\W+", "_", self.title.lower()).strip("_"))
        for axes in self.figure.axes:
            reveal_hidden_lines(axes)
        lift_legends(self.figure)


class _NotebookFigure(Figure):
    def _repr_svg_(self) -> str:
        """A notebook shows a plain Figure only once pyplot is loaded."""
        buffer = io.StringIO()
        self.savefig(buffer, format="svg")
        return buffer.getvalue()


def house_style() -> AbstractContextManager[None]:
    return matplotlib.rc_context(_STYLE)


def panels(columns: int = 1, rows: int = 1, *, height: float = 3.6, **options: Any) -> tuple[Figure, list[Any]]:
    """A page-wide figure and its axes, row by row. Margins are fixed because automatic layout doubles the time."""
    total = height * rows
    figure = _NotebookFigure(figsize=(10, total))
    gap = 0.12 if options.get("sharey") else 0.14 * columns
    margins = {"left": 0.075, "right": 0.98, "bottom": 0.55 / total, "top": 1 - 0.35 / total}
    spacing = {"wspace": gap, "hspace": 0.9 / (height - 0.9)}
    figure.subplots_adjust(**margins, **spacing)
    grid = list(figure.subplots(rows, columns, squeeze=False, **options).flat)
    for axes in grid:  # Ticks take half of a figure's time.
        axes.xaxis.get_major_locator().set_params(nbins=8 if columns == 1 else 6 if columns == 2 else 4)
        axes.yaxis.get_major_locator().set_params(nbins=6 if height > 3 else 5)
    return figure, grid


def log_axis(axes: Any, which: str = "x") -> None:
    """A logarithmic axis with plain-number ticks. Call it after plotting."""
    getattr(axes, f"set_{which}scale")("log")
    axis = getattr(axes, f"{which}axis")
    low, high = sorted(axis.get_view_interval())
    axis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 400 * low else (1,)))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axis.set_minor_locator(NullLocator())


def thinned(time: Array, values: Array, buckets: int = 1500) -> tuple[Array, Array]:
    """Few enough points for a small page, keeping the highest and lowest of every stretch."""
    size = len(values) // buckets
    if size < 3:
        return time, values
    stretches = np.pad(values, (0, -len(values) % size), "edge").reshape(-1, size)
    starts = np.arange(len(stretches)) * size
    kept = np.unique(np.concatenate((starts + stretches.argmin(axis=1), starts + stretches.argmax(axis=1))))
    return time[kept], values[kept]


def svg(figure: Figure) -> bytes:
    """The finished figure. Axis labels whose place is known are pinned there, which spares measuring the ticks."""
    for axes in figure.axes:
        has_numbers = isinstance(axes.xaxis.get_major_formatter(), ScalarFormatter)
        under_numbers = has_numbers and axes.xaxis.get_label_position() == "bottom"
        if under_numbers or not axes.get_xlabel():
            axes.xaxis.set_label_coords(0.5, 0, offset_copy(axes.transAxes, figure, y=-19, units="points"))
        if not axes.get_ylabel():
            axes.yaxis.set_label_coords(0, 0.5)
    buffer = io.BytesIO()
    figure.savefig(buffer, format="svg", dpi=130, metadata={"Date": None, "Creator": None})
    return buffer.getvalue()
