from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from simcore.report.figures import sea, turbine_class, wind
from simcore.report.format import display_unit, label, shortened
from simcore.report.plotting import BAND, COLOURS, REFERENCE, Plot, log_axis, panels
from simcore.results.model import Result

_STATUS_COLOURS = {"pass": COLOURS[0], "partly checked": COLOURS[4], "fail": COLOURS[1], "not checked": BAND}
_LONGEST_BAR = 2.0
_MARKS = {  # the later ones stand for the earlier where loads share a column
    "reached": {"marker": "o", "color": COLOURS[0]},
    "carried down by statics": {"marker": "v", "color": COLOURS[2]},
    "checked elsewhere": {"marker": "s", "color": BAND},
    "missed": {"marker": "X", "color": COLOURS[1]},
}
_MOST_COLUMNS, _MOST_ROWS = 16, 60


def figures(result: Result) -> Iterator[Plot]:
    yield _utilisations(result)
    if result.summary.get("coverage"):
        yield _coverage(result.summary["coverage"])
    yield from turbine_class.figures(result)
    if "hub_wind" in result.arrays:
        yield wind.history_plot(result)
    if "surface" in result.arrays:
        yield sea.history_plot(result)
    labels = result.summary.get("along_height") or _released_labels()
    for title, names, caption in (
        ("Utilisation along the height", labels, "Dashed: the limit. Grey: not checked."),
        ("Factored section forces", ("moment", "shear", "axial", "torsion"), "The envelope of all load cases."),
    ):
        profiles = {name: result.arrays.get(f"envelope_{name}") for name in names}
        if drawn := [name for name, data in profiles.items() if data and np.nan_to_num(data.values).any()]:
            yield Plot(title, _along_height(result, drawn, labels), caption)
    if "frequencies" in result.tables:
        yield _frequencies(result)
    if "target_spectrum" in result.arrays:
        yield _spectrum(result)


def _released_labels() -> dict[str, str]:
    """For a result that does not name its checks along the height. The checks are slow to import."""
    from simcore.studies.checks import CHECKS

    return {check.name: check.profile for check in CHECKS if check.profile}


def _utilisations(result: Result) -> Plot:
    table = result.tables["checks"]
    figure, (axes,) = panels(height=1.3 + 0.27 * len(table))
    figure.subplots_adjust(left=0.14)
    lengths = np.minimum(np.nan_to_num(table["utilisation"]), _LONGEST_BAR)
    axes.barh(table["check"], lengths, height=0.6, color=[_STATUS_COLOURS[status] for status in table["result"]])
    column = 1.03 * max(1.0, lengths.max())
    for row, (value, status) in enumerate(zip(table["utilisation"], table["result"], strict=True)):
        axes.text(column, row, status if np.isnan(value) else f"{value:.{3 * (value < 100)}f}, {status}", va="center")
    axes.axvline(1, color=REFERENCE, linestyle="--", linewidth=1)
    axes.set(xlabel="utilisation", xlim=(0, 1.22 * column), ylim=(len(table) - 0.5, -0.5))
    axes.grid(False)
    return Plot("Utilisation of each check", figure)


def _coverage(stretches: list[dict[str, Any]]) -> Plot:
    """A row for each check and stretch, and a column for each load."""
    shown = sorted(sorted(range(len(stretches)), key=lambda row: not stretches[row]["missed"])[:_MOST_ROWS])
    marks: dict[str, dict[int, str]] = defaultdict(dict)  # by load and row
    for row, stretch in enumerate(stretches[number] for number in shown):
        missed = "checked elsewhere" if stretch["status"] == "checked elsewhere" else "missed"
        for key, mark in (("reached", "reached"), ("carried", "carried down by statics"), ("missed", missed)):
            for load in stretch[key]:
                marks[load][row] = mark
    columns, height = _columns(marks), 2.1 + 0.21 * len(shown)
    figure, (axes,) = panels(height=height)
    figure.subplots_adjust(left=0.3, right=0.88, top=1 - 1.6 / height, bottom=0.45 / height)
    for mark, style in _MARKS.items():
        cells = [(x, row) for x, (_, rows) in enumerate(columns) for row in rows if rows[row] == mark]
        if cells:
            axes.plot(*zip(*cells, strict=True), linestyle="", markersize=7, label=mark, **style)
    axes.set_xticks(range(len(columns)), [name for name, _ in columns], rotation=40, ha="left", rotation_mode="anchor")
    axes.set_yticks(range(len(shown)), [_stretch_label(stretches[number]) for number in shown])
    axes.tick_params(labeltop=True, labelbottom=False)
    axes.set(xlim=(-0.5, len(columns) - 0.5), ylim=(len(shown) - 0.5, -0.5))
    figure.legend(loc="lower center", ncols=len(_MARKS))
    caption = (
        "A pass needs every load to reach every part. A blank means that the check does not take that kind of load."
    )
    return Plot("Coverage", figure, caption)


