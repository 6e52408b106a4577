"""From the arguments of a public function to a resolved case, loaded formulas and a run."""

import os
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from difflib import get_close_matches
from functools import partial
from numbers import Real
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from simcore.case.model import Case
from simcore.errors import InputError, blaming, suggestion
from simcore.formulas.base import Formula
from simcore.io.cases import CaseLike, load_case, read_case
from simcore.io.formula_files import FileFunction, first_line, load_formula
from simcore.notices import Idle, warn
from simcore.results.model import Result
from simcore.studies.catalogue import STUDIES, formula_studies
from simcore.studies.runner import run_study

if TYPE_CHECKING:
    from simcore.dynamics.rotor.discon import Library

FormulaLike = Formula | Callable[..., Mapping[str, float]] | str

# Users' formulas may bear these common names. Where a built-in one of that name applies too, `compare` says so.
_OPEN_NAMES = {"sum", "srss", "reduced-sum", "spectral", "design-wave", "narrow-band", "dirlik"}


def run_case(
    study: str, case: CaseLike, arguments: Mapping[str, Any], formulas: Iterable[FormulaLike] = (), **options: Any
) -> Result:
    """Run a study with `arguments` set as keys of the case. `options` are `workers` and those of the study's `run`."""
    if options.get("histories") and not options.get("reference", True):
        raise InputError("--histories keeps the simulation, which --no-reference leaves out. Remove one.")
    return run_study(study, with_arguments(case, arguments), formulas=asked_of(study, formulas), alone=True, **options)


def given(arguments: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in arguments.items() if value is not None}


def with_arguments(case: CaseLike, arguments: Mapping[str, Any]) -> Case:
    """The resolved case, with each argument that was given set as its case key, so the stored case tells the run."""
    return load_case(case, given(arguments))


def warn_of_overridden(changes: Mapping[str, Any], arguments: Mapping[str, Any]) -> None:
    """Of each key that is set both among the user's `changes` and by a flag or a suite, which wins."""
    for key, value in given(arguments).items():
        if key in changes and changes[key] != value:
            warn(Idle(f"--set {key} has no effect, because a flag or the suite sets it to {value!s:.60}."))


def wind_conditions(one: str, several: str, chosen: Any) -> dict[str, Any]:
    """The keys of [wind] for one yaw or terrain, or for a sweep over several."""
    if chosen is None:
        return {}
    if not (values := [chosen] if isinstance(chosen, str | Real) else list(chosen)):
        raise InputError(f"{one} is empty. Give one value or more, or leave it out.")
    return {f"wind.{one}": values[0], f"wind.{several}": values if len(values) > 1 else []}


def names_built_in(formula: FormulaLike, calibrations: Iterable[str] = ()) -> bool:
    """Whether this names a built-in formula and not a user's own. An unknown name is refused."""
    if not isinstance(formula, str) or ".py" in formula.lower():
        return False
    if formula not in (known := [*calibrations, *formula_studies()]):
        kind = "calibration or formula" if calibrations else "formula"
        raise InputError(f"'{formula:.80}' is no built-in {kind}, nor FILE.py:NAME. {suggestion(formula, known)}")
    return True


def asked_of(study: str, formulas: Iterable[FormulaLike] | FormulaLike) -> list[Formula | str]:
    """The names of the built-in formulas that this study gives on request, and then the user's own."""
    listed = _listed(formulas)
    names = [item for item in listed if isinstance(item, str) and item in STUDIES[study].on_request]
    return [*names, *as_formulas([item for item in listed if item not in names])]


def _listed(formulas: Iterable[FormulaLike] | FormulaLike) -> list[Any]:
    return [formulas] if isinstance(formulas, str | PathLike) or callable(formulas) else list(formulas)


def as_formulas(formulas: Iterable[FormulaLike] | FormulaLike, folder: Path = Path()) -> list[Formula]:
    """The user's own formulas, loaded and checked before any work starts. Files are relative to `folder`."""
    loaded = [_as_formula(item, folder) for item in _listed(formulas)]
    names = [formula.name for formula in loaded]
    for index, formula in enumerate(loaded):
        if formula.name.strip().lower() in {*formula_studies(), "reference"} - _OPEN_NAMES:
            raise InputError(f"the name '{formula.name}' is taken by simcore. Rename your formula.")
        if names.count(formula.name) > 1 and isinstance(formula.function, FileFunction):
            loaded[index] = replace(formula, name=f"{Path(formula.function.origin[0]).stem}:{formula.name}")
    if twice := [name for name, count in Counter(formula.name for formula in loaded).items() if count > 1]:
        raise InputError(f"two formulas are named '{twice[0]}'. Rename one, or give it once.")
    return loaded


def _as_formula(formula: Any, folder: Path) -> Formula:
    on_request = [name for study in STUDIES.values() for name in study.on_request]
    if isinstance(formula, str) and formula in on_request:
        raise InputError(f"'{formula}' is a formula of {' and '.join(formula_studies()[formula])} alone. Leave it out.")
    if isinstance(formula, str) and formula in formula_studies():
        raise InputError(f"'{formula}' is built in, and is shown wherever it applies. --formula takes FILE.py:NAME.")
    if isinstance(formula, str) and (meant := get_close_matches(formula, on_request, 1, 0.8)) and ".py" not in formula:
        raise InputError(f"'{formula}' names no formula. Did you mean '{meant[0]}'?")
    if isinstance(formula, str | PathLike):
        return load_formula(str(formula), folder)
    if not isinstance(formula, Formula):
        named = formula.func if isinstance(formula, partial) else formula
        formula = Formula(getattr(named, "__name__", type(named).__name__).strip("<>"), formula, first_line(named))
    formula.validate()
    return formula


def with_operation(case: CaseLike, changes: Mapping[str, Any]) -> Case:
    """The resolved case with these changes, and with an [operation]: at the rated wind if it names no speed."""
    if (case.operation if isinstance(case, Case) else "operation" in read_case(case)[0]) or "operation" in changes:
        return load_case(case, changes)
    from simcore.loads.rotor.steady import controlled_rotor, rated_wind

    own = {key: value for key, value in changes.items() if key.lower().startswith("operation.")}
    case = load_case(case, {key: value for key, value in changes.items() if key not in own})
    with blaming(case.source):
        controlled_rotor(case)
        if not {"operation.wind_speed", "operation.wind_file"} & set(map(str.lower, own)):
            own["operation.wind_speed"] = speed = round(rated_wind(case), 1)
            notice = f"operation.wind_speed is not given, so the rated wind of {speed:g} m/s is assumed."
            case = case.model_copy(update={"notices": (*case.notices, notice)})
    return load_case(case, own)


def controller_library(path: str | PathLike[str] | None, input_file: str | PathLike[str] | None) -> "Library | None":
    if path is None:
        if input_file is not None:
            raise InputError("--controller-input is for a controller library. Add --controller, or remove it.")
        return None
    for flag, file in (("--controller", path), ("--controller-input", input_file)):
        if file is not None and not os.path.isfile(file):  # noqa: PTH113 (it never raises)
            raise InputError(f"is not a file. Check the path after {flag}.", file)
    from simcore.dynamics.rotor.discon import Library

    return Library(Path(path).resolve(), None if input_file is None else Path(input_file).resolve())
