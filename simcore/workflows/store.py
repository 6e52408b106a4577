"""The one result store: folders with a file for each simulated case, as sweeps, checks and calibrations keep them.

A file's name ends in the fingerprint of its inputs, and files appear whole or not at all. In a sweep's folder,
sweep.json lists the cases of the latest definition, so a listed file that exists is the answer to the listed case.
"""

import json
import os
from collections.abc import Container, Iterator
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from itertools import count
from os import PathLike
from pathlib import Path

from simcore.errors import InputError
from simcore.results.model import Result, load_result
from simcore.runtime.atomic import safe_name
from simcore.runtime.folders import is_input, locked, note_input
from simcore.runtime.manifest import Manifest, digest_of
from simcore.studies.catalogue import studies_with, study_named
from simcore.workflows.fingerprint import request_digest
from simcore.workflows.references import Gap, Reference

MANIFEST = "sweep.json"
CASES, SUPERSEDED, REFERENCES = "cases", "superseded", "references"
SIMULATION = f"*-{'[0-9a-f]' * 16}"  # the stem of a case's files
WITH_FORMULAS = "+formulas"
FORMAT = "simcore-sweep"
FORMAT_VERSION = 1

_NAME, _REQUEST = "reference_name", "reference_fingerprint"  # in the summary of a reference that we store


class ReferenceStore:
    """A folder of simulated references, with a manifest of its own. Several runs may use it at once."""

    def __init__(self, folder: str | PathLike[str]) -> None:
        self.folder = Path(folder)
        self._earlier = list(Manifest(self.folder).stored)  # Files that appear later may belong to another run.

    def add(self, name: str, request: str, result: Result) -> Path:
        """`request` is the fingerprint of the case as it was asked for; a study may fill its own copy in."""
        content = replace(result, summary=result.summary | {_NAME: name, _REQUEST: request}).to_bytes()
        stems = (f"{number}-{safe_name(name)}" if number > 1 else safe_name(name) for number in count(1))
        files = (f"{stem}-{request[:8]}.reference.h5" for stem in stems)
        with locked(self.folder):
            manifest = Manifest(self.folder)
            if self.folder.is_symlink():  # Nothing behind a link is replaced.
                manifest.stored.clear()
            return manifest.store(next(filter(manifest.is_free, files)), content)

    def keep_only(self, wanted: Container[Path]) -> None:
        """Remove the other references that were here at the start, but for the run's own inputs."""
        if self._earlier and not self.folder.is_symlink():
            with locked(self.folder):
                manifest = Manifest(self.folder)
                for name in filter(manifest.owns, self._earlier):
                    if (path := self.folder / name).resolve() not in wanted and not is_input(path):
                        manifest.remove(name)

    def settle(self, result: Result) -> None:
        """Where a check or calibration simulated, leave only its references here, and say where they are."""
        if "simulated" in result.tables["references"]["origin"].tolist():
            self.keep_only({Path(file).resolve() for file in result.summary["reference_files"]})
            result.notes.append(f"To use these references again without simulating, add --reuse {self.folder}")


@dataclass(frozen=True)
class Listed:
    """A case of the manifest: the name of its file in cases/, or why its input was refused."""

    name: str
    file: str | None
    error: str | None = None


def retire_stores(folder: Path, result: Result) -> None:
    """Clear what another study stored in the folder. A sweep's cases move aside, where a later sweep finds them."""
    if "swept" not in result.summary and is_sweep(folder):
        manifest = Manifest(folder)
        with suppress(InputError):  # a sweep.json that is not simcore's
            release_case_list(manifest)
        set_cases_aside(manifest, ())
    if "reference_files" not in result.summary:
        ReferenceStore(folder / REFERENCES).keep_only(())


def release_case_list(manifest: Manifest) -> None:
    """Remove sweep.json, or refuse one that is the user's. Earlier releases wrote it without listing it."""
    path = manifest.folder / MANIFEST
    if os.path.lexists(path) and not manifest.owns(MANIFEST):
        cases = read_manifest(manifest.folder)
        study = json.loads(content := path.read_bytes()).get("study")
        if MANIFEST in manifest.stored or path.is_symlink() or content != manifest_text(study, cases).encode():
            raise InputError("is not as simcore wrote it. Move it away, or choose another folder with --out.", path)
        manifest.stored[MANIFEST] = str(digest_of(content))
    manifest.remove(MANIFEST)


