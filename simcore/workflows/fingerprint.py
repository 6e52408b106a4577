"""Tell whether two cases are the same. Stored references and baselines hold these digests, so they must not change."""

import json
from collections.abc import Mapping
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import Any

from simcore.case.model import Case
from simcore.studies.catalogue import STUDIES
from simcore.version import __version__

_NOT_NUMERICAL = ("api", "cli", "io", "report", "workflows")  # what the readers make of a file is in the case itself


@cache
def build() -> str:
    """The version, with a digest of the code that computes: installs from git share a version number."""
    package, digest = Path(__file__).parents[1], sha256()
    for name in sorted(path.relative_to(package).as_posix() for path in package.rglob("*.py")):
        if name.partition("/")[0] not in _NOT_NUMERICAL:
            digest.update(name.encode() + (package / name).read_bytes().replace(b"\r\n", b"\n"))
    return f"{__version__}+{digest.hexdigest()[:8]}"


def fingerprint(case: Case, study: str, *, draws: bool = True, options: Mapping[str, Any] | None = None) -> str:
    """Equal for cases that give the same reference, whatever their names and wherever their records lie.

    Without `draws`, their seeds and numbers of samples do not count either. With the `options` of a run, it is equal
    only where the whole result is, with its warnings: this build, the keys as written and the records' names count.
    """
    whole = options is not None
    labels = {"name"} if whole else {"name", "assumed"}
    data = case.model_dump(mode="json", exclude=labels, exclude_unset=whole, exclude_defaults=not whole)
    if options is not None:
        data |= {"seed": case.seed, "run": [build(), dict(options), case.notices]}
    if not draws:
        data.pop("seed", None)
        for table, _, name in ((known.samples_key or "").partition(".") for known in STUDIES.values()):
            data.get(table, {}).pop(name, None)
    return sha256(json.dumps([study, _without_paths(data, whole)], sort_keys=True).encode()).hexdigest()[:16]


def _without_paths(data: Any, keep_names: bool) -> Any:
    """A record is known by its digest."""
    if isinstance(data, dict):
        if "digest" in data and (file := data.pop("file", None)) and keep_names:
            data["file"] = Path(file).name
        return {name: _without_paths(item, keep_names) for name, item in data.items()}
    return [_without_paths(item, keep_names) for item in data] if isinstance(data, list) else data
