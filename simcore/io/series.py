"""One channel of a user's time series, from a table, an OpenFAST output or an array, in SI units."""

from dataclasses import dataclass
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np

from simcore.arrays import Array
from simcore.errors import InputError, blaming
from simcore.io.openfast.output import is_output, missing_channel, read_output
from simcore.io.tables.grid import parse_grid
from simcore.io.tables.headers import Column, aliases, match_header, simplified, split_unit
from simcore.io.tables.lines import read_lines
from simcore.io.tables.table import MAX_TABLE_BYTES, TextTable, read_table
from simcore.io.tables.units import conversion, parse_unit
from simcore.io.tables.workbook import with_sheet
from simcore.notices import Idle, Implausible, understood, warn
from simcore.studies.basic.series import Series

MAX_SAMPLES = 50_000_000
MAX_TABLE_ROWS = 2_000_000

_TIME = Column("time", "s", aliases("t, times, time step, zeit, temps, 時間, 時刻, 时间"), required=False)
_SI_UNITS = ("N", "N·m", "Pa", "m", "m/s", "m/s²", "N/m", "kg", "s", "Hz", "")
_POWERS = {"W": 1.0, "kW": 1e3, "MW": 1e6}
_ROTATIONS = ("rpm", "deg", "rad", "°")  # These stay as they are written.
_TOP_LINES = 1200  # that show whether a table has a header
_GAP = 5  # usual steps


@dataclass(frozen=True)
class Reading:
    """What a series leaves open, as the user states it."""

    channel: str | None = None
    unit: str | None = None
    dt: float | None = None
    sheet: str | int | None = None

    def __post_init__(self) -> None:
        if self.dt is not None and (
            isinstance(self.dt, bool) or not isinstance(self.dt, Real) or not 1e-6 <= self.dt <= 1e5
        ):
            raise InputError(f"dt is {self.dt!r:.40}. Give one step in seconds, from 1e-6 to 1e5.")
        for name in ("channel", "unit"):
            if not isinstance(getattr(self, name), str | None):
                raise InputError(f"{name} is {getattr(self, name)!r:.40}. Give its name as text.")


def read_series(path: Path, reading: Reading) -> Series:
    with blaming(path):
        path = with_sheet(path, reading.sheet)
        name, time, values, unit = (_from_output if is_output(path) else _from_table)(path, reading.channel)
        return _completed(path.name, name, time, values, unit, reading)


def array_series(samples: Any, source: str, reading: Reading) -> Series:
    with blaming(source):
        if reading.sheet is not None:
            warn(Idle("The sheet has no effect on arrays."))
        try:
            values = np.ma.filled(np.ma.asarray(samples).astype(float, casting="same_kind"), np.nan)
        except (TypeError, ValueError):
            raise InputError("is neither a file's path nor an array of real numbers. Give one of those.") from None
        if values.ndim != 1:
            raise InputError(f"has the shape {values.shape}. Give one column, as in array[:, 1], or a list of columns.")
        for at in np.flatnonzero(~np.isfinite(values))[:1]:
            raise InputError(f"the sample at index {at} is missing or not finite. Fill it in, or cut it.")
        return _completed(source, reading.channel or "series", None, values, None, reading)


def _from_output(path: Path, channel: str | None) -> tuple[str, Array | None, Array, str | None]:
    output = read_output(path)
    if channel is None and len(output.names) > 1:
        raise missing_channel(None, output.names, path)
    name = output.names[0 if channel is None else output.position(channel)]
    return name, output.time, *output.channel(name)


def _from_table(path: Path, channel: str | None) -> tuple[str, Array | None, Array, str | None]:
    top = parse_grid(read_lines(path, MAX_TABLE_BYTES)[:_TOP_LINES], None, _TOP_LINES)
    if not top.headers and len(top.numeric) in (1, 2) and channel is None:  # bare numbers: values, or times and values
        columns = [_TIME, Column("value")][-len(top.numeric) :]
        table = read_table(path, columns, positional=True, max_rows=MAX_TABLE_ROWS)
        name, values, unit = "value", table["value"], table.units["value"]
    else:
        table = read_table(path, [_TIME], others="keep", max_rows=MAX_TABLE_ROWS)
        header, name, unit = _chosen_column(list(table.others), channel, path)
        values = _numbers(table, header)
    time = table.columns.get("time")
    if time is not None:
        for at in np.flatnonzero(np.diff(time) <= 0)[:1]:
            raise table.error(at + 1, f"time goes from {time[at]:g} to {time[at + 1]:g} s. Give one rising series.")
        if table.units["time"] is None:
            understood(path, "time has no unit, and is read in s")
            if time[0] in (0, 1) and len(time) > 2 and (np.diff(time) == 1).all():
                text = f"{path.name}: the first column counts the rows, and is read as seconds."
                warn(Implausible(f"{text} If it is no time, remove it and give --dt; if it is, head it time [s]."))
    return name, time, values, unit


