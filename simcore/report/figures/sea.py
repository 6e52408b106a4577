"""Figures of the sea study."""

from collections.abc import Iterator
from typing import Any, cast

import numpy as np

from simcore.arrays import Array
from simcore.report.figures import yielding
from simcore.report.figures.motions import source_note
from simcore.report.figures.wind import draw_equivalent_loads, moments_plot
from simcore.report.format import display_unit
from simcore.report.plotting import BAND, COLOURS, REFERENCE, Plot, log_axis, panels, thinned
from simcore.results.model import Result
from simcore.results.summaries import SeaSummary

_SHOWN = 600.0  # s of a history
_WATER = "#e3f0f8"


def _summary(result: Result) -> SeaSummary:
    return cast(SeaSummary, result.summary)


def figures(result: Result) -> Iterator[Plot]:
    yield from (_peaks(result), history_plot(result), _spectra(result), _envelopes(result))
    yield from yielding.figures(result)
    if "fatigue" in result.tables:
        yield _damage(result)


def _peaks(result: Result) -> Plot:
    titles = {"seabed_moment": "peak seabed moment", "seabed_moment_del": "damage-equivalent seabed moment"}
    return moments_plot(result, titles, "record")


def history_plot(result: Result) -> Plot:
    surface, moments = result.arrays["surface"].values, result.arrays["seabed_moment"].values
    time = _summary(result)["sample_step"] * np.arange(1, len(surface) + 1)
    start = np.clip(time[np.linalg.norm(moments, axis=1).argmax()] - _SHOWN / 2, 0, max(time[-1] - _SHOWN, 0))
    shown, (divisor, unit) = (time >= start) & (time <= start + _SHOWN), display_unit(np.abs(moments).max(), "N·m")
    figure, (sea, load) = panels(1, 2, height=2.4, sharex=True)
    figure.subplots_adjust(hspace=0.15)
    sea.plot(*thinned(time[shown], surface[shown]), color=COLOURS[0], linewidth=0.9)
    for values, colour, label in zip(moments.T, (REFERENCE, COLOURS[1]), ("along the waves", "across"), strict=False):
        load.plot(*thinned(time[shown], values[shown] / divisor), color=colour, linewidth=0.9, label=label)
    sea.set(ylabel="surface [m]")
    load.set(xlabel="time [s]", ylabel=f"seabed moment [{unit}]")
    load.legend()
    return Plot(
        "The sea and the seabed moment",
        figure,
        f"{source_note(result)}The first record, up to ten minutes around its peak.",
    )


def _smoothed(spectrum: Array, points: int = 600) -> Array:
    size = max(len(spectrum) // points, 1)
    return spectrum[: len(spectrum) // size * size].reshape(-1, size, 2).mean(axis=1)


def _spectra(result: Result) -> Plot:
    figure, (waves, moment) = panels(2)
    simulated, predicted = (_smoothed(result.arrays[f"{name}_spectrum"].values) for name in ("moment", "formula"))
    frequencies, density = result.arrays["wave_spectrum"].values.T
    first = _summary(result)["first_frequency"]
    divisor, unit = display_unit(result.reference["seabed_moment"].value, "N·m")
    if _summary(result)["sea"]["gamma"] is None:  # a sea of given components
        waves.vlines(frequencies, 0, density, color=COLOURS[0])
        styles = "o", "x"
    else:
        waves.plot(*_smoothed(result.arrays["wave_spectrum"].values).T, color=COLOURS[0])
        styles = "-", "--"
    moment.plot(*(simulated / (1, divisor**2)).T, styles[0], color=REFERENCE, lw=0.9, ms=3, label="simulated")
    moment.plot(*(predicted / (1, divisor**2)).T, styles[1], color=COLOURS[1], label="spectral, waves alone")
    if top := 3 * simulated[:, 1].max() / divisor**2:
        moment.set(yscale="log", ylim=(1e-6 * top, top))
        moment.yaxis.set_major_formatter("{x:g}")
        moment.minorticks_off()
    for panel in (waves, moment):
        panel.axvline(first, color=COLOURS[2], linestyle=":", label=f"first mode, {first:.3g} Hz")
        panel.set(xlabel="frequency [Hz]", xlim=(0, 1.25 * max(frequencies.max(), min(first, 2.0))))
        panel.legend()
    waves.set(title="Surface", ylabel="m²/Hz", ylim=(0, None))
    moment.set(title="Seabed moment along the waves", ylabel=f"({unit})²/Hz")
    return Plot("Spectra against the first frequency", figure, "The simulated one is the mean of up to four records.")


def _mark_water(panel: Any, result: Result) -> None:
    panel.axhspan(0, _summary(result)["sea"]["water_depth"], color=_WATER, zorder=0)


def _envelopes(result: Result) -> Plot:
    figure, (*peaks, fatigue) = panels(3, height=4.2, sharey=True)
    heights = result.tables["heights"]
    elevation = heights["elevation"]
    for panel, name in zip(peaks, ("shear", "moment"), strict=True):
        divisor, unit = display_unit(heights[name].max(), heights.units[name])
        low, high = np.quantile(result.arrays[f"peak_{name}"].values, (0.05, 0.95), axis=0) / divisor
        panel.fill_betweenx(elevation, low, high, color=BAND)
        panel.plot(heights[name] / divisor, elevation, color=REFERENCE)
        panel.set(xlabel=f"peak {name} [{unit}]")
    draw_equivalent_loads(fatigue, result.tables["equivalent_loads"])
    for panel in (*peaks, fatigue):
        _mark_water(panel, result)
        panel.set_xlim(left=0)
    peaks[0].set_ylabel("elevation [m]")
    return Plot(
        "Envelopes along the height", figure, "The grey band holds 90% of the records; the blue one is the water."
    )


def _damage(result: Result) -> Plot:
    figure, (along, states) = panels(2, height=4.2)
    fatigue, table, worst = result.tables["fatigue"], result.tables["sea_states"], _summary(result)["fatigue"]
    along.plot(np.maximum(fatigue["damage"], 1e-30), fatigue["elevation"], color=REFERENCE)
    along.axvline(1, color=COLOURS[1], linestyle="--")
    along.set(xlabel=f"damage in {worst['design_life']:g} years", ylabel="elevation [m]")
    along.set_xlim(min(max(worst["damage"], 1e-12), 1) / 1000, 2 * max(worst["damage"], 1))
    log_axis(along)
    _mark_water(along, result)
    place = table["peak_period"], table["significant_height"]
    states.scatter(*place, s=1500 * table["damage_share"], color=COLOURS[1], alpha=0.6)
    states.scatter(*place, s=1500 * table["probability"], facecolors="none", edgecolors=REFERENCE, linewidths=0.7)
    states.axvline(1 / _summary(result)["first_frequency"], color=COLOURS[2], linestyle=":")
    states.set(xlabel="peak period [s]", ylabel="significant height [m]")
    states.margins(0.15)
    caption = "Rings show each state's share of the time, and discs that of the damage. The line is the first period."
    return Plot("Fatigue damage", figure, caption)
