"""What is safe only where the command has the whole process to itself: savings of time, and a word on compiling."""

import gc
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar

COMPILING = "Compiling for this kind of run. That takes some seconds, and later runs reuse it."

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


def announce_compiling() -> None:
    """Say so once, on standard error, when the kernel cache lacks a kernel."""
    import logging

    class Announcer(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            logger.removeHandler(self)
            with suppress(OSError):
                print(COMPILING, file=sys.stderr)

    if _process.get() is not None:
        logger = logging.getLogger("simcore.compiling")
        logger.setLevel(logging.INFO)
        logger.addHandler(Announcer())


def return_freed_memory() -> None:
    """Before the report's processes take theirs. The GNU C library keeps what the batches have freed."""
    import ctypes

    if _process.get() is not None and sys.platform == "linux":
        with suppress(AttributeError, OSError):
            ctypes.CDLL(None).malloc_trim(0)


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
