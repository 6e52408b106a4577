"""Jobs whose results are saved as they end, so that a run that was stopped goes on from there."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, closing, contextmanager, suppress
from contextvars import ContextVar
from functools import partial
from hashlib import sha256
from pathlib import Path
from typing import Any

from simcore.errors import InputError
from simcore.runtime.atomic import clear_scratch, write_whole
from simcore.runtime.cluster import ClusterError, connected, run_on_cluster
from simcore.runtime.jobs import Executor, Job, JobResult, run_on_threads
from simcore.runtime.threads import finished_work, report_progress

SAVED = "unfinished"  # the folder within --out

_setting: ContextVar[tuple[Executor, Path | None]] = ContextVar("jobs", default=(run_on_threads, None))


@contextmanager
def running_jobs(out: Path | None, scheduler: Any = None, workers: int | None = None) -> Iterator[None]:
    """Run the enclosed work's jobs on this Dask scheduler, and keep their results in `out` until the work is done."""
    folder, is_new = None if out is None else out / SAVED, out is not None and not out.exists()
    with ExitStack() as stack:
        execute: Executor = run_on_threads
        if scheduler is not None:
            execute = partial(run_on_cluster, client=stack.enter_context(connected(scheduler)), threads=workers)
        stack.callback(_setting.reset, _setting.set((execute, folder)))
        try:
            yield
        except InputError as error:
            if not isinstance(error, ClusterError):
                _clear(folder, is_new)
            raise
    _clear(folder, is_new)


def _clear(folder: Path | None, with_parent: bool) -> None:
    """A folder that holds anything else stays."""
    if folder is not None and not folder.is_symlink():
        clear_scratch(folder)
        with suppress(OSError):
            for path in [path for path in folder.iterdir() if _saved(path) is not None]:
                path.unlink()
            folder.rmdir()
            if with_parent:
                folder.parent.rmdir()


def run_jobs(
    jobs: Mapping[str, Job], from_bytes: Callable[[bytes], Any], label: str
) -> Iterator[tuple[str, JobResult]]:
    """Each job's result as it ends, by a key that is a digest of all that the result depends on."""
    (execute, folder), earlier = _setting.get(), finished_work()
    found = {key: earlier[key] for key in jobs if key in earlier}
    if folder is not None:
        found |= {key: from_bytes(content) for key in jobs if (content := _saved(folder / key))}
    done, total = (sum(jobs[key].count for key in keys) for keys in (found, jobs))
    if found:
        label += f" ({done} resumed)"
    report_progress(label, done, total)
    yield from found.items()
    if not (missing := {key: job for key, job in jobs.items() if key not in found}):
        return
    with closing(execute(missing)) as results:
        for key, result in results:
            if not isinstance(result, Exception):
                if folder is not None:
                    _save(folder / key, result if isinstance(result, bytes) else result.to_bytes())
                result = earlier[key] = from_bytes(result) if isinstance(result, bytes) else result
            done += jobs[key].count
            report_progress(label, done, total)
            yield key, result


def _seal(path: Path, content: bytes) -> bytes:
    """It begins each file, and shows that the file is one of these and unchanged."""
    return sha256(path.name.encode() + content).digest()


def _save(path: Path, content: bytes) -> None:
    """A full disk costs only the means to resume."""
    if not (path.parent.is_symlink() or path.is_symlink() or path.exists()):
        with suppress(OSError, InputError):
            path.parent.mkdir(parents=True, exist_ok=True)
            write_whole(path, _seal(path, content) + content)


def _saved(path: Path) -> bytes | None:
    with suppress(OSError):
        if len(path.name) == 64 and path.is_file() and not path.is_symlink():
            content = path.read_bytes()
            return content[32:] if content[:32] == _seal(path, content[32:]) else None
    return None
