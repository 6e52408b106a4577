"""simcore design"""

from typing import Annotated, TypedDict

from typer import Option

import simcore
from simcore.cli import options as flags
from simcore.cli.run import Run


class DesignFlags(TypedDict, total=False):
    waves: flags.Waves
    samples: Annotated[int, Option("--samples", metavar="N", help="Records at each yaw and of the sea; 24 by default.")]
    precision: flags.Precision


def design(*, case: flags.CaseArgument, options: DesignFlags, run: Run) -> None:
    """Run every load case, check the structure, and give a verdict."""
    with run.working(case, "design"):
        result = simcore.design(run.open(case), **options, workers=run.workers)
    run.deliver(result)
