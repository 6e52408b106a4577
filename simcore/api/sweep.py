"""Any study over a table or a grid of cases."""

from collections.abc import Iterable, Mapping
from os import PathLike
from typing import Any

from simcore.io.cases import CaseLike
from simcore.results.model import Result
from simcore.workflows.arguments import FormulaLike
from simcore.workflows.motions import Motions, Records, with_own_sheet
from simcore.workflows.sweep.run import Sweep


def sweep(
    study: str,
    case: CaseLike | None = None,
    *,
    table: str | PathLike[str] | None = None,
    grid: Mapping[str, Iterable[Any]] | None = None,
    changes: Mapping[str, Any] | None = None,
    waves: int | None = None,
    samples: int | None = None,
    precision: float | None = None,
    seed: int | None = None,
    phases: Records = None,
    records: Records = None,
    unit: str | None = None,
    dt: float | None = None,
    channel: str | int | None = None,
    sheet: str | int | None = None,
    reference: bool = True,
    formulas: Iterable[FormulaLike] = (),
    rank_by: str | None = None,
    out: str | PathLike[str] | None = None,
    scheduler: Any = None,
    workers: int | None = None,
) -> Result:
    """Run a study for each row of a table and each combination of a grid, and summarise.

    A case that fails makes `result.ok` false.

    Args:
        study: The name of the study, as "seismic".
        case: The case to vary; not needed if the table has a column `case`.
        table: A CSV file or a workbook with a row for each case and a column for each key.
        grid: A list of values for each dotted key. Several keys are crossed.
        changes: Dotted keys to set in all cases.
        waves: Number of matched waves.
        samples: Number of samples of each case, in studies that run no matched waves.
        precision: Grow each case's ensemble until its governing mean has this relative standard error, as 0.01.
        seed: Seed of every random draw; the case's by default.
        phases: Records that lend their phase to the first of the matched waves.
        records: Records that run as they are, after any waves. With neither `waves` nor `phases`, only they run.
        unit: Unit of record files that name none, as "g", "gal" or "m/s2".
        dt: Time step in s of record files that hold no times.
        channel: Channel of record files that hold several: a name, or a number from 1.
        sheet: Sheet of the table if that is a workbook, and else of the records: a name, or a number from 1.
        reference: False gives the formulas alone, for an earthquake, a storm or a pedestal.
        formulas: Your own formulas: functions, `Formula` objects or "FILE.py:NAME"; or "random-vibration".
        rank_by: The quantity that picks the governing case.
        out: A folder. Each case is saved there as it ends, a second call resumes, and the summary and report are
            written there.
        scheduler: A Dask address, cluster or client.
        workers: Number of threads; with a `scheduler`, those of each case.
    """
    table, sheet = with_own_sheet(table, sheet)
    motions = Motions(waves, phases, records, unit=unit, dt=dt, channel=channel, sheet=sheet)
    definition = Sweep(study, case, table, grid, changes or {}, motions, samples, precision, seed, reference, formulas)
    return definition.run(rank_by, out, scheduler, workers)
