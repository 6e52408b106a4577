"""Users' formulas from Python files. Only a file that the user names as `file.py:name` is ever run."""

import inspect
import sys
from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache
from hashlib import sha256
from pathlib import Path
from types import ModuleType
from typing import Any

from simcore.errors import InputError, blaming, suggestion
from simcore.formulas.base import Formula
from simcore.formulas.guard import described, users_code
from simcore.io.references import located
from simcore.io.text import read_text

MAX_BYTES = 8 * 2**20


class FileFunction:
    """A function that is pickled as its file's text, so that a worker on another machine needs no copy of the file."""

    def __init__(self, path: str, text: str, name: str) -> None:
        self.origin = (path, text, name)
        named = getattr(_run(path, text), name)
        self.__wrapped__ = named.function if isinstance(named, Formula) else named

    def __call__(self, *arguments: Any, **coefficients: float) -> Mapping[str, float]:
        return self.__wrapped__(*arguments, **coefficients)

    def __reduce__(self) -> tuple[type, tuple[str, str, str]]:
        return FileFunction, self.origin


def load_formula(reference: str, folder: Path = Path()) -> Formula:
    """The function or `Formula` that `file.py:name` names, with the file relative to `folder`."""
    file, _, name = reference.strip().rpartition(":")
    if not name.isidentifier() or not file:
        file, name = reference.strip().removesuffix(":"), ""
    if not file.lower().endswith(".py"):
        raise InputError(f"'{reference:.200}' names no formula. Give a Python file and a function, as in mine.py:name.")
    path = located(file, folder, "the formula's file")
    text = read_text(path, MAX_BYTES)
    module = _run(str(path), text)
    named = getattr(module, name, None)
    if not callable(named):
        choices = _offered(module)
        problem = f"has no function '{name}'." if name else f"needs the function's name, as in {path.name}:name."
        raise InputError(f"{problem} {suggestion(name, choices) if choices else 'Define one with def.'}", path)
    formula = named if isinstance(named, Formula) else Formula(name, named, first_line(named))
    with blaming(path):
        formula.validate()
    return replace(formula, function=FileFunction(str(path), text, name))


def first_line(function: Any) -> str:
    """Of its docstring."""
    return (inspect.getdoc(function) or "").partition("\n")[0] if inspect.isroutine(function) else ""


def _offered(module: ModuleType) -> list[str]:
    return [
        name
        for name, named in vars(module).items()
        if isinstance(named, Formula) or (inspect.isfunction(named) and named.__module__ == module.__name__)
    ]


@lru_cache(maxsize=64)
def _run(path: str, text: str) -> ModuleType:
    """Run the file as a module, once for each content. It may import the modules beside it."""
    module = ModuleType(f"_simcore_formula_{sha256(repr((path, text)).encode()).hexdigest()[:12]}")
    module.__file__, folder = path, str(Path(path).parent)
    with users_code():
        sys.modules[module.__name__] = module  # dataclasses look their module up
        sys.path.insert(0, folder)
        try:
            exec(compile(text, path, "exec"), vars(module))
        except (Exception, SystemExit) as error:
            del sys.modules[module.__name__]
            raise InputError(f"does not run: {described(error, path)}. Correct the file.", path) from None
        finally:
            sys.path.remove(folder)
    return module
