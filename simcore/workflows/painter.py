"""Draw a report in other processes. Matplotlib holds Python's lock, so threads could not overlap it with anything."""

import os
import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import cache, partial
from multiprocessing.connection import Connection, Pipe
from typing import Any

from simcore.lazy import Lazy
from simcore.results.model import Result
from simcore.runtime.threads import worker_count

_MOST_COPIED = 32 * 2**20  # bytes of a result's arrays; a larger one is drawn where it is

_render_page = Lazy("simcore.report.page:render_page")
_painter: ContextVar[Connection | None] = ContextVar("painter", default=None)


def begin_page(result: Result) -> Callable[[], str]:
    """A function that gives the report. If `report_subprocess` has a process, that starts to draw it now."""
    painter = _painter.get()
    if painter is not None and sum(data.values.nbytes for data in result.arrays.values()) <= _MOST_COPIED:
        with suppress(Exception):
            painter.send(result)
            return partial(_received_page, result, painter)
    return partial(_render_page, result)


def _received_page(result: Result, painter: Connection) -> str:
    with suppress(Exception), painter:  # If it fails, drawing here shows the error.
        return painter.recv()
    return _render_page(result)


@contextmanager
def report_subprocess() -> Iterator[None]:
    """Import Matplotlib in a second process during the enclosed work. It forks, so no thread may be running yet."""
    process, painter = _forked(_paint)
    token = _painter.set(painter)
    try:
        yield
    finally:
        _painter.reset(token)
        painter.close()
        with suppress(OSError):
            if process:
                os.kill(process, signal.SIGKILL)
                os.waitpid(process, 0)


def _paint(parent: Connection) -> str:
    import scipy.special  # noqa: F401 (a table of quantiles would wait for it)

    from simcore.report.page import render_page, warm_up

    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # Each figure's process then leaves nothing to wait for.
    warm_up()
    images: list[Callable[[], bytes]] = []

    def start(draw: Callable[[Any], bytes], figure: Any) -> Callable[[], bytes]:
        if len(images) >= (at_once := worker_count()):  # More than a process a core would only take memory.
            images[-at_once]()
        images.append(cache(_forked(lambda _: draw(figure))[1].recv))
        return images[-1]

    return render_page(parent.recv(), start)


def _forked(work: Callable[[Connection], Any]) -> tuple[int | None, Connection]:
    """A silent child process that sends back what `work` returns, and ends if its parent goes away."""
    (ours, theirs), process = Pipe(), None
    with suppress(OSError):  # Without a child, the connection is closed at the far end.
        process = os.fork()
    if process == 0:
        try:
            ours.close()
            for stream in range(3):
                os.dup2(os.open(os.devnull, os.O_RDWR), stream)
            theirs.send(work(theirs))
        finally:
            os._exit(0)
    theirs.close()
    return process, ours