def set_cases_aside(manifest: Manifest, wanted: Container[str]) -> None:
    """Move the simulations that are not `wanted` to superseded/, and remove what any run makes afresh."""
    for name in [name for name in manifest.stored if name.startswith(f"{CASES}/")]:
        file = name.removeprefix(f"{CASES}/")
        if file in wanted or not manifest.owns(name) or is_input(manifest.folder / name):
            continue
        if file.endswith((".error", f"{WITH_FORMULAS}.h5")):
            manifest.remove(name)
        else:
            manifest.move(name, f"{SUPERSEDED}/{file}")


def is_sweep(folder: str | PathLike[str]) -> bool:
    """Whether a sweep was started in this folder."""
    return os.path.isfile(Path(folder, MANIFEST))  # noqa: PTH113 (it never raises)


def sweep_results(folder: str | PathLike[str]) -> Iterator[tuple[str, Result]]:
    """The name and result of each case of the sweep in `folder` that has one, in input order, read one at a time.

    A result that did not converge is among them, with `ok` false. `sweep_gaps` lists the cases that have none.

    Args:
        folder: The folder that a sweep wrote.
    """
    for listed in read_manifest(Path(folder)):
        if listed.file and (path := Path(folder, CASES, listed.file)).is_file():
            yield listed.name, load_result(path)


def sweep_gaps(folder: str | PathLike[str]) -> dict[str, str]:
    """For each case of the sweep that has no result, by name: its error, or that it has not finished.

    Args:
        folder: The folder that a sweep wrote.
    """
    gaps = {}
    for listed in read_manifest(Path(folder)):
        if listed.file is None:
            gaps[listed.name] = listed.error or "was refused."
        elif not (path := Path(folder, CASES, listed.file)).is_file():
            try:
                gaps[listed.name] = error_path(path).read_text(encoding="utf-8", errors="replace")
            except OSError:
                gaps[listed.name] = "has not finished. Run the sweep again to resume it."
    return gaps


def error_path(result_path: Path) -> Path:
    return result_path.with_suffix(".error")


def manifest_text(study: str, cases: list[Listed]) -> str:
    listed = [asdict(case) for case in cases]
    return json.dumps({"format": FORMAT, "format_version": FORMAT_VERSION, "study": study, "cases": listed}, indent=1)


def read_manifest(folder: Path) -> list[Listed]:
    path = folder / MANIFEST
    if not is_sweep(folder):
        raise InputError("holds no sweep. Give the folder that `simcore sweep` wrote.", folder)
    try:
        manifest = json.loads(path.read_bytes())
        known, newer = manifest["format"] == FORMAT, manifest["format_version"] > FORMAT_VERSION
        cases = [] if newer else [Listed(str(case["name"]), case["file"], case["error"]) for case in manifest["cases"]]
        known = known and all(case.file is None or Path(case.file).name == case.file for case in cases)
    except (OSError, ValueError, KeyError, TypeError, RecursionError):
        known = False
    if not known:
        raise InputError("is not a sweep's list of cases, or is damaged. Remove it and run the sweep again.", path)
    if newer:
        raise InputError("was written by a newer simcore. Upgrade simcore.", path)
    return cases


def is_stored(path: Path) -> bool:
    return path.suffix.lower() in (".h5", ".hdf5") or os.path.isdir(path)  # noqa: PTH112 (it never raises)


def stored_references(path: Path) -> Iterator[Reference | Gap]:
    """Everything at `path`. A sweep's cases that have no result come as gaps."""
    if is_sweep(path):
        note_input(path / "results.h5")
        yield from (Reference(name, slimmed(result)) for name, result in sweep_results(path))
        yield from (Gap(name, reason) for name, reason in sweep_gaps(path).items())
    elif not path.is_dir() or (path / "results.h5").is_file():
        yield _stored(path / "results.h5" if path.is_dir() else path)
    elif files := sorted([*path.glob("*.h5"), *path.glob("*/results.h5")]):
        yield from map(_stored, files)
    else:
        raise InputError("holds no results. Give a folder that a study or a sweep wrote.", path)


def request_of(result: Result) -> str:
    return str(result.summary.get(_REQUEST) or request_digest(result.case, result.study))


def slimmed(result: Result) -> Result:
    """Without histories and tables, so that thousands fit in memory."""
    return result if study_named(result.study).parent else replace(result, tables={}, arrays={})


def _stored(file: Path) -> Reference:
    note_input(file)
    result = load_result(file)
    if not ((study := study_named(result.study)).formulas or study.parent):
        beside = file.parent / "references"
        remedy = f"Give {beside}." if beside.is_dir() else f"Give a result of {', '.join(studies_with('formulas'))}."
        raise InputError(f"is a result of `{result.study}`, which is no reference. {remedy}", file)
    name = result.summary.get(_NAME) or (file.absolute().parent.name if file.name == "results.h5" else file.stem)
    return Reference(str(name), slimmed(result), file=file)
