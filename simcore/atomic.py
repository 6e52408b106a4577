"""Files appear whole or not at all."""

import os
import re
import signal
import threading
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from simcore.errors import InputError


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path beside `path`. It becomes `path` only if the block ends without an error."""
    scratch = path.parent / f".{uuid.uuid4().hex}.partial"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield scratch
            flush_to_disk(scratch)
            scratch.replace(path)
        finally:
            scratch.unlink(missing_ok=True)
    except OSError as error:
        reason = os.strerror(error.errno) if error.errno else str(error)
        raise InputError(f"cannot be written ({reason}). Choose another folder with --out.", path) from None


def flush_to_disk(path: Path) -> None:
    """Some file systems report a full disk only now."""
    with path.open("rb+") as written:
        os.fsync(written.fileno())


def write_whole(path: Path, content: str | bytes) -> Path:
    with replacing(path) as scratch:
        scratch.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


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
