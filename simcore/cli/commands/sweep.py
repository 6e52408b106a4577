"""simcore sweep"""

from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

import simcore
from simcore.cli import options as flags
from simcore.cli.run import Run
from simcore.studies.catalogue import studies_with

Study = Annotated[str, Argument(metavar="STUDY", help=f"One of {', '.join(studies_with('ranks'))}.")]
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
Scheduler = Annotated[
    str | None, Option("--scheduler", metavar="ADDRESS", help="Run on a Dask cluster, as in tcp://HOST:8786.")
]
RankBy = Annotated[str | None, Option("--rank-by", metavar="QUANTITY", help="What picks the governing case.")]
Samples = Annotated[
    int | None, Option("--samples", metavar="N", help="Samples of each case; for earthquakes, use --waves.")
]
NoReference = Annotated[bool, Option("--no-reference", help="For pedestal: the formula alone.")]


def sweep(
    *,
    study: Study,
    case: Base = None,
    table: TableFile = None,
    grid: Grid = None,
    scheduler: Scheduler = None,
    rank_by: RankBy = None,
    waves: flags.Waves = None,
    phase: flags.Phases = None,
    record: flags.Records = None,
    reading: flags.Reading,
    samples: Samples = None,
    no_reference: NoReference = False,
    formula: flags.Formulas = None,
    run: Run,
) -> None:
    """Run a study over a CSV of turbines or a grid of values. Run it again to resume.

    Example: simcore sweep seismic onshore-2mw --grid earthquake.soil_type=1,2,3
    """
    from simcore.cli.output import print_outcome, remark
    from simcore.workflows.sweep.grid import parse_grid

    if table is None and case is not None and Path(case).suffix.lower() in (".csv", ".tsv", ".txt"):
        table, case = Path(case), None
    study = study.strip().lower()
    try:
        with run.working(table or case or "grid", f"sweep-{study}" if study.isalpha() else "sweep") as folder:
            result = simcore.sweep(
                study,
                case,
                table=table,
                grid=parse_grid(grid or ()),
                changes=run.changes,
                waves=waves,
                samples=samples,
                seed=run.seed,
                phases=phase,
                records=record,
                **vars(reading),
                reference=not no_reference,
                formulas=formula or (),
                rank_by=rank_by,
                out=folder,
                scheduler=scheduler,
                workers=run.workers,
            )
    except KeyboardInterrupt:
        remark("stopped", f"finished cases are saved in {run.out}. Run the same command again to resume.")
        raise Exit(130) from None
    print_outcome(result, result.summary["files"], run.as_json)
