"""Carry out a suite: prepare every check, obtain its references, judge them, and compare with the baseline."""

from collections.abc import Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

from simcore.errors import InputError
from simcore.formulas.base import Formula
from simcore.io.cases import load_case
from simcore.io.junit import junit_xml
from simcore.io.references import located
from simcore.notices import Idle, warn
from simcore.results.model import Result
from simcore.runtime import folders
from simcore.runtime.threads import computing
from simcore.studies.catalogue import STUDIES, formula_for, formula_studies
from simcore.workflows.arguments import as_formulas, names_built_in
from simcore.workflows.check.baseline import baseline_text, compare_with, entry_of, read_baseline
from simcore.workflows.check.judge import Verdict, check_result, judge
from simcore.workflows.check.suite import Check, Suite, SuiteLike, dotted, load_suite
from simcore.workflows.references import Gap, Pending, Reference, Source
from simcore.workflows.sources import (
    Request,
    Simulator,
    check_settings_apply,
    common_study,
    find_sources,
    prepared,
    studies_of,
    study_among,
)

PathLikeOrNone = str | PathLike[str] | None


class _PreparedCheck(NamedTuple):
    title: str
    check: Check
    formulas: list[Formula | str]
    sources: list[Source]


def run_check(
    named: SuiteLike, request: Request, baseline: PathLikeOrNone, record_baseline: PathLikeOrNone, junit: PathLikeOrNone
) -> Result:
    suite, path = load_suite(named)
    request = replace(request, seed=suite.seed if request.seed is None else request.seed)
    heading = request.heading(suite.name)
    if baseline is None and record_baseline is None and suite.baseline:
        baseline = located(suite.baseline, path.parent if path else Path(), "baseline")
    earlier = None if baseline is None else read_baseline(Path(baseline))
    if record_baseline is not None and Path(record_baseline).exists():
        read_baseline(Path(record_baseline))  # nothing but a baseline is ever overwritten
    for file, mark in ((record_baseline, folders.BASELINE), (junit, folders.JUNIT)):
        if file is not None:
            folders.require_replaceable(Path(file), mark)
    with computing(request.workers) as warnings:
        checks = _prepared_checks(suite, path, request, limited=baseline is None and record_baseline is None)
        simulator, verdicts, used = Simulator(request), list[Verdict](), dict[int, Reference]()
        for title, entry, formulas, sources in checks:
            usable, gaps = simulator.obtain(sources)
            allowance = suite.standard_errors if entry.standard_errors is None else entry.standard_errors
            verdicts += judge(title, entry, formulas, usable, gaps, allowance)
            used |= {id(reference.result): reference for reference in usable}
        simulator.warn_if_unused()
        moves = [] if earlier is None else compare_with(earlier, verdicts, suite.drift)
    result = check_result(heading, verdicts, list(used.values()), moves)
    result.summary["reference_files"] = simulator.files
    result.add_warnings(warnings)
    if record_baseline is not None and result.ok:
        text = baseline_text(list(filter(None, map(entry_of, verdicts))))
        folders.write_file(Path(record_baseline), text.encode(), folders.BASELINE)
        result.notes.append(f"Recorded the baseline {record_baseline}.")
    elif record_baseline is not None:
        result.add_warnings(["The baseline was not recorded, because checks failed."])
    if junit is not None:
        folders.write_file(Path(junit), junit_xml(result), folders.JUNIT)
    return result


def _prepared_checks(suite: Suite, path: Path | None, request: Request, *, limited: bool) -> list[_PreparedCheck]:
    """Every check, made ready before the first simulation starts."""
    given = find_sources(request.references, request.changes)
    checks: list[_PreparedCheck] = []
    titles: list[str] = []
    for index, entry in enumerate(suite.check):
        titles.append(entry.title)
        title = entry.title + (f" ({count})" if (count := titles.count(entry.title)) > 1 else "")
        try:
            if limited and entry.limits == (None, None):
                raise InputError("it has no limits and there is no baseline, so it cannot fail. Add within or lowest.")
            check = _prepared_check(title, entry, suite, path.parent if path else Path(), request, given)
        except InputError as error:
            raise InputError(f"check[{index}]: {error}", path) from None
        if check.sources:
            checks.append(check)
        else:
            warn(f"'{title}' was not run: none of the references given belongs to its study.")
    taken = {source.name for check in checks for source in check.sources}
    if spare := [source.name for source in given if source.name not in taken]:
        raise InputError(f"no check belongs to the study of '{spare[0]}'. Leave it out, or add a check.", path)
    sources = [source for check in checks for source in check.sources]
    check_settings_apply(sources, request.changes_cases)
    simulated = {source.study for source in sources if isinstance(source, Pending)}
    if request.samples is not None and not any(STUDIES[str(study)].ensemble for study in simulated):
        raise InputError("--samples sets the size of earthquake and storm ensembles, and none is run. Leave it out.")
    if request.seed not in (None, suite.seed) and not simulated:
        warn(Idle("--seed has no effect, since every reference is a result already."))
    for key in request.changes:
        if simulated and all(STUDIES[str(study)].unused([key]) for study in simulated):
            warn(Idle(f"--set {key} has no effect on the studies of this suite."))
    return checks


def _prepared_check(
    title: str, entry: Check, suite: Suite, folder: Path, request: Request, given: list[Source]
) -> _PreparedCheck:
    built_in = [name for name in dict.fromkeys(entry.formulas) if names_built_in(name)]
    formulas: list[Formula | str] = [*built_in, *as_formulas([n for n in entry.formulas if n not in built_in], folder)]
    named = [set(formula_studies()[name]) for name in built_in] + ([{entry.study}] if entry.study else [])
    studies = set.intersection(*named) if named else set()
    if named and not studies:
        mixed = " and ".join(sorted(set.union(*named)))
        raise InputError(f"it mixes the studies {mixed}. Give each a [[check]] of its own.")
    changes = dotted(entry.set) | dict(request.changes)
    sources = given or find_sources(entry.references or suite.references, changes, folder)
    if not sources:
        raise InputError("it has no references. List them in the suite, or after it in the command.")
    study = study_among(studies, sources, "the key study") if studies else common_study(sources, "the key study")
    samples = entry.samples
    if given:
        sources = [_changed(source, changes) for source in sources if study in studies_of(source)]
        if entry.set and any(isinstance(source, Reference) for source in sources):
            warn(Idle(f"The key set of '{title}' changes only cases, not the stored results that were given."))
    else:
        check_settings_apply(sources, samples is not None or bool(entry.set), "samples and set")
    if entry.quantile is not None and not STUDIES[study].ensemble:
        raise InputError(f"quantile has no effect, since a {study} reference is one value. Remove it.")
    if request.samples is not None and STUDIES[study].ensemble:
        samples = request.samples
    request.warn_of_idle_changes(study, samples)
    sources = prepared(sources, study, samples, request.seed)
    _require_coefficients(formulas, study, entry.coefficients, sources)
    return _PreparedCheck(title, entry, formulas, sources)


def _changed(source: Source, changes: Mapping[str, Any]) -> Source:
    return replace(source, case=load_case(source.case, changes)) if isinstance(source, Pending) else source


def _require_coefficients(
    formulas: list[Formula | str], study: str, values: dict[str, float], sources: list[Source]
) -> None:
    for named in formulas if values else ():
        set_up = (formula_for(named, source.case, study) for source in sources if not isinstance(source, Gap))
        if formula := next(filter(None, set_up), None):
            replace(formula, values={**formula.values, **values}).validate()
