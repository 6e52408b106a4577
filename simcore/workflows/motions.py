"""The motion flags (--waves, --phase, --record, --unit, --dt, --channel, --sheet) as keys of a case."""

from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from simcore.case.earthquake import RecordSource
from simcore.case.model import Case, Given
from simcore.errors import InputError
from simcore.io.cases import CaseLike, load_case, resolve
from simcore.io.records import read_record
from simcore.io.workbook import is_workbook, split_sheet, with_sheet
from simcore.motion import Record
from simcore.notices import Idle
from simcore.results.model import Result
from simcore.workflows.arguments import given, run_case, with_arguments

RecordLike = Record | RecordSource | Mapping[str, Any] | str | PathLike[str]
Records = Iterable[RecordLike] | RecordLike | None

_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx")


class Motions:
    """`reading` holds the unit, step, channel, sheet and scale of the records that are given as files."""

    def __init__(
        self, waves: int | None = None, phases: Records = None, records: Records = None, **reading: Any
    ) -> None:
        self.reading, self.files_given = given(reading), False
        self.waves, self.phases, self.records = waves, self.entries(phases), self.entries(records)

    def entries(self, records: Records) -> list[Any] | None:
        """Records as entries of a case. Paths start at the working folder."""
        if records is None:
            return None
        if not isinstance(records, Iterable | Record | PathLike):
            raise InputError(f"records or phases is {records!r:.40}. Give a file, a simcore.Record, or a list of them.")
        items = [records] if isinstance(records, Record | RecordSource | Mapping | str | PathLike) else list(records)
        self.files_given |= any(isinstance(item, str | PathLike) for item in items)
        return [
            {"file": str(Path(item).absolute()), **self.reading} if isinstance(item, str | PathLike) else item
            for item in items
        ] or None

    @property
    def records_alone(self) -> bool:
        """With --record and neither --waves nor --phase, only those records run."""
        return bool(self.records) and self.waves is None and not self.phases

    def changes(self) -> dict[str, Any]:
        """The dotted keys that the flags set."""
        if self.reading and not self.files_given:
            flag = next(iter(self.reading))
            raise InputError(
                f"--{flag} applies to files given with --record or --phase, and there are none. "
                f"Leave it out; for a record listed in the case, add {flag} to its entry."
            )
        waves, phases = (0, list[Any]()) if self.records_alone else (self.waves, self.phases)
        return given({"earthquake.waves": waves, "earthquake.phases": phases, "earthquake.records": self.records})

    def under_soil(self, case: Case) -> Case:
        """The case with these motions at bedrock. Records given alone need no spectrum, and replace [earthquake]."""
        changes = self.changes()
        if not self.records_alone:
            return load_case(case, changes)
        direction = case.earthquake.direction if case.earthquake else None
        case = load_case(case, {"earthquake": {"records": self.records}})
        if direction == "both" and case.earthquake and len(case.earthquake.records) == 1:
            return case  # one component can still shake the soil
        return with_arguments(case, {"earthquake.direction": direction})


def one_record(source: Record | str | PathLike[str], **reading: Any) -> Record:
    if not isinstance(source, Record):
        return read_record(source, **reading)
    if flags := list(given(reading)):
        raise InputError(f"{flags[0]} applies to a file, and this record is read already. Leave it out.")
    return source


def is_table(file: str | PathLike[str]) -> bool:
    """Whether a file that is given in place of a case is a table, by its suffix."""
    return split_sheet(Path(file))[0].suffix.lower() in _TABLE_SUFFIXES


def soil_case(case: CaseLike, changes: Mapping[str, Any] | None = None) -> Case:
    """A case, or a soil log that stands for one."""
    if isinstance(case, Case) or not is_table(case):
        return load_case(case, changes)
    path = Path(case)
    return resolve({"name": path.stem, "soil": {"file": path.name}}, path.parent, str(case), changes)


def with_own_sheet(table: Given, sheet: str | int | None) -> tuple[Given | Path, str | int | None]:
    """A workbook takes the sheet, unless it names its own as `book.xlsx#Sheet`. Else it is left for the records."""
    if sheet is not None and isinstance(table, str | PathLike):
        path = Path(table)
        if is_workbook(path) and split_sheet(path)[1] is None:
            return with_sheet(path, sheet), None
    return table, sheet


def run_springs(case: CaseLike, motions: Motions, seed: int | None, workers: int | None) -> Result:
    result = run_case("springs", motions.under_soil(load_case(case)), {"seed": seed}, workers=workers)
    if (motions.records or motions.waves) and "site" not in result.tables:
        result.add_warnings([Idle("The motions have no effect on these springs, because no soil under them softens.")])
    return result
