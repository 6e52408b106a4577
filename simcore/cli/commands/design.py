"""simcore design, size and pedestal"""

from pathlib import Path
from typing import Annotated, TypedDict

from typer import Option

import simcore
from simcore.cli import options as flags
from simcore.cli.run import Run
from simcore.errors import InputError

NoReference = Annotated[bool, Option("--no-reference", help="Give the formula alone, without the solid model.")]


class DesignFlags(TypedDict, total=False):
    waves: flags.Waves
    samples: Annotated[int, Option("--samples", metavar="N", help="Records of each load case; 24, or 6 in a class.")]
    precision: flags.Precision
    scheduler: flags.Scheduler


def design(*, case: flags.CaseArgument, options: DesignFlags, run: Run) -> None:
    """Run every load case, check the structure, and give a verdict. If it is stopped, run it again to resume."""
    with run.working(case, "design") as folder:
        result = simcore.design(run.open(case), **options, workers=run.workers, resume_in=folder)
    run.deliver(result)


Plates = Annotated[
    str | None, Option("--plates", metavar="M,M", help="Walls to choose from, as in 0.016,0.02; whole mm by default.")
]


class SizeFlags(DesignFlags, total=False):
    least_wall: Annotated[float, Option("--least-wall", metavar="M", help="The thinnest wall; 0.008 by default.")]
    max_step: Annotated[
        float, Option("--max-step", metavar="M", help="The most by which neighbours differ; 0.004 by default.")
    ]
    can_length: Annotated[float, Option("--can-length", metavar="M", help="The longest can; 3 by default.")]
    utilisation: Annotated[float, Option("--utilisation", metavar="U", help="The highest to allow; 1 by default.")]
    vary: Annotated[str, Option("--vary", metavar="WHAT", help="Also find the least pile-length or footing-width.")]


def size(*, case: flags.CaseArgument, plates: Plates = None, options: SizeFlags, run: Run) -> None:
    """Find the lightest walls that pass every design check, and write the sized case."""
    try:
        walls = None if plates is None else [float(plate) for plate in plates.split(",")]
    except ValueError:
        raise InputError(
            f"--plates is '{plates:.80}'. Give walls in m with commas between, as in 0.016,0.02."
        ) from None
    with run.working(case, "size") as out:
        result = simcore.size(run.open(case), plates=walls, **options, workers=run.workers, resume_in=out)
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
