"""simcore sweep"""

from functools import partial
from pathlib import Path
from typing import Annotated, TypedDict

from typer import Argument, Exit, Option

import simcore
from simcore.cli import options as flags
from simcore.cli.run import Run
from simcore.studies.catalogue import studies_with

Study = Annotated[str, Argument(metavar="STUDY", help=f"One of {', '.join(studies_with('governing_quantities'))}.")]
Base = Annotated[
    str | None, Argument(metavar="CASE", help="The case to vary; not needed if the table has a column `case`.")
]
TableFile = Annotated[
    Path | None, Option("--table", metavar="FILE.csv", help="A row for each case, and a column for each key.")
]
Grid = Annotated[
    list[str] | None,
    Option("--grid", metavar="KEY=A,B,C", help="Values of a key, or START:STOP:STEP. Several are crossed."),
]
NoReference = Annotated[bool, Option("--no-reference", help="For seismic, wind and pedestal: the formulas alone.")]


class SweepFlags(TypedDict, total=False):
    scheduler: flags.Scheduler
    rank_by: Annotated[str, Option("--rank-by", metavar="QUANTITY", help="What picks the governing case.")]
    samples: Annotated[
        int, Option("--samples", metavar="N", help="Samples of each case; for earthquakes, use --waves.")
    ]
    precision: flags.Precision
    formulas: flags.Formulas


def sweep(
    *,
    study: Study,
    case: Base = None,
    table: TableFile = None,
    grid: Grid = None,
    options: SweepFlags,
    motions: flags.Motions,
    reading: flags.Reading,
    no_reference: NoReference = False,
    run: Run,
) -> None:
    """Run a study over a CSV of turbines or a grid of values. Run it again to resume.

    Example: simcore sweep seismic onshore-2mw --grid earthquake.soil_type=1,2,3
    """
    from simcore.cli.output import print_outcome, remark
    from simcore.workflows.motions import is_table
    from simcore.workflows.sweep.grid import parse_grid

    if table is None and case is not None and is_table(case):
        table, case = Path(case), None
    study = study.strip().lower()
    try:
        with run.working(table or case or "grid", f"sweep-{study}" if study.isalpha() else "sweep") as folder:
            definition = partial(simcore.sweep, study, case, table=table, grid=parse_grid(grid or ()), out=folder)
            result = definition(**options, **motions, **reading, reference=not no_reference, **run.of_all_cases)
    except KeyboardInterrupt:
        remark("stopped", f"finished cases are saved in {run.out}. Run the same command again to resume.")
        raise Exit(130) from None
    run.hand_over_remarks(result)
    print_outcome(result, result.summary["files"], run.as_json)
