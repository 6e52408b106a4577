"""The moment-rotation curve and the crack pattern."""

from collections.abc import Iterator
from itertools import cycle
from typing import Any, cast

import numpy as np
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import LogNorm
from matplotlib.ticker import FuncFormatter, NullLocator

from simcore.arrays import Array
from simcore.report.format import display_unit, label
from simcore.report.plotting import COLOURS, REFERENCE, Plot, log_axis, panels
from simcore.results.model import Result
from simcore.results.summaries import PedestalSummary

FINEST, WIDEST = 0.001, 1.0  # mm, the ends of the colour scale
CONCRETE, STEEL = "#f1f1f1", "#35506b"


def _summary(result: Result) -> PedestalSummary:
    return cast(PedestalSummary, result.summary)


def figures(result: Result) -> Iterator[Plot]:
    if "moment_rotation" not in result.tables:
        return
    yield _curve(result)
    has_peak = _summary(result)["solid_model"]["peak_found"]
    yield _cracks(result, "peak", "Cracks at the peak" if has_peak else "Cracks at the highest moment reached")
    if has_peak:
        yield _cracks(result, "final", "Cracks after the peak")


def _curve(result: Result) -> Plot:
    curve = result.tables["moment_rotation"]
    divisor, unit = display_unit(curve["moment"], "N·m")
    rotation, moment = curve["rotation"], curve["moment"] / divisor
    figure, (left, right) = panels(2)
    left.plot(rotation, moment, color=REFERENCE, label="solid model")
    if result.reference:
        left.plot(rotation[moment.argmax()], moment.max(), "o", color=REFERENCE)
    capacities = {name: row["moment_capacity"] for name, row in result.formulas.items() if "moment_capacity" in row}
    for (name, capacity), colour, style in zip(capacities.items(), cycle(COLOURS), cycle(("--", "-."))):
        left.axhline(capacity.value / divisor, color=colour, linestyle=style, label=name)
    if "demand" in _summary(result):
        left.axhline(_summary(result)["demand"] / divisor, color=REFERENCE, linestyle=":", label="demand")
    left.set(xlabel="rotation [rad]", ylabel=label("moment", unit), xlim=(0, None), ylim=(0, None))
    left.legend(loc="lower right")
    right.plot(rotation[1:], 100 * curve["kinetic_energy_ratio"][1:], color=REFERENCE)
    right.axvline(rotation[moment.argmax()], color=REFERENCE, linewidth=0.6, linestyle=":")
    right.set(xlabel="rotation [rad]", ylabel="kinetic / strain energy [%]", xlim=left.get_xlim())
    log_axis(right, "y")
    caption = (
        "The rotation is the base plate's, and includes the stretch of the bolts. Kinetic energy matters at the top "
        "of the curve (dotted). It is large at the start, where there is little strain energy, and in the collapse."
    )
    return Plot("Moment and rotation", figure, caption)


def _cracks(result: Result, stage: str, title: str) -> Plot:
    corners = result.arrays["nodes"].values[result.arrays["cells"].values]
    width = 1e3 * result.arrays[f"{stage}_crack_width"].values
    figure, (section, plan) = panels(2, height=3.0)
    section.set_position((0.06, 0.15, 0.47, 0.75))
    plan.set_position((0.59, 0.15, 0.31, 0.75))
    _section(section, corners, width, result.arrays[f"{stage}_crack_normal"].values, result.arrays["steel"].values > 0)
    drawn = _plan(plan, corners, width)
    scale = figure.colorbar(drawn, cax=figure.add_axes((0.915, 0.2, 0.012, 0.65)), label="crack width [mm]")
    scale.ax.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    scale.ax.yaxis.set_minor_locator(NullLocator())
    return Plot(
        title,
        figure,
        "The bolts pull on the right. Strokes lie along the cracks; the anchor plate is blue.",
        key=f"cracks_{stage}",
    )


def _section(axes: Any, corners: Array, width: Array, normal: Array, steel: Array) -> None:
    for face in ([0, 1, 5, 4], [3, 2, 6, 7]):  # The half model meets y = 0 with one face on each side.
        cut = np.abs(corners[:, face, 1]).max(axis=1) < 1e-9
        outlines = corners[cut][:, face][..., [0, 2]]
        _paint(axes, outlines, width[cut])
        axes.add_collection(PolyCollection(list(outlines[steel[cut]]), facecolors=STEEL))
        half = 0.45 * np.ptp(outlines, axis=1).min(axis=1, keepdims=True) * normal[cut][:, [2, 0]] * [1, -1]
        strokes = outlines.mean(axis=1)[:, None] + np.stack([-half, half], axis=1)
        axes.add_collection(LineCollection(strokes[width[cut] > FINEST], colors=REFERENCE, linewidths=0.5))
    axes.set(title="Plane of symmetry", xlabel="x [m]", ylabel="height [m]")


def _plan(axes: Any, corners: Array, width: Array) -> Any:
    outlines = corners[:, :4, :2]
    _, first, column = np.unique(outlines.mean(axis=1).round(9), axis=0, return_index=True, return_inverse=True)
    widest = np.zeros(len(first))
    np.maximum.at(widest, column.ravel(), width)
    axes.set(title="Plan: the widest crack at any depth", xlabel="x [m]", ylabel="y [m]")
    return _paint(axes, outlines[first], widest)


def _paint(axes: Any, outlines: Array, width: Array) -> Any:
    cracked = width > FINEST
    axes.add_collection(PolyCollection(list(outlines), facecolors=CONCRETE, edgecolors="#d5d5d5", linewidths=0.2))
    drawn = axes.add_collection(
        PolyCollection(list(outlines[cracked]), array=width[cracked], cmap="YlOrRd", norm=LogNorm(FINEST, WIDEST))
    )
    axes.set_aspect("equal")
    axes.grid(visible=False)
    axes.autoscale_view()
    return drawn
