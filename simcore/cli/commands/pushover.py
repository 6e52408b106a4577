"""simcore pushover"""

import simcore
from simcore.cli import options as flags
from simcore.cli.run import Run


def pushover(*, case: flags.CaseArgument, run: Run) -> None:
    """Push a pile on yielding soil."""
    with run.working(case, "pushover"):
        result = simcore.pushover(run.open(case))
    run.deliver(result)
