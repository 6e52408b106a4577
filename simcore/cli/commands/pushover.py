"""simcore pushover"""

from typing import Annotated

from typer import Option

import simcore
from simcore.cli import options as flags
from simcore.cli.run import Run
from simcore.errors import InputError

Height = Annotated[
    float | None, Option("--height", metavar="M", help="Of the force above the seabed; the hub's by default.")
]
Loads = Annotated[
    str | None,
    Option("--loads", metavar="N,N", help="Forces in N, in turn, as in 2e6,8e6,0; by default up to 90% of capacity."),
]
Cycles = Annotated[int, Option("--cycles", metavar="N", help="Full cycles between each load and its opposite.")]


def pushover(
    *, case: flags.CaseArgument, height: Height = None, loads: Loads = None, cycles: Cycles = 0, run: Run
) -> None:
    """Load-deflection curve of a pile on p-y springs, monotonic or cyclic."""
    try:
        forces = None if loads is None else [float(load) for load in loads.split(",")]
    except ValueError:
        raise InputError(f"--loads is '{loads:.80}'. Give forces in N with commas between, as in 2e6,8e6,0.") from None
    with run.working(case, "pushover"):
        result = simcore.pushover(run.open(case), height=height, loads=forces, cycles=cycles)
    run.deliver(result)
