"""simcore combine"""

from pathlib import Path
from typing import Annotated, TypedDict

from typer import Option

import simcore
from simcore.cli import options as flags
from simcore.cli.run import Run

Maxima = Annotated[
    Path | None,
    Option("--maxima", metavar="FILE", help="Fit the distributions and correlation to a CSV of annual maxima."),
]
Sheet = Annotated[str | None, Option("--sheet", metavar="NAME", help="Sheet of a --maxima workbook: name or number.")]
Turbine = Annotated[
    str | None,
    Option("--turbine", metavar="CASE", help="Derive both effects, as seabed moments, from this turbine case."),
]


class CombineFlags(TypedDict, total=False):
    samples: Annotated[int, Option("--samples", metavar="N", help="Monte Carlo years; a million by default.")]
    return_period: Annotated[float, Option("--return-period", metavar="YEARS", help="Return period of the total.")]
    dynamic: Annotated[bool, Option("--dynamic", help="With a turbine: simulate its moments in sea and storm.")]
    formulas: flags.Formulas


def combine(
    *,
    case: flags.CaseArgument,
    options: CombineFlags,
    maxima: Maxima = None,
    sheet: Sheet = None,
    turbine: Turbine = None,
    run: Run,
) -> None:
    """Combine correlated wave and wind loads, and check the design rules against the exact total.

    Example: simcore combine genkai-sea
    """
    from simcore.workflows.combination import with_sources

    # With other sources --set comes last, so that it can hold a parameter of the fit or change the turbine.
    sources = (maxima, turbine, sheet)
    opened = run.open(case) if sources == (None, None, None) else with_sources(case, *sources, run.changes)
    with run.working(case, "combine"):
        result = simcore.combine(opened, **options, seed=run.seed, workers=run.workers)
    run.deliver(result)
