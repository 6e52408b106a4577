"""The waves of a `waves` result as files for other programs."""

from pathlib import PurePath

from simcore.io.records.write import at2_text, columns_text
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
