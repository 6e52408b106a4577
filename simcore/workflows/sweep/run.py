"""Carry out a sweep: reuse what its folder holds, run the rest, save each case as it ends, and summarise."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import ExitStack, closing
from copy import deepcopy
from dataclasses import dataclass, replace
from functools import partial
from os import PathLike
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from simcore.case.model import Case
from simcore.errors import InputError, suggestion
from simcore.formulas.base import Formula
from simcore.io.cases import CaseLike
from simcore.io.sweep_keys import find_key
from simcore.io.sweep_table import Row
from simcore.notices import collect_readings, collect_warnings
from simcore.results.model import Result, load_result
from simcore.runtime.atomic import deferring_interrupt
from simcore.runtime.cluster import connected, run_on_cluster
from simcore.runtime.jobs import Executor, JobError, JobResult, explained, run_on_threads
from simcore.runtime.threads import report_progress, using_workers
from simcore.studies.base import Study
from simcore.studies.catalogue import STUDIES, studies_with
from simcore.studies.runner import add_formulas
from simcore.workflows.arguments import FormulaLike, asked_of, given, warn_of_overridden
from simcore.workflows.fingerprint import fingerprint, relabelled
from simcore.workflows.jobs import StudyJob, scheduled
from simcore.workflows.motions import Motions
from simcore.workflows.output import GOVERNING_REPORT, report_bytes, write_folder
from simcore.workflows.store import CASES, Listed
from simcore.workflows.sweep.folder import (
    SweepFolder,
    claimed,
    file_names,
    refuse_overwriting,
    with_formulas,
)
from simcore.workflows.sweep.grid import plain
from simcore.workflows.sweep.plan import Plan, plan_sweep, read_definition
from simcore.workflows.sweep.summary import Digest, summarise


@dataclass(frozen=True)
class Sweep:
    """What a sweep runs; `simcore.sweep` describes the fields."""

    study: str
    case: CaseLike | None
    table: str | PathLike[str] | None
    grid: Mapping[str, Iterable[Any]] | None
    changes: Mapping[str, Any]
    motions: Motions
    samples: int | None
    precision: float | None
    seed: int | None
    reference: bool
    formulas: Iterable[FormulaLike]

    def run(self, rank_by: str | None, out: str | PathLike[str] | None, scheduler: Any, workers: int | None) -> Result:
        if self.study not in (studies := studies_with("governing_quantities")):
            raise InputError(
                f"'{self.study!s:.60}' is not a study that can be swept. {suggestion(str(self.study), studies)}"
            )
        study, formulas = STUDIES[self.study], asked_of(self.study, self.formulas)
        if formulas and not study.formulas:
            raise InputError(f"a {study.name} study compares no formulas. Remove --formula.")
        if not (self.reference or study.without_reference):
            raise InputError(
                f"--no-reference is for these studies: {', '.join(studies_with('without_reference'))}. Remove it."
            )
        if self.table is not None and out is not None:
            refuse_overwriting(Path(self.table), Path(out))
        with ExitStack() as stack, collect_warnings() as warnings, using_workers(workers):
            with collect_readings() as readings:
                rows = read_definition(self.table, self.grid)
            plan = plan_sweep(study.name, self.case, rows, self._settings(study, rows), self.reference)
            execute: Executor = run_on_threads
            if scheduler is not None:
                execute = partial(run_on_cluster, client=stack.enter_context(connected(scheduler)), threads=workers)
            path = Path(stack.enter_context(TemporaryDirectory()) if out is None else out)
            options = {} if self.reference else {"reference": False}
            SweepRun(study.name, plan, options, formulas, stack.enter_context(claimed(path))).complete(execute)
            for digest in plan.digests if out is None else ():
                digest.file = None
            first = next(iter(plan.cases.values()))
            heading = relabelled(Case(seed=first.seed), first.model_copy(update={"name": self._title()}))
            result = summarise(study, heading, plan.digests, plan.units, rank_by)
            result.add_warnings(warnings)
            result.summary |= {"read": readings} if readings else {}
            result.notes += [*study.sweep_notes, *([] if self.reference else [str(study.without_reference)])]
            if out is not None:
                _write(result, path)
        return result

    def _settings(self, study: Study, rows: list[Row]) -> dict[str, Any]:
        """The keys that are set for all cases. The records that rows name take the unit, step and channel too."""
        for row in rows if self.motions.reading else ():
            for key in ("earthquake.records", "earthquake.phases"):
                if isinstance(row.changes.get(key), list):
                    row.changes[key] = self.motions.entries(row.changes[key]) or []
        motions = self.motions.changes()
        if self.motions.records_alone:  # waves and phases that every row gives still run
            motions = {key: value for key, value in motions.items() if value or any(key not in r.changes for r in rows)}
        if motions and "earthquake" in study.ignores:
            raise InputError(f"--waves, --record and --phase have no effect on a {study.name} study. Remove them.")
        sampled = [name for name in studies_with("samples_key") if STUDIES[name].samples_key != "earthquake.waves"]
        runs_several = study.samples_key is None and not study.unused(["analysis.precision", "wind.samples"])
        if self.samples is not None and runs_several:
            raise InputError(
                f"a {study.name} has several ensembles. Give --set wind.samples=N or --set sea.samples=N instead."
            )
        if self.samples is not None and study.name not in sampled:
            raise InputError(f"--samples is for {' and '.join(sampled)}, and has no effect on {study.name}. Remove it.")
        if self.precision is not None and not (study.ensemble or runs_several):
            raise InputError(f"--precision has no effect on {study.name}, which has no ensemble to grow. Remove it.")
        settings = {find_key(name).dotted: plain(value) for name, value in self.changes.items()}
        draws = {str(study.samples_key): self.samples, "analysis.precision": self.precision, "seed": self.seed}
        arguments = motions | given(draws)
        warn_of_overridden(settings, arguments)
        return settings | arguments

    def _title(self) -> str:
        source = self.case if self.table is None else self.table
        name = source.name if isinstance(source, Case) else Path(source or "grid").stem
        return f"{name[:400]}: {self.study}"


def _write(result: Result, folder: Path) -> None:
    extras = {}
    if governing := result.summary["governing"]:
        file = next(case["file"] for case in result.summary["cases"] if case["name"] == governing["case"])
        extras[GOVERNING_REPORT] = report_bytes(load_result(folder / file))
        result.notes.insert(1, f"Its own report is {GOVERNING_REPORT}, and summary.csv lists every case.")
    result.summary["files"] = write_folder(result, folder, extras)


class SweepRun:
    """Cases with the same inputs share a fingerprint, and so run once."""

    def __init__(
        self, study: str, plan: Plan, options: Mapping[str, Any], formulas: Sequence[Formula | str], store: SweepFolder
    ) -> None:
        self.study, self.plan, self.formulas, self.store = study, plan, formulas, store
        jobs = {name: StudyJob(study, case, options) for name, case in plan.cases.items()}
        keys = {name: fingerprint(job.case, study, options=options) for name, job in jobs.items()}
        self.files = dict(zip(keys, file_names(keys.items(), store.is_free), strict=True))
        self.jobs: dict[str, StudyJob] = {}
        self.users: dict[str, list[Digest]] = {}
        for digest in (digest for digest in plan.digests if digest.name in keys):
            self.jobs.setdefault(keys[digest.name], jobs[digest.name])
            self.users.setdefault(keys[digest.name], []).append(digest)
        self.ended = 0

    def complete(self, execute: Executor) -> None:
        """Fill in the plan's digests."""
        listed = [Listed(digest.name, self._final_file(digest.name), digest.error) for digest in self.plan.digests]
        self.store.begin(self.study, listed, self.files.values())
        report_progress("Cases", 0, len(self.files))
        missing = {}
        for key, job in self.jobs.items():
            with deferring_interrupt():
                if (result := self.store.stored(key)) is None:
                    missing[key] = job
                else:
                    self._enter(key, result, reused=True)
        if missing:
            with closing(execute(scheduled(missing))) as outcomes:
                for key, outcome in outcomes:
                    with deferring_interrupt():
                        self._receive(key, outcome)

    def _final_file(self, name: str) -> str | None:
        file = self.files.get(name)
        return with_formulas(file) if file and self.formulas else file

    def _receive(self, key: str, outcome: JobResult) -> None:
        if not isinstance(outcome, Exception):
            path = self.store.save(self.files[self.jobs[key].case.name], outcome)
            try:
                result = load_result(path)
            except InputError as error:
                path.unlink()
                outcome = JobError(f"its result could not be read back: {error.message}")
            else:
                return self._enter(key, result, reused=False)
        for digest in self.users[key]:
            digest.error = explained(outcome)
            self.store.save_error(str(self._final_file(digest.name)), digest.error)
            self._count()

    def _enter(self, key: str, simulated: Result, *, reused: bool) -> None:
        for digest in self.users[key]:
            file = self.files[digest.name]
            result = replace(simulated, case=relabelled(simulated.case, self.plan.cases[digest.name]))
            if not (self.store.folder / file).is_file():
                self.store.save(file, result)
            if self.formulas:  # here and not on the workers, so that changing one costs no simulation
                result, file = deepcopy(result), with_formulas(file)
                with collect_warnings() as warnings:
                    add_formulas(result, self.formulas)
                result.add_warnings(warnings)
                self.store.save(file, result)
            digest.take(result)
            digest.file, digest.reused = f"{CASES}/{file}", reused
            self._count()

    def _count(self) -> None:
        self.ended += 1
        report_progress("Cases", self.ended, len(self.files))
