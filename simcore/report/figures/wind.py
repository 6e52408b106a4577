"""Figures of the storm study. The sea and operate studies share some of them."""

from collections.abc import Iterator
from itertools import cycle
from typing import Any, cast

import numpy as np

from simcore.report.figures import yielding
from simcore.report.figures.motions import source_note
from simcore.report.format import display_unit
from simcore.report.plotting import BAND, COLOURS, REFERENCE, Plot, log_axis, panels
from simcore.results.model import Result, Table
from simcore.results.summaries import WindSummary

_COMPARED = ("gaussian", "non-gaussian", "gust-table", "building-law")
_STYLES = {
    "rainflow": (REFERENCE, "-"),
    "across": ("#8894a0", "-"),
    "narrow-band": (COLOURS[0], "--"),
    "dirlik": (COLOURS[1], ":"),
}


def _summary(result: Result) -> WindSummary:
    return cast(WindSummary, result.summary)


def figures(result: Result) -> Iterator[Plot]:
    conditions = result.tables["conditions"]
    if result.reference:
        yield _peaks(result)
    yield from yielding.figures(result)
    if len(set(conditions["yaw_degrees"])) > 1:
        yield _against_yaw(result, conditions)
    if "vibration_heights" in result.tables:
        yield _vibration_heights(result)
    if result.reference:
        if len(set(conditions["terrain"])) > 1:
            yield _against_terrain(result, conditions)
        if "formula_by_yaw" in result.tables or "formulas_by_terrain" in result.tables:
            yield _outlook(result)
        yield _gust_factors(result)
        yield _heights(result)
        if "stresses" in result.tables:
            yield _stresses(result.tables["stresses"])
        if "equivalent_loads" in result.tables:
            yield _equivalent_loads(result.tables["equivalent_loads"])
        yield from (history_plot(result), _orbit(result), _spectra(result))


def _equivalent_loads(table: Table) -> Plot:
    figure, (panel,) = panels(1, height=3.6)
    draw_equivalent_loads(panel, table)
    panel.set_ylabel("elevation [m]")
    return Plot("Damage-equivalent moments", figure, "The formulas are for the moment along the wind.")


def _stresses(table: Table) -> Plot:
    names = [name for name in table.columns if name != "elevation"]
    figure, axes = panels(len(names), sharey=True)
    for panel, name in zip(axes, names, strict=True):
        divisor, unit = display_unit(np.nan_to_num(table[name]), table.units[name])
        panel.plot(table[name] / divisor, table["elevation"], color=REFERENCE)
        panel.set(xlabel=f"{name.replace('_', ' ')} [{unit}]", xlim=(0, None))
    axes[0].set_ylabel("elevation [m]")
    return Plot(table.title, figure, table.note)


def _scale(result: Result) -> tuple[float, str]:
    known = result.reference or result.formulas.get("random-vibration")
    return display_unit(known["base_moment"].value if known else 1e6, "N·m")


def _peaks(result: Result) -> Plot:
    (divisor, unit), (figure, axes) = _scale(result), panels(2)
    titles = {"base_moment": "Along the wind", "resultant_moment": "Resultant"}
    for panel, (name, title) in zip(axes, titles.items(), strict=True):
        draw_records(panel, result, name, divisor)
        panel.set(title=title, xlabel=f"peak base moment [{unit}]")
    axes[0].set_ylabel("share of records below")
    return Plot("Peaks against the formulas", figure, "Each dot is one record's largest base moment.")


def moments_plot(result: Result, titles: dict[str, str], member: str) -> Plot:
    """A panel for each titled moment. `member` is the study's word for one of its ensemble, as "record"."""
    figure, axes = panels(len(titles))
    for panel, (name, title) in zip(axes, titles.items(), strict=True):
        divisor, unit = display_unit(result.reference[name].value, "N·m")
        draw_records(panel, result, name, divisor)
        panel.set_xlabel(f"{title} [{unit}]")
    axes[0].set_ylabel(f"share of {member}s below")
    return Plot("Loads against the formulas", figure, f"Each dot is one {member}.")


