"""The formats of the strong-motion networks. Each reader returns None for a file that is not its own."""

import re

import numpy as np

from simcore.arrays import Array
from simcore.errors import InputError
from simcore.io.records.channel import (
    MAX_CHANNELS,
    NUMBER,
    Channel,
    acceleration_unit,
    counted,
    find_line,
    header_number,
    require_count,
    wrong_quantity,
)
from simcore.io.records.numbers import read_block
from simcore.io.records.plain import Flags, read_plain
from simcore.io.tables.cells import split_fields
from simcore.notices import Implausible

UNCORRECTED = "this is an uncorrected record, so it may drift. Prefer the corrected one."
KIKNET_DIRECTIONS = {"1": "NS1", "2": "EW1", "3": "UD1", "4": "NS2", "5": "EW2", "6": "UD2"}
SMC_UNDEFINED = 1e29  # stands in for the format's 1.7E+38, which no sample may reach


def read_peer(lines: list[str]) -> list[Channel] | None:
    """PEER AT2, with `NPTS= 5372, DT= .01` or the older `5372 .01 NPTS, DT`."""
    kind = find_line(lines, r"(\w+) TIME (?:SERIES|HISTORY) IN UNITS OF ([\w/^*]+)")
    if kind is None:
        return None
    if not kind[1][1].upper().startswith("ACC"):
        raise wrong_quantity(kind[1][1])
    size = find_line(lines, rf"NPTS\s*=?\s*(\d{{1,12}})\W*DT\s*=?\s*({NUMBER})", kind[0], 5) or find_line(
        lines, rf"(\d{{1,12}})[\s,;]+({NUMBER})\W*NPTS", kind[0], 5
    )
    if size is None:
        raise InputError(f"line {kind[0] + 2} should give the count and step, as in NPTS= 4000, DT= .01. Restore it.")
    if {len(split_fields(line[:200])) for line in lines[size[0] + 1 : size[0] + 4]} == {2}:
        return None  # rewritten as columns of time and acceleration, under the old header
    warnings: list[str] = []
    values = counted(read_block(lines, size[0] + 1), int(size[1][1]), warnings)
    component = lines[max(kind[0] - 1, 0)].rpartition(",")[2].split() or ["1"]
    return [Channel(component[0], values, acceleration_unit(kind[1][2]), header_number(size[1][2]), warnings=warnings)]


def read_knet(lines: list[str]) -> list[Channel] | None:
    """K-NET and KiK-net ASCII: counts, with an offset that NIED's own peak leaves out."""
    origin = find_line(lines, r"Origin Time\b")
    if origin is None or not find_line(lines, r"Station Lat\.|Sampling Freq\(Hz\)", origin[0], 40):
        return None

    def field(label: str, value: str) -> tuple[int, re.Match[str]]:
        if found := find_line(lines, rf"{re.escape(label)}[\s,;\"]*{value}", origin[0], 40):
            return found
        raise InputError(f"its K-NET header has no readable '{label}' line. Fetch the whole file again.")

    rate = header_number(field("Sampling Freq(Hz)", f"({NUMBER})")[1][1])
    duration = header_number(field("Duration Time(s)", f"({NUMBER})")[1][1])
    name = field("Dir.", r"([\w-]*)")[1][1]
    _, scale = field("Scale Factor", rf"({NUMBER})\s*\((.{{1,12}})\)\s*/\s*({NUMBER})")
    peak = find_line(lines, rf"Max\. Acc\. \(gal\)[\s,;\"]*({NUMBER})", origin[0], 40)
    if not (1e-9 < rate < 1e9 and 1e-30 < header_number(scale[3]) < 1e30 and abs(header_number(scale[1])) < 1e30):
        raise InputError("its sampling frequency or scale factor is out of range. Correct the header.")
    counts = read_block(lines, field("Memo", "")[0] + 1)
    require_count(len(counts), max(round(min(abs(duration) * rate, 1e12)), 2))
    values = (counts - counts.mean()) * (header_number(scale[1]) / header_number(scale[3]))
    stated = header_number(peak[1][1]) if peak else None
    return [Channel(KIKNET_DIRECTIONS.get(name, name), values, acceleration_unit(scale[2]), 1 / rate, stated)]


