"""A combination's climate and effects, from a file of maxima, another case's turbine or the user's functions."""

from collections.abc import Callable, Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from simcore.case.loads.combination import PARAMETERS
from simcore.case.model import Case, needed
from simcore.errors import InputError, blaming
from simcore.io.cases import CaseLike, load_case
from simcore.loads.joint.effect import sampled_curve
from simcore.loads.joint.model import marginal_of
from simcore.studies.base import STRUCTURE

EffectFunction = Callable[[float], float]

_ACTIONS = ("wave", "wind")
_TURBINE_TABLES = (*STRUCTURE, "soil", "wind", "sea")


def with_sources(
    case: CaseLike,
    maxima: str | PathLike[str] | None,
    turbine: CaseLike | None,
    sheet: str | int | None = None,
    settings: Mapping[str, Any] | None = None,
) -> Case:
    """The case with its climate from a file of maxima and its effects from another case's turbine, then `settings`."""
    if sheet is not None and maxima is None:
        raise InputError(
            "--sheet applies to the workbook given with --maxima, and there is none. "
            "Leave it out; for the case's own file, set combination.maxima.sheet."
        )
    case = load_case(case)
    with blaming(case.source):
        combination = needed(case.combination, "[combination]")
    changes: dict[str, Any] = {}
    name, assumed = case.name, [f"Where still in use: {text}" for text in case.assumed]
    if maxima is not None:
        changes |= {f"combination.{action}.{key}": None for action in _ACTIONS for key in PARAMETERS}
        changes |= {"combination.correlation": None, "combination.maxima": {"file": str(Path(maxima).absolute())}}
        changes |= {} if sheet is None else {"combination.maxima.sheet": sheet}
        if combination.maxima is not None:
            changes["combination.maxima.resamples"] = combination.maxima.resamples
        name += f", refitted to {Path(maxima).name}"
    if turbine is not None:
        other = load_case(turbine)
        tables = other.as_dict()
        changes |= {
            table: tables.get(table) for table in _TURBINE_TABLES if table in tables or table not in ("wind", "sea")
        }
        changes |= _effect_keys("wave", None) | _effect_keys("wind", None)
        changes |= {"combination.from_turbine": True, "combination.unit": None}
        changes["notices"] = [*case.notices, *other.notices]
        assumed += other.assumed
        name += f", on {other.name}"
        case = case.model_copy(update={"source": " with ".join(filter(None, (case.source, other.source))) or None})
    return (
        load_case(case, changes | {"name": name[:500], "assumed": assumed} | dict(settings or {})) if changes else case
    )


def _effect_keys(action: str, curve: Any) -> dict[str, Any]:
    prefix = f"combination.{action}"
    return {f"{prefix}.coefficient": None, f"{prefix}.exponent": None, f"{prefix}.curve": curve}


def with_effects(case: Case, **functions: EffectFunction | None) -> Case:
    combination = needed(case.combination, "[combination]")
    changes: dict[str, Any] = {}
    for action, function in functions.items():
        if function is None:
            continue
        if combination.from_turbine:
            raise InputError(f"{action}_effect and the turbine both give the effect. Keep one of them.")
        with blaming(case.source):
            marginal = marginal_of(combination, action)
        changes |= _effect_keys(action, sampled_curve(function, marginal, combination.return_period, action))
    return load_case(case, changes) if changes else case
