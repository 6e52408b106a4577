"""Turn what a user names as references into results: read what is stored, and simulate the rest."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import Any

from simcore.case.model import TITLE_BLOCK, Case, needed
from simcore.errors import ConvergenceError, InputError, blaming, suggestion
from simcore.io.cases import CaseLike, bundled_models, load_case
from simcore.io.references import located
from simcore.notices import Idle, Unsafe, warn
from simcore.results.model import Result
from simcore.runtime.code_digest import build
from simcore.runtime.jobs import run_on_threads
from simcore.runtime.threads import report_progress
from simcore.studies.catalogue import STUDIES, studies_with
from simcore.workflows.arguments import given, warn_of_overridden, with_arguments
from simcore.workflows.fingerprint import request_digest
from simcore.workflows.jobs import StudyJob, scheduled
from simcore.workflows.references import FAMILIES, Gap, Pending, Reference, Source, printable
from simcore.workflows.store import ReferenceStore, is_stored, request_of, slimmed, stored_references

ReferenceLike = CaseLike | Result
References = Iterable[ReferenceLike] | ReferenceLike


@dataclass(frozen=True)
class Request:
    """The arguments that `check` and `calibrate` share."""

    references: References
    samples: int | None
    changes: Mapping[str, Any]
    reuse: References
    store: str | PathLike[str] | None
    seed: int | None
    workers: int | None

    @property
    def changes_cases(self) -> bool:
        return self.samples is not None or bool(self.changes)

    def warn_of_idle_changes(self, study: str, samples: int | None) -> None:
        """Of the keys that are set for the cases of this study, but overridden."""
        warn_of_overridden(self.changes, {"seed": self.seed, STUDIES[study].samples_key or "": samples})

    def heading(self, name: str) -> Case:
        """The case of the result. It carries the name, the seed and any title block that is set for the cases."""
        title_block = {key: self.changes.get(key) for key in TITLE_BLOCK}
        return Case.from_dict(given({"name": printable(name), "seed": self.seed} | title_block))


def listed(items: References) -> list[ReferenceLike]:
    return [items] if isinstance(items, Case | Result | str | PathLike) else list(items)


def find_sources(items: References, changes: Mapping[str, Any], folder: Path | None = None) -> list[Source]:
    """Read every result and case, and simulate nothing. `changes` go to the cases; paths are relative to `folder`."""
    sources = [source for item in listed(items) for source in _sources(item, changes, folder)]
    seen: Counter[str] = Counter()
    for index, source in enumerate(sources):
        if not source.name.isprintable():
            sources[index] = source = replace(source, name=printable(source.name))
        seen[source.name] += 1
        if seen[source.name] > 1:
            sources[index] = replace(source, name=f"{source.name} ({seen[source.name]})")
    return sources


def _sources(item: ReferenceLike, changes: Mapping[str, Any], folder: Path | None) -> Iterator[Source]:
    if isinstance(item, Result):
        yield Reference(item.case.name, item)
    elif isinstance(item, Case):
        yield Pending(item.name, load_case(item, changes))
    elif isinstance(item, str) and item in FAMILIES:
        yield from FAMILIES[item](changes)
    else:
        path, models = located(item, folder or Path(), "a reference"), bundled_models()
        if str(item).lower() in models and not path.is_file():
            yield Pending(str(item).lower(), load_case(item, changes))
        elif is_stored(path):
            yield from stored_references(path)
        elif not path.suffix and not path.is_file():
            raise InputError(f"no such case, result or family. {suggestion(path.name, [*models, *FAMILIES])}", item)
        else:
            yield Pending(path.stem, load_case(path, changes))


def studies_of(source: Source) -> set[str]:
    """Those that it could be a reference of."""
    if isinstance(source, Reference):
        return {source.result.study}
    if isinstance(source, Pending) and source.study:
        return {source.study}
    studies = studies_with("formulas")
    return {name for name in studies if isinstance(source, Gap) or STUDIES[name].is_for(source.case)}


def common_study(sources: Sequence[Source], flag: str) -> str:
    studies = studies_with("formulas")
    possible = set(studies).intersection(*map(studies_of, sources))
    if len(possible) != 1:
        raise InputError(
            f"the cases suit {' and '.join(sorted(possible))}. Choose one with {flag}."
            if possible
            else f"the references share no study. Give cases or results of one of: {', '.join(studies)}."
        )
    return possible.pop()


def study_among(candidates: Iterable[str], sources: Sequence[Source], flag: str) -> str:
    """Of the studies that have a formula of the name asked for, the one that the references belong to."""
    candidates, suits = sorted(candidates), [studies_of(source) for source in sources]
    suited = (
        [study for study in candidates if all(study in studies for studies in suits)]
        or [study for study in candidates if any(study in studies for studies in suits)]
        or candidates
    )
    if len(suited) == 1:
        return suited[0]
    choice = f"the formula exists in the studies {' and '.join(suited)}"
    if "combine" not in suited:
        raise InputError(f"{choice}, and the references do not tell which is meant. Choose one with {flag}.")
    if any(len(studies.intersection(suited)) > 1 for studies in suits):  # Scripts rely on a bare "turkstra".
        warn(f"That of combine is used, but {choice}. Choose with {flag}.")
    return "combine"


def check_settings_apply(sources: Sequence[Source], changed: bool, settings: str = "--samples and --set") -> None:
    """Settings for cases do nothing to results, and the user must know."""
    if changed and not any(isinstance(source, Pending) for source in sources):
        raise InputError(f"{settings} change cases, but every reference is a result already. Leave them out.")
    if changed and any(isinstance(source, Reference) and source.origin == "stored" for source in sources):
        warn(Idle(f"{settings} change only the cases that are simulated now, not the stored results."))


def prepared(
    sources: Sequence[Source], study: str, samples: int | None, seed: int | None, usual_samples: int | None = None
) -> list[Source]:
    """The sources with their cases ready to run. `usual_samples` is for cases that state no number of their own."""
    if samples is not None and STUDIES[study].samples_key is None:
        raise InputError(f"the {study} study draws no samples. Leave their number out.")
    return [_prepared(source, study, samples, seed, usual_samples) for source in sources]


def _prepared(source: Source, study: str, samples: int | None, seed: int | None, usual: int | None) -> Source:
    record = STUDIES[study]
    if isinstance(source, Reference) and source.result.study == record.parent:
        warn(f"A {record.parent} result lacks the {study} that this fit needs, so they are made again from its case.")
        source = Pending(source.name, source.result.case)
    if isinstance(source, Reference) and source.result.study != study:
        raise InputError(f"'{source.name}' is a {source.result.study} result. Give references of {study}.", source.file)
    if not isinstance(source, Pending):
        return source
    case, table = source.case, str(record.table)
    with blaming(case.source):
        section = needed(getattr(case, table), f"[{table}]")
    if record.parent:  # its other tables play no part
        case = Case(name=case.name, seed=case.seed, source=case.source, **{table: section})
    key = record.samples_key or ""
    if samples is None and key.partition(".")[2] not in section.model_fields_set:
        samples = usual
    return Pending(source.name, with_arguments(case, {key: samples, "seed": seed}), study)


def _lacks_reference(result: Result) -> bool:
    return not (result.reference or result.failures or STUDIES[result.study].parent)


def _warn_of_other_code(stored: Iterable[Result]) -> None:
    builds = {result.build or result.versions.get("simcore", "of an unknown version") for result in stored}
    if others := builds - {build()}:
        warn(
            Unsafe(
                f"Other code made some of the stored references: they come from simcore {', '.join(sorted(others))}, "
                f"and this is {build()}. They do not show what has changed in its solvers; simulate them again."
            )
        )


class Simulator:
    """Runs each case once, unless a result offered for reuse answers it, and keeps what it ran in the store."""

    def __init__(self, request: Request) -> None:
        self._store = None if request.store is None else ReferenceStore(request.store)
        self._known: dict[str, Reference | Gap] = {}
        self.files: list[str] = []  # that hold the references used
        self.simulated = self.reused = 0
        self._offered = find_sources(request.reuse, {})
        for source in self._offered:
            if isinstance(source, Pending):
                raise InputError(f"--reuse takes results, but '{source.name}' is a case. Give a study's folder.")
            if isinstance(source, Reference) and source.origin == "stored" and not _lacks_reference(source.result):
                answered = request_of(source.result)
                if answered not in self._known or source.result.build == build():
                    self._known[answered] = source

    def obtain(self, sources: Sequence[Source]) -> tuple[list[Reference], list[Gap]]:
        """The usable references, and why each other source gives none."""
        requests = {s: request_digest(s.case, str(s.study)) for s in sources if isinstance(s, Pending)}
        missing = {request: source for source, request in requests.items() if request not in self._known}
        if missing:
            self._simulate(missing)
        references, gaps = [], []
        for source in sources:
            answer = self._known[requests[source]] if isinstance(source, Pending) else source
            if isinstance(answer, Gap):
                gaps.append(Gap(source.name, answer.reason))
            elif answer.result.failures:
                gaps.append(Gap(source.name, " ".join(answer.result.failures)))
            elif _lacks_reference(answer.result):
                gaps.append(Gap(source.name, "It was run without its reference."))
            else:
                references.append(replace(answer, name=source.name))
                self.reused += isinstance(source, Pending) and answer.origin == "stored"
                self.files += [str(answer.file)] if answer.file and str(answer.file) not in self.files else []
        _warn_of_other_code([reference.result for reference in references if reference.origin == "stored"])
        return references, gaps

    def warn_if_unused(self) -> None:
        if self._offered and not self.reused:
            warn(
                Idle("No result given with --reuse has the same case, seed and samples as one needed, and a reference.")
            )

    def _simulate(self, missing: dict[str, Pending]) -> None:
        jobs = scheduled({request: StudyJob(str(source.study), source.case) for request, source in missing.items()})
        report_progress("References", 0, len(jobs))
        with closing(run_on_threads(jobs)) as outcomes:
            for done, (request, outcome) in enumerate(outcomes, 1):
                name = missing[request].name
                if isinstance(outcome, Result):
                    file = self._store.add(name, request, outcome) if self._store else None
                    self._known[request] = Reference(name, slimmed(outcome), "simulated", file)
                elif isinstance(outcome, ConvergenceError):
                    self._known[request] = Gap(name, str(outcome))
                else:
                    raise outcome
                report_progress("References", done, len(jobs))
        self.simulated += len(jobs)
