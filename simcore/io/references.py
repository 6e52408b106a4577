"""What the readers of a case's file references share."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from simcore.case.base import Section
from simcore.errors import InputError, blaming
from simcore.runtime.folders import note_input


class NamedFile(NamedTuple):
    """A file that a table of the case names, as its reader gets it."""

    path: Path  # with its #sheet
    keys: dict[str, Any]  # the table's other keys, which stay unless the reader removes or returns them
    table: str  # as messages name it: forces[2]
    case: dict[str, Any]
    folder: Path = Path()  # from which the case's paths count

    def require(self, key: str, choice: str, default: str) -> None:
        """Refuse the file unless the table's `key` makes the one `choice` that takes a file."""
        if str(self.keys.get(key, default)).strip().lower() != choice:
            raise InputError(f'{self.table}.file belongs to {key} = "{choice}". Set that {key}, or remove the file.')


def validated(kind: type[Section], keys: dict[str, Any], path: Path) -> dict[str, Any]:
    """Validate at once, so that a fault is blamed on the file that holds it and not on the case."""
    with blaming(path):
        kind.from_dict(keys)
    return keys


def table_of(data: dict[str, Any], name: str) -> dict[str, Any] | None:
    """A table of the case as a dictionary that can be changed in place; None if it is absent or not a table."""
    table = data.get(name)
    if isinstance(table, Section | Mapping) and not isinstance(table, dict):
        table = data[name] = table.as_dict() if isinstance(table, Section) else dict(table)
    return table if isinstance(table, dict) else None


def located(name: Any, folder: Path, key: str) -> Path:
    """The absolute path of a file that a case names, relative to the case's folder. Backslashes part folders too."""
    text = os.fspath(name) if isinstance(name, os.PathLike) else name
    if not isinstance(text, str) or not text.strip() or "\0" in text or len(text) > 4000:
        raise InputError(f"{key} is {name!r:.40}. Give a file name in quotes.")
    spellings = (text, os.path.expanduser(text.strip().replace("\\", "/")))  # noqa: PTH111 (it never raises)
    paths = [(folder / spelling).absolute() for spelling in spellings]
    path = next(filter(os.path.exists, paths), paths[0])
    note_input(path)
    return Path(os.path.realpath(path.parent)) / path.name
