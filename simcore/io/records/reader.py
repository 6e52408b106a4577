"""Read a record of any known format, filling in from the flags only what the file leaves open."""

import re
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from simcore.arrays import GRAVITY
from simcore.errors import InputError, blaming
from simcore.io.records.channel import MAX_SAMPLES, Channel, direction, too_long
from simcore.io.records.networks import READERS
from simcore.io.records.plain import IN_READING_ORDER, Flags, read_plain
from simcore.io.tables.cells import plain_characters
from simcore.io.tables.headers import simplified
from simcore.io.tables.lines import read_lines
from simcore.io.tables.units import conversion
from simcore.io.tables.workbook import with_sheet
from simcore.motion import Record
from simcore.notices import Implausible, collect_warnings, understood

MAX_RECORD_BYTES = 128 * 2**20
HIGHEST_PEAK = 2.5 * GRAVITY  # a handful of records have ever passed it
LOWEST_PEAK = 0.05  # m/s²; a design record in m/s² or g that is read as gal falls below it
COARSEST_STEP = 0.05  # s


@dataclass(frozen=True, eq=False)
class FileRecord(Record):
    """A record that remembers how it was read."""

    channel: str = ""  # the name of the channel, where the file gives one
    reading: tuple[str, str] = ("", "")  # the file, and what was understood of it
    origin: tuple[Any, ...] = ()  # its entry in a case, so that a changed file, unit, step or channel reads it again


def read_record(
    path: str | PathLike[str],
    *,
    unit: str | None = None,
    dt: float | None = None,
    channel: str | int | None = None,
    sheet: str | int | None = None,
) -> FileRecord:
    """One component of acceleration in m/s², from a file whose format is recognised by its content.

    `unit` (g, gal, m/s2...), `dt` (s) and `channel` (a name, or a number from 1) settle what the file leaves open. What
    the file states wins, and `Record.warnings` says so where it contradicts them. `sheet` (a name, or a number from 1)
    chooses among the sheets of a workbook, as does a `path` that ends in `#sheet`.
    """
    with blaming(path), collect_warnings() as file_warnings:
        path = with_sheet(Path(path), sheet)
        _check_flags(unit, dt)
        wanted = None if channel is None else str(channel).strip()
        channels = _channels(path, Flags(dt, wanted))
        chosen = _choose(channels, wanted)
        if len(chosen.values) > MAX_SAMPLES:
            raise too_long()
        if len(chosen.values) < 2:
            raise InputError("holds fewer than two samples. Check that it is the right file.")
        factor, step = _settle(chosen, unit, dt)
        acceleration = chosen.values * factor
        _caution(chosen, factor, step, path)
    name = path.name if len(channels) == 1 else f"{path.name} {chosen.name or channels.index(chosen) + 1}"
    label = f"channel {channels.index(chosen) + 1} of {len(channels)}" if len(channels) > 1 else ""
    facts = (
        f"{len(acceleration)} samples at {step:g} s{'' if chosen.dt else ' (as given)'}",
        f"{(len(acceleration) - 1) * step:.5g} s long",
        f"in {chosen.unit}" if chosen.unit else f"in {unit} (as given)",
        f"peak {np.abs(acceleration).max():.4g} m/s²",
        " ".join(filter(None, (label, chosen.name and f"'{chosen.name:.40}'"))),
    )
    reading = f"{', '.join(filter(None, facts))}; {chosen.layout}"
    understood(path, reading)
    warnings = (*file_warnings, *(type(warning)(f"{name}: {warning}") for warning in chosen.warnings))
    return FileRecord(name, step, acceleration, warnings, chosen.name, (path.name, reading))


def _check_flags(unit: str | None, dt: float | None) -> None:
    if unit is not None and not (isinstance(unit, str) and conversion(unit, "m/s2")):
        raise InputError(f"'{unit!s:.40}' is not a unit of acceleration. Use --unit g, gal or m/s2.")
    if dt is not None and (isinstance(dt, bool) or not isinstance(dt, int | float | np.number) or not 1e-6 <= dt <= 10):
        raise InputError(f"--dt is {dt!s:.40}. Give the step in seconds, from 1e-6 to 10.")


def _channels(path: Path, flags: Flags) -> list[Channel]:
    lines = read_lines(path, MAX_RECORD_BYTES)
    if len(lines) > 2 * MAX_SAMPLES + 1000:
        raise too_long()
    if not all(map(str.isascii, lines)):
        lines = [plain_characters(line) if not re.search(r"\d[²³]", line) else line for line in lines]
    for layout, reader in READERS.items():
        if channels := reader(lines):
            for channel in channels:
                channel.layout = channel.layout or layout
            return channels
    if len(lines) > MAX_SAMPLES + 1000 and sum(map(bool, lines)) > MAX_SAMPLES + 1000:
        raise too_long()
    return read_plain(lines, flags)


