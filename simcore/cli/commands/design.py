"""simcore design and pedestal"""

from pathlib import Path
from typing import Annotated, TypedDict

from typer import Option

import simcore
from simcore.cli import options as flags
from simcore.cli.run import Run

NoReference = Annotated[bool, Option("--no-reference", help="Give the formula alone, without the solid model.")]


class DesignFlags(TypedDict, total=False):
    waves: flags.Waves
    samples: Annotated[int, Option("--samples", metavar="N", help="Records at each yaw and of the sea; 24 by default.")]
    precision: flags.Precision
    scheduler: flags.Scheduler


def design(*, case: flags.CaseArgument, options: DesignFlags, run: Run) -> None:
    """Run every load case, check the structure, and give a verdict. If it is stopped, run it again to resume."""
    with run.working(case, "design") as folder:
        result = simcore.design(run.open(case), **options, workers=run.workers, resume_in=folder)
    run.deliver(result)


class PedestalFlags(TypedDict, total=False):
    moment: Annotated[float, Option("--moment", metavar="N·m", help="Overturning moment to check, as in 60e6.")]
    demand: Annotated[
        list[Path], Option("--demand", metavar="RESULTS", help="An earthquake or wind result; of several, the largest.")
    ]
    statistic: Annotated[
        str, Option("--statistic", metavar="mean|85%|max", help="Which of that result's peaks; the mean by default.")
    ]
    formulas: flags.Formulas


def pedestal(*, case: flags.CaseArgument, no_reference: NoReference = False, options: PedestalFlags, run: Run) -> None:
    """Find a pedestal's pull-out capacity by formula, and check it with a nonlinear solid model.

    Example: simcore pedestal pedestal-2mw --moment 60e6
    """
    with run.working(case, "pedestal"):
        result = simcore.pedestal(run.open(case), reference=not no_reference, **options, workers=run.workers)
    run.deliver(result)
