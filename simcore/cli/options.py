"""Arguments and flags that mean the same in every command.

A parameter of a command whose type is a dataclass, as `Reading` or `Run`, stands for the flags that are its fields.
"""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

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
Formulas = Annotated[
    list[str] | None, Option("--formula", metavar="FILE.py:NAME", help="Your own formula, beside the built-in ones.")
]
Waves = Annotated[int | None, Option("--waves", metavar="N", help="Number of matched waves.")]
Phases = Annotated[
    list[Path] | None, Option("--phase", metavar="FILE", help="Lend a record's phase to one of the matched waves.")
]
Records = Annotated[
    list[Path] | None, Option("--record", metavar="FILE", help="Run a record, or a folder of them, as it is.")
]
CompareSprings = Annotated[
    bool, Option("--compare-springs", help="For a monopile: also use the other spring models, and compare.")
]
Histories = Annotated[bool, Option("--histories", help="Keep every node's time history in results.h5.")]


@dataclass
class Reading:
    """What record files leave open."""

    unit: Annotated[str | None, Option("--unit", metavar="g|gal|m/s2", help="Unit of records that name none.")] = None
    dt: Annotated[float | None, Option("--dt", metavar="S", help="Step of records that hold no times.")] = None
    channel: Annotated[
        str | None, Option("--channel", metavar="X", help="Channel of records with several: name or number.")
    ] = None
