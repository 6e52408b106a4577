"""Figures of site response, and of a foundation's springs."""

from collections.abc import Iterator
from typing import cast

import numpy as np

from simcore.report.figures.yielding import curves_plot
from simcore.report.format import display_unit, label
from simcore.report.plotting import BAND, COLOURS, REFERENCE, Plot, log_axis, panels, thinned
from simcore.results.model import Result
from simcore.results.summaries import SeismicSummary, SiteSummary

_START = "#999999"
_KINDS = {"a": "horizontal", "b": "shear", "r": "rotational"}
_OTHER_TABLES = {"springs_thin_layer": "thin layers, all springs", "springs_francis": "francis"}


def site_figures(result: Result) -> Iterator[Plot]:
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
    return Plot("Acceleration", figure, f"Motion: {cast(SiteSummary, result.summary)['motions'][0]}.")


def springs_figures(result: Result) -> Iterator[Plot]:
    if "p_y_curves" in result.tables:
        yield curves_plot(result)
    if "head_impedance" in result.tables:
        yield _depth_plot(result)
        yield _node_plot(result)
        yield _head_plot(result)
    if "site" in result.tables:
        yield soil_plot(result)


def _depth_plot(result: Result) -> Plot:
    tables = {result.summary["model"]: result.tables["springs"]}
    tables |= {title: result.tables[name] for name, title in _OTHER_TABLES.items() if name in result.tables}
    kinds = [kind for kind in _KINDS if any(f"k{kind}" in table.columns for table in tables.values())]
    figure, axes = panels(2 * len(kinds), height=4.0, sharey=True)
    for panel, name in zip(axes, (f"{part}{kind}" for kind in kinds for part in "kc"), strict=True):
        holders = [(index, *item) for index, item in enumerate(tables.items()) if name in item[1].columns]
        divisor, unit = display_unit([table[name] for *_, table in holders], result.tables["springs"].units[name])
        for index, title, table in holders:
            rows = slice(-1 if name[1] == "b" else None)
            style = {"color": COLOURS[index], "zorder": 5 - index, "label": title if name == "ka" else None}
            panel.plot(table[name][rows] / divisor, table["depth"][rows], ".-", markersize=4, linewidth=1, **style)
        panel.set(xlabel=label(name, unit), xlim=(0, None))
    axes[0].set_ylabel("depth [m]")
    axes[0].invert_yaxis()
    figure.legend(loc="upper center", ncols=4, borderaxespad=0.2)
    caption = "Per node, so the ends take half a layer. Thin layers add the soil under the tip to the last node."
    return Plot("Springs (k) and dashpots (c) against depth", figure, caption)


def _node_plot(result: Result) -> Plot:
    frequencies, depths = result.arrays["impedance_frequencies"].values, result.tables["springs"]["depth"]
    shown, nodes = frequencies <= 10 + 1e-9, np.unique(np.linspace(0, len(depths) - 1, 6).round().astype(int)[:-1])
    figure, axes = panels(2, height=3.2)
    real, imaginary = (result.arrays[f"impedance_a_{part}"].values[shown][:, nodes] for part in ("real", "imag"))
    for panel, values, name in zip(axes, (real, imaginary), ("real", "imaginary"), strict=True):
        divisor, unit = display_unit(values, "N/m")
        panel.plot(frequencies[shown], values / divisor, label=[f"{depth:.3g} m" for depth in depths[nodes]])
        panel.set(xlabel="frequency [Hz]", ylabel=label(f"{name} part", unit))
    axes[1].legend(title="depth")
    return Plot("Horizontal impedance of single nodes", figure)


def _head_plot(result: Result) -> Plot:
    table = result.tables["head_impedance"]
    shown = table["frequency"] <= 10 + 1e-9
    figure, axes = panels(3, height=3.0)
    for panel, term in zip(axes, ("sway", "coupling", "rocking"), strict=True):
        divisor, unit = display_unit(table[f"{term}_real"], table.units[f"{term}_real"])
        for suffix, model, colour in (("", "springs", COLOURS[0]), ("_3d", "3D thin layers", REFERENCE)):
            for part, style in (("real", "-"), ("imag", "--")):
                if (name := f"{term}_{part}{suffix}") in table.columns:
                    values, title = table[name][shown] / divisor, f"{model}, {part}" if term == "sway" else None
                    panel.plot(table["frequency"][shown], values, style, color=colour, label=title)
        panel.set(xlabel="frequency [Hz]", ylabel=label(term, unit))
    figure.legend(loc="upper center", ncols=4, borderaxespad=0.2)
    return Plot("Impedance of the pile at the seabed", figure)


def comparison_plot(result: Result) -> Plot:
    """The mean envelopes of a seismic study that compared the spring models."""
    elevation = result.tables["profile_moment"]["elevation"]
    models = cast(SeismicSummary, result.summary)["spring_models"]
    figure, axes = panels(2, height=4.6, sharey=True)
    for panel, name in zip(axes, ("moment", "shear"), strict=True):
        divisor, unit = display_unit(result.arrays[f"profile_{name}"].values, result.arrays[f"profile_{name}"].unit)
        for index, model in enumerate(models):
            is_reference = index == len(models) - 1
            panel.plot(
                result.arrays[f"compared_{name}_{model}"].values / divisor,
                elevation,
                "--" if "+" in model else "-",
                color=REFERENCE if is_reference else COLOURS[index],
                linewidth=2.2 if is_reference else 1.2,
                label=model,
            )
        panel.axhline(0.0, color=COLOURS[7], linewidth=0.8)
        panel.set(xlabel=label(f"mean peak {name}", unit), xlim=(0, None), ylim=(elevation[0], elevation[-1]))
    axes[0].set_ylabel("elevation [m]")
    axes[1].legend(loc="upper right")
    return Plot("The spring models on the same motions", figure, "The seabed is at elevation 0.")
