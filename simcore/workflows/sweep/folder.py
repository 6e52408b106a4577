"""Write a sweep's folder, one sweep at a time, so that it can be resumed from any moment."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from simcore.errors import InputError
from simcore.notices import warn
from simcore.results.model import Result, load_result
from simcore.runtime.atomic import ANOTHER_FOLDER, clear_scratch, safe_name
from simcore.runtime.folders import RESULT, is_marked, locked
from simcore.runtime.manifest import Manifest
from simcore.workflows.output import clear_folder, require_usable
from simcore.workflows.store import (
    CASES,
    MANIFEST,
    SIMULATION,
    SUPERSEDED,
    WITH_FORMULAS,
    Listed,
    error_path,
    manifest_text,
    release_case_list,
    set_cases_aside,
)

_TABLES = ("summary", "governing", "ranking", "formula_errors", "all_formula_errors")


def file_names(cases: Iterable[tuple[str, str]], is_free: Callable[[str], bool] = bool) -> list[str]:
    """A file for each name and fingerprint, distinct even where the file system ignores case."""
    names, taken = [], set()
    for number, (name, fingerprint) in enumerate(cases, start=1):
        stem = f"{safe_name(name[:48])}-{fingerprint}"
        while stem.casefold() in taken or not is_free(f"{stem}.h5"):
            stem = f"{number}-{stem}"
        taken.add(stem.casefold())
        names.append(f"{stem}.h5")
    return names


def with_formulas(file: str) -> str:
    """The copy of a simulation's file that also holds the user's formulas, which every run evaluates afresh."""
    return f"{file.removesuffix('.h5')}{WITH_FORMULAS}.h5"


class SweepFolder:
    def __init__(self, path: Path) -> None:
        self.path, self.folder, self.manifest = path, path / CASES, Manifest(path)
        self._stored: dict[str, list[Path]] = {}

    def is_free(self, file: str) -> bool:
        """Whether a case may take this name, with those of the files that go with it."""
        copy = with_formulas(file)
        names = [copy, *(error_path(Path(name)).name for name in (file, copy))]
        if not is_marked(self.folder / file, RESULT):  # An intact result is reused where it lies, whoever put it there.
            names.append(file)
        return all(self.manifest.is_free(f"{CASES}/{name}") for name in names)

    def begin(self, study: str, listed: list[Listed], simulations: Iterable[str]) -> None:
        """Make this the folder's definition. Results of other inputs move aside, where a later sweep finds them."""
        release_case_list(self.manifest)
        clear_folder(self.path)  # An earlier summary would pass for this run's if it were cut short.
        self.manifest = Manifest(self.path)
        set_cases_aside(self.manifest, set(simulations))
        self.manifest.store(MANIFEST, manifest_text(study, listed).encode())
        if not self.folder.is_symlink():
            clear_scratch(self.folder)
        for path in (*self.folder.glob(f"{SIMULATION}.h5"), *(self.path / SUPERSEDED).glob(f"{SIMULATION}.h5")):
            self._stored.setdefault(path.stem[-16:], []).append(path)

    def stored(self, fingerprint: str) -> Result | None:
        """An earlier result of these inputs, under any name."""
        for path in self._stored.get(fingerprint, ()):
            try:
                return load_result(path)
            except InputError as error:
                warn(f"{path.name} could not be read, so it is not used: {error.message}")
                self.manifest.remove(path.relative_to(self.path).as_posix())
        return None

    def save(self, file: str, result: Result | bytes) -> Path:
        return self.manifest.store(f"{CASES}/{file}", result if isinstance(result, bytes) else result.to_bytes())

    def save_error(self, file: str, message: str) -> None:
        self.save(error_path(Path(file)).name, message.encode(errors="replace"))


@contextmanager
def claimed(path: Path) -> Iterator[SweepFolder]:
    """The folder, for this sweep alone."""
    with locked(path, wait=0):
        require_usable(path)
        try:
            yield SweepFolder(path)
        except InputError as error:
            if error.message.endswith(ANOTHER_FOLDER):  # which would mean starting over
                fault = error.message.partition("). ")[0]
                error.message = f"{fault}). Finished cases are saved: make room, and run the sweep again to resume."
            raise


def refuse_overwriting(table: Path, folder: Path) -> None:
    for name in _TABLES:
        with suppress(OSError):
            if table.samefile(folder / f"{name}.csv"):
                raise InputError("would be overwritten by the sweep's own table. Rename it, or change --out.", table)
