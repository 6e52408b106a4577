"""How much memory a job may take. A large one says so before it starts, and one that is too large is refused."""

import logging
import os
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from threading import Lock

from simcore.errors import InputError
from simcore.runtime.threads import worker_count

_USUAL_BYTES = 1.5 * 2**30  # that a run may take unannounced, beside the program itself
_PROGRAM_BYTES = 0.4 * 2**30
_QUIET = 300.0  # s after a notice, in which only a much larger need is announced


@dataclass
class _Ledger:
    """Of the work in progress on all the threads of this process."""

    taken: float = 0.0
    announced: float = 0.0
    announced_at: float = 0.0


_LEDGER, _ENTERING = _Ledger(), Lock()


def available_bytes() -> float:
    """The least of the machine's memory, a container's limit and what is left of the process's address space."""
    limits = [float("inf")]
    with suppress(AttributeError, ValueError, OSError):
        limits.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    for name in ("memory.max", "memory/memory.limit_in_bytes"):
        with suppress(OSError, ValueError):
            limits.append(int(Path("/sys/fs/cgroup", name).read_text()))
    with suppress(ImportError, OSError):
        import resource

        if (space := resource.getrlimit(resource.RLIMIT_AS)[0]) != resource.RLIM_INFINITY:
            limits.append(space - int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize())
    return min(limits)


def room_for(size: float, job: str, remedy: str) -> int:
    """How many jobs of this size in bytes fit side by side. Raises if not even one does."""
    if size > (available := 0.8 * available_bytes()):
        raise InputError(
            f"{job} needs about {size / 2**30:.1f} GiB, but only {available / 2**30:.1f} are free. {remedy}"
        )
    return int(min(available / max(size, 1), 2**20))


def threads_with_room(batch: float, kept: float, job: str, remedy: str) -> int:
    """How many batches of this size in bytes may run side by side, beside what is `kept` of them all."""
    fitting = room_for(batch, job, remedy)
    room_for(kept, "keeping every member's results", "Run fewer members.")
    return int(max(1, min(worker_count(), fitting, (_USUAL_BYTES - kept) // max(batch, 1))))


def announce(size: float) -> None:
    """Say so, if this many bytes and those of the work in progress are more than a run usually takes."""
    with _ENTERING:
        total, now = size + _LEDGER.taken, time.monotonic()
        if total <= _USUAL_BYTES or (total < 1.5 * _LEDGER.announced and now < _LEDGER.announced_at + _QUIET):
            return
        _LEDGER.announced, _LEDGER.announced_at = total, now
    logging.getLogger("simcore").warning(
        f"This run will take about {(total + _PROGRAM_BYTES) / 2**30:.1f} GiB of memory."
    )


@contextmanager
def taking(size: float) -> Iterator[None]:
    """For work that takes this many bytes. Cases, load cases and motions that run side by side add up."""
    with _ENTERING:
        _LEDGER.taken += size
    try:
        announce(0.0)
        yield
    finally:
        with _ENTERING:
            _LEDGER.taken -= size
