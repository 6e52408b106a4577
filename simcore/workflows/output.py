"""Write a result as a folder of files, in place of the run that was there and of nothing else."""

import os
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import Any

from simcore.errors import InputError
from simcore.io.csv_output import table_csv
from simcore.notices import Idle
from simcore.results.model import Quantity, Result, Table, load_result
from simcore.runtime import folders
from simcore.runtime.atomic import safe_name, writing
from simcore.runtime.manifest import BLANK_SEAL, Manifest, digest_of, sealed
from simcore.studies.catalogue import study_named
from simcore.workflows.painter import begin_page
from simcore.workflows.store import retire_stores

RESULTS, REPORT, GOVERNING_REPORT = folders.RESULTS_FILE, folders.REPORT_FILE, "governing.html"

_FORMULA_COLUMNS = ("unit", "value", "reference", "quantile", "error", "standard_error")
_SHORT_WAIT = 15.0  # s: enough for another run to write its files, whereas a sweep holds its folder to its end


def report_bytes(result: Result) -> bytes:
    return _marked(begin_page(result)())


def _marked(page: str) -> bytes:
    marks = f'<meta name="generator" content="simcore"><meta name="checksum" content="{BLANK_SEAL.decode()}">'
    return sealed(page.replace("<title>", f"{marks}<title>", 1).encode(errors="replace"))


def require_usable(folder: Path, patterns: Iterable[str] = ()) -> None:
    """Refuse, before a run, a folder that could not take it. Files that match `patterns` must be simcore's too."""
    folders.require_writable(folder)
    with folders.locked_if_used(folder, _SHORT_WAIT):
        names = [RESULTS, REPORT, *(path.name for pattern in patterns for path in sorted(folder.glob(pattern)))]
        if present := [name for name in names if os.path.lexists(folder / name)]:
            _require_ours(folder, present, (ours := _our_files(folder)) - _inputs(folder, present))
            for path in (folder / name for name in ours if os.name == "nt"):  # Windows cannot replace an open file.
                with writing(path):
                    path.open("rb+").close()


def clear_folder(folder: Path) -> None:
    """Remove the earlier run's files."""
    with folders.locked(folder):
        ours = _our_files(folder)
        inputs = _inputs(folder, ours)
        if ours:
            folders.replace_run(folder, {}, ours - inputs, inputs)


def write_folder(result: Result, folder: Path, extras: Mapping[str, bytes]) -> dict[str, Path]:
    """Nothing in the folder changes until every file is ready. A file whose name is taken gets another name."""
    contents = {name: table_csv(table) for name, table in _csv_tables(result).items()} | dict(extras)
    with folders.locked(folder):
        ours = _our_files(folder)
        inputs = _inputs(folder, ours, result)
        _require_ours(folder, (RESULTS, REPORT), ours := ours - inputs)
        # As where --junit names the folder's own copy: nothing is lost in writing a file's content again.
        same = {name for name in extras if digest_of(folder / name) == digest_of(extras[name])}
        ours |= same - _inputs(folder, same, result)
        names = {name: _free_name(folder, name, ours) for name in contents}
        for name in (name for name in names if names[name] != name):
            note = Idle(f"{folder / name} is your file or an input, so it is kept. This run's is {names[name]}.")
            result.add_warnings([note])
        contents = {names[name]: content for name, content in contents.items()}
        page, stored = begin_page(result), result.to_bytes()  # side by side, where another process draws
        contents = {REPORT: _marked(page()), RESULTS: stored} | contents
        folders.replace_run(folder, contents, ours - set(contents), inputs)
        retire_stores(folder, result)
    return {
        key.removesuffix(".toml"): folder / name
        for key, name in ({"report": REPORT, "results": RESULTS} | names).items()
    }


def _require_ours(folder: Path, names: Iterable[str], ours: set[str]) -> None:
    for path in (folder / name for name in names if name not in ours and os.path.lexists(folder / name)):
        why = "is an input of this run" if folders.is_input(path) else "is not as simcore wrote it"
        raise InputError(f"{why}, and would be replaced. Move it away, or choose another folder with --out.", path)


def _free_name(folder: Path, name: str, ours: set[str]) -> str:
    stem, suffix = os.path.splitext(name)  # noqa: PTH122 (it keeps a folder in the stem)
    names = (f"{stem}.simcore{number if number > 1 else ''}{suffix}" if number else name for number in count())
    return next(free for free in names if free in ours or not os.path.lexists(folder / free))


def _inputs(folder: Path, names: Iterable[str], result: Result | None = None) -> set[str]:
    """The files among `names` that the run read."""
    earthquake = result.case.earthquake if result else None
    records = {source.file for source in (*earthquake.records, *earthquake.phases)} if earthquake else set()
    read = {name for name in names if folders.is_input(folder / name) or os.path.realpath(folder / name) in records}
    if result and not folders.knows_inputs():  # in the library, a case knows its tables by their names alone
        read |= {line.partition(": ")[0] for line in result.case.readings if ".csv: " in line}.intersection(names)
    return read


def _our_files(folder: Path) -> set[str]:
    """Those that simcore wrote, and nobody has edited."""
    manifest = Manifest(folder)
    if manifest.files is not None:
        return set(filter(manifest.owns, manifest.files))
    try:
        result = load_result(folder / RESULTS)
    except InputError:
        return set()
    if result.build is not None or not folders.is_marked(folder / RESULTS, folders.RESULT):
        return set()
    # The first release wrote no manifest. There a file is simcore's if the result gives it again, byte for byte.
    ours = {name for name, digest in _rebuilt_digests(result) if digest_of(folder / name) == digest}
    return {RESULTS, *ours, *(n for n in (REPORT, GOVERNING_REPORT) if folders.is_marked(folder / n, folders.REPORT))}


def _rebuilt_digests(result: Result) -> list[tuple[str, str | None]]:
    tables = list(_csv_tables(result).items())
    if reference := dict(tables).get("reference.csv"):
        columns = {name: values for name, values in reference.columns.items() if name != "elevation"}
        tables.append(("reference.csv", replace(reference, columns=columns)))  # as beside format version 1
    files = [(name, table_csv(table)) for name, table in tables]
    with suppress(KeyError):
        files += study_named(result.study).files(result).items()
    return [(name, digest_of(content)) for name, content in files]


def _csv_tables(result: Result) -> dict[str, Table]:
    tables = dict(result.tables)
    if result.reference:
        rows = [_reference_row(*item) for item in result.reference.items()]
        tables["reference"] = Table.from_rows("Reference", rows, units={"elevation": "m"})
    if rows := [
        {"formula": formula, "quantity": name} | {column: getattr(estimate, column) for column in _FORMULA_COLUMNS}
        for formula, estimates in result.formulas.items()
        for name, estimate in estimates.items()
    ]:
        tables["formulas"] = Table.from_rows("Formulas", rows)
    return {f"{safe_name(name)}.csv": table for name, table in tables.items()}


def _reference_row(name: str, quantity: Quantity) -> dict[str, Any]:
    row = {"quantity": name, "unit": quantity.unit, "samples": quantity.values.size}
    row |= {statistic: getattr(quantity, statistic) for statistic in ("value", "standard_error", "scatter")}
    row |= dict(zip(("quantile_85", "quantile_85_standard_error"), quantity.quantile(0.85), strict=True))
    return row | {"elevation": quantity.elevation}
