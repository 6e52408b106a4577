"""Figures of the load combination study."""

from collections.abc import Iterator
from typing import Any, cast

import numpy as np
from matplotlib.colors import LinearSegmentedColormap

from simcore.report.format import display_unit, label
from simcore.report.plotting import BAND, COLOURS, REFERENCE, Plot, log_axis, panels
from simcore.results.model import Result, Table
from simcore.results.summaries import CombineSummary

_MARKERS = "os^DvP"
_PAPER_RATIOS = {0.75: "3:1", 0.5: "1:1", 0.25: "1:3"}
_ENCLOSED = (0.999, 0.99, 0.9, 0.5)
_ACTIONS = {"wave": "significant wave height [m]", "wind": "wind speed [m/s]"}


def _summary(result: Result) -> CombineSummary:
    return cast(CombineSummary, result.summary)


def figures(result: Result) -> Iterator[Plot]:
    yield _joint(result)
    if "maxima" in result.tables:
        yield _probability_plots(result)
    if "split_density" in result.arrays or "bootstrap_totals" in result.arrays:
        yield _spread(result)
    yield _case_errors(result)
    if "error_by_load_ratio" in result.tables:
        yield _paper_errors(result.tables["error_by_correlation"])


def _rule_styles(result: Result) -> Iterator[tuple[str, dict[str, Any], dict[str, Any]]]:
    rules = _summary(result)["rules"].items()
    paired = [(name, rule) for name, rule in rules if np.isfinite(np.array(rule["wave_height"], dtype=float))]
    for index, (name, rule) in enumerate(paired):
        yield name, rule, {"color": COLOURS[index], "marker": _MARKERS[index]}


def _legend_below(figure: Any, axes: Any, columns: int) -> None:
    for panel in figure.axes:
        box = panel.get_position()
        panel.set_position([box.x0, 0.21, box.width, box.y1 - 0.21])
    figure.legend(*axes.get_legend_handles_labels(), loc="lower center", ncols=columns)


def _joint(result: Result) -> Plot:
    figure, (whole, near) = panels(2, height=4.8)
    heights, speeds, density = (result.arrays[name].values for name in ("wave_height", "wind_speed", "joint_density"))
    ordered = np.sort(density.ravel())[::-1]
    levels = np.unique([*np.interp(np.multiply(_ENCLOSED, ordered.sum()), np.cumsum(ordered), ordered), ordered[0]])
    shades = LinearSegmentedColormap.from_list("density", ["#eef1f4", "#94a3b1"])(np.linspace(0, 1, len(_ENCLOSED)))
    line, contour, best = result.tables["equal_total"], result.tables["contour"], _summary(result)["most_probable"]
    for axes in (whole, near):
        if levels.size > 1:
            axes.contourf(heights, speeds, density.T, levels, colors=shades)
        axes.plot(line["wave_height"], line["wind_speed"], color=REFERENCE, label="equal total")
        axes.plot(contour["wave_height"], contour["wind_speed"], "--", color=REFERENCE, lw=1, label="IFORM contour")
        if "maxima" in result.tables:
            observed = (result.tables["maxima"][name][:1000] for name in ("wave_height", "wind_speed"))
            axes.plot(*observed, ".", color="#56616b", ms=4, label="observed")
        axes.plot(best["wave_height"], best["wind_speed"], "*", color=REFERENCE, ms=14, label="most probable")
        for name, rule, style in _rule_styles(result):
            text = name + (" (unsafe)" if rule["unsafe"] else "")
            fill = {"mfc": "none"} if rule["unsafe"] else {}
            axes.plot(rule["wave_height"], rule["wind_speed"], ls="", ms=7, mew=1.5, label=text, **style, **fill)
        axes.set(xlabel=_ACTIONS["wave"], ylabel=_ACTIONS["wind"])
    whole.set(xlim=heights[[0, -1]], ylim=speeds[[0, -1]], title="Joint density")
    points = [best, *(rule for _, rule, _ in _rule_styles(result))]
    for name, limit, grid in (("wave_height", near.set_xlim, heights), ("wind_speed", near.set_ylim, speeds)):
        values = [point[name] for point in points]
        margin = max(0.15 * np.ptp(values), 0.03 * np.ptp(grid))
        limit(min(values) - margin, max(values) + margin)
    near.set_title("Around the rules' pairs")
    _legend_below(figure, near, 5)
    caption = (
        "The shades hold 50, 90, 99 and 99.9% of years. Every pair on the solid line gives the reference total; "
        "a hollow marker falls short of it."
    )
    return Plot("Wave height and wind speed", figure, caption)


