"""The time history of the motion that gave the largest base moment."""

from collections.abc import Iterator

import numpy as np

from simcore.report.format import display_unit, label, number
from simcore.report.plotting import COLOURS, REFERENCE, Plot, panels, thinned
from simcore.results.model import Result

_SERIES = {"ground_acceleration": REFERENCE, "base_moment": COLOURS[0]}


def figures(result: Result) -> Iterator[Plot]:
    """Of any result that has the example arrays. Each plane has its own panels, so that neither hides the other."""
    if any(f"example_{name}" not in result.arrays for name in ("time", *_SERIES)):
        return
    time = result.arrays["example_time"].values
    series = {name: np.atleast_2d(result.arrays[f"example_{name}"].values) for name in _SERIES}
    count = max(map(len, series.values()))
    figure, axes = panels(count, len(series), height=2.0, sharex=True, sharey="row")
    figure.subplots_adjust(hspace=0.15)
    for row, (name, planes) in enumerate(series.items()):
        divisor, unit = display_unit(planes, result.arrays[f"example_{name}"].unit)
        axes[row * count].set_ylabel(label(name, unit).replace(" [", "\n["))
        for panel, values in zip(axes[row * count :], planes / divisor, strict=False):
            kept = np.isfinite(values)
            panel.plot(*thinned(time[kept], values[kept], 1200 // count), color=_SERIES[name], linewidth=0.6)
    moments, peaks = series["base_moment"], []
    divisor, unit = display_unit(moments, result.arrays["example_base_moment"].unit)
    for top, bottom, plane, values in zip(axes, axes[count:], _plane_names(result, count), moments, strict=False):
        at = int(np.argmax(np.nan_to_num(np.abs(values))))
        bottom.plot(time[at], values[at] / divisor, "o", color=COLOURS[1], fillstyle="none")
        bottom.set(xlabel="time [s]", xlim=(time[0], time[-1]))
        top.set_title(plane)
        peaks.append(
            f"{number(abs(values[at]) / divisor)} {unit} at {number(time[at])} s" + f" ({plane})" * (count > 1)
        )
    motion = f"Motion: {name}. " if (name := result.summary.get("example_motion", "")) else ""
    yield Plot(
        "The motion with the largest base moment",
        figure,
        f"{source_note(result)}{motion}The largest value drawn is ringed: {' and '.join(peaks)}.",
        key="time_history",
    )


def source_note(result: Result) -> str:
    """A design shows a history of one of its load cases."""
    name = result.summary.get("history_of")
    return f"Unfactored, under “{name}”, the simulated load case with the largest moment. " if name else ""


def _plane_names(result: Result, count: int) -> list[str]:
    if count == 2:
        return ["fore-aft", "side-to-side"]
    is_known = count == 1 and result.modes is not None and result.modes.other_plane is None
    return [result.modes.direction] if is_known and result.modes else [""] * count
