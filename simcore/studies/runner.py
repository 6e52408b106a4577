"""Run any study on a resolved case, with its threads, warnings and the user's own formulas."""

from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import Any

from simcore.case.model import Case
from simcore.errors import blaming
from simcore.formulas.base import Formula
from simcore.notices import collect_settled, warn
from simcore.results.model import Result, jsonable
from simcore.runtime.threads import computing
from simcore.studies.base import Study
from simcore.studies.catalogue import STUDIES
from simcore.studies.compare import compare
from simcore.studies.describe.defaults import derived_defaults, spread


def run_study(
    study: str,
    case: Case,
    *,
    formulas: Sequence[Formula | str] = (),
    workers: int | None = None,
    alone: bool = False,
    **options: Any,
) -> Result:
    """Call the study's `run(case, **options)`. It reads no file, so it can run on any machine.

    A run that is `alone`, and not one of many, also gets what its study adds `by_default`.
    """
    run = STUDIES[study].load(options.get("reference", True))
    with blaming(case.source), computing(workers) as warnings, collect_settled() as settled:
        for message in (*case.notices, *case.all_cautions()):
            warn(message)
        result = run(case, **options)
        add_formulas(result, formulas)
        if alone:
            STUDIES[study].by_default(result)
    result.add_warnings(warnings)
    add_inputs(result, STUDIES[study], case, options.get("reference", True), settled)
    return result


def add_inputs(
    result: Result, study: Study, case: Case, reference: bool = True, settled: Sequence[tuple[str, Any]] = ()
) -> None:
    """What was understood of the case's files, the keys that had no effect, and the values of those left open."""
    chosen = {key: spread([value for other, value in settled if other == key]) for key in sorted(dict(settled))}
    derived = derived_defaults(result.case, lambda keys: study.unused(keys, case, reference))
    result.defaults_used = jsonable(derived | chosen)
    if case.readings:
        result.summary["read"] = list(case.readings)
    if unused := _unused_input(study, case, reference):
        result.summary["unused"] = unused


def _unused_input(study: Study, case: Case, reference: bool) -> list[str]:
    """The given keys that this run does not use; a table's name stands for all of its keys."""
    given = sorted(set(case.given_keys()))
    unused = set(study.unused(given, case, reference))
    used = {table for key in given if key not in unused for table in _tables_down_to(key)}
    return sorted({next(table for table in _tables_down_to(key) if table not in used) for key in unused})


def _tables_down_to(key: str) -> Iterator[str]:
    return accumulate(key.split("."), "{}.{}".format)


def add_formulas(result: Result, formulas: Sequence[Formula | str]) -> None:
    """Set the built-in formulas that are asked for by name, and the user's own, beside the reference."""
    study = STUDIES[result.study]
    for add in dict.fromkeys(study.on_request[name] for name in formulas if isinstance(name, str)):
        add(result)
    if own := [formula for formula in formulas if isinstance(formula, Formula)]:
        compare(result, own)
        study.after_formulas(result)
