"""Legends and lines are judged here on the rendered figure, with none of the estimates that placed them."""

from dataclasses import replace

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

import simcore
from simcore.report.plotting import Plot, house_style, panels
from simcore.results.model import Data

RESULTS = ["seismic", "design", "sea", "springs", "pushover", "record", "sweep"]
RESULTS += [f"released {name}" for name in ("wind", "combine", "pedestal", "site")]


def misplaced_legends(figure):
    """Curves are clipped to their panel, so a legend that is off every panel is off every curve."""
    renderer = FigureCanvasAgg(figure).get_renderer()
    legends = [*figure.legends, *filter(None, (axes.get_legend() for axes in figure.axes))]
    boxes = [legend.get_window_extent(renderer) for legend in legends]
    taken = [axes.bbox for axes in figure.axes]
    taken += [axes.title.get_window_extent(renderer) for axes in figure.axes if axes.get_title()]
    return [
        [text.get_text() for text in legend.get_texts()]
        for legend, box in zip(legends, boxes, strict=True)
        if any(box.overlaps(other) for other in taken + boxes if other is not box)
        or not (figure.bbox.contains(*box.min) and figure.bbox.contains(*box.max))
    ]


@pytest.mark.parametrize("name", RESULTS)
def test_no_legend_lies_on_a_curve_a_title_or_the_edge(result_of, name):
    figures = simcore.figures(result_of(name))
    assert figures
    assert {key: faults for key, figure in figures.items() if (faults := misplaced_legends(figure))} == {}


@pytest.mark.parametrize("count", [2, 7, 14])
@pytest.mark.parametrize("whole_figure", [False, True])
def test_any_legend_is_lifted_and_the_panels_keep_their_size(count, whole_figure):
    with house_style():
        figure, grid = panels(2, 2)
        for axes in grid[:1] if whole_figure else grid:
            for line in range(count):
                axes.plot([0, 1], [line, -line], label=f"a formula of one's own, {line}")
            axes.set_title("A title")
            (figure if whole_figure else axes).legend(loc="upper center")
        size = grid[0].bbox.size.copy()
        assert misplaced_legends(figure)
        plot = Plot("Lines", figure)
        height = figure.get_figheight()
        replace(plot, title="Again")
    assert misplaced_legends(figure) == []
    assert grid[0].bbox.size == pytest.approx(size)
    assert figure.get_figheight() == height


def test_lines_that_coincide_all_show():
    figure, (axes,) = panels()
    for colour, points in (("#ff0000", 50), ("#00ff00", 80), ("#0000ff", 200)):
        along = np.linspace(0, 1, points)
        axes.plot(along, along**2, color=colour)
    (apart,) = axes.plot([0, 1], [1, 0], color="black", linewidth=1, zorder=1)

    def colours_shown():
        figure.set_dpi(200)
        canvas = FigureCanvasAgg(figure)
        canvas.draw()
        pixels = np.asarray(canvas.buffer_rgba())[..., :3].astype(int)
        return [bool((np.abs(pixels - pure).sum(axis=2) < 60).sum() > 500) for pure in 255 * np.eye(3)]

    assert colours_shown() == [False, False, True]
    Plot("Lines", figure)
    assert colours_shown() == [True, True, True]
    assert apart.get_linewidth() == 1


def test_any_result_with_the_example_arrays_shows_its_time_history(result_of):
    time = np.arange(9000) * 0.01
    moments = 1e6 * np.array([np.sin(time), 0.5 * np.cos(time)])
    moments[1, 4321] = -7.25e6
    arrays = {"time": Data(time, "s"), "ground_acceleration": Data(moments / 1e6, "m/s²")}
    arrays["base_moment"] = Data(moments, "N·m")
    result = simcore.Result("unheard-of", simcore.Case(), arrays={f"example_{n}": a for n, a in arrays.items()})
    (key, figure), *others = simcore.figures(result).items()
    assert (key, others, len(figure.axes)) == ("time_history", [], 4)
    curve, ring = figure.axes[3].lines
    assert curve.get_ydata().min() == -7.25
    assert ring.get_xydata()[0] == pytest.approx([43.21, -7.25])
    assert "[MN·m]" in figure.axes[2].get_ylabel()


def test_figures_are_new_each_time_and_have_their_documented_keys(result_of):
    first, second = (simcore.figures(result_of("record")) for _ in range(2))
    assert list(first) == ["motion", "response_spectra"]
    assert isinstance(first["motion"], Figure)
    assert first["motion"] is not second["motion"]
    assert "<svg" in first["motion"]._repr_svg_()
