"""Output folders: one writer at a time, and only files that simcore wrote are replaced.

A folder's manifest holds the digest of each file of its latest run. A file that it does not list, or that has been
edited since, is the user's.
"""

import os
import re
import stat
import threading
from collections.abc import Iterable, Iterator, Mapping
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext, suppress
from contextvars import ContextVar
from os import PathLike
from pathlib import Path

from simcore.errors import InputError
from simcore.notices import warn
from simcore.runtime.atomic import clear_scratch, replace_together, scratch_file, writing
from simcore.runtime.manifest import MANIFEST, Manifest, digest_of, is_intact

LOCK = ".simcore.lock"
RESULTS_FILE, REPORT_FILE = "results.h5", "report.html"
LONGEST_WAIT = 120.0  # s, for another writer
_LONGEST_WRITE = 600.0  # s, after which a scratch file outside any lock counts as abandoned

# What marks each kind of file as simcore's, within its first 64 KiB.
RESULT = re.compile(rb"\A\x89HDF.*simcore-results", re.DOTALL)
REPORT = re.compile(r'<title>[^<]* – simcore \w+</title>|<meta name="generator" content="simcore'.encode())
JUNIT = re.compile(rb'\A<\?xml[^>]*>\s*<testsuites name="[^"]*" tests="\d+" failures="\d+" errors="\d+" skipped="0"')
BASELINE = re.compile(rb'"format":\s*"simcore-baseline"')
MESH = re.compile(rb'\A<\?xml version="1.0"\?>\n<VTKFile.*<Points><DataArray type="Float64" Name="points"', re.DOTALL)

_inputs: ContextVar[set[str] | None] = ContextVar("inputs", default=None)
_held: set[tuple[int, str]] = set()  # each thread's locked folders


@contextmanager
def protecting_inputs() -> Iterator[None]:
    """Within the block, no file that was passed to `note_input` is replaced or removed, whoever wrote it."""
    token = _inputs.set(set())
    try:
        yield
    finally:
        _inputs.reset(token)


def note_input(path: str | PathLike[str]) -> None:
    if (inputs := _inputs.get()) is not None:
        with suppress(ValueError):
            inputs.add(os.path.realpath(path))


def knows_inputs() -> bool:
    return _inputs.get() is not None


def is_input(path: Path) -> bool:
    return os.path.realpath(path) in (_inputs.get() or ())


@contextmanager
def locked(folder: Path, wait: float = LONGEST_WAIT) -> Iterator[None]:
    """The folder, for this thread alone. The system frees the lock however the process ends."""
    from filelock import FileLock, Timeout

    holder = threading.get_ident(), os.path.realpath(folder)
    with ExitStack() as stack:
        if holder not in _held:
            with writing(folder):
                folder.mkdir(parents=True, exist_ok=True)
                _require_plain(folder)
                try:
                    stack.enter_context(FileLock(folder / LOCK, timeout=wait))
                except Timeout:
                    busy = "another sweep is running in it, or another run is writing there"
                    raise InputError(f"{busy}. Wait for that, or choose another --out.", folder) from None
                except NotImplementedError:
                    warn(f"{folder} lies on a file system without locks. Write only one run to it at a time.")
            clear_scratch(folder)
            _held.add(holder)
            stack.callback(_held.discard, holder)
        yield


def locked_if_used(folder: Path, wait: float = LONGEST_WAIT) -> AbstractContextManager[None]:
    """A folder that holds no run gets no lock file."""
    is_used = any(os.path.lexists(folder / name) for name in (LOCK, MANIFEST))
    return locked(folder, wait) if is_used else nullcontext()


def _require_plain(folder: Path) -> None:
    """The lock and the manifest are written in place, which through a link would change another file."""
    for path in (folder / LOCK, folder / MANIFEST):
        if not os.path.lexists(path):
            continue
        found = path.lstat()
        would_be_emptied = path.name == LOCK and found.st_nlink > 1 and found.st_size > 0
        if not stat.S_ISREG(found.st_mode) or would_be_emptied:
            raise InputError("is a link, or no plain file. Remove it, or choose another folder with --out.", path)


def require_writable(folder: Path) -> None:
    """Found by trying, since `os.access` does not know the permissions of Windows or of a network share."""
    existing = next(path for path in (folder, *folder.absolute().parents) if os.path.lexists(path))
    try:
        (trial := scratch_file(existing)).touch(exist_ok=False)
        trial.unlink(missing_ok=True)
    except OSError as error:
        message = f"is not a folder that can be written ({error.strerror}). Choose another with --out."
        raise InputError(message, existing) from None


def is_marked(path: Path, mark: re.Pattern[bytes]) -> bool:
    """Whether this is simcore's file of that kind, and no seal in it shows an edit."""
    with suppress(OSError):
        if path.is_file() and not path.is_symlink():
            with path.open("rb") as file:
                return mark.search(file.read(2**16)) is not None and is_intact(path) is not False
    return False


def replace_run(folder: Path, contents: Mapping[str, bytes], outdated: Iterable[str], kept: Iterable[str] = ()) -> None:
    """Write `contents` and remove `outdated`, all or nothing. The manifest then lists those and the `kept` files."""
    digests = {name: digest_of(folder / name) for name in kept} | {n: digest_of(c) for n, c in contents.items()}
    replace_together(folder, {MANIFEST: Manifest(folder).rewritten(digests), **contents}, outdated)


def require_replaceable(path: Path, mark: re.Pattern[bytes]) -> None:
    """Refuse a path that cannot be written, or that holds anything but an unedited file of simcore's of this kind."""
    require_writable(path.parent)
    with writing(path):
        if not os.path.lexists(path) or digest_of(path) == digest_of(b""):
            return
    manifest = Manifest(path.parent)
    if not is_marked(path, mark) or (path.name in (manifest.files or ()) and not manifest.owns(path.name)):
        raise InputError("exists, and is not as simcore wrote it. Move it away, or choose another name.", path)


def write_marked(folder: Path, contents: Mapping[str, bytes], mark: re.Pattern[bytes]) -> list[Path]:
    """Write files that the user named, outside a whole run. In a run's folder, they take its lock and its manifest."""
    with locked_if_used(folder):
        for name in contents:
            require_replaceable(folder / name, mark)
        clear_scratch(folder, _LONGEST_WRITE)
        manifest, listing = Manifest(folder), {}
        if (files := manifest.files) is not None:
            of_run = {
                name: digest_of(contents[name]) for name in contents if name in (*files, RESULTS_FILE, REPORT_FILE)
            }
            listing = {MANIFEST: manifest.rewritten(files | of_run)} if of_run else {}
        replace_together(folder, listing | dict(contents))
    return [folder / name for name in contents]


def write_file(path: Path, content: bytes, mark: re.Pattern[bytes]) -> Path:
    return write_marked(path.parent, {path.name: content}, mark)[0]
