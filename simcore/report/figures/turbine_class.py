"""A class's load cases: the share of each, the damage around the tube, the extrapolation and the power curve."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from simcore.report.format import display_unit, label
from simcore.report.plotting import COLOURS, REFERENCE, Plot, panels
from simcore.results.model import Result, Table


def figures(result: Result) -> Iterator[Plot]:
    drawn = [(name, draw) for name, draw in (("class", _moments), ("life_bins", _bins)) if name in result.tables]
    if drawn:
        figure, axes = panels(len(drawn))
        for panel, (name, draw) in zip(axes, drawn, strict=True):
            draw(panel, result.tables[name])
        yield Plot("Each load case's share", figure, "The whiskers are one standard error.", key="load_case_shares")
    if "damage_around" in result.arrays:
        yield _damage_around(result)
    if "steady_power" in result.arrays:
        figure, axes = panels(1 + ("exceedances" in result.arrays), height=3.2)
        _power_curve(axes[0], result)
        for panel in axes[1:]:
            _extrapolation(panel, result)
        yield Plot("Power curve" + (" and extrapolation" if axes[1:] else ""), figure, key="power_curve")


def _moments(panel: Any, table: Table) -> None:
    divisor, unit = display_unit(table["base_moment"], "N·m")
    moments = table["base_moment"] / divisor
    colours = np.where(moments == moments.max(), COLOURS[1], COLOURS[0])
    errors = moments * np.nan_to_num(table["sampling_error"])
    panel.bar(table["DLC"], moments, 0.6, color=colours, yerr=errors, ecolor=REFERENCE, capsize=2)
    for place, top, moment in zip(table["DLC"], moments + errors, moments, strict=True):
        panel.annotate(f"{moment / moments.max():.0%}", (place, top), (0, 3), textcoords="offset points", ha="center")
    panel.set(xlabel="DLC", ylabel=label("factored base moment", unit), ylim=(0, 1.12 * (moments + errors).max()))
    panel.set_xticks(range(len(table)), table["DLC"])
    panel.grid(False, axis="x")


def _bins(panel: Any, table: Table) -> None:
    """The rows of one wind speed are summed."""
    weights = table["share_of_time"] * table["base_moment_del"] ** 4
    is_damage = "damage_share" in table.columns
    shares = 100 * (table["damage_share"] if is_damage else weights / (weights.sum() or 1.0))
    for side, (number, state) in enumerate((("1.2", "producing"), ("6.4", "idling"))):
        if (rows := np.char.startswith(table["load_case"].astype(str), f"DLC {number}")).any():
            speeds, place = np.unique(table["wind_speed"][rows], return_inverse=True)
            name = f"DLC {number}, {state}: {shares[rows].sum():.1f}%"
            panel.bar(
                speeds + 0.8 * (side - 0.5), np.bincount(place, shares[rows]), 0.8, color=COLOURS[2 * side], label=name
            )
    panel.set(xlabel="mean wind speed [m/s]", ylabel=f"share of the {'damage' if is_damage else 'equivalent load'} [%]")
    panel.legend()


def _damage_around(result: Result) -> Plot:
    elevation, angles, damage = (
        result.arrays[name].values for name in ("station_elevation", "around_degrees", "damage_around")
    )
    figure, (along, around) = panels(2)
    along.plot(damage.max(axis=1), elevation, color=REFERENCE, label="worst point")
    along.plot(damage[:, 0], elevation, "--", color=COLOURS[0], label="fore-aft")
    along.plot(damage[:, len(angles) // 2], elevation, "--", color=COLOURS[1], label="side-to-side")
    along.set(xlabel="damage", ylabel="elevation [m]", xlim=(0, None), ylim=elevation[[0, -1]])
    along.legend()
    worst = int(np.nanargmax(damage.max(axis=1)))
    order = np.roll(np.arange(len(angles)), len(angles) // 2)
    around.plot(
        np.arange(-90, 91, 180 / len(angles)),
        damage[worst, np.append(order, order[0])],
        "o-",
        color=REFERENCE,
        markersize=3,
    )
    around.set(xlabel="angle from the rotor's axis [°]", ylabel=f"damage at {elevation[worst]:.4g} m", ylim=(0, None))
    around.set_xticks(np.arange(-90, 91, 30))
    caption = "Under the class's load cases alone. Opposite points of the tube have the same damage."
    return Plot("Damage along and around the tube", figure, caption, key="damage_around")


def _power_curve(panel: Any, result: Result) -> None:
    table, wind, power = (
        result.tables["power_curve"],
        result.arrays["steady_wind"].values,
        result.arrays["steady_power"].values,
    )
    divisor, unit = display_unit(power, "W")
    panel.plot(wind, power / divisor, color=REFERENCE, label="steady")
    if "mean_power" in table.columns:
        panel.plot(
            table["wind_speed"], table["mean_power"] / divisor, "o", color=COLOURS[0], label="mean in turbulence"
        )
    panel.set(xlabel="wind speed [m/s]", ylabel=label("electrical power", unit), xlim=(0, None), ylim=(0, None))
    panel.legend()


def _extrapolation(panel: Any, result: Result) -> None:
    moments, counts = (result.arrays[name].values for name in ("exceeded_moment", "exceedances"))
    divisor, unit = display_unit(moments, "N·m")
    panel.plot(moments / divisor, counts, color=REFERENCE, label="DLC 1.1, fitted")
    panel.axhline(1, color=COLOURS[1], linestyle="--", linewidth=1, label="once")
    panel.set(xlabel=label("moment at the ground or seabed", unit), ylabel="times passed in 50 years", yscale="log")
    panel.yaxis.set_major_formatter("{x:.0e}")
    panel.minorticks_off()
    panel.legend()
