"""Call a formula that nobody has vetted, so that it can neither stop a run nor change what is stored."""

import math
import sys
import threading
import traceback
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, redirect_stdout
from copy import deepcopy
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from simcore.case.model import Case
from simcore.errors import ConvergenceError, InputError
from simcore.formulas.base import Formula
from simcore.results.modes import Modes

_PACKAGE = str(Path(__file__).parents[1])
_OURS = ("simcore.formulas.", "simcore.studies.", "simcore.workflows.")
_one_at_a_time = threading.RLock()  # standard output belongs to the whole process


@dataclass(frozen=True)
class Answer:
    """The finite values that a formula gave, and what went wrong with any others."""

    values: dict[str, float] = field(default_factory=dict)
    fault: str | None = None


def is_built_in(formula: Formula) -> bool:
    return (getattr(formula.function, "__module__", None) or "").startswith(_OURS)


@contextmanager
def users_code() -> Iterator[None]:
    """What it prints goes to standard error, which keeps --json readable."""
    with _one_at_a_time, redirect_stdout(sys.stderr):
        yield


def ask(formula: Formula, case: Case, modes: Modes | None, **coefficients: float) -> Answer:
    """Evaluate a formula. A user's own gets a copy of the modes; the case is immutable."""
    try:
        if is_built_in(formula):
            return _read(formula(case, modes, **coefficients))
        with users_code():
            return _read(formula(case, deepcopy(modes), **coefficients))
    except (Exception, SystemExit) as error:
        return Answer(fault=f"raised {described(error)}")


def described(error: BaseException, file: str | None = None) -> str:
    """The error in one line, with its place in the user's own file."""
    if isinstance(error, InputError | ConvergenceError):
        text = f"an error: {str(error).rstrip('.')}"
    else:
        text = f"{type(error).__name__}: {' '.join(str(error).split())[:300]}".rstrip(": .")
    frames = [f for f in traceback.extract_tb(error.__traceback__) if not f.filename.startswith(_PACKAGE)]
    in_file = [frame for frame in frames if frame.filename == (file or frames[0].filename)]
    return f"{text} ({Path(in_file[-1].filename).name}, line {in_file[-1].lineno})" if in_file else text


def _read(returned: Any) -> Answer:
    if not isinstance(returned, Mapping) or not returned or not all(isinstance(k, str) and k for k in returned):
        return Answer(fault=f'returned {returned!r:.40}, not quantities by name as in {{"base_moment": value}}')
    numbers = {name: _number(value) for name, value in returned.items()}
    faults = [f"{_shown(returned[name])} for {name}" for name, value in numbers.items() if value is None]
    values = {name: value for name, value in numbers.items() if value is not None}
    return Answer(values, f"returned {', '.join(faults)}" if faults else None)


def _number(value: Any) -> float | None:
    if not isinstance(value, float):
        array = np.asarray(value)
        if array.size != 1 or array.dtype.kind not in "fiu":
            return None
        value = array.item()
    return float(value) if math.isfinite(value) else None


def _shown(value: Any) -> str:
    array = np.asarray(value)
    if array.size != 1:
        return f"{array.size} values in place of one"
    return "NaN" if array.dtype.kind == "f" and np.isnan(array).all() else f"{array.item()!r:.40}"