def _numbers(table: TextTable, header: str) -> Array:
    values = np.empty(len(table))
    for row, cell in enumerate(table.others[header]):
        if (value := table.number(cell)) is None:
            problem = f"'{cell:.40}', which is not a finite number" if cell else "empty"
            raise table.error(row, f"{header:.80} is {problem}. Enter a number.")
        values[row] = value
    return values


def _chosen_column(headers: list[str], channel: str | None, path: Path) -> tuple[str, str, str | None]:
    """Its header, its name and its unit, which stands in brackets or after the name, as in moment_kNm."""
    parts = [(header, *split_unit(header)) for header in headers]
    if not parts:
        raise InputError("has no column besides the time. Add one with its unit, as in moment [kN·m].")
    if channel is None:
        found = parts
    else:
        found = [part for part in parts if channel in part[:2]]
        found = found or [part for part in parts if simplified(channel) in map(simplified, part[:2])]
        found = found or [
            (header, channel, unit)
            for header in headers
            for _, unit in match_header(header, [Column(channel)])
            if unit is not None
        ]
    if len(found) > 1 and channel is not None:
        raise InputError(
            f"'{found[0][0]:.40}' and '{found[1][0]:.40}' both fit '{channel:.40}'. Give the whole header."
        )
    if len(found) != 1:
        raise missing_channel(channel, [name for _, name, _ in parts], path)
    return found[0]


def _completed(source: str, name: str, time: Array | None, values: Array, unit: str | None, reading: Reading) -> Series:
    """With its times and in SI units, from the file or else from what the user states."""
    if not 2 <= len(values) <= MAX_SAMPLES:
        raise InputError(f"has a length of {len(values):,}. A series has 2 to {MAX_SAMPLES:,} samples.")
    unit = _settled_unit(source, name, unit, reading.unit)
    factor, si_unit = in_si_units(unit)
    if np.abs(values).max() > 1e30:
        raise InputError(f"{name:.80} reaches {np.abs(values).max():g}, which is no load. Check the series.")
    if parse_unit(unit) is None and unit not in _POWERS and not unit.lower().startswith(_ROTATIONS):
        warn(f"{source}: the unit '{unit:.40}' is unknown, so the results are in that unit too.")
    series = Series(source, name, _settled_time(source, time, len(values), reading.dt), factor * values, si_unit)
    span = f"{len(values):,} samples from {series.time[0]:g} to {series.time[-1]:g} s"
    understood(source, f"{name} [{unit}], {span}")
    return series


def in_si_units(unit: str) -> tuple[float, str]:
    """The factor to an SI unit, and that unit. Angles, rotor speeds and unknown units stay as they are."""
    if unit in _POWERS:
        return _POWERS[unit], "W"
    parsed = parse_unit(unit)
    for name in _SI_UNITS:
        if parsed and (target := parse_unit(name)) and target.powers == parsed.powers:
            return parsed.scale, name
    return 1.0, unit


def _settled_unit(source: str, name: str, stated: str | None, given: str | None) -> str:
    if stated is None or (not stated and given):
        if given is None:
            raise InputError(f"{name:.80} has no unit. Give it, as in --unit kN·m, or in a header: {name:.80} [kN·m].")
        return given
    if given is not None:
        if given != stated and not np.isclose(conversion(given, stated) or 0.0, 1.0):
            raise InputError(f"gives {name:.80} in {stated:.40}, but --unit says {given:.40}. Remove or correct one.")
        warn(Idle(f"{source}: --unit has no effect, because the file states it."))
    return stated


def _settled_time(source: str, time: Array | None, samples: int, dt: float | None) -> Array:
    if time is None:
        if dt is None:
            raise InputError(
                "has no times. Give the step in seconds, as in --dt 0.05 or dt=0.05, or add a column time [s]."
            )
        return dt * np.arange(samples)
    steps = np.diff(time)
    usual = float(np.median(steps))
    if dt is not None:
        if not np.isclose(dt, usual, rtol=0.02):
            raise InputError(f"has a step of {usual:g} s, but --dt says {dt:g} s. Remove or correct one.")
        warn(Idle(f"{source}: --dt has no effect, because the file has times."))
    if steps.max() > _GAP * usual:
        at = steps.argmax()
        gap = f"there is no sample from {time[at]:g} to {time[at + 1]:g} s"
        warn(Implausible(f"{source}: {gap}. That time counts, with no cycles in it, which lowers the damage."))
    return time