def draw_records(panel: Any, result: Result, name: str, divisor: float) -> None:
    """The distribution of one quantity over the records, with each formula's value."""
    reference = result.reference[name]
    count = min(reference.values.size, 400)
    levels = (np.arange(count) + 0.5) / count
    records = np.quantile(reference.values, levels, method="hazen") / divisor
    panel.plot(records, levels, ".", color="#8894a0", markersize=4, label="records")
    panel.axvline(reference.value / divisor, color=REFERENCE, linewidth=2, label="their mean")
    for (formula, estimates), colour in zip(result.formulas.items(), cycle(COLOURS)):
        if estimate := estimates.get(name):
            error = "" if estimate.error is None else f" {estimate.error:+.1%}"
            style = "-" if formula.startswith("random-vibration") else "--"  # The colours have run out by then.
            panel.axvline(estimate.value / divisor, color=colour, linestyle=style, label=formula + error)
    panel.set_ylim(0, 1.02)
    panel.legend()


def _against_yaw(result: Result, conditions: Table) -> Plot:
    (divisor, unit), (figure, (loads, damping)) = _scale(result), panels(2)
    governing = (_summary(result)["governing"] or {}).get("terrain") or conditions["terrain"][0]
    for colour, terrain in zip(COLOURS, dict.fromkeys(conditions["terrain"]), strict=False):
        rows = np.flatnonzero(conditions["terrain"] == terrain)
        rows = rows[np.argsort(conditions["yaw_degrees"][rows])]
        yaw, gallops = conditions["yaw_degrees"][rows], conditions["galloping"][rows]
        damping.plot(yaw, 100 * conditions["least_damping"][rows], ".-", color=colour, label=f"terrain {terrain}")
        if terrain == governing and "base_moment" in conditions.columns:
            for name, style, shade, label in (
                ("resultant_moment", "o-", REFERENCE, "resultant"),
                ("non-gaussian_resultant", "x--", COLOURS[1], "resultant by Eq. 23"),
                ("base_moment", ".-", COLOURS[0], "along"),
                ("across_moment", ".-", COLOURS[2], "across"),
            ):
                if name in conditions.columns:
                    loads.plot(yaw, conditions[name][rows] / divisor, style, color=shade, markersize=4, label=label)
        if terrain == governing:
            _mark_galloping(loads, yaw[gallops])
    damping.axhline(0, color=REFERENCE, linewidth=0.8)
    loads.set(title=f"Terrain {governing}", xlabel="yaw [°]", ylabel=f"peak base moment [{unit}]")
    loads.set_ylim(0, 1.05 * loads.get_ylim()[1])
    damping.set(title="Least damped mode", xlabel="yaw [°]", ylabel="total damping [%]")
    if loads.get_legend_handles_labels()[0]:
        loads.legend()
    damping.legend()
    source = "simulated" if result.reference else "by random-vibration"
    return Plot("Load against yaw", figure, f"Solid lines are {source}. Below zero damping the tower gallops.")


def _against_terrain(result: Result, conditions: Table) -> Plot:
    (divisor, unit), (figure, (loads, errors)) = _scale(result), panels(2)
    rows = np.flatnonzero(conditions["yaw_degrees"] == _summary(result)["governing"]["yaw_degrees"])
    terrains, simulated = list(conditions["terrain"][rows]), conditions["base_moment"][rows]
    spread = np.nan_to_num(conditions["base_moment_standard_error"][rows])
    loads.bar(terrains, simulated / divisor, 0.5, color=BAND, yerr=spread / divisor, label="simulated")
    errors.fill_between(
        terrains, -200 * spread / simulated, 200 * spread / simulated, color=BAND, label="± 2 standard errors"
    )
    for colour, name in zip(COLOURS, result.formulas, strict=False):
        if name in _COMPARED:
            loads.plot(terrains, conditions[name][rows] / divisor, "o-", color=colour, markersize=4, label=name)
            errors.plot(terrains, 100 * (conditions[name][rows] / simulated - 1), "o-", color=colour, markersize=4)
    loads.set(xlabel="terrain", ylabel=f"along-wind peak base moment [{unit}]")
    errors.set(xlabel="terrain", ylabel="formula / simulated − 1 [%]")
    loads.legend()
    errors.legend()
    return Plot("Load against terrain", figure, f"At a yaw of {conditions['yaw_degrees'][rows[0]]:g}°.")