def _columns(marks: dict[str, dict[int, str]]) -> list[tuple[str, dict[int, str]]]:
    """Loads that reach the same rows share a column: those of one family, or all of them where there are many."""
    for family in (lambda load: load.split(",")[0], lambda _: ""):
        groups = defaultdict(list)
        for load, rows in marks.items():
            groups[family(load), tuple(rows.items())].append(load)
        if len(groups) <= _MOST_COLUMNS:
            break
    columns = []
    for (name, _), (first, *others) in groups.items():
        title = shortened(name if others and name else first, 30)
        more = f" ({len(others) + 1} load cases)" if name else f" and {len(others)} more"
        columns.append((title + more if others else title, marks[first]))
    return sorted(columns, key=lambda column: "missed" not in column[1].values())[:_MOST_COLUMNS]


def _stretch_label(stretch: dict[str, Any]) -> str:
    span = f", {stretch['from']:g} to {stretch['to']:g} m" if stretch["to"] > stretch["from"] else ""
    return f"{stretch['check'].replace('_', '-')}: {stretch['part']}{span}"


def _along_height(result: Result, names: list[str], labels: dict[str, str]) -> Figure:
    figure, axes = panels(len(names), height=4.2, sharey=True)
    elevation = result.arrays["envelope_elevation"].values
    for panel, name in zip(axes, names, strict=True):
        data = result.arrays[f"envelope_{name}"]
        divisor, unit = display_unit(data.values, data.unit)
        panel.plot(data.values / divisor, elevation)
        if not unit:
            panel.axvline(1, color=REFERENCE, linestyle="--", linewidth=1)
            unchecked = {"where": np.isnan(data.values), "transform": panel.get_yaxis_transform()}
            panel.fill_betweenx(elevation, 0, 1, color=BAND, alpha=0.6, linewidth=0, **unchecked)
        panel.set(xlabel=label(labels.get(name, name), unit), ylim=elevation[[0, -1]])
        panel.set_xlim(0, 1.08 * max(np.nanmax(data.values) / divisor, not unit))
    axes[0].set_ylabel("elevation [m]")
    return figure


def _frequencies(result: Result) -> Plot:
    table, bands = result.tables["frequencies"], result.summary["rotor_bands"]
    margin = result.case.design.frequency_margin if result.case.design else 0.0
    figure, (axes,) = panels(height=2.2)
    figure.subplots_adjust(left=0.11)
    for name, (low, high) in bands.items():
        axes.axvspan(low * (1 - margin), high * (1 + margin), color=BAND, alpha=0.45, linewidth=0)
        axes.axvspan(low, high, color="#aab4be")
        axes.text((low + high) / 2, 1.03, name, ha="center", transform=axes.get_xaxis_transform())
    end = max(1.6 * max(high for _, high in bands.values()), 1.15 * table["frequency"].min())
    for plane, frequency, utilisation in zip(table["plane"], table["frequency"], table["utilisation"], strict=True):
        axes.plot(frequency, plane, "o", color=_STATUS_COLOURS["fail" if utilisation > 1 else "pass"])
        axes.annotate(f"{frequency:.3f}", (frequency, plane), (0, 6), textcoords="offset points", ha="center")
    axes.set(xlabel="frequency [Hz]", xlim=(0, end), ylim=(1.6, -0.8))
    return Plot("Bending frequencies and the rotor's bands", figure, "The lighter edges are the required clearance.")


def _spectrum(result: Result) -> Plot:
    table, (figure, (axes,)) = result.tables["spectrum"], panels(height=2.6)
    axes.plot(result.arrays["spectrum_periods"].values, result.arrays["target_spectrum"].values)
    for period, value, mode in zip(table["period"], table["acceleration"], table["mode"], strict=True):
        if mode:
            axes.plot(period, value, "o", color=REFERENCE)
            axes.annotate(f"mode {mode}", (period, value), (5, 5), textcoords="offset points")
    axes.set(xlabel="period [s]", ylabel="Sa [m/s²]", ylim=(0, 1.2 * table["acceleration"].max()))
    log_axis(axes)
    return Plot("Design spectrum", figure, "At 5% damping.")
