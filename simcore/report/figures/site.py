from collections.abc import Iterator

import numpy as np

from simcore.report.plotting import BAND, COLOURS, REFERENCE, Plot, log_axis, panels, thinned
from simcore.results.model import Result

_START = "#999999"


def figures(result: Result) -> Iterator[Plot]:
    yield soil_plot(result)
    yield _amplification_plot(result)
    yield _history_plot(result)


def soil_plot(result: Result) -> Plot:
    table, strains = result.tables["site"], 100 * result.arrays["site_strains"].values
    depth = np.repeat(result.arrays["site_boundaries"].values, 2)[1:-1]
    figure, axes = panels(4, height=4.0, sharey=True)
    if len(strains) > 1:
        ends = (np.repeat(values, 2) for values in (strains.min(axis=0), strains.max(axis=0)))
        axes[0].fill_betweenx(depth, *ends, color=BAND, linewidth=0, label="all motions")
    axes[3].plot(np.repeat(table["small_strain_vs"], 2), depth, color=_START, label="small strain")
    shown = (
        (100 * table["max_strain"], "peak shear strain [%]"),
        (table["modulus_ratio"], "modulus ratio G/G0"),
        (100 * table["damping"], "damping [%]"),
        (table["vs"], "Vs [m/s]"),
    )
    for panel, (values, title) in zip(axes, shown, strict=True):
        panel.plot(np.repeat(values, 2), depth, color=COLOURS[0], label="as shaken" if panel is axes[3] else None)
        panel.set(xlabel=title, xlim=(0, 1.12 * panel.dataLim.x1 or None))  # the last tick clears the next panel's
    if strains.max() > 0.8:
        axes[0].set_xlim(0, 1.12 * max(strains.max(), 1.0))
        axes[0].axvline(1.0, color=COLOURS[1], linestyle="--", label="limit of the method")
    axes[1].set_xlim(0, 1.05)
    axes[0].set(ylabel="depth [m]", ylim=(depth[-1], 0))
    figure.legend(loc="upper center", ncols=4, borderaxespad=0.2)
    return Plot("Strain and soil properties", figure, "At the mean peak strain." if len(strains) > 1 else "")


def _amplification_plot(result: Result) -> Plot:
    figure, (gain, spectra) = panels(2, height=3.2)
    frequencies = result.arrays["site_frequencies"].values
    small_strain, strain_compatible = result.arrays["site_amplification"].values
    gain.plot(frequencies, small_strain, color=_START, label="small strain")
    gain.plot(frequencies, strain_compatible, color=COLOURS[0], label="as shaken")
    gain.set(xlabel="frequency [Hz]", ylabel="surface / input motion", ylim=(0, None))
    table = result.tables["spectra"]
    spectra.plot(table["period"], table["input"], color=REFERENCE, label="input at bedrock")
    spectra.plot(table["period"], table["surface"], color=COLOURS[0], label="surface")
    spectra.set(xlabel="period [s]", ylabel="Sa at 5% damping [m/s²]", ylim=(0, None))
    for panel in (gain, spectra):
        log_axis(panel)
        panel.legend()
    return Plot("Amplification", figure)


def _history_plot(result: Result) -> Plot:
    figure, axes = panels(1, 2, height=1.8, sharex=True, sharey=True)
    figure.subplots_adjust(hspace=0.15)
    for panel, name, colour in zip(axes, ("surface", "input"), (COLOURS[0], REFERENCE), strict=True):
        values = result.arrays[f"{name}_acceleration"].values[0]
        panel.plot(*thinned(result.arrays["time"].values, values), color=colour, linewidth=0.6)
        panel.set_ylabel(f"{name} [m/s²]")
    axes[-1].set_xlabel("time [s]")
    return Plot("Acceleration", figure, f"Motion: {result.summary['motions'][0]}.")
