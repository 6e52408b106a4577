"""simcore combine"""

from pathlib import Path
from typing import Annotated

from typer import Option

import simcore
from simcore.cli import options as flags
from simcore.cli.run import Run

Samples = Annotated[int | None, Option("--samples", metavar="N", help="Monte Carlo years; a million by default.")]
ReturnPeriod = Annotated[float | None, Option("--return-period", metavar="YEARS", help="Return period of the total.")]
Maxima = Annotated[
    Path | None,
    Option("--maxima", metavar="FILE", help="Fit the distributions and correlation to a CSV of annual maxima."),
]
Turbine = Annotated[
    str | None,
    Option("--turbine", metavar="CASE", help="Derive both effects, as seabed moments, from this turbine case."),
]


def combine(
    *,
    case: flags.CaseArgument,
    samples: Samples = None,
    return_period: ReturnPeriod = None,
    maxima: Maxima = None,
    turbine: Turbine = None,
    formula: flags.Formulas = None,
    run: Run,
) -> None:
    """Combine correlated wave and wind loads, and check the design rules against the exact total.

    Example: simcore combine genkai-sea
    """
    from simcore.workflows.combination import with_sources

    # With other sources --set comes last, so that it can hold a parameter of the fit or change the turbine.
    opened = run.open(case) if maxima is None and turbine is None else with_sources(case, maxima, turbine, run.changes)
    with run.working(case, "combine"):
        result = simcore.combine(
            opened,
            samples=samples,
            return_period=return_period,
            seed=run.seed,
            formulas=formula or (),
            workers=run.workers,
        )
    run.deliver(result)
