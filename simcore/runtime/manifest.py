"""Which files of a folder are simcore's: those that its manifest lists with their present content, and no link.

The manifest's first line is a JSON object with the digests of the latest run's `files`, and of the `stored` results
that outlive a run. A sweep stores thousands, so each adds a line, until the next whole run rewrites the file as one.
"""

import json
import mmap
import os
from collections.abc import Mapping
from contextlib import suppress
from hashlib import file_digest, sha256
from pathlib import Path, PurePath

from simcore.errors import InputError
from simcore.runtime.atomic import write_whole, writing

MANIFEST = ".simcore-files.json"
# A result or a report may travel alone, so it also holds this mark, followed by a checksum of all its other bytes.
SEAL, _DIGITS = b"simcore-sha256:", 64
BLANK_SEAL = SEAL + b"0" * _DIGITS


class Manifest:
    """Names are relative to the folder, with forward slashes. Change nothing without holding the folder's lock."""

    def __init__(self, folder: Path) -> None:
        self.folder, self.path = folder, folder / MANIFEST
        self.files: dict[str, str] | None = None  # None where no run has left a list
        self.stored: dict[str, str] = {}
        lines = []
        with suppress(OSError):
            lines = self.path.read_bytes().splitlines() if self.path.is_file() else []
        for line in lines:
            with suppress(ValueError, TypeError, AttributeError, RecursionError):  # A kill may have cut a line short.
                entry = json.loads(line)
                self.stored |= dict(entry.get("stored", {}).items())
                self.files = dict(entry["files"].items()) if "files" in entry else self.files

    def owns(self, name: str) -> bool:
        digest = (self.files or {}).get(name) or self.stored.get(name)
        return digest is not None and self._lies_inside(name) and digest_of(self.folder / name) == digest

    def is_free(self, name: str) -> bool:
        """Whether nothing would be lost by writing this file."""
        return not os.path.lexists(self.folder / name) or self.owns(name)

    def store(self, name: str, content: bytes) -> Path:
        path, digest = self.folder / name, digest_of(content)
        if not self.is_free(name):
            raise InputError("is not as simcore wrote it, and would be replaced. Move it away, and run again.", path)
        self.remove(name)
        self._list(name, str(digest))  # first, so that a kill leaves no file of ours unlisted
        return write_whole(path, content)

    def remove(self, name: str) -> None:
        if self.owns(name):
            with writing(self.folder / name):
                (self.folder / name).unlink()

    def move(self, name: str, new_name: str) -> None:
        if self.owns(name) and self._lies_inside(new_name) and self.is_free(new_name):
            self._list(new_name, self.stored[name])
            with writing(target := self.folder / new_name):
                target.parent.mkdir(exist_ok=True)
                (self.folder / name).replace(target)

    def rewritten(self, files: Mapping[str, str | None]) -> bytes:
        """The content of a manifest that lists these as the run's files, and the stored ones that are still there."""
        stored = {name: digest for name, digest in self.stored.items() if os.path.lexists(self.folder / name)}
        about = "The files that simcore wrote here, and may replace."
        return json.dumps({"about": about, "files": files} | ({"stored": stored} if stored else {})).encode()

    def _list(self, name: str, digest: str) -> None:
        with writing(self.path), self.path.open("ab") as file:
            file.write(b"\n" + json.dumps({"stored": {name: digest}}).encode())
        self.stored[name] = digest

    def _lies_inside(self, name: str) -> bool:
        path = PurePath(name)
        is_plain = not path.anchor and ".." not in path.parts and "\0" not in name
        return is_plain and os.path.realpath(self.folder / path) == str(Path(os.path.realpath(self.folder), path))


def digest_of(content: Path | bytes) -> str | None:
    """None for what is no plain, readable file. A link is always the user's."""
    if isinstance(content, bytes):
        return sha256(content).hexdigest()
    with suppress(OSError, ValueError):
        if content.is_file() and not content.is_symlink():
            with content.open("rb") as file:
                return file_digest(file, "sha256").hexdigest()
    return None


def sealed(content: bytes) -> bytes:
    """The content with the checksum filled in to its first `BLANK_SEAL`, if it has one."""
    if (mark := content.find(BLANK_SEAL)) < 0:
        return content
    start, view = mark + len(SEAL), memoryview(content)
    return b"".join((view[:start], _checksum(content, start), view[start + _DIGITS :]))


def is_intact(path: Path) -> bool | None:
    """Whether a file matches its seal; None if it has none."""
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as content:
        if (mark := content.find(SEAL)) < 0:
            return None
        start = mark + len(SEAL)
        return content[start : start + _DIGITS] == _checksum(content, start)


def _checksum(content: bytes | mmap.mmap, start: int) -> bytes:
    with memoryview(content) as view:
        digest = sha256(view[:start])
        digest.update(view[start + _DIGITS :])
    return digest.hexdigest().encode()
