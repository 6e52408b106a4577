"""Files appear whole or not at all."""

import os
import re
import shutil
import signal
import threading
import uuid
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from simcore.errors import InputError

SCRATCH_FILES = f".{'[0-9a-f]' * 32}.partial"


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """Turn a full disk, or any other refusal of the system, into a message that names `path`."""
    try:
        yield
    except OSError as error:
        reason = os.strerror(error.errno) if error.errno else str(error)
        raise InputError(f"cannot be written ({reason}). Choose another folder with --out.", path) from None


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
            path = folder / f".{uuid.uuid4().hex}.partial"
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
