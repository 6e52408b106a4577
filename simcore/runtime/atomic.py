"""Files appear whole or not at all."""

import math
import os
import re
import secrets
import shutil
import signal
import threading
import time
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from hashlib import sha256
from pathlib import Path

from simcore.errors import InputError

ANOTHER_FOLDER = "Choose another folder with --out."
_IN_USE = (32, 33)  # the errors of Windows for a file that another program holds open


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """Turn a full disk, or any other refusal of the system, into a message that names `path`."""
    try:
        yield
    except OSError as error:
        reason = os.strerror(error.errno) if error.errno else str(error)
        remedy = ANOTHER_FOLDER
        if getattr(error, "winerror", None) in _IN_USE or (isinstance(error, PermissionError) and os.path.isfile(path)):  # noqa: PTH113 (it never raises)
            remedy = "If a program such as Excel has it open, close it there and run again. If not, use another --out."
        raise InputError(f"cannot be written ({reason}). {remedy}", path) from None


def scratch_file(folder: Path) -> Path:
    """A new name for a file that is being written. Its second half is a digest of its first, so it is no user's."""
    return folder / _scratch_name(secrets.token_hex(8))


def _scratch_name(token: str) -> str:
    return f".{token}{sha256(f'simcore {token}'.encode(errors='replace')).hexdigest()[:16]}.partial"


def clear_scratch(folder: Path, older_than: float = -math.inf) -> None:
    """Remove what a killed process left half written. Without the folder's lock, give an age in seconds."""
    for path in folder.glob(".*.partial"):
        with suppress(OSError):
            if path.name == _scratch_name(path.name[1:17]) and time.time() - path.lstat().st_mtime > older_than:
                path.unlink()


def write_whole(path: Path, content: str | bytes) -> Path:
    replace_together(path.parent, {path.name: content.encode() if isinstance(content, str) else content})
    return path


def replace_together(folder: Path, contents: Mapping[str, bytes], outdated: Iterable[str] = ()) -> None:
    """Write `contents` by name and remove the `outdated` files. If anything fails, the folder stays as it was.

    Old files leave in the reverse order of `contents`, and all before the first new one comes. So even a process that
    is killed leaves no mixture, and the first file of `contents` is always there with the others.
    """
    names = [*outdated, *reversed(list(contents))]
    with ExitStack() as cleanup:

        def scratch() -> Path:
            path = scratch_file(folder)
            cleanup.callback(_discard, path)
            return path

        staged = {folder / name: scratch() for name in contents}
        for (path, new), content in zip(staged.items(), contents.values(), strict=True):
            with writing(path):
                path.parent.mkdir(parents=True, exist_ok=True)
                new.write_bytes(content)
                with new.open("rb+") as written:
                    os.fsync(written.fileno())  # some file systems report a full disk only now
        with deferring_interrupt(), ExitStack() as undo:
            for path in (folder / name for name in names if len(names) > 1):  # one rename alone is atomic
                with writing(path):
                    if path.is_file():
                        undo.callback(_restore, path.replace(scratch()), path)
            for path, new in staged.items():
                with writing(path):
                    undo.callback(_discard, new.replace(path))
            undo.pop_all()


def _discard(path: Path) -> None:
    with suppress(OSError):
        path.unlink()


def _restore(aside: Path, path: Path) -> None:
    with writing(path):
        shutil.move(aside, path)  # it copies where renaming fails


def safe_name(text: str) -> str:
    """A user's text as one harmless file name."""
    name = re.sub(r"[^\w.-]+", "-", text)[:60].strip("-.") or "case"
    return f"_{name}" if re.fullmatch(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", name, re.IGNORECASE) else name


@contextmanager
def deferring_interrupt() -> Iterator[None]:
    """Hold a first Ctrl-C until the block ends: its files are then whole, and h5py's finalizers cannot swallow it."""
    usual = signal.default_int_handler
    if threading.current_thread() is not threading.main_thread() or signal.getsignal(signal.SIGINT) is not usual:
        yield
        return
    signal.signal(signal.SIGINT, lambda *_: signal.signal(signal.SIGINT, usual))
    try:
        yield
    finally:
        pressed = signal.signal(signal.SIGINT, usual) is usual
    if pressed:
        raise KeyboardInterrupt