def read_nied_csv(lines: list[str]) -> list[Channel] | None:
    """K-NET and KiK-net CSV: labelled comments, each with its values on the next line, over a plain table."""
    offset = find_line(lines, r"#\s*Offset\W*$", 0, 60)
    header = offset and find_line(lines, r"#\s*Time\W+RelativeTime", offset[0], 6)
    if not offset or not header:
        return None

    def values(at: int) -> list[float]:
        cells = re.split(r"[;\t]" if re.search(r"[;\t]", lines[at]) else ",", lines[at][:500])
        return [header_number(number[0]) for cell in cells if (number := re.search(NUMBER, cell))]

    channels = read_plain([""] * header[0] + lines[header[0] :], Flags(None, None))
    filled = [at for at in range(offset[0], header[0]) if re.search(r"\w", lines[at])]
    if len(filled) != 3 or len(offsets := values(filled[2])) != len(channels):
        raise InputError(f"line {offset[0] + 3} should give an offset for each channel. Fetch the whole file again.")
    duration = find_line(lines, r"#\s*DurationTime", 0, header[0])
    for channel, shift in zip(channels, offsets, strict=True):
        channel.name, channel.calibrated = KIKNET_DIRECTIONS.get(channel.name, channel.name), True
        channel.values = channel.values - shift
        channel.layout = f"NIED CSV, less its offset of {shift:g} {channel.unit}"
        for seconds in values(duration[0] + 1)[:1] if duration and channel.dt else ():
            require_count(len(channel.values), min(seconds / (channel.dt or 1), 1e12) - 0.5)
    return channels


def read_esm(lines: list[str]) -> list[Channel] | None:
    """ESM and ITACA ASCII (DYNA 1.2): `KEY: value` lines, then one sample a line."""
    first = find_line(lines, r"EVENT_(NAME|ID)\s*:")
    if first is None or not find_line(lines, r"SAMPLING_INTERVAL_S\s*:|STATION_CODE\s*:", first[0]):
        return None
    header, end = {}, first[0]
    for at, line in enumerate(lines[first[0] : first[0] + 200], first[0]):
        if found := re.match(r'[\s"]*([A-Z][\w/^]*)\s*:(.*)', line[:300]):
            header[found[1]], end = found[2].strip(' \t,;"'), at + 1
    if header.get("DATA_TYPE", "ACCELERATION").upper() not in ("ACCELERATION", "ACC", "UNPROCESSED ACCELERATION", ""):
        raise wrong_quantity(header["DATA_TYPE"])
    numbers = {name: header_number(text) for name, text in header.items() if re.fullmatch(NUMBER, text)}
    if not 0 <= numbers.get("NDATA", -1) < 1e12:
        raise InputError("its ESM header gives no NDATA. Fetch the whole file again.")
    warnings = [UNCORRECTED] if header.get("PROCESSING", "").lower() == "none" else []
    values = counted(read_block(lines, end), int(numbers["NDATA"]), warnings)
    unit = header.get("UNITS", "")
    dt, peak = numbers.get("SAMPLING_INTERVAL_S"), numbers.get(f"PGA_{unit.upper()}")
    return [Channel(header.get("STREAM", "1"), values, acceleration_unit(unit), dt, peak, warnings=warnings)]


