"""Tell whether two cases are the same. Stored references and baselines hold these digests, so they must not change."""

import json
from collections.abc import Mapping
from hashlib import sha256
from pathlib import Path
from typing import Any

from simcore.case.model import TITLE_BLOCK, Case
from simcore.runtime.code_digest import build
from simcore.studies.catalogue import STUDIES

# Stating one of these at its default does not mean the same as leaving it out.
_MEANINGFUL_DEFAULTS = (
    "foundation.dashpots",
    *(f"combination.morison.{n}" for n in ("drag", "inertia", "height_ratio")),
)
_UNDER_A_CONTROLLER = ("analysis.geometry", "operation.pitch_degrees")


def fingerprint(case: Case, study: str, *, draws: bool = True, options: Mapping[str, Any] | None = None) -> str:
    """Equal for cases that give the same reference, whatever their names and wherever their records lie.

    Without `draws`, their seeds and numbers of samples do not count either. With the `options` of a run, it is equal
    only where the whole result is, with its warnings: this build, the keys as written and the records' names count.
    """
    whole = options is not None
    labels = set(TITLE_BLOCK) | ({"name"} if whole else {"name", "assumed"})
    data = case.model_dump(mode="json", exclude=labels, exclude_unset=whole, exclude_defaults=not whole)
    if options is not None:
        data |= {"seed": case.seed, "run": [build(), dict(options), case.notices]}
    if not whole and "turbine" in data and (case.operation is None or case.operation.has_fixed_speed):
        _drop_idle_controller(data["turbine"], case, study)
    if not draws:
        data.pop("seed", None)
        for table, _, name in ((known.samples_key or "").partition(".") for known in STUDIES.values()):
            data.get(table, {}).pop(name, None)
    return sha256(json.dumps([study, _without_paths(data, whole)], sort_keys=True).encode()).hexdigest()[:16]


def request_digest(case: Case, study: str) -> str:
    """The `fingerprint` by which a stored reference answers a case. It also holds the defaults that were stated."""
    is_controlled = case.operation is not None and case.operation.is_controlled
    keys = {*_MEANINGFUL_DEFAULTS, *(_UNDER_A_CONTROLLER if is_controlled else ())}.intersection(case.given_keys())
    plain = fingerprint(case, study)
    return sha256(json.dumps([plain, *sorted(keys)]).encode()).hexdigest()[:16] if keys else plain


def _drop_idle_controller(turbine: dict[str, Any], case: Case, study: str) -> None:
    """Baselines of the bundled turbines were recorded before those had a controller."""
    if study in STUDIES and STUDIES[study].unused(["turbine.controller"], case):
        turbine.pop("controller", None)
        turbine.get("rotor", {}).pop("gearbox_ratio", None)


def relabelled(stored: Case, asked: Case) -> Case:
    """The case of a stored result, under the name and the report's keys of the case that it now answers."""
    labels = {name: value for name, value in asked if name in (*TITLE_BLOCK, "name")}
    return stored.model_copy(update={name: value for name, value in labels.items() if value != getattr(stored, name)})


def _without_paths(data: Any, keep_names: bool) -> Any:
    """A record is known by its digest."""
    if isinstance(data, dict):
        if "digest" in data and (file := data.pop("file", None)) and keep_names:
            data["file"] = Path(file).name
        return {name: _without_paths(item, keep_names) for name, item in data.items()}
    return [_without_paths(item, keep_names) for item in data] if isinstance(data, list) else data
