"""The motion flags (--waves, --phase, --record, --unit, --dt, --channel, --sheet) as keys of a case."""

from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from numpy.typing import ArrayLike

from simcore.case.loads.earthquake import RecordSource
from simcore.case.model import Case, Given
from simcore.errors import InputError
from simcore.io.cases import CaseLike, load_case, resolve
from simcore.io.tables.workbook import is_workbook, split_sheet, with_sheet
from simcore.lazy import Lazy
from simcore.motion import Record
from simcore.notices import Idle
from simcore.results.model import Result
from simcore.workflows.arguments import given, run_case, with_arguments

RecordLike = Record | RecordSource | Mapping[str, Any] | str | PathLike[str] | ArrayLike
Records = Iterable[RecordLike] | RecordLike | None

# A run on matched waves then imports no reader of records.
read_record = Lazy("simcore.io.records:read_record")
array_record, holds_samples = (Lazy(f"simcore.io.records.array:{name}") for name in ("array_record", "holds_samples"))

_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx")
_KEYS_OF_ARRAYS = ("unit", "dt", "scale")


class Motions:
    """`reading` holds the unit, step, channel, sheet and scale of the records that are given as files or arrays."""

    def __init__(
        self, waves: int | None = None, phases: Records = None, records: Records = None, **reading: Any
    ) -> None:
        self.reading = given(reading)
        self.used: set[str] = set()  # the keys of `reading` that some record took
        self.waves, self.phases, self.records = waves, self.entries(phases, "phase"), self.entries(records)

    def entries(self, records: Records, label: str = "array") -> list[Any] | None:
        """Records as entries of a case. Paths start at the working folder."""
        if records is None:
            return None
        if isinstance(records, Record | RecordSource | Mapping | str | PathLike) or holds_samples(records):
            return [self._entry(records, label)]
        if not isinstance(records, Iterable):
            raise InputError(
                f"records or phases is {records!r:.40}. Give a file, an array, a simcore.Record, or a list of them."
            )
        return [self._entry(item, f"{label} {number}") for number, item in enumerate(records, 1)] or None

    def _entry(self, item: Any, name: str) -> Any:
        """`name` is what an array is called in tables and messages."""
        if isinstance(item, str | PathLike):
            self.used.update(self.reading)
            return {"file": str(Path(item).absolute()), **self.reading}
        if not holds_samples(item):
            return item
        self.used.update(_KEYS_OF_ARRAYS)
        motion = array_record(item, name, self.reading.get("unit"), self.reading.get("dt"))
        return {"file": name, "motion": motion} | given({"scale": self.reading.get("scale")})

    @property
    def records_alone(self) -> bool:
        """With --record and neither --waves nor --phase, only those records run."""
        return bool(self.records) and self.waves is None and not self.phases

    def changes(self) -> dict[str, Any]:
        """The dotted keys that the flags set."""
        for flag in (flag for flag in self.reading if flag not in self.used):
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
        direction, ring_down = (getattr(case.earthquake, name, None) for name in ("direction", "ring_down"))
        case = load_case(case, {"earthquake": given({"records": self.records, "ring_down": ring_down})})
        if direction == "both" and case.earthquake and len(case.earthquake.records) == 1:
            return case  # one component can still shake the soil
        return with_arguments(case, {"earthquake.direction": direction})


def one_record(source: Record | str | PathLike[str] | ArrayLike, **reading: Any) -> Record:
    if isinstance(source, str | PathLike):
        return read_record(source, **reading)
    if not isinstance(source, Record):
        if not holds_samples(source):
            raise InputError(f"source is {source!r:.40}. Give one file, one array or one simcore.Record.")
        source = array_record(source, "array", reading.pop("unit", None), reading.pop("dt", None))
    if flags := list(given(reading)):
        raise InputError(f"{flags[0]} applies to a file, and this record is in memory already. Leave it out.")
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