def _probability_plots(result: Result) -> Plot:
    figure, grid = panels(2, 2, height=3.2)
    for column, (name, text) in enumerate(_ACTIONS.items()):
        periods, observed, fitted = result.arrays[f"{name}_probability_plot"].values
        from_top = np.geomspace(1, observed.size, 400).round().astype(int)  # It keeps all of the upper tail.
        shown = np.unique(observed.size - from_top)
        periods, observed, fitted = periods[shown], observed[shown], fitted[shown]
        family = _summary(result)["marginals"][name]["distribution"]
        straight, tail = grid[column], grid[column + 2]
        straight.plot(fitted, fitted, color=REFERENCE, lw=1)
        straight.plot(fitted, observed, "o", ms=3.5)
        straight.set(xlabel=f"{family} quantile", ylabel=f"observed {text}", title=name.capitalize())
        tail.plot(periods, fitted, color=REFERENCE, lw=1, label=family)
        tail.plot(periods, observed, "o", ms=3.5, label="observed")
        tail.set(xlabel="return period [years]", ylabel=text)
        log_axis(tail)
        tail.legend()
    caption = "Maxima at Gringorten's plotting positions. They follow the line where the distribution fits."
    return Plot("Probability plots", figure, caption)


def _spread(result: Result) -> Plot:
    total = result.reference["total"]
    divisor, unit = display_unit(total.value, total.unit)
    wanted = [name for name in ("split_density", "bootstrap_totals") if name in result.arrays]
    figure, grid = panels(len(wanted), height=3.2)
    captions = []
    if "split_density" in wanted:
        axes = grid[0]
        effect, density = (result.arrays[name].values for name in ("split_wave_effect", "split_density"))
        low, high = _summary(result)["wave_effect_given_total"]["interval"]
        axes.plot(effect / divisor, density * divisor, color=REFERENCE)
        axes.fill_between(effect / divisor, density * divisor, where=(effect >= low) & (effect <= high), color=BAND)
        for name, rule, style in _rule_styles(result):
            axes.plot(rule["wave_effect"] / divisor, 0, ls="", ms=7, clip_on=False, zorder=3, label=name, **style)
        axes.set(xlabel=label("wave effect", unit), ylabel="density", ylim=0, title="The wave's part of the total")
        axes.legend()
        captions.append("The wave effect in years that just reach the total, with its central 90% shaded.")
    if "bootstrap_totals" in wanted:
        axes, totals = grid[-1], result.arrays["bootstrap_totals"].values / divisor
        axes.axvspan(*np.divide(_summary(result)["fit"]["interval"], divisor), color=BAND, label="95% interval")
        axes.hist(totals, 40, range=np.quantile(totals, [0, 0.995]))
        axes.axvline(total.value / divisor, color=REFERENCE, label="fitted")
        axes.set(xlabel=label("total", unit), ylabel="resamples", title="Bootstrap of the total")
        axes.legend()
        captions.append("The bootstrap refits records of the same length, drawn from the fitted model.")
    return Plot("Spread", figure, " ".join(captions))


def _draw_errors(axes: Any, table: Table, across: str, rows: Any) -> None:
    rules = [name for name in table.columns if name not in ("wave_share", "correlation", "total")]
    for name, colour, marker in zip(rules, COLOURS, _MARKERS, strict=False):
        axes.plot(table[across][rows], 100 * table[name][rows], color=colour, marker=marker, ms=3, label=name)
    axes.axhline(0, color=REFERENCE, lw=1)
    axes.set_xlabel("correlation" if across == "correlation" else "wave share of the load")


def _finish_errors(figure: Any, grid: list[Any]) -> None:
    bottom, top = grid[0].get_ylim()
    for axes in grid:
        axes.axhspan(min(bottom, 0), 0, color="#fdecea", zorder=0)
        axes.set_ylim(bottom, top)
    grid[0].set_ylabel("error in the total [%]")
    _legend_below(figure, grid[0], 6)


def _case_errors(result: Result) -> Plot:
    table, share = result.tables["error_by_correlation"], _summary(result).get("wave_share")
    correlation = _summary(result)["correlation"]["pearson"]
    figure, grid = panels(1 if share is None else 2, height=3.9, sharey=True)
    _draw_errors(grid[0], table, "correlation", slice(None) if share is None else table["wave_share"] == share)
    grid[0].axvline(correlation, color=REFERENCE, ls=":")
    if share is not None:
        _draw_errors(grid[1], result.tables["error_by_load_ratio"], "wave_share", slice(None))
        grid[1].axvline(share, color=REFERENCE, ls=":")
        grid[0].set_title(f"At this case's wave share, {share:.2f}")
        grid[1].set_title(f"At this case's correlation, {correlation:.3g}")
    _finish_errors(figure, grid)
    caption = (
        "The dotted line is this case, and the tinted side is unsafe. The wave share is the wave effect over the sum "
        "of both effects, each at the return period alone."
    )
    return Plot("Error of each rule against correlation and load ratio", figure, caption)


def _paper_errors(table: Table) -> Plot:
    figure, grid = panels(3, height=3.9, sharey=True)
    for axes, (share, ratio) in zip(grid, _PAPER_RATIOS.items(), strict=True):
        _draw_errors(axes, table, "correlation", table["wave_share"] == share)
        axes.set_title(f"wave:wind = {ratio}")
    _finish_errors(figure, grid)
    return Plot(
        "Error at Nagao's three load ratios", figure, "This case's distributions, at the ratios of his Fig. 12."
    )
