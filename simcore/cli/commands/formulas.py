"""simcore calibrate and check"""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import simcore
from simcore.cli import options as flags
from simcore.cli.run import Run
from simcore.studies.catalogue import studies_with

References = Annotated[
    list[str] | None,
    Argument(metavar="[REFERENCE]...", help="Cases, families of cases, results or their folders, and sweep folders."),
]
Samples = Annotated[
    int | None, Option("--samples", "--waves", metavar="N", help="Waves or records of each case that is simulated.")
]
Reuse = Annotated[
    list[Path] | None, Option("--reuse", metavar="DIR", help="Stored results that stand in for the very same cases.")
]


def calibrate(
    *,
    formula: Annotated[
        str | None,
        Argument(metavar="[FORMULA]", help="FILE.py:NAME, a built-in formula or a calibration; none lists those."),
    ] = None,
    references: References = None,
    fit: Annotated[
        list[str] | None, Option("--fit", metavar="NAME", help="A coefficient to fit; all by default.")
    ] = None,
    quantity: Annotated[
        list[str] | None, Option("--quantity", metavar="NAME", help="A quantity to fit to; all by default.")
    ] = None,
    quantile: Annotated[
        float | None, Option("--quantile", metavar="Q", help="Fit this quantile, as in 0.85, in place of the mean.")
    ] = None,
    study: Annotated[
        str | None,
        Option("--study", metavar="NAME", help=f"If cases suit several: {', '.join(studies_with('formulas'))}."),
    ] = None,
    samples: Samples = None,
    phase: flags.Phases = None,
    reading: flags.Reading,
    resamples: Annotated[int, Option("--resamples", metavar="N", help="Refits behind each interval.")] = 400,
    reuse: Reuse = None,
    run: Run,
) -> None:
    """Fit a formula's coefficients to references over many cases."""
    from simcore.workflows.motions import Motions
    from simcore.workflows.store import ReferenceStore

    if formula is None:
        return _list_calibrations(run.as_json)
    with run.working(formula.rpartition(":")[2], "calibrate") as folder:
        store = ReferenceStore(folder / "references")
        result = simcore.calibrate(
            formula,
            references or (),
            fit=fit or (),
            quantities=quantity or (),
            quantile=quantile,
            study=study,
            samples=samples,
            changes=run.changes | Motions(phases=phase, **vars(reading)).changes(),
            resamples=resamples,
            reuse=reuse or (),
            store=store.folder,
            seed=run.seed,
            workers=run.workers,
        )
    store.settle(result)
    run.deliver(result)


def check(
    *,
    suite: Annotated[str, Argument(metavar="[SUITE]", help="A suite file, or built-in or refit.")] = "built-in",
    references: References = None,
    baseline: Annotated[
        Path | None, Option("--baseline", metavar="FILE", help="Also fail on whatever moved since this baseline.")
    ] = None,
    record_baseline: Annotated[
        Path | None, Option("--record-baseline", metavar="FILE", help="Write a baseline, if every check passes.")
    ] = None,
    junit: Annotated[
        Path | None, Option("--junit", metavar="FILE", help="A copy of the junit.xml that goes with the report.")
    ] = None,
    samples: Samples = None,
    reuse: Reuse = None,
    run: Run,
) -> None:
    """Test formulas against references; exit with 1 on a regression.

    References after the suite take the place of its own.
    """
    from simcore.io.junit import junit_xml
    from simcore.workflows.store import ReferenceStore

    with run.working(suite, "check") as folder:
        store = ReferenceStore(folder / "references")
        result = simcore.check(
            suite,
            references or (),
            baseline=baseline,
            record_baseline=record_baseline,
            junit=junit,
            samples=samples,
            changes=run.changes,
            reuse=reuse or (),
            store=store.folder,
            seed=run.seed,
            workers=run.workers,
        )
    store.settle(result)
    run.deliver(result, {"junit.xml": junit_xml(result)})


def _list_calibrations(as_json: bool) -> None:
    from simcore.cli.output import print_json, print_listing
    from simcore.workflows.calibration.catalogue import CALIBRATIONS

    if as_json:
        listed = {name: {"about": known.about, "references": known.references} for name, known in CALIBRATIONS.items()}
        return print_json({"calibrations": listed})
    rows = [[name, known.about, " ".join(known.references)] for name, known in CALIBRATIONS.items()]
    note = "Run one with `simcore calibrate NAME`, or your own with `simcore calibrate FILE.py:NAME REFERENCE...`."
    print_listing("Built-in calibrations", ["name", "fits", "usual references"], rows, note)
