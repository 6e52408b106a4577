"""From a table and a grid to resolved cases, with all that can be refused before any of them runs."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from copy import deepcopy
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

from simcore.case.model import Case, needed
from simcore.errors import InputError, blaming
from simcore.io.cases import CaseLike, read_case, resolve
from simcore.io.readers.records import read_records
from simcore.io.sweep_keys import BASE, find_key
from simcore.io.sweep_table import Row, read_rows
from simcore.motion import Record
from simcore.notices import Idle, collect_warnings, warn
from simcore.runtime.jobs import explained
from simcore.runtime.threads import report_progress
from simcore.studies.catalogue import STUDIES
from simcore.workflows.sweep.grid import as_text, crossed
from simcore.workflows.sweep.summary import Digest


@dataclass(frozen=True)
class Plan:
    digests: list[Digest]  # in input order; those with bad input already hold their error
    cases: dict[str, Case]  # of the others, by name
    units: dict[str, str]  # of each key that varies


def read_definition(table: str | PathLike[str] | None, grid: Mapping[str, Iterable[Any]] | None) -> list[Row]:
    if table is None and not grid:
        raise InputError("there is nothing to sweep. Give --table FILE.csv, or --grid KEY=A,B,C, or both.")
    rows = [Row()] if table is None else read_rows(Path(table))
    with blaming(table):
        return crossed(rows, grid or {})


def plan_sweep(
    study: str, base: CaseLike | None, rows: list[Row], settings: Mapping[str, Any], reference: bool = True
) -> Plan:
    keys = list(dict.fromkeys(key for row in rows for key in row.shown))
    _check_effects(base, rows, keys, settings)
    record, builder = STUDIES[study], CaseBuilder(base, settings)
    plan = Plan([], {}, {key: find_key(key).unit for key in keys})
    for number, row in enumerate(rows):
        report_progress("Reading cases", number, len(rows))
        values = {key: value if type(value) in (int, float) else as_text(value) for key, value in row.shown.items()}
        plan.digests.append(digest := Digest(row.name, values))
        try:
            if row.error is not None:
                raise InputError(row.error)
            case = builder.build(row.name, row.changes)
            for table in record.needs:
                if not getattr(case, record.instead.get(table, table)):
                    needed(getattr(case, table), f"[{table}]")
            plan.cases[row.name] = case
        except Exception as error:  # even a fault of ours in one row must leave the others
            digest.error = f"{row.place}: {explained(error)}" if row.place else explained(error)
    report_progress("Reading cases", len(rows), len(rows))
    if not plan.cases:
        raise InputError(f"no case can run. The first, {plan.digests[0].name}: {plan.digests[0].error}")
    unused = [*keys, *settings]
    for case in plan.cases.values():
        unused = unused and record.unused(unused, case, reference)
    for key in unused:
        warn(Idle(record.no_effect(key, reference)))
    return plan


def _check_effects(base: CaseLike | None, rows: list[Row], keys: list[str], settings: Mapping[str, Any]) -> None:
    if base is None and BASE not in keys:
        raise InputError("there is no case to vary. Give a CASE, or a column `case` that names one for each row.")
    if base is not None and all(BASE in row.changes for row in rows):
        warn(Idle("Every case names its own base, so CASE is not used."))
    for key in settings:
        if key in (BASE, "name"):
            raise InputError(f"--set cannot give every case one {key}. Use a column `{key}` of the table.")
        if all(key in row.changes for row in rows):
            raise InputError(f"{key} is set for the whole sweep, but every case has its own. Keep one of them.")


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
