"""Figures of the operate study."""

from collections.abc import Iterator
from typing import cast

import numpy as np

from simcore.arrays import Array
from simcore.report.figures import yielding
from simcore.report.figures.wind import draw_equivalent_loads, moments_plot
from simcore.report.format import display_unit
from simcore.report.plotting import BAND, COLOURS, REFERENCE, Plot, log_axis, panels, thinned
from simcore.results.model import Result
from simcore.results.summaries import OperateSummary

_ROTOR = {"hub_wind": "hub wind", "rpm": "rotor speed", "pitch": "pitch", "power": "power"}
_LOADS = {
    "base_moment_fore_aft": "base, fore-aft",
    "base_moment_side_to_side": "base, side to side",
    "torsion": "torsion",
    "blade_flap_moment": "blade root, flap",
}
_HIGHEST_FREQUENCY = 4.0  # Hz
_SEGMENT = 150.0  # s, over which a spectrum is estimated


def _summary(result: Result) -> OperateSummary:
    return cast(OperateSummary, result.summary)


def figures(result: Result) -> Iterator[Plot]:
    yield _histories(result, _ROTOR, "Wind, speed, pitch and power", COLOURS[0])
    yield _histories(result, _LOADS, "Loads in time", REFERENCE)
    yield _spectra(result)
    if result.reference["base_moment"].values.size > 1:
        yield _peaks(result)
    yield _envelopes(result)
    if "steady_curves" in result.tables:
        yield _steady_curves(result)
    yield from yielding.figures(result)


def _scaled(result: Result, name: str) -> tuple[Array, str]:
    data = result.arrays[f"run_{name}"]
    divisor, unit = display_unit(data.values, data.unit)
    return data.values / divisor, unit


def _histories(result: Result, names: dict[str, str], title: str, colour: str) -> Plot:
    figure, axes = panels(1, len(names), height=1.7, sharex=True)
    figure.subplots_adjust(hspace=0.18, left=0.1)
    time, events = result.arrays["time"].values, result.case.operation.event_times if result.case.operation else {}
    for panel, (name, label) in zip(axes, names.items(), strict=True):
        values, unit = _scaled(result, name)
        panel.plot(*thinned(time, values), color=colour, linewidth=0.9)
        if np.ptp(values) < 0.02 * (middle := np.abs(values).max()):  # or a ripple would fill the panel
            panel.set_ylim(values.mean() - 0.02 * middle, values.mean() + 0.02 * middle)
        for start in events.values():
            panel.axvline(start, color=COLOURS[1], linestyle=":")
        panel.set(ylabel=f"{label}\n[{unit}]")
    axes[-1].set(xlabel="time [s]")
    return Plot(title, figure, "The first run. Dotted lines mark its events." if events else "The first run.")


def _stops(result: Result) -> bool:
    return result.case.operation is not None and bool(result.case.operation.stop or result.case.operation.grid_loss)


