"""Run any study on a resolved case, with its threads, warnings and the user's own formulas."""

from collections.abc import Sequence
from importlib import import_module
from typing import Any

from threadpoolctl import threadpool_limits

from simcore.case.model import Case
from simcore.errors import blaming
from simcore.formulas.base import Formula
from simcore.notices import by_danger, collect_warnings, warn
from simcore.parallel import using_workers
from simcore.results.model import Result
from simcore.studies.compare import compare


def run_study(
    study: str, case: Case, *, formulas: Sequence[Formula] = (), workers: int | None = None, **options: Any
) -> Result:
    """Call `simcore.studies.<study>.run(case, **options)`. It reads no file, so it can run on any machine."""
    module = import_module(f"simcore.studies.{study}")
    # One BLAS thread: our own threads fill the cores, and sums then come out the same for any worker count.
    with blaming(case.source), using_workers(workers), threadpool_limits(1), collect_warnings() as warnings:
        for message in (*case.notices, *case.all_cautions()):
            warn(message)
        result: Result = module.run(case, **options)
        compare(result, formulas)
    result.warnings = by_danger(warnings + result.warnings)
    if case.readings:
        result.summary["read"] = list(case.readings)
    return result
