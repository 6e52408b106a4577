"""Fit formulas to references, and test them against references."""

from collections.abc import Iterable, Mapping
from os import PathLike
from typing import Any

from simcore.results.model import Result
from simcore.workflows.arguments import FormulaLike
from simcore.workflows.calibration.run import run_calibration
from simcore.workflows.check.run import run_check
from simcore.workflows.check.suite import SuiteLike
from simcore.workflows.sources import References, Request


def calibrate(
    formula: FormulaLike,
    references: References = (),
    *,
    fit: Iterable[str] | str = (),
    quantities: Iterable[str] | str = (),
    quantile: float | None = None,
    study: str | None = None,
    samples: int | None = None,
    changes: Mapping[str, Any] | None = None,
    resamples: int = 400,
    reuse: References = (),
    store: str | PathLike[str] | None = None,
    seed: int | None = None,
    workers: int | None = None,
) -> Result:
    """Fit your own formula or a built-in one, or run a built-in calibration; see `result.summary["fits"]`.

    Args:
        formula: A function, a `Formula`, "FILE.py:NAME", or the name of a built-in formula or calibration.
        references: Any mix of cases, families, results, their files or folders, and sweep folders.
        fit: The coefficients to fit; all by default.
        quantities: The quantities to fit to; all by default.
        quantile: The quantile to fit in place of the mean, as in 0.85.
        study: The study to run, if the cases suit several.
        samples: Number of waves or records of each case that is simulated.
        changes: Dotted keys to set in each case that is simulated.
        resamples: Number of bootstrap refits behind each interval.
        reuse: Stored results, or their folders, that stand in for the very same cases.
        store: A folder in which to keep the references that are simulated.
        seed: Seed of every random draw; the case's by default.
        workers: Number of threads; all cores by default.
    """
    request = Request(references, samples, changes or {}, reuse, store, seed, workers)
    return run_calibration(formula, request, fit, quantities, quantile, study, resamples)


def check(
    suite: SuiteLike = "built-in",
    references: References = (),
    *,
    baseline: str | PathLike[str] | None = None,
    record_baseline: str | PathLike[str] | None = None,
    junit: str | PathLike[str] | None = None,
    samples: int | None = None,
    changes: Mapping[str, Any] | None = None,
    reuse: References = (),
    store: str | PathLike[str] | None = None,
    seed: int | None = None,
    workers: int | None = None,
) -> Result:
    """Judge formulas by a suite's limits and baseline. `result.ok` is the outcome, and `result.failures` says why.

    Args:
        suite: A bundled name, a path, or a suite file's content as a dictionary.
        references: Cases, families, results, their files or folders, and sweep folders, in place of the suite's own.
        baseline: A baseline file; whatever moved since it fails.
        record_baseline: A baseline file to write, if every check passes.
        junit: A JUnit XML file to write.
        samples: Number of waves or records of each case that is simulated.
        changes: Dotted keys to set in each case that is simulated.
        reuse: Stored results, or their folders, that stand in for the very same cases.
        store: A folder in which to keep the references that are simulated.
        seed: Seed of the cases that are simulated; the suite's by default.
        workers: Number of threads; all cores by default.
    """
    request = Request(references, samples, changes or {}, reuse, store, seed, workers)
    return run_check(suite, request, baseline, record_baseline, junit)
