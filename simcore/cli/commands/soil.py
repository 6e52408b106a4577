"""simcore site and springs"""

from typing import Annotated, TypedDict

from typer import Argument, Option

import simcore
from simcore.cli import options as flags
from simcore.cli.run import Run

Soil = Annotated[str, Argument(metavar="CASE", help="A case file, a bundled name, or a CSV of soil layers.")]


class SoilFlags(TypedDict, total=False):
    records: flags.Records
    waves: flags.Waves


class SiteFlags(SoilFlags, total=False):
    scale: Annotated[float, Option("--scale", metavar="X", help="Factor on the records.")]


def site(*, case: Soil, motions: SiteFlags, reading: flags.Reading, run: Run) -> None:
    """Equivalent-linear response of the soil to bedrock motion."""
    from simcore.io.csv_output import table_csv
    from simcore.studies.basic.site import surface_table
    from simcore.workflows.motions import soil_case, with_own_sheet

    log, sheet = with_own_sheet(case, reading.get("sheet"))
    if sheet is None:
        reading.pop("sheet", None)
    with run.working(case, "site"):
        result = simcore.site(soil_case(log, run.changes), **motions, **reading, seed=run.seed, workers=run.workers)
    run.deliver(result, {"surface.csv": table_csv(surface_table(result))})


def springs(
    *,
    case: flags.CaseArgument,
    motions: SoilFlags,
    reading: flags.Reading,
    compare_springs: flags.CompareSprings = False,
    run: Run,
) -> None:
    """Springs, dashpots and impedances of a pile or a footing."""
    from simcore.io.csv_output import table_csv
    from simcore.studies.basic.springs import impedance_table

    with run.working(case, "springs"):
        opened = run.open(case, compare_springs=compare_springs)
        result = simcore.springs(opened, **motions, **reading, workers=run.workers)
    pile = "impedance_frequencies" in result.arrays
    run.deliver(result, {"impedance.csv": table_csv(impedance_table(result))} if pile else None)
