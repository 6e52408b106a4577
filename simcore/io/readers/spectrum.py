"""Read the design spectrum that the earthquake names."""

import re
from pathlib import Path
from typing import Any

import numpy as np

from simcore.case.loads.earthquake import Earthquake
from simcore.errors import InputError, blaming
from simcore.io.references import table_of
from simcore.io.tables.headers import aliases
from simcore.io.tables.table import Column, TextTable, read_table
from simcore.io.tables.workbook import take_path
from simcore.notices import Unsafe

MAX_PERIODS = 10_000
LONGEST_MATCHED = 5.0  # s
LONGEST_IN_CODES = 4.0  # s: Eurocode 8 ends its spectra here

_ACCELERATIONS = (
    "accelerations, sa, psa, se, sae, Sa(T), Se(T), Sa (5%), PSA (5%), "
    "acc, accel, spectral acceleration, spectral accel, spec accel, "
    "spec acc, pseudo acceleration, pseudo spectral acceleration, response acceleration, 加速度, 応答加速度, "
    "加速度応答, 加速度応答スペクトル, 谱加速度"
)
_COLUMNS = (
    Column("period", "s", aliases("periods, t, tn, natural period, spectral period, 周期, 固有周期")),
    Column("acceleration", "m/s2", aliases(_ACCELERATIONS)),
)
_DAMPING = re.compile(r"(?i)(?:damping(?: ratio)?|減衰(?:定数|比)?|\b[hξζ])\W{0,4}?(\d*\.?\d+)|(\d*\.?\d+) ?%[ -]damp")


def expand(data: dict[str, Any], folder: Path) -> None:
    earthquake = table_of(data, "earthquake")
    if earthquake is None or earthquake.get("file") is None:
        return
    if str(earthquake.setdefault("spectrum", "table")).strip().lower() != "table":
        return  # validation says that the file belongs to a table
    if any(name in earthquake for name in ("periods", "accelerations")):
        raise InputError("earthquake has both a file and periods or accelerations. Keep one or the other.")
    path = take_path(earthquake, folder, "earthquake")
    table = read_table(path, _COLUMNS, positional=True, max_rows=MAX_PERIODS)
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
    with blaming(path):
        Earthquake.from_dict({"spectrum": "table", **lists})
    earthquake |= lists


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
