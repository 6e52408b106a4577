"""Read the tables that [[forces]] name."""

from pathlib import Path
from typing import Any

import numpy as np

from simcore.case.loads.forces import COMPONENTS, MAX_SAMPLES, ForceHistory
from simcore.errors import InputError
from simcore.io.tables.workbook import take_path

_UNEVEN = 0.05  # of the step, which allows for times that were rounded when they were printed


def expand(data: dict[str, Any], folder: Path) -> None:
    histories = data.get("forces")
    for index, history in enumerate(histories if isinstance(histories, list) else ()):
        entry = history.as_dict() if isinstance(history, ForceHistory) else history
        if isinstance(entry, dict) and entry.get("file") is not None and isinstance(histories, list):
            if others := [name for name in ("dt", *COMPONENTS) if name in entry]:
                raise InputError(f"forces[{index}] has both a file and {others[0]}. Keep one.")
            path = take_path(entry, folder, f"forces[{index}]")
            histories[index] = entry | _read_history(path)


def _read_history(path: Path) -> dict[str, Any]:
    from simcore.io.tables.table import Column, read_table

    columns = (
        Column("time", "s", ("t", "時間", "時刻")),
        Column("force", "N", ("f", "load", "thrust", "shear", "荷重"), required=False, needs_unit=True),
        Column("moment", "N·m", ("m", "bending moment", "モーメント"), required=False, needs_unit=True),
        Column("torque", "N·m", ("torsion", "yaw moment"), required=False, needs_unit=True),
    )
    table = read_table(path, columns, max_rows=MAX_SAMPLES)
    loads, time = {name: table[name] for name in COMPONENTS if name in table}, table["time"]
    if not loads or len(table) < 2:
        raise InputError(
            "needs two rows or more, and a column such as force [kN], moment [kN·m] or torque [kN·m].", path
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
