"""simcore sea"""

from typing import Annotated, TypedDict

from typer import Option

import simcore
from simcore.cli import options as flags
from simcore.cli.run import Run

NoWind = Annotated[bool, Option("--no-wind", help="Leave out the case's storm.")]


class SeaFlags(TypedDict, total=False):
    samples: Annotated[int, Option("--samples", metavar="N", help="Number of records; 200 by default.")]
    precision: flags.Precision
    formulas: flags.Formulas
    histories: flags.Histories


def sea(*, case: flags.CaseArgument, no_wind: NoWind = False, options: SeaFlags, run: Run) -> None:
    """Time histories in waves, alone or with wind, against the wave formulas; and fatigue.

    Example: simcore sea iea-15mw --no-wind
    """
    with run.working(case, "sea"):
        result = simcore.sea(run.open(case), wind=not no_wind, **options, workers=run.workers)
    run.deliver(result)
