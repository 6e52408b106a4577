"""Savings of time that are safe only where the command has the whole process to itself."""

import gc
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar

_process: ContextVar[ExitStack | None] = ContextVar("whole process", default=None)


@contextmanager
def whole_process() -> Iterator[None]:
    """Around the command. Imports make no garbage, so none is collected until `loading` ends, nor at exit."""
    gc.disable()
    with ExitStack() as stack:
        stack.callback(gc.freeze)
        _process.set(stack)
        yield


@contextmanager
def loading() -> Iterator[None]:
    """Around imports, whose objects then stay out of the garbage collector's rounds."""
    if _process.get() is None:
        yield
        return
    gc.disable()
    yield
    gc.freeze()
    gc.enable()


def start_painter(workers: int | None) -> None:
    """Let a spare core prepare the report. Only Linux forks safely."""
    from simcore.runtime.threads import worker_count
    from simcore.workflows.painter import report_subprocess

    stack = _process.get()
    if (
        stack is not None
        and sys.platform == "linux"
        and threading.active_count() == 1
        and (workers or worker_count()) > 1
    ):
        stack.enter_context(report_subprocess())
