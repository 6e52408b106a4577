"""simcore seismic, modes, record and waves"""

from contextlib import nullcontext
from enum import StrEnum
from pathlib import Path
from typing import Annotated, TypedDict

from typer import Argument, Option

import simcore
from simcore.cli import options as flags
from simcore.cli.run import PlainRun, Run
from simcore.errors import InputError
from simcore.notices import Idle
from simcore.studies.base import VIBRATION

Count = Annotated[int | None, Option("--count", metavar="N", help="How many modes to list.")]


class WaveFormat(StrEnum):
    COLUMNS = "columns"
    AT2 = "at2"


class SeismicFlags(TypedDict, total=False):
    precision: flags.Precision
    formulas: flags.Formulas
    histories: flags.Histories


class WaveFlags(TypedDict, total=False):
    waves: flags.Waves
    phases: flags.Phases


def seismic(
    *,
    case: flags.CaseArgument,
    motions: flags.Motions,
    reading: flags.Reading,
    options: SeismicFlags,
    compare_springs: flags.CompareSprings = False,
    no_reference: flags.NoReference = False,
    run: Run,
) -> None:
    """Earthquake ensemble against the response spectrum method."""
    if no_reference:  # its profiles are then all that there is to draw
        options["formulas"] = [*options.get("formulas", ()), VIBRATION]
    with run.working(case, "seismic"):
        opened = run.open(case, compare_springs=compare_springs)
        result = simcore.seismic(
            opened, **motions, **reading, **options, reference=not no_reference, workers=run.workers
        )
    run.deliver(result)


def modes(*, case: flags.CaseArgument, count: Count = None, run: Run) -> None:
    """Periods, damping and effective mass; files only with --out."""
    with run.working(case, "modes") if run.out else nullcontext():
        result = simcore.modes(run.open(case), count=count, workers=run.workers)
    run.deliver(result)


def record(
    *,
    file: Annotated[Path, Argument(metavar="FILE", help="A strong-motion file; its format is recognised by content.")],
    reading: flags.Reading,
    damping: Annotated[float, Option("--damping", metavar="Z", help="Damping ratio, as a fraction.")] = 0.05,
    periods: Annotated[
        str | None, Option("--periods", metavar="0.1,1", help="Periods in s; 0.02–10 by default.")
    ] = None,
    run: PlainRun,
) -> None:
    """Read a record; give and plot its motion and spectra."""
    try:
        asked = None if periods is None else [float(text) for text in periods.replace(",", " ").split()]
    except ValueError:
        raise InputError(f"--periods {periods} is not a list of numbers. Write it as 0.1,0.5,1.") from None
    with run.working(file, "record"):
        result = simcore.record(file, periods=asked, damping=damping, **reading)
    if run.workers is not None:
        run.remarks.append(Idle("--workers has no effect on one record."))
    run.deliver(result)


def waves(
    *,
    case: flags.CaseArgument,
    motions: WaveFlags,
    reading: flags.Reading,
    file_format: Annotated[
        WaveFormat, Option("--format", case_sensitive=False, help="Time and m/s² in columns, or PEER AT2 in g.")
    ] = WaveFormat.COLUMNS,
    run: Run,
) -> None:
    """Write spectrum-compatible waves, one file each."""
    from simcore.io.wave_files import wave_names

    with run.working(case, "waves", writes=["wave-[0-9]*"]) as folder:
        result = simcore.waves(run.open(case), **motions, **reading, workers=run.workers)
    files = wave_names(result, "AT2" if file_format is WaveFormat.AT2 else "txt")
    result.summary |= {"files": [folder / name for name in files], "report": folder / "report.html"}
    run.deliver(result)