def _outlook(result: Result) -> Plot:
    by_yaw, by_terrain = result.tables.get("formula_by_yaw"), result.tables.get("formulas_by_terrain")
    (divisor, unit), (figure, axes) = _scale(result), panels((by_yaw is not None) + (by_terrain is not None))
    here = _summary(result)["governing"]
    if by_yaw is not None:
        yaw = by_yaw["yaw_degrees"]
        axes[0].plot(yaw, by_yaw["resultant_moment"] / divisor, ".--", color=COLOURS[1], label="resultant by Eq. 23")
        axes[0].plot(yaw, by_yaw["base_moment"] / divisor, ".--", color=COLOURS[0], label="along, non-Gaussian")
        _mark_galloping(axes[0], yaw[by_yaw["galloping"]])
        simulated = result.reference["resultant_moment"].value / divisor
        axes[0].plot(here["yaw_degrees"], simulated, "o", color=REFERENCE, label="simulated resultant")
        axes[0].set(xlabel="yaw [°]", ylabel=f"peak base moment [{unit}]", xticks=range(-180, 181, 90))
    if by_terrain is not None:
        for colour, name in zip(COLOURS, result.formulas, strict=False):
            if name in _COMPARED:
                axes[-1].plot(list(by_terrain["terrain"]), by_terrain[name] / divisor, ".--", color=colour, label=name)
        simulated = result.reference["base_moment"].value / divisor
        axes[-1].plot([here["terrain"]], [simulated], "o", color=REFERENCE, label="simulated")
        axes[-1].set(xlabel="terrain", ylabel=f"along-wind peak base moment [{unit}]")
    for panel in axes:
        panel.set_ylim(0, None)
        panel.legend()
    return Plot(
        "Load against yaw and terrain, by the formulas", figure, "--yaw and --terrain simulate the other points."
    )


def _mark_galloping(panel: Any, yaws: Any) -> None:
    if len(yaws):
        edge = panel.get_xaxis_transform()
        panel.vlines(yaws, 0, 1, transform=edge, color=BAND, linewidth=6, zorder=0, label="gallops")


def _gust_factors(result: Result) -> Plot:
    figure, (factors, *rest) = panels(2 if "gust_factor_by_height" in result.tables else 1, height=3.2)
    mean = result.reference["base_moment_mean"].value
    names = [name for name, estimates in result.formulas.items() if "base_moment" in estimates]
    values = [result.formulas[name]["base_moment"].value / mean for name in names]
    factors.barh(range(len(names)), values, 0.7, color=BAND)
    for row, (name, value) in enumerate(zip(names, values, strict=True)):
        factors.text(0.05, row, f"{value:.2f}  {name}", verticalalignment="center")
    factors.axvline(result.reference["base_moment"].value / mean, color=REFERENCE)
    factors.set(xlabel="peak / simulated mean", title="The line is the simulation", yticks=[])
    factors.invert_yaxis()
    for panel in rest:
        table, height = result.tables["gust_factor_by_height"], _summary(result)["hub_height"]
        for colour, name in zip(COLOURS, result.formulas, strict=False):
            if name in table.columns:
                panel.plot(table["hub_height"], table[name], color=colour, label=name)
            elif name in _COMPARED:
                panel.plot(height, values[names.index(name)], "x", color=colour, label=name)
        panel.plot(height, result.reference["base_moment"].value / mean, "o", color=REFERENCE, label="simulated")
        panel.set(xlabel="hub height [m]", ylabel="gust factor", title="This turbine among the tables")
        panel.legend()
    return Plot("Gust factors", figure)


def _heights(result: Result) -> Plot:
    table, (figure, axes) = result.tables["heights"], panels(2, sharey=True)
    for panel, kind in zip(axes, ("shear", "moment"), strict=True):
        divisor, unit = display_unit(table[f"simulated_{kind}"], table.units[kind])
        panel.plot(table[f"mean_{kind}"] / divisor, table["elevation"], ":", color=REFERENCE, label="mean")
        for colour, way, name in zip(
            COLOURS, ("along", "across", "resultant"), ("", "across_", "resultant_"), strict=False
        ):
            panel.plot(table[f"simulated_{name}{kind}"] / divisor, table["elevation"], color=colour, label=way)
            panel.plot(table[name + kind] / divisor, table["elevation"], "--", color=colour)
        panel.set(xlabel=f"peak {kind} [{unit}]", xlim=(0, None))
    axes[0].set_ylabel("elevation [m]")
    axes[1].legend()
    return Plot(
        "Loads along the height", figure, "Solid: simulated. Dashed: equivalent static, by the non-Gaussian formula."
    )


