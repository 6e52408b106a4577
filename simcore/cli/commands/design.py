"""simcore design"""

import simcore
from simcore.cli import options as flags
from simcore.cli.run import Run


def design(*, case: flags.CaseArgument, run: Run) -> None:
    """Run every load case, and give a verdict."""
    with run.working(case, "design"):
        result = simcore.design(run.open(case))
    run.deliver(result)
