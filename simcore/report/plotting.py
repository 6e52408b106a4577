"""The look that all figures share. Pyplot is avoided: it is slow to import and unsafe under threads."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import matplotlib
import numpy as np
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler

from simcore.arrays import Array

COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#6b4c9a", "#8c6d31")  # colour-blind safe
REFERENCE = "#222222"
BAND = "#d3d9df"

_STYLE: dict[Any, Any] = {
    "axes.grid": True,
    "axes.prop_cycle": cycler(color=COLOURS),
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlesize": 10,
    "font.size": 9,
    "grid.color": "#ececec",
    "axes.axisbelow": True,
    "legend.frameon": False,
    "lines.linewidth": 1.4,
    "svg.fonttype": "none",  # The browser draws the text, so Japanese names need no font here.
    "svg.hashsalt": "simcore",
    "text.parse_math": False,  # Users' names may hold dollar signs.
    "axes.formatter.limits": (-5, 5),  # Six-digit ticks would run together.
    "axes.formatter.use_mathtext": False,
}


@dataclass(frozen=True)
class Plot:
    title: str
    figure: Figure
    caption: str = ""


@contextmanager
def house_style() -> Iterator[None]:
    with matplotlib.rc_context(_STYLE):
        yield


def panels(columns: int = 1, rows: int = 1, *, height: float = 3.6, **options: Any) -> tuple[Figure, list[Any]]:
    """A page-wide figure and its axes, row by row. Margins are fixed because automatic layout doubles the time."""
    total = height * rows
    figure = Figure(figsize=(10, total))
    gap = 0.12 if options.get("sharey") else 0.14 * columns
    margins = {"left": 0.075, "right": 0.98, "bottom": 0.55 / total, "top": 1 - 0.35 / total}
    spacing = {"wspace": gap, "hspace": 0.9 / (height - 0.9)}
    figure.subplots_adjust(**margins, **spacing)
    return figure, list(figure.subplots(rows, columns, squeeze=False, **options).flat)


def log_axis(axes: Any, which: str = "x") -> None:
    """A logarithmic axis with plain-number ticks. Call it after plotting."""
    from matplotlib.ticker import FuncFormatter, LogLocator, NullLocator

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
    buffer = io.BytesIO()
    figure.savefig(buffer, format="svg", dpi=130, metadata={"Date": None, "Creator": None})
    return buffer.getvalue()
