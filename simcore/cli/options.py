"""Arguments and flags that mean the same in every command.

A command's parameter whose type is a TypedDict stands for the flags that are its keys. They have the names of the
public function's arguments, and the command gets those that were given, to pass on as they are.
"""

from pathlib import Path
from typing import Annotated, TypedDict

from typer import Argument, Option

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
    list[str], Option("--formula", metavar="FILE.py:NAME", help="Your own formula, beside the built-in ones.")
]
Histories = Annotated[bool, Option("--histories", help="Keep every node's time history in results.h5.")]
Precision = Annotated[
    float,
    Option("--precision", metavar="0.01", help="Grow the ensemble to this relative standard error; 10,000 at most."),
]
Waves = Annotated[int, Option("--waves", metavar="N", help="Number of matched waves.")]
Phases = Annotated[list[Path], Option("--phase", metavar="FILE", help="Lend a record's phase to a matched wave.")]
Records = Annotated[list[Path], Option("--record", metavar="FILE", help="Run a record, or a folder of them, as it is.")]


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
