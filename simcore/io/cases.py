"""Find, read and resolve case files."""

import os
import re
import tomllib
from collections.abc import Mapping
from copy import deepcopy
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any

from simcore.case.base import plain, stands_for
from simcore.case.changes import apply_changes, set_key, value_at
from simcore.case.model import Case
from simcore.errors import InputError, blaming, suggestion
from simcore.io.readers.walk import read_files
from simcore.io.references import located, table_of
from simcore.io.sweep_keys import find_key, with_paths
from simcore.io.tables.workbook import split_sheet, with_sheet
from simcore.io.text import read_text
from simcore.lazy import Lazy
from simcore.notices import Idle, collect_readings, collect_warnings, warn

CaseLike = Case | str | PathLike[str]

MAX_CASE_BYTES = 8 * 2**20
# A case that names no file then imports no reader.
_read_records = Lazy("simcore.io.readers.records:read_records")
_mend_rare_states = Lazy("simcore.io.readers.scatter:mend_rare_states")
_read_soil_log = Lazy("simcore.io.readers.soil_tables:read_soil_log")
_OUTSIDE_STRINGS = re.compile(r"""("[^"\n]*"|'[^'\n]*')|[\u00a0\u3000]""")


def bundled_models() -> dict[str, Path]:
    """The ready-made cases, by name: inside the package once installed, beside it in a checkout."""
    package = Path(__file__).parents[1]
    folder = package / "models" if (package / "models").is_dir() else package.parent / "models"
    return {path.stem: path for path in sorted(folder.glob("*.toml"))}


def find_case(case: str | PathLike[str]) -> Path:
    path, models = Path(case), bundled_models()
    if str(case).lower() in models and not path.is_file():
        return models[str(case).lower()]
    if len(str(case)) > 4000 or not path.exists():
        remedy = "Check the path." if path.suffix else suggestion(path.name, list(models))
        raise InputError(f"no such case file or bundled model. {remedy}", case)
    return path


def read_toml(path: Path, remedy: str = "Correct it; `simcore init` writes an example.") -> dict[str, Any]:
    text = read_text(path, MAX_CASE_BYTES)
    try:
        # Pasted text and Japanese keyboards leave spaces that TOML does not count as such.
        return tomllib.loads(_OUTSIDE_STRINGS.sub(lambda match: match[1] or " ", text))
    except (ValueError, RecursionError) as error:
        raise InputError(f"is not valid TOML: {error}. {remedy}", path) from None


def load_case(case: CaseLike, changes: Mapping[str, Any] | None = None) -> Case:
    """A case from a bundled name, a path or typed objects, with every file that it names read in.

    Args:
        case: A bundled name, the path of a case file, or a `Case`.
        changes: Dotted keys to set first, as in `{"tower.elements": 80}`. None removes a key, and a `file` key
            takes the place of the lists that it stands for.
    """
    if isinstance(case, Case):
        return resolve(case.as_dict(), Path(), case.source, changes)
    return resolve(*read_case(case), str(case), changes)


def read_case(case: str | PathLike[str]) -> tuple[dict[str, Any], Path]:
    """A case's tables as written, and the folder that its paths start from."""
    path = find_case(case)
    # Bundled cases name no files, so a path among their changes is the user's own.
    return {"name": path.stem} | read_toml(path), path.parent if path == Path(case) else Path()


def resolve(data: dict[str, Any], folder: Path, source: str | None, changes: Mapping[str, Any] | None = None) -> Case:
    """Validate a case's tables after replacing each file reference, relative to `folder`, with its content."""
    data = deepcopy(data)
    with blaming(source), collect_warnings() as warnings, collect_readings() as readings:
        changes = _spelled_out(changes or {}, folder)
        waiting = apply_changes(data, changes, partial(stands_for, Case))
        _drop_replaced_bedrock(data, folder, changes)
        _read_in(data, folder)
        for dotted, value in waiting.items():
            set_key(data, dotted, value)
        if waiting:
            _read_in(data, folder)
        for name, added in (("notices", warnings), ("readings", readings)):
            if isinstance(earlier := data.get(name, []), list):
                data[name] = list(dict.fromkeys([*earlier, *added]))
        return Case.from_dict(data | {"source": source})


def _read_in(data: dict[str, Any], folder: Path) -> None:
    if table_of(data, "soil") is not None:
        _refuse_surface_spectrum(table_of(data, "earthquake") or {})
    _name_load_tables(table_of(data, "design") or {})
    if (table_of(data, "earthquake") or {}).keys() & {"records", "phases"}:
        _read_records(data, folder)
    if scatter := table_of(table_of(data, "sea") or {}, "scatter"):
        _mend_rare_states(scatter)
    read_files(data, folder)


def _refuse_surface_spectrum(earthquake: dict[str, Any]) -> None:
    """These spectra hold the site's amplification in their numbers, and no key tells which site that is."""
    spectrum = str(earthquake.get("spectrum")).strip().lower()
    if spectrum in ("asce7", "gb50011") and not earthquake.get("on_rock") and earthquake.get("waves") != 0:
        raise InputError(
            f'earthquake.spectrum = "{spectrum}" includes the site, but with [soil] the waves are bedrock motion, so '
            "they would be amplified twice. Give the values for rock and set on_rock = true, or remove [soil]."
        )


def _name_load_tables(design: dict[str, Any]) -> None:
    """A table that is typed into the case is named by its place there, and one in a file by the file."""
    if (given := plain(design.get("loads"))) is not None:
        design["loads"] = given if isinstance(given, list) else [given]
        for number, table in enumerate(design["loads"], 1):
            if isinstance(table, dict) and table.get("file") is None and not table.get("name"):
                table["name"] = f"Load table {number}"


def _spelled_out(changes: Mapping[str, Any], folder: Path) -> dict[str, Any]:
    """The changes under their keys' exact names, with their paths settled."""
    spelled = {}
    for name, value in changes.items():
        try:
            key = find_key(name)
        except InputError:
            if value is None and name not in Case.model_fields:
                raise
            spelled[name] = plain(value)  # validation judges it
            continue
        if key.dotted in spelled:
            warn(Idle(f"{key.dotted} is set twice, in two spellings. Only the last value has an effect."))
        spelled[key.dotted] = with_paths(key, plain(value), partial(_settled_path, folder=folder, key=key.dotted))
    return spelled


def _settled_path(name: Any, folder: Path, key: str) -> Any:
    """A path among the changes starts at the case's folder, or else at the working folder."""
    if os.path.realpath(folder) == os.path.realpath("."):
        return name
    paths = dict.fromkeys(located(name, start, key) for start in (folder, Path()))
    if len(existing := [path for path in paths if os.path.exists(split_sheet(path)[0])]) > 1:  # noqa: PTH110
        warn(f"{key}: {name} lies both beside the case and in the working folder. The one beside the case is used.")
    return str(existing[0]) if existing else name


def _drop_replaced_bedrock(data: dict[str, Any], folder: Path, changes: Mapping[str, Any]) -> None:
    """A new soil log that ends in bedrock takes the place of the case's bedrock too."""
    given = any(key.startswith("soil.bedrock") for key in changes)
    if changes.get("soil.file") is not None and value_at(data, "soil.bedrock") is not None and not given:
        with collect_warnings(), collect_readings():
            log = with_sheet(located(changes["soil.file"], folder, "soil.file"), value_at(data, "soil.sheet"))
            if _read_soil_log(log)[1] is not None:
                set_key(data, "soil.bedrock", None)
