"""Read the records and phases of an earthquake."""

import os
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from simcore.case.loads.earthquake import MAX_WAVES, RecordSource
from simcore.errors import InputError
from simcore.io.records.array import holds_samples
from simcore.io.records.channel import NotAcceleration, direction
from simcore.io.records.reader import FileRecord, read_record
from simcore.io.references import located, table_of
from simcore.io.tables.workbook import is_workbook, with_sheet
from simcore.motion import Record, digest
from simcore.notices import Implausible, Unsafe, understood, warn
from simcore.runtime.memory import announce

MAX_ENSEMBLE_SAMPLES = 200_000_000

_NOT_RECORDS = re.compile(
    r"(readme|licen[cs]e|sources|_searchresults)(\..*)?|.*\.(md|rst|pdf|docx?|html?|png|jpe?g|svg|toml|ya?ml|json|h5|py|log)",
    re.IGNORECASE,
)
_VERTICAL_FILE = re.compile(r"(?i)[-_.](ud[12]?|up|dwn|[bhes][nhlg]z(\d\d)?|vert(ical)?)(?![a-z\d])")


def read_records(data: dict[str, Any], folder: Path) -> None:
    """A record keeps its `file` beside its content, and a folder stands for many, so they are not in `READERS`."""
    earthquake = table_of(data, "earthquake")
    for name in ("records", "phases"):
        if earthquake is None or earthquake.get(name) is None:
            continue
        given = earthquake[name] if isinstance(earthquake[name], list | tuple) else [earthquake[name]]
        if len(given) > MAX_WAVES:
            raise InputError(f"earthquake.{name} exceeds the limit of {MAX_WAVES:,} records. Split the case.")
        entries, samples = [], 0
        for index, item in enumerate(given):
            for entry in _entries(item, folder, f"earthquake.{name}[{index}]"):
                entries.append(entry)
                if (samples := samples + entry["motion"].samples) > MAX_ENSEMBLE_SAMPLES:
                    raise InputError(
                        f"earthquake.{name} exceeds the limit of {MAX_ENSEMBLE_SAMPLES:,} samples. Split the case."
                    )
                announce(12 * samples)
        earthquake[name] = entries
        if str((table_of(data, "soil") or {}).get("input_motion")).strip().lower() != "within" and name == "records":
            _warn_of_boreholes(entry["motion"] for entry in entries)


def _warn_of_boreholes(motions: Iterable[Record]) -> None:
    for motion in motions:
        if isinstance(motion, FileRecord) and re.fullmatch(r"(NS|EW|UD)1", motion.channel):
            warn(
                Unsafe(
                    f"{motion.name}: {motion.channel} is KiK-net's borehole sensor, but it is applied as a motion at a "
                    "free surface, which is usually stronger. Use the surface channel (NS2 or EW2), or set "
                    'soil.input_motion = "within" with a log that ends at the sensor.'
                )
            )


def _entries(item: Any, folder: Path, key: str) -> Iterator[dict[str, Any]]:
    entry, sheet = _as_table(item, key)
    motion = entry.get("motion")
    if isinstance(motion, FileRecord) and motion.origin and (motion.origin != _origin(entry) or sheet is not None):
        motion = None
        entry = {name: value for name, value in entry.items() if name not in ("motion", "digest")}
    if motion is not None:
        if not (isinstance(motion, FileRecord) and motion.origin):
            _refuse_reading(entry | {"sheet": sheet}, key)
        _announce(motion)
        yield entry | {"digest": digest(motion)}
    elif os.path.isdir(path := located(entry["file"], folder, f"{key}.file")):  # noqa: PTH112 (it never raises)
        yield from _folder(path, entry, sheet)
    else:
        yield _read(with_sheet(path, sheet), entry)


def _refuse_reading(entry: dict[str, Any], key: str) -> None:
    for name in ("unit", "dt", "channel", "sheet"):
        if entry.get(name) is not None:
            raise InputError(f"{key}.{name} applies to a file, and this record is read already. Leave it out.")


