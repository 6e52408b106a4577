"""Users' formulas from Python files. Only a file that the user names as `file.py:name` is ever run."""

import importlib
import inspect
import os
import site
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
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
_INSTALLED = (
    *(str(Path(prefix, name)) for prefix in (sys.prefix, sys.base_prefix) for name in ("lib", "Lib", "DLLs")),
    site.getusersitepackages(),
    str(Path(__file__).parents[1]) + os.sep,
)


class OwnModules:
    """The modules that a formula file imports from its own folder, kept apart from those of any other file.

    They are read afresh with each load of the file, and stand in `sys.modules` only while its code runs.
    """

    def __init__(self, folder: Path) -> None:
        self._path = [str(folder)]  # and whatever the file's code adds to it
        self._modules: dict[str, ModuleType] = {}
        beside = {path.stem for path in folder.glob("*.py")} | {
            path.parent.name for path in folder.glob("*/__init__.py")
        }
        self._shadowed = [
            name
            for name, module in list(sys.modules.items())
            if name.partition(".")[0] in beside - {"__main__"} and _is_users(module)
        ]
        importlib.invalidate_caches()

    @contextmanager
    def active(self) -> Iterator[None]:
        with users_code():
            usual_path, writes_none = list(sys.path), sys.dont_write_bytecode
            hidden = {name: sys.modules.pop(name) for name in {*self._shadowed, *self._modules} if name in sys.modules}
            sys.modules.update(self._modules)
            before = sys.modules.copy()
            sys.path[:0] = self._path
            sys.dont_write_bytecode = True  # cached bytecode would miss an edit made within the same second
            try:
                yield
            finally:
                if len(sys.modules) != len(before):
                    self._adopt(sys.modules.keys() - before.keys(), usual_path)
                for name in self._modules:
                    sys.modules.pop(name, None)
                sys.modules.update(hidden)
                sys.path[:], sys.dont_write_bytecode = usual_path, writes_none

    def _adopt(self, imported: set[str], usual_path: list[str]) -> None:
        """Take in those of the newly imported modules that were found on this file's own path."""
        self._path = list(dict.fromkeys([*(entry for entry in sys.path if entry not in usual_path), *self._path]))
        for name in imported:
            module, top = sys.modules[name], name.partition(".")[0]
            if _is_users(module) and any(
                Path(entry, top + end).exists() for entry in self._path for end in ("", ".py")
            ):
                self._modules[name] = module


def _is_users(module: ModuleType) -> bool:
    attributes = getattr(module, "__dict__", {})
    place = attributes.get("__file__") or next(iter(attributes.get("__path__", ())), None)
    return isinstance(place, str) and not place.startswith(_INSTALLED)


class FileFunction:
    """A function that is pickled as its file's text, so that a worker on another machine needs no copy of the file."""

    def __init__(self, path: str, text: str, name: str, loaded: tuple[ModuleType, OwnModules] | None = None) -> None:
        self.origin = (path, text, name)
        module, self._modules = loaded or _run(path, text)
        named = getattr(module, name)
        self.__wrapped__ = named.function if isinstance(named, Formula) else named

    def __call__(self, *arguments: Any, **coefficients: float) -> Mapping[str, float]:
        with self._modules.active():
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
    module, _ = loaded = _run(str(path), text)
    named = getattr(module, name, None)
    if not callable(named):
        choices = _offered(module)
        problem = f"has no function '{name}'." if name else f"needs the function's name, as in {path.name}:name."
        raise InputError(f"{problem} {suggestion(name, choices) if choices else 'Define one with def.'}", path)
    formula = named if isinstance(named, Formula) else Formula(name, named, first_line(named))
    with blaming(path):
        formula.validate()
    return replace(formula, function=FileFunction(str(path), text, name, loaded))


def first_line(function: Any) -> str:
    """The first line of a function's docstring."""
    return (inspect.getdoc(function) or "").partition("\n")[0] if inspect.isroutine(function) else ""


def _offered(module: ModuleType) -> list[str]:
    return [
        name
        for name, named in vars(module).items()
        if isinstance(named, Formula) or (inspect.isfunction(named) and named.__module__ == module.__name__)
    ]


def _run(path: str, text: str) -> tuple[ModuleType, OwnModules]:
    """Run the file as a module. It is never cached, since the modules and data beside it may have changed."""
    module = ModuleType(f"_simcore_formula_{sha256(repr((path, text)).encode()).hexdigest()[:12]}")
    module.__file__, modules = path, OwnModules(Path(path).parent)
    sys.modules[module.__name__] = module  # dataclasses look their module up
    with modules.active():
        try:
            exec(compile(text, path, "exec"), vars(module))
        except (Exception, SystemExit) as error:
            raise InputError(f"does not run: {described(error, path)}. Correct the file.", path) from None
    return module, modules
