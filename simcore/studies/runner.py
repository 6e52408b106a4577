"""Run any study on a resolved case, with its threads, warnings and the user's own formulas."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache
from itertools import accumulate
from typing import Any

from threadpoolctl import ThreadpoolController

from simcore.case.model import Case
from simcore.errors import InputError, blaming
from simcore.formulas.base import Formula
from simcore.notices import collect_warnings, warn
from simcore.parallel import using_workers
from simcore.results.model import Result
from simcore.studies.base import Study
from simcore.studies.catalogue import STUDIES
from simcore.studies.compare import compare

OUT_OF_MEMORY = "ran out of memory. Make the case smaller, or lower --workers."


@lru_cache(maxsize=1)
def _thread_pools(module_count: int) -> ThreadpoolController:
    """The search is slow, and only an import can bring another library."""
    return ThreadpoolController()


@contextmanager
def computing(workers: int | None) -> Iterator[list[str]]:
    """Set the threads of the enclosed work, and gather its warnings."""
    # One BLAS thread: our own threads fill the cores, and sums then come out the same for any worker count.
    with using_workers(workers), _thread_pools(len(sys.modules)).limit(limits=1), collect_warnings() as warnings:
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
    if unused := _unused_input(STUDIES[study], case, options.get("reference", True)):
        result.summary["unused"] = unused
    return result


def _unused_input(study: Study, case: Case, reference: bool) -> list[str]:
    """The given keys that this run does not use; a table's name stands for all of its keys."""
    given = sorted(set(case.given_keys()))
    unused = set(study.unused(given, case, reference))
    used = {table for key in given if key not in unused for table in _tables_down_to(key)}
    return sorted({next(table for table in _tables_down_to(key) if table not in used) for key in unused})


def _tables_down_to(key: str) -> Iterator[str]:
    return accumulate(key.split("."), "{}.{}".format)


def add_formulas(result: Result, formulas: Sequence[Formula]) -> None:
    """Set the user's own formulas beside the reference."""
    if formulas:
        compare(result, formulas)
        STUDIES[result.study].after_formulas(result)