def read_smc(lines: list[str]) -> list[Channel] | None:
    """USGS SMC: 11 lines of text, 48 integers, 50 reals, comments behind bars, then samples in cm/s²."""
    kind = find_line(
        lines, r"(\d) ((?:UN)?CORRECTED ACCELEROGRAM|VELOCITY|DISPLACEMENT|RESPONSE SPECTRA|FOURIER.*)\s*$"
    )
    if kind is None:
        return None
    if "ACCELEROGRAM" not in kind[1][2].upper():
        raise wrong_quantity(kind[1][2])
    integers = find_line(lines, r"(-?\d+\s+){7}-?\d+\s*$", kind[0], 30)
    start = integers[0] if integers else len(lines)
    header = [re.sub(r"0?\.170*E\+39|1\.70*E\+38", str(SMC_UNDEFINED), line, flags=re.I) for line in lines[start:][:40]]
    numbers = read_block([*lines[:start], *header, *lines[start + 40 :]], start)
    if len(numbers) < 98 or numbers[16] < 0:
        raise InputError("its SMC header is incomplete. Fetch the whole file again.")
    if not 1e-9 < (rate := numbers[49]) < SMC_UNDEFINED:
        raise InputError("is an SMC file with uneven time steps. Give the corrected record, which is resampled.")
    warnings = [UNCORRECTED] if kind[1][2].upper().startswith("UN") else []
    values = counted(numbers[98:], int(numbers[16]), warnings)
    component = find_line(lines, r".*component\s*=\s*(\w+)", kind[0], 11)
    return [Channel(component[1][1] if component else "1", values, "cm/s2", 1 / rate, warnings=warnings)]


def read_csmip(lines: list[str]) -> list[Channel] | None:
    """CSMIP Volume 2: blocks of acceleration, velocity and displacement for each channel in turn."""
    kind = find_line(lines, r"(UN)?CORRECTED ACCELEROGRAM.*CHAN|UNCORRECTED ACCELEROGRAM DATA|RESPONSE AND FOURIER")
    if kind is None:
        return None
    if not kind[1][0].strip().upper().startswith("CORRECTED"):
        raise InputError("is a CSMIP Volume 1 or 3 file. Give the corrected Volume 2 (.V2) file of this record.")
    marks = _marks(lines, r"\s*(?:(\d{1,12}) POINTS OF (ACCEL|VELOC|DISPL)\w* DATA|/&|(CORRECTED ACCELEROGRAM))")
    channels, top = [], kind[0]
    for at, stop, mark in marks:
        top = at if mark[3] else top
        if (mark[2] or "").upper() == "ACCEL":
            step = find_line(lines, rf".*SPACED AT\s+({NUMBER})\s*SEC.*?(?:UNITS:|\bIN)\s*([\w/^*]+)", at, 1)
            if step is None:
                raise InputError(f"line {at + 1} should give the step and unit of the samples. Restore it.")
            name = find_line(lines, r"CHAN\s*(\d+):\s*(\w+)", top, 12)
            peak = find_line(lines, rf"PEAK ACCELERATION\s*=\s*({NUMBER})", top, 30)
            values, unit = read_block(lines, at + 1, stop), acceleration_unit(step[1][2])
            channel = Channel(name[1][2] if name else "", values, unit, header_number(step[1][1]))
            channel.values = counted(values, int(mark[1]), channel.warnings)
            channel.peak = header_number(peak[1][1]) if peak else None
            channel.number = int(name[1][1]) if name else None
            channels.append(channel)
    if not channels and (other := next((mark[2] for *_, mark in marks if mark[2]), None)):
        raise wrong_quantity("velocity" if other.upper() == "VELOC" else "displacement")
    if len(channels) < max(sum(bool(mark[3]) for *_, mark in marks), 1):
        raise InputError("is shorter than its header says: a channel has no samples. Fetch the whole file again.")
    return channels


