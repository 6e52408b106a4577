"""Read the tables that describe a load: a force history, a wind profile, a spectrum."""

import re
from typing import Any

import numpy as np

from simcore.case.loads.earthquake import Earthquake
from simcore.case.loads.forces import COMPONENTS, MAX_SAMPLES, ForceHistory
from simcore.case.loads.wind import WindProfile
from simcore.errors import InputError
from simcore.io.openfast.output import is_output
from simcore.io.openfast.tower_loads import output_histories, refuse_output_keys
from simcore.io.references import NamedFile, validated
from simcore.io.tables.headers import aliases
from simcore.io.tables.table import Column, TextTable, read_table
from simcore.notices import Unsafe
from simcore.runtime.memory import announce

_UNEVEN = 0.05  # of the step, which allows for times that were rounded when they were printed
MAX_PERIODS = 10_000
_FORCE_BYTES = 100  # of a sample: a Python number in the case, its text in the result, and copies
LONGEST_MATCHED = 5.0  # s
LONGEST_IN_CODES = 4.0  # s: Eurocode 8 ends its spectra here

_ACCELERATIONS = (
    "accelerations, sa, psa, se, sae, Sa(T), Se(T), Sa (5%), PSA (5%), "
    "acc, accel, spectral acceleration, spectral accel, spec accel, "
    "spec acc, pseudo acceleration, pseudo spectral acceleration, response acceleration, 加速度, 応答加速度, "
    "加速度応答, 加速度応答スペクトル, 谱加速度"
)
_SPECTRUM_COLUMNS = (
    Column("period", "s", aliases("periods, t, tn, natural period, spectral period, 周期, 固有周期")),
    Column("acceleration", "m/s2", aliases(_ACCELERATIONS)),
)
_DAMPING = re.compile(r"(?i)(?:damping(?: ratio)?|減衰(?:定数|比)?|\b[hξζ])\W{0,4}?(\d*\.?\d+)|(\d*\.?\d+) ?%[ -]damp")


def read_history(file: NamedFile) -> dict[str, Any] | list[dict[str, Any]]:
    if is_output(file.path):
        try:
            entry = ForceHistory.from_dict(file.keys | {"file": file.path.name})
        except InputError as error:
            raise InputError(f"{file.table}: {error.message}") from None
        return output_histories(file, entry)
    refuse_output_keys(file)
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
    announce(_FORCE_BYTES * len(table) * len(loads) * len(file.case["forces"]))
    return {"dt": dt} | {name: [0.0] * delay + values.tolist() for name, values in loads.items()}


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
    return validated(WindProfile, {one.name: table[one.name][order].tolist() for one in columns}, file.path)


def read_spectrum(file: NamedFile) -> dict[str, Any]:
    file.require("spectrum", "table", default="table")
    table = read_table(file.path, _SPECTRUM_COLUMNS, positional=True, max_rows=MAX_PERIODS)
    periods, accelerations = table["period"], table["acceleration"]
    order = -1 if periods[0] > periods[-1] else 1
    for faulty, problem in (
        (np.append(False, order * np.diff(periods) <= 0), "the period repeats or is out of order. Sort the rows."),
        ((periods < 0) | (accelerations <= 0), "the period and the acceleration must be positive. Correct them."),
    ):
        if faulty.any():
            raise table.error(int(np.argmax(faulty)), problem)
    lists = {"periods": periods[::order].tolist(), "accelerations": accelerations[::order].tolist()}
    table.report(f"{len(table)} periods up to {periods.max():.4g} s, highest Sa {accelerations.max():.4g} m/s²")
    _check_damping(table)
    _extend(table, **lists)
    return validated(Earthquake, {"spectrum": "table", **lists}, file.path)


def _check_damping(table: TextTable) -> None:
    for line, text in table.notes:
        ratios = [float(stated[1] or stated[2]) for stated in _DAMPING.finditer(text)]
        if ratios and not {5, 0.05} & set(ratios):
            table.warn(Unsafe(f"line {line} states another damping, but the spectrum is taken to be for 5%."))


def _extend(table: TextTable, periods: list[float], accelerations: list[float]) -> None:
    """Carry a spectrum that ends where the codes do on to the longest matched period, at its last slope in log-log."""
    if len(periods) > 2 and LONGEST_IN_CODES <= periods[-1] < LONGEST_MATCHED:
        slope = np.clip(np.log(accelerations[-1] / accelerations[-2]) / np.log(periods[-1] / periods[-2]), -2, 0)
        table.warn(f"the spectrum ends at {periods[-1]:g} s. It is extended to 5 s in proportion to T^{slope:.2g}.")
        accelerations.append(float(accelerations[-1] * (LONGEST_MATCHED / periods[-1]) ** slope))
        periods.append(LONGEST_MATCHED)
