"""The waves of a `waves` result as files for other programs. Both forms read back without any flag."""

from collections.abc import Iterable
from pathlib import PurePath

import numpy as np

from simcore.arrays import GRAVITY
from simcore.motion import Record
from simcore.results.model import Result


def wave_names(result: Result, suffix: str) -> list[str]:
    """With two directions, x is fore-aft and y is side-to-side."""
    count = len(result.tables["waves"])
    ways = ("-x", "-y") if result.case.earthquake and result.case.earthquake.components == 2 else ("",)
    digits = max(3, len(str(count)))
    return [f"wave-{number + 1:0{digits}}{way}.{suffix}" for number in range(count // len(ways)) for way in ways]


def wave_files(result: Result) -> dict[str, bytes]:
    """The content of the files that the result lists, each in the format of its suffix."""
    names, lengths = result.tables["waves"]["name"], result.arrays["samples"].values
    paths = map(PurePath, result.summary.get("files") or wave_names(result, "txt"))
    files = {}
    for path, name, samples, values in zip(paths, names, lengths, result.arrays["acceleration"].values, strict=True):
        record = Record(f"simcore {name}, seed {result.seed}", result.summary["dt"], values[:samples])
        files[path.name] = (at2_text(record) if path.suffix == ".AT2" else columns_text(record)).encode()
    return files


def at2_text(record: Record) -> str:
    """The PEER AT2 layout: four header lines, then accelerations in g, five to a line in fields of 15."""
    name = " ".join(record.name.split()).encode("ascii", errors="replace").decode()
    in_g = record.acceleration / GRAVITY
    fields = [f"{value:15.7E}" for value in np.where(np.abs(in_g) < 1e-99, 0.0, in_g).tolist()]
    step = np.format_float_positional(record.dt, min_digits=4)
    lines = [
        "SIMCORE RECORD IN THE PEER AT2 FORMAT",
        f"Record {name:.200}",
        "ACCELERATION TIME SERIES IN UNITS OF G",
        f"NPTS={record.samples:7d}, DT= {step:>7} SEC",
        *("".join(fields[at : at + 5]) for at in range(0, len(fields), 5)),
    ]
    return "\n".join(lines) + "\n"


def columns_text(record: Record, comments: Iterable[str] = ()) -> str:
    """Time in s and acceleration in m/s² at full precision, under header lines that start with `#`."""
    header = [line for comment in (record.name, *comments) for line in comment.splitlines()]
    header += [f"samples = {record.samples}, dt = {float(record.dt)!r} s", "time (s)  acceleration (m/s2)"]
    rows = zip(record.time.tolist(), record.acceleration.tolist(), strict=True)
    return "".join([*(f"# {line}\n" for line in header), *(f"{time:.12g} {value!r}\n" for time, value in rows)])
