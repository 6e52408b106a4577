"""Threads, progress and random streams. Kernels are serial and release the GIL; this module spreads them out."""

import os
import sys
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar, copy_context
from functools import lru_cache
from itertools import accumulate
from typing import Any, TypeVar
from zlib import crc32

import numpy as np
from threadpoolctl import ThreadpoolController

from simcore.errors import InputError
from simcore.notices import collect_warnings, warn
from simcore.runtime.notebook_progress import show_in_notebook

Item = TypeVar("Item")
Output = TypeVar("Output")
ProgressListener = Callable[[str, int, int], None]

MAX_WORKERS = 1024
OUT_OF_MEMORY = "ran out of memory. Make the case smaller, or lower --workers."

_workers: ContextVar[int | None] = ContextVar("workers", default=None)
_finished: ContextVar[dict[Any, Any] | None] = ContextVar("finished batches", default=None)
_listener: ContextVar[ProgressListener | None] = ContextVar("progress", default=show_in_notebook)


def worker_count() -> int:
    """Threads that the running work may use."""
    available = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return _workers.get() or available or 1


@contextmanager
def using_workers(workers: int | None) -> Iterator[None]:
    """Set the thread count of the enclosed work; None keeps the current one."""
    if workers is not None and not 1 <= workers <= MAX_WORKERS:
        raise InputError(f"--workers is {workers}. Give 1 to {MAX_WORKERS} threads.")
    token = _workers.set(workers or _workers.get())
    try:
        yield
    finally:
        _workers.reset(token)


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


@contextmanager
def listening(listener: ProgressListener | None) -> Iterator[None]:
    """Send the enclosed work's progress to `listener(label, done, total)`."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def report_progress(label: str, done: int, total: int) -> None:
    listener = _listener.get()
    if listener is not None and label:
        listener(label, done, total)


@contextmanager
def reusing_batches() -> Iterator[None]:
    """Keep what each reusable `thread_stream` yields, for runs of one case that differ only in their size."""
    token = _finished.set({})
    try:
        yield
    finally:
        _finished.reset(token)


def finished_work() -> dict[Any, Any]:
    """Where `reusing_batches` keeps it. Outside that, nothing is kept."""
    return {} if (finished := _finished.get()) is None else finished


def thread_stream(
    work: Callable[[Item], Output], items: Sequence[Item], label: str = "", *, reusable: bool = False
) -> Iterator[Output]:
    """Yield `work(item)` in input order, holding only a few results at once. Nested calls run serially.

    An item that is a range is a batch, and the progress counts its members. Work is `reusable` where the label and the
    item fix its output, whatever the size of the ensemble.
    """
    finished = _finished.get() if reusable else None
    members = [0, *accumulate(len(item) if isinstance(item, range) else 1 for item in items)]

    def run(item: Item) -> tuple[Output, list[str]]:
        if finished is not None and (label, item) in finished:
            return finished[label, item]
        with using_workers(1), listening(None), collect_warnings() as warnings:
            outcome = work(item), warnings
        if finished is not None:
            finished[label, item] = outcome
        return outcome

    def finish(index: int, output: Output, warnings: list[str]) -> Output:
        for message in warnings:  # in input order, whichever thread ended first
            warn(message)
        report_progress(label, members[index + 1], members[-1])
        return output

    workers = min(worker_count(), len(items))
    report_progress(label, 0, members[-1])
    if workers <= 1:
        for index, item in enumerate(items):
            yield finish(index, *run(item))
        return
    pool = ThreadPoolExecutor(workers)
    try:
        ahead = 3 * workers
        pending = [pool.submit(copy_context().run, run, item) for item in items[:ahead]]
        for index in range(len(items)):
            outcome = pending.pop(0).result()
            if index + ahead < len(items):
                pending.append(pool.submit(copy_context().run, run, items[index + ahead]))
            yield finish(index, *outcome)
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


def thread_map(work: Callable[[Item], Output], items: Sequence[Item], label: str = "") -> list[Output]:
    """`[work(item) for item in items]` on the allowed threads, with a progress bar named `label`."""
    return list(thread_stream(work, items, label))


def random_stream(seed: int, purpose: str, index: int = 0) -> np.random.Generator:
    """The generator of sample `index`. It depends on nothing else, so ensembles nest and threads do not matter."""
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(crc32(purpose.encode()), index)))
