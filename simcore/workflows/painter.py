"""Draw a report in other processes. Matplotlib holds Python's lock, so threads could not overlap it with anything."""

import os
import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from multiprocessing.connection import Connection, Pipe
from typing import Any

from simcore.results.model import Result

_MOST_COPIED = 32 * 2**20  # bytes of a result's arrays; a larger one is drawn where it is

_painter: ContextVar[Connection | None] = ContextVar("painter", default=None)


def page_of(result: Result) -> str:
    """The report, drawn by the process of `report_subprocess` if there is one, and otherwise by this one."""
    painter = _painter.get()
    if painter is not None and sum(data.values.nbytes for data in result.arrays.values()) <= _MOST_COPIED:
        with suppress(Exception), painter:  # If it fails, drawing here shows the error.
            painter.send(result)
            return painter.recv()
    from simcore.report.page import render_page

    return render_page(result)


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
    from simcore.report.page import render_page, warm_up

    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # Each figure's process then leaves nothing to wait for.
    warm_up()
    return render_page(parent.recv(), lambda draw, figure: _forked(lambda _: draw(figure))[1].recv)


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
