"""simcore calibrate and check"""

from pathlib import Path
from typing import Annotated, Any, TypedDict

from typer import Argument, Option

import simcore
from simcore.cli import options as flags
from simcore.cli.run import Run
from simcore.studies.catalogue import studies_with

References = Annotated[
    list[str] | None,
    Argument(metavar="[REFERENCE]...", help="Cases, families of cases, results or their folders, and sweep folders."),
]
Formula = Annotated[
    str | None,
    Argument(metavar="[FORMULA]", help="FILE.py:NAME, a built-in formula or a calibration; none lists those."),
]
Suite = Annotated[str, Argument(metavar="[SUITE]", help="A suite file, or built-in or refit.")]


class ReferenceFlags(TypedDict, total=False):
    samples: Annotated[
        int, Option("--samples", "--waves", metavar="N", help="Waves or records of each simulated case.")
    ]
    reuse: Annotated[
        list[Path], Option("--reuse", metavar="DIR", help="Stored results that stand in for the same cases.")
    ]


class CalibrateFlags(ReferenceFlags, total=False):
    fit: Annotated[list[str], Option("--fit", metavar="NAME", help="A coefficient to fit; all by default.")]
    quantities: Annotated[list[str], Option("--quantity", metavar="NAME", help="A quantity to fit to; all by default.")]
    quantile: Annotated[float, Option("--quantile", metavar="Q", help="Fit this quantile, as in 0.85, not the mean.")]
    study: Annotated[
        str, Option("--study", metavar="NAME", help=f"If cases suit several: {', '.join(studies_with('formulas'))}.")
    ]
    resamples: Annotated[int, Option("--resamples", metavar="N", help="Refits behind each interval; 400 by default.")]


class CheckFlags(ReferenceFlags, total=False):
    baseline: Annotated[Path, Option("--baseline", metavar="FILE", help="Also fail on what moved since this baseline.")]
    record_baseline: Annotated[
        Path, Option("--record-baseline", metavar="FILE", help="Write a baseline, if every check passes.")
    ]
    junit: Annotated[Path, Option("--junit", metavar="FILE", help="A copy of the junit.xml that goes with the report.")]


class PhaseFlags(flags.Reading, total=False):
    phases: flags.Phases


def calibrate(
    *, formula: Formula = None, references: References = None, options: CalibrateFlags, phases: PhaseFlags, run: Run
) -> None:
    """Fit a formula's coefficients to references over many cases."""
    from simcore.workflows.motions import Motions
    from simcore.workflows.store import REFERENCES, ReferenceStore

    if formula is None:
        return _list_calibrations(run.as_json)
    with run.working(formula.rpartition(":")[2], "calibrate") as folder:
        store = ReferenceStore(folder / REFERENCES)
        shared: dict[str, Any] = run.of_all_cases | {"changes": run.changes | Motions(**phases).changes()}
        result = simcore.calibrate(formula, references or (), **options, store=store.folder, **shared)
    store.settle(result)
    run.deliver(result)


def check(*, suite: Suite = "built-in", references: References = None, options: CheckFlags, run: Run) -> None:
    """Test formulas against references; exit with 1 on a regression.

    References after the suite take the place of its own.
    """
    from simcore.workflows.store import REFERENCES, ReferenceStore

    with run.working(suite, "check") as folder:
        store = ReferenceStore(folder / REFERENCES)
        result = simcore.check(suite, references or (), **options, store=store.folder, **run.of_all_cases)
    store.settle(result)
    run.deliver(result)


def _list_calibrations(as_json: bool) -> None:
    from simcore.cli.output import print_json, print_listing
    from simcore.workflows.calibration.run import CALIBRATIONS

    if as_json:
        listed = {name: {"about": known.about, "references": known.references} for name, known in CALIBRATIONS.items()}
        return print_json({"calibrations": listed})
    rows = [[name, known.about, " ".join(known.references)] for name, known in CALIBRATIONS.items()]
    note = "Run one with `simcore calibrate NAME`, or your own with `simcore calibrate FILE.py:NAME REFERENCE...`."
    print_listing("Built-in calibrations", ["name", "fits", "usual references"], rows, note)
