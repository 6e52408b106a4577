"""simcore fatigue"""

from pathlib import Path
from typing import Annotated, TypedDict

from typer import Argument, Option

import simcore
from simcore.cli.run import PlainRun
from simcore.errors import InputError

Files = Annotated[list[Path], Argument(metavar="FILE...", help="Tables, or OpenFAST's .out and .outb files.")]
Weights = Annotated[
    list[str] | None,
    Option(
        "--weights", "--weight", metavar="3,1", help="Each file's hours or share of the time; its length by default."
    ),
]


class SeriesFlags(TypedDict, total=False):
    channel: Annotated[str, Option("--channel", metavar="NAME", help="The channel, where a file holds several.")]
    slope: Annotated[float, Option("--slope", metavar="M", help="S-N slope of the equivalent loads; 4 by default.")]
    unit: Annotated[str, Option("--unit", metavar="kN·m", help="Unit of a table that names none.")]
    dt: Annotated[float, Option("--dt", metavar="S", help="Step of a table that holds no times.")]
    sheet: Annotated[str, Option("--sheet", metavar="NAME", help="Sheet of an .xlsx workbook: name or number from 1.")]
    start: Annotated[float, Option("--start", metavar="S", help="Leave out the samples before this time.")]
    end: Annotated[float, Option("--end", metavar="S", help="Leave out the samples after this time.")]


class DamageFlags(TypedDict, total=False):
    design_life: Annotated[float, Option("--design-life", metavar="YEARS", help="Of cycles and damage; 25 by default.")]
    equivalent_cycles: Annotated[
        float, Option("--equivalent-cycles", metavar="N", help="Of the lifetime's equivalent loads; 1e7 by default.")
    ]
    curve: Annotated[str, Option("--curve", metavar="NAME", help="S-N curve for the damage, such as dnv-d-air.")]
    detail_category: Annotated[
        float, Option("--detail-category", metavar="PA", help="Or the Eurocode curve of this category, as in 80e6.")
    ]
    cut_off: Annotated[bool, Option("--cut-off", help="On that curve, ranges beyond 1e8 cycles do no damage.")]
    stress_concentration: Annotated[float, Option("--stress-concentration", metavar="K", help="Factor on the stress.")]
    partial_factor: Annotated[float, Option("--partial-factor", metavar="F", help="Partial factor on stress ranges.")]
    diameter: Annotated[float, Option("--diameter", metavar="M", help="Of the tube that bears a moment or a force.")]
    thickness: Annotated[float, Option("--thickness", metavar="M", help="Of its wall.")]


def fatigue(*, files: Files, series: SeriesFlags, weights: Weights = None, damage: DamageFlags, run: PlainRun) -> None:
    """Rainflow, equivalent loads and damage of your own series."""
    try:
        shares = [float(text) for text in " ".join(weights).replace(",", " ").split()] if weights else None
    except ValueError:
        raise InputError("--weights is not a list of numbers. Write it as 0.5,0.3,0.2.") from None
    with run.working(files[0], "fatigue"):
        result = simcore.fatigue(files, weights=shares, **series, **damage)
    run.deliver(result)
