"""simcore pedestal"""

from pathlib import Path
from typing import Annotated, TypedDict

from typer import Option

import simcore
from simcore.cli import options as flags
from simcore.cli.run import Run

NoReference = Annotated[bool, Option("--no-reference", help="Give the formula alone, without the solid model.")]


class PedestalFlags(TypedDict, total=False):
    moment: Annotated[float, Option("--moment", metavar="N·m", help="Overturning moment to check, as in 60e6.")]
    demand: Annotated[
        Path, Option("--demand", metavar="RESULTS", help="Check the base moment of an earthquake or wind result.")
    ]
    statistic: Annotated[
        str, Option("--statistic", metavar="mean|85%|max", help="Which of that result's peaks; the mean by default.")
    ]
    formulas: flags.Formulas


def pedestal(*, case: flags.CaseArgument, no_reference: NoReference = False, options: PedestalFlags, run: Run) -> None:
    """Find a pedestal's pull-out capacity by formula, and check it with a nonlinear solid model.

    Example: simcore pedestal pedestal-2mw --moment 60e6
    """
    from simcore.io.paraview import FILES, paraview_files

    with run.working(case, "pedestal") as folder:
        result = simcore.pedestal(run.open(case), reference=not no_reference, **options, workers=run.workers)
    run.deliver(result, paraview_files(result))
    if no_reference:  # an earlier run's mesh would pass for this one's
        for name in FILES.values():
            (folder / name).unlink(missing_ok=True)
