"""Build each row's case from its base, with every file read in."""

from collections.abc import Mapping
from contextlib import suppress
from copy import deepcopy
from pathlib import Path
from typing import Any

from simcore.case.model import Case
from simcore.errors import InputError
from simcore.io.cases import CaseLike, read_case, resolve
from simcore.io.readers.records import read_records
from simcore.io.sweep_keys import BASE
from simcore.motion import Record
from simcore.notices import collect_warnings


class CaseBuilder:
    """Each base is read once, and cases that hold the same record hold one copy of it."""

    def __init__(self, base: CaseLike | None, settings: Mapping[str, Any]) -> None:
        self.base, self.settings = base, settings
        self._bases: dict[Any, tuple[dict[str, Any], Path]] = {}
        self._records: dict[Any, Record] = {}
        if base is not None:
            self._read(base)

    def build(self, name: str, changes: Mapping[str, Any]) -> Case:
        base = changes.get(BASE) or self.base
        if base is None:
            raise InputError("names no case. Fill in its `case` cell, or give the command a CASE.")
        shared, folder = self._read(base)
        of_row = {dotted: value for dotted, value in changes.items() if dotted != BASE}
        return self._sharing_records(resolve(shared | {"name": name}, folder, None, dict(self.settings) | of_row))

    def _read(self, base: CaseLike) -> tuple[dict[str, Any], Path]:
        label = id(base) if isinstance(base, Case) else str(base)
        if label not in self._bases:
            if isinstance(base, Case):
                data, folder = base.as_dict(), Path()
            else:
                data, folder = read_case(base)
            with suppress(InputError), collect_warnings() as warnings:  # a row may replace a record that is at fault
                read = deepcopy(data)
                read_records(read, folder)
                data = read | ({"notices": [*read.get("notices", ()), *warnings]} if warnings else {})
            self._bases[label] = data, folder
        return self._bases[label]

    def _sharing_records(self, case: Case) -> Case:
        if case.earthquake is None:
            return case
        update = {
            name: tuple(
                s.model_copy(update={"motion": self._records.setdefault((s.file, s.digest), s.motion)}) for s in sources
            )
            for name in ("records", "phases")
            if (sources := getattr(case.earthquake, name))
        }
        return case.model_copy(update={"earthquake": case.earthquake.model_copy(update=update)}) if update else case
