"""Compiled kernels on disk.

A kernel's cache entry is named after all that went into it, as this process holds it in memory: the code and constants
that it reaches, its argument types, the libraries and the processor. So processes and checkouts can share a folder.
"""

import hashlib
import logging
import os
import pickle
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import llvmlite
import numba
import numpy as np
from platformdirs import user_cache_path

from simcore.errors import InputError
from simcore.runtime.atomic import write_whole

_LIBRARIES = {"numba", "llvmlite", "numpy", "scipy", *sys.stdlib_module_names}
_first_seen: dict[Any, tuple[str, list[Any]]] = {}


class CacheEntries:
    """One file for each signature of a kernel, led by its checksum. Any failure costs a compilation, not the run."""

    def __init__(self, function: Callable[..., Any], options: dict[str, Any]) -> None:
        self.function, self.options = function, options

    def load(self, signature: Any, context: Any) -> Any:
        for path in self._paths(signature, context):
            with suppress(Exception):
                stored = path.read_bytes()
                if stored[:32] == _checksum(path, stored[32:]):
                    try:
                        numba.core.runtime.rtsys.initialize(context)
                    except AttributeError:
                        context.refresh()  # It imports all that Numba can compile, which takes a quarter of a second.
                    return numba.core.compiler.CompileResult._rebuild(context, *pickle.loads(stored[32:]))
        logging.getLogger("simcore.compiling").info("Compiling %s", self.function.__qualname__)
        return None

    def save(self, signature: Any, result: Any) -> None:
        with suppress(Exception):
            if result.library.has_dynamic_globals:  # It holds addresses in this process.
                return
            content = numba.core.serialize.dumps(result._reduce())
            for path in self._paths(signature, result.target_context):
                with suppress(InputError):
                    write_whole(path, _checksum(path, content) + content)
                    return

    def _paths(self, signature: Any, context: Any) -> list[Path]:
        with suppress(Exception):
            versions = sys.version, numba.__version__, llvmlite.__version__, np.__version__
            settings = {name: value for name, value in os.environ.items() if re.match("NUMBA_(?!.*(CACHE|THR))", name)}
            processor = context.codegen().magic_tuple()
            digest = _digest(self.function, signature, self.options, versions, settings, processor)
            usual = [Path(__file__).parents[1] / "__pycache__" / "kernels", user_cache_path("simcore")]
            folders = [Path(numba.config.CACHE_DIR)] if numba.config.CACHE_DIR else usual
            return [folder / f"{self.function.__name__}-{digest}.kernel" for folder in folders]
        return []


def _checksum(path: Path, content: bytes) -> bytes:
    return hashlib.sha256(path.name.encode() + content).digest()


def _digest(*roots: Any) -> str:
    """A digest of these values, and of every function and class that they lead to."""
    reached: list[Any] = []
    digest = hashlib.sha256(_describe(roots, reached).encode())
    for definition in reached:  # The list grows as it is walked.
        links: list[Any] = []
        text = _describe(list(_parts(definition)), links)
        if _first_seen.setdefault(definition, (text, links)) != (text, links):
            raise RuntimeError(f"{definition} has changed, and Numba may still hold its earlier form")
        reached += [link for link in links if link not in reached]
        digest.update(f"{text}{[reached.index(link) for link in links]}".encode())
    return digest.hexdigest()[:32]


def _parts(definition: Any) -> Iterator[Any]:
    """A class's members, or a function's code with every value that it names."""
    if isinstance(definition, type):
        yield definition.__bases__
        yield {name: member for name, member in vars(definition).items() if name[:2] != "__" or callable(member)}
        return
    yield definition.__code__, definition.__defaults__, [cell.cell_contents for cell in definition.__closure__ or ()]
    names, scopes = sorted(_names(definition.__code__)), [definition.__globals__]
    for scope in scopes:
        named = {name: scope[name] for name in names if name in scope}
        modules = [value for value in named.values() if isinstance(value, ModuleType) and _is_ours(value.__name__)]
        scopes += [vars(module) for module in modules if not any(vars(module) is known for known in scopes)]
        yield named


def _names(code: CodeType) -> set[str]:
    return set(code.co_names).union(*(_names(inner) for inner in code.co_consts if isinstance(inner, CodeType)))


def _is_ours(module: str | None) -> bool:
    return (module or "").partition(".")[0] not in _LIBRARIES


def _describe(value: Any, links: list[Any]) -> str:
    """A value as text that is free of paths and addresses. Our functions and classes in it are added to `links`."""
    match value:
        case FunctionType() | type():
            if _is_ours(value.__module__) and value not in links:
                links.append(value)
            return f"{value.__module__}.{value.__qualname__}#{links.index(value) if value in links else ''}"
        case ModuleType():
            return value.__name__
        case CodeType():
            parts: Any = value.co_code, value.co_consts, value.co_names, value.co_varnames, value.co_freevars
        case np.ndarray():
            parts = value.dtype, value.shape, value.tobytes()
        case numba.types.Type():
            parts = value.name, [getattr(value, name, None) for name in ("instance_class", "types", "dispatcher")]
        case property():
            parts = value.fget
        case dict():
            parts = list(value.items())
        case set() | frozenset():
            parts = sorted(value, key=repr)
        case tuple() | list():
            return f"{_describe(type(value), links)}({','.join(_describe(item, links) for item in value)})"
        case _ if hasattr(value, "__wrapped__"):  # a compiled helper, an intrinsic or a memoised function
            parts = value.__wrapped__, getattr(value, "targetoptions", None)
        case _:
            return re.sub(r" at 0x\w+", "", repr(value))
    return _describe(parts, links)
