"""Run jobs on a Dask cluster. Jobs travel whole and results come back as bytes, so no files are shared."""

import logging
import pickle
import uuid
from collections.abc import Callable, Generator, Iterator, Mapping
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from itertools import islice
from queue import Empty, SimpleQueue
from typing import Any

from simcore.errors import InputError
from simcore.runtime.code_digest import build
from simcore.runtime.jobs import Job, JobError, JobResult

RESUME = "Finished cases are saved; run the same command again to resume."

_PATIENCE = 2.0  # s between looks at the cluster while no case ends
_LEAST_QUEUE = 64  # jobs on the scheduler, so that an adaptive cluster sees the demand


class ClusterError(InputError):
    """The cluster failed, and not the case, so the finished jobs are worth keeping."""


@contextmanager
def connected(scheduler: Any) -> Iterator[Any]:
    """A client for an address or a cluster object. A caller's own client is used as it is, and stays open."""
    try:
        import dask
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask. Install simcore with its extra, as simcore[dask].") from None
    if isinstance(scheduler, Client):
        yield scheduler
        return
    # Given no address, Dask would start a cluster or take one from its own settings.
    if not (scheduler.strip() if isinstance(scheduler, str) else hasattr(scheduler, "scheduler_address")):
        raise InputError(f"--scheduler is {scheduler!r:.60}. Give an address, as in tcp://HOST:8786.")
    timeout = dask.config.get("distributed.comm.timeouts.connect")
    try:  # Dask's usual 30 s is a long wait for a mistyped address
        client = Client(scheduler, timeout="10s" if timeout == "30s" else timeout, set_as_default=False)
    except (OSError, ValueError, RuntimeError, TypeError, OverflowError) as error:
        raise InputError(
            f"no Dask scheduler answers at {scheduler!s:.200} ({error!s:.200}). "
            "Start one with `dask scheduler`, and give the address that it prints."
        ) from None
    log = logging.getLogger("distributed.client")
    level = log.level
    log.setLevel(logging.CRITICAL)  # a lost scheduler is reported once, by us
    try:
        yield client
    finally:
        with suppress(OSError):
            client.close(timeout=10)
        log.setLevel(level)


def run_on_cluster(
    jobs: Mapping[str, Job], client: Any, threads: int | None
) -> Generator[tuple[str, JobResult], None, None]:
    """Each job's key and outcome as it ends. Dask gives the cases of a worker that dies to the others."""
    waiting, ended, run = iter(enumerate(jobs)), SimpleQueue[Any](), uuid.uuid4().hex[:8]
    running: dict[Any, str] = {}
    task, told = _portable_task(), False
    try:
        while True:
            with _needing_scheduler():
                slots = list(client.nthreads().values())
                for order, key in islice(waiting, max(0, max(_LEAST_QUEUE, 3 * sum(slots)) - len(running))):
                    count = threads or min(jobs[key].threads(sum(slots)), min(slots, default=1))
                    packed = pickle.dumps(jobs[key])
                    future = client.submit(task, build(), packed, count, key=f"case-{run}{key}", priority=-order)
                    running[future] = key
                    future.add_done_callback(ended.put)
            if not running:
                return
            if not slots and not told:
                logging.getLogger("simcore").warning("The scheduler has no workers at present. The run waits for them.")
            told = not slots
            with suppress(Empty):
                future = ended.get(timeout=_PATIENCE)
                if (outcome := _outcome(future)) is None:
                    future.add_done_callback(ended.put)
                else:
                    future.release()
                    yield running.pop(future), outcome
    finally:
        for future in running:
            future.release()


def _portable_task() -> Callable[[str, bytes, int], tuple[str, bytes | None, str]]:
    """Dask sends a nested function as code, so a worker without simcore raises an error where it would fall silent."""

    def task(wanted_build: str, packed: bytes, threads: int) -> Any:
        from simcore.runtime.jobs import run_packed

        return run_packed(wanted_build, packed, threads)

    return task


def _outcome(future: Any) -> JobResult | None:
    """None if the result was lost with its worker, and is being computed again."""
    from distributed import KilledWorker

    with _needing_scheduler():
        try:
            theirs, content, error = future.result(timeout=_PATIENCE)
        except TimeoutError:
            return None
        except KilledWorker:
            return JobError("every worker that took this case died. Give the workers more memory or time.")
        except (ImportError, AttributeError, RuntimeError, pickle.UnpicklingError) as fault:
            raise ClusterError(
                f"the cluster cannot run simcore ({' '.join(str(fault).split()):.200}). "
                f"Install simcore {build()} on every worker. {RESUME}"
            ) from None
    if theirs != build():
        raise ClusterError(
            f"a worker has simcore {theirs}, but this machine has {build()}, so their numbers may differ. "
            f"Install the same on all, and restart the workers. {RESUME}"
        )
    return JobError(error) if content is None else content


@contextmanager
def _needing_scheduler() -> Iterator[None]:
    from distributed.client import ClosedClientError

    try:
        yield
    except (OSError, CancelledError, ClosedClientError):
        raise ClusterError(f"the connection to the Dask scheduler was lost. {RESUME}") from None
