"""Arguments and flags that mean the same in every command.

A command's parameter whose type is a TypedDict stands for the flags that are its keys. They have the names of the
public function's arguments, and the command gets those that were given, to pass on as they are.
"""

from collections import Counter
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Annotated, Any, TypedDict

from typer import Argument, Option
from typer.core import TyperCommand

from simcore.notices import Idle, warn

CaseArgument = Annotated[str, Argument(metavar="CASE", help="A case file, or a name from `simcore models`.")]
Json = Annotated[bool, Option("--json", help="Print one JSON object and nothing else.")]
Out = Annotated[
    Path | None, Option("--out", metavar="DIR", help="Folder for the files; under simcore-results/ by default.")
]
Seed = Annotated[int | None, Option("--seed", metavar="N", help="Seed of every random draw.")]
Workers = Annotated[int | None, Option("--workers", metavar="N", help="Threads; all cores by default.")]
Set = Annotated[
    list[str] | None, Option("--set", metavar="KEY=VALUE", help="Change a case key, as in tower.elements=80.")
]
CompareSprings = Annotated[
    bool, Option("--compare-springs", help="For a monopile: also use the other spring models, and compare.")
]
Formulas = Annotated[
    list[str],
    Option("--formula", metavar="FILE.py:NAME", help="Your own formula, or for seismic and wind random-vibration."),
]
NoReference = Annotated[bool, Option("--no-reference", help="Give the formulas alone, with nothing simulated.")]
Histories = Annotated[bool, Option("--histories", help="Keep every node's time history in results.h5.")]
Scheduler = Annotated[str, Option("--scheduler", metavar="ADDRESS", help="A Dask cluster, as in tcp://HOST:8786.")]
Precision = Annotated[
    float,
    Option("--precision", metavar="0.01", help="Grow the ensemble to this relative standard error; 10,000 at most."),
]
Waves = Annotated[int, Option("--waves", metavar="N", help="Number of matched waves.")]
Phases = Annotated[list[Path], Option("--phase", metavar="FILE", help="Lend a record's phase to a matched wave.")]
Records = Annotated[list[Path], Option("--record", metavar="FILE", help="Run a record, or a folder of them, as it is.")]
# The case keys that a flag sets, by the name of its parameter. `{}` is the table of the command's study.
_KEYS_OF_FLAGS = {
    "seed": ("seed",),
    "waves": ("earthquake.waves",),
    "phases": ("earthquake.phases",),
    "records": ("earthquake.records",),
    "samples": ("{}.samples",),
    "precision": ("{}.precision",),
    "wind_speed": ("operation.wind_speed",),
    "turbulence": ("operation.turbulence",),
    "yaw": ("wind.yaw_degrees", "wind.sweep_yaw_degrees"),
    "terrain": ("wind.terrain", "wind.sweep_terrains"),
    "return_period": ("combination.return_period",),
    "moment": ("pedestal.demand",),
    "demand": ("pedestal.demand",),
    "compare_springs": ("foundation.compare",),
}
_OF_MANY_CASES = ("sweep", "check", "calibrate")  # their functions compare flags and keys themselves


class Reading(TypedDict, total=False):
    """What record files leave open."""

    unit: Annotated[str, Option("--unit", metavar="g|gal|m/s2", help="Unit of records that name none.")]
    dt: Annotated[float, Option("--dt", metavar="S", help="Step of records that hold no times.")]
    channel: Annotated[str, Option("--channel", metavar="X", help="Channel of records with several: name or number.")]
    sheet: Annotated[str, Option("--sheet", metavar="NAME", help="Sheet of an .xlsx workbook: name or number from 1.")]


class Motions(TypedDict, total=False):
    waves: Waves
    phases: Phases
    records: Records


class WarnsOfRepeats(TyperCommand):
    """Warns of a flag or a key that is given twice, since only one of its values can count."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        values, _, order = self.make_parser(ctx).parse_args(args=list(args))
        flags = {str(flag.name): flag for flag in order if flag.opts[0].startswith("-")}
        for name, count in Counter(flag.name for flag in order if flag.name in flags).items():
            flag, value = flags[str(name)], values.get(str(name))
            if count > 1 and not flag.multiple and isinstance(value, str):
                warn(Idle(f"{flag.opts[0]} is given {count} times. Only the last, {value:.80}, has an effect."))
        keys = (
            [setting.partition("=")[0].strip().lower() for setting in values.get("settings", ())]
            if "settings" in flags
            else []
        )
        for key in (key for key, count in Counter(keys).items() if count > 1):
            warn(Idle(f"--set gives {key:.80} more than once. Only the last value has an effect."))
        if self.name not in _OF_MANY_CASES:
            _warn_of_overridden(str(self.name), {name: flag.opts[0] for name, flag in flags.items()}, keys)
        return super().parse_args(ctx, args)


def _warn_of_overridden(command: str, flags: Mapping[str, str], keys: Iterable[str]) -> None:
    from simcore.studies.catalogue import STUDIES

    table = STUDIES[command].table if command in STUDIES else None
    for name, flag in flags.items():
        overridden = [key.format(table) for key in _KEYS_OF_FLAGS.get(name, ())]
        if name == "records" and not {"waves", "phases"} & set(flags):  # only the records then run
            overridden += ["earthquake.waves", "earthquake.phases"]
        for key in (key for key in keys if key in overridden):
            warn(Idle(f"--set {key} has no effect, because {flag} overrides it."))
