"""How much memory a job may take, so that one that is too large is refused before it starts."""

import logging
import os
from contextlib import suppress
from pathlib import Path

from simcore.errors import InputError
from simcore.runtime.threads import worker_count

_USUAL_BYTES = 1.5 * 2**30  # that a run may take unannounced, beside the program itself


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
    if batch + kept > _USUAL_BYTES:
        logging.getLogger("simcore").warning(
            f"This run will take about {(batch + kept) / 2**30 + 0.4:.1f} GiB of memory."
        )
    return int(max(1, min(worker_count(), fitting, (_USUAL_BYTES - kept) // max(batch, 1))))
