"""Find, read and resolve case files."""

import re
import tomllib
from collections.abc import Mapping
from copy import deepcopy
from os import PathLike
from pathlib import Path
from typing import Any

from simcore.case.base import set_dotted
from simcore.case.model import Case
from simcore.errors import InputError, blaming, suggestion
from simcore.io.expand import (
    blades,
    design,
    forces,
    maxima,
    p_y,
    polars,
    records,
    sea,
    soil,
    spectrum,
    stations,
    turbine,
    wind,
)
from simcore.io.text import read_text
from simcore.notices import collect_readings, collect_warnings

CaseLike = Case | str | PathLike[str]

# In this order: the tables of blades and stations override the turbine file.
_READERS = (blades, design, forces, maxima, p_y, polars, records, sea, soil, spectrum, stations, turbine, wind)
MAX_CASE_BYTES = 8 * 2**20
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
        changes: Dotted keys to set first, as in `{"tower.elements": 80}`. None removes a key.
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
        for dotted, value in (changes or {}).items():
            set_dotted(data, dotted, value)
        for reader in _READERS:
            reader.expand(data, folder)
        for name, added in (("notices", warnings), ("readings", readings)):
            if isinstance(earlier := data.get(name, []), list):
                data[name] = list(dict.fromkeys([*earlier, *added]))
        return Case.from_dict(data | {"source": source})
