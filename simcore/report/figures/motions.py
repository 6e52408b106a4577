"""Figures of a record, of matched waves, and of the motion that gave the largest base moment."""

from collections.abc import Iterator

import numpy as np

from simcore.motion import Record
from simcore.report.format import display_unit, label, number
from simcore.report.plotting import BAND, COLOURS, REFERENCE, Plot, log_axis, panels, thinned
from simcore.results.model import Data, Result

_SERIES = {"ground_acceleration": REFERENCE, "base_moment": COLOURS[0]}


def record_figures(result: Result) -> Iterator[Plot]:
    yield motion_plot("Motion", Record("", result.summary["dt"], result.arrays["acceleration"].values))
    periods, sa, psa = (result.arrays[name].values for name in ("spectrum_periods", "sa", "psa"))
    omega = 2 * np.pi / periods
    figure, axes = panels(3, height=3.0)
    axes[0].plot(periods, sa, label="Sa")
    axes[0].plot(periods, psa, "--", label="pseudo-Sa")
    axes[0].legend()
    axes[1].plot(periods, psa / omega)
    axes[2].plot(periods, psa / omega**2)
    for panel, name in zip(axes, ("acceleration [m/s²]", "pseudo-velocity [m/s]", "displacement [m]"), strict=True):
        panel.set(xlabel="period [s]", ylabel=name, ylim=(0, None))
        log_axis(panel)
    yield Plot(f"Response spectra at {100 * result.summary['damping']:g}% damping", figure, key="response_spectra")


def motion_plot(title: str, record: Record) -> Plot:
    series = {
        "acceleration [m/s²]": record.acceleration,
        "velocity [m/s]": record.velocity(),
        "displacement [m]": record.displacement(),
    }
    figure, axes = panels(1, 3, height=1.7, sharex=True)
    figure.subplots_adjust(hspace=0.15)
    for panel, (name, values) in zip(axes, series.items(), strict=True):
        panel.plot(*thinned(record.time, values), linewidth=0.7)
        panel.set(ylabel=name, xlim=(0, record.duration))
    axes[-1].set_xlabel("time [s]")
    return Plot(title, figure)


def waves_figures(result: Result) -> Iterator[Plot]:
    yield spectra_plot(result)
    first = result.arrays["acceleration"].values[0, : result.arrays["samples"].values[0]]
    yield motion_plot("The first wave", Record("", result.summary["dt"], first))


def spectra_plot(result: Result) -> Plot:
    periods, target, spectra = (
        result.arrays[n].values for n in ("spectrum_periods", "target_spectrum", "wave_spectra")
    )
    figure, (spectrum, ratio) = panels(2, height=3.3)
    for panel, scale in ((spectrum, 1.0), (ratio, target)):
        scaled = spectra / scale
        panel.fill_between(periods, scaled.min(axis=0), scaled.max(axis=0), color=BAND, label="all waves")
        panel.plot(periods, scaled[0], color=COLOURS[0], linewidth=0.8, label="first wave")
        panel.plot(periods, scaled.mean(axis=0), color=REFERENCE, label="mean")
        panel.set_xlabel("period [s]")
        log_axis(panel)
    spectrum.plot(periods, target, "--", color=COLOURS[1], label="target")
    spectrum.set(ylabel="Sa [m/s²]", ylim=(0, None))
    spectrum.legend(loc="upper right")
    ratio.plot([0.05, 5, np.nan, 0.05, 5], [0.85, 0.85, np.nan, 1.2, 1.2], "--", color=COLOURS[1])
    ratio.set_ylabel("achieved / target")
    return Plot("Wave spectra against the target", figure, "At 5% damping. The dashed limits apply on 0.05–5 s.")


def history_figures(result: Result) -> Iterator[Plot]:
    """Of any result that has the example arrays. Each plane has its own panels, so that neither hides the other."""
    arrays, motion = _example_of_version_1(result) or (result.arrays, result.summary.get("example_motion"))
    if any(f"example_{name}" not in arrays for name in ("time", *_SERIES)):
        return
    time = arrays["example_time"].values
    series = {name: np.atleast_2d(arrays[f"example_{name}"].values) for name in _SERIES}
    count = max(map(len, series.values()))
    figure, axes = panels(count, len(series), height=2.0, sharex=True, sharey="row")
    figure.subplots_adjust(hspace=0.15)
    for row, (name, planes) in enumerate(series.items()):
        divisor, unit = display_unit(planes, arrays[f"example_{name}"].unit)
        axes[row * count].set_ylabel(label(name, unit).replace(" [", "\n["))
        for panel, values in zip(axes[row * count :], planes / divisor, strict=False):
            kept = np.isfinite(values)
            panel.plot(*thinned(time[kept], values[kept], 1200 // count), color=_SERIES[name], linewidth=0.6)
    moments, peaks = series["base_moment"], []
    divisor, unit = display_unit(moments, arrays["example_base_moment"].unit)
    for top, bottom, plane, values in zip(axes, axes[count:], _plane_names(result, count), moments, strict=False):
        at = int(np.argmax(np.nan_to_num(np.abs(values))))
        bottom.plot(time[at], values[at] / divisor, "o", color=COLOURS[1], fillstyle="none")
        bottom.set(xlabel="time [s]", xlim=(time[0], time[-1]))
        top.set_title(plane)
        peak = f"{number(abs(values[at]) / divisor)} {unit} at {number(time[at])} s"
        peaks.append(f"{peak} ({plane})" if count > 1 else peak)
    motion = f"Motion: {motion}. " if motion else ""
    yield Plot(
        "The motion with the largest base moment",
        figure,
        f"{source_note(result)}{motion}The largest value drawn is ringed: {' and '.join(peaks)}.",
        key="time_history",
    )


def _example_of_version_1(result: Result) -> tuple[dict[str, Data], str] | None:
    """A file of format version 1 has no example arrays, but may hold every motion's histories at their own steps."""
    planes = ("",) if "history_base_moment" in result.arrays else ("_fore_aft", "_side_to_side")
    if "example_time" in result.arrays or f"history_ground_acceleration{planes[0]}" not in result.arrays:
        return None
    worst, arrays = int(np.argmax(result.reference["base_moment"].values)), {}
    for name in _SERIES:
        histories = [result.arrays[f"history_{name}{plane}"] for plane in planes]
        arrays[f"example_{name}"] = Data(np.array([data.values[worst] for data in histories]), histories[0].unit)
    samples = int(np.isfinite(arrays["example_base_moment"].values[0]).sum())
    for name, data in arrays.items():
        padded = np.pad(data.values, ((0, 0), (0, samples)), constant_values=np.nan)
        arrays[name] = Data(padded[:, :samples], data.unit)
    arrays["example_time"] = Data(np.arange(samples) * result.arrays["history_dt"].values[worst], "s")
    return arrays, result.summary["motions"][worst]


def source_note(result: Result) -> str:
    """A design shows a history of one of its load cases."""
    name = result.summary.get("history_of")
    return f"Unfactored, under “{name}”, the simulated load case with the largest moment. " if name else ""


def _plane_names(result: Result, count: int) -> list[str]:
    if count == 2:
        return ["fore-aft", "side-to-side"]
    is_known = count == 1 and result.modes is not None and result.modes.other_plane is None
    return [result.modes.direction] if is_known and result.modes else [""] * count
