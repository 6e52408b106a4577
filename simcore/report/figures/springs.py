from collections.abc import Iterator

import numpy as np

from simcore.report.figures.site import soil_plot
from simcore.report.figures.yielding import curves_plot
from simcore.report.format import display_unit, label
from simcore.report.plotting import COLOURS, REFERENCE, Plot, panels
from simcore.results.model import Result

_KINDS = {"a": "horizontal", "b": "shear", "r": "rotational"}
_OTHER_TABLES = {"springs_thin_layer": "thin layers, all springs", "springs_francis": "francis"}


def figures(result: Result) -> Iterator[Plot]:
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
    figure, axes = panels(2, height=4.6, sharey=True)
    for panel, name in zip(axes, ("moment", "shear"), strict=True):
        divisor, unit = display_unit(result.arrays[f"profile_{name}"].values, result.arrays[f"profile_{name}"].unit)
        for index, model in enumerate(result.summary["spring_models"]):
            is_reference = index == len(result.summary["spring_models"]) - 1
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
