"""Write a sweep's folder, one sweep at a time, so that it can be resumed from any moment."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from simcore.errors import InputError
from simcore.notices import warn
from simcore.results.model import Result, load_result
from simcore.runtime.atomic import SCRATCH_FILES, safe_name, write_whole
from simcore.runtime.folders import locked
from simcore.workflows.output import clear_folder, require_usable
from simcore.workflows.store import (
    CASES,
    MANIFEST,
    SIMULATION,
    SUPERSEDED,
    Listed,
    ResultStore,
    error_path,
    is_sweep,
    manifest_text,
    read_manifest,
)

_TABLES = ("summary", "governing", "ranking", "formula_errors", "all_formula_errors")
_WITH_FORMULAS = "+formulas"


def file_names(cases: Iterable[tuple[str, str]]) -> list[str]:
    """A file for each name and fingerprint, distinct even where the file system ignores case."""
    names, taken = [], set()
    for number, (name, fingerprint) in enumerate(cases, start=1):
        stem = f"{safe_name(name[:48])}-{fingerprint}"
        while stem.casefold() in taken:
            stem = f"{number}-{stem}"
        taken.add(stem.casefold())
        names.append(f"{stem}.h5")
    return names


def with_formulas(file: str) -> str:
    """The copy of a simulation's file that also holds the user's formulas, which every run evaluates afresh."""
    return f"{file.removesuffix('.h5')}{_WITH_FORMULAS}.h5"


class SweepFolder(ResultStore):
    def __init__(self, path: Path) -> None:
        super().__init__(path / CASES, f"{SIMULATION}.h5")
        self.path = path
        self._stored: dict[str, list[Path]] = {}

    def begin(self, study: str, listed: list[Listed], simulations: Iterable[str]) -> None:
        """Make this the folder's definition. Results of other inputs move aside, where a later sweep finds them."""
        try:
            self._clear_leftovers()
            write_whole(self.path / MANIFEST, manifest_text(study, listed))
            self.keep_only(set(simulations), self.path / SUPERSEDED)
        except OSError as error:
            raise InputError(f"cannot be changed ({error.strerror}). Choose another --out.", error.filename) from None
        for path in (*self.folder.glob(self.pattern), *(self.path / SUPERSEDED).glob(self.pattern)):
            self._stored.setdefault(path.stem[-16:], []).append(path)

    def _clear_leftovers(self) -> None:
        if is_sweep(self.path):
            read_manifest(self.path)  # refuses a file that is not ours
        clear_folder(self.path)  # an earlier summary would pass for this run's if it were cut short
        for pattern in (".*.partial", f"{SIMULATION}{_WITH_FORMULAS}.*", f"{SIMULATION}.error"):
            for path in (*self.folder.glob(pattern), *self.path.glob(SCRATCH_FILES)):
                path.unlink()

    def stored(self, fingerprint: str) -> Result | None:
        """An earlier result of these inputs, under any name. Each file in cases/ is read, and removed if damaged."""
        result = None
        for path in self._stored.get(fingerprint, ()):
            try:
                result = load_result(path) if result is None or path.parent == self.folder else result
            except InputError as error:
                warn(f"{path.name} could not be read, so it was discarded: {error.message}")
                path.unlink(missing_ok=True)
        return result

    def save_error(self, file: str, message: str) -> None:
        write_whole(error_path(self.folder / file), message.encode(errors="replace"))


@contextmanager
def claimed(path: Path) -> Iterator[SweepFolder]:
    """The folder, for this sweep alone."""
    with locked(path, wait=0):
        require_usable(path)
        try:
            yield SweepFolder(path)
        except InputError as error:
            if error.message.startswith("cannot be written"):  # another folder would mean starting over
                fault = error.message.partition("). ")[0]
                error.message = f"{fault}). Finished cases are saved: make room, and run the sweep again to resume."
            raise


def refuse_overwriting(table: Path, folder: Path) -> None:
    for name in _TABLES:
        with suppress(OSError):
            if table.samefile(folder / f"{name}.csv"):
                raise InputError("would be overwritten by the sweep's own table. Rename it, or change --out.", table)
