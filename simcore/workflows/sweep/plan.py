"""From a table and a grid to resolved cases, with all that can be refused before any of them runs."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

from simcore.case.model import Case, needed
from simcore.errors import InputError, blaming
from simcore.io.cases import CaseLike
from simcore.io.sweep_keys import BASE, find_key
from simcore.io.sweep_table import Row, read_rows
from simcore.notices import Idle, warn
from simcore.runtime.threads import report_progress
from simcore.studies.catalogue import STUDIES
from simcore.workflows.jobs import explained
from simcore.workflows.sweep.cases import CaseBuilder
from simcore.workflows.sweep.digest import Digest
from simcore.workflows.sweep.grid import as_text, crossed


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
    builder = CaseBuilder(base, settings)
    plan = Plan([], {}, {key: find_key(key).unit for key in keys})
    for number, row in enumerate(rows):
        report_progress("Reading cases", number, len(rows))
        values = {key: value if type(value) in (int, float) else as_text(value) for key, value in row.shown.items()}
        plan.digests.append(digest := Digest(row.name, values))
        try:
            if row.error is not None:
                raise InputError(row.error)
            case = builder.build(row.name, row.changes)
            for table in STUDIES[study].needs:
                if not (study == "seismic" and table == "earthquake" and case.forces):  # which may act alone
                    needed(getattr(case, table), f"[{table}]")
            plan.cases[row.name] = case
        except Exception as error:  # even a fault of ours in one row must leave the others
            digest.error = f"{row.place}: {explained(error)}" if row.place else explained(error)
    report_progress("Reading cases", len(rows), len(rows))
    if not plan.cases:
        raise InputError(f"no case can run. The first, {plan.digests[0].name}: {plan.digests[0].error}")
    record = STUDIES[study]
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
