"""Read the design spectrum that the earthquake names."""

import re
from typing import Any

import numpy as np

from simcore.case.loads.earthquake import Earthquake
from simcore.errors import blaming
from simcore.io.references import NamedFile
from simcore.io.tables.headers import aliases
from simcore.io.tables.table import Column, TextTable, read_table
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


def read_spectrum(file: NamedFile) -> dict[str, Any]:
    file.require("spectrum", "table", default="table")
    table = read_table(file.path, _COLUMNS, positional=True, max_rows=MAX_PERIODS)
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
    with blaming(file.path):
        Earthquake.from_dict({"spectrum": "table", **lists})
    return {"spectrum": "table", **lists}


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
