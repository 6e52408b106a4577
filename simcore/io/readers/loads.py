"""Read the tables that describe a load: a force history, a scatter of sea states, a wind profile."""

from typing import Any

import numpy as np

from simcore.case.loads.forces import COMPONENTS, MAX_SAMPLES
from simcore.case.loads.sea import MAX_SEA_STATES, Scatter
from simcore.case.loads.wind import WindProfile
from simcore.errors import InputError, blaming
from simcore.io.references import NamedFile
from simcore.io.tables.headers import aliases
from simcore.io.tables.table import Column, read_table

_UNEVEN = 0.05  # of the step, which allows for times that were rounded when they were printed
_HOURS_A_YEAR = 8766.0
_WEIGHTS = ("probability", "hours", "count")


def read_history(file: NamedFile) -> dict[str, Any]:
    columns = (
        Column("time", "s", ("t", "時間", "時刻")),
        Column("force", "N", ("f", "load", "thrust", "shear", "荷重"), required=False, needs_unit=True),
        Column("moment", "N·m", ("m", "bending moment", "モーメント"), required=False, needs_unit=True),
        Column("torque", "N·m", ("torsion", "yaw moment"), required=False, needs_unit=True),
    )
    table = read_table(file.path, columns, max_rows=MAX_SAMPLES)
    loads, time = {name: table[name] for name in COMPONENTS if name in table}, table["time"]
    if not loads or len(table) < 2:
        raise InputError(
            "needs two rows or more, and a column such as force [kN], moment [kN·m] or torque [kN·m].", file.path
        )
    steps = np.diff(time)
    usual, dt = float(np.median(steps)), float(time[-1] - time[0]) / len(steps)
    if usual <= 0 or (uneven := np.abs(steps - usual) > _UNEVEN * usual).any():
        row = int(np.argmax(uneven if usual > 0 else steps <= 0)) + 1
        raise table.error(
            row,
            f"time goes from {time[row - 1]:g} to {time[row]:g} s, so its steps are uneven. "
            "Resample the table to one rising step.",
        )
    if (drift := np.abs(time - time[0] - dt * np.arange(len(time)))).max() > _UNEVEN * dt:
        raise table.error(
            int(drift.argmax()),
            f"time is uneven: it lies off the mean step of {dt:g} s. Resample the table to one step.",
        )
    if not 0 <= (delay := round(time[0] / dt)) <= MAX_SAMPLES or abs(time[0] - delay * dt) > _UNEVEN * dt:
        raise table.error(0, f"time starts at {time[0]:g} s. Start it at 0, or at a later multiple of its step.")
    peaks = ", ".join(
        f"peak {name} {np.abs(values).max():.4g} {'N' if name == 'force' else 'N·m'}" for name, values in loads.items()
    )
    table.report(f"{time[-1]:g} s at a step of {dt:g} s, {peaks}")
    return {"dt": dt} | {name: [0.0] * delay + values.tolist() for name, values in loads.items()}


def read_scatter(file: NamedFile) -> dict[str, list[float]]:
    heights = "hs, hm0, h1/3, swh, wave height, significant wave height, 有義波高, 波高"
    shares = "p, prob, occurrence, probability of occurrence, share, fraction, 出現率, 確率"
    columns = (
        Column("significant_height", "m", aliases(heights)),
        Column("peak_period", "s", aliases("tp, peak wave period, spectral peak period, ピーク周期")),
        Column("probability", "", aliases(shares), required=False),
        Column("hours", None, aliases("hours per year, hours a year, hours/year, h/yr"), required=False),
        Column("count", None, aliases("n, counts, occurrences, observations, 出現回数"), required=False),
        Column("gamma", "", aliases("γ, peak enhancement"), required=False),
        Column("heading_degrees", "deg", aliases("heading, wave heading"), required=False),
    )
    table = read_table(file.path, columns, max_rows=MAX_SEA_STATES)
    if len(given := [name for name in _WEIGHTS if name in table]) != 1:
        raise InputError("needs exactly one of the columns probability, hours (in a year) and count.", file.path)
    weights = table[given[0]]
    if weights.min() < 0 or not weights.any():
        raise table.error(int(weights.argmin()), f"{given[0]} is {weights.min():g}. Give a positive number.")
    whole = {"probability": 1.0, "hours": _HOURS_A_YEAR, "count": weights.sum()}[given[0]]
    occurs = weights > 0  # Empty cells of a diagram may lie outside the range of real seas.
    scatter = {
        column.name: table[column.name] for column in columns if column.name in table and column.name != given[0]
    }
    scatter["probability"] = weights / whole
    table.report(
        f"{occurs.sum()} sea states up to Hs = {table['significant_height'][occurs].max():g} m, "
        f"{weights.sum() / whole:.1%} of the time"
    )
    lists = {name: values[occurs].tolist() for name, values in scatter.items()}
    with blaming(file.path):
        Scatter.from_dict(lists)
    return lists


def read_profile(file: NamedFile) -> dict[str, list[float]]:
    speeds = "u, v, velocity, wind velocity, 风速, wind speed, mean speed, mean wind speed, 風速, 平均風速"
    columns = (
        Column("height", "m", ("z", "h", "elevation", "height above ground", "高さ", "地上高", "高度")),
        Column("speed", "m/s", aliases(speeds)),
        Column("intensity", "", ("i", "iu", "ti", "turbulence", "turbulence intensity", "乱れ強度", "乱れ強さ")),
    )
    table = read_table(file.path, columns)
    table.report(f"{len(table)} heights from {table['height'].min():.4g} to {table['height'].max():.4g} m")
    order = table["height"].argsort()
    profile = {column.name: table[column.name][order].tolist() for column in columns}
    with blaming(file.path):
        WindProfile.from_dict(profile)
    return profile
