"""simcore site, springs and pushover"""

from typing import Annotated, TypedDict

from typer import Argument, Option

import simcore
from simcore.cli import options as flags
from simcore.cli.run import Run
from simcore.errors import InputError

Soil = Annotated[str, Argument(metavar="CASE", help="A case file, a bundled name, or a CSV of soil layers.")]
Height = Annotated[
    float | None, Option("--height", metavar="M", help="Of the force above the seabed; the hub's by default.")
]
Loads = Annotated[
    str | None,
    Option("--loads", metavar="N,N", help="Forces in N, in turn, as in 2e6,8e6,0; by default up to 90% of capacity."),
]
Cycles = Annotated[int, Option("--cycles", metavar="N", help="Full cycles between each load and its opposite.")]


class SoilFlags(TypedDict, total=False):
    records: flags.Records
    waves: flags.Waves


class SiteFlags(SoilFlags, total=False):
    scale: Annotated[float, Option("--scale", metavar="X", help="Factor on the records.")]


def site(*, case: Soil, motions: SiteFlags, reading: flags.Reading, run: Run) -> None:
    """Equivalent-linear response of the soil to bedrock motion."""
    from simcore.workflows.motions import soil_case, with_own_sheet

    log, sheet = with_own_sheet(case, reading.get("sheet"))
    if sheet is None:
        reading.pop("sheet", None)
    with run.working(case, "site"):
        result = simcore.site(soil_case(log, run.changes), **motions, **reading, seed=run.seed, workers=run.workers)
    run.deliver(result)


def springs(
    *,
    case: flags.CaseArgument,
    motions: SoilFlags,
    reading: flags.Reading,
    compare_springs: flags.CompareSprings = False,
    run: Run,
) -> None:
    """Springs, dashpots and impedances of a pile or a footing."""
    with run.working(case, "springs"):
        opened = run.open(case, compare_springs=compare_springs)
        result = simcore.springs(opened, **motions, **reading, workers=run.workers)
    run.deliver(result)


def pushover(
    *, case: flags.CaseArgument, height: Height = None, loads: Loads = None, cycles: Cycles = 0, run: Run
) -> None:
    """Load-deflection curve of a pile on p-y springs, monotonic or cyclic."""
    try:
        forces = None if loads is None else [float(load) for load in loads.split(",")]
    except ValueError:
        raise InputError(f"--loads is '{loads:.80}'. Give forces in N with commas between, as in 2e6,8e6,0.") from None
    with run.working(case, "pushover"):
        result = simcore.pushover(run.open(case), height=height, loads=forces, cycles=cycles)
    run.deliver(result)