def _choose(channels: list[Channel], wanted: str | None) -> Channel:
    if len(channels) == 1:
        return _only(channels[0], wanted)
    numbers = [channel.number for channel in channels]
    if None in numbers or len(set(numbers)) < len(numbers):
        numbers = list(range(1, len(channels) + 1))
    if wanted is not None and (chosen := _matching(channels, numbers, wanted)):
        return chosen
    listed = ", ".join(
        f"{label} ({c.name:.30})" if c.name else str(label) for c, label in zip(channels[:20], numbers, strict=False)
    )
    problem = f"holds {len(channels)} channels" if wanted is None else f"has no single channel '{wanted:.40}'"
    remedy = f"Choose one of {listed} with --channel (`channel` in a case)."
    if not any(channel.name or channel.dt for channel in channels):
        remedy += f" If each line holds successive samples, use --channel {IN_READING_ORDER}."
    raise InputError(f"{problem}. {remedy}")


def _only(only: Channel, wanted: str | None) -> Channel:
    stated, asked = direction(only.name), direction(wanted or "")
    later = int(wanted) if wanted and re.fullmatch(r"[2-9]", wanted) and wanted != only.name else None
    if (stated and asked and stated != asked) or later not in (None, only.number):
        problem = f"it has one channel{only.name and f' ({only.name})'}, so --channel {wanted} is not used."
        only.warnings.append(Implausible(problem))
    return only


def _matching(channels: list[Channel], numbers: list[int | None], wanted: str) -> Channel | None:
    """The one channel that has this number, or else this name, or else this direction."""
    word = simplified(wanted)
    number = re.fullmatch(r"(?:ch|chan|channel)?(\d{1,9})", word) if not wanted.startswith("-") else None
    for matches in (
        [one for one, label in zip(channels, numbers, strict=True) if number and label == int(number[1])],
        [one for one in channels if word and simplified(one.name) in (word, word.removesuffix("deg"))],
        [one for one in channels if direction(wanted) and direction(one.name) == direction(wanted)],
    ):
        if len(matches) == 1:
            return matches[0]
    return None


def _settle(channel: Channel, unit: str | None, dt: float | None) -> tuple[float, float]:
    """The factor to m/s² and the step."""
    factor = conversion(channel.unit or unit or "", "m/s2")
    step = dt if channel.dt is None else channel.dt
    if channel.rival_units and factor is None:
        raise InputError(f"states two units: {channel.rival_units}. Remove the wrong one, or choose with --unit.")
    if channel.rival_units:
        channel.warnings.append(Implausible(f"it states two units, {channel.rival_units}; --unit {unit} is used."))
    if factor is None or step is None:
        missing = [("unit", "--unit g, gal or m/s2", "`unit`")] if factor is None else []
        missing += [("time step in seconds", "--dt SECONDS", "`dt`")] if step is None else []
        names, flags, keys = zip(*missing, strict=True)
        raise InputError(
            f"states no {' and no '.join(names)}. Add {' and '.join(flags)} ({' and '.join(keys)} in a case)."
        )
    if not 1e-6 <= step <= 10:
        raise InputError(f"states a step of {step:g} s. Correct it to between 1e-6 and 10 s.")
    if unit and not np.isclose(conversion(unit, "m/s2") or 0, factor):
        channel.warnings.append(
            Implausible(f"the file states its unit as {channel.unit}, so --unit {unit} is not used.")
        )
    if dt and not np.isclose(dt, step, rtol=1e-4, atol=0):
        channel.warnings.append(Implausible(f"the file states its step as {step:g} s, so --dt {dt:g} is not used."))
    return factor, float(step)


def _caution(channel: Channel, factor: float, step: float, path: Path) -> None:
    raw = float(np.abs(channel.values).max())
    peak, warnings = raw * factor, channel.warnings
    if peak == 0:
        warnings.append(Implausible("every sample is zero. Check the file and the channel."))
    elif peak > HIGHEST_PEAK or (peak < LOWEST_PEAK and not channel.calibrated):
        size = "high" if peak > HIGHEST_PEAK else "low"
        warnings.append(
            Implausible(f"the peak of {peak:.4g} m/s² ({peak / GRAVITY:.3g} g) is implausibly {size}. Check the unit.")
        )
    if channel.peak and abs(raw - abs(channel.peak)) > 0.02 * raw + 0.001:
        warnings.append(
            Implausible(f"its header gives a peak of {abs(channel.peak):g} {channel.unit}, but its samples {raw:g}.")
        )
    if abs(mean := float(channel.values.mean())) > 0.1 * raw and len(channel.values) >= 100:
        warnings.append(
            Implausible(f"the mean is {mean * factor:.3g} m/s², which looks like an offset or a column of times.")
        )
    if step > COARSEST_STEP:
        warnings.append(
            Implausible(f"the step of {step:g} s is coarse for an earthquake record. Check that it is in seconds.")
        )
    if channel.unit is None and re.search(r"[._-](vt2|dt2|vel|dis|disp|velocity|displacement)\b", path.name.lower()):
        warnings.append(Implausible("its name suggests velocity or displacement, but it is read as acceleration."))
