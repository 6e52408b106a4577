from collections.abc import Iterator

import numpy as np

from simcore.motion import Record
from simcore.report.plotting import Plot, log_axis, panels, thinned
from simcore.results.model import Result


def figures(result: Result) -> Iterator[Plot]:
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
