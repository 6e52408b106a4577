"""Run any study on a resolved case, with its threads, warnings and the user's own formulas."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from threadpoolctl import threadpool_limits

from simcore.case.model import Case
from simcore.errors import InputError, blaming
from simcore.formulas.base import Formula
from simcore.notices import collect_warnings, warn
from simcore.parallel import using_workers
from simcore.results.model import Result
from simcore.studies.catalogue import STUDIES
from simcore.studies.compare import compare

OUT_OF_MEMORY = "ran out of memory. Make the case smaller, or lower --workers."


@contextmanager
def computing(workers: int | None) -> Iterator[list[str]]:
    """Set the threads of the enclosed work, and gather its warnings."""
    # One BLAS thread: our own threads fill the cores, and sums then come out the same for any worker count.
    with using_workers(workers), threadpool_limits(1), collect_warnings() as warnings:
        try:
            yield warnings
        except MemoryError:
            raise InputError(OUT_OF_MEMORY) from None


def run_study(
    study: str, case: Case, *, formulas: Sequence[Formula] = (), workers: int | None = None, **options: Any
) -> Result:
    """Call the study's `run(case, **options)`. It reads no file, so it can run on any machine."""
    run = STUDIES[study].load()
    with blaming(case.source), computing(workers) as warnings:
        for message in (*case.notices, *case.all_cautions()):
            warn(message)
        result = run(case, **options)
        add_formulas(result, formulas)
    result.add_warnings(warnings)
    if case.readings:
        result.summary["read"] = list(case.readings)
    return result


def add_formulas(result: Result, formulas: Sequence[Formula]) -> None:
    """Set the user's own formulas beside the reference."""
    if formulas:
        compare(result, formulas)
        STUDIES[result.study].after_formulas(result)
