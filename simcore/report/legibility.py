"""Keep legends off the curves and every line in sight, in any figure. Sizes are estimated, since measuring is slow."""

from itertools import combinations
from math import ceil
from typing import Any

import numpy as np
from rich.cells import cell_len

from simcore.arrays import Array

_PLACED = "placed-legend"
_UPPER_CODES = (1, 2, 9)  # matplotlib's upper right, upper left and upper center
_FONT_SIZE = 9  # points
_CHARACTER = 0.58 * _FONT_SIZE / 72  # inches, a little over the mean
_HANDLE = 3.6 * _FONT_SIZE / 72  # inches for an entry's sample, with the gaps around it
_ROW = 1.4 * _FONT_SIZE / 72  # inches
_LEGEND_STYLE = {
    "fontsize": _FONT_SIZE,
    "handlelength": 2.0,
    "handletextpad": 0.5,
    "columnspacing": 1.1,
    "labelspacing": 0.3,
    "borderpad": 0.0,
    "borderaxespad": 0.0,
}

_SHOWING = 1.4  # points by which a covered line is wider than the line on top
_HIDDEN_SHARE = 0.5  # of its length, above which a line counts as hidden
_PROBES = 24
_MOST_VERTICES = 1000  # a time history has more, and no other line follows it
_MOST_LINES = 16  # more are a family, in which the single line does not matter


def lift_legends(figure: Any) -> None:
    """Set each panel's legend between the panel and its title, and make the figure taller by the room they take."""
    rows: dict[float, list[Any]] = {}
    for axes in figure.axes:
        rows.setdefault(round(axes.get_position(original=True).y1, 4), []).append(axes)
    for _, row in sorted(rows.items()):
        if room := max(_lift_panel_legend(axes) for axes in row):
            _insert_band(figure, row[0].get_position(original=True).y1, room)
            for axes in row:
                axes.set_title(axes.get_title(), pad=6 + 72 * room, y=1.0, fontproperties=axes.title.get_font())
    for legend in list(figure.legends):
        if legend.get_gid() != _PLACED and legend.get_texts() and legend._loc in _UPPER_CODES:
            _wrap_figure_legend(figure, legend)


def _lift_panel_legend(axes: Any) -> float:
    """Returns the height in inches that the legend now needs above the panel."""
    legend = axes.get_legend()
    if legend is None or legend.get_gid() == _PLACED or not legend.get_texts():
        return 0.0
    handles, labels = _entries(legend, [axes])
    width, height = axes.get_position(original=True).size * axes.figure.get_size_inches()
    columns, title = _columns_that_fit(labels, width), legend.get_title().get_text()
    place = {"loc": "lower left", "bbox_to_anchor": (0, 1 + 0.05 / height), "alignment": "left"}
    axes.legend(handles, labels, ncols=columns, title=title, **place, **_LEGEND_STYLE).set_gid(_PLACED)
    return _ROW * (ceil(len(labels) / columns) + bool(title)) + 0.03


def _wrap_figure_legend(figure: Any, legend: Any) -> None:
    """The top margin holds one row of a legend, or the titles. Anything more gets room of its own."""
    handles, labels = _entries(legend, figure.axes)
    columns, title = _columns_that_fit(labels, figure.get_figwidth() - 0.3), legend.get_title().get_text()
    has_titles = any(axes.get_title() for axes in figure.axes)
    if further_rows := ceil(len(labels) / columns) - 1 + has_titles + bool(title):
        _insert_band(figure, 1.0, _ROW * further_rows)
    legend.remove()
    style = _LEGEND_STYLE | {"borderaxespad": 0.6}
    figure.legend(handles, labels, loc="upper center", ncols=columns, title=title, **style).set_gid(_PLACED)


def _entries(legend: Any, panels: list[Any]) -> tuple[list[Any], list[str]]:
    """The plotted artists where they can be found: the legend's own samples lack error bars and later changes."""
    plotted = {text: one for axes in panels[::-1] for one, text in zip(*axes.get_legend_handles_labels(), strict=True)}
    labels = [text.get_text() for text in legend.get_texts()]
    samples = zip(labels, legend.legend_handles, strict=True)
    return [plotted.get(text, sample) if labels.count(text) == 1 else sample for text, sample in samples], labels


def _columns_that_fit(labels: list[str], inches: float) -> int:
    widths = np.array([_HANDLE + _CHARACTER * cell_len(text) for text in labels])
    for rows in range(1, len(labels)):
        columns = ceil(len(labels) / rows)
        if sum(column.max() for column in np.array_split(widths, columns)) <= inches:
            return columns
    return 1


def _insert_band(figure: Any, level: float, inches: float) -> None:
    """Open a band at this fraction of the figure's height. Every panel keeps its size."""
    height = figure.get_figheight()
    for axes in figure.axes:
        box = axes.get_position(original=True)
        bottom = box.y0 * height + inches * (box.y0 >= level)
        axes.set_position((box.x0, bottom / (height + inches), box.width, box.height * height / (height + inches)))
    figure.set_figheight(height + inches)


def reveal_hidden_lines(axes: Any) -> None:
    """Widen each line that runs under another of a different colour, so that it shows on both sides."""
    lines = [
        line for line in axes.lines if line.get_linestyle() != "None" and 1 < len(line.get_xdata()) <= _MOST_VERTICES
    ]
    if not 1 < len(lines) <= _MOST_LINES:
        return
    axes.get_xlim(), axes.get_ylim()  # settles the limits, on which the transforms depend
    top_down = sorted(lines, key=lambda line: line.get_zorder())[::-1]
    points = {line: line.get_transform().transform(line.get_xydata()) * 72 / axes.figure.dpi for line in lines}
    widths = {line: line.get_linewidth() for line in lines}
    for upper, lower in combinations(top_down, 2):
        can_hide = upper.get_linestyle() in ("-", lower.get_linestyle())  # Other dashes let the lower line through.
        if str(upper.get_color()) == str(lower.get_color()) or not can_hide:
            continue
        if _covered_share(points[lower], points[upper], widths[upper] / 2) > _HIDDEN_SHARE:
            lower.set_linewidth(max(lower.get_linewidth(), upper.get_linewidth() + _SHOWING))


def _covered_share(lower: Array, upper: Array, reach: float) -> float:
    """The fraction of one polyline's length that lies within `reach` of another."""
    lower = lower[np.isfinite(lower).all(axis=1)]
    drawn = np.isfinite(upper[:-1] + upper[1:]).all(axis=1)
    if len(lower) < 2 or not drawn.any():
        return 0.0
    path, vertices = lower @ (1, 1j), np.nan_to_num(upper, posinf=0, neginf=0) @ (1, 1j)
    length = np.append(0.0, np.cumsum(np.abs(np.diff(path))))
    probes = np.interp(np.linspace(0, length[-1], _PROBES), length, path)
    offsets, spans = probes[:, None] - vertices[:-1][drawn], np.diff(vertices)[drawn]
    along = np.clip((offsets * spans.conj()).real / np.maximum(np.abs(spans) ** 2, 1e-12), 0, 1)
    return float(np.mean(np.abs(offsets - along * spans).min(axis=1) <= reach))
