"""The one job runner: a case as a piece of work that any machine can do, and many of them on this machine's threads."""

import pickle
import threading
from collections import Counter
from collections.abc import Callable, Generator, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import suppress
from contextvars import copy_context
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import islice
from math import ceil
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from simcore.case.changes import SPECTRUM_KEYS
from simcore.case.model import Case
from simcore.errors import ConvergenceError, InputError
from simcore.loads.wave_cache import keeping
from simcore.notices import collect_warnings
from simcore.results.model import Result
from simcore.runtime.code_digest import build
from simcore.runtime.threads import (
    OUT_OF_MEMORY,
    listening,
    report_progress,
    thread_stream,
    using_workers,
    worker_count,
)
from simcore.studies.catalogue import STUDIES
from simcore.studies.runner import run_study

MAX_SHARED_SAMPLES = 50_000_000  # 400 MB: 4,100 waves of 120 s

_SAMPLES_PER_SECOND = 100
_WAVE_KEYS = {*SPECTRUM_KEYS.split(), "envelope"}


@dataclass(frozen=True, eq=False)
class Job:
    study: str
    case: Case
    options: Mapping[str, Any] = field(default_factory=dict)
    share: float = 1.0  # of all the jobs' work, roughly
    shares_waves: bool = False
    wave_room: int = 0  # samples

    def threads(self, available: int) -> int:
        """A large case gets more threads, so that the cores do not wait for it at the end."""
        return max(1, ceil(available * self.share - 1e-9))


class JobError(Exception):
    """What stopped a job on another machine, in words."""


class _Stopped(BaseException):
    """Ends a running case at its next report of progress."""


JobResult = Result | bytes | Exception  # from another machine, a result comes as the content of its file
Executor = Callable[[Mapping[str, Job]], Generator[tuple[str, JobResult], None, None]]


def scheduled(jobs: Mapping[str, Job]) -> dict[str, Job]:
    """The jobs in the order to run them: those with the same waves together, and the largest first."""
    ensembles = {key: _ensemble(job) for key, job in jobs.items()}
    users = Counter(filter(None, ensembles.values()))
    sharing = {key for key, ensemble in ensembles.items() if users[ensemble] > 1}
    room = min(2 * max((_wave_samples(jobs[key].case) for key in sharing), default=0), MAX_SHARED_SAMPLES)
    sizes = {key: STUDIES[job.study].size(job.case) for key, job in jobs.items()}
    groups: dict[str, list[str]] = {}
    for key in sorted(jobs, key=lambda key: -sizes[key]):
        groups.setdefault(ensembles[key] or key, []).append(key)
    total = sum(sizes.values())
    return {
        key: replace(jobs[key], share=sizes[key] / total, shares_waves=key in sharing, wave_room=room)
        for group in groups.values()
        for key in group
    }


def run_job(job: Job, threads: int) -> Result | Exception:
    """Whatever goes wrong in a case is returned, so that it stops no other."""
    try:
        with keeping(job.wave_room), using_workers(threads):
            if job.shares_waves:
                _help_with_waves(job.case)
            return run_study(job.study, job.case, **job.options)
    except Exception as error:
        return error


def run_on_threads(jobs: Mapping[str, Job]) -> Generator[tuple[str, Result | Exception], None, None]:
    """Each job's key and result as it ends. Closing the generator stops the cases that are running."""
    workers, stop, caller = worker_count(), threading.Event(), copy_context()
    at_once = min(workers, len(jobs))

    def listen(job: Job, label: str, done: int, total: int) -> None:
        if stop.is_set():
            raise _Stopped
        if job.share > 0.5:  # the count of cases would hardly move
            caller.copy().run(report_progress, label, done, total)

    def run(key: str) -> tuple[str, Result | Exception]:
        with listening(partial(listen, jobs[key])):
            return key, run_job(jobs[key], jobs[key].threads(workers))

    for study in {job.study for job in jobs.values()}:
        STUDIES[study].load()
    waiting, running = iter(jobs), set[Future[tuple[str, Result | Exception]]]()
    with threadpool_limits(1), ThreadPoolExecutor(at_once) as pool:
        try:
            while True:
                running |= {pool.submit(run, key) for key in islice(waiting, at_once + 1 - len(running))}
                if not running:
                    return
                ended, running = wait(running, timeout=1.0, return_when=FIRST_COMPLETED)  # Windows: lets Ctrl-C in
                yield from (future.result() for future in ended)
        finally:
            stop.set()
            pool.shutdown(cancel_futures=True)


def run_packed(wanted_build: str, packed: bytes, threads: int) -> tuple[str, bytes | None, str]:
    """What a Dask worker runs. Only plain types pass in and out, so that any other build can still say which it is."""
    if build() != wanted_build:
        return build(), None, ""
    threadpool_limits(1)  # for good: limits that overlap in time would undo each other
    outcome = run_job(pickle.loads(packed), threads)
    return (build(), None, explained(outcome)) if isinstance(outcome, Exception) else (build(), outcome.to_bytes(), "")


def explained(error: BaseException) -> str:
    if isinstance(error, InputError | ConvergenceError | JobError):
        return str(error)
    if isinstance(error, MemoryError):
        return OUT_OF_MEMORY
    return f"stopped with {type(error).__name__}: {error!s:.500}"


def _help_with_waves(case: Case) -> None:
    """Match the shared waves in an order of this job's own, so that jobs divide them up and do not queue for each."""
    from simcore.simulation.motions import make_motion

    if case.earthquake is None or _wave_samples(case) > MAX_SHARED_SAMPLES:
        return
    order: Sequence[int] = np.random.default_rng().permutation(case.earthquake.wave_count).tolist()
    with collect_warnings(), suppress(InputError):  # the study itself reports them
        for _ in thread_stream(lambda index: make_motion(case, index), order, "Matching waves"):
            pass


def _ensemble(job: Job) -> str:
    earthquake = job.case.earthquake
    if not STUDIES[job.study].matches_waves or earthquake is None or not earthquake.wave_count:
        return ""
    return f"{job.case.seed} {earthquake.model_dump_json(include=_WAVE_KEYS)}"


def _wave_samples(case: Case) -> int:
    if (earthquake := case.earthquake) is None:
        return 0
    return earthquake.wave_count * earthquake.components * ceil(earthquake.envelope.duration * _SAMPLES_PER_SECOND + 1)
