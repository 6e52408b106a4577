"""Simulate wind turbine towers and foundations, and check design formulas against the result.

`__init__.pyi` lists the public API. Type checkers and editors read that file in place of this one, and here each of
its names is imported on first use, so that the command starts quickly.
"""

import ast as _ast
from pathlib import Path as _Path

from simcore.lazy import Lazy as _Lazy

_PUBLIC = {
    alias.name: _Lazy(f"{statement.module}:{alias.name}")
    for statement in _ast.parse(_Path(__file__).with_suffix(".pyi").read_bytes()).body
    if isinstance(statement, _ast.ImportFrom)
    for alias in statement.names
}
__all__ = sorted(_PUBLIC)


def __getattr__(name: str) -> object:
    if name not in _PUBLIC:
        raise AttributeError(f"module 'simcore' has no attribute '{name}'")
    return _PUBLIC[name].load()


def __dir__() -> list[str]:
    return __all__
