"""Figures of p-y springs, of a pile pushed sideways, and of a lifting footing."""

from collections.abc import Iterator

import numpy as np

from simcore.report.format import display_unit, label, with_unit
from simcore.report.plotting import BAND, COLOURS, REFERENCE, Plot, panels
from simcore.results.model import Result


def figures(result: Result) -> Iterator[Plot]:
    """The figures of a pile that yields or a footing that lifts. A study on linear springs has none."""
    if "pile" in result.tables and "p_y_curves" in result.tables:
        yield _pile_plot(result)
    if "loop_y" in result.arrays:
        yield _loop_plot(result)
    if "uplift" in result.tables and len(result.tables["uplift"]) > 1:
        yield _contact_plot(result)


def curves_plot(result: Result) -> Plot:
    table = result.tables["p_y_curves"]
    depths, (divisor, unit) = np.unique(table["depth"]), display_unit(table["p"], "N/m")
    figure, (curves, capacity) = panels(2)
    for depth in depths[np.unique(np.linspace(0, len(depths) - 1, 7).round().astype(int))]:
        y, p = (table[name][table["depth"] == depth] for name in ("y", "p"))
        y = y if p.any() else 0 * y
        far = 1.15 * table["y"][table["p"] > 0].max()
        curves.plot(np.append(y, far), np.append(p, p[-1]) / divisor, label=f"{depth:.3g} m")
    curves.set(xlabel="y [m]", ylabel=label("p", unit), xlim=(0, None))
    curves.legend(title="depth")
    capacity.plot([table["p"][table["depth"] == depth].max() / divisor for depth in depths], depths, color=REFERENCE)
    capacity.set(xlabel=label("capacity", unit), ylabel="depth [m]", xlim=(0, None), ylim=(depths[-1], 0))
    return Plot("p-y curves", figure, "First loading, per metre of pile. Unloading follows them at twice the scale.")


def _pile_plot(result: Result) -> Plot:
    table = result.tables["pile"]
    figure, (moment, deflection, used) = panels(3, height=4.0, sharey=True)
    depth, (divisor, unit), holds = table["depth"], display_unit(table["moment"], "N·m"), table["capacity"] > 0
    moment.plot(table["moment"] / divisor, depth, color=REFERENCE)
    moment.set(xlabel=label("peak moment", unit), ylabel="depth [m]", xlim=(0, None), ylim=(depth[-1], 0))
    deflection.plot(table["deflection"], depth, color=REFERENCE, label="through the soil")
    if not np.allclose(table["deflection"], table["displacement"]):
        deflection.plot(table["displacement"], depth, color=COLOURS[0], label="from bedrock")
        deflection.legend()
    deflection.set(xlabel="peak deflection [m]", xlim=(0, None))
    used.plot(100 * table["capacity_used"][holds], depth[holds], color=REFERENCE, label="mean")
    if result.reference["pile_moment"].values.size > 1:
        used.plot(100 * table["most_capacity_used"][holds], depth[holds], "--", color=COLOURS[1], label="most")
        used.legend()
    used.set(xlabel="soil capacity used [%]", xlim=(0, 102))
    return Plot("The pile in the soil", figure, "Peaks at different depths need not come at the same time.")


def _loop_plot(result: Result) -> Plot:
    depths, y, p = (result.arrays[f"loop_{name}"].values for name in ("depths", "y", "p"))
    curves, plane = result.tables["p_y_curves"], np.abs(y).max(axis=(0, 1), initial=0.0).argmax()
    figure, axes = panels(len(depths), height=3.2)
    for place, (panel, depth) in enumerate(zip(axes, depths, strict=True)):
        divisor, unit = display_unit(p[:, place, plane], "N/m")
        knots, backbone = (curves[name][curves["depth"] == depth] for name in ("y", "p"))
        reach = 1.1 * np.abs(y[:, place, plane]).max(initial=0.0) * np.linspace(-1, 1, 201)
        first_loading = np.sign(reach) * np.interp(np.abs(reach), knots, backbone)
        panel.plot(reach, first_loading / divisor, color=BAND, linewidth=3)
        panel.plot(y[:, place, plane], p[:, place, plane] / divisor, linewidth=0.5, rasterized=True)
        panel.set(title=f"{depth:.3g} m deep", xlabel="y [m]", ylabel=label("p", unit))
    way = f", in the {('fore-aft', 'side-to-side')[plane]} plane" if y.shape[-1] == 2 else ""
    return Plot("Hysteresis loops", figure, f"Of the first time history{way}. The grey line is first loading.")


def _contact_plot(result: Result) -> Plot:
    table = result.tables["uplift"]
    figure, (panel,) = panels(height=3.2)
    order, (divisor, unit) = np.argsort(table["footing_moment"]), display_unit(table["footing_moment"], "N·m")
    moments = table["footing_moment"][order] / divisor
    panel.plot(moments, table["static_contact_ratio"][order], label="static formula")
    panel.plot(moments, table["contact_ratio"][order], "o", color=REFERENCE, markersize=4, label="time histories")
    panel.set(xlabel=label("peak footing moment", unit), ylabel="least contact ratio", ylim=(0, 1.05))
    panel.legend()
    return Plot("Contact of the footing", figure)


def pushover_figures(result: Result) -> Iterator[Plot]:
    yield _load_plot(result)
    if len(result.tables["pile_profiles"]):
        yield _profile_plot(result)
    yield curves_plot(result)


def _load_plot(result: Result) -> Plot:
    path, asked, capacity = result.tables["load_deflection"], result.tables["pushover"], result.summary["capacity"]
    figure, axes = panels(2, sharey=True)
    divisor, unit = display_unit(path["load"], "N")
    for panel, name in zip(axes, ("seabed_displacement", "seabed_rotation"), strict=True):
        panel.plot(path[name], path["load"] / divisor, color=COLOURS[0])
        panel.plot(asked[name], asked["load"] / divisor, "o", color=REFERENCE, markersize=4)
        for sign in (sign for sign in (1, -1) if (sign * path["load"]).max() > 0.6 * capacity):
            panel.axhline(sign * capacity / divisor, color=COLOURS[1], linestyle="--", linewidth=1)
        panel.set_xlabel(label(name, path.units[name]))
    axes[0].set_ylabel(label("load", unit))
    caption = f"Dots are the listed loads. The soil's capacity, dashed if in view, is {with_unit(capacity, 'N')}."
    return Plot("Load against deflection", figure, caption)


def _profile_plot(result: Result) -> Plot:
    table = result.tables["pile_profiles"]
    figure, axes = panels(4, height=4.0, sharey=True)
    for panel, name in zip(axes, ("deflection", "moment", "p", "capacity_used"), strict=True):
        divisor, unit = display_unit(table[name], table.units[name])
        for number in np.unique(np.linspace(1, table["number"][-1], len(COLOURS) - 2).round()):
            rows = table["number"] == number
            title = f"{number:.0f}: {with_unit(table['load'][rows][0], 'N')}" if name == "deflection" else None
            panel.plot(table[name][rows] / divisor, table["depth"][rows], label=title)
        panel.set_xlabel(label(name, unit))
    axes[0].set(ylabel="depth [m]", ylim=(table["depth"].max(), 0))
    figure.legend(loc="upper center", ncols=6, borderaxespad=0.2)
    return Plot("The pile in the soil", figure, "Each line is one of the listed loads, by its number.")
