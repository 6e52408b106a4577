"""simcore site and springs"""

from typing import Annotated

from typer import Argument, Option

import simcore
from simcore.cli import options as flags
from simcore.cli.run import Run


def site(
    *,
    case: Annotated[str, Argument(metavar="CASE", help="A case file, a bundled name, or a CSV of soil layers.")],
    record: flags.Records = None,
    reading: flags.Reading,
    scale: Annotated[float | None, Option("--scale", metavar="X", help="Factor on the records.")] = None,
    waves: flags.Waves = None,
    run: Run,
) -> None:
    """Equivalent-linear response of the soil to bedrock motion."""
    from simcore.io.csv_output import table_csv
    from simcore.studies.site import surface_table
    from simcore.workflows.motions import soil_case

    opened, motions = soil_case(case, run.changes), vars(reading) | {"records": record, "waves": waves, "scale": scale}
    with run.working(case, "site"):
        result = simcore.site(opened, **motions, seed=run.seed, workers=run.workers)
    run.deliver(result, {"surface.csv": table_csv(surface_table(result))})


def springs(
    *,
    case: flags.CaseArgument,
    record: flags.Records = None,
    reading: flags.Reading,
    waves: flags.Waves = None,
    compare_springs: flags.CompareSprings = False,
    run: Run,
) -> None:
    """Springs, dashpots and impedances of a pile or a footing."""
    from simcore.io.csv_output import table_csv
    from simcore.studies.springs import impedance_table

    opened = run.open(case, compare_springs=compare_springs)
    with run.working(case, "springs"):
        result = simcore.springs(opened, records=record, waves=waves, **vars(reading), workers=run.workers)
    pile = "impedance_frequencies" in result.arrays
    run.deliver(result, {"impedance.csv": table_csv(impedance_table(result))} if pile else None)
