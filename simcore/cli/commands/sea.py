"""simcore sea"""

import simcore
from simcore.cli import options as flags
from simcore.cli.run import Run


def sea(*, case: flags.CaseArgument, run: Run) -> None:
    """Irregular seas, alone or with wind, against the wave formulas."""
    with run.working(case, "sea"):
        result = simcore.sea(run.open(case))
    run.deliver(result)
