"""The one job runner: a piece of work that any machine can do, and many of them on this machine's threads."""

import pickle
import threading
from collections.abc import Callable, Generator, Mapping
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextvars import copy_context
from dataclasses import dataclass, field
from functools import partial
from itertools import islice
from math import ceil
from typing import Any

from threadpoolctl import threadpool_limits

from simcore.errors import ConvergenceError, InputError
from simcore.runtime.code_digest import build
from simcore.runtime.threads import OUT_OF_MEMORY, listening, report_progress, using_workers, worker_count


@dataclass(frozen=True, eq=False)
class Job:
    share: float = field(default=1.0, kw_only=True)  # of all the jobs' work, roughly
    count: int = field(default=1, kw_only=True)  # for how many it stands in the progress

    def load(self) -> None:
        """Import what `run` needs, so that a limit on threads covers its libraries."""

    def run(self) -> Any:
        """Its result must have `to_bytes()`."""
        raise NotImplementedError

    def threads(self, available: int) -> int:
        """A large job gets more threads, so that the cores do not wait for it at the end."""
        return max(1, ceil(available * self.share - 1e-9))


class JobError(Exception):
    """What stopped a job on another machine, in words."""


class _Stopped(BaseException):
    """Ends a running job at its next report of progress."""


JobResult = Any  # what `Job.run` gave, or its bytes if that was on another machine, or the exception that stopped it
Executor = Callable[[Mapping[str, Job]], Generator[tuple[str, JobResult], None, None]]


def run_job(job: Job, threads: int) -> JobResult:
    """Whatever goes wrong in a job is returned, so that it stops no other."""
    try:
        with using_workers(threads):
            return job.run()
    except Exception as error:
        return error


def run_on_threads(jobs: Mapping[str, Job]) -> Generator[tuple[str, JobResult], None, None]:
    """Each job's key and result as it ends. Closing the generator stops the jobs that are running."""
    workers, stop, caller = worker_count(), threading.Event(), copy_context()
    at_once = min(workers, len(jobs))

    def listen(job: Job, label: str, done: int, total: int) -> None:
        if stop.is_set():
            raise _Stopped
        if job.share > 0.5:  # the count of jobs would hardly move
            caller.copy().run(report_progress, label, done, total)

    def run(key: str) -> tuple[str, JobResult]:
        with listening(partial(listen, jobs[key])):
            return key, run_job(jobs[key], jobs[key].threads(workers))

    for job in jobs.values():
        job.load()
    waiting, running = iter(jobs), set[Future[tuple[str, JobResult]]]()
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