def _as_table(item: Any, key: str) -> tuple[dict[str, Any], Any]:
    """An entry's keys, and apart from them its sheet, which becomes part of its path."""
    if isinstance(item, float) or holds_samples(item):
        raise InputError(
            f"{key} holds bare numbers. Wrap them as simcore.Record(name, dt, acceleration), in m/s², "
            "or give the array to the study itself, with dt and unit."
        )
    if isinstance(item, Record):
        item = {"file": item.name, "motion": replace(item, origin=()) if isinstance(item, FileRecord) else item}
    elif isinstance(item, RecordSource):
        item = item.as_dict()
    elif isinstance(item, str | os.PathLike):
        item = {"file": item}
    if not isinstance(item, Mapping):
        raise InputError(f'{key} is {item!r:.40}. Give a file name in quotes, or a table such as {{file = "a.AT2"}}.')
    entry = {name: os.fspath(value) if isinstance(value, os.PathLike) else value for name, value in item.items()}
    if isinstance(entry.get("motion"), Record):
        entry.setdefault("file", entry["motion"].name)
    sheet = entry.pop("sheet", None)
    try:
        RecordSource.from_dict(entry)
    except InputError as error:
        raise InputError(f"{key}: {error.message}") from None
    return entry, sheet


def _origin(entry: dict[str, Any]) -> tuple[Any, ...]:
    return tuple(entry.get(name) for name in ("file", "unit", "dt", "channel"))


def _read(path: Path, entry: dict[str, Any]) -> dict[str, Any]:
    entry = entry | {"file": str(path)}
    record = read_record(path, unit=entry.get("unit"), dt=entry.get("dt"), channel=entry.get("channel"))
    _announce(record)
    fingerprint = digest(record)
    if entry.get("digest") not in (None, fingerprint):
        warn(Implausible(f"{record.name} has changed since this case was stored, so the results may differ."))
    return entry | {"motion": replace(record, origin=_origin(entry)), "digest": fingerprint}


def _announce(record: Record) -> None:
    for warning in record.warnings:
        warn(warning)
    if isinstance(record, FileRecord):
        understood(*record.reading)
        stated = direction(record.channel)
        if stated == "ud" or (stated is None and _VERTICAL_FILE.search(record.reading[0])):
            sign = record.channel if stated else "by the file's name"
            warn(Implausible(f"{record.name}: this is a vertical component ({sign}), but it is applied horizontally."))


def _folder(path: Path, entry: dict[str, Any], sheet: Any) -> Iterator[dict[str, Any]]:
    """Documents and files that hold no acceleration are skipped with a warning; a damaged record is still an error."""
    try:
        files = sorted((file for file in path.iterdir() if not _is_hidden(file.name)), key=_natural_order)
    except OSError as error:
        raise InputError(f"cannot be listed ({error.strerror}). Check the path.", path) from None
    if len(files) > MAX_WAVES:
        raise InputError(f"exceeds the limit of {MAX_WAVES:,} records. Split the folder.", path)
    skipped, wave_table = [], path / "waves.csv" if path / "results.h5" in files else None  # as `waves` leaves them
    for file in files:
        try:
            if file.is_dir() or file == wave_table or _NOT_RECORDS.fullmatch(file.name):
                skipped.append(file.name)
            else:
                yield _read(with_sheet(file, sheet) if is_workbook(file) else file, entry | {"digest": None})
        except NotAcceleration:
            skipped.append(file.name)
    if len(skipped) == len(files):
        raise InputError("holds no acceleration records. Check the path; folders inside it are not searched.", path)
    if skipped:
        more = f" and {len(skipped) - 20} more" if len(skipped) > 20 else ""
        warn(f"{path.name}: skipped as not being acceleration records: {', '.join(skipped[:20])}{more}.")


def _is_hidden(name: str) -> bool:
    return name.startswith((".", "~$")) or name.lower() in ("thumbs.db", "desktop.ini", "__macosx")


def _natural_order(file: Path) -> tuple[list[Any], str]:
    parts = re.split(r"([0-9]+)", file.name.casefold())
    return [int(part) if at % 2 else part for at, part in enumerate(parts)], file.name
