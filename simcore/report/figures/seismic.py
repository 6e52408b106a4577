from collections.abc import Iterator

import numpy as np

from simcore.report.figures import modes, motions, soil, yielding
from simcore.report.format import display_unit, label
from simcore.report.plotting import BAND, COLOURS, REFERENCE, Plot, panels
from simcore.results.model import Result

_LINE_STYLES = {"rsm-design": "--", "random-vibration-design": "--"}


def figures(result: Result) -> Iterator[Plot]:
    if "profile_moment" in result.tables:
        yield profile_plot(result, "Peak loads along the height", ("moment", "shear", "displacement", "acceleration"))
    if "spring_models" in result.summary:
        yield soil.comparison_plot(result)
    yield from yielding.figures(result)
    stresses = [name for name in ("normal_stress", "shear_stress", "torque") if f"profile_{name}" in result.tables]
    if stresses:
        title = "Peak stresses and torque" if "torque" in stresses else "Peak stresses"
        yield profile_plot(result, title, tuple(stresses), "peak_stresses")
    if result.reference and result.reference["base_moment"].values.size > 1:
        yield _distribution_plot(result)
    yield from modes.figures(result)
    if "site" in result.tables:
        yield soil.soil_plot(result)
    if "wave_spectra" in result.arrays:
        yield motions.spectra_plot(result)


def _colours(result: Result) -> dict[str, str]:
    others = iter(COLOURS[3:] * len(result.formulas))
    fixed = {"rsm-median": COLOURS[0], "rsm-design": COLOURS[0], "rsm-eurocode": COLOURS[1]}
    fixed |= dict.fromkeys(("random-vibration", "random-vibration-design"), COLOURS[2])
    return {name: fixed.get(name) or next(others) for name in result.formulas}


def profile_plot(result: Result, title: str, names: tuple[str, ...], key: str = "") -> Plot:
    figure, axes = panels(len(names), height=4.2, sharey=True)
    for panel, name in zip(axes, names, strict=True):
        table, data = result.tables[f"profile_{name}"], result.arrays.get(f"profile_{name}")
        first = list(table.columns)[1]
        divisor, unit = display_unit(data.values if data else table[first], table.units[first])
        elevation, values = table["elevation"], data.values / divisor if data else np.zeros(0)
        if len(values) > 1:
            panel.fill_betweenx(elevation, values.min(axis=0), values.max(axis=0), color="#eceff2", label="all motions")
            panel.fill_betweenx(elevation, *np.quantile(values, (0.15, 0.85), axis=0), color=BAND, label="15–85%")
        if data:
            panel.plot(values.mean(axis=0), elevation, color=REFERENCE, linewidth=2, label="time history, mean")
        for formula, colour in _colours(result).items():
            if formula in table.columns:
                panel.plot(
                    table[formula] / divisor, elevation, _LINE_STYLES.get(formula, "-"), color=colour, label=formula
                )
        if elevation[0] < 0:
            panel.axhspan(elevation[0], 0.0, color=COLOURS[7], alpha=0.08, linewidth=0)
        panel.set(xlabel=label(name, unit), xlim=(0, None), ylim=(elevation[0], elevation[-1]))
    axes[0].set_ylabel("elevation [m]")
    figure.legend(*axes[0].get_legend_handles_labels(), loc="upper center", ncols=8, borderaxespad=0.2)
    caption = "Normal stress includes self-weight; shear stress includes torsion." if "normal_stress" in names else ""
    return Plot(title, figure, caption, key)


def _distribution_plot(result: Result) -> Plot:
    figure, axes = panels(2, height=3.0, sharey=True)
    for panel, name in zip(axes, ("base_moment", "base_shear"), strict=True):
        quantity = result.reference[name]
        divisor, unit = display_unit(quantity.values, quantity.unit)
        count = quantity.values.size
        levels = (np.arange(count) + 0.5) / count if count <= 200 else np.linspace(0, 1, 200)
        peaks = np.sort(quantity.values) if count <= 200 else np.quantile(quantity.values, levels)
        panel.plot(peaks / divisor, levels, ".", color=REFERENCE, label="time histories")
        for formula, colour in _colours(result).items():
            if name in result.formulas[formula]:
                value = result.formulas[formula][name].value / divisor
                panel.axvline(value, linestyle=_LINE_STYLES.get(formula, "-"), color=colour, label=formula)
        panel.set(xlabel=label(name, unit), ylim=(0, 1))
    axes[0].set_ylabel("fraction of motions below")
    figure.legend(*axes[0].get_legend_handles_labels(), loc="upper center", ncols=8, borderaxespad=0.2)
    return Plot("Scatter of the peaks", figure)