def _density(values: Array, dt: float) -> tuple[Array, Array]:
    """One-sided, by Welch's method. Importing scipy.signal for it would add half a second to a report."""
    size = min(len(values), round(_SEGMENT / dt))
    segments, window = np.lib.stride_tricks.sliding_window_view(values, size)[:: max(size // 2, 1)], np.hanning(size)
    power = np.abs(np.fft.rfft((segments - segments.mean(axis=1, keepdims=True)) * window)) ** 2
    return np.fft.rfftfreq(size, dt)[1:], 2 * dt * power.mean(axis=0)[1:] / (window @ window)


def _spectra(result: Result) -> Plot:
    varying = {name: label for name, label in (_ROTOR | _LOADS).items() if np.ptp(result.arrays[f"run_{name}"].values)}
    summary, (figure, axes) = _summary(result), panels(2, max((len(varying) + 1) // 2, 1), height=2.3)
    turn = abs(result.arrays["run_rpm"].values[0] if _stops(result) else summary["mean_rpm"]) / 60
    blades = result.case.turbine.rotor.blades if result.case.turbine and result.case.turbine.rotor else 3
    marks = {"1P": turn, f"{blades}P": blades * turn, "tower": summary["first_frequency"]}
    for panel in axes[len(varying) :]:
        panel.remove()
    for panel, (name, label) in zip(axes, varying.items(), strict=False):
        values, unit = _scaled(result, name)
        frequencies, density = _density(values.astype(float), summary["sample_step"])
        shown, top = frequencies <= max(_HIGHEST_FREQUENCY, 2 * max(marks.values())), max(3 * density.max(), 1e-9)
        panel.plot(frequencies[shown], np.maximum(density[shown], 1e-9 * top), color=REFERENCE, linewidth=0.9)
        for (mark, frequency), colour, style in zip(marks.items(), COLOURS, ("--", "--", ":"), strict=False):
            if frequency > frequencies[0]:
                panel.axvline(
                    frequency, color=colour, linestyle=style, linewidth=1, label=f"{mark}, {frequency:.3g} Hz"
                )
        panel.set(title=label, ylabel=f"({unit})²/Hz", yscale="log", ylim=(1e-7 * top, top))
        panel.yaxis.set_major_formatter("{x:g}")
        panel.yaxis.get_major_locator().set_params(numticks=4)
        log_axis(panel)
        panel.minorticks_off()
    for panel in axes[: len(varying)][-2:]:
        panel.set_xlabel("frequency [Hz]")
    if axes[0].get_legend_handles_labels()[0]:
        axes[0].legend()
    speed = "first" if _stops(result) else "mean"
    return Plot(
        "Spectra", figure, f"Of the first run. 1P is the rotor's {speed} speed, and {blades}P the blades' passing."
    )


def _peaks(result: Result) -> Plot:
    titles = {"base_moment_fore_aft": "peak fore-aft base moment", "base_moment_del": "its damage-equivalent range"}
    return moments_plot(result, titles, "run")


def _envelopes(result: Result) -> Plot:
    figure, (*peaks, fatigue) = panels(3, height=4.2, sharey=True)
    heights = result.tables["heights"]
    for panel, name in zip(peaks, ("shear", "moment"), strict=True):
        divisor, unit = display_unit(heights[name].max(), heights.units[name])
        low, high = np.quantile(result.arrays[f"peak_{name}"].values, (0.0, 1.0), axis=0) / divisor
        panel.fill_betweenx(heights["elevation"], low, high, color=BAND)
        panel.plot(heights[name] / divisor, heights["elevation"], color=REFERENCE)
        panel.set(xlabel=f"peak {name} [{unit}]", xlim=(0, None))
    draw_equivalent_loads(fatigue, result.tables["equivalent_loads"])
    peaks[0].set_ylabel("elevation [m]")
    return Plot("Envelopes along the height", figure, "The grey band holds all the runs.")


def _steady_curves(result: Result) -> Plot:
    (figure, axes), curves, runs = panels(2, 2, height=2.6), result.tables["steady_curves"], result.tables["runs"]
    shown = (
        ("power", "power", "W"),
        ("thrust", "thrust", "N"),
        ("rpm", "mean_rpm", "rpm"),
        ("pitch_degrees", "mean_pitch", "°"),
    )
    for panel, (name, mean, si) in zip(axes, shown, strict=True):
        divisor, unit = display_unit(curves[name], si)
        panel.plot(curves["wind_speed"], curves[name] / divisor, color=REFERENCE, label="steady")
        if not _stops(result):
            panel.plot(
                runs["mean_wind"], runs[mean] / divisor, "o", color=COLOURS[1], markersize=4, label="mean of a run"
            )
        panel.set(xlabel="wind speed [m/s]", ylabel=f"{_ROTOR.get(name.removesuffix('_degrees'), name)} [{unit}]")
    axes[0].legend()
    return Plot("Steady curves", figure, "Turbulence and shear round off the corner at the rated wind.")