def _vibration_heights(result: Result) -> Plot:
    table, (figure, axes) = result.tables["vibration_heights"], panels(2, sharey=True)
    simulated = result.tables.get("heights")
    for panel, kind in zip(axes, ("shear", "moment"), strict=True):
        divisor, unit = display_unit(table[f"resultant_{kind}"], table.units[kind])
        for colour, way in zip(COLOURS, ("along", "across", "resultant"), strict=False):
            name = kind if way == "along" else f"{way}_{kind}"
            panel.plot(table[name] / divisor, table["elevation"], color=colour, label=way)
            if simulated is not None:
                peaks = simulated[f"simulated_{name}"] / divisor
                panel.plot(peaks[::2], simulated["elevation"][::2], ".", color=colour, markersize=4)
        panel.set(xlabel=f"peak {kind} [{unit}]", xlim=(0, None))
    axes[0].set_ylabel("elevation [m]")
    axes[1].legend()
    return Plot(table.title, figure, "Mean peaks." if simulated is None else "Mean peaks; the dots are simulated.")


def history_plot(result: Result) -> Plot:
    (divisor, unit), (figure, (speed, moment)) = _scale(result), panels(1, 2, height=2.4, sharex=True)
    time = result.arrays["time"].values
    for panel, values in (
        (speed, result.arrays["hub_wind"].values),
        (moment, result.arrays["base_moment_history"].values / divisor),
    ):
        for series, label in zip(values, ("along", "across"), strict=True):
            panel.plot(time, series, linewidth=0.5, label=label, rasterized=True)
    speed.set_ylabel("wind at the hub [m/s]")
    speed.legend()
    moment.set(xlabel="time [s]", ylabel=f"base moment [{unit}]", xlim=(0, time[-1]))
    return Plot("The first record", figure, source_note(result))


def _orbit(result: Result) -> Plot:
    (divisor, unit), (figure, (panel,)) = _scale(result), panels(height=4.4)
    along, across = result.arrays["base_moment_history"].values / divisor
    panel.plot(along, across, linewidth=0.3, rasterized=True)
    panel.plot(along.mean(), across.mean(), "+", color=REFERENCE, markersize=10, label="mean")
    panel.plot(0, 0, ".", color=REFERENCE)
    panel.set(xlabel=f"along-wind moment [{unit}]", ylabel=f"across-wind moment [{unit}]")
    turn = np.arctan2(across.mean(), along.mean()) + np.linspace(-0.7, 0.7, 60)
    for value, colour, style, label in (
        (result.reference["resultant_moment"].value, REFERENCE, "-", "mean of the records' peaks"),
        (result.formulas["non-gaussian"]["resultant_moment"].value, COLOURS[1], "--", "Eq. 23"),
    ):
        panel.plot(value / divisor * np.cos(turn), value / divisor * np.sin(turn), style, color=colour, label=label)
    panel.set_aspect("equal", adjustable="datalim")
    panel.legend(loc="upper right")
    return Plot("Orbit of the base moment", figure, "The first record, inside arcs of equal resultant.")


def _spectra(result: Result) -> Plot:
    figure, axes = panels(2)
    arrays = {name: data.values for name, data in result.arrays.items()}
    for panel, name in zip(axes, ("spectrum", "coherence"), strict=True):
        for n, label in enumerate(("along", "across")):
            panel.plot(arrays["frequency"], arrays[f"target_{name}"][n], color=COLOURS[n], label=f"{label}, target")
            panel.plot(arrays["frequency"], arrays[name][n], ".", color=COLOURS[n], label=f"{label}, achieved")
        panel.set_xlabel("frequency [Hz]")
        log_axis(panel)
    log_axis(axes[0], "y")
    axes[0].set(title="Spectrum at the hub", ylabel="f S / σ²")
    axes[1].set(
        title=f"Between the hub and a blade, {arrays['coherence_distance'][0]:.3g} m apart", ylabel="root coherence"
    )
    axes[0].legend()
    along, across = arrays["variance_ratio"]
    caption = f"Over all records. The variance is {along:.3f} of its target along the wind, and {across:.3f} across it."
    return Plot("Turbulence achieved against the target", figure, caption)


def draw_equivalent_loads(panel: Any, table: Table) -> None:
    divisor, unit = display_unit(table["rainflow"].max(), "N·m")
    for name, (colour, style) in _STYLES.items():
        if name in table.columns:
            panel.plot(table[name] / divisor, table["elevation"], style, color=colour, label=name)
    panel.set(xlabel=f"damage-equivalent moment [{unit}]", xlim=(0, None))
    panel.legend(fontsize=8)
