"""Output folders: one writer at a time, and only files that simcore wrote are replaced.

A folder's manifest holds the digest of each file of its latest run. A file that it does not list, or that has been
edited since, is the user's.
"""

import json
import os
import re
import threading
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from hashlib import file_digest, sha256
from os import PathLike
from pathlib import Path

from simcore.errors import InputError
from simcore.notices import warn
from simcore.runtime.atomic import replace_together, writing

MANIFEST, LOCK = ".simcore-files.json", ".simcore.lock"
LONGEST_WAIT = 120.0  # s, for another writer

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
                try:
                    stack.enter_context(FileLock(folder / LOCK, timeout=wait))
                except Timeout:
                    busy = "another sweep is running in it, or another run is writing there"
                    raise InputError(f"{busy}. Wait for that, or choose another --out.", folder) from None
                except NotImplementedError:
                    warn(f"{folder} lies on a file system without locks. Write only one run to it at a time.")
            _held.add(holder)
            stack.callback(_held.discard, holder)
        yield


def require_writable(folder: Path) -> None:
    existing = next(path for path in (folder, *folder.absolute().parents) if os.path.lexists(path))
    if not existing.is_dir() or not os.access(existing, os.W_OK):
        raise InputError("is not a folder that can be written. Choose another with --out.", existing)


def read_manifest(folder: Path) -> dict[str, str] | None:
    """The digests by file name, or None where the folder has no manifest that can be read."""
    try:
        files = json.loads((folder / MANIFEST).read_bytes())["files"].items()
        return {name: digest for name, digest in files if not Path(name).anchor and ".." not in Path(name).parts}
    except (OSError, ValueError, KeyError, TypeError, AttributeError, RecursionError):
        return None


def digest_of(content: Path | bytes) -> str | None:
    """None for what is no plain, readable file. A link is always the user's."""
    if isinstance(content, bytes):
        return sha256(content).hexdigest()
    with suppress(OSError, ValueError):
        if content.is_file() and not content.is_symlink():
            with content.open("rb") as file:
                return file_digest(file, "sha256").hexdigest()
    return None


def is_marked(path: Path, mark: re.Pattern[bytes]) -> bool:
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                return mark.search(file.read(2**16)) is not None
    return False


def replace_run(folder: Path, contents: Mapping[str, bytes], outdated: Iterable[str], kept: Iterable[str] = ()) -> None:
    """Write `contents` and remove `outdated`, all or nothing. The manifest then lists those and the `kept` files."""
    digests = {name: digest_of(folder / name) for name in kept} | {n: digest_of(c) for n, c in contents.items()}
    replace_together(folder, {MANIFEST: _manifest_bytes(digests), **contents}, outdated)


def require_replaceable(path: Path, mark: re.Pattern[bytes]) -> None:
    """Refuse a path that cannot be written, or that holds anything but an unedited file of simcore's of this kind."""
    require_writable(path.parent)
    with writing(path):
        if not os.path.lexists(path) or (path.is_file() and not path.stat().st_size):
            return
    listed = (read_manifest(path.parent) or {}).get(path.name)
    if not is_marked(path, mark) or (mark is not RESULT and listed not in (None, digest_of(path))):
        raise InputError("exists, and is not as simcore wrote it. Move it away, or choose another name.", path)


def write_marked(folder: Path, contents: Mapping[str, bytes], mark: re.Pattern[bytes]) -> list[Path]:
    """Write files that the user named, outside a whole run. In a run's folder, they take its lock and its manifest."""
    with locked(folder) if os.path.lexists(folder / LOCK) else ExitStack():
        for name in contents:
            require_replaceable(folder / name, mark)
        digests = read_manifest(folder) or {}
        listed = {name: digest_of(content) for name, content in contents.items() if name in digests}
        replace_together(folder, ({MANIFEST: _manifest_bytes(digests | listed)} if listed else {}) | dict(contents))
    return [folder / name for name in contents]


def write_file(path: Path, content: bytes, mark: re.Pattern[bytes]) -> Path:
    return write_marked(path.parent, {path.name: content}, mark)[0]


def _manifest_bytes(digests: Mapping[str, str | None]) -> bytes:
    return json.dumps({"about": "The files that simcore wrote here, and may replace.", "files": digests}).encode()