def read_cosmos(lines: list[str]) -> list[Channel] | None:
    """COSMOS 1.20: text, integer and real headers before each block of samples."""
    kind = find_line(lines, r"(.{0,40}?)\s*\(Format v0?1\.\d+ with")
    if kind is None:
        return None
    marks = _marks(lines, r"\s*(?:(\d{1,12}) +([a-z][a-z. ]{0,30}?) +pts\b|End-of-data|(.{0,40})\(Format v0?1\.)")
    channels, top = [], kind[0]
    for at, stop, mark in marks:
        top = at if mark[3] is not None else top
        if mark[2] and "acc" in mark[2].lower():
            channels.append(_cosmos_channel(lines, top, at, stop, int(mark[1])))
    if not channels and "acc" not in kind[1][1].lower():
        raise wrong_quantity(kind[1][1])
    if len(channels) < max(sum("acc" in (mark[3] or "").lower() for *_, mark in marks), 1):
        raise InputError("is shorter than its header says: a channel has no samples. Fetch the whole file again.")
    return channels


def _cosmos_channel(lines: list[str], top: int, at: int, stop: int, count: int) -> Channel:
    unit = find_line(lines, r".*units\s*=\s*([\w/^*]+)", at, 1)
    if unit is None or acceleration_unit(unit[1][1]) is None:
        raise InputError(f"line {at + 1} gives no unit of acceleration; raw counts are not read. Give the V2 file.")
    reals = find_line(lines, r"\d+ Real-header values", top)
    comments = reals and find_line(lines, r"\d+ Comment line", reals[0])
    header = read_block(lines, reals[0] + 1, comments[0]) if reals and comments else np.zeros(0)
    warnings = [UNCORRECTED] if "uncorrected" in lines[top].lower() else []
    step = _cosmos_step(header, lines[at], count, warnings)
    values = counted(read_block(lines, at + 1, stop), count, warnings)
    name = find_line(lines, r"Sta Chan\s*(\d{1,6})?\??:\s*(\w+)", top, 20)
    code = find_line(lines, r"\|\s*<SCNL>\s*\w+\.(\w+)", top, at - top)
    return Channel(
        code[1][1] if code else name[1][2] if name else "",
        values,
        unit[1][1],
        step,
        number=int(name[1][1]) if name and name[1][1] else None,
        warnings=warnings,
    )


def _cosmos_step(reals: Array, line: str, count: int, warnings: list[str]) -> float | None:
    """Real 62 is the step in ms, though some writers give s. It is checked against the length that `line` states."""
    if len(reals) < 62:
        return None
    length = find_line([line], rf".*approx\s*({NUMBER})\s*sec")
    seconds = header_number(length[1][1]) if length else None

    def fits(step: float) -> bool:
        return step > 0 and (seconds is None or abs(step * count - seconds) <= 1.5 + 0.02 * seconds)

    if step := next(filter(fits, (float(reals[61]) / 1000, float(reals[61]))), None):
        return step
    if seconds and fits(raw := float(reals[33])):  # real 34 is the recorder's step, before any resampling
        problem = f"its step is unknown. The recorder's {raw:g} s is used, since it fits the length."
        warnings.append(Implausible(problem))
        return raw
    return None


def _marks(lines: list[str], pattern: str) -> list[tuple[int, int, re.Match[str]]]:
    """The lines that open or close a block: the index of each and of the next, and the match."""
    compiled = re.compile(pattern, re.IGNORECASE)
    marks = [(at, found) for at, line in enumerate(lines) if (found := compiled.match(line[:120]))]
    if len(marks) > 10 * MAX_CHANNELS:
        raise InputError(f"exceeds the limit of {MAX_CHANNELS} channels. Split the file.")
    stops = [at for at, _ in marks[1:]] + [len(lines)]
    return [(at, stop, found) for (at, found), stop in zip(marks, stops, strict=False)]


READERS = {
    "PEER AT2": read_peer,
    "K-NET ASCII": read_knet,
    "NIED CSV": read_nied_csv,
    "ESM": read_esm,
    "USGS SMC": read_smc,
    "COSMOS": read_cosmos,
    "CSMIP V2": read_csmip,
}
